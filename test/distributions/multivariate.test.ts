// Each statistical check raises a false alarm with probability 1e-5.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { wasm as F, plain } from "../support/engines.js";
import { seed } from "../support/seeds.js";
import { expectCounts, expectRate, expectRelative } from "../support/statistics.js";
import { drawsOf, expectConsistent } from "./derived/checks.js";
import { expectDrawsFit } from "./fit.js";

const COUNT = 30_000;
const fixture = JSON.parse(readFileSync(new URL("./fixtures/multivariate.json", import.meta.url), "utf8"));
const centre = [1, -2];
const matrix = [
  [4, 1.2],
  [1.2, 1],
];

/** One number from each of many draws. */
function projected(d, project: (x: Float64Array) => number, index: number) {
  const size = d.dimension;
  const draws = d.fill(new Float64Array(COUNT * size), new F.Rng(seed(index)));
  return new Float64Array(COUNT).map((_, i) => project(draws.subarray(i * size, (i + 1) * size)));
}

it.each(fixture.cases as { name; args; x; logDensity }[])(
  "$name has mpmath's density at $x",
  ({ name, args, x, logDensity }) => {
    const error = Math.abs(F[name](...args).logDensity(x) - logDensity);
    expect(error).toBeLessThan(1e-10 * Math.max(1, Math.abs(logDensity) / 745));
  },
);

describe("draws", () => {
  // 4 + 4 × 1 - 4 × 1.2 is the variance of this contrast.
  const contrast = (x) => x[0] - 2 * x[1];

  it("of a normal have normal projections", () => {
    const d = F.multivariateNormal({ mean: centre, covariance: matrix });
    expectDrawsFit(F.normal(5, Math.sqrt(3.2)), projected(d, contrast, 1));
    expectDrawsFit(
      F.normal(1, 2),
      projected(d, (x) => x[0], 2),
    );
  });

  it.each([0.7, 5])("of a t with %s degrees of freedom have t projections", (df) => {
    const d = F.multivariateStudentT({ df, location: centre, scale: matrix });
    expectDrawsFit(F.studentT(df, 5, Math.sqrt(3.2)), projected(d, contrast, 3));
  });

  it.each([[[2, 3, 4]], [[0.3, 0.05, 2]], [[1e9, 2e9, 1e9]]])(
    "of dirichlet(%j) have beta margins",
    (shapes) => {
      const [a, b, c] = shapes;
      expectDrawsFit(
        F.beta(b, a + c),
        projected(F.dirichlet(shapes), (x) => x[1], 4),
      );
      expectDrawsFit(
        F.beta(a, c),
        projected(F.dirichlet(shapes), (x) => x[0] / (x[0] + x[2]), 5),
      );
    },
  );

  it.each([1e-4, 1e-310])("of a Dirichlet of four %s sum to 1 and favour no corner", (shape) => {
    const d = F.dirichlet([shape, shape, shape, shape]);
    expect(
      projected(d, (x) => Math.abs(x[0] + x[1] + x[2] + x[3] - 1), 6).every((miss) => miss < 1e-15),
    ).toBe(true);
    const counts = [0, 0, 0, 0];
    for (const corner of projected(d, (x) => x.indexOf(Math.max(...x)), 7)) counts[corner]++;
    expectCounts(counts, [0.25, 0.25, 0.25, 0.25]);
  });

  it.each([12, 1e9])("of a multinomial of %s trials have binomial margins", (n) => {
    const d = F.multinomial(n, [1, 0, 6, 3, 0]);
    expectDrawsFit(
      F.binomial(n, 0.4),
      projected(d, (x) => x[0] + x[3], 8),
    );
    expect(projected(d, (x) => +(x[0] + x[2] + x[3] === n && x[1] === 0 && x[4] === 0), 9).includes(0)).toBe(
      false,
    );
  });

  it("of a Dirichlet-multinomial have beta-binomial margins", () => {
    const d = F.dirichletMultinomial(30, [0.5, 3, 2]);
    const margin = F.betaBinomial(30, 2.5, 3);
    expectDrawsFit(
      margin,
      projected(d, (x) => x[0] + x[2], 20),
    );
    expectRelative(d.variance[1], margin.variance, 1e-14);
    expectConsistent(F, d);
    expect(drawsOf(plain, plain.dirichletMultinomial(30, [0.5, 3, 2]), 50)).toEqual(drawsOf(F, d, 50));
  });

  // Each is the variance of the contrast, whose scale is 3.2.
  it.each([
    ["wishart", F.gamma({ shape: 3.25, scale: 6.4 }), F.gamma({ shape: 3.25, scale: 8 })],
    [
      "inverseWishart",
      F.inverseGamma({ shape: 2.75, scale: 1.6 }),
      F.inverseGamma({ shape: 2.75, scale: 2 }),
    ],
  ])("of a %s have known quadratic forms", (name, ofContrast, ofFirst) => {
    const [d, same] = [F, plain].map((L) => L[name]({ df: 6.5, scale: matrix }));
    expectDrawsFit(
      ofContrast,
      projected(d, (x) => x[0] - 2 * (x[1] + x[2]) + 4 * x[3], 21),
    );
    expectRelative(d.mean[0], ofFirst.mean, 1e-14);
    expectRelative(d.variance[0], ofFirst.variance, 1e-14);
    expectConsistent(F, d);
    expect(drawsOf(plain, same, 50)).toEqual(drawsOf(F, d, 50));
    expect([d.logDensity([1, 2, 2, 1]), d.logDensity([2, 1, 0, 2])]).toEqual([-Infinity, -Infinity]);
    expect(() => F[name]({ df: 1, scale: matrix })).toThrow(/df must be above 1/);
  });

  it("of a product are independent", () => {
    const d = F.product([F.uniform(), F.poisson(3), F.uniform()]);
    expectDrawsFit(
      F.triangular(0, 1, 2),
      projected(d, (x) => x[0] + x[2], 10),
    );
    expectRate(
      projected(d, (x) => +(x[0] < 0.5 && x[1] === 0), 11).reduce((a, b) => a + b),
      COUNT,
      Math.exp(-3) / 2,
    );
  });
});

