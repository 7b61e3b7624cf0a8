// The Dirichlet distribution.
import { kernelModule } from "#kernels/simplex";
import {
  dirichletBlock,
  dirichletFill,
  dirichletPoint,
} from "../../../assembly/distributions/families/dirichlet";
import { gammaLogNormalizer } from "../../../assembly/distributions/families/gamma";
import { LOG_SQRT_TWO_PI } from "../../../assembly/math/constants";
import { log } from "../../../assembly/math/log";
import { stirlingError } from "../../../assembly/math/log-gamma";
import { checkFinite, toFiniteVector } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { sharesOf } from "../../random/weights.js";
import type { DistributionFamily } from "../built-in.js";
import type { Distribution } from "../distribution.js";
import { BuiltInMultivariate, indicatorVariances } from "../multivariate.js";

const family: DistributionFamily = {
  module: kernelModule,
  name: "dirichlet",
  point: dirichletPoint,
  block: dirichletBlock,
  fill: dirichletFill,
};

/** @internal A private copy of the concentrations, and their sum. */
export function checkConcentrations(
  where: string,
  concentrations: ArrayLike<number>,
): [Float64Array, number] {
  const shapes = toFiniteVector(where, "concentrations", concentrations);
  if (shapes.length < 2) throw invalid(where, "concentrations", concentrations, "at least two numbers");
  const bad = shapes.findIndex((shape) => shape <= 0);
  if (bad >= 0) throw invalid(where, `concentrations[${bad}]`, shapes[bad], "above 0");
  const total = checkFinite(
    where,
    "the sum of concentrations",
    shapes.reduce((a, b) => a + b),
  );
  return [shapes, total];
}

/**
 * The Dirichlet distribution of positive vectors that sum to 1. Its density is that of all coordinates but the last.
 *
 * @param concentrations - Two or more numbers above 0. The mean is in proportion to them.
 * @example
 * ```ts
 * import { dirichlet, Rng } from "fermiac";
 *
 * console.log(dirichlet([2, 3, 5]).sample(new Rng(1)));
 * ```
 */
export function dirichlet(concentrations: ArrayLike<number>): Distribution<Float64Array> {
  const [shapes, total] = checkConcentrations("dirichlet", concentrations);

  // Independent gammas with the total as their rate, over the density of their sum at 1.
  const logScale = -log(total);
  const logDensityOfSum = -stirlingError(total) - LOG_SQRT_TWO_PI - 0.5 * logScale;
  const values = new Float64Array(3 + shapes.length);
  values[0] = shapes.reduce((sum, shape) => sum + gammaLogNormalizer(shape, logScale), logDensityOfSum);
  values[1] = total;
  values[2] = shapes.reduce((a, b) => Math.min(a, b));
  values.set(shapes, 3);
  const mean = sharesOf(shapes);
  return new BuiltInMultivariate({
    family,
    values,
    args: [shapes],
    mean,
    variance: indicatorVariances(mean, 1 / (total + 1)),
  });
}
