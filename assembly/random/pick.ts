import { ReadDoubles } from "../memory/arrays";
import { nextUniform, RngState } from "./xoshiro";

/**
 * Draws an index by binary search in the `count` running totals that begin at `start`. The uniform is scaled by
 * the last total and the comparison is strict, so the index is in range and its weight is never zero. @inline
 */
export function pickIndex(rng: RngState, totals: ReadDoubles, start: i32, count: i32): i32 {
  const position = nextUniform(rng) * totals[start + count - 1];
  let low = 0;
  for (let span = count; span > 1; span -= span >> 1) {
    low += (span >> 1) * (totals[start + low + (span >> 1) - 1] <= position ? 1 : 0);
  }
  return low;
}
