// Reads a rising function of a normal score from a table. The scores within REACH of 0 are cut into equal slots, and a
// table starts with a guide (Chen and Asau, 1974): for each slot, where its first entry is.
import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { wholeToInt } from "../../engine/whole";

export const REACH: f64 = 5;
export const SLOTS_PER_UNIT: f64 = 64;
export const SLOTS = 640;

// An entry of a curve is a cell: its centre, 1 / its half-width, its least and greatest values, and then a polynomial
// in a variable that runs from -1 to 1 across it.
export const CURVE_DEGREE = 11;
const CENTRE = 0;
const STRETCH = 1;
const LEAST = 2;
const GREATEST = 3;
const COEFFICIENTS = 4;

// An entry of a staircase is a step: the score at which it ends, and its value.
export const STEP_SIZE = 2;

/** Rounding could carry a score just short of REACH into a slot past the last. */
const COVERED: f64 = 4.999999;

/** @inline */
function entryFor(table: ReadDoubles, z: f64): i32 {
  return wholeToInt(table[wholeToInt(Math.floor((z + REACH) * SLOTS_PER_UNIT))]);
}

/** Writes NaN for a score that the table does not cover, and returns how many those are. */
export function curveValues(table: ReadDoubles, scores: ReadDoubles, out: WriteDoubles, count: i32): i32 {
  let missed = 0;
  for (let i = 0; i < count; i++) {
    const z = scores[i];
    let x: f64 = NaN;
    if (Math.abs(z) < COVERED) {
      const cell = entryFor(table, z);
      const at = cell + COEFFICIENTS;
      const t = (z - table[cell + CENTRE]) * table[cell + STRETCH];
      const t2 = t * t;
      const t4 = t2 * t2;
      // Estrin's scheme, whose short chains the processor overlaps.
      const low = t * table[at + 1] + t2 * (table[at + 2] + t * table[at + 3]);
      const middle = table[at + 4] + t * table[at + 5] + t2 * (table[at + 6] + t * table[at + 7]);
      const high = table[at + 8] + t * table[at + 9] + t2 * (table[at + 10] + t * table[at + 11]);
      x = table[at] + (low + t4 * (middle + t4 * high));
      if (x < table[cell + LEAST]) x = table[cell + LEAST];
      if (x > table[cell + GREATEST]) x = table[cell + GREATEST];
    }
    if (!(x <= Infinity)) missed++;
    out[i] = x;
  }
  return missed;
}

/** As `curveValues`, for a staircase. */
export function stepValues(table: ReadDoubles, scores: ReadDoubles, out: WriteDoubles, count: i32): i32 {
  let missed = 0;
  for (let i = 0; i < count; i++) {
    const z = scores[i];
    let x: f64 = NaN;
    if (Math.abs(z) < COVERED) {
      let step = entryFor(table, z);
      while (z > table[step]) step += STEP_SIZE;
      x = table[step + 1];
    }
    if (!(x <= Infinity)) missed++;
    out[i] = x;
  }
  return missed;
}
