// Over many seeds, 95% intervals must hold the truth about 95 times in 100, whatever the design.
import { expect, test } from "vitest";
import { wasm as F } from "../../support/engines.js";
import { codesOf, expectError } from "../../support/errors.js";
import { seed, seeds } from "../../support/seeds.js";
import { expectNear } from "../../support/statistics.js";
import { holds, ishigami, leastCovered, METHODS, sobolG, spearman } from "./cases.js";

const standard = F.normal();

/** `check` says, for one seed, whether each named interval held. */
function expectCoverage(trials: number, check: (seed: number) => Record<string, boolean>) {
  const runs = seeds(trials).map(check);
  for (const name of Object.keys(runs[0]))
    expect.soft(runs.filter((run) => run[name]).length, name).toBeGreaterThanOrEqual(leastCovered(trials));
}

const around = (estimate: number, error: number) => [estimate - 2 * error, estimate + 2 * error];

test.each(METHODS.flatMap((method) => [[method, true] as const, [method, false] as const]))(
  "%s, keep: %s: means, quantiles, probabilities and tail means",
  (method, keep) => {
    const z = standard.quantile(0.9);
    expectCoverage(60, (seed) => {
      // Antithetic partners agree on the square, and an even spread all but fixes the count of a alone.
      const f = ({ a, b }) => ({ sum: (a + b) / Math.SQRT2, square: a * a, alone: a });
      const result = F.simulate({
        inputs: { a: standard, b: standard },
        f,
        method,
        keep,
        samples: 1024,
        seed,
      }) as InstanceType<typeof F.Simulation>;
      const { mean, mcse } = result.summary()[1];
      return {
        mean: holds(around(mean, mcse), 1),
        quantile: holds(result.quantileEstimate("sum", 0.9).interval, z),
        evenQuantile: holds(result.quantileEstimate("square", 0.8).interval, z * z),
        probability: holds(result.probability("square", { above: z * z }).interval, 0.2),
        oneAxis: holds(result.probability("alone", { above: standard.quantile(0.7499) }).interval, 0.2501),
        tailMean: holds(result.tailMean("sum", 0.9).interval, standard.density(z) / 0.1),
      };
    });
  },
);

test("Sobol points get the credit for their accuracy", () => {
  const options = {
    inputs: { a: standard, b: standard },
    f: ({ a, b }) => a + b,
    samples: 2 ** 15,
    seed: seed(1),
  };
  const [plain, sobol] = (["plain", "sobol"] as const).map((method) => F.simulate({ ...options, method }));
  expect(sobol.summary()[0].mcse).toBeLessThan(plain.summary()[0].mcse / 10);
  expect(sobol.probability("value", { above: 1 }).standardError).toBeLessThan(
    plain.probability("value", { above: 1 }).standardError / 2,
  );
});

test("without the samples, each summary is within its stated resolution of the one with them", () => {
  const options = {
    inputs: { score: standard, n: F.poisson(3) },
    f: ({ score: z, n }) => ({
      z,
      tight: 1e6 + z / 1000,
      wide: Math.exp(5 * z),
      floored: Math.max(0, z),
      rare: z > 3 ? z : 0,
      count: n,
    }),
    samples: 40_000,
    seed: seed(2),
  };
  const [kept, summary] = [F.simulate(options), F.simulate({ ...options, keep: false })];
  for (const [index, row] of summary.summary().entries()) {
    const exact = kept.summary()[index];
    for (const key of ["mean", "sd", "mcse"]) expect(row[key] / exact[key], row.name).toBeCloseTo(1, 6);
    const probabilities = [0, 1e-4, 0.01, 0.3, 0.6, 0.9, 0.9995, 1];
    for (const [i, quantile] of kept.quantile(index, probabilities).entries()) {
      const resolution = summary.resolution(index, probabilities[i]);
      expect(Math.abs(summary.quantile(index, probabilities[i]) - quantile)).toBeLessThanOrEqual(
        resolution + 1e-15 * Math.abs(quantile),
      );
      expect(resolution).toBeLessThanOrEqual(row.name === "tight" ? 1e-5 : 1e-3 * Math.abs(quantile));
    }
  }
  expect(summary.probability("floored", { atMost: 0 }).interval).toEqual(
    kept.probability("floored", { atMost: 0 }).interval,
  );
  expect(
    summary
      .histogram("count")
      .map(({ count }) => count)
      .reduce((a, b) => a + b),
  ).toBe(40_000);
  expectError(() => summary.get("z"), "no-draws", /keep: false/);
});

