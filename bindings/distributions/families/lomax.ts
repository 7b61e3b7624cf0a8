// The Lomax distribution: a Pareto that is moved to start at 0.

import { kernelModule } from "#kernels/uncommon";
import * as kernel from "../../../assembly/distributions/families/lomax";
import { expm1 } from "../../../assembly/math/exp";
import { log, log1p } from "../../../assembly/math/log";
import { logComplement } from "../../../assembly/math/special/logs";
import { checkPositive } from "../../core/checks.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import * as formula from "../formulas.js";
import { HALF_LINE } from "../tail-defined.js";
import { exponentialNoise } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";

/** @internal */
export const lomaxFamily: BuiltInFamily<"shape" | "scale"> = {
  name: "lomax",
  parameters: { shape: "positive", scale: "positive" },
  defaults: { scale: 1 },
  support: HALF_LINE,
  create: lomax,

  module: kernelModule,
  point: kernel.lomaxPoint,
  block: kernel.lomaxBlock,
  fill: kernel.lomaxFill,
  kernelValues: ({ shape, scale }) => [shape, scale, log(scale) - log(shape)],
  sample(rng) {
    const { shape, scale } = this.parameters;
    return kernel.lomaxDraw(stateOf("sample", rng), shape, scale);
  },

  mean: ({ shape, scale }) => (shape > 1 ? scale / (shape - 1) : Infinity),
  variance: ({ shape }, mean) => (shape > 2 ? mean * mean * (shape / (shape - 2)) : Infinity),
  logTail({ shape, scale }, x, upper) {
    const logSurvival = -shape * kernel.logGrowth(x, scale);
    return upper ? logSurvival : logComplement(logSurvival);
  },
  inverseTail: ({ shape, scale }, p, upper) => scale * expm1(-(upper ? log(p) : log1p(-p)) / shape),

  logDensity: (x, { shape, scale }) =>
    shape
      .log()
      .sub(scale.log())
      .sub(x.div(scale).log1p().mul(shape.add(1))),
  logTailOf(x, { shape, scale }, upper) {
    const logSurvival = x.div(scale).log1p().mul(shape).neg();
    return upper ? logSurvival : formula.logComplement(logSurvival);
  },
  fromNoise: (noise, { shape, scale }) => exponentialNoise(noise).div(shape).expm1().mul(scale),
};

/**
 * The Lomax, or Pareto type II, distribution, whose survival function is (1 + x / scale)^-shape from x = 0.
 *
 * @param shape - The power at which the tail falls, above 0.
 * @param scale - The size of the values, above 0.
 * @example
 * ```ts
 * import { lomax } from "fermiac";
 *
 * console.log(lomax(2.5, 1000).survival(5000));
 * ```
 */
export function lomax(shape: number, scale = 1): UnivariateDistribution {
  checkPositive("lomax", "shape", shape);
  checkPositive("lomax", "scale", scale);
  return new BuiltIn(lomaxFamily, lomaxFamily.sample, { shape, scale });
}
