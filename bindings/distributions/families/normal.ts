// The normal distribution, and the density that the half-normal and log-normal share with it.

import { kernelModule } from "#kernels/normal";
import * as kernel from "../../../assembly/distributions/families/normal";
import { LOG_SQRT_TWO_PI } from "../../../assembly/math/constants";
import { log } from "../../../assembly/math/log";
import {
  normalInverseSurvival,
  normalLogSurvival,
  normalSurvival,
} from "../../../assembly/math/special/normal-tail";
import { checkFinite, checkPositive } from "../../core/checks.js";
import { checkRng } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import { fitStated, isStated, lineThrough, type Stated } from "../stated.js";
import { argumentOf, standardize, type Term } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";

/** @internal */
export function normalLogDensity<T extends Term<T>>(x: T, mean: T | number, sd: T): T {
  // An sd that is written as the root of a variance needs no root.
  const variance = argumentOf(sd, "sqrt");
  const squares = variance
    ? x.sub(mean).square().mul(variance.reciprocal())
    : standardize(x, mean, sd).square();
  return squares.mul(-0.5).sub(sd.log().add(LOG_SQRT_TWO_PI));
}

/** @internal */
export const normalFamily: BuiltInFamily<"mean" | "sd"> = {
  name: "normal",
  parameters: { mean: "real", sd: "positive" },
  defaults: { mean: 0, sd: 1 },
  create: normal,

  module: kernelModule,
  point: kernel.normalPoint,
  block: kernel.normalBlock,
  fill: kernel.normalFill,
  kernelValues: ({ mean, sd }) => [mean, sd, LOG_SQRT_TWO_PI + log(sd)],
  sample(rng) {
    return this.parameters.mean + this.parameters.sd * checkRng("sample", rng).normal();
  },

  mean: ({ mean }) => mean,
  variance: ({ sd }) => sd * sd,
  tail: ({ mean, sd }, x, upper) => normalSurvival((upper ? x - mean : mean - x) / sd),
  logTail: ({ mean, sd }, x, upper) => normalLogSurvival((upper ? x - mean : mean - x) / sd),
  inverseTail: ({ mean, sd }, p, upper) => mean + (upper ? sd : -sd) * normalInverseSurvival(p),

  logDensity: (x, { mean, sd }) => normalLogDensity(x, mean, sd),
  logTailOf: (x, { mean, sd }, upper) =>
    standardize(x, mean, sd)
      .mul(upper ? -1 : 1)
      .logNormalCdf(),
  fromNoise: (noise, { mean, sd }) => mean.add(noise.normal().mul(sd)),
};

/** @internal */
export const normalQuantile = (p: number): number => -normalInverseSurvival(p);

function statedNormal(stated: Stated): UnivariateDistribution {
  return fitStated("normal", stated, checkFinite, normal, (low, high) =>
    normal(...lineThrough(low, high, normalQuantile)),
  );
}

/**
 * The normal distribution with these percentiles, or this mean and standard deviation.
 *
 * @param stated - Any two percentiles, or the `mean` and `sd`.
 * @example
 * ```ts
 * import { normal } from "fermiac";
 *
 * console.log(normal({ p5: 30, p95: 90 }).mean);
 * ```
 */
export function normal(stated: Stated): UnivariateDistribution;
/**
 * The normal distribution.
 *
 * @param mean - The mean.
 * @param sd - The standard deviation, above 0.
 * @example
 * ```ts
 * import { normal, Rng } from "fermiac";
 *
 * console.log(normal(100, 15).sample(new Rng(1)));
 * ```
 */
export function normal(mean?: number, sd?: number): UnivariateDistribution;
export function normal(mean: number | Stated = 0, sd = 1): UnivariateDistribution {
  if (typeof mean !== "number" && sd === 1 && isStated(mean)) return statedNormal(mean);
  return new BuiltIn(normalFamily, normalFamily.sample, {
    mean: checkFinite("normal", "mean", mean),
    sd: checkPositive("normal", "sd", sd),
  });
}
