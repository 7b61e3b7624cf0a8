// Fits dense and low-rank metrics to a window of draws, each a position followed by its gradient. A fit starts from a
// metric whose diagonal is already fitted, and leaves it diagonal if it fails.

import { Doubles, doublesFrom, ReadDoubles, scratchDoubles } from "../../../engine/arrays";
import { scratchZeros } from "../../../engine/zeros";
import { cholesky } from "../../../math/linear/cholesky";
import { symmetricEigen } from "../../../math/linear/eigen";
import { addScaled, dot } from "../../../math/linear/vectors";
import { centred, covarianceOf, fisherCovariance } from "./covariance";
import { forceIndex, paddedSize, phaseLength } from "./layout";
import { directionIndex, RANK, SCALES, setFactor, setForce, whiten } from "./metric";
import { PRIOR_DRAWS, PRIOR_VARIANCE } from "./scales";
import { copyVector } from "./vectors";

/** A low-rank metric corrects the directions whose variance is off by more than this factor. */
const LEAST_CORRECTION: f64 = 2;
/** A vector with less than this share of its squared length outside a basis adds nothing to it. */
const NEGLIGIBLE: f64 = 1e-12;

/** The draws, centred and in units of the metric's scales. */
function standardized(metric: ReadDoubles, draws: ReadDoubles, count: i32, dimension: i32): Doubles {
  const size = paddedSize(dimension);
  const copy = centred(draws, count, size);
  for (let at = 0; at < 2 * size * count; at += 2 * size) {
    for (let axis = 0; axis < dimension; axis++) {
      copy[at + axis] /= metric[SCALES + axis];
      copy[at + size + axis] *= metric[SCALES + axis];
    }
  }
  return copy;
}

/** Makes the metric dense, given a covariance in units of its scales, unless that is not positive definite. */
function adoptCovariance(metric: Doubles, covariance: Doubles, dimension: i32): void {
  const size = paddedSize(dimension);
  if (size > dimension) covariance[size * size - 1] = 1;
  if (cholesky(covariance, size)) setFactor(metric, covariance, size, dimension, size);
}

/** A dense metric from positions alone, shrunk as in Stan. */
export function fitSampleCovariance(metric: Doubles, draws: ReadDoubles, count: i32, dimension: i32): void {
  const size = paddedSize(dimension);
  const covariance = covarianceOf(standardized(metric, draws, count, dimension), 0, count, size);
  const share = PRIOR_DRAWS / ((count as f64) + PRIOR_DRAWS);
  for (let i = 0; i < size * size; i++) covariance[i] *= 1 - share;
  for (let axis = 0; axis < dimension; axis++) {
    const scale = metric[SCALES + axis];
    covariance[axis * size + axis] += (share * PRIOR_VARIANCE) / (scale * scale);
  }
  adoptCovariance(metric, covariance, dimension);
}

/** A dense metric from positions and gradients. */
export function fitDense(metric: Doubles, draws: ReadDoubles, count: i32, dimension: i32, ridge: f64): void {
  const size = paddedSize(dimension);
  const covariance = scratchDoubles(size * size);
  if (fisherCovariance(standardized(metric, draws, count, dimension), count, size, ridge, covariance)) {
    adoptCovariance(metric, covariance, dimension);
  }
}

/** Takes from a vector its part along each of `rank` orthonormal rows, and returns the squared length left. */
function removeSpan(vectors: Doubles, at: i32, basis: ReadDoubles, rank: i32, size: i32): f64 {
  for (let row = 0; row < rank * size; row += size) {
    addScaled(vectors, at, -dot(vectors, at, basis, row, size), basis, row, size);
  }
  return dot(vectors, at, vectors, at, size);
}

/** Writes an orthonormal basis for `count` vectors, by modified Gram-Schmidt, and returns how many rows it has. */
function orthonormalize(vectors: ReadDoubles, count: i32, size: i32, basis: Doubles): i32 {
  const rest = scratchDoubles(size);
  let rank = 0;
  for (let i = 0; i < count && rank < size; i++) {
    copyVector(vectors, i * size, rest, 0, size);
    const before = dot(rest, 0, rest, 0, size);
    const after = removeSpan(rest, 0, basis, rank, size);
    if (!(after > NEGLIGIBLE * before)) continue;
    addScaled(basis, rank * size, 1 / Math.sqrt(after), rest, 0, size);
    rank++;
  }
  return rank;
}

