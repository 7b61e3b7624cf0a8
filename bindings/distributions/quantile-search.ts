// Quantiles that have no formula, by bracketed searches on the log of a tail.
import { SMALLEST_POSITIVE } from "../../assembly/math/constants";
import { exp } from "../../assembly/math/exp";
import { log } from "../../assembly/math/log";
import { normalInverseSurvival } from "../../assembly/math/special/normal-tail";
import { between } from "../math/bisection.js";
import type { UnivariateDistribution } from "./univariate.js";

/** After this many Newton steps only halving is left, which ends within 70 more. */
const NEWTON_STEPS = 40;
/** A tail within this share of p counts as p, so that rounding cannot carry a quantile past a jump. */
export const TIE = 4e-14;

/** What Newton's method needs of a continuous distribution of positive values. */
export type Invertible = Pick<UnivariateDistribution, "support" | "logCdf" | "logSurvival" | "logDensity">;

/** The quantile of the normal with the same mean and variance. */
export function normalGuess({ mean, variance }: UnivariateDistribution, p: number, upper: boolean): number {
  return mean + (upper ? 1 : -1) * normalInverseSurvival(p) * Math.sqrt(variance);
}

/**
 * The point whose tail is p, by Newton's method, with halving whenever a step leaves the bracket. A tail that is a
 * power of x is a straight line in log x, so steps are taken in log x: always downwards, and upwards if `heavy`.
 */
export function solveTail(
  distribution: Invertible,
  p: number,
  upper: boolean,
  guess: number,
  heavy: boolean,
): number {
  const logP = log(p);
  let { lower: low, upper: high } = distribution.support;
  let x = guess > low && guess < high ? guess : between(low, high);
  for (let steps = 0; x > low && x < high; steps++) {
    const logTail = upper ? distribution.logSurvival(x) : distribution.logCdf(x);
    const miss = upper ? logP - logTail : logTail - logP;
    if (miss < 0) low = x;
    else high = x;
    const share =
      steps < NEWTON_STEPS ? -miss * exp(logTail - distribution.logDensity(x) - log(x)) : Number.NaN;
    // The error after a step is about its square. A step too small to move x also ends the search.
    if (Math.abs(miss) < 1e-8 ? Math.abs(share) < 1e-8 : Math.abs(miss) < 1e3 && Math.abs(share) < 2e-16)
      return x + x * share;
    const next = x * (heavy || share < 0 ? exp(share) : 1 + share);
    x = next > low && next < high ? next : between(low, high);
  }
  return high <= 2 * SMALLEST_POSITIVE ? 0 : high;
}

/**
 * The point whose tail is p, for values of either sign. Where the log of the tail is concave, Newton's method converges
 * from any start. Elsewhere, and against rounding, halving keeps it inside a bracket.
 */
export function solveLogConcave(distribution: UnivariateDistribution, p: number, upper: boolean): number {
  const logP = log(p);
  let { lower: low, upper: high } = distribution.support;
  let x = low > -Infinity ? between(low, high) : normalGuess(distribution, p, upper);
  for (let steps = 0; x > low && x < high; steps++) {
    const logTail = upper ? distribution.logSurvival(x) : distribution.logCdf(x);
    const miss = upper ? logP - logTail : logTail - logP;
    if (miss < 0) low = x;
    else high = x;
    const next = steps < NEWTON_STEPS ? x - miss * exp(logTail - distribution.logDensity(x)) : Number.NaN;
    const isInside = next >= low && next <= high;
    // The error after a step is about its square.
    if (isInside && (Math.abs(miss) < 1e-9 || next === x)) return next;
    x = isInside && next !== low && next !== high ? next : between(low, high);
  }
  return high;
}

/** Whether a point is at or past the one whose tail is p. */
export function reachedBy(
  distribution: UnivariateDistribution,
  p: number,
  upper: boolean,
): (x: number) => boolean {
  const logP = log(p);
  const tie = distribution.discrete ? TIE * (1 - logP / 8) : 0;
  return upper
    ? (x) => distribution.logSurvival(x) <= logP + tie
    : (x) => distribution.logCdf(x) >= logP - tie;
}

/** The least integer at or past the point whose tail is p, by doubling strides from a guess and then halving. */
export function searchIntegers(
  distribution: UnivariateDistribution,
  p: number,
  upper: boolean,
  guess: number,
): number {
  const reached = reachedBy(distribution, p, upper);
  let high = Math.round(guess);
  let low = high - 1;
  for (let stride = 1; high < Infinity && !reached(high); stride *= 2) [low, high] = [high, high + stride];
  for (let stride = 1; low > -Infinity && reached(low); stride *= 2) [low, high] = [low - stride, low];
  for (let k = Math.floor(low / 2 + high / 2); k > low && k < high; k = Math.floor(low / 2 + high / 2)) {
    if (reached(k)) high = k;
    else low = k;
  }
  return high;
}
