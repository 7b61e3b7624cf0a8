// QR, the singular value decomposition, the pseudo-inverse and the exponential, each with its adjoint. Matrices are
// row-major, so one that is said to be given by columns is its transpose. @wasmOnly

import {
  copyDoubles,
  Doubles,
  doublesFrom,
  ReadDoubles,
  scratchDoubles,
  scratchInts,
  WriteDoubles,
} from "../../engine/arrays";
import { scratchZeros } from "../../engine/zeros";
import { factorReal, solveReal } from "../../math/linear/lu";
import { matmul, matmulTransposed, transpose, unrolledDot } from "../../math/linear/products";
import { addMultiple, householder, householderAdjoint } from "./householder";

const ROUNDING: f64 = 2.220446049250313e-16;
const MAX_SWEEPS = 60;
/** The Padé approximant of this degree is exact to rounding up to this norm (Higham, 2005). */
const PADE_DEGREE = 7;
const PADE_NORM: f64 = 0.95;

function copyOf(source: Doubles, count: i32): Doubles {
  const copy = scratchDoubles(count);
  copyDoubles(source, 0, copy, 0, count);
  return copy;
}

function transposed(matrix: Doubles, rows: i32, columns: i32): Doubles {
  const result = scratchDoubles(rows * columns);
  transpose(result, matrix, rows, columns);
  return result;
}

function product(left: Doubles, right: Doubles, rows: i32, inner: i32, columns: i32): Doubles {
  const result = scratchDoubles(rows * columns);
  matmul(result, left, right, rows, inner, columns);
  return result;
}

/** left × rightᵀ, where both are `rows` × `columns`. */
function rowProducts(left: Doubles, right: Doubles, rows: i32, columns: i32): Doubles {
  const result = scratchDoubles(rows * rows);
  matmulTransposed(result, left, right, rows, columns, rows);
  return result;
}

/** Changes the sign of each column of Q, and row of R, where the diagonal of `signs` is negative. It zeroes R below that. */
function orient(q: Doubles, r: Doubles, signs: Doubles, rows: i32, columns: i32): void {
  for (let k = 0; k < rows && k < columns; k++) {
    for (let i = k + 1; i < rows; i++) r[k * rows + i] = 0;
    if (!(signs[k * rows + k] < 0)) continue;
    for (let i = k * rows; i < (k + 1) * rows; i++) q[i] = -q[i];
    for (let j = k; j < columns; j++) r[j * rows + k] = -r[j * rows + k];
  }
}

/** Writes R, with no negative diagonal, and then `width` columns of Q. They and the matrix are given by columns. */
export function qr(out: WriteDoubles, matrix: ReadDoubles, rows: i32, columns: i32, width: i32): void {
  const q = doublesFrom(out, rows * columns);
  copyDoubles(matrix, 0, out, 0, rows * columns);
  householder(q, out, rows, columns, width);
  orient(q, out, out, rows, columns);
}

export function qrAdjoint(
  out: WriteDoubles,
  matrix: ReadDoubles,
  _result: ReadDoubles,
  weights: ReadDoubles,
  rows: i32,
  columns: i32,
  width: i32,
): void {
  const q = scratchDoubles(rows * width);
  const r = copyOf(matrix, rows * columns);
  const normals = householder(q, r, rows, columns, width);
  const ofQ = copyOf(doublesFrom(weights, rows * columns), rows * width);
  copyDoubles(weights, 0, out, 0, rows * columns);
  orient(ofQ, out, r, rows, columns);
  householderAdjoint(q, ofQ, r, out, normals, rows, columns, width);
}

function rotate(x: Doubles, y: Doubles, cos: f64, sin: f64, count: i32): void {
  for (let i = 0; i < count; i++) {
    const first = x[i];
    x[i] = cos * first - sin * y[i];
    y[i] = sin * first + cos * y[i];
  }
}