/**
 * Multiplies all the scales by one factor that suits the bulk of the directions. A few long directions inflate the
 * scale of every axis, which leaves all other directions too narrow, and a low rank cannot correct so many. The first
 * few draws span the long directions, so the factor is measured outside their span.
 */
function rescaleToBulk(metric: Doubles, draws: ReadDoubles, count: i32, dimension: i32): void {
  const size = paddedSize(dimension);
  const leading = (count < dimension ? count : dimension) >> 3;
  const vectors = standardized(metric, draws, count, dimension);
  const basis = scratchZeros(2 * leading * size);
  const rank = orthonormalize(vectors, 2 * leading, size, basis);
  let positions: f64 = 0;
  let gradients: f64 = 0;
  for (let at = 2 * size * leading; at < 2 * size * count; at += 2 * size) {
    positions += removeSpan(vectors, at, basis, rank, size);
    gradients += removeSpan(vectors, at + size, basis, rank, size);
  }
  const factor = Math.sqrt(Math.sqrt(positions / gradients));
  if (!(factor > 0 && factor < Infinity)) return;
  for (let axis = 0; axis < dimension; axis++) metric[SCALES + axis] *= factor;
}

/** The index of the value furthest from 1 by ratio, or -1 if none is worth correcting. */
function mostExtreme(values: ReadDoubles, count: i32): i32 {
  let best = -1;
  let bestRatio = LEAST_CORRECTION;
  for (let i = 0; i < count; i++) {
    const ratio = Math.max(values[i], 1 / values[i]);
    if (ratio > bestRatio && ratio < Infinity) {
      best = i;
      bestRatio = ratio;
    }
  }
  return best;
}

/** A low-rank metric: a dense fit within the span of the draws, cut down to its `maxRank` largest corrections. */
export function fitLowRank(
  metric: Doubles,
  draws: ReadDoubles,
  count: i32,
  dimension: i32,
  ridge: f64,
  maxRank: i32,
): void {
  const size = paddedSize(dimension);
  rescaleToBulk(metric, draws, count, dimension);
  const vectors = standardized(metric, draws, count, dimension);
  const basis = scratchZeros((2 * count < size ? 2 * count : size) * size);
  const span = paddedSize(orthonormalize(vectors, 2 * count, size, basis));
  if (span === 0) return;
  const projected = scratchDoubles(2 * count * span);
  for (let i = 0; i < 2 * count; i++) {
    for (let k = 0; k < span; k++) projected[i * span + k] = dot(vectors, i * size, basis, k * size, size);
  }
  const covariance = scratchDoubles(span * span);
  const values = scratchDoubles(span);
  const axes = scratchDoubles(span * span);
  if (!fisherCovariance(projected, count, span, ridge, covariance)) return;
  if (!symmetricEigen(covariance, values, axes, span)) return;

  let rank = 0;
  for (let next = mostExtreme(values, span); next >= 0 && rank < maxRank; next = mostExtreme(values, span)) {
    const direction = directionIndex(size, rank);
    for (let i = 0; i < size; i++) metric[direction + i] = 0;
    for (let k = 0; k < span; k++) addScaled(metric, direction, axes[next * span + k], basis, k * size, size);
    metric[direction + size] = Math.sqrt(values[next]);
    values[next] = 1;
    // The row that pads an odd basis is no direction at all.
    if (dot(metric, direction, metric, direction, size) > 0.5) rank++;
  }
  metric[RANK] = rank as f64;
}

/**
 * How far a metric is from making some draws standard normal: the product of the root sums of squares of their
 * whitened positions and gradients. Up to a constant, it is the Fisher divergence at the best overall scale.
 */
export function whiteningError(metric: ReadDoubles, draws: ReadDoubles, count: i32, dimension: i32): f64 {
  const size = paddedSize(dimension);
  const offsets = centred(draws, count, size);
  const phase = scratchZeros(phaseLength(size));
  const force = doublesFrom(phase, forceIndex(size));
  let positions: f64 = 0;
  let gradients: f64 = 0;
  for (let i = 0; i < count; i++) {
    copyVector(offsets, 2 * size * i, phase, 0, 2 * size);
    whiten(metric, phase, dimension, size);
    setForce(metric, phase, size);
    positions += dot(phase, 0, phase, 0, size);
    gradients += dot(force, 0, force, 0, size);
  }
  return Math.sqrt(positions) * Math.sqrt(gradients);
}