const makers = {
  multivariateNormal: (L) => L.multivariateNormal({ mean: centre, covariance: matrix }),
  multivariateStudentT: (L) => L.multivariateStudentT({ df: 1.5, location: centre, scale: matrix }),
  dirichlet: (L) => L.dirichlet([0.2, 3, 150]),
  multinomial: (L) => L.multinomial(500, [1, 30, 20]),
  "product of one kind": (L) => L.product(Array(3).fill(L.beta(2, 3))),
  "product of several": (L) => L.product([L.poisson(50), ...Array(2).fill(L.laplace()), L.dirichlet([1, 2])]),
  "mixture of vectors": (L) =>
    L.mixture([makers.multivariateNormal(L), L.product([L.gumbel(), L.beta(0.5, 2)])], [1, 2]),
};

it.each(Object.entries(makers))(
  "%s is one distribution singly, in bulk, in the table and on either engine",
  (_, make) => {
    const d = make(F);
    const rng = new F.Rng(seed(12));
    const expected = Array.from({ length: 300 }, () => [...d.sample(rng)]).flat();
    for (const L of [F, plain])
      expect(
        make(L)
          .fill(Array(expected.length), new L.Rng(seed(12)))
          .join(),
      ).toBe(expected.join());
    const { logWeights } = F.importanceSample({
      target: (x) => d.logDensity(x),
      proposal: d,
      samples: 201,
      seed: seed(13),
    });
    expect(Math.max(...logWeights.map(Math.abs))).toBeLessThan(1e-13);
  },
);

it("keeps its streams", async () => {
  const lines = Object.entries(makers).map(([name, make]) => `${name} ${make(F).sample(new F.Rng(1))}\n`);
  await expect(lines.join("")).toMatchFileSnapshot("./fixtures/multivariate-streams.txt");
});

it("has the textbook moments", () => {
  const moments = (d) => [...d.mean, ...d.variance];
  const t = (df: number) => F.multivariateStudentT({ df, location: centre, scale: matrix });
  expect(moments(t(4))).toEqual([1, -2, 8, 2]);
  expect(moments(t(2))).toEqual([1, -2, Infinity, Infinity]);
  expect(moments(t(1)).every(Number.isNaN)).toBe(true);
  expect(moments(F.dirichlet([1, 3]))).toEqual([
    0.25,
    0.75,
    expect.closeTo(3 / 80, 15),
    expect.closeTo(3 / 80, 15),
  ]);
  expectRelative(F.dirichlet([1e20, 1]).variance[0], 1e-40, 1e-14);
  expect(moments(F.multinomial(16, [1, 3]))).toEqual([4, 12, 3, 3]);
  expect(moments(F.product([F.poisson(3), makers.multivariateNormal(F)]))).toEqual([3, 1, -2, 3, 4, 1]);
});

it("has no density outside its support", () => {
  for (const x of [
    [0.5, 0.6],
    [-0.1, 1.1],
    [0, 1],
    [Infinity, 0],
  ])
    expect(F.dirichlet([2, 2]).logDensity(x)).toBe(-Infinity);
  for (const x of [
    [1, 1, 0],
    [1.5, 1.5, 0],
    [-1, 4, 0],
    [1, 1, 1],
  ])
    expect(F.multinomial(3, [1, 1, 0]).density(x)).toBe(0);
  expect(F.product([F.beta(0.5, 0.5), F.uniform()]).logDensity([0, 2])).toBe(-Infinity);
  expect(makers.multivariateStudentT(F).logDensity([Infinity, Infinity])).toBe(-Infinity);
});
