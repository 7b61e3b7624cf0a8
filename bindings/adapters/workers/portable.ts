// Turns a method's options into plain data for a worker, and back. A distribution or a model is sent as the name of
// the library function that makes it, with its arguments. A compiled function is sent as its program, and any other
// function of the user's as the name of its export.
import { FermiacError, show } from "../../core/errors.js";
import { isBuiltIn } from "../../core/realms.js";
import { compiledIn } from "../../distributions/density/compiled.js";
import type { FactoryCall } from "../../distributions/density/table-density.js";
import { isRecord } from "../../run/codec.js";
import type { Exports } from "./modules.js";

/** @internal */
export type Portable =
  | { data: unknown }
  | { array: Portable[] }
  | { record: [string, Portable][] }
  | { make: string; args: Portable[] }
  | { compiled: unknown; uses: Portable }
  | { exported: string };

/** @internal The exports of an entry point. */
export type Library = Readonly<Record<string, unknown>>;

const MOST_DEPTH = 64;

const isPrimitive = (value: unknown): boolean => Object(value) !== value;

function factoryCallOf(value: object): FactoryCall | undefined {
  const { factoryCall, summary, toJSON } = value as {
    factoryCall?: FactoryCall;
    summary?: unknown;
    toJSON?: () => unknown;
  };
  // A result that holds draws is sent as its JSON.
  return summary && toJSON ? { make: "fromJSON", args: [toJSON.call(value)] } : factoryCall;
}

function notPortable(where: string, path: string, value: unknown): FermiacError {
  const what =
    typeof value === "function"
      ? "a function that is not exported by any of the executor's modules. A closure cannot be sent to a worker"
      : "an object that cannot be sent to a worker as data";
  const why = typeof value === "function" && compiledIn(value)[0]?.warning?.message;
  const message = `${where}: ${path} is ${what}. Make it a named export of a module, import it from there, and list that module in the executor's modules option.${why ? ` It could be sent if it ran compiled, but ${why}` : ""}`;
  return new FermiacError("not-portable", message);
}

/** @internal A value is sent as data if it can be, and otherwise by the name that it is exported under. */
export function toPortable(where: string, root: unknown, exports: Exports, runsCompiled: boolean): Portable {
  function asData(value: object, at: string, depth: number): Portable {
    if (depth > MOST_DEPTH) throw notPortable(where, at, value);
    const [compiled] = runsCompiled && typeof value === "function" ? compiledIn(value) : [];
    if (compiled?.standIn)
      return { compiled: compiled.saved, uses: convert(compiled.distributions, `${at}.uses`, depth + 1) };
    if (ArrayBuffer.isView(value) || (["Map", "Set", "Date"] as const).some((name) => isBuiltIn(value, name)))
      return { data: value };
    if (Array.isArray(value)) {
      if (value.every(isPrimitive)) return { data: value };
      return { array: Array.from(value, (item, i) => convert(item, `${at}[${i}]`, depth + 1)) };
    }
    if (isRecord(value)) {
      const keys = Object.keys(value);
      return { record: keys.map((key) => [key, convert(value[key], at ? `${at}.${key}` : key, depth + 1)]) };
    }
    const factoryCall = factoryCallOf(value);
    if (!factoryCall) throw notPortable(where, at, value);
    return {
      make: factoryCall.make,
      args: factoryCall.args.map((arg) => convert(arg, `part of ${at}`, depth + 1)),
    };
  }

  function convert(value: unknown, at: string, depth: number): Portable {
    if (isPrimitive(value)) return { data: value };
    try {
      return asData(value as object, at, depth);
    } catch (error) {
      const exported = exports.nameOf(value);
      if (exported === undefined) throw error;
      return { exported };
    }
  }

  return convert(root, "", 0);
}

/** @internal Whether rebuilding a value calls the library function of this name. */
export function calls(value: Portable, name: string): boolean {
  if ("make" in value) return value.make === name || value.args.some((arg) => calls(arg, name));
  if ("record" in value) return value.record.some(([, item]) => calls(item, name));
  return "array" in value && value.array.some((item) => calls(item, name));
}

/** @internal */
export function memberOf(library: Library, name: string): unknown {
  if (Object.hasOwn(library, name)) return library[name];
  throw new FermiacError(
    "not-portable",
    `A worker cannot make ${show(name)}, which Fermiac does not export.`,
  );
}

/** @internal */
export function fromPortable(root: Portable, library: Library, exports: Exports): unknown {
  function rebuild(value: Portable): unknown {
    if ("data" in value) return value.data;
    if ("array" in value) return value.array.map(rebuild);
    if ("record" in value) return Object.fromEntries(value.record.map(([key, item]) => [key, rebuild(item)]));
    if ("compiled" in value)
      return (library.fromSaved as (...args: unknown[]) => unknown)(value.compiled, rebuild(value.uses));
    if ("exported" in value) return exports.valueOf(value.exported);
    return (memberOf(library, value.make) as (...args: unknown[]) => unknown)(...value.args.map(rebuild));
  }
  return rebuild(root);
}
