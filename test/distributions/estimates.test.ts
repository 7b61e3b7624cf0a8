// Distributions that are stated by estimates or by data. Each goodness-of-fit check raises a false alarm with probability 1e-5.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import * as F from "fermiac";
import { describe, expect, it } from "vitest";
import { plain, wasm } from "../support/engines.js";
import { expectError } from "../support/errors.js";
import { seed } from "../support/seeds.js";
import { expectCounts, expectRelative } from "../support/statistics.js";
import { drawsOf, expectConsistent, expectMoments } from "./derived/checks.js";
import { expectDrawsFit } from "./fit.js";

const fixture = JSON.parse(readFileSync(new URL("./fixtures/estimates.json", import.meta.url), "utf8"));
const refused = (make, message) => expectError(make, "invalid-option", message);

describe("two percentiles, or a mean and sd", () => {
  it.each(fixture.stated)("$name($given) is SciPy's fit, in a model too", ({ name, given, rows }) => {
    const d = wasm[name](given);
    for (const [p, x] of rows) expectRelative(d.quantile(p), x, 1e-9);
    const x = rows[1][1];
    const target = F.model((m) => {
      m.param("unused", m.flat());
      m.observe("y", m[name](given), x);
    });
    expect(target.logDensity([0])).toBeCloseTo(d.logDensity(x), 10);
  });

  it.each(["normal", "logNormal", "gamma", "beta", "weibull"])("any %s is found again", (name) => {
    const size = fc.integer({ min: -7, max: 30 }).map((k) => 10 ** (k / 10));
    const percent = fc.integer({ min: 1, max: 49 });
    const property = fc.property(size, size, percent, percent, (a, b, low, gap) => {
      const logs = name === "logNormal" ? [Math.log(a), 0.5 / b] : [a, b];
      const d = name === "gamma" ? F.gamma({ shape: a, rate: b }) : wasm[name](...logs);
      const percentiles = Object.fromEntries([low, low + gap].map((k) => [`p${k}`, d.quantile(k / 100)]));
      for (const given of [percentiles, { mean: d.mean, sd: Math.sqrt(d.variance) }])
        expectRelative(wasm[name](given).cdf(d.quantile(0.3)), 0.3, 1e-7);
    });
    fc.assert(property, { seed: seed(1), numRuns: 25 });
  });

  it("names what is wrong, and the types refuse most of it", () => {
    refused(() => F.normal({ p5: 90, p95: 30 }), /p95 must be above p5/);
    refused(() => F.normal({ p5: 1 }), /exactly two/);
    refused(() => F.normal({ p5: 1, p50: 2, p95: 3 }), /exactly two/);
    refused(() => F.normal({ p0: 1, p95: 3 }), /a percentile, such as p5 or p95/);
    refused(() => F.logNormal({ p5: 0, p95: 3 }), /p5 must be a finite number above 0/);
    refused(() => F.beta({ p5: 10, p95: 30 }), /p5 must be a number strictly between 0 and 1/);
    refused(() => F.beta({ mean: 0.5, sd: 0.5 }), /sd must be below 0.5/);
    refused(() => F.gamma({ p5: 1, p95: 1 + 1e-12 }), /too narrow/);
    refused(() => F.beta({ p5: 0.5, p95: 0.5 + 1e-12 }), /too narrow/);
    // @ts-expect-error
    refused(() => F.gamma({ mean: 3 }), /sd must be/);
    // @ts-expect-error
    refused(() => F.weibull({ p5: 1, q95: 3 }), /q95/);
    // @ts-expect-error
    expectError(() => F.normal({ mean: 1, sd: 1, p95: 3 }), "unknown-option", /p95/);
    // @ts-expect-error
    refused(() => F.model((m) => m.gamma({ mean: m.param("a", m.flat()), sd: 1 })), /plain numbers/);
  });
});

