// Triangular factors of row-major matrices.
import { cholesky } from "../math/cholesky";
import { copyDoubles, Doubles, doublesFrom, ReadDoubles, WriteDoubles } from "../memory/arrays";
import { addMultiple, dot } from "./products";

/** The lower Cholesky factor, or all NaN if the matrix is not positive definite. */
export function choleskyFactor(out: WriteDoubles, matrix: ReadDoubles, size: i32): void {
  copyDoubles(matrix, 0, out, 0, size * size);
  if (!cholesky(out, size)) for (let i = 0; i < size * size; i++) out[i] = NaN;
}

/** The adjoint of a matrix's lower triangle from that of its factor: the factorisation, run backwards. */
export function choleskyAdjoint(
  out: WriteDoubles,
  factor: ReadDoubles,
  adjoint: ReadDoubles,
  size: i32,
): void {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++)
      out[row * size + column] = column <= row ? adjoint[row * size + column] : 0;
  }
  for (let row = size - 1; row >= 0; row--) {
    const own = doublesFrom(factor, row * size);
    const ownAdjoint = doublesFrom(out, row * size);
    const pivot = ownAdjoint[row] / own[row];
    ownAdjoint[row] = 0.5 * pivot;
    addMultiple(ownAdjoint, -pivot, own, row);
    for (let column = row - 1; column >= 0; column--) {
      const other = doublesFrom(factor, column * size);
      const share = ownAdjoint[column] * (1 / other[column]);
      ownAdjoint[column] = share;
      addMultiple(ownAdjoint, -share, other, column);
      addMultiple(doublesFrom(out, column * size), -share, own, column + 1);
    }
  }
}

/** Solves L x = b, or Lᵀ x = b, for each of the `count` rows b of `sides`. */
export function solve(
  out: WriteDoubles,
  lower: ReadDoubles,
  sides: ReadDoubles,
  size: i32,
  count: i32,
  transposed: i32,
): void {
  copyDoubles(sides, 0, out, 0, size * count);
  for (let step = 0; step < size; step++) {
    const i = transposed === 0 ? step : size - 1 - step;
    const row = doublesFrom(lower, i * size);
    const scale = 1 / row[i];
    for (let side = 0; side < count; side++) {
      const x = doublesFrom(out, side * size);
      if (transposed === 0) x[i] = (x[i] - dot(row, x, i)) * scale;
      else {
        x[i] *= scale;
        addMultiple(x, -x[i], row, i);
      }
    }
  }
}

/**
 * Updates the upper factor R of a QR decomposition for `rows` more rows, by Householder reflections (Golub and
 * Van Loan, Matrix Computations, chapter 5). `block` holds them column by column, and is destroyed.
 */
export function absorbRows(upper: Doubles, block: Doubles, size: i32, rows: i32): void {
  for (let j = 0; j < size; j++) {
    const column = doublesFrom(block, j * rows);
    const squares = dot(column, column, rows);
    // Rounding error left by a repeated column shrinks at each reflection, and would overflow `scale`.
    if (squares < 1e-290) continue;
    const pivot = upper[j * size + j];
    const norm = Math.sqrt(pivot * pivot + squares);
    const diagonal = pivot > 0 ? -norm : norm;
    const head = pivot - diagonal;
    const scale = 1 / (diagonal * head);
    upper[j * size + j] = diagonal;
    for (let k = j + 1; k < size; k++) {
      const other = doublesFrom(block, k * rows);
      const factor = scale * (head * upper[j * size + k] + dot(column, other, rows));
      upper[j * size + k] += factor * head;
      addMultiple(other, factor, column, rows);
    }
  }
}