/** Rotates pairs of the columns in `a` until all are orthogonal (Hestenes, 1958), and those in `v` with them. */
function orthogonalize(a: Doubles, v: Doubles, rows: i32, columns: i32): void {
  let rotated = true;
  for (let sweep = 0; rotated && sweep < MAX_SWEEPS; sweep++) {
    rotated = false;
    for (let i = 0; i < columns; i++) {
      for (let j = i + 1; j < columns; j++) {
        const x = doublesFrom(a, i * rows);
        const y = doublesFrom(a, j * rows);
        const xx = unrolledDot(x, x, rows);
        const yy = unrolledDot(y, y, rows);
        const xy = unrolledDot(x, y, rows);
        if (!(Math.abs(xy) > ROUNDING * Math.sqrt(xx) * Math.sqrt(yy) * Math.sqrt(rows as f64))) continue;
        const cot = (yy - xx) / (2 * xy);
        const root = Math.sqrt(1 + cot * cot);
        const tan = 1 / (cot < 0 ? cot - root : cot + root);
        const cos = 1 / Math.sqrt(1 + tan * tan);
        rotate(x, y, cos, cos * tan, rows);
        rotate(doublesFrom(v, i * columns), doublesFrom(v, j * columns), cos, cos * tan, columns);
        if (tan !== 0) rotated = true;
      }
    }
  }
}

/** Writes the thin U, V, and the singular values in falling order. All are given by columns, and rows ≥ columns. */
export function svd(out: WriteDoubles, matrix: ReadDoubles, rows: i32, columns: i32): void {
  const a = copyOf(matrix, rows * columns);
  const v = scratchZeros(columns * columns);
  for (let k = 0; k < columns; k++) v[k * columns + k] = 1;
  orthogonalize(a, v, rows, columns);
  const lengths = scratchDoubles(columns);
  for (let k = 0; k < columns; k++)
    lengths[k] = Math.sqrt(unrolledDot(doublesFrom(a, k * rows), doublesFrom(a, k * rows), rows));
  for (let i = 0; i < (rows + columns + 1) * columns; i++) out[i] = NaN;
  if (!(unrolledDot(lengths, lengths, columns) < Infinity)) return;
  const sorted = scratchDoubles(rows * columns);
  for (let k = 0; k < columns; k++) {
    let rank = 0;
    for (let j = 0; j < columns; j++)
      if (lengths[j] > lengths[k] || (lengths[j] === lengths[k] && j < k)) rank++;
    copyDoubles(a, k * rows, sorted, rank * rows, rows);
    copyDoubles(v, k * columns, out, (rows + rank) * columns, columns);
    out[(rows + columns) * columns + rank] = lengths[k];
  }
  // Dividing each column by its length would give no direction where that is 0.
  householder(out, sorted, rows, columns, columns);
  orient(out, sorted, sorted, rows, columns);
}

/** Townsend (2016), "Differentiating the singular value decomposition". */
export function svdAdjoint(
  out: WriteDoubles,
  _matrix: ReadDoubles,
  result: ReadDoubles,
  weights: ReadDoubles,
  rows: i32,
  n: i32,
): void {
  const v = doublesFrom(result, rows * n);
  const values = doublesFrom(v, n * n);
  const left = rowProducts(weights, result, n, rows);
  const right = rowProducts(doublesFrom(weights, rows * n), v, n, n);
  // Row j is the gradient's image of column j of V. Equal values and zeros do no harm where the vectors are not used.
  const images = scratchZeros(n * rows);
  for (let j = 0; j < n; j++) {
    const image = doublesFrom(images, j * rows);
    if (rows > n) {
      copyDoubles(weights, j * rows, image, 0, rows);
      for (let i = 0; i < n; i++) addMultiple(image, -left[j * n + i], doublesFrom(result, i * rows), rows);
      for (let i = 0; i < rows; i++) if (image[i] !== 0) image[i] /= values[j];
    }
    for (let i = 0; i < n; i++) {
      let share =
        (left[j * n + i] - left[i * n + j]) * values[j] + (right[j * n + i] - right[i * n + j]) * values[i];
      if (i === j) share = weights[(rows + n) * n + j];
      else if (share !== 0) share /= (values[j] - values[i]) * (values[j] + values[i]);
      addMultiple(image, share, doublesFrom(result, i * rows), rows);
    }
  }
  matmul(out, transposed(v, n, n), images, n, n, rows);
}

/** Takes a matrix with rows ≥ columns by its columns. Singular values that are lost in rounding count as 0. */
export function pseudoInverse(out: WriteDoubles, matrix: ReadDoubles, rows: i32, n: i32): void {
  const parts = scratchDoubles((rows + n + 1) * n);
  svd(parts, matrix, rows, n);
  const v = doublesFrom(parts, rows * n);
  const values = doublesFrom(v, n * n);
  for (let k = 0; k < n; k++) {
    const inverse: f64 = values[k] <= ROUNDING * (rows as f64) * values[0] ? 0 : 1 / values[k];
    for (let i = k * n; i < (k + 1) * n; i++) v[i] *= inverse;
  }
  matmul(out, transposed(v, n, n), parts, n, n, rows);
}

