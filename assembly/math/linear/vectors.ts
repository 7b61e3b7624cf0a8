// Dot products, scaled sums and rotations, two values at a time. A vector is an array and the index where it starts.
import { Doubles, ReadDoubles } from "../../engine/arrays";
import { addProduct, both, loadPair, storePair, sumOfPair } from "../../engine/pairs";

/** The dot product of two vectors whose `size` is even. Pad an odd one with a zero. @inline */
export function dot(a: ReadDoubles, aAt: i32, b: ReadDoubles, bAt: i32, size: i32): f64 {
  let sum = both(0);
  for (let i = 0; i < size; i += 2) sum = addProduct(sum, loadPair(a, aAt + i), loadPair(b, bAt + i));
  return sumOfPair(sum);
}

/** out += factor × source. @inline */
export function addScaled(
  out: Doubles,
  at: i32,
  factor: f64,
  source: ReadDoubles,
  from: i32,
  size: i32,
): void {
  const factors = both(factor);
  let i = 0;
  for (; i + 1 < size; i += 2)
    storePair(out, at + i, addProduct(loadPair(out, at + i), factors, loadPair(source, from + i)));
  if (i < size) out[at + i] += factor * source[from + i];
}

/** Applies a Givens rotation to the row that starts at `at` and the next. Their `size` is even. @inline */
export function rotate(rows: Doubles, at: i32, cos: f64, sin: f64, size: i32): void {
  const cosines = both(cos);
  const sines = both(sin);
  for (let i = at; i < at + size; i += 2) {
    const upper = loadPair(rows, i);
    const lower = loadPair(rows, i + size);
    storePair(rows, i, addProduct(f64x2.mul(cosines, upper), sines, lower));
    storePair(rows, i + size, f64x2.sub(f64x2.mul(cosines, lower), f64x2.mul(sines, upper)));
  }
}
