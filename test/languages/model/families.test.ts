// Every family, in every place. The reference is the library's distribution, which test/distributions/ holds to mpmath.
// Each statistical check raises a false alarm with probability 1e-5.
import { readdirSync } from "node:fs";
import * as F from "fermiac";
import { describe, expect, test } from "vitest";
import { cases } from "../../distributions/cases.js";
import { expectDrawsFit } from "../../distributions/fit.js";
import { expectError } from "../../support/errors.js";
import { seed } from "../../support/seeds.js";
import { expectCounts, expectRate } from "../../support/statistics.js";
import { expectClose, expectGradient, modelOf, total } from "./support.js";

const DRAWS = 4000;

let builder: F.ModelBuilder | undefined;
modelOf(1, (x, m) => {
  builder = m;
  return x;
});
const { families } = builder;

/** For each range, a value for the parameter at position i, and a value outside it. Bounds must rise with i. */
const EXAMPLES = {
  real: [(i) => 1.25 * i - 1.5, Infinity],
  logOfNonNegative: [() => 0.7, Infinity],
  positive: [(i) => 2.5 - 0.75 * i, 0],
  nonNegative: [() => 2.5, -1],
  probability: [() => 0.3, 1.5],
  count: [() => 9, 2.5],
  integer: [(i) => 7 * i - 3, 2.5],
};

const OWN_EXAMPLES = { hypergeometric: [9, 12, 20], logUniform: [0.5, 30] };

/** Makes a distribution through the library or through a builder. */
const make = (maker, { name, named, parameters }, values) =>
  named
    ? maker[name](Object.fromEntries(Object.keys(parameters).map((key, i) => [key, values[i]])))
    : maker[name](...values);

const predicted = (distribution, example) =>
  F.model((m) => {
    m.param("unused", m.normal());
    m.observe("y", distribution(m), example);
  }).priorPredictive({ samples: DRAWS, seed: seed(1) });

function particles(initial) {
  const model = F.stateSpace((m) => ({ initial: initial(m), transition: (x) => x, observation: () => 0 }));
  const filter = F.particleFilter({ model, particles: DRAWS, quantiles: [], seed: seed(2) });
  filter.step();
  return filter.particles;
}

test("each file of families is in the builder, and each family with kernels is in the library and its grid", () => {
  // A list of values has no formula for a density.
  const others = ["all.ts", "discrete.ts"];
  const files = readdirSync("bindings/distributions/families").filter((file) => !others.includes(file));
  const names = files.map((file) => file.slice(0, -3).replace(/-(.)/g, (_, letter) => letter.toUpperCase()));
  expect(names.filter((name) => typeof builder[name] !== "function")).toEqual([]);
  const builtIn = families.filter(({ fill }) => fill).map(({ name }) => name);
  expect(builtIn).toContain("normal");
  expect(builtIn.filter((name) => !(name in F && cases.some((entry) => entry.name === name)))).toEqual([]);
  expect(new Set(families.map(({ name, storedName }) => storedName ?? name)).size).toBe(families.length);
});

const proper = families.filter(({ name }) => name !== "flat");

