// The log-uniform distribution.

import { kernelModule } from "#kernels/estimates";
import * as kernel from "../../../assembly/distributions/families/log-uniform";
import { exp } from "../../../assembly/math/exp";
import { log } from "../../../assembly/math/log";
import { logRatio } from "../../../assembly/math/special/logs";
import { checkPositive } from "../../core/checks.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import * as formula from "../formulas.js";
import type { UnivariateDistribution } from "../univariate.js";

/** @internal */
export const logUniformFamily: BuiltInFamily<"lower" | "upper"> = {
  name: "logUniform",
  parameters: { lower: "positive", upper: "positive" },
  bounds: ({ lower, upper }) => [lower, upper],
  supportOf: ({ lower, upper }) => ({ lower, upper }),
  create: logUniform,

  module: kernelModule,
  point: kernel.logUniformPoint,
  block: kernel.logUniformBlock,
  fill: kernel.logUniformFill,
  kernelValues: ({ lower, upper }) => [lower, upper, log(logRatio(upper, lower))],
  sample(rng) {
    return kernel.logUniformDraw(stateOf("sample", rng), this.parameters.lower, this.parameters.upper);
  },

  mean: ({ lower, upper }) => (upper - lower) / logRatio(upper, lower),
  variance({ lower, upper }, mean) {
    const half = logRatio(upper, lower) / 2;
    if (half > 0.02) return mean * (lower / 2 + upper / 2 - mean);
    // That is mean² (h coth h - 1), whose terms cancel for small h.
    const square = half * half;
    return mean * mean * square * (1 / 3 - square * (1 / 45 - (2 * square) / 945));
  },
  tail: ({ lower, upper }, x, above) =>
    (above ? logRatio(upper, x) : logRatio(x, lower)) / logRatio(upper, lower),
  inverseTail({ lower, upper }, p, above) {
    // The step is taken in halves, since a ratio of doubles can overflow.
    const half = exp(0.5 * p * logRatio(upper, lower));
    return above ? upper / half / half : lower * half * half;
  },

  logDensity: (x, { lower, upper }) => x.log().add(formula.logRatio(upper, lower).log()).neg(),
  logTailOf(x, { lower, upper }, above) {
    const [left, right] = [formula.logRatio(x, lower), formula.logRatio(upper, x)];
    return above ? formula.logShare(right, left) : formula.logShare(left, right);
  },
  fromNoise: (noise, { lower, upper }) =>
    lower
      .log()
      .add(noise.uniform().mul(formula.logRatio(upper, lower)))
      .exp(),
};

/**
 * The distribution whose log is uniform, for a quantity that is known only to within orders of magnitude.
 *
 * @param lower - The least value, above 0. It is not a log.
 * @param upper - The greatest value, above `lower`.
 * @example
 * ```ts
 * import { logUniform } from "fermiac";
 *
 * console.log(logUniform(1, 10_000).quantile(0.5));
 * ```
 */
export function logUniform(lower: number, upper: number): UnivariateDistribution {
  const width = checkPositive("logUniform", "upper", upper) - checkPositive("logUniform", "lower", lower);
  checkPositive("logUniform", "upper - lower", width);
  return new BuiltIn(logUniformFamily, logUniformFamily.sample, { lower, upper });
}
