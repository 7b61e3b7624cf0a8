// A translation, with the compiled forms that have been made of it. Functions that differ only in their numbers share one.
import type { FermiacError } from "../../core/errors.js";
import type { Placed } from "./arguments.js";
import type { Translation } from "./layout.js";
import type { ProgramDensity } from "./program-density.js";
import type { Refusal } from "./refusal.js";
import type { RowProgram } from "./rows.js";

export class Variant {
  /** Each form by its key, or why there is none. */
  readonly forms = new Map<string, ProgramDensity | RowProgram | Refusal | FermiacError>();
  /** A filter makes the same call at each step, with other numbers. */
  latest: Placed | undefined;

  constructor(readonly translation: Translation) {}
}

/** The recent ones that are shared, the most recently used last. */
const shared = /* @__PURE__ */ new Map<string, Variant>();
const SHARED_KEPT = 16;

export const isShared = (key: string): boolean => shared.has(key);

export function sharedVariant(key: string, translate: () => Translation): Variant {
  const variant = shared.get(key) ?? new Variant(translate());
  shared.delete(key);
  shared.set(key, variant);
  if (shared.size > SHARED_KEPT) shared.delete(shared.keys().next().value as string);
  return variant;
}
