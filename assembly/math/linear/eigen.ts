// Eigenvalues of a symmetric matrix: Householder reduction to a tridiagonal, then implicit QR steps with
// Wilkinson's shift (Golub and Van Loan, Matrix Computations, section 8.3). Rows are `size` long, which is even.

import { Doubles } from "../../engine/arrays";
import { scratchZeros } from "../../engine/zeros";
import { addScaled, dot, rotate } from "./vectors";

const ROUNDING: f64 = 2.3e-16;
const STEPS_PER_VALUE = 30;

/** Leaves the tridiagonal in `diagonal` and `beside`, and applies each reflection to the rows of `vectors`. */
function tridiagonalize(
  matrix: Doubles,
  vectors: Doubles,
  diagonal: Doubles,
  beside: Doubles,
  size: i32,
): void {
  const normal = scratchZeros(size);
  const image = scratchZeros(size);
  for (let last = size - 1; last > 0; last--) {
    const width = (last + 1) & ~1;
    for (let i = 0; i < width; i++) normal[i] = i < last ? matrix[last * size + i] : 0;
    const length = Math.sqrt(dot(normal, 0, normal, 0, width));
    diagonal[last] = matrix[last * size + last];
    beside[last - 1] = normal[last - 1] > 0 ? -length : length;
    normal[last - 1] -= beside[last - 1];
    const factor = 2 / dot(normal, 0, normal, 0, width);
    if (!(factor < Infinity)) continue;

    for (let i = 0; i < width; i++)
      image[i] = i < last ? factor * dot(matrix, i * size, normal, 0, width) : 0;
    addScaled(image, 0, -0.5 * factor * dot(image, 0, normal, 0, width), normal, 0, width);
    for (let i = 0; i < last; i++) {
      addScaled(matrix, i * size, -normal[i], image, 0, width);
      addScaled(matrix, i * size, -image[i], normal, 0, width);
    }
    for (let i = 0; i < size; i++) image[i] = 0;
    for (let i = 0; i < last; i++) addScaled(image, 0, normal[i], vectors, i * size, size);
    for (let i = 0; i < last; i++) addScaled(vectors, i * size, -factor * normal[i], image, 0, size);
  }
  diagonal[0] = matrix[0];
}

/** One QR step on rows `first` to `last` of the tridiagonal: a rotation makes a bulge, and the rest chase it out. */
function chaseBulge(
  diagonal: Doubles,
  beside: Doubles,
  vectors: Doubles,
  first: i32,
  last: i32,
  size: i32,
): void {
  const half = 0.5 * (diagonal[last - 1] - diagonal[last]);
  const corner = beside[last - 1] * beside[last - 1];
  const root = Math.sqrt(half * half + corner);
  let kept = diagonal[first] - diagonal[last] + corner / (half < 0 ? half - root : half + root);
  let bulge = beside[first];
  for (let k = first; k < last; k++) {
    const length = Math.sqrt(kept * kept + bulge * bulge);
    const cos: f64 = length > 0 ? kept / length : 1;
    const sin: f64 = length > 0 ? bulge / length : 0;
    if (k > first) beside[k - 1] = length;
    const twist = sin * (diagonal[k + 1] - diagonal[k]) + 2 * cos * beside[k];
    diagonal[k] += sin * twist;
    diagonal[k + 1] -= sin * twist;
    kept = cos * twist - beside[k];
    beside[k] = kept;
    if (k + 1 < last) {
      bulge = sin * beside[k + 1];
      beside[k + 1] *= cos;
    }
    rotate(vectors, k * size, cos, sin, size);
  }
}

/** Writes the eigenvalues, and the eigenvectors as rows, spoiling `matrix`. Returns false if it does not converge. */
export function symmetricEigen(matrix: Doubles, values: Doubles, vectors: Doubles, size: i32): bool {
  const beside = scratchZeros(size);
  for (let i = 0; i < size * size; i++) vectors[i] = 0;
  for (let i = 0; i < size; i++) vectors[i * size + i] = 1;
  tridiagonalize(matrix, vectors, values, beside, size);
  let stepsLeft = STEPS_PER_VALUE * size;
  for (let last = size - 1; last > 0; ) {
    let first = last;
    while (
      first > 0 &&
      !(Math.abs(beside[first - 1]) <= ROUNDING * (Math.abs(values[first - 1]) + Math.abs(values[first])))
    ) {
      first--;
    }
    if (first === last) last--;
    else if (stepsLeft-- > 0) chaseBulge(values, beside, vectors, first, last, size);
    else return false;
  }
  return true;
}
