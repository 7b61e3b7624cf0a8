// The inner loop of a triangular product of columns, two samples at a time.
import { Doubles, doublesFrom, ReadDoubles } from "../../engine/arrays";
import { addProduct, both, loadPair, storePair } from "../../engine/pairs";

/** Samples whose sums stay in registers together. */
const TOGETHER = 8;

/** Replaces column `row` with the sum of the columns up to it, each times its weight. */
export function sumColumns(weights: ReadDoubles, row: i32, columns: Doubles, count: i32): void {
  let i = 0;
  for (; i + TOGETHER <= count; i += TOGETHER) {
    let a = both(0);
    let b = both(0);
    let c = both(0);
    let d = both(0);
    for (let column = 0; column <= row; column++) {
      const weight = both(weights[column]);
      const values = doublesFrom(columns, column * count + i);
      a = addProduct(a, weight, loadPair(values, 0));
      b = addProduct(b, weight, loadPair(values, 2));
      c = addProduct(c, weight, loadPair(values, 4));
      d = addProduct(d, weight, loadPair(values, 6));
    }
    const out = doublesFrom(columns, row * count + i);
    storePair(out, 0, a);
    storePair(out, 2, b);
    storePair(out, 4, c);
    storePair(out, 6, d);
  }
  for (; i < count; i++) {
    let sum: f64 = 0;
    for (let column = 0; column <= row; column++) sum += weights[column] * columns[column * count + i];
    columns[row * count + i] = sum;
  }
}
