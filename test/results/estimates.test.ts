import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { onBothEngines, wasm } from "../support/engines.js";
import { codesOf, expectError } from "../support/errors.js";
import { seed, seeds } from "../support/seeds.js";
import { expectNear, expectRelative, FALSE_ALARM } from "../support/statistics.js";

const load = (path: string) => JSON.parse(readFileSync(new URL(path, import.meta.url), "utf8"));
const scipy = load("fixtures/estimates.json");
const posterior = load("diagnostics/fixtures/posterior.json");
const oneTo = (length: number) => Float64Array.from({ length }, (_, i) => i + 1);

onBothEngines("estimates from draws", (F) => {
  test("a probability's interval is SciPy's exact one", () => {
    for (const [hits, count, confidence, lower, upper] of scipy.binomial) {
      const { estimate, interval, warnings } = F.drawsFrom(oneTo(count)).probability((x) => x <= hits, {
        confidence,
      });
      expect(estimate).toBeCloseTo(hits / count, 14);
      expect(interval[0]).toBeCloseTo(lower, 10);
      expect(interval[1]).toBeCloseTo(upper, 10);
      expect(warnings).toEqual([]);
    }
  });

  test("a quantile's interval has the ranks of SciPy's binomial distribution", () => {
    for (const [count, p, confidence, lower, upper] of scipy.ranks) {
      const found = F.drawsFrom(oneTo(count)).quantileEstimate(0, p, { confidence });
      expect(found.interval, `${count} ${p}`).toEqual([lower ?? -Infinity, upper ?? Infinity]);
      expect(codesOf(found)).toEqual(lower && upper ? [] : ["few-events"]);
    }
  });

  // The other cases have under ten effective draws in the tail, where the ESS is held to a cautious figure.
  test.each(["independent", "odd-length", "single", "antithetic", "tied", "heavy-tailed"])(
    "the error of a quantile is that of R's posterior on %s chains",
    (name) => {
      const { chains, mcseQuantile30 } = posterior.chains[name];
      const draws = F.drawsFrom({ "a[0]": chains.flat() }, { chains: chains.length });
      expectRelative(draws.quantileEstimate(0, 0.3).standardError, mcseQuantile30, 1e-10);
      expectRelative(draws.bands("a", [0.3])[0].standardErrors[0], mcseQuantile30, 1e-10);
    },
  );

  test("each bound includes or leaves out its end", () => {
    const draws = F.drawsFrom(oneTo(10));
    const bounds = [{ above: 7 }, { atLeast: 7 }, { below: 7 }, { atMost: 7 }, { above: 2, atMost: 7 }];
    for (const [i, hits] of [3, 4, 6, 7, 5].entries())
      expect(draws.probability("x", bounds[i]).estimate).toBeCloseTo(hits / 10, 14);
  });

  test("a tail holds just its share of the probability, even through a mass", () => {
    const draws = F.drawsFrom(oneTo(100));
    expect(draws.tailMean(0, 0.95).estimate).toBeCloseTo(98, 10);
    expect(draws.tailMean(0, 0.05).estimate).toBeCloseTo(3, 10);
    expect(draws.tailMean(0, 0.95, { tail: "lower" }).estimate).toBeCloseTo(48, 10);
    expect(draws.tailMean(0, 0, { tail: "upper" }).estimate).toBeCloseTo(50.5, 10);
    expect(codesOf(draws.tailMean(0, 0.95))).toEqual(["few-events"]);
    // The worst 10% are 2% at 100 and 8% of the mass at 0.
    expect(draws.tailMean((x) => (x > 98 ? 100 : 0), 0.9).estimate).toBeCloseTo(20, 10);
    const weighted = F.drawsFrom([0, 10, 100], { weights: [90, 8, 2] });
    expect(weighted.tailMean(0, 0.95).estimate).toBeCloseTo((3 * 10 + 2 * 100) / 5, 10);
  });

  test("a function stands wherever a name does, and may be infinite", () => {
    const draws = F.drawsFrom({ a: [1, 2, 3, 4, 5], b: [10, 0, 30, 20, 40] });
    const sums = F.drawsFrom([11, 2, 33, 24, 45]);
    const sum = ({ a, b }) => a + b;
    expect(draws.quantile(sum, [0.25, 0.5])).toEqual([11, 24]);
    expect(draws.hdi(sum, 0.6)).toEqual(sums.hdi(0, 0.6));
    expect(draws.histogram(sum)).toEqual(sums.histogram(0));
    expect(draws.kde(sum).bandwidth).toBe(sums.kde(0).bandwidth);
    expect(draws.quantile(({ b }) => 120 / b, [0.5, 1])).toEqual([6, Infinity]);
    expect(codesOf(draws.tailMean(({ b }) => 120 / b, 0.5))).toEqual(["non-finite-draws"]);
  });

  test("bands give each step of a path", () => {
    const path = Array.from({ length: 5 }, (_, i) => [7, i, 10 * i]);
    const bands = F.drawsFrom({ path, pathway: oneTo(5) }).bands("path", [0.25, 1]);
    expect(bands).toMatchObject([
      { name: "path[0]", index: 0, mean: 7, quantiles: [7, 7], standardErrors: [0, 0] },
      { name: "path[1]", index: 1, mean: 2, quantiles: [1, 4] },
      { name: "path[2]", index: 2, mean: 20, quantiles: [10, 40] },
    ]);
  });

  test("a rare event keeps its digits under importance sampling, and so does its opposite", () => {
    const draws = F.importanceSample({
      target: F.normal(),
      proposal: F.normal(9, 1),
      samples: 4000,
      seed: seed(1),
    });
    const rare = draws.probability((x) => x > 9);
    expectNear(rare, 1.1285884059538e-19);
    expect(rare.estimate).toBe(draws.expectation((x) => x > 9).estimate);
    expect(rare.interval[1] / rare.interval[0]).toBeLessThan(1.4);
    expect(draws.probability((x) => x <= 9)).toMatchObject({ estimate: 1, interval: [1, 1] });
  });

  test("an event that chains never reach is bounded by their ESS, with a warning", () => {
    const chains = F.metropolis({ target: F.normal(), samples: 1000, seed: seed(2) });
    const [{ essBulk, essTail }] = chains.summary();
    const never = chains.probability((x) => x > 9);
    expectRelative(never.interval[1], 1 - 0.025 ** (1 / Math.min(essBulk, essTail)), 1e-9);
    expect(codesOf(never)).toEqual(["few-events"]);
  });

  test("misuse is refused with its cause", () => {
    const draws = F.drawsFrom({ cost: [1, 2, 3], path: [[1], [2], [3]] });
    expectError(() => draws.probability("cost"), "invalid-option", /no bound.*true or false.*2/);
    expectError(() => draws.probability("cost", { over: 1 } as never), "unknown-option", /"over"/);
    expectError(() => draws.probability("cost", { above: 3, below: 1 }), "invalid-option", /lower bound/);
    expectError(() => draws.probability(({ cots }) => cots > 1), "unknown-name", /probability.*"cost"/);
    expectError(() => draws.quantile(() => Number.NaN, 0.5), "bad-callback", /quantile: f gave NaN/);
    expectError(() => draws.quantileEstimate("cost", 0.5, { confidence: 95 }), "invalid-option", /0\.95/);
    expectError(() => draws.tailMean("cost", 1), "invalid-option", /upper tail/);
    expectError(() => draws.bands("cost"), "unknown-name", /one number.*"path"/);
    expectError(() => draws.bands("path", [5, 95]), "invalid-option", /from 0 to 1/);
  });
});

