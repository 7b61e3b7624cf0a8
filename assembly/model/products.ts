// Products of row-major matrices, four rows at a time so that each load feeds several sums.
import { Doubles, doublesFrom, ReadDoubles, WriteDoubles } from "../memory/arrays";
import { addProduct, both, loadPair, storePair, sumOfPair } from "../memory/pairs";

/** @inline */
export function dot(a: Doubles, b: Doubles, count: i32): f64 {
  let even = both(0);
  let odd = both(0);
  let i = 0;
  for (; i + 3 < count; i += 4) {
    even = addProduct(even, loadPair(a, i), loadPair(b, i));
    odd = addProduct(odd, loadPair(a, i + 2), loadPair(b, i + 2));
  }
  let total = sumOfPair(f64x2.add(even, odd));
  for (; i < count; i++) total += a[i] * b[i];
  return total;
}

/** target += factor × source. @inline */
export function addMultiple(target: Doubles, factor: f64, source: Doubles, count: i32): void {
  const factors = both(factor);
  let i = 0;
  for (; i + 1 < count; i += 2)
    storePair(target, i, addProduct(loadPair(target, i), factors, loadPair(source, i)));
  if (i < count) target[i] += factor * source[i];
}

/** out = matrix × vector. */
function dotRows(out: Doubles, matrix: Doubles, vector: Doubles, rows: i32, columns: i32): void {
  let row = 0;
  for (; row + 3 < rows; row += 4) {
    const a = doublesFrom(matrix, row * columns);
    const b = doublesFrom(a, columns);
    const c = doublesFrom(b, columns);
    const d = doublesFrom(c, columns);
    let sumA = both(0);
    let sumB = both(0);
    let sumC = both(0);
    let sumD = both(0);
    let i = 0;
    for (; i + 1 < columns; i += 2) {
      const pair = loadPair(vector, i);
      sumA = addProduct(sumA, pair, loadPair(a, i));
      sumB = addProduct(sumB, pair, loadPair(b, i));
      sumC = addProduct(sumC, pair, loadPair(c, i));
      sumD = addProduct(sumD, pair, loadPair(d, i));
    }
    const odd = i < columns;
    out[row] = sumOfPair(sumA) + (odd ? vector[i] * a[i] : 0);
    out[row + 1] = sumOfPair(sumB) + (odd ? vector[i] * b[i] : 0);
    out[row + 2] = sumOfPair(sumC) + (odd ? vector[i] * c[i] : 0);
    out[row + 3] = sumOfPair(sumD) + (odd ? vector[i] * d[i] : 0);
  }
  for (; row < rows; row++) out[row] = dot(doublesFrom(matrix, row * columns), vector, columns);
}

/** out = weights × matrix. */
function combineRows(out: Doubles, weights: Doubles, matrix: Doubles, rows: i32, columns: i32): void {
  for (let i = 0; i + 1 < columns; i += 2) storePair(out, i, both(0));
  out[columns - 1] = 0;
  let row = 0;
  for (; row + 3 < rows; row += 4) {
    const a = doublesFrom(matrix, row * columns);
    const b = doublesFrom(a, columns);
    const c = doublesFrom(b, columns);
    const d = doublesFrom(c, columns);
    const weightA = weights[row];
    const weightB = weights[row + 1];
    const weightC = weights[row + 2];
    const weightD = weights[row + 3];
    let i = 0;
    for (; i + 1 < columns; i += 2) {
      const first = addProduct(f64x2.mul(both(weightA), loadPair(a, i)), both(weightB), loadPair(b, i));
      const second = addProduct(f64x2.mul(both(weightC), loadPair(c, i)), both(weightD), loadPair(d, i));
      storePair(out, i, f64x2.add(loadPair(out, i), f64x2.add(first, second)));
    }
    if (i < columns) out[i] += weightA * a[i] + weightB * b[i] + (weightC * c[i] + weightD * d[i]);
  }
  for (; row < rows; row++) addMultiple(out, weights[row], doublesFrom(matrix, row * columns), columns);
}

/** out = left × right, for `rows` × `inner` and `inner` × `columns`. */
export function matmul(
  out: WriteDoubles,
  left: ReadDoubles,
  right: ReadDoubles,
  rows: i32,
  inner: i32,
  columns: i32,
): void {
  if (columns === 1) {
    dotRows(out, left, right, rows, inner);
    return;
  }
  for (let row = 0; row < rows; row++)
    combineRows(doublesFrom(out, row * columns), doublesFrom(left, row * inner), right, inner, columns);
}