describe("metalog", () => {
  it.each(fixture.metalogs)("$args agrees with mpmath", ({ args, rows, ...moments }) => {
    const d = F.metalog(args[0], args[1]);
    for (const [p, x, logDensity] of rows) {
      expectRelative(d.quantile(p), x, 1e-10);
      expectRelative(d.cdf(x), p, 1e-9);
      expectRelative(d.survival(x), 1 - p, 1e-9);
      expect(d.logDensity(x)).toBeCloseTo(logDensity, 9);
    }
    expectMoments(d, moments, 1e-9);
    expectConsistent(F, d);
    expectDrawsFit(d, drawsOf(F, d));
    expect(drawsOf(plain, plain.metalog(args[0], args[1]), 500)).toEqual(drawsOf(F, d, 500));
    expect([d.support.lower, d.support.upper]).toEqual([
      args[1].lower ?? -Infinity,
      args[1].upper ?? Infinity,
    ]);
    for (const x of [-Infinity, -1e308, 0, 5e-324, 1e308, Infinity]) {
      expect(d.logDensity(x)).not.toBeNaN();
      expectRelative(d.cdf(x) + d.survival(x), 1, 1e-13);
    }
  });

  // With three terms the slope is a + b (c + p (1 - p) t), whose second factor is at most 1 / 1.66711 in size.
  it("is feasible just up to the known limit", () => {
    const withRatio = (ratio) => () => F.metalog({ p10: -1 + 0.4 * ratio, p50: 0, p90: 1 + 0.4 * ratio });
    for (const sign of [-1, 1]) {
      expect(withRatio(sign * 1.6671)().quantile(0.5)).toBeCloseTo(0, 12);
      refused(withRatio(sign * 1.66712), sign > 0 ? /fall near p8\.3.*terms: 2/ : /fall near p91\.7/);
    }
  });

  it("can be a logistic or a uniform, and have no mean", () => {
    const stated = (d, percents) =>
      F.metalog(Object.fromEntries(percents.map((k) => [`p${k}`, d.quantile(k / 100)])));
    expectRelative(stated(F.logistic(3, 2), [10, 40, 70]).logSurvival(900), -448.5, 1e-12);
    const flat = stated(F.uniform(2, 6), [10, 30, 60, 95]);
    expectRelative(flat.support.upper, 6, 1e-13);
    expectRelative(flat.density(5), 0.25, 1e-13);
    expect(flat.density(7)).toBe(0);
    expect(F.metalog({ p10: 1, p50: 10, p90: 200 }, { lower: 0 }).mean).toBe(Infinity);
  });

  it("names what is wrong", () => {
    refused(() => F.metalog({ p10: 1, p90: 2 }), /three or more/);
    refused(
      () => F.metalog({ p10: 0, p50: 1, p90: 2 }, { lower: 0 }),
      /p10 must be strictly between the bounds/,
    );
    refused(() => F.metalog({ p10: 0, p50: 1, p90: 2 }, { terms: 4 }), /from 2 to 3/);
    refused(
      () => F.model((m) => m.param("x", F.metalog({ p10: 0, p50: 1, p90: 2 }))),
      /metalog, which a model/,
    );
  });
});

describe("listed values", () => {
  const make = (L) => L.discrete([2.5, -1, 40, 2.5, 7, 0.25], [1, 2, 4, 2, 0, 1]);
  const d = make(F);

  it("merges repeats, and leaves out what has no weight", () => {
    const xs = [-1, 0.25, 2.5, 7, 40];
    expect(xs.map((x) => +d.density(x).toFixed(14))).toEqual([0.2, 0.1, 0.3, 0, 0.4]);
    expect(xs.map((x) => +d.cdf(x).toFixed(14))).toEqual([0.2, 0.3, 0.6, 0.6, 1]);
    expect([0, 0.2, 0.21, 0.3, 0.6, 0.61, 1].map((p) => d.quantile(p))).toEqual([
      -1, -1, 0.25, 0.25, 2.5, 40, 40,
    ]);
    expectMoments(d, { mean: 16.575, variance: 367.350625 }, 1e-14);
    expectRelative(F.discrete([1, 2], [1, 1e-200]).survival(1), 1e-200, 1e-14);
  });

  it("draws one stream on either engine", () => {
    const draws = drawsOf(F, d);
    const counts = [-1, 0.25, 2.5, 40].map((value) => draws.filter((x) => x === value).length);
    expectCounts(counts, [0.2, 0.1, 0.3, 0.4]);
    expectConsistent(F, d);
    expect(drawsOf(plain, make(plain))).toEqual(draws);
  });

  it("can be cut, moved and mixed", () => {
    const cut = F.truncated(d, { lower: 0.25, upper: 10 });
    expectMoments(cut, { mean: 1.9375, variance: 0.94921875 }, 1e-9);
    expect(new Set(drawsOf(F, cut, 200))).toEqual(new Set([0.25, 2.5]));
    expectRelative(F.locationScale(d, { location: 0.1, scale: 3 }).density(0.1 + 3 * 0.25), 0.1, 1e-14);
    expect(F.mixture([d, F.discrete([1.5])]).quantile(0.5)).toBe(1.5);
  });

  it("gives any data's order statistics", () => {
    const data = fc.array(
      fc.integer({ min: -40, max: 40 }).map((k) => k / 8),
      { minLength: 1, maxLength: 60 },
    );
    const property = fc.property(data, (values) => {
      const [e, n] = [F.empirical(values), values.length];
      for (const [i, x] of values.toSorted((a, b) => a - b).entries()) {
        expect([
          e.quantile((i + 1) / n),
          e.quantile((i + 0.01) / n),
          e.inverseSurvival((n - i - 1) / n),
        ]).toEqual([x, x, x]);
        expect(e.cdf(x)).toBe(values.filter((value) => value <= x).length / n);
      }
    });
    fc.assert(property, { seed: seed(2), numRuns: 50 });
  });

  it("names what is wrong", () => {
    refused(() => F.discrete([1, 2], [1]), /2 numbers, one for each value/);
    refused(() => F.empirical([1, Number.NaN]), /data\[1\] must be a finite number/);
    refused(() => F.empirical([]), /at least one number/);
  });
});

it.each(["pert", "triangular"])("%s with no spread is a constant", (name) => {
  const d = wasm[name](0.1, 0.1, 0.1);
  const members = [d.mean, d.variance, d.quantile(0.01), d.quantile(0.99), d.cdf(0.09), d.cdf(0.1)];
  expect(members).toEqual([0.1, 0, 0.1, 0.1, 0, 1]);
  expect(new Set(drawsOf(F, d, 100))).toEqual(new Set([0.1]));
  refused(() => wasm[name](3, 4, 3), /mode must be from 3 to 3/);
  refused(() => wasm[name](4, 3, 2), /upper - lower must be/);
});
