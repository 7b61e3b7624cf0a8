// The multivariate normal: mean + L z, where L is the lower Cholesky factor of the covariance.
import { Density, dimensionOf, PARAMETERS } from "../density/layout";
import { ReadDoubles, WriteDoubles } from "../memory/arrays";
import { RngState } from "../random/xoshiro";
import { fillNormal } from "../random/ziggurat";

const LOG_NORMALIZER = PARAMETERS;
/** The mean is followed by the inverse of L and then L, each as the rows of its lower triangle. */
const MEAN = PARAMETERS + 1;

export function multivariateNormalFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  const dimension = dimensionOf(density);
  const end = MEAN + dimension + dimension * (dimension + 1);
  fillNormal(rng, out, count * dimension);
  for (let at = 0; at < count * dimension; at += dimension) {
    // From the last row up, so that each normal is read before it is overwritten.
    let rowStart = end;
    for (let row = dimension - 1; row >= 0; row--) {
      rowStart -= row + 1;
      let x: f64 = 0;
      for (let column = 0; column <= row; column++) x += density[rowStart + column] * out[at + column];
      out[at + row] = density[MEAN + row] + x;
    }
  }
}

/** @inline */
export function multivariateNormalPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const dimension = dimensionOf(density);
  let entry = MEAN + dimension;
  let squares: f64 = 0;
  for (let row = 0; row < dimension; row++) {
    let z: f64 = 0;
    for (let column = 0; column <= row; column++) {
      z += density[entry++] * (points[at + column] - density[MEAN + column]);
    }
    squares += z * z;
  }
  return -0.5 * squares - density[LOG_NORMALIZER];
}

export function multivariateNormalBlock(
  density: Density,
  points: ReadDoubles,
  out: WriteDoubles,
  count: i32,
): void {
  const dimension = dimensionOf(density);
  for (let i = 0; i < count; i++) out[i] = multivariateNormalPoint(density, points, i * dimension);
}