describe("95% intervals hold over seeds", () => {
  const F = wasm;
  const normal = F.normal();
  const wide = F.normal(0, Math.SQRT2);
  const sticky = (index: number) => {
    const x = new F.Rng(index).fillNormal(new Float64Array(4000));
    for (let i = 1; i < x.length; i++) x[i] = 0.8 * x[i - 1] + 0.6 * x[i];
    return F.drawsFrom(x, { chains: 4 });
  };
  const weighted = (index: number) =>
    F.importanceSample({ target: normal, proposal: F.studentT(4), samples: 1000, seed: index });
  // Each gives draws of a standard normal.
  const KINDS = {
    independent: (index: number) => F.drawsFrom(new F.Rng(index).fillNormal(new Float64Array(1000))),
    chains: sticky,
    weighted,
    smc: (index: number) => F.smc({ prior: wide, likelihood: wide, particles: 1000, seed: index }),
    "predictions from chains": (index: number) => sticky(index).predict((x) => x, { seed: index }),
    "predictions from weights": (index: number) =>
      weighted(index).predict((x) => x, { samples: 4000, seed: index }),
  };
  const RUNS = 120;
  // An interval that holds 94% of the time misses more often than this once in 1 / FALSE_ALARM tests.
  const mostMisses = F.binomial(RUNS, 0.06).inverseSurvival(FALSE_ALARM);

  test.each(Object.keys(KINDS))("for %s", (kind) => {
    const z = normal.quantile(0.9);
    const truths = [0.1, normal.survival(3.3), z, normal.density(z) / 0.1];
    const runs = seeds(RUNS).map((index) => {
      const draws = KINDS[kind](index);
      const [common, rare] = [z, 3.3].map((above) => draws.probability(0, { above }));
      return [common, rare, draws.quantileEstimate(0, 0.9), draws.tailMean(0, 0.9)];
    });
    for (const [i, truth] of truths.entries()) {
      const misses = runs.filter((run) => !(run[i].interval[0] <= truth && truth <= run[i].interval[1]));
      expect(misses.length, `figure ${i}`).toBeLessThanOrEqual(mostMisses);
      if (i === 1) continue;
      // Nor may the errors be too large. The log of this ratio has an sd near 0.13.
      const stated = F.mean(runs.map((run) => run[i].standardError ** 2));
      const actual = F.mean(runs.map((run) => (run[i].estimate - truth) ** 2));
      expect(Math.abs(Math.log(stated / actual)), `figure ${i}`).toBeLessThan(0.7);
    }
  });
});
