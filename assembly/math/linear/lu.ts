// Gaussian elimination with partial pivoting, for real and complex square matrices stored by row. A complex array is
// two real ones. Zeros are skipped, so a banded or sparse Jacobian costs far less than a full one.
import { Doubles, Ints } from "../../engine/arrays";
import { addProduct, both, loadPair, storePair } from "../../engine/pairs";

/** @inline */
function swapRows(matrix: Doubles, a: i32, b: i32, width: i32): void {
  if (a === b) return;
  for (let j = 0; j < width; j++) {
    const held = matrix[a * width + j];
    matrix[a * width + j] = matrix[b * width + j];
    matrix[b * width + j] = held;
  }
}

/** Overwrites `a` with its factors L and U, with the reciprocals of U's diagonal. A singular one gets infinities. */
export function factorReal(a: Doubles, pivots: Ints, n: i32): void {
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) if (abs(a[i * n + k]) > abs(a[pivot * n + k])) pivot = i;
    pivots[k] = pivot;
    swapRows(a, k, pivot, n);
    const inverse = 1 / a[k * n + k];
    a[k * n + k] = inverse;
    for (let i = k + 1; i < n; i++) {
      if (a[i * n + k] === 0) continue;
      const factor = a[i * n + k] * inverse;
      a[i * n + k] = factor;
      for (let j = k + 1; j < n; j++) a[i * n + j] -= factor * a[k * n + j];
    }
  }
}

/** Solves in place for each of the `width` columns of `x`, which is 1 or even. */
export function solveReal(a: Doubles, pivots: Ints, n: i32, x: Doubles, width: i32): void {
  for (let k = 0; k < n; k++) swapRows(x, k, pivots[k], width);
  for (let i = 1; i < n; i++) for (let k = 0; k < i; k++) subtractRow(x, i, k, width, a[i * n + k]);
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) subtractRow(x, i, k, width, a[i * n + k]);
    const inverse = a[i * n + i];
    for (let j = i * width, end = j + width; j < end; j++) x[j] *= inverse;
  }
}

/** Takes `factor` times row k from row i. @inline */
function subtractRow(x: Doubles, i: i32, k: i32, width: i32, factor: f64): void {
  if (factor === 0) return;
  if (width === 1) x[i] -= factor * x[k];
  else {
    for (let to = i * width, from = k * width, end = to + width; to < end; to += 2, from += 2)
      storePair(x, to, addProduct(loadPair(x, to), both(-factor), loadPair(x, from)));
  }
}

/** Takes a complex multiple of the `count` values at `from` from those at `to`. @inline */
function subtractComplex(re: Doubles, im: Doubles, to: i32, from: i32, count: i32, a: f64, b: f64): void {
  if (a === 0 && b === 0) return;
  let j = 0;
  for (; j + 1 < count; j += 2) {
    const x = loadPair(re, from + j);
    const y = loadPair(im, from + j);
    storePair(re, to + j, addProduct(addProduct(loadPair(re, to + j), both(-a), x), both(b), y));
    storePair(im, to + j, addProduct(addProduct(loadPair(im, to + j), both(-a), y), both(-b), x));
  }
  if (j === count) return;
  re[to + j] -= a * re[from + j] - b * im[from + j];
  im[to + j] -= a * im[from + j] + b * re[from + j];
}

/** Multiplies the value at `at` by a + bi. @inline */
function scaleComplex(re: Doubles, im: Doubles, at: i32, a: f64, b: f64): void {
  const x = re[at];
  re[at] = a * x - b * im[at];
  im[at] = a * im[at] + b * x;
}

/** As `factorReal`. */
export function factorComplex(re: Doubles, im: Doubles, pivots: Ints, n: i32): void {
  for (let k = 0; k < n; k++) {
    let pivot = k;
    let largest: f64 = 0;
    for (let i = k; i < n; i++) {
      const size = abs(re[i * n + k]) + abs(im[i * n + k]);
      if (!(size > largest)) continue;
      largest = size;
      pivot = i;
    }
    pivots[k] = pivot;
    swapRows(re, k, pivot, n);
    swapRows(im, k, pivot, n);
    const diagonal = k * n + k;
    // Dividing by the size first keeps the squares in range.
    const a = re[diagonal] / largest;
    const b = im[diagonal] / largest;
    const inverse = 1 / ((a * a + b * b) * largest);
    re[diagonal] = a * inverse;
    im[diagonal] = -b * inverse;
    for (let at = diagonal + n; at < n * n; at += n) {
      scaleComplex(re, im, at, re[diagonal], im[diagonal]);
      subtractComplex(re, im, at + 1, diagonal + 1, n - k - 1, re[at], im[at]);
    }
  }
}

/** As `solveReal`, for the right-hand sides x + yi. */
export function solveComplex(
  re: Doubles,
  im: Doubles,
  pivots: Ints,
  n: i32,
  x: Doubles,
  y: Doubles,
  width: i32,
): void {
  for (let k = 0; k < n; k++) {
    swapRows(x, k, pivots[k], width);
    swapRows(y, k, pivots[k], width);
  }
  for (let i = 1; i < n; i++) {
    for (let k = 0; k < i; k++)
      subtractComplex(x, y, i * width, k * width, width, re[i * n + k], im[i * n + k]);
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++)
      subtractComplex(x, y, i * width, k * width, width, re[i * n + k], im[i * n + k]);
    for (let j = 0; j < width; j++) scaleComplex(x, y, i * width + j, re[i * n + i], im[i * n + i]);
  }
}
