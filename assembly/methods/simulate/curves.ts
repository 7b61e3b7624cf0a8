// Reads a curve, two scores at a time. score-tables.ts has its layout.
import { doublesFrom, ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { addProduct, both, firstOf, loadPair, storePair } from "../../engine/pairs";
import { ROUNDER } from "../../engine/rounding";
import { CELL_SIZE, CELLS, CELLS_PER_UNIT, MIDDLE } from "./score-tables";

/** The even and the odd terms of a cell's polynomial, each as a polynomial in the square. @inline */
function halvesOf(table: ReadDoubles, cell: i32, square: v128): v128 {
  const terms = doublesFrom(table, cell * CELL_SIZE);
  return addProduct(loadPair(terms, 0), square, addProduct(loadPair(terms, 2), square, loadPair(terms, 4)));
}

/** @inline */
function valuesAt(table: ReadDoubles, scores: v128, least: v128, greatest: v128): v128 {
  const unbounded = addProduct(both(MIDDLE), scores, both(CELLS_PER_UNIT));
  const places = f64x2.pmin(f64x2.pmax(both(0), unbounded), both((CELLS + 1) as f64));
  const cells = f64x2.add(places, both(ROUNDER));
  const t = f64x2.sub(places, f64x2.sub(cells, both(ROUNDER)));
  const squares = f64x2.mul(t, t);
  const first = halvesOf(table, i32x4.extract_lane(cells, 0), v128.shuffle<f64>(squares, squares, 0, 0));
  const second = halvesOf(table, i32x4.extract_lane(cells, 2), v128.shuffle<f64>(squares, squares, 1, 1));
  const values = addProduct(
    v128.shuffle<f64>(first, second, 0, 2),
    t,
    v128.shuffle<f64>(first, second, 1, 3),
  );
  return f64x2.pmin(f64x2.pmax(values, least), greatest);
}

/**
 * Writes NaN for a score that the table does not cover, and returns how many those are. Rounding never takes a value
 * outside `least` and `greatest`.
 */
export function curveValues(
  table: ReadDoubles,
  least: f64,
  greatest: f64,
  scores: ReadDoubles,
  out: WriteDoubles,
  count: i32,
): i32 {
  const low = both(least);
  const high = both(greatest);
  let missed = i32x4.splat(0);
  let i = 0;
  for (; i + 2 <= count; i += 2) {
    const values = valuesAt(table, loadPair(scores, i), low, high);
    missed = i32x4.sub(missed, f64x2.ne(values, values));
    storePair(out, i, values);
  }
  const total = i32x4.extract_lane(missed, 0) + i32x4.extract_lane(missed, 2);
  if (i === count) return total;
  out[i] = firstOf(valuesAt(table, both(scores[i]), low, high));
  return out[i] <= Infinity ? total : total + 1;
}
