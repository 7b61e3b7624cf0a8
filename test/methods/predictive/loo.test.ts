import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose, normalLogDensity } from "../../languages/model/support.js";
import { onBothEngines, wasm } from "../../support/engines.js";
import { codesOf, expectError } from "../../support/errors.js";
import { properties } from "../../support/seeds.js";

const R = JSON.parse(readFileSync(new URL("fixtures/loo.json", import.meta.url), "utf8"));
const FAMILIES = {
  normal: normalLogDensity,
  cauchy: (y, mu, sigma) => -Math.log(Math.PI * 0.6 * sigma * (1 + ((y - mu) / (0.6 * sigma)) ** 2)),
  logistic: (y, mu, sigma) => -Math.log(2 * sigma * Math.cosh((y - mu - 0.8) / sigma) ** 2),
  wide: (y, mu, sigma) => normalLogDensity(y, mu, 4 * sigma),
};
const matrixOf = ({ mu, sigma }, family = FAMILIES.normal): number[][] =>
  mu.map((mean, s) => R.y.map((y) => family(y, mean, sigma[s])));

function expectWithin(actual: ArrayLike<number>, expected: (number | null)[], tolerance: number) {
  expect(actual.length).toBe(expected.length);
  for (const [i, value] of expected.entries()) {
    if (value === null) expect(actual[i]).toBeNaN();
    else expect(Math.abs(actual[i] - value), `element ${i}`).toBeLessThan(tolerance);
  }
}

onBothEngines("loo beside R's", (F) => {
  test.each(Object.keys(R.cases))("agrees to 1e-8 on %s", (name) => {
    const recorded = R.cases[name];
    const result = F.loo({ logLikelihood: matrixOf(recorded), chains: recorded.chains });
    const { elpd, standardError, effectiveParameters, monteCarloError } = result;
    expectWithin([elpd, standardError, effectiveParameters, monteCarloError], recorded.totals, 1e-8);
    for (const key of [
      "pointwise",
      "pointwiseEffectiveParameters",
      "pointwiseMonteCarloError",
      "paretoK",
      "relativeEfficiency",
    ])
      expectWithin(result[key], recorded[key], 1e-8);
    expect([...result.unreliable].sort((a, b) => a - b)).toEqual(recorded.unreliable);
    expect(codesOf(result)).toEqual(recorded.unreliable.length > 0 ? ["high-pareto-k"] : []);
    for (const at of recorded.unreliable) expect(result.warnings[0].message).toContain(`observation ${at} (`);
  });

  test.each([0, 1, 2, 3])("compares models, case %i", (index) => {
    const { names, difference, standardError, weight } = R.comparisons[index];
    const results = [...names]
      .reverse()
      .map((name) => [name, F.loo({ logLikelihood: matrixOf(R.cases.chains, FAMILIES[name]), chains: 4 })]);
    const rows = F.compareModels(Object.fromEntries(results));
    const column = (key: string) => rows.map((row) => row[key]);
    expect(column("name")).toEqual(names);
    expectWithin(column("difference"), difference, 1e-8);
    expectWithin(column("standardError"), standardError, 1e-8);
    expectWithin(column("weight"), weight, 1e-4);
  });
});

const { compareModels, drawsFrom, fromJSON, loo } = wasm;
const { mu, sigma, chains, pointwise, relativeEfficiency } = R.cases.chains;
const matrix = matrixOf(R.cases.chains);

test("an array in the draws, a function, and given efficiencies give R's figures too", () => {
  const draws = drawsFrom(
    { mu, sigma, log_lik: matrix, other: matrix.map((row) => row.slice(0, 3)) },
    { chains },
  );
  const logLikelihood = (draw, y) => normalLogDensity(y, draw.mu, draw.sigma);
  for (const options of [
    { draws },
    { draws, logLikelihood, data: R.y },
    { draws, logLikelihood: matrix },
    { logLikelihood: matrix, relativeEfficiency },
  ])
    expectWithin(loo(options).pointwise, pointwise, 1e-8);
  expect(loo({ draws, logLikelihood: "other" }).names).toEqual(["other[0]", "other[1]", "other[2]"]);
});

test("log likelihoods far below the range of exp only shift the scores", () => {
  const result = loo({ logLikelihood: matrix.map((row) => row.map((value) => value - 5000)), chains });
  expectWithin(
    result.pointwise.map((value) => value + 5000),
    pointwise,
    1e-8,
  );
  expectWithin(result.pointwiseMonteCarloError, R.cases.chains.pointwiseMonteCarloError, 1e-8);
});

test("a likelihood that never changes is exact, and needs no warning", () => {
  const result = loo({ logLikelihood: Array(100).fill([-2, -3]), chains: 2 });
  expectWithin([result.elpd, result.effectiveParameters, result.monteCarloError], [-5, 0, 0], 1e-12);
  expect(result.warnings).toEqual([]);
});

