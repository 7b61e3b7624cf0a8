// Estimates the target's covariance from a window of draws. A draw is a position and then its gradient, each `size`
// long.

import { Doubles, ReadDoubles, scratchDoubles } from "../../../engine/arrays";
import { scratchZeros } from "../../../engine/zeros";
import { cholesky } from "../../../math/linear/cholesky";
import { symmetricEigen } from "../../../math/linear/eigen";
import { addScaled, dot } from "../../../math/linear/vectors";
import { largestExcess } from "./scales";

/** A copy of the draws with their mean taken away. */
export function centred(draws: ReadDoubles, count: i32, size: i32): Doubles {
  const width = 2 * size;
  const mean = scratchZeros(width);
  const copy = scratchDoubles(count * width);
  for (let i = 0; i < count; i++) addScaled(mean, 0, 1 / (count as f64), draws, i * width, width);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < width; j++) copy[i * width + j] = draws[i * width + j] - mean[j];
  }
  return copy;
}

/** The covariance of centred draws' positions, at `offset` 0, or of their gradients, at `offset` `size`. */
export function covarianceOf(draws: ReadDoubles, offset: i32, count: i32, size: i32): Doubles {
  const matrix = scratchZeros(size * size);
  const share = 1 / ((count - 1) as f64);
  for (let at = offset; at < 2 * size * count; at += 2 * size) {
    for (let row = 0; row < size; row++) {
      addScaled(matrix, row * size, share * draws[at + row], draws, at, (row + 2) & ~1);
    }
  }
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < row; column++) matrix[column * size + row] = matrix[row * size + column];
  }
  return matrix;
}

/** A Bᵀ. */
function timesTranspose(a: ReadDoubles, b: ReadDoubles, size: i32): Doubles {
  const product = scratchDoubles(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      product[row * size + column] = dot(a, row * size, b, column * size, size);
    }
  }
  return product;
}

/**
 * Writes the Σ that solves Σ G Σ = P, where P and G are the covariances of centred positions and gradients. It
 * minimises the Fisher divergence, and for a normal target is exact once the draws span the space. With P = R Rᵀ
 * it is R (Rᵀ G R)^-½ Rᵀ. Both get `ridge` of their mean variance on the diagonal, so Σ is 1 where nothing was seen.
 */
export function fisherCovariance(draws: ReadDoubles, count: i32, size: i32, ridge: f64, out: Doubles): bool {
  const factor = covarianceOf(draws, 0, count, size);
  const gradients = covarianceOf(draws, size, count, size);
  let trace: f64 = 0;
  for (let i = 0; i < size; i++) trace += factor[i * size + i] + gradients[i * size + i];
  const added = (ridge * trace) / ((2 * size) as f64);
  let least = added * added;
  for (let i = 0; i < size; i++) {
    factor[i * size + i] += added;
    gradients[i * size + i] += added;
  }
  if (count > 2 * size) {
    const excess = largestExcess(count as f64);
    least = 1 / (excess * excess);
  }
  if (!cholesky(factor, size)) return false;

  const transposed = scratchDoubles(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++)
      transposed[column * size + row] = factor[row * size + column];
  }
  const inner = timesTranspose(timesTranspose(transposed, gradients, size), transposed, size);
  const values = scratchDoubles(size);
  const vectors = scratchDoubles(size * size);
  if (!symmetricEigen(inner, values, vectors, size)) return false;
  const images = timesTranspose(vectors, factor, size);
  for (let i = 0; i < size * size; i++) out[i] = 0;
  for (let k = 0; k < size; k++) {
    const weight = 1 / Math.sqrt(Math.max(values[k], least));
    for (let row = 0; row < size; row++) {
      addScaled(out, row * size, weight * images[k * size + row], images, k * size, size);
    }
  }
  return true;
}