/** Golub and Pereyra (1973), for changes that keep the rank. With P for the result and W for its weights, it is
 * P Pᵀ W (I - A P) + (I - P A) W Pᵀ P - P Wᵀ P. */
export function pseudoInverseAdjoint(
  out: WriteDoubles,
  matrix: ReadDoubles,
  result: ReadDoubles,
  weights: ReadDoubles,
  rows: i32,
  n: i32,
): void {
  const gram = rowProducts(result, result, n, rows);
  matmul(out, gram, weights, n, n, rows);
  const cross = rowProducts(weights, result, n, rows);
  const factor = copyOf(cross, n * n);
  addMultiple(factor, -1, rowProducts(out, matrix, n, rows), n * n);
  addMultiple(factor, -1, product(rowProducts(result, matrix, n, rows), cross, n, n, n), n * n);
  addMultiple(factor, -1, transposed(cross, n, n), n * n);
  addMultiple(out, 1, product(factor, result, n, n, rows), n * rows);
}

/** The largest sum of sizes along a row. */
function normOf(matrix: Doubles, size: i32): f64 {
  let norm: f64 = 0;
  for (let i = 0; i < size; i++) {
    let sum: f64 = 0;
    for (let j = 0; j < size; j++) sum += Math.abs(matrix[i * size + j]);
    norm = Math.max(norm, sum);
  }
  return norm;
}

/** Scaling and squaring, for a matrix of even size. It is scaled by `norm`, and spoiled. */
function exponentialOf(a: Doubles, size: i32, norm: f64): Doubles {
  const count = size * size;
  let squarings = 0;
  let scale: f64 = norm < Infinity ? 1 : NaN;
  for (; norm * scale > PADE_NORM; scale *= 0.5) squarings++;
  for (let i = 0; i < count; i++) a[i] *= scale;
  let result = scratchZeros(count);
  for (let i = 0; i < count; i += size + 1) result[i] = 1;
  const denominator = copyOf(result, count);
  const power = copyOf(a, count);
  let spare = scratchDoubles(count);
  let coefficient: f64 = 1;
  for (let k = 1; k <= PADE_DEGREE; k++) {
    if (k > 1) {
      matmul(spare, power, a, size, size, size);
      copyDoubles(spare, 0, power, 0, count);
    }
    coefficient *= ((PADE_DEGREE + 1 - k) as f64) / ((k * (2 * PADE_DEGREE + 1 - k)) as f64);
    addMultiple(result, coefficient, power, count);
    addMultiple(denominator, k & 1 ? -coefficient : coefficient, power, count);
  }
  const pivots = scratchInts(size);
  factorReal(denominator, pivots, size);
  solveReal(denominator, pivots, size, result, size);
  for (; squarings > 0; squarings--) {
    const root = result;
    matmul(spare, root, root, size, size, size);
    result = spare;
    spare = root;
  }
  return result;
}

export function exponential(out: WriteDoubles, matrix: ReadDoubles, size: i32): void {
  const even = (size + 1) & ~1;
  const padded = scratchZeros(even * even);
  for (let i = 0; i < size; i++) copyDoubles(matrix, i * size, padded, i * even, size);
  const result = exponentialOf(padded, even, normOf(matrix, size));
  for (let i = 0; i < size; i++) copyDoubles(result, i * even, out, i * size, size);
}

/** The upper right block of the exponential of [Aᵀ W; 0 Aᵀ] (Higham, Functions of Matrices, section 10.6). */
export function exponentialAdjoint(
  out: WriteDoubles,
  matrix: ReadDoubles,
  _result: ReadDoubles,
  weights: ReadDoubles,
  size: i32,
): void {
  const wide = 2 * size;
  const turned = transposed(matrix, size, size);
  const blocks = scratchZeros(wide * wide);
  for (let i = 0; i < size; i++) {
    copyDoubles(turned, i * size, blocks, i * wide, size);
    copyDoubles(weights, i * size, blocks, i * wide + size, size);
    copyDoubles(turned, i * size, blocks, (size + i) * wide + size, size);
  }
  // That block is linear in W, so W has no say in the scaling.
  const result = exponentialOf(blocks, wide, normOf(matrix, size));
  for (let i = 0; i < size; i++) copyDoubles(result, i * wide + size, out, i * size, size);
}
