// Fermiac's distributions and reductions inside a compiled function. The library's own results are the oracle.
import * as fermiac from "fermiac";
import { compile } from "fermiac/compile";
import * as plain from "fermiac/plain";
import { describe, expect, test } from "vitest";
import { expectError } from "../../support/errors.js";
import { seed } from "../../support/seeds.js";
import { densityOf, expectSame } from "./support.js";

const { bernoulli, categorical, covariance, effectiveSampleSize, gamma, logSumExp, mean, mixture } = fermiac;
const { multivariateNormal, normal, normalizeLogWeights, poisson, Rng, sum, truncated, variance } = fermiac;
const rng = new Rng(seed(1));
const y = Array.from({ length: 30 }, (_, i) => 0.2 + ((i * 7) % 11) / 4);

/** Each makes a distribution from a real, a positive number and a chance. */
const FAMILIES = {
  asymmetricLaplace: (f, a, s, p) => f(a, s, p),
  betaNegativeBinomial: (f, _a, s, p) => f(s, 4 * p, 2),
  exGaussian: (f, a, s, p) => f(a, s, p),
  frechet: (f, _a, s, p) => f(s, p),
  hypergeometric: (f) => f(5, 7, 9),
  logLogistic: (f, _a, s, p) => f(s, p),
  lomax: (f, _a, s, p) => f(s, p),
  skewNormal: (f, a, s, p) => f(a, s, 3 * p),
  vonMises: (f, a, s) => f(a, s),
  bernoulli: (f, _a, _s, p) => f(p),
  beta: (f, _a, s, p) => f(s, 3 * p),
  betaBinomial: (f, _a, s, p) => f(7, s, p),
  binomial: (f, _a, _s, p) => f(9, p),
  cauchy: (f, a, s) => f(a, s),
  chiSquared: (f, _a, s) => f(s),
  exponential: (f, _a, s) => f({ scale: s }),
  gamma: (f, _a, s, p) => f({ rate: p, shape: s }),
  geometric: (f, _a, _s, p) => f(p),
  gumbel: (f, a, s) => f(a, s),
  halfCauchy: (f, _a, s) => f(s),
  halfNormal: (f, _a, s) => f(s),
  halfStudentT: (f, _a, s) => f(s),
  inverseGamma: (f, _a, s, p) => f({ shape: s, scale: p }),
  laplace: (f, a, s) => f(a, s),
  logNormal: (f, a, s) => f(a, s),
  logistic: (f, a) => f(a),
  negativeBinomial: (f, _a, s, p) => f(s, p),
  normal: (f, _a, s) => f(undefined, s),
  pareto: (f, _a, s, p) => f(s, p),
  pert: (f, a, s, p) => f(-9, a, 9 + s, 8 * p),
  logUniform: (f, _a, s, p) => f(p / 9, 9 + s),
  poisson: (f, _a, s) => f(s),
  studentT: (f, a, s, p) => f(5 * p, a, s),
  triangular: (f, a, s) => f(-9, a, 9 + s),
  uniform: (f, a, s) => f(a - 9, 9 + s),
  uniformInteger: (f) => f(-2, 5),
  weibull: (f, _a, s, p) => f(s, 3 * p),
};

describe.each(Object.entries(FAMILIES))("%s", (name, make) => {
  const factory = Reflect.get(fermiac, name);
  const some = make(factory, 0, 1.5, 0.5);
  const xs = [0.2, 0.4, 0.55, 0.7, 0.9].map((p) => some.quantile(p));

  test("has its density and tails, with their gradients", () => {
    const f = ([a, b, c]) => {
      const d = make(factory, a, Math.exp(b), 0.5 / (1 + Math.exp(-c)));
      let total = -a * a + d.survival(xs[0]) + d.logCdf(xs[3]) + d.logSurvival(xs[0]);
      for (const x of xs) total += d.logDensity(x) + d.cdf(x);
      return total;
    };
    expect(expectSame(f, () => ({ make, factory, xs }), 3, rng).scalarBecause).toBeUndefined();
  });

  test("is the same at the ends of its support and beyond, from another build too", () => {
    const other = Reflect.get(plain, name);
    const f = ([x]) => make(other, 0, 1.5, 0.5).logDensity(x);
    const density = densityOf(
      compile(f, () => ({ make, other }), { strict: true }),
      1,
    );
    for (const x of [-9, -1, 0, 0.5, 1, 2, 20, Infinity])
      expect(density.logDensity([x])).toBeCloseTo(f([x]), 9);
  });
});

test("distributions from outside, in arrays and fields, and through the module", () => {
  const priors = [normal(0, 2), gamma({ shape: 2, scale: 3 }), plain.studentT(4)];
  const others = {
    cut: truncated(normal(), { lower: -3 }),
    joint: multivariateNormal({
      mean: [0, 1, 2],
      covariance: [
        [2, 1, 0],
        [1, 2, 0],
        [0, 0, 1],
      ],
    }),
    mixed: mixture([normal(), plain.laplace(1, 2)], [1, 3]),
    pick: categorical([1, 2, 5]),
  };
  const f = (x) =>
    priors.reduce((total, prior, i) => total + prior.logDensity(Math.exp(x[i])), priors[1].mean) +
    others.cut.logDensity(x[0]) +
    others.joint.logDensity(x) +
    others.mixed.logDensity(x[1]) +
    others.pick.logDensity(2) * fermiac.halfNormal().logDensity(Math.abs(x[2]));
  expectSame(f, () => ({ priors, others, fermiac }), 3, rng);
});