describe.each(proper.map((family) => [family.storedName ?? family.name, family]))("%s", (_, family) => {
  const ranges = Object.values<string>(family.parameters);
  const values = OWN_EXAMPLES[family.name] ?? ranges.map((range, i) => EXAMPLES[range][0](i));
  const reference = family.fill ? make(F, family, values) : family.create(...values);
  // Not the median, where some densities have a corner.
  const points = [0.1, 0.4, 0.9].map((p) => reference.quantile(p));
  const logDensity = total(points.map((x) => reference.logDensity(x)));
  const fixed = (m) => make(m, family, values);
  /** Each continuous parameter depends on `shift`, so that it is not data. */
  const moved = (m, shift) =>
    make(
      m,
      family,
      values.map((value, i) =>
        ["count", "integer"].includes(ranges[i]) ? value : shift.mul(0.1).add(value),
      ),
    );

  test("is observed, with its gradient", () => {
    const { likelihood } = F.model((m) => m.observe("y", moved(m, m.param("shift", m.normal())), points));
    expectClose(likelihood.logDensity([0]), logDensity);
    expectGradient(likelihood, [0]);
  });

  test("is observed in a state-space model", () => {
    const model = F.stateSpace((m) => ({
      initial: 0,
      transition: (x) => x,
      observation: (_y, x) => moved(m, x),
    }));
    const filter = F.particleFilter({ model, particles: 8, quantiles: [], seed: seed(3) });
    for (const y of points) filter.step(y);
    expectClose(filter.logLikelihood, logDensity);
  });

  test("is predicted", () => expectDrawsFit(reference, predicted(fixed, points[1]).get("y")));

  test.runIf(family.fromNoise)("is drawn in a state-space model", () =>
    expectDrawsFit(reference, particles(fixed)),
  );

  test("has both tails", () => {
    const { lower, upper } = reference.support;
    const at = [...points, points[1] + 0.5, lower, upper].filter(Number.isFinite);
    for (const tail of ["logCdf", "logSurvival"]) {
      const chances = modelOf(1, (shift, m) => moved(m, shift.at(0))[tail](at).exp());
      expectClose(chances.logDensity([0]), total(at.map((x) => Math.exp(reference[tail](x)))), 1e-9, tail);
    }
  });

  test.runIf(family.fill)("takes the same arguments in the library and in a model", () => {
    const inModel = (distribution, x) =>
      modelOf(1, (_x, m) => m.distribution("", "", distribution(m)).logDensity(x));
    expectClose(inModel(() => reference, points).logDensity([0]), logDensity);
    for (const [i, name] of Object.keys(family.parameters).entries()) {
      const outside = values.with(i, EXAMPLES[ranges[i]][1]);
      expectError(() => make(F, family, outside), "invalid-option", /must be/);
      expectError(() => inModel((m) => make(m, family, outside), points), "invalid-option", /must be/);
      if (family.named || !(name in (family.defaults ?? {}))) continue;
      const omitted = values.with(i, undefined);
      if (name === "lower") omitted[i + 1] = undefined;
      const x = make(F, family, omitted).quantile(0.3);
      expectClose(
        inModel((m) => make(m, family, omitted), x).logDensity([0]),
        make(F, family, omitted).logDensity(x),
      );
    }
  });
});

describe("a state-space model draws", () => {
  const column = (draws, k) => draws.filter((_, i) => i % 3 === k);

  test.each([[[0.5, 2, 3]], [[1e-3, 2e-3, 1e-3]]])("from dirichlet(%j)", (shapes) => {
    const draws = particles((m) => m.dirichlet(shapes));
    for (const [k, shape] of shapes.entries()) {
      const share = column(draws, k);
      const marginal = F.beta(shape, total(shapes) - shape);
      for (const x of [0.05, 0.5])
        expectRate(share.filter((value) => value <= x).length, DRAWS, marginal.cdf(x));
    }
    expectClose(total([...draws.subarray(0, 3)]), 1);
  });

  test("from each row of a multinomial", () => {
    const weights = [
      [1, 1, 0],
      [0, 3, 7],
    ];
    const rows = (m) => m.draw(m.multinomial([4, 9], weights));
    const draws = particles((m) => () => rows(m).row(1));
    for (const [k, p] of [0, 0.3, 0.7].entries()) expectDrawsFit(F.binomial(9, p), column(draws, k));
    const sums = particles((m) => () => rows(m).sum(1));
    expect(sums.every((sum, i) => sum === [4, 9][i % 2])).toBe(true);
  });

  test("from an ordered logistic", () => {
    const draws = particles((m) => m.orderedLogistic(0.4, [-1, 1]));
    const [low, high] = [-1.4, 0.6].map((x) => 1 / (1 + Math.exp(-x)));
    const counts = [0, 1, 2].map((k) => draws.filter((x) => x === k).length);
    expectCounts(counts, [low, high - low, 1 - high]);
  });
});

test("uniformInteger refuses an empty range and a value outside it, and can be truncated", () => {
  const observing = (distribution, y) => () => predicted(distribution, y);
  expectError(
    observing((m) => m.uniformInteger(3, 3), 3),
    "invalid-option",
    /upper must be above lower/,
  );
  expectError(
    observing((m) => m.uniformInteger(1, 7), 7),
    "invalid-option",
    /in the support of m.uniformInteger/,
  );
  const cut = modelOf(1, (_x, m) =>
    m.truncated(m.uniformInteger(-500, 500), { lower: -3, upper: 200 }).logDensity(0),
  );
  expectClose(cut.logDensity([0]), -Math.log(204));
});

test("a beta-binomial of too many trials for a cdf says so, and is still predicted", () => {
  expectError(() => F.betaBinomial(1e9, 1, 1).cdf(5), "too-large", /n of at most 10000000/);
  const draws = predicted((m) => m.truncated(m.betaBinomial(1e9, 1, 1), { lower: 1 }), 5).get("y");
  expectRate(draws.filter((x) => x < 3e8).length, DRAWS, 0.3);
});
