import fc from "fast-check";
import { expect, test } from "vitest";
import { wasm as F } from "../../support/engines.js";
import { expectError } from "../../support/errors.js";
import { properties, seed } from "../../support/seeds.js";
import { expectFit, expectNear, expectRate } from "../../support/statistics.js";
import { spearman, thrownBy } from "./cases.js";

const f = () => 0;
const normals = (names: string) => Object.fromEntries([...names].map((name) => [name, F.normal()]));
const run = (inputs, correlations, more = {}) =>
  F.simulate({ inputs, correlations, f, samples: 64, seed: seed(1), ...more });

const PAIRS = [
  ["two curves", F.pert(1, 2, 9), F.gamma({ shape: 0.5, rate: 1 }), 0.7],
  ["nearly opposite curves", F.normal(), F.uniform(), -0.98],
  ["a curve and an event", F.logNormal(0, 1), F.bernoulli(0.2), 0.6],
  ["two events", F.bernoulli(0.1), F.bernoulli(0.3), 0.4],
  ["two unrelated events", F.bernoulli(0.1), F.bernoulli(0.1), 0],
  ["two counts", F.poisson(0.7), F.binomial(400, 0.5), -0.8],
  [
    "data that are mostly 0",
    F.empirical(Array.from({ length: 900 }, (_, i) => Math.max(0, i - 600))),
    F.normal(),
    0.5,
  ],
] as const;

// Sobol points bring a rank correlation's sd under 0.0003 in these cases, so the manual's bound of 0.002 is over six of
// them. The formula for inputs without ties would miss the discrete cases by 0.03 to 0.2.
test.each(PAIRS.flatMap((pair) => [["gaussian", ...pair] as const, ["t", ...pair] as const]))(
  "a %s copula reaches the rank correlation of %s",
  (copula, _name, a, b, rank) => {
    const result = run({ a, b }, [["a", "b", rank]], {
      copula,
      method: "sobol",
      replicates: 2,
      // Two events that share a scale make the roughest case.
      samples: copula === "t" && a.discrete && b.discrete ? 2 ** 19 : 2 ** 17,
    });
    expect(Math.abs(spearman(result.get("a"), result.get("b")) - rank)).toBeLessThan(0.002);
  },
);

test("a t copula keeps the margins, and has its own chance of joint extremes", () => {
  const [a, b] = [F.pert(0, 1, 5), F.normal()];
  const result = run({ a, b }, [["a", "b", 0]], { copula: "t", degreesOfFreedom: 2, samples: 50_000 });
  expectFit(result.get("a"), (x) => a.cdf(x));
  expectFit(result.get("b"), (x) => b.cdf(x));
  const [highA, highB] = [a.quantile(0.95), b.quantile(0.95)];
  const { estimate } = result.probability((x) => x.a > highA && x.b > highB);
  // From SciPy: the integral of norm.sf(t.isf(0.05, 2) * sqrt(w / 2))² over w ~ chi2(2). Independence gives 0.0025.
  expectRate(Math.round(estimate * 50_000), 50_000, 0.009936);
});

test("normal inputs get Pearson's correlation 2 sin(πρ / 6), and unlisted pairs get none", () => {
  const result = run(
    normals("abcd"),
    [
      ["a", "b", 0.5],
      ["c", "b", -0.3],
    ],
    { samples: 50_000 },
  );
  expectNear(
    result.expectation(({ a, b }) => a * b),
    2 * Math.sin(Math.PI / 12),
  );
  expectNear(
    result.expectation(({ a, c }) => a * c),
    0,
  );
  expectNear(
    result.expectation(({ a, d }) => a * d),
    0,
  );
});

test("correlations of ±1 hold exactly, and one with a constant is ignored", () => {
  const result = run({ ...normals("ab"), c: F.pert(2, 2, 2) }, [
    ["a", "b", -1],
    ["a", "c", 0.5],
  ]);
  expect(result.get("a")).toEqual(result.get("b").map((x) => -x));
});

test("ties limit a rank correlation, and the error says to what", () => {
  // With a continuous partner the limit is √(3 p (1 - p)).
  const error = thrownBy(() => run({ a: F.bernoulli(0.2), b: F.normal() }, [["a", "b", 0.8]]));
  expect(error.code).toBe("impossible-correlations");
  expect(error.message).toMatch(/"a" and "b" from reaching 0.8: its limit is 0.69/);
  expect(error.cause.correlations[0][2]).toBeCloseTo(Math.sqrt(0.48), 2);
});

test("an impossible set names the pairs at fault, and the nearest set is Higham's", () => {
  const error = thrownBy(() =>
    run(normals("abcde"), [
      ["d", "e", 0.5],
      ["a", "b", 1],
      ["b", "c", 1],
    ]),
  );
  expect(error.message).toMatch(
    /copula: \["a", "b", 1\], \["a", "c", 0\], \["b", "c", 1\]\. A pair that is not listed/,
  );
  // The nearest correlation matrix to this one has 0.7607 and 0.1573 (Higham, 2002).
  const [far, near] = [0.1573, 0.7607].map((r) => (6 / Math.PI) * Math.asin(r / 2));
  expect(error.cause.correlations).toEqual([
    ["d", "e", expect.closeTo(0.5, 2)],
    ["a", "b", expect.closeTo(near, 2)],
    ["a", "c", expect.closeTo(far, 2)],
    ["b", "c", expect.closeTo(near, 2)],
  ]);
});

test("the set that an error offers is always accepted", () => {
  const inputs = { ...normals("abc"), d: F.bernoulli(0.3), e: F.poisson(1) };
  const pairs = [..."abcde"].flatMap((first, i) =>
    [..."abcde"].slice(i + 1).map((second) => [first, second]),
  );
  const ranks = fc.array(fc.integer({ min: -10, max: 10 }), { minLength: 10, maxLength: 10 });
  fc.assert(
    fc.property(ranks, fc.constantFrom("gaussian", "gaussian", "t"), (tenths, copula) => {
      let correlations = pairs.map((pair, i) => [...pair, tenths[i] / 10]);
      try {
        run(inputs, correlations, { copula });
      } catch (error) {
        correlations = error.cause.correlations;
      }
      expect(run(inputs, correlations, { copula }).samples).toBe(64);
    }),
    properties(12),
  );
});

test.each([
  [[["a", "a", 0.5]], /two different inputs/],
  [[["a", "b", 60]], /from -1 to 1/],
  [
    [
      ["a", "b", 0.5],
      ["b", "a", 0.4],
    ],
    /an earlier entry/,
  ],
  [[["a", "v", 0.5]], /not one number with a quantile function/],
  [
    [
      [1, 0.5],
      [0.5, 1],
    ],
    /such as \["a", "b", 0.5\]/,
  ],
])("%j is refused", (correlations, message) => {
  expectError(
    () => run({ ...normals("ab"), v: F.dirichlet([1, 1]) }, correlations),
    "invalid-option",
    message,
  );
});
