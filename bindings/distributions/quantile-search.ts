// Quantiles that have no formula, by bracketed searches on the log of a tail.
import { LARGEST_FINITE, SMALLEST_POSITIVE } from "../../assembly/math/constants";
import { exp } from "../../assembly/math/exp";
import { log } from "../../assembly/math/log";
import { normalInverseSurvival } from "../../assembly/special/normal-tail";
import type { UnivariateDistribution } from "./univariate.js";

/** After this many Newton steps only halving is left, which ends within 70 more. */
const NEWTON_STEPS = 40;
/** A tail within this share of p counts as p, so that rounding cannot carry a quantile past a jump. */
const TIE = 2e-14;

/** A point between two others that halves their distance, or their ratio where that is large. */
function between(low: number, high: number): number {
  if (low < 0 && high > 0) return 0;
  if (low < 0) return -between(-high, -low);
  if (high < 4 * low) return low + (high - low) / 2;
  return Math.sqrt(Math.max(low, SMALLEST_POSITIVE)) * Math.sqrt(Math.min(high, LARGEST_FINITE));
}

/** Newton's method on `excess`, which rises through zero, with halving whenever a step leaves the bracket. */
function solve(
  distribution: UnivariateDistribution,
  excess: (x: number) => number,
  logTailOf: (excess: number) => number,
  guess: number,
): number {
  let { lower: low, upper: high } = distribution.support;
  const positive = low === 0;
  let x = guess > low && guess < high ? guess : between(low, high);
  for (let steps = 0; x > low && x < high; steps++) {
    const miss = excess(x);
    if (miss === 0 && steps < NEWTON_STEPS) return x;
    if (miss < 0) low = x;
    else high = x;
    const step =
      steps < NEWTON_STEPS ? -miss * exp(logTailOf(miss) - distribution.logDensity(x)) : Number.NaN;
    if (Math.abs(miss) < 1e-9 && Math.abs(step) <= 1e-13 * Math.abs(x)) return x + step;
    // Near zero a tail is a power of x, which a step in log x follows exactly.
    const next = positive && step < -x / 8 ? x * exp(step / x) : x + step;
    x = next > low && next < high ? next : between(low, high);
    if (high === Infinity && x <= low && low < LARGEST_FINITE) x = LARGEST_FINITE;
  }
  return low === -Infinity || (low === 0 && high === SMALLEST_POSITIVE) ? low : high;
}

/** The least integer that is `reached`, by doubling strides from the guess and then halving. */
function leastInteger(reached: (k: number) => boolean, guess: number, firstStride: number): number {
  let low = guess;
  let high = guess;
  let stride = firstStride;
  if (reached(guess)) {
    for (low -= stride; low > -Infinity && reached(low); low -= stride) [high, stride] = [low, 2 * stride];
  } else {
    for (high += stride; high < Infinity && !reached(high); high += stride)
      [low, stride] = [high, 2 * stride];
  }
  for (let k = Math.floor(low / 2 + high / 2); k > low && k < high; k = Math.floor(low / 2 + high / 2)) {
    if (reached(k)) high = k;
    else low = k;
  }
  return high;
}

/** The least double that is `reached`, for distributions with jumps or gaps anywhere. */
export function leastDouble(reached: (x: number) => boolean, lower: number, upper: number): number {
  if (lower > -Infinity && reached(lower)) return lower;
  let [low, high] = [lower, upper];
  for (let x = between(low, high); x > low && x < high; x = between(low, high)) {
    if (reached(x)) high = x;
    else low = x;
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
  const tie = distribution.discrete ? TIE * (1 - logP) : 0;
  return upper
    ? (x) => distribution.logSurvival(x) <= logP + tie
    : (x) => distribution.logCdf(x) >= logP - tie;
}

/** The point whose tail is p. A discrete distribution must be one of integers. */
export function searchQuantile(
  distribution: UnivariateDistribution,
  p: number,
  upper: boolean,
  guess: number = distribution.mean +
    (upper ? 1 : -1) * normalInverseSurvival(p) * Math.sqrt(distribution.variance),
): number {
  if (distribution.discrete) {
    const start = Number.isFinite(guess) ? Math.round(guess) : 0;
    return leastInteger(reachedBy(distribution, p, upper), start, Math.max(1, Math.floor(start * 2 ** -50)));
  }
  const logP = log(p);
  return upper
    ? solve(
        distribution,
        (x) => logP - distribution.logSurvival(x),
        (miss) => logP - miss,
        guess,
      )
    : solve(
        distribution,
        (x) => distribution.logCdf(x) - logP,
        (miss) => logP + miss,
        guess,
      );
}
