// Tells whether a run is resumed with the same options. A checkpoint keeps a hash of each, and a short text for the
// error message.
import { FermiacError, show } from "../core/errors.js";
import { isBuiltIn } from "../core/realms.js";
import { compiledIn } from "../distributions/density/compiled.js";
import type { FactoryCall } from "../distributions/density/table-density.js";
import { encode, isRecord } from "./codec.js";
import { crc32 } from "./crc32.js";

/** @internal For each option that was given, how to show it and a hash of its value. */
export type Fingerprint = Record<string, [shown: string, hash: number]>;

/**
 * The form of a value that is hashed. It is the same for values that mean the same, such as an array and a typed
 * array, or objects with their keys in another order. The hashes are stored, so this form must not change.
 */
function canonical(value: unknown, parents: readonly object[], released: boolean): unknown {
  const content = typeof value === "function" && compiledIn(value)[0]?.content;
  if (content) return canonical(content, parents, released);
  // Any other function's text changes with every compiler and minifier, so only its presence counts.
  if (typeof value === "function" || typeof value === "symbol") return typeof value;
  if (typeof value !== "object" || value === null) return value;
  if (parents.includes(value)) return "a cycle";
  const path = [...parents, value];
  const inner = (item: unknown): unknown => canonical(item, path, released);
  if (isBuiltIn(value, "Float64Array")) return value.subarray();
  if (Symbol.iterator in value && !("next" in value)) {
    const items = Array.from(value as Iterable<unknown>);
    return items.every((item) => typeof item === "number") ? Float64Array.from(items) : items.map(inner);
  }
  if (isRecord(value)) {
    const keys = Object.keys(value).filter((key) => value[key] !== undefined);
    return keys.sort().map((key) => [key, inner(value[key])]);
  }
  // A Stan model is known by its source and data, which no change to the translator can alter.
  const { hashedAs } = value as { hashedAs?: unknown };
  if (hashedAs) return inner(hashedAs);
  const releasedCall = released && (value as { releasedCall?: FactoryCall }).releasedCall;
  if (releasedCall) return inner(releasedCall);
  const { factoryCall, toJSON } = value as { factoryCall?: FactoryCall; toJSON?: () => unknown };
  return inner(factoryCall ?? toJSON?.call(value) ?? "function");
}

/** @internal With `released`, models are hashed with the formulas that their distributions had in version 0.1.0. */
export function hashOf(where: string, value: unknown, released = false): number {
  return crc32(encode(where, canonical(value, [], released)));
}

function hashedAsReleased(where: string, value: unknown, hash: number | undefined): boolean {
  try {
    return value !== undefined && hashOf(where, value, true) === hash;
  } catch (error) {
    // That version refused this model, so it wrote no checkpoint of it.
    if (error instanceof FermiacError) return false;
    throw error;
  }
}

/** @internal */
export function fingerprintOf(where: string, options: Record<string, unknown>): Fingerprint {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, [show(value), hashOf(where, value)]]));
}

/** @internal */
export function mismatch(where: string, difference: string): FermiacError {
  const message = `${where}: ${difference}. Resume with the method and options that made the checkpoint.`;
  return new FermiacError("checkpoint-mismatch", message);
}

/** @internal Throws an error that names the first option that differs. `present` is the fingerprint of `values`. */
export function checkFingerprint(
  where: string,
  saved: Fingerprint,
  present: Fingerprint,
  values: Record<string, unknown>,
): void {
  for (const name of Object.keys({ ...saved, ...present })) {
    if (saved[name]?.[1] === present[name]?.[1] || hashedAsReleased(where, values[name], saved[name]?.[1]))
      continue;
    const [was, is] = [saved, present].map((options) => options[name]?.[0] ?? "left out");
    throw mismatch(
      where,
      was === is
        ? `${name} differs from the checkpoint's`
        : `${name} is ${is}, but in the checkpoint it was ${was}`,
    );
  }
}
