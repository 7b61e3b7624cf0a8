// The product of a matrix that is mostly zeros, such as images or indicators, with a dense one. It adds the same terms
// in the same order as the dense product, so the choice between them changes no bit. It needs SIMD.
import { Doubles, doublesFrom, Ints, releaseScratch, scratchInts, scratchMark } from "../../engine/arrays";
import { addProduct, both, storePair } from "../../engine/pairs";
import { LEAST_SPARSE_COLUMNS, LEAST_SPARSE_ROWS } from "./sparse-limits";

/** The columns of the result that are summed at once. */
const WIDTH = 12;
/** A prime, so that the sample does not follow one column. */
const SAMPLE_STEP = 61;

export function allFinite(values: Doubles, count: i32): bool {
  for (let i = 0; i < count; i++) if (!(Math.abs(values[i]) < Infinity)) return false;
  return true;
}

/** Whether a sample of `left` is over two thirds zeros, and `right` is finite, so that their terms are 0 too. */
export function paysToSkipZeros(left: Doubles, right: Doubles, rows: i32, inner: i32, columns: i32): bool {
  if (rows < LEAST_SPARSE_ROWS || columns < LEAST_SPARSE_COLUMNS) return false;
  let balance = 0;
  for (let i = 0; i < rows * inner; i += SAMPLE_STEP) balance += left[i] === 0 ? 1 : -2;
  return balance > 0 && allFinite(right, inner * columns);
}

/** out = weights × right, for a row of weights that are 0 but at `count` places. */
export function sparseRow(
  out: Doubles,
  weights: Doubles,
  places: Ints,
  count: i32,
  right: Doubles,
  columns: i32,
): void {
  for (let next = 0; next < columns; next += WIDTH) {
    // The last block overlaps the one before. In a row shorter than a block, the last four columns overlap the rest.
    const start = max(0, min(next, columns - WIDTH));
    const last = min(WIDTH, columns) - 4;
    let a = both(0);
    let b = both(0);
    let c = both(0);
    let d = both(0);
    let e = both(0);
    let f = both(0);
    for (let i = 0; i < count; i++) {
      const weight = both(weights[places[i]]);
      const values = changetype<usize>(doublesFrom(right, places[i] * columns + start));
      const rest = values + ((last as usize) << 3);
      a = addProduct(a, weight, v128.load(values));
      b = addProduct(b, weight, v128.load(values, 16));
      c = addProduct(c, weight, v128.load(values, 32));
      d = addProduct(d, weight, v128.load(values, 48));
      e = addProduct(e, weight, v128.load(rest));
      f = addProduct(f, weight, v128.load(rest, 16));
    }
    const sums = doublesFrom(out, start);
    storePair(sums, 0, a);
    storePair(sums, 2, b);
    storePair(sums, 4, c);
    storePair(sums, 6, d);
    storePair(sums, last, e);
    storePair(sums, last + 2, f);
  }
}

/** out = left × right, all row-major. */
export function sparseProduct(
  out: Doubles,
  left: Doubles,
  right: Doubles,
  rows: i32,
  inner: i32,
  columns: i32,
): void {
  const mark = scratchMark();
  const places = scratchInts(inner);
  for (let row = 0; row < rows; row++) {
    const weights = doublesFrom(left, row * inner);
    let count = 0;
    for (let k = 0; k < inner; k++) {
      places[count] = k;
      count += weights[k] !== 0 ? 1 : 0;
    }
    sparseRow(doublesFrom(out, row * columns), weights, places, count, right, columns);
  }
  releaseScratch(mark);
}
