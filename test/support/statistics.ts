// Statistical checks. Each raises a false alarm on correct code with probability FALSE_ALARM, or near it.
import jstat from "jstat";
import { expect } from "vitest";

export const FALSE_ALARM = 1e-5;
/** The two-sided normal quantile of FALSE_ALARM. */
export const Z_LIMIT = 4.42;

export function expectNear({ estimate, standardError }, truth: number, label = "estimate") {
  const z = Math.abs(estimate - truth) / standardError;
  expect(z, `${label}: ${estimate} ± ${standardError}, expected ${truth}`).toBeLessThan(Z_LIMIT);
}

export function expectRelative(actual: number, expected: number, tolerance: number, label = "value") {
  const error = Object.is(actual, expected) || actual === expected ? 0 : Math.abs(actual / expected - 1);
  expect(error, `${label}: ${actual}, expected ${expected}`).toBeLessThanOrEqual(tolerance);
}

/** The mean of independent values, by textbook formulas. */
export function meanOf(values: ArrayLike<number>) {
  const list = Array.from(values);
  const estimate = list.reduce((a, b) => a + b) / list.length;
  const squares = list.reduce((sum, value) => sum + (value - estimate) ** 2, 0);
  return { estimate, standardError: Math.sqrt(squares / (list.length - 1) / list.length) };
}

/** The mean of a chain, with its error from 200 batch means. A batch must be far longer than the chain's memory. */
export function batchMeanOf(values: ArrayLike<number>, batches = 200) {
  const size = Math.floor(values.length / batches);
  const means = new Float64Array(batches);
  for (let i = 0; i < size * batches; i++) means[Math.floor(i / size)] += values[i] / size;
  return meanOf(means);
}

/** Kolmogorov-Smirnov, with the Dvoretzky-Kiefer-Wolfowitz bound as its critical value. */
export function expectFit(draws: ArrayLike<number>, cdf: (x: number) => number, label = "draws") {
  const sorted = Float64Array.from(draws).sort();
  let distance = 0;
  for (let i = 0; i < sorted.length; i++) {
    const p = cdf(sorted[i]);
    distance = Math.max(distance, p - i / sorted.length, (i + 1) / sorted.length - p);
  }
  expect(distance, `${label}: KS distance`).toBeLessThan(
    Math.sqrt(Math.log(2 / FALSE_ALARM) / (2 * sorted.length)),
  );
}

/** Pearson's chi-squared. Every cell should expect ten or more. */
export function expectCounts(counts: ArrayLike<number>, probabilities: ArrayLike<number>, label = "counts") {
  const observed = Array.from(counts);
  const total = observed.reduce((a, b) => a + b);
  const statistic = observed.reduce(
    (sum, n, i) => sum + (n - total * probabilities[i]) ** 2 / (total * probabilities[i]),
    0,
  );
  expect(
    1 - jstat.chisquare.cdf(statistic, observed.length - 1),
    `${label}: p of χ² = ${statistic}`,
  ).toBeGreaterThan(FALSE_ALARM);
}

/** An exact two-sided binomial test that `hits` of `trials` fits `rate`. */
export function expectRate(hits: number, trials: number, rate: number, label = "rate") {
  const atLeast = (k: number) => (k <= 0 ? 1 : k > trials ? 0 : jstat.ibeta(rate, k, trials - k + 1));
  const tail = Math.min(atLeast(hits), 1 - atLeast(hits + 1));
  expect(tail, `${label}: ${hits} of ${trials}, expected a share of ${rate}`).toBeGreaterThan(
    FALSE_ALARM / 2,
  );
}
