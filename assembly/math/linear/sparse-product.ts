// The product of a matrix that is mostly zeros, such as images or indicators, with a dense one. It adds the same terms
// in the same order as the dense product, so the choice between them changes no bit. It needs SIMD.
import { Doubles, doublesFrom, releaseScratch, scratchInts, scratchMark } from "../../engine/arrays";
import { addProduct, both, loadPair, storePair } from "../../engine/pairs";

/** The columns of the result that are summed at once. */
const WIDTH = 8;
/** With fewer rows, checking the right side would cost too much of what is saved. */
const LEAST_ROWS = 16;
/** A prime, so that the sample does not follow one column. */
const SAMPLE_STEP = 61;

/** Whether a sample of `left` is over two thirds zeros, and `right` is finite, so that their terms are 0 too. */
export function paysToSkipZeros(left: Doubles, right: Doubles, rows: i32, inner: i32, columns: i32): bool {
  if (rows < LEAST_ROWS || columns < WIDTH) return false;
  let balance = 0;
  for (let i = 0; i < rows * inner; i += SAMPLE_STEP) balance += left[i] === 0 ? 1 : -2;
  if (balance <= 0) return false;
  for (let i = 0; i < inner * columns; i++) if (right[i] * 0 !== 0) return false;
  return true;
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
    for (let next = 0; next < columns; next += WIDTH) {
      // The last block overlaps the one before.
      const start = next + WIDTH > columns ? columns - WIDTH : next;
      let a = both(0);
      let b = both(0);
      let c = both(0);
      let d = both(0);
      for (let i = 0; i < count; i++) {
        const weight = both(weights[places[i]]);
        const values = doublesFrom(right, places[i] * columns + start);
        a = addProduct(a, weight, loadPair(values, 0));
        b = addProduct(b, weight, loadPair(values, 2));
        c = addProduct(c, weight, loadPair(values, 4));
        d = addProduct(d, weight, loadPair(values, 6));
      }
      const sums = doublesFrom(out, row * columns + start);
      storePair(sums, 0, a);
      storePair(sums, 2, b);
      storePair(sums, 4, c);
      storePair(sums, 6, d);
    }
  }
  releaseScratch(mark);
}
