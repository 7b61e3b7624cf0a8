// What to do about a symmetric matrix with a unit diagonal that is not a correlation matrix: find a few variables that
// show it, and the nearest matrix that is one.
import { cholesky } from "#kernels/math";

const MOST_SWEEPS = 30;
const MOST_PROJECTIONS = 500;
/** Large matrices get fewer projections, so that the error comes quickly: this many over the cube of their size. */
const PROJECTION_BUDGET = 2e7;
/** Past this size one projection is too slow, and the matrix is only shrunk toward the identity. */
const MOST_PROJECTED = 200;
const CONVERGED = 1e-8;
const ROUNDING = 1e-9;

const identity = (size: number): Float64Array =>
  new Float64Array(size * size).map((_, at) => +(at % (size + 1) === 0));

/** Whether the matrix of the `chosen` variables is positive semidefinite, with its correlations times `factor`. */
function isPossible(matrix: Float64Array, size: number, chosen: readonly number[], factor = 1): boolean {
  const part = new Float64Array(chosen.length ** 2);
  let at = 0;
  for (const i of chosen)
    for (const j of chosen) part[at++] = i === j ? 1 + ROUNDING : factor * matrix[i * size + j];
  return cholesky(part, chosen.length);
}

/** @internal Variables whose correlations are impossible together, though they would not be without any one of them. */
export function conflictIn(matrix: Float64Array, size: number): number[] {
  let chosen = Array.from({ length: size }, (_, i) => i);
  // Dropping long runs first takes a few factorisations where one at a time would take one for each variable.
  for (let run = 2 ** (31 - Math.clz32(size)); run >= 1; run /= 2) {
    for (let end = chosen.length; end > 0; end -= run) {
      const rest = chosen.filter((_, place) => place < end - run || place >= end);
      if (rest.length > 2 && !isPossible(matrix, size, rest)) chosen = rest;
    }
  }
  return chosen;
}

/** Rotates two rows or columns, which start at `first` and `second`. */
function rotate(
  m: Float64Array,
  first: number,
  second: number,
  stride: number,
  size: number,
  tan: number,
): void {
  const cos = 1 / Math.sqrt(1 + tan * tan);
  for (let at = 0; at < size * stride; at += stride) {
    const x = m[first + at];
    m[first + at] = cos * (x - tan * m[second + at]);
    m[second + at] = cos * (tan * x + m[second + at]);
  }
}

/** The matrix with its negative eigenvalues set to 0. They are found by Jacobi's rotations. */
function positivePart(matrix: Float64Array, size: number): Float64Array {
  const [a, vectors] = [matrix.slice(), identity(size)];
  for (let sweep = 0, rotated = true; rotated && sweep < MOST_SWEEPS; sweep++) {
    rotated = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        if (Math.abs(a[p * size + q]) < CONVERGED / size) continue;
        const cot = (a[q * size + q] - a[p * size + p]) / (2 * a[p * size + q]);
        const tan = (cot < 0 ? -1 : 1) / (Math.abs(cot) + Math.sqrt(1 + cot * cot));
        rotate(a, p, q, size, size, tan);
        rotate(a, p * size, q * size, 1, size, tan);
        rotate(vectors, p * size, q * size, 1, size, tan);
        rotated = true;
      }
    }
  }
  const out = matrix.slice();
  for (let k = 0; k < size; k++) {
    const [value, vector] = [a[k * size + k], vectors.subarray(k * size)];
    for (let i = 0; value < 0 && i < size; i++)
      for (let j = 0; j < size; j++) out[i * size + j] -= value * (vector[i] * vector[j]);
  }
  return out;
}

function shrunk(matrix: Float64Array, size: number): Float64Array {
  const all = Array.from({ length: size }, (_, i) => i);
  let factor = 0;
  for (let step = 0.5; step > 1e-4; step /= 2)
    if (isPossible(matrix, size, all, factor + step)) factor += step;
  return matrix.map((entry, at) => (at % (size + 1) === 0 ? 1 : factor * entry));
}

/**
 * @internal The nearest correlation matrix in the sum of squares, by alternating projections with Dykstra's correction
 * (Higham, 2002). If those are cut short the result is still a correlation matrix, but `isNearest` is false.
 */
export function nearestCorrelations(
  matrix: Float64Array,
  size: number,
): { nearest: Float64Array; isNearest: boolean } {
  if (size > MOST_PROJECTED) return { nearest: shrunk(matrix, size), isNearest: false };
  const corrected = matrix.slice();
  let positive = matrix;
  let miss = Infinity;
  for (
    let left = Math.min(MOST_PROJECTIONS, PROJECTION_BUDGET / size ** 3);
    left > 0 && miss > CONVERGED;
    left--
  ) {
    positive = positivePart(corrected, size);
    miss = 0;
    // Setting the diagonal to 1 and then taking off the correction changes only the diagonal.
    for (let at = 0; at < matrix.length; at += size + 1) {
      corrected[at] += 1 - positive[at];
      miss = Math.max(miss, Math.abs(1 - positive[at]));
    }
  }
  const varianceOf = (i: number): number => positive[i * (size + 1)];
  const nearest = positive.map(
    (entry, at) => entry / Math.sqrt(varianceOf(Math.floor(at / size)) * varianceOf(at % size)),
  );
  return { nearest, isNearest: miss < 1e-3 };
}