test("without the samples, a run's state stops growing", () => {
  const run = F.simulate.start({
    inputs: { x: F.uniform(1, 2) },
    f: ({ x }) => x,
    samples: 1e8,
    keep: false,
    seed: 1,
  });
  const early = run.step(50_000).checkpoint().length;
  expect(run.step(450_000).checkpoint().length).toBeLessThan(1.5 * early);
});

const CASES = [
  ["Ishigami's function", ishigami(F)],
  ["Sobol's g", sobolG(F)],
] as const;

test.each(
  CASES.flatMap(([name, known]) =>
    (["plain", "sobol"] as const).map((method) => [name, method, known] as const),
  ),
)(
  "%s by %s points: the intervals of sensitivity and sobolIndices",
  (_name, method, { model, firstOrder, total }) => {
    expectCoverage(40, (seed) => {
      const options = { ...model, method, samples: 2048, seed } as never;
      const held = {};
      for (const row of F.simulate(options).sensitivity())
        held[`given ${row.name}`] = holds(row.interval, firstOrder[row.name]);
      for (const row of F.sobolIndices(options).get()) {
        held[`first ${row.name}`] = holds(row.firstOrderInterval, firstOrder[row.name]);
        held[`total ${row.name}`] = holds(row.totalInterval, total[row.name]);
      }
      return held;
    });
  },
);

test.each(CASES)("%s at the defaults", (_name, { model, firstOrder, total }) => {
  const options = { ...model, seed: seed(3) } as never;
  const rows = F.simulate(options).sensitivity();
  for (const row of rows) {
    expect(row.standardError).toBeLessThan(0.004);
    expectNear({ estimate: row.firstOrder, standardError: row.standardError }, firstOrder[row.name]);
  }
  expect(rows.map((row) => row.firstOrder)).toEqual(rows.map((row) => row.firstOrder).sort((a, b) => b - a));
  const indices = F.sobolIndices(options);
  for (const row of indices.get()) {
    expect(Math.abs(row.firstOrder - firstOrder[row.name])).toBeLessThan(0.02);
    expect(Math.abs(row.total - total[row.name])).toBeLessThan(0.02);
  }
  expect(indices.warnings).toEqual([]);
});

test("the rank correlations, and the means at each end of an input", () => {
  const inputs = { a: standard, b: standard, event: F.bernoulli(0.05), fixed: 1 };
  const f = ({ a, b, event }) => ({ smooth: 2 * a + b, jump: a + 3 * event });
  const endOfNormal = standard.density(standard.quantile(0.9)) / 0.1;
  expectCoverage(80, (seed) => {
    const result = F.simulate({ inputs, f, samples: 2000, seed });
    const [a] = result.sensitivity("smooth");
    const rows = result.sensitivity("jump");
    const event = rows.find(({ name }) => name === "event");
    expect(rows).toHaveLength(3);
    expect(event.rankCorrelation).toBeCloseTo(spearman(result.get("event"), result.get("jump")), 12);
    return {
      rank: holds(
        around(a.rankCorrelation, a.rankCorrelationError),
        (6 / Math.PI) * Math.asin(1 / Math.sqrt(5)),
      ),
      low: holds(around(a.low, a.lowError), -2 * endOfNormal),
      high: holds(around(a.high, a.highError), 2 * endOfNormal),
      eventLow: holds(around(event.low, event.lowError), 0),
      eventHigh: holds(around(event.high, event.highError), 3),
      eventShare: holds(event.interval, (9 * 0.0475) / (1 + 9 * 0.0475)),
    };
  });
});

test("sobolIndices holds the draws inside f fixed, and warns of a long tail or no variance", () => {
  const f = ({ a, idle }, rng) => ({
    noisy: 1e6 + a + rng.normal(),
    long: Math.exp(4 * a),
    flat: 0 * idle + 1,
  });
  const indices = F.sobolIndices({
    inputs: { a: standard, idle: standard },
    f,
    method: "plain",
    seed: seed(4),
  });
  const [a, idle] = indices.get("noisy");
  expectNear({ estimate: a.total, standardError: a.totalError }, 0.5);
  expect(idle.total).toBe(0);
  expect(codesOf(indices)).toEqual(["constant-integrand", "heavy-tail"]);
  expectError(
    () => F.sobolIndices({ inputs: {}, f, correlations: [] } as never),
    "unknown-option",
    /independent inputs/,
  );
});