test("a result prints, and comes back from JSON", () => {
  const result = loo({ logLikelihood: matrixOf(R.cases.heavy), observed: R.y });
  const copy = fromJSON(JSON.stringify(result), "loo");
  expect(copy).toEqual(result);
  expect(String(copy)).toMatch(/24 observations, from 400 draws.*elpd.*high-pareto-k/s);
  const other = loo({ logLikelihood: matrix, observed: [...R.y].reverse() });
  expectError(() => compareModels({ copy, other }), "mismatched-observations", /observation 0 is/);
  expectError(() => fromJSON({ ...result.toJSON(), paretoK: [] }), "bad-format", /paretoK/);
});

test("bad input names its cause", () => {
  const draws = drawsFrom({ mu });
  const bad = (options, message, code = "invalid-option") => expectError(() => loo(options), code, message);
  bad({}, /draws/);
  bad({ draws }, /no "log_lik"/, "unknown-name");
  bad({ draws, target: () => 0 }, /target must be a model/);
  bad({ draws, logLikelihood: () => 0 }, /data must be an array/);
  bad({ draws, logLikelihood: () => undefined, data: [1] }, /must return a number/, "bad-callback");
  bad({ draws, logLikelihood: matrix.slice(1) }, /one for each draw/);
  bad({ logLikelihood: [[0, 0], [0]] }, /logLikelihood\[1\]/);
  bad({ logLikelihood: [[0], ["0"]] }, /logLikelihood\[1\]\[0\]/);
  bad({ logLikelihood: [[0], [-Infinity]] }, /observation 0 is -Infinity under draw 1/, "bad-density");
  bad({ logLikelihood: [[], []] }, /number of observations/);
  bad({ logLikelihood: matrix, chains: 3 }, /divisor/);
  bad({ logLikelihood: matrix, relativeEfficiency: [1] }, /one number, or 24/);
  const [a, b] = [matrix, matrix.map((row) => row.slice(1))].map((logLikelihood) => loo({ logLikelihood }));
  expectError(() => compareModels({ a, b }), "mismatched-observations", /24 and the other 23/);
  expectError(() => compareModels([a, a] as never), "invalid-option", /by name/);
  expectError(
    () => compareModels({ a, draws } as never),
    "invalid-option",
    /"draws" must be a result of loo/,
  );
});

/** The stacking weights, in the order given, of models whose pointwise scores are known. */
function weightsOf(scores: number[][]): number[] {
  const rows = compareModels(
    Object.fromEntries(scores.map((row, k) => [k, loo({ logLikelihood: [row, row] })])),
  );
  return rows.sort((a, b) => +a.name - +b.name).map(({ weight }) => weight);
}

test("stacking weights have their closed forms", () => {
  // Each model alone predicts some observations, so its weight is its share of them. A copy takes half.
  const [a, b] = [
    [0, 0, 0, -900],
    [-900, -900, -900, 0],
  ];
  expectWithin(weightsOf([a, b, a]), [0.375, 0.25, 0.375], 1e-6);
  // The slope is exactly 0 at the boundary, which is the hardest case for a barrier.
  expectWithin(
    weightsOf([
      [0, 0],
      [Math.log(1.5), Math.log(0.5)],
    ]),
    [1, 0],
    1e-5,
  );
  expect(
    weightsOf([
      [0, 0],
      [-1e-3, -1e-3],
    ]),
  ).toEqual([1, 0]);
  expect(weightsOf([a])).toEqual([1]);
});

test("no mixture scores better than the stacked one", () => {
  const row = fc.array(fc.double({ min: -1, max: 0, noNaN: true }), { minLength: 12, maxLength: 12 });
  fc.assert(
    fc.property(
      fc.array(row, { minLength: 2, maxLength: 15 }),
      fc.constantFrom(1e-3, 1, 30, 3000),
      (unit, scale) => {
        const scores = unit.map((each) => each.map((value) => scale * value));
        const weights = weightsOf(scores);
        expectClose(
          weights.reduce((x, y) => x + y),
          1,
        );
        const densities = scores.map((each) =>
          each.map((value, i) => Math.exp(value - Math.max(...scores.map((s) => s[i])))),
        );
        const mixed = densities[0].map((_, i) =>
          weights.reduce((total, w, k) => total + w * densities[k][i], 0),
        );
        // The score is concave, so it is at its best if moving toward no model raises it.
        for (const each of densities)
          expect(each.reduce((total, value, i) => total + value / mixed[i], 0) / 12).toBeLessThan(1 + 1e-6);
      },
    ),
    properties(150),
  );
});
