// Confidence limits from the binomial distribution. The number of trials is an effective sample size, so it need not be
// whole: every tail is an incomplete beta function.
import { log } from "../../assembly/math/log";
import { logBetaTail } from "../../assembly/math/special/incomplete-beta";
import { leastDouble } from "../math/bisection.js";

/** @internal The value that a beta(a, b) variable is below with this probability. */
export function betaQuantile(a: number, b: number, probability: number): number {
  const level = log(probability);
  return leastDouble((x) => x > 0 && logBetaTail(a, b, x, 1 - x, false) >= level, 0, 1);
}

/** @internal Clopper and Pearson's (1934) interval for a probability, which leaves out at most `tail` on each side. */
export function clopperPearson(share: number, trials: number, tail: number): [number, number] {
  const [hits, misses] = [share * trials, (1 - share) * trials];
  return [
    hits > 0 ? betaQuantile(hits, misses + 1, tail) : 0,
    misses > 0 ? betaQuantile(hits + 1, misses, 1 - tail) : 1,
  ];
}

/**
 * @internal The least count whose binomial cdf reaches `tail`, as a share of the trials. It is not rounded up to a whole
 * count, and is 0 if even no hits at all are that likely.
 */
export function binomialLowerShare(probability: number, trials: number, tail: number): number {
  if (probability === 0 || probability === 1) return probability;
  const level = log(tail);
  const reached = (count: number): boolean =>
    logBetaTail(count + 1, trials - count, probability, 1 - probability, true) >= level;
  return leastDouble(reached, 0, trials) / trials;
}
