// The two engines, held to the same results for the same seed.
import fc from "fast-check";
import { expect, test } from "vitest";
import { plain, wasm } from "../support/engines.js";
import { properties } from "../support/seeds.js";
import { expectRelative } from "../support/statistics.js";

const bytes = (values) => Buffer.from(Float64Array.from(values).buffer);
const tilted = (F) => F.multivariateNormal({ mean: [1, 2, 3], covariance: [2, 1, 0, 1, 2, 1, 0, 1, 2] });
const chain = { warmup: 600, chains: 2 };

const exact = {
  uniforms: (F, seed, size) => new F.Rng(seed).fillUniform(new Float64Array(size)),
  ziggurat: (F, seed, size) => new F.Rng(seed).fillNormal(new Float64Array(size)),
  "box-muller": (F, seed, size) =>
    new F.Rng(seed).fillNormal(new Float64Array(size), { method: "box-muller" }),
  polar: (F, seed, size) => new F.Rng(seed).fillNormal(new Float64Array(size), { method: "polar" }),
  "exp and log": (F, seed, size) =>
    F.vectorLog(F.vectorExp(F.normal(0, 400).fill(new Float64Array(size), new F.Rng(seed)))),
  sines: (F, seed, size) =>
    F.vectorSinCos(F.normal(0, 400).fill(new Float64Array(size), new F.Rng(seed))).sin,
  rejection: (F, seed, samples) =>
    F.rejectionSample({
      target: F.gamma({ shape: 10, scale: 1 }),
      proposal: F.cauchy(9, 4.36),
      logBound: 0.6,
      samples,
      seed,
    }).draws,
  importance: (F, seed, samples) =>
    F.importanceSample({
      target: F.mixture([F.normal(), F.exponential({ rate: 2 })]),
      proposal: F.studentT(3),
      samples,
      seed,
    }).logWeights,
  "adaptive metropolis": (F, seed, samples) =>
    F.metropolis({ target: tilted(F), samples, seed, ...chain }).get(2),
  "metropolis on a callback": (F, seed, samples) =>
    F.metropolis({ target: (x) => -Math.abs(x), initial: 0, samples, seed, ...chain }).get(0),
  "independence metropolis": (F, seed, samples) =>
    F.metropolis({ target: F.normal(), proposal: F.cauchy(), samples, seed, ...chain }).get(0),
};

test.each(Object.keys(exact))("%s: the same bits", (name) => {
  const property = fc.property(fc.nat(), fc.integer({ min: 2, max: 5000 }), (seed, size) =>
    bytes(exact[name](wasm, seed, size)).equals(bytes(exact[name](plain, seed, size))),
  );
  fc.assert(property, properties(15));
});

test("sums agree to rounding", () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 2, max: 5000 }), (seed, samples) => {
    const [first, second] = [wasm, plain].map((F) => {
      const integral = F.integrate({ f: (x) => x[0] ** 2, over: tilted(F), samples, seed });
      const weighted = F.importanceSample({ target: (x) => -x * x - 5, proposal: F.normal(), samples, seed });
      return [
        integral.estimate,
        integral.standardError,
        weighted.logNormalizer,
        weighted.ess,
        weighted.expectation(Math.abs).estimate,
      ];
    });
    for (const [i, value] of first.entries()) expectRelative(value, second[i], 1e-12);
  });
  fc.assert(property, properties(20));
});

test("the plain library lacks only what needs a compiler", () => {
  const missing = Object.keys(wasm).filter((name) => !(name in plain));
  expect(
    missing.filter((name) => !/model|stateSpace|Compiled|Expression|Factor|Predictive/i.test(name)),
  ).toEqual([]);
});
