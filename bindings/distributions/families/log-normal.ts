// The log-normal distribution.

import { kernelModule } from "#kernels/gamma";
import * as kernel from "../../../assembly/distributions/families/log-normal";
import { LOG_SQRT_TWO_PI } from "../../../assembly/math/constants";
import { exp, expm1 } from "../../../assembly/math/exp";
import { log, log1p } from "../../../assembly/math/log";
import { normalInverseSurvival, normalLogSurvival } from "../../../assembly/math/special/normal-tail";
import { checkFinite, checkPositive } from "../../core/checks.js";
import { FermiacError } from "../../core/errors.js";
import { isInScope } from "../../engine/scope.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import { fitStated, isStated, lineThrough, type Stated } from "../stated.js";
import { HALF_LINE } from "../tail-defined.js";
import { standardize } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";
import { normalLogDensity, normalQuantile } from "./normal.js";

/** @internal */
export const logNormalFamily: BuiltInFamily<"mu" | "sigma"> = {
  name: "logNormal",
  parameters: { mu: "real", sigma: "positive" },
  defaults: { mu: 0, sigma: 1 },
  support: HALF_LINE,
  atEnds: () => [[Infinity, 0]],
  create: fromLogScale,

  module: kernelModule,
  point: kernel.logNormalPoint,
  block: kernel.logNormalBlock,
  fill: kernel.logNormalFill,
  kernelValues: ({ mu, sigma }) => [mu, sigma, LOG_SQRT_TWO_PI + log(sigma)],
  sample(rng) {
    const { mu, sigma } = this.parameters;
    const x = kernel.logNormalDraw(stateOf("sample", rng), mu, sigma);
    if (x === Number.MAX_VALUE) checkLogScale(mu, sigma);
    return x;
  },

  mean: ({ mu, sigma }) => exp(mu + 0.5 * sigma * sigma),
  variance: ({ mu, sigma }) => exp(2 * (mu + sigma * sigma)) * -expm1(-sigma * sigma),
  logTail: ({ mu, sigma }, x, upper) => normalLogSurvival((log(x) - mu) / (upper ? sigma : -sigma)),
  inverseTail: ({ mu, sigma }, p, upper) => exp(mu + (upper ? sigma : -sigma) * normalInverseSurvival(p)),

  logDensity: (x, { mu, sigma }) => normalLogDensity(x.log(), mu, sigma).sub(x.log()),
  logTailOf: (x, { mu, sigma }, upper) =>
    standardize(x.log(), mu, sigma)
      .mul(upper ? -1 : 1)
      .logNormalCdf(),
  fromNoise: (noise, { mu, sigma }) => mu.add(noise.normal().mul(sigma)).exp(),
};

const LOG_OF_LARGEST = 709.78;

function logScaleOf(mean: number, sd: number): [mu: number, sigma: number] {
  const variance = log1p((sd / mean) * (sd / mean));
  return [log(mean) - variance / 2, Math.sqrt(variance)];
}

/** @internal Throws where draws would often pass the largest double, which shows that `mu` is not a log. */
export function checkLogScale(mu: number, sigma: number): void {
  if (mu === Infinity) return;
  // A wide sigma alone is a vague prior, and no slip.
  if (!(mu + 4 * Math.min(mu, sigma) > LOG_OF_LARGEST)) return;
  const meant = logScaleOf(mu, sigma).map((value) => +value.toPrecision(6));
  const remedy =
    sigma > 0
      ? `For a mean of ${mu} and an sd of ${sigma}, write logNormal(${meant.join(", ")}).`
      : "Take the log of mu.";
  const message = `logNormal: mu and sigma describe the log, so draws near e^${mu} would overflow. ${remedy}`;
  throw new FermiacError("invalid-option", message);
}

function fromLogScale(mu: number, sigma: number): UnivariateDistribution {
  checkFinite("logNormal", "mu", mu);
  return new BuiltIn(logNormalFamily, logNormalFamily.sample, {
    mu,
    sigma: checkPositive("logNormal", "sigma", sigma),
  });
}

function statedLogNormal(stated: Stated): UnivariateDistribution {
  return fromLogScale(
    ...fitStated("logNormal", stated, checkPositive, logScaleOf, ([x, p], [y, q]) =>
      lineThrough([log(x), p], [log(y), q], normalQuantile),
    ),
  );
}

/**
 * The log-normal distribution with these percentiles, or this mean and standard deviation. They describe the values, and
 * not their logs.
 *
 * @param stated - Any two percentiles, or the `mean` and `sd`.
 * @example
 * ```ts
 * import { logNormal } from "fermiac";
 *
 * console.log(logNormal({ p5: 30, p95: 90 }).mean);
 * ```
 */
export function logNormal(stated: Stated): UnivariateDistribution;
/**
 * The distribution whose log is normal.
 *
 * @param mu - The mean of the log, and not of the values. One so large that draws would overflow is an error.
 * @param sigma - The standard deviation of the log, above 0.
 * @example
 * ```ts
 * import { logNormal } from "fermiac";
 *
 * console.log(logNormal(Math.log(100), 0.5).quantile(0.95));
 * ```
 */
export function logNormal(mu?: number, sigma?: number): UnivariateDistribution;
export function logNormal(mu: number | Stated = 0, sigma = 1): UnivariateDistribution {
  if (typeof mu !== "number" && sigma === 1 && isStated(mu)) return statedLogNormal(mu);
  const distribution = fromLogScale(mu as number, sigma);
  // A sampler may try any mu in a user's log density, which is right however large mu is.
  if (!isInScope()) checkLogScale(mu as number, sigma);
  return distribution;
}