test("mixtures, truncations and categories made inside", () => {
  const f = ([a, b, c]) => {
    const parts = [a, b, 2].map((centre) => normal(centre, Math.exp(c)));
    const weights = [1, Math.exp(a), 2];
    const cut = truncated(normal(a, 2), { lower: b - 2 });
    const mixed = mixture(parts, weights);
    return (
      sum(y.map((value) => mixed.logDensity(value) + cut.logDensity(value))) +
      categorical(weights).logDensity(1)
    );
  };
  expect(
    expectSame(f, () => ({ normal, truncated, mixture, categorical, sum, y }), 3, rng).scalarBecause,
  ).toBeUndefined();
});

test("distributions of vectors made inside", () => {
  const { dirichlet, multinomial } = fermiac;
  const rows = y.map((value, i) => [value, y[29 - i], i / 10]);
  const f = ([a, b, c]) => {
    const shares = normalizeLogWeights([a, b, 0]);
    const r = Math.tanh(c);
    const joint = multivariateNormal({
      mean: [a, b, 0],
      covariance: [
        [1, r, 0.1],
        [r, 2, 0],
        [0.1, 0, Math.exp(a)],
      ],
    });
    let total =
      dirichlet([1, 2.5, Math.exp(c)]).logDensity(shares) + multinomial(6, shares).logDensity([1, 0, 5]);
    for (const row of rows) total += joint.logDensity(row);
    total += multivariateNormal({ mean: [0, c], covariance: [2, r, r, 1] }).logDensity([a, b]);
    return (
      total +
      Math.exp(dirichlet([1, 2]).logDensity([0.2, 0.7])) +
      Math.exp(multinomial(2, [1, 1]).logDensity([1, 2]))
    );
  };
  const uses = () => ({ dirichlet, multinomial, multivariateNormal, normalizeLogWeights, rows });
  expect(expectSame(f, uses, 3, rng).scalarBecause).toBeUndefined();
});

test("a density in scalar code, and at large counts", () => {
  const counts = [3, 2e9, 0];
  const f = ([a]) => sum(counts.map((count) => poisson(count + Math.exp(a)).logDensity(count)));
  expectSame(f, () => ({ counts, poisson, sum }), 1, rng);
  const looping = ([a]) => {
    let shape = 2 + a;
    while (shape < 5) shape *= 1.5;
    const d = gamma({ shape, rate: 2 });
    return d.logDensity(3) + d.logCdf(2);
  };
  expect(expectSame(looping, () => ({ gamma }), 1, rng).scalarBecause).toMatch(/loop/);
});

test.each([fermiac, plain])("reductions", (library) => {
  const { vectorExp, vectorLog } = library;
  const f = ([a, b]) => {
    const values = y.map((value) => Math.sin(a * value) + b);
    const weights = normalizeLogWeights(values);
    return (
      library.sum(values) +
      library.mean(y, weights) +
      library.variance(values) +
      variance(y, weights) +
      sum(values, y) +
      covariance(values, y) +
      effectiveSampleSize(weights) +
      library.logSumExp(values) +
      logSumExp([a, b]) +
      logSumExp([a, -Infinity, b]) +
      mean(vectorLog(vectorExp(values)))
    );
  };
  const uses = () => ({
    library,
    y,
    normalizeLogWeights,
    variance,
    sum,
    covariance,
    effectiveSampleSize,
    logSumExp,
    mean,
    vectorExp,
    vectorLog,
  });
  expect(expectSame(f, uses, 2, rng).scalarBecause).toBeUndefined();
});

test("a bad parameter is refused where the function refuses it, and nowhere else", () => {
  const f = ([mu, sd, p]) => {
    if (sd < -5) return -1;
    let total = bernoulli(p).logDensity(1);
    for (const value of y) total += normal(mu + value, sd).logDensity(1);
    return total;
  };
  const density = densityOf(
    compile(f, () => ({ bernoulli, normal, y }), { strict: true }),
    3,
  );
  for (const [point, message] of [
    [[0, -1, 0.5], /normal: sd must be a finite number above 0, but it is -1/],
    [[0, 0, 0.5], /normal: sd .* it is 0/],
    [[Infinity, 1, 0.5], /normal: mean .* it is Infinity/],
    [[0, 1, 1.5], /bernoulli: p must be a number from 0 to 1, but it is 1.5/],
  ] as const) {
    expectError(() => f(point), "invalid-option", message);
    expectError(() => density.logDensity(point), "invalid-option", message);
    expectError(() => density.gradient(point), "invalid-option", message);
  }
  expect(density.logDensity([0, -6, 2])).toBe(-1);
  expect(density.logDensity([0, 1, 0])).toBe(-Infinity);
});

test("what cannot be compiled says what to do", () => {
  const { product } = fermiac;
  const f = ([a]) => product([normal(a)]).logDensity([0.5]);
  expectError(
    () => compile(f, () => ({ product, normal }), { strict: true }),
    "not-compiled",
    /Call it outside/,
  );
});
