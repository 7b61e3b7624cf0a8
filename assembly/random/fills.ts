// Bulk forms of the generator's other draws.
import { WriteDoubles } from "../memory/arrays";
import { nextBelow, nextOpenUniform, RngState } from "./xoshiro";

export function fillOpenUniform(rng: RngState, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = nextOpenUniform(rng);
}

/** Integers in [lower, lower + range). */
export function fillInteger(rng: RngState, out: WriteDoubles, count: i32, lower: f64, range: f64): void {
  for (let i = 0; i < count; i++) out[i] = lower + nextBelow(rng, range);
}
