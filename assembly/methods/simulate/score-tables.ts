// The layouts of tables of a rising function of a normal score. They cover the scores within REACH of 0.
import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { wholeToInt } from "../../engine/whole";

export const REACH: f64 = 5;

// A curve is a row of equal cells, with one more at each end that stands for all the scores beyond. A cell is the
// coefficients of a polynomial in the distance from its centre, in cell widths. They are NaN if it is not covered.
export const CELLS_PER_UNIT: f64 = 32;
export const CELLS = 320;
export const CELL_SIZE = 6;
/** Where a score of 0 lies, if cell k has its centre at k. */
export const MIDDLE: f64 = 160.5;

// A staircase starts with a guide (Chen and Asau, 1974): for each of its equal slots, where the first step is. A step is
// the score at which it ends, and its value.
export const SLOTS_PER_UNIT: f64 = 64;
export const SLOTS = 640;
export const STEP_SIZE = 2;

/** Rounding could carry a score just short of REACH into a slot past the last. */
const COVERED: f64 = 4.999999;

/** Reads a staircase. Writes NaN for a score that it does not cover, and returns how many those are. */
export function stepValues(table: ReadDoubles, scores: ReadDoubles, out: WriteDoubles, count: i32): i32 {
  let missed = 0;
  for (let i = 0; i < count; i++) {
    const z = scores[i];
    let x: f64 = NaN;
    if (Math.abs(z) < COVERED) {
      let step = wholeToInt(table[wholeToInt(Math.floor((z + REACH) * SLOTS_PER_UNIT))]);
      while (z > table[step]) step += STEP_SIZE;
      x = table[step + 1];
    }
    if (!(x <= Infinity)) missed++;
    out[i] = x;
  }
  return missed;
}
