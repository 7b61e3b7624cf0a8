// The Fréchet distribution, whose reciprocal is a Weibull.

import { kernelModule } from "#kernels/uncommon";
import * as kernel from "../../../assembly/distributions/families/frechet";
import { exp, expm1 } from "../../../assembly/math/exp";
import { log, log1p } from "../../../assembly/math/log";
import { logGammaRatio } from "../../../assembly/math/log-gamma";
import { logFailureOfHazard, logRatio } from "../../../assembly/math/special/logs";
import { checkPositive } from "../../core/checks.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import * as formula from "../formulas.js";
import { HALF_LINE } from "../tail-defined.js";
import { exponentialNoise } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";
import { logHazardOf, weibullSpread } from "./weibull.js";

/** @internal */
export const frechetFamily: BuiltInFamily<"shape" | "scale"> = {
  name: "frechet",
  parameters: { shape: "positive", scale: "positive" },
  defaults: { scale: 1 },
  support: HALF_LINE,
  atEnds: () => [[Infinity, 0]],
  create: frechet,

  module: kernelModule,
  point: kernel.frechetPoint,
  block: kernel.frechetBlock,
  fill: kernel.frechetFill,
  kernelValues: ({ shape, scale }) => [shape, scale, log(scale) - log(shape)],
  sample(rng) {
    const { shape, scale } = this.parameters;
    return kernel.frechetDraw(stateOf("sample", rng), shape, scale);
  },

  mean: ({ shape, scale }) =>
    shape > 1 ? scale * exp(-logGammaRatio((shape - 1) / shape, 1 / shape)) : Infinity,
  variance: ({ shape }, mean) => (shape > 2 ? mean * mean * expm1(weibullSpread(-1 / shape)) : Infinity),
  logTail({ shape, scale }, x, upper) {
    const logHazard = -shape * logRatio(x, scale);
    return upper ? logFailureOfHazard(logHazard) : -exp(logHazard);
  },
  inverseTail: ({ shape, scale }, p, upper) => exp(log(scale) - log(upper ? -log1p(-p) : -log(p)) / shape),

  logDensity(x, { shape, scale }) {
    const logHazard = logHazardOf(x, shape, scale).neg();
    return logHazard.sub(logHazard.exp()).sub(x.log()).add(shape.log());
  },
  logTailOf(x, { shape, scale }, upper) {
    const logHazard = logHazardOf(x, shape, scale).neg();
    return upper ? formula.logFailureOfHazard(logHazard) : logHazard.exp().neg();
  },
  fromNoise: (noise, { shape, scale }) => exponentialNoise(noise).log().div(shape).neg().exp().mul(scale),
};

/**
 * The Fréchet distribution of the largest of many heavy-tailed values, whose cdf is exp(-(scale / x)^shape).
 *
 * @param shape - The power at which the tail falls, above 0.
 * @param scale - The point that 37% of values lie below, above 0.
 * @example
 * ```ts
 * import { frechet } from "fermiac";
 *
 * console.log(frechet(3, 100).quantile(0.99));
 * ```
 */
export function frechet(shape: number, scale = 1): UnivariateDistribution {
  checkPositive("frechet", "shape", shape);
  checkPositive("frechet", "scale", scale);
  return new BuiltIn(frechetFamily, frechetFamily.sample, { shape, scale });
}
