// Linear algebra for guarded gradients, in which 0 times anything is 0, even Infinity or NaN (a "strong zero"). Each
// runs the ordinary kernel first, and works again only if the result is not finite.

import { ReadDoubles, WriteDoubles } from "../engine/arrays";
import { matmul } from "../math/linear/products";
import { allFinite } from "../math/linear/sparse-product";
import { choleskyAdjoint, solve } from "../math/linear/triangular";

/** @inline */
function times(a: f64, b: f64): f64 {
  return a === 0 || b === 0 ? 0 : a * b;
}

export function strongMatmul(
  out: WriteDoubles,
  left: ReadDoubles,
  right: ReadDoubles,
  rows: i32,
  inner: i32,
  columns: i32,
): void {
  matmul(out, left, right, rows, inner, columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const at = row * columns + column;
      if (Math.abs(out[at]) < Infinity) continue;
      let total: f64 = 0;
      for (let k = 0; k < inner; k++) total += times(left[row * inner + k], right[k * columns + column]);
      out[at] = total;
    }
  }
}

export function strongSolve(
  out: WriteDoubles,
  lower: ReadDoubles,
  sides: ReadDoubles,
  size: i32,
  count: i32,
  transposed: i32,
): void {
  solve(out, lower, sides, size, count, transposed);
  if (allFinite(out, size * count)) return;
  for (let start = 0; start < size * count; start += size) {
    for (let step = 0; step < size; step++) {
      const i = transposed === 0 ? step : size - 1 - step;
      let rest = sides[start + i];
      if (transposed === 0) for (let k = 0; k < i; k++) rest -= times(lower[i * size + k], out[start + k]);
      else for (let k = i + 1; k < size; k++) rest -= times(lower[k * size + i], out[start + k]);
      out[start + i] = times(rest, 1 / lower[i * size + i]);
    }
  }
}

/** Runs the factorisation backwards, one entry at a time. `out` holds the factor's adjoints until they are used. */
export function strongCholeskyAdjoint(
  out: WriteDoubles,
  factor: ReadDoubles,
  adjoint: ReadDoubles,
  size: i32,
): void {
  choleskyAdjoint(out, factor, adjoint, size);
  if (allFinite(out, size * size)) return;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) out[i * size + j] = j <= i ? adjoint[i * size + j] : 0;
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let j = i; j >= 0; j--) {
      const at = i * size + j;
      const share = times(out[at], (i === j ? 0.5 : 1.0) / factor[j * size + j]);
      if (j < i) out[j * size + j] -= times(share, factor[at]);
      out[at] = share;
      for (let k = 0; k < j; k++) {
        out[i * size + k] -= times(share, factor[j * size + k]);
        out[j * size + k] -= times(share, factor[i * size + k]);
      }
    }
  }
}
