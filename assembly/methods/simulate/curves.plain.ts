// curves.ts without SIMD. Its arithmetic is in the same order, so both engines give the same bits.
import type { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { ROUNDER } from "../../engine/rounding";
import { CELL_SIZE, CELLS, CELLS_PER_UNIT, MIDDLE } from "./score-tables";

export function curveValues(
  table: ReadDoubles,
  least: f64,
  greatest: f64,
  scores: ReadDoubles,
  out: WriteDoubles,
  count: i32,
): i32 {
  let missed = 0;
  for (let i = 0; i < count; i++) {
    const unbounded = MIDDLE + scores[i] * CELLS_PER_UNIT;
    const place = unbounded > 0 && unbounded < CELLS + 1 ? unbounded : 0;
    const cell = place + ROUNDER - ROUNDER;
    const at = (cell | 0) * CELL_SIZE;
    const t = place - cell;
    const square = t * t;
    const even = table[at] + square * (table[at + 2] + square * table[at + 4]);
    const odd = table[at + 1] + square * (table[at + 3] + square * table[at + 5]);
    const value = even + t * odd;
    if (Number.isNaN(value)) missed++;
    out[i] = value < least ? least : value > greatest ? greatest : value;
  }
  return missed;
}
