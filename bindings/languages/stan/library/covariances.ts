// The covariance functions of Gaussian processes.
import {
  type Container,
  checkSizes,
  computed,
  div,
  exp,
  gt,
  isContainer,
  keep,
  type Library,
  mapElements,
  matrix,
  mul,
  type Numeric,
  rejectUnless,
  type Scalar,
  square,
  sub,
  sumOver,
} from "../code/index.js";

/**
 * A covariance σ² k(r²), for a distance r in length scales. Its arguments are one or two arrays of points, σ, and one
 * length scale or one for each axis.
 */
export function stationary(kernel: (squaredDistance: Scalar) => Scalar): (...args: Numeric[]) => Container {
  return (...args) => {
    const [x, y = x] = (args.slice(0, -2) as Container[]).map(computed);
    const [sigma, scale] = args.slice(-2) as [Scalar, Numeric];
    rejectUnless(gt(sigma, 0), "the magnitude must be positive", sigma);
    const weightOf = (length: Scalar): Scalar => {
      rejectUnless(gt(length, 0), "the length scale must be positive", length);
      return keep(div(1, square(length)));
    };
    const weights = isContainer(scale)
      ? computed(mapElements([scale], weightOf) as Container)
      : weightOf(scale);
    if (x.dims.length > 1) checkSizes(x.dims[1], y.dims[1], "the sizes of the points");
    if (isContainer(weights))
      checkSizes(x.dims[1], weights.length, "the sizes of the points and of the length scales");
    const squaredDistance = (i: Scalar, j: Scalar): Scalar => {
      const gap = (...axis: Scalar[]): Scalar => square(sub(x.at(i, ...axis), y.at(j, ...axis)));
      if (isContainer(weights)) return sumOver(x.dims[1], (k) => mul(gap(k), weights.at(k)));
      return mul(x.dims.length === 1 ? gap() : sumOver(x.dims[1], gap), weights);
    };
    const variance = keep(square(sigma));
    return matrix(x.length, y.length, (i, j) => mul(variance, kernel(squaredDistance(i, j))));
  };
}

export const COVARIANCES: Library = {
  gp_exp_quad_cov: stationary((squaredDistance) => exp(mul(squaredDistance, -0.5))),
};
