// The Weibull distribution.

import { kernelModule } from "#kernels/elementary";
import * as kernel from "../../../assembly/distributions/families/weibull";
import { exp, expm1 } from "../../../assembly/math/exp";
import { log, log1p } from "../../../assembly/math/log";
import { logGammaRatio } from "../../../assembly/math/log-gamma";
import { logFailureOfHazard, logRatio } from "../../../assembly/math/special/logs";
import { checkPositive } from "../../core/checks.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import * as formula from "../formulas.js";
import { checkShape, nearestShape } from "../shape-search.js";
import { shortcut } from "../shortcut.js";
import { fitStated, isStated, lineThrough, type Stated } from "../stated.js";
import { HALF_LINE } from "../tail-defined.js";
import { exponentialNoise, type Term } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";

// Riemann's zeta function, whose values are the coefficients of the series of log Γ(1 + t).
const ZETA_2 = 1.6449340668482264;
const ZETA_3 = 1.2020569031595942;
const ZETA_4 = 1.0823232337111381;
const ZETA_5 = 1.03692775514337;

/** @internal log Γ(1 + 2t) - 2 log Γ(1 + t), for t above -½. Its terms cancel for small t. */
export function weibullSpread(t: number): number {
  if (Math.abs(t) < 1e-3) return t * t * (ZETA_2 - t * (2 * ZETA_3 - t * (3.5 * ZETA_4 - t * 6 * ZETA_5)));
  return t > 0
    ? logGammaRatio(1 + t, t) - logGammaRatio(1, t)
    : logGammaRatio(1 + t, -t) - logGammaRatio(1 + 2 * t, -t);
}

/** @internal The log of the cumulative hazard. A large shape magnifies the rounding in a difference of logs. */
export function logHazardOf<T extends Term<T>>(x: T, shape: T, scale: T): T {
  return shortcut(
    x,
    [shape],
    () => x.log().sub(scale.log()).mul(shape),
    () => formula.logRatio(x, scale).mul(shape),
  );
}

/** @internal */
export const weibullFamily: BuiltInFamily<"shape" | "scale"> = {
  name: "weibull",
  parameters: { shape: "positive", scale: "positive" },
  defaults: { scale: 1 },
  support: HALF_LINE,
  atEnds: ({ shape, scale }) => [[shape, scale.log().neg()]],
  create: weibull,

  module: kernelModule,
  point: kernel.weibullPoint,
  block: kernel.weibullBlock,
  fill: kernel.weibullFill,
  kernelValues: ({ shape, scale }) => [shape, scale, log(scale) - log(shape)],
  sample(rng) {
    return kernel.weibullDraw(stateOf("sample", rng), this.parameters.shape, this.parameters.scale);
  },

  mean: ({ shape, scale }) => scale * exp(logGammaRatio(1, 1 / shape)),
  variance: ({ shape }, mean) => mean * mean * expm1(weibullSpread(1 / shape)),
  logTail({ shape, scale }, x, upper) {
    const logHazard = shape * logRatio(x, scale);
    return upper ? -exp(logHazard) : logFailureOfHazard(logHazard);
  },
  inverseTail: ({ shape, scale }, p, upper) => exp(log(scale) + log(upper ? -log(p) : -log1p(-p)) / shape),

  logDensity(x, { shape, scale }) {
    const logHazard = logHazardOf(x, shape, scale);
    return logHazard.sub(logHazard.exp()).sub(x.log()).add(shape.log());
  },
  logTailOf(x, { shape, scale }, upper) {
    const logHazard = logHazardOf(x, shape, scale);
    return upper ? logHazard.exp().neg() : formula.logFailureOfHazard(logHazard);
  },
  fromNoise: (noise, { shape, scale }) => exponentialNoise(noise).log().div(shape).exp().mul(scale),
};

function statedWeibull(stated: Stated): UnivariateDistribution {
  return fitStated(
    "weibull",
    stated,
    checkPositive,
    (mean, sd) => {
      const enough = (shape: number): boolean =>
        Math.sqrt(weibullFamily.variance({ shape, scale: 1 }, 1)) <= sd / mean;
      const shape = checkShape("weibull", nearestShape(enough));
      return weibull(shape, mean / weibull(shape).mean);
    },
    ([x, p], [y, q]) => {
      const [logScale, slope] = lineThrough([log(x), p], [log(y), q], (p) => log(-log1p(-p)));
      return weibull(1 / slope, exp(logScale));
    },
  );
}

/**
 * The Weibull distribution with these percentiles, or this mean and standard deviation.
 *
 * @param stated - Any two percentiles, or the `mean` and `sd`.
 * @example
 * ```ts
 * import { weibull } from "fermiac";
 *
 * console.log(weibull({ p10: 400, p90: 2000 }).survival(500));
 * ```
 */
export function weibull(stated: Stated): UnivariateDistribution;
/**
 * The Weibull distribution, whose survival function is exp(-(x / scale)^shape).
 *
 * @param shape - Above 1 the hazard rises with x, and between 0 and 1 it falls.
 * @param scale - The point that 63% of values lie below, above 0.
 * @example
 * ```ts
 * import { weibull } from "fermiac";
 *
 * console.log(weibull(1.5, 1000).survival(500));
 * ```
 */
export function weibull(shape: number, scale?: number): UnivariateDistribution;
export function weibull(shape: number | Stated, scale = 1): UnivariateDistribution {
  if (typeof shape !== "number" && scale === 1 && isStated(shape)) return statedWeibull(shape);
  return new BuiltIn(weibullFamily, weibullFamily.sample, {
    shape: checkPositive("weibull", "shape", shape),
    scale: checkPositive("weibull", "scale", scale),
  });
}
