// The exponentially modified Gaussian distribution. Below, z is x in the normal's standard units, and k is the rate in
// those units. The survival function is the normal's plus the density over the rate, and the cdf is the normal's less that.

import { kernelModule } from "#kernels/uncommon";
import * as kernel from "../../../assembly/distributions/families/ex-gaussian";
import { LOG_SQRT_TWO_PI } from "../../../assembly/math/constants";
import { exp } from "../../../assembly/math/exp";
import { log } from "../../../assembly/math/log";
import { logComplement, softplus } from "../../../assembly/math/special/logs";
import { normalLogSurvival } from "../../../assembly/math/special/normal-tail";
import { logMillsRatio } from "../../../assembly/math/special/skew-normal-tail";
import { checkFinite, checkPositive } from "../../core/checks.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import * as formula from "../formulas.js";
import { solveLogConcave } from "../quantile-search.js";
import { shortcut } from "../shortcut.js";
import { exponentialNoise, standardize, type Term } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";

const WHERE = "m.exGaussian";
/** Below this k the cdf's two terms nearly cancel, so the log of their ratio is found as an integral over a width of k. */
const SMALL_RATE = 0.01;
/** The nodes of the two-point Gauss rule on 0 to 1. */
const NODES = [0.21132486540518713, 0.7886751345948129];

/** The log of the normal's cdf over the term that is taken from it: a difference of logs of Mills's ratio. */
function gap(z: number, k: number): number {
  if (k < SMALL_RATE)
    return (
      0.5 * k * NODES.map((node) => node * k - z).reduce((sum, u) => sum + exp(-logMillsRatio(u)) - u, 0)
    );
  return z > k ? normalLogSurvival(-z) - kernel.logDelayed(z, k) : logMillsRatio(-z) - logMillsRatio(k - z);
}

const logMillsRatioOf = <T extends Term<T>>(z: T): T => z.apply(WHERE, "logMillsRatio", z);

function textbookLogDelayed<T extends Term<T>>(z: T, k: T): T {
  return k.mul(k.mul(0.5).sub(z)).add(z.sub(k).logNormalCdf());
}

/** The kernel's `logDelayed`, as a formula. */
function logDelayedOf<T extends Term<T>>(z: T, k: T): T {
  const early = logMillsRatioOf(k.sub(z)).sub(z.square().mul(0.5)).sub(LOG_SQRT_TWO_PI);
  return z.lt(k).select(early, textbookLogDelayed(z, k));
}

/** `gap`, as a formula. */
function gapOf<T extends Term<T>>(z: T, k: T): T {
  const [first, second] = NODES.map((node) => k.mul(node).sub(z)).map((u) =>
    logMillsRatioOf(u).neg().exp().sub(u),
  );
  const wide = k
    .lt(z)
    .select(
      z.logNormalCdf().sub(textbookLogDelayed(z, k)),
      logMillsRatioOf(z.neg()).sub(logMillsRatioOf(k.sub(z))),
    );
  return k.lt(SMALL_RATE).select(first.add(second).mul(k).mul(0.5), wide);
}

/** @internal */
export const exGaussianFamily: BuiltInFamily<"mu" | "sigma" | "rate"> = {
  name: "exGaussian",
  parameters: { mu: "real", sigma: "positive", rate: "positive" },
  create: exGaussian,

  module: kernelModule,
  point: kernel.exGaussianPoint,
  block: kernel.exGaussianBlock,
  fill: kernel.exGaussianFill,
  kernelValues: ({ mu, sigma, rate }) => [mu, sigma, -log(rate), rate],
  sample(rng) {
    const { mu, sigma, rate } = this.parameters;
    return kernel.exGaussianDraw(stateOf("sample", rng), mu, sigma, rate);
  },

  mean: ({ mu, rate }) => mu + 1 / rate,
  variance: ({ sigma, rate }) => sigma * sigma + 1 / (rate * rate),
  logTail({ mu, sigma, rate }, x, upper) {
    const [z, k] = [(x - mu) / sigma, sigma * rate];
    if (Math.abs(z) > 1e150) return z > 0 === upper ? (upper ? -k * z : -Infinity) : 0;
    const logCdf = normalLogSurvival(-z) + logComplement(-gap(z, k));
    if (!upper || logCdf < -Math.LN2) return upper ? logComplement(logCdf) : logCdf;
    const [normal, delayed] = [normalLogSurvival(z), kernel.logDelayed(z, k)];
    return Math.max(normal, delayed) + softplus(-Math.abs(normal - delayed));
  },
  inverseTail: (_parameters, p, upper, self) => solveLogConcave(self, p, upper),

  logDensity(x, { mu, sigma, rate }) {
    const [z, k] = [standardize(x, mu, sigma), sigma.mul(rate)];
    return shortcut(
      x,
      [k.square()],
      () => textbookLogDelayed(z, k),
      () => logDelayedOf(z, k),
    ).add(rate.log());
  },
  logTailOf(x, { mu, sigma, rate }, upper) {
    const [z, k] = [standardize(x, mu, sigma), sigma.mul(rate)];
    const logCdf = z.logNormalCdf().add(formula.logComplement(gapOf(z, k).neg()));
    if (!upper) return logCdf;
    const direct = z.apply(WHERE, "logAddExp", z.neg().logNormalCdf(), logDelayedOf(z, k));
    return logCdf.lt(-Math.LN2).select(logCdf.exp().neg().log1p(), direct);
  },
  fromNoise: (noise, { mu, sigma, rate }) =>
    mu.add(noise.normal().mul(sigma)).add(exponentialNoise(noise).div(rate)),
};

/**
 * The exponentially modified Gaussian distribution: the sum of a normal and an exponential, as for reaction times.
 *
 * @param mu - The normal's mean.
 * @param sigma - The normal's standard deviation, above 0.
 * @param rate - The exponential's rate, above 0.
 * @example
 * ```ts
 * import { exGaussian } from "fermiac";
 *
 * console.log(exGaussian(300, 30, 1 / 120).quantile(0.9));
 * ```
 */
export function exGaussian(mu: number, sigma: number, rate: number): UnivariateDistribution {
  checkFinite("exGaussian", "mu", mu);
  checkPositive("exGaussian", "sigma", sigma);
  checkPositive("exGaussian", "rate", rate);
  return new BuiltIn(exGaussianFamily, exGaussianFamily.sample, { mu, sigma, rate });
}
