import { expect } from "vitest";
import { expectCounts } from "../support/statistics.js";

/**
 * Chi-squared on cells cut at quantiles, finer in the tails. The cdf that it trusts is checked against mpmath on the
 * same grid. Cuts stay off the ends of the doubles, where draws that underflow or round are gathered.
 */
export function expectDrawsFit(d, draws: Float64Array, label = "draws") {
  const tails = [50, 200, 1000].map((count) => count / draws.length);
  const levels = [
    ...tails,
    ...Array.from({ length: 39 }, (_, i) => (i + 1) / 40),
    ...tails.map((p) => 1 - p),
  ];
  const { lower, upper } = d.support;
  const [least, most] = d.discrete
    ? [lower, upper]
    : [lower === 0 ? 1e-300 : -1e300, upper === 1 ? 1 - 1e-12 : 1e300];
  const cuts: number[] = [];
  const totals = [0];
  for (const p of levels.sort((a, b) => a - b)) {
    const x = Math.min(most, Math.max(least, d.quantile(p)));
    const total = d.cdf(x);
    if (Math.min(total - totals[cuts.length], 1 - total) * draws.length < 40) continue;
    cuts.push(x);
    totals.push(total);
  }
  totals.push(1);
  const counts = new Float64Array(cuts.length + 1);
  let strays = 0;
  for (const x of draws) {
    if (!(Number.isFinite(x) && x >= lower && x <= upper && (!d.discrete || Number.isInteger(x)))) strays++;
    let low = 0;
    for (let high = cuts.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (x <= cuts[middle]) high = middle;
      else low = middle + 1;
    }
    counts[low]++;
  }
  expect(strays, `${label}: draws outside the support`).toBe(0);
  if (cuts.length > 0)
    expectCounts(
      counts,
      counts.map((_, cell) => totals[cell + 1] - totals[cell]),
      label,
    );
  // All but a sliver of the mass is on one value.
  else expect(draws.filter((x) => x > Math.max(least, d.quantile(0.5))).length, label).toBeLessThan(80);
}
