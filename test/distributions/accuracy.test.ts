import * as F from "fermiac";
import { describe, expect, it } from "vitest";
import { expectRelative } from "../support/statistics.js";
import { cases } from "./cases.js";

const TOLERANCE = 1e-10;

/** An absolute error in a log is a relative error in the value. A log near zero must keep its own digits too. */
function expectLog(actual: number, expected: number, floor: number, label: string) {
  const error = actual === expected ? 0 : Math.abs(actual - expected);
  const scale = Math.max(floor, Math.min(1, Math.abs(expected)), Math.abs(expected) / 745);
  expect(error, `${label}: ${actual}, expected ${expected}`).toBeLessThanOrEqual(TOLERANCE * scale);
}

describe("against mpmath", () => {
  it.each(cases)("$title", ({ make, rows, moments }) => {
    const d = make(F);
    expect(rows.length).toBeGreaterThan(1);
    for (const [x, logDensity, logCdf, logSurvival, lesserTail] of rows) {
      expectLog(d.logDensity(x), logDensity, 1, `logDensity(${x})`);
      expectLog(d.logCdf(x), logCdf, 1e-300, `logCdf(${x})`);
      expectLog(d.logSurvival(x), logSurvival, 1e-300, `logSurvival(${x})`);
      if (lesserTail < 1e-300) continue;
      const lower = logCdf < logSurvival;
      expectRelative(lower ? d.cdf(x) : d.survival(x), lesserTail, TOLERANCE, `tail(${x})`);
      expectRelative(lower ? d.survival(x) : d.cdf(x), 1 - lesserTail, TOLERANCE, `other tail(${x})`);
      const found = lower ? d.quantile(lesserTail) : d.inverseSurvival(lesserTail);
      // Rounding the tail to a double already moves its quantile by this share.
      const rounding = 2 ** -53 * Math.exp(Math.log(lesserTail) - logDensity - Math.log(Math.abs(x)));
      if (d.discrete) expect(found, `quantile of the tail at ${x}`).toBe(x);
      else expectRelative(found, x, TOLERANCE + rounding, `quantile(${lesserTail})`);
    }
    for (const [index, moment] of [d.mean, d.variance].entries()) {
      // SciPy has no one convention for moments that do not exist.
      if (Number.isFinite(moments[index]))
        expectRelative(moment, moments[index], TOLERANCE, `moment ${index + 1}`);
      else expect(Number.isFinite(moment)).toBe(false);
    }
  });

  it("gives the normal's far tails", () => {
    expectRelative(F.normal().cdf(-10), 7.619853e-24, 1e-7);
    expectRelative(F.normal().quantile(1e-20), -9.26234, 1e-7);
    expectRelative(F.normal().logSurvival(38), -726.5572160188201, 1e-14);
  });
});

describe("at the ends", () => {
  it.each(cases)("$title", ({ make }) => {
    const d = make(F);
    const { lower, upper } = d.support;
    expect([d.quantile(0), d.quantile(1), d.inverseSurvival(0), d.inverseSurvival(1)]).toEqual([
      lower,
      upper,
      upper,
      lower,
    ]);
    expect([d.cdf(-Infinity), d.cdf(lower - 1), d.cdf(upper), d.cdf(Infinity)]).toEqual([0, 0, 1, 1]);
    expect([d.logCdf(lower - 1), d.logSurvival(lower - 1), d.logSurvival(upper)]).toEqual([
      -Infinity,
      0,
      -Infinity,
    ]);
    for (const x of [-Infinity, lower - 1, upper + 1 + 1e-9 * Math.abs(upper), Infinity])
      expect(d.logDensity(x), `at ${x}`).toBe(-Infinity);
    if (d.discrete) expect([d.density(lower + 0.5), d.cdf(lower + 0.5)]).toEqual([0, d.cdf(lower)]);
    else expect([d.cdf(lower), d.survival(lower)]).toEqual([0, 1]);
    for (const x of [lower, upper, 0, 5e-324, 1e-300, 1e300, Number.MAX_VALUE, -Number.MAX_VALUE]) {
      expect(d.logDensity(x), `logDensity(${x})`).not.toBeNaN();
      expectRelative(d.cdf(x) + d.survival(x), 1, 1e-13, `tails at ${x}`);
    }
    const quantiles = [5e-324, 1e-100, 0.1, 0.5, 0.9, 1 - 2 ** -53].map((p) => d.quantile(p));
    expect(quantiles.some(Number.isNaN)).toBe(false);
    expect(quantiles).toEqual(quantiles.toSorted((a, b) => (a < b ? -1 : +(a > b))));
  });
});
