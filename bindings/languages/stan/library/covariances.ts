// The covariance functions of Gaussian processes.
import {
  add,
  type Container,
  checkSizes,
  computed,
  div,
  eq,
  exp,
  ge,
  gt,
  isContainer,
  keep,
  type Library,
  mapElements,
  matrix,
  mul,
  type Numeric,
  neg,
  op,
  rejectUnless,
  type Scalar,
  select,
  sqrt,
  square,
  sub,
  sumOver,
} from "../code/index.js";
import { dotProduct } from "./reductions.js";

/** The squared distance in length scales is the product of these two. The first is often data. */
type Kernel = (squaredGap: Scalar, weight: Scalar) => Scalar;

/**
 * A covariance σ² k(r), for a distance r in length scales. Its arguments are one or two arrays of points, σ, and one
 * length scale or one for each axis.
 */
function stationary(kernel: Kernel): (...args: Numeric[]) => Container {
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
    const correlation = (i: Scalar, j: Scalar): Scalar => {
      const gap = (...axis: Scalar[]): Scalar => square(sub(x.at(i, ...axis), y.at(j, ...axis)));
      if (isContainer(weights))
        return kernel(
          sumOver(x.dims[1], (k) => mul(gap(k), weights.at(k))),
          1,
        );
      return kernel(x.dims.length === 1 ? gap() : sumOver(x.dims[1], gap), weights);
    };
    const variance = keep(square(sigma));
    return matrix(x.length, y.length, (i, j) => mul(variance, correlation(i, j)));
  };
}

/** For a kernel of r itself. A square root has no derivative at 0, so that is set apart. */
const ofDistance = (kernel: (r: Scalar) => Scalar, factor = 1): ((...args: Numeric[]) => Container) =>
  stationary((given, weight) => {
    const squaredGap = keep(given);
    return kernel(keep(mul(select(eq(squaredGap, 0), 0, sqrt(squaredGap)), sqrt(mul(weight, factor)))));
  });

function periodic(...args: Numeric[]): Container {
  const [sigma, scale, period] = args.slice(-3) as Scalar[];
  rejectUnless(gt(scale, 0), "the length scale must be positive", scale);
  rejectUnless(gt(period, 0), "the period must be positive", period);
  const rate = keep(div(-2, square(scale)));
  const kernel = (r: Scalar): Scalar => exp(mul(square(op("sin", mul(r, Math.PI))), rate));
  return ofDistance(kernel)(...args.slice(0, -3), sigma, period);
}

function linear(...args: Numeric[]): Container {
  const [x, y = x] = (args.slice(0, -1) as Container[]).map(computed);
  const sigma = args[args.length - 1] as Scalar;
  rejectUnless(ge(sigma, 0), "sigma must be at least 0", sigma);
  return matrix(x.length, y.length, (i, j) =>
    add(square(sigma), x.dims.length === 1 ? mul(x.at(i), y.at(j)) : dotProduct(x.item(i), y.item(j))),
  );
}

export const COVARIANCES: Library = {
  gp_exp_quad_cov: stationary((squaredGap, weight) => exp(mul(squaredGap, weight, -0.5))),
  gp_exponential_cov: ofDistance((r) => exp(neg(r))),
  gp_matern32_cov: ofDistance((r) => mul(add(1, r), exp(neg(r))), 3),
  gp_matern52_cov: ofDistance((r) => mul(add(1, r, mul(square(r), 1 / 3)), exp(neg(r))), 5),
  gp_periodic_cov: periodic,
  gp_dot_prod_cov: linear,
};
