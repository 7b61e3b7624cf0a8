// The decompositions behind Stan's matrix functions, each with its adjoint. Matrices are row-major. The adjoints are
// those of Giles (2008), "An extended collection of matrix derivative results". @wasmOnly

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
import { symmetricEigen } from "../../math/linear/eigen";
import { factorReal, solveReal } from "../../math/linear/lu";
import { matmul, matmulTransposed, transpose } from "../../math/linear/products";
import { log } from "../../math/log";

/** Overwrites `x` with the solution of A x = x, or of its transpose. */
function solveInPlace(matrix: ReadDoubles, size: i32, transposed: bool, x: Doubles, columns: i32): void {
  const factors = scratchDoubles(size * size);
  const pivots = scratchInts(size);
  if (transposed) transpose(factors, matrix, size, size);
  else copyDoubles(matrix, 0, factors, 0, size * size);
  factorReal(factors, pivots, size);
  // The solver takes columns in pairs.
  const width = columns === 1 ? 1 : (columns + 1) & ~1;
  const padded = scratchZeros(size * width);
  for (let i = 0; i < size; i++) copyDoubles(x, i * columns, padded, i * width, columns);
  solveReal(factors, pivots, size, padded, width);
  for (let i = 0; i < size; i++) copyDoubles(padded, i * width, x, i * columns, columns);
}

/** Solves A X = B. The input is A and then B. */
export function solveGeneral(out: WriteDoubles, input: ReadDoubles, size: i32, columns: i32): void {
  copyDoubles(input, size * size, out, 0, size * columns);
  solveInPlace(input, size, false, out, columns);
}

export function solveGeneralAdjoint(
  out: WriteDoubles,
  input: ReadDoubles,
  result: ReadDoubles,
  weights: ReadDoubles,
  size: i32,
  columns: i32,
): void {
  const ofRight = doublesFrom(out, size * size);
  copyDoubles(weights, 0, ofRight, 0, size * columns);
  solveInPlace(input, size, true, ofRight, columns);
  matmulTransposed(out, ofRight, result, size, columns, size);
  for (let i = 0; i < size * size; i++) out[i] = -out[i];
}

/** Writes the log of the determinant's size, and then its sign. */
export function logDeterminant(out: WriteDoubles, matrix: ReadDoubles, size: i32): void {
  const factors = scratchDoubles(size * size);
  const pivots = scratchInts(size);
  copyDoubles(matrix, 0, factors, 0, size * size);
  factorReal(factors, pivots, size);
  out[0] = 0;
  out[1] = 1;
  // After a pivot of 0 the factors are NaN.
  for (let k = 0; k < size && out[0] !== -Infinity; k++) {
    const reciprocal = factors[k * size + k];
    out[0] -= log(Math.abs(reciprocal));
    if (reciprocal < 0 !== (pivots[k] !== k)) out[1] = -out[1];
  }
}

export function logDeterminantAdjoint(
  out: WriteDoubles,
  matrix: ReadDoubles,
  _result: ReadDoubles,
  weights: ReadDoubles,
  size: i32,
): void {
  for (let i = 0; i < size * size; i++) out[i] = i % (size + 1) === 0 ? weights[0] : 0;
  solveInPlace(matrix, size, true, out, size);
}

/** Writes the eigenvectors as rows, and then the eigenvalues in rising order. It reads the lower triangle. */
export function eigenSymmetric(out: WriteDoubles, matrix: ReadDoubles, size: i32): void {
  // An added row and column of zeros stay apart from the others, and last.
  const even = (size + 1) & ~1;
  const padded = scratchZeros(even * even);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      padded[i * even + j] = matrix[i * size + j];
      padded[j * even + i] = matrix[i * size + j];
    }
  }
  const values = scratchDoubles(even);
  const vectors = scratchDoubles(even * even);
  for (let i = 0; i < size * size + size; i++) out[i] = Number.NaN;
  if (!symmetricEigen(padded, values, vectors, even)) return;
  for (let k = 0; k < size; k++) {
    let rank = 0;
    for (let j = 0; j < size; j++) if (values[j] < values[k] || (values[j] === values[k] && j < k)) rank++;
    copyDoubles(vectors, k * even, out, rank * size, size);
    out[size * size + rank] = values[k];
  }
}

export function eigenSymmetricAdjoint(
  out: WriteDoubles,
  _matrix: ReadDoubles,
  result: ReadDoubles,
  weights: ReadDoubles,
  size: i32,
): void {
  const values = doublesFrom(result, size * size);
  const inner = scratchDoubles(size * size);
  matmulTransposed(inner, result, weights, size, size, size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      // Equal eigenvalues do no harm where the vectors are not used.
      if (i === j) inner[i * size + j] = weights[size * size + i];
      else if (inner[i * size + j] !== 0) inner[i * size + j] /= values[j] - values[i];
    }
  }
  const right = scratchDoubles(size * size);
  matmul(right, inner, result, size, size, size);
  transpose(inner, result, size, size);
  matmul(out, inner, right, size, size, size);
}
