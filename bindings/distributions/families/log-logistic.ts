// The log-logistic distribution.

import { kernelModule } from "#kernels/uncommon";
import * as kernel from "../../../assembly/distributions/families/log-logistic";
import { exp } from "../../../assembly/math/exp";
import { log } from "../../../assembly/math/log";
import { tanOfHalfTurns } from "../../../assembly/math/special/arctangent";
import { logRatio, softplus } from "../../../assembly/math/special/logs";
import { sinOfTurns } from "../../../assembly/math/trig";
import { checkPositive } from "../../core/checks.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import { HALF_LINE } from "../tail-defined.js";
import { exponentialNoise } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";
import { logHazardOf } from "./weibull.js";

/** @internal */
export const logLogisticFamily: BuiltInFamily<"shape" | "scale"> = {
  name: "logLogistic",
  parameters: { shape: "positive", scale: "positive" },
  defaults: { scale: 1 },
  support: HALF_LINE,
  atEnds: ({ shape, scale }) => [[shape, scale.log().neg()]],
  create: logLogistic,

  module: kernelModule,
  point: kernel.logLogisticPoint,
  block: kernel.logLogisticBlock,
  fill: kernel.logLogisticFill,
  kernelValues: ({ shape, scale }) => [shape, scale, log(scale) - log(shape)],
  sample(rng) {
    const { shape, scale } = this.parameters;
    return kernel.logLogisticDraw(stateOf("sample", rng), shape, scale);
  },

  mean: ({ shape, scale }) => (shape > 1 ? (scale * Math.PI) / shape / sinOfTurns(0.5 / shape) : Infinity),
  variance({ shape }, mean) {
    if (!(shape > 2)) return Infinity;
    // The factor is tan(t) / t - 1, which cancels for small t.
    const t = Math.PI / shape;
    const square = t * t;
    const excess =
      t < 0.01
        ? square * (1 / 3 + square * (2 / 15 + (17 * square) / 315))
        : tanOfHalfTurns(1 / shape) / t - 1;
    return mean * mean * excess;
  },
  logTail: ({ shape, scale }, x, upper) => -softplus((upper ? shape : -shape) * logRatio(x, scale)),
  inverseTail: ({ shape, scale }, p, upper) =>
    exp(log(scale) + logRatio(p, 1 - p) / (upper ? -shape : shape)),

  logDensity(x, { shape, scale }) {
    const logOdds = logHazardOf(x, shape, scale);
    return logOdds.sub(logOdds.softplus().mul(2)).sub(x.log()).add(shape.log());
  },
  logTailOf: (x, { shape, scale }, upper) =>
    logHazardOf(x, shape, scale)
      .mul(upper ? 1 : -1)
      .softplus()
      .neg(),
  fromNoise: (noise, { shape, scale }) =>
    exponentialNoise(noise).div(exponentialNoise(noise)).log().div(shape).exp().mul(scale),
};

/**
 * The distribution whose log is logistic. Its cdf is 1 / (1 + (scale / x)^shape).
 *
 * @param shape - The power at which the tail falls, above 0.
 * @param scale - The median, above 0.
 * @example
 * ```ts
 * import { logLogistic } from "fermiac";
 *
 * console.log(logLogistic(3, 20).survival(50));
 * ```
 */
export function logLogistic(shape: number, scale = 1): UnivariateDistribution {
  checkPositive("logLogistic", "shape", shape);
  checkPositive("logLogistic", "scale", scale);
  return new BuiltIn(logLogisticFamily, logLogisticFamily.sample, { shape, scale });
}
