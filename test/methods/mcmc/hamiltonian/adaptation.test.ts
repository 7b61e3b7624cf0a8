import fc from "fast-check";
import { essBulk, nuts, Rng } from "fermiac";
import { expect, test } from "vitest";
import { plain, wasm } from "../../../support/engines";
import { properties, seed } from "../../../support/seeds";
import { filled, logGammas, meanSteps, series, standardNormal, stretched } from "./targets";

const run = (target, dimension: number, options = {}) =>
  nuts({
    target,
    gradient: true,
    initial: filled(dimension),
    chains: 1,
    samples: 200,
    // These tests count the steps of one transition, and chance thins about 1 in 150 runs of one chain.
    thin: 1,
    seed: seed(1),
    ...options,
  });

test("makes any normal as cheap as a standard one", () => {
  const cases = [
    fc.integer({ min: 2, max: 20 }),
    fc.constantFrom("auto", "dense", "low-rank"),
    fc.nat(),
  ] as const;
  const check = (dimension, metric, key) => {
    const rng = new Rng(key);
    const scales = filled(dimension).map(() => 10 ** (6 * rng.uniform() - 3));
    const rho = (rng.uniform() < 0.5 ? -1 : 1) * (1 - 10 ** (-1 - 3 * rng.uniform()));
    // A standard normal of these dimensions takes 3 to 8 steps.
    expect(meanSteps(run(series(rho, scales), dimension, { metric, seed: key }))).toBeLessThan(14);
  };
  fc.assert(fc.property(...cases, check), properties(40));
});

test("adds correlations only where they help, in the form that suits the dimension", () => {
  expect(run(logGammas, 10).details.metric).toEqual(["diagonal"]);
  expect(run(standardNormal, 150).details.metric).toEqual(["diagonal"]);
  expect(run(series(0.9, filled(10)), 10).details.metric).toEqual(["dense"]);
  const [wide, diagonal] = ["auto", "diagonal"].map((metric) =>
    run(stretched(400), 120, { metric, samples: 1000 }),
  );
  expect(wide.details.metric).toEqual(["low-rank"]);
  expect(essBulk(wide.byChain(0))).toBeGreaterThan(2 * essBulk(diagonal.byChain(0)));
});

test.each(["dense", "low-rank"])("gives the same draws on both engines with a wide %s metric", (metric) => {
  const options = { target: series(0.95, filled(19)), gradient: true, initial: filled(19), metric };
  const [fast, slow] = [wasm, plain].map((engine) =>
    engine.nuts({ ...options, chains: 1, warmup: 100, samples: 20, seed: seed(2) }),
  );
  expect(fast.details.metric).toEqual([metric]);
  expect(slow.get(18)).toEqual(fast.get(18));
});

test("uses a metric that it is given", () => {
  const covariance = [
    [1e-4, 0.0999],
    [0.0999, 100],
  ];
  expect(meanSteps(run(series(0.999, [0.01, 10]), 2, { metric: { covariance } }))).toBeLessThan(8);
  expect(meanSteps(run(series(0, [0.01, 10]), 2, { metric: { scale: [0.01, 10] } }))).toBeLessThan(8);
  expect(meanSteps(run(series(0, [0.01, 10]), 2, { metric: "unit" }))).toBeGreaterThan(100);
});

test("ends a default warm-up once the metric settles, and takes a given one in full", () => {
  expect(run(standardNormal, 5).details.warmup[0]).toBeLessThan(500);
  expect(run(standardNormal, 5, { adaptation: "draws" }).details.warmup).toEqual([1000]);
  for (const adaptation of ["gradients", "draws"]) {
    for (const warmup of [0, 1, 19, 20, 21, 40, 149, 150, 1000]) {
      const chains = run(series(0.5, filled(3)), 3, { warmup, adaptation, metric: "dense", samples: 5 });
      expect(chains.details.warmup).toEqual([warmup]);
      expect(chains.details.stepSize[0]).toBeGreaterThan(0.01);
    }
  }
});

test("takes smaller steps for a higher targetAcceptance", () => {
  const [low, high] = [0.6, 0.98].map((targetAcceptance) =>
    run(logGammas, 10, { targetAcceptance, chains: 4 }),
  );
  // Dual averaging ends on an average of its step sizes, which accepts more than the target. So the rate lies between
  // the target and the default's. Over 100 seeds it was 0.74, and each bound is over 4.5 standard deviations away.
  expect(low.acceptanceRate).toBeGreaterThan(0.6);
  expect(low.acceptanceRate).toBeLessThan(0.85);
  expect(high.acceptanceRate).toBeGreaterThan(0.95);
  expect(Math.max(...high.details.stepSize)).toBeLessThan(Math.min(...low.details.stepSize));
});

test("finds a target from a million standard deviations away", () => {
  const chains = run(series(0.99, filled(4, 1e-3)), 4, { initial: [1000, -1000, 500, 0] });
  expect(Math.max(...chains.get(0).map(Math.abs))).toBeLessThan(6e-3);
  expect(meanSteps(chains)).toBeLessThan(10);
});
