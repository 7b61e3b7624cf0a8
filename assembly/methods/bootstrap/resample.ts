// Draws with replacement. Each index takes half of a random word, by Lemire's (2019) unbiased method.
import { ReadDoubles, scratchInts, WriteDoubles, WriteInts } from "../../engine/arrays";
import { fillWords, RngState } from "../../random/xoshiro";
import { excessOver, highProduct, isLowProductBelow } from "./halves";

/** Indices below `bound`. */
export function fillIndices(rng: RngState, out: WriteInts, count: i32, bound: i32): void {
  const excess = excessOver(bound);
  const spare = scratchInts(2);
  fillWords(rng, out, count >> 1);
  if ((count & 1) === 1) {
    fillWords(rng, spare, 1);
    out[count - 1] = spare[0];
  }
  for (let i = 0; i < count; i++) {
    let half = out[i];
    while (isLowProductBelow(half, bound, excess)) {
      fillWords(rng, spare, 1);
      half = spare[0];
    }
    out[i] = highProduct(half, bound);
  }
}

/** The values at the indices that `fillIndices` would draw. */
export function resampleValues(rng: RngState, values: ReadDoubles, out: WriteDoubles, count: i32): void {
  const indices = scratchInts(count);
  fillIndices(rng, indices, count, count);
  for (let i = 0; i < count; i++) out[i] = values[indices[i]];
}
