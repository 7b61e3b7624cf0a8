// Values and gradients where a branch is NaN, data hold a zero, or a step on the way cancels or underflows.
import {
  type Expression,
  filterSeries,
  type ModelBuilder,
  model,
  nuts,
  type Operand,
  stateSpace,
} from "fermiac";
import { describe, expect, test } from "vitest";
import { expectClose, modelOf } from "../languages/model/support.js";
import { seed } from "../support/seeds.js";

/** Each point has its value and derivative, from mpmath at 1,200 digits. */
type Case = [name: string, term: (x: Expression, m: ModelBuilder) => Operand, points: number[][]];

const CASES: Record<string, Case[]> = {
  "branches and exact zeros": [
    [
      "a state that is only an output",
      (x, m) => m.scan({ s: x, out: 0 }, 2, ({ s }) => ({ s, out: s })).out,
      [[3, 6.0, 2.0]],
    ],
    [
      "a trend that reports its level before each change",
      (x, m) =>
        m.scan({ rate: x, trend: 0 }, [1, 2, 3], ({ rate }, t) => ({
          rate: rate.add(x.square()),
          trend: rate.mul(t),
        })).trend,
      [[2, 44.0, 38.0]],
    ],
    ["a branch chosen by data", (x, m) => m.select([1, 0], x.mul([1, -1]).sqrt(), 0), [[4, 2.0, 0.25]]],
    ["a broadcast in a branch", (x) => x.gt(0).select(x.sqrt().mul([1, 2]), 0), [[-1, 0.0, 0.0]]],
    [
      "a solve in a branch",
      (x, m) => x.gt(0).select(m.identity(6).mul(x).solve([1, 2, 3, 4, 5, 6]).sum(), x),
      [
        [-1, -1.0, 1.0],
        [2, 10.5, -5.25],
      ],
    ],
    [
      "a zero exposure",
      (x, m) => m.poisson(x.mul([0, 1])).logDensity([0, 1]),
      [[2, -1.30685281944005, -0.5]],
    ],
    ["the root of a zero", (x) => x.mul([0, 4]).sqrt(), [[1, 2.0, 1.0]]],
    [
      "the root of an underflow",
      (x) => x.exp().sqrt(),
      [[-800, 1.91516959671401e-174, 9.57584798357003e-175]],
    ],
    [
      // The terms are x exp(-x² k / 2), of which only the first counts.
      "roots of a spectrum whose tail underflows",
      (x) => x.square().mul([-1, -740, -745, -800, -1e6]).exp().mul(x.square()).sqrt(),
      [[2, 2 * Math.exp(-2), -3 * Math.exp(-2)]],
    ],
    [
      "a norm at zero",
      (x, m) =>
        m
          .stack([x, x.mul(2)])
          .square()
          .sum()
          .sqrt()
          .pow(3),
      [[0, 0.0, 0.0]],
    ],
    [
      "a zero dose",
      (x, m) => m.div([0, 2], x).pow(x).add(1).reciprocal(),
      [[0.5, 1.33333333333333, -0.0858431913599757]],
    ],
    [
      "a zero dose as a divisor",
      (x) => x.div([0, 2]).pow(x).add(1).reciprocal(),
      [[0.5, 0.666666666666667, 0.0858431913599757]],
    ],
    [
      "a hurdle",
      (x, m) => m.select([0, 1], m.logNormal(x, 1).logDensity([0, 1]), x),
      [[0.25, -0.700188533204673, 0.75]],
    ],
    [
      "one possible term",
      (x) => x.exp().mul([0, 0, 0, 0, 0, 0, 0, 0, 0, 3]).log().logSumExp(),
      [[1, 2.09861228866811, 1.0]],
    ],
    [
      "least squares with an empty group",
      (x, m) => m.stack([x, x.neg().sqrt()]).at(new Array(40).fill(0)).sub(1).square(),
      [[3, 160.0, 160.0]],
    ],
  ],
  "probabilities near 1": [
    [
      "1 - Φ",
      (x, m) => m.sub(1, x.normalCdf()).log(),
      [
        [7, -27.3843074988111, -7.1375456132265],
        [50, -1254.83136113942, -50.0199840319056],
      ],
    ],
    ["log Φ far out", (x) => x.normalCdf().log(), [[-1000000000.0, -5e17, 1000000000.0]]],
    [
      "1 - logistic, gathered",
      (x, m) => m.sub(1, x.mul([1, 2, 3, 4, 5]).logistic().at([4, 0, 0, 1, 1, 2])).log(),
      [
        [6, -84.0049636738925, -13.9950301312979],
        [200, -2800.0, -14.0],
      ],
    ],
    [
      "a logistic written out",
      (x, m) => m.sub(1, x.neg().exp().add(1).reciprocal()).log(),
      [
        [30, -30.0000000000001, -0.999999999999906],
        [800, -800.0, -1.0],
      ],
    ],
    ["1 - exp", (x, m) => m.sub(1, x.exp()).log(), [[-1e-12, -27.631021115929, -999999999999.5]]],
    [
      "1 - tanh²",
      (x, m) => m.sub(1, x.tanh().square()).log(),
      [
        [15, -28.6137056388803, -1.99999999999963],
        [-500, -998.61370563888, 2.0],
      ],
    ],
    [
      "a binomial probit",
      (x, m) => m.binomial(10, x.mul([-2, 1, 6]).normalCdf()).logDensity([0, 9, 10]),
      [
        [1.5, -1.03915850798743, -0.600812631650373],
        [9, -41.3255640203381, -9.10852310500287],
        [-40, -327356.180554769, 16360.724632881],
      ],
    ],
    [
      "a complementary log-log link",
      (x, m) => m.bernoulli(m.sub(1, x.mul([1, -200]).exp().neg().exp())).logDensity([0, 1]),
      [[4, -854.598150033144, -254.598150033144]],
    ],
    [
      "guessing",
      (x, m) => m.bernoulli(x.mul([1, 2]).logistic().mul(0.75).add(0.25)).logDensity([0, 0]),
      [[20, -60.5753641469647, -2.99999999793885]],
    ],
    [
      "an unknown chance of guessing",
      (x, m) => m.bernoulli(x.logistic().add(m.sub(1, x.logistic()).mul(x.mul(50).logistic()))).logDensity(0),
      [[1, -51.3132616875182, -50.73105857863]],
    ],
    [
      "a product of chances",
      (x, m) => m.bernoulli(x.logistic().mul(x.mul(2).logistic())).logDensity(0),
      [[40, -40.0, -1.0]],
    ],
    [
      "at least one of many",
      (x, m) => m.sub(1, m.sub(1, x.logistic()).pow([2.5, 70])).log(),
      [[-40, -74.8352140260765, 2.0]],
    ],
    [
      "an interval of a cdf",
      (x) => x.add(1).normalCdf().sub(x.normalCdf()).log(),
      [
        [7, -27.3847937007199, -7.13706716054662],
        [45, -1017.22609424195, -45.0222003283436],
        [-45, -972.703644030737, 44.022703854546],
      ],
    ],
    [
      "a beta near its ends",
      (x, m) => m.beta(2, 3).logDensity(x.logistic()),
      [
        [30, -57.5150933502123, -1.99999999999972],
        [40, -77.515093350212, -2.0],
        [800, -1597.51509335021, -2.0],
        [-800, -797.515093350212, 1.0],
      ],
    ],
    [
      "a Hill curve",
      (x, m) => m.bernoulli(m.pow([0, 2], x).div(m.pow([0, 2], x).add(1))).logDensity([0, 0]),
      [[70, -48.5203026391962, -Math.LN2]],
    ],
    [
      "a whole power of a negative number",
      (x, m) => m.sub(1, x.tanh().pow([2, 3])),
      [[-1, 1.86171849334518, -0.0910876735504497]],
    ],
    [
      "the room below an upper bound",
      (x, m) => m.sub(5, m.add(2, x.logistic().mul(3))).log(),
      [
        [30, -28.901387711332, -0.999999999999906],
        [800, -798.901387711332, -1.0],
      ],
    ],
    [
      "the room above a lower bound",
      (x, m) => m.add(2, x.exp()).sub(2).log(),
      [
        [-30, -30.0, 1.0],
        [-800, -800.0, 1.0],
      ],
    ],
    [
      "1 less a correlation squared",
      (x, m) => m.sub(1, m.add(-1, x.logistic().mul(2)).square()).log(),
      [
        [30, -28.6137056388803, -0.999999999999813],
        [-50, -48.6137056388801, 1.0],
      ],
    ],
  ],
  "underflow and overflow": [
    [
      "a product",
      (x) => x.exp().mul([2, 3]).log(),
      [
        [-740, -1478.20824053077, 2.0],
        [-800, -1598.20824053077, 2.0],
        [800, 1601.79175946923, 2.0],
      ],
    ],
    [
      "a sum with a zero",
      (x) => x.mul([1, 2, 3, 4, 5]).exp().mul([0, 1, 2, 3, 4]).sum().log(),
      [[-400, -800.0, 2.0]],
    ],
    [
      "a matrix product",
      (x, m) =>
        m
          .matmul(
            [
              [1, 0],
              [0, 2],
              [1, 1],
            ],
            x.mul([1, 3]).exp(),
          )
          .log(),
      [[-400, -1999.30685281944, 5.0]],
    ],
    [
      "a loop of products",
      (x) =>
        new Array(99)
          .fill(x)
          .reduce((product, factor) => product.mul(factor), x)
          .log(),
      [[1e-5, -1151.29254649702, 10000000.0]],
    ],
    [
      "a scan of products",
      (x, m) =>
        m
          .scan(1, 500, (product) => product.mul(x))
          .at(-1)
          .log(),
      [[0.01, -2302.58509299405, 50000.0]],
    ],
    [
      "a softmax written out",
      (x) =>
        x
          .mul([1, 1.001])
          .exp()
          .div(x.mul([1, 1.001]).exp().sum())
          .at(0),
      [
        [-900, 0.710949502624984, -0.000205500307342249],
        [900, 0.289050497375016, -0.000205500307342249],
      ],
    ],
    [
      "a gamma near 0",
      (x, m) => m.gamma({ shape: 0.25, rate: 1 }).logDensity(x.exp()),
      [[-800, 598.711977475302, -0.75]],
    ],
    ["a huge factor and a tiny one", (x, m) => x.exp().mul(m.sub(1, x).exp()), [[800, Math.E, 0.0]]],
    ["a small power", (x) => x.exp().pow(0.001), [[-800, 0.449328964117222, 0.000449328964117222]]],
    [
      "a rate that is a softplus",
      (x, m) => m.poisson(x.softplus()).logDensity(2),
      [[-800, -1600.69314718056, 2.0]],
    ],
    [
      "a vanishing shape",
      (x) => x.exp().logGamma(),
      [
        [-720, 720.0, -1.0],
        [-800, 800.0, -1.0],
      ],
    ],
    ["a vanishing scale", (x, m) => m.cauchy(0, x.exp()).logDensity(1), [[-400, -401.144729885849, 1.0]]],
  ],
};

describe.each(Object.keys(CASES))("%s", (group) => {
  test.each(CASES[group])("%s", (_, term, points) => {
    const target = model((m) => m.addLogDensity(m.track("term", term(m.param("x", m.flat()), m))));
    for (const [x, value, slope] of points) {
      for (const density of [target, target.likelihood]) {
        expectClose(density.logDensity([x]), value, 1e-11, `value at ${x}`);
        expectClose(density.gradient([x])[0], slope, 1e-10, `gradient at ${x}`);
      }
      const tracked = target.constrain([x]).term as number | Float64Array;
      const total = typeof tracked === "number" ? tracked : tracked.reduce((a, b) => a + b);
      expectClose(total, value, 1e-11, `tracked at ${x}`);
    }
  });
});

test("what is truly infinite or undefined stays so", () => {
  expect(modelOf(1, (x) => x.sqrt()).gradient([0])[0]).toBe(Infinity);
  expect(modelOf(1, (x) => x.exp().mul([0, 1]).log()).logDensity([0])).toBe(-Infinity);
  expect(modelOf(1, (x) => x.exp().mul([-1, 1]).log()).logDensity([0])).toBeNaN();
});

test("a prior keeps its density where a constrained parameter rounds to its bound", () => {
  const { prior } = model((m) => {
    m.param("rate", m.gamma({ shape: 2, rate: 1 }), { lower: [0, 0] });
    m.param("share", m.beta(2, 3), { upper: [1, 1] });
    m.param("weights", m.dirichlet([2, 2]));
  });
  const point = [-800, -900, 800, -800, -800];
  // With Jacobians, the densities are rate², 12 share² (1 - share)³ and 6 w₀² w₁².
  expectClose(prior.logDensity(point), 2 * -1700 + 2 * Math.log(12) - 5 * 800 + Math.log(6) - 1600);
  for (const [axis, slope] of [2, 2, -3, 2, 2].entries()) expectClose(prior.gradient(point)[axis], slope);
});

test("models that share their code fall back each on its own data, also after dispose", () => {
  const targets = [4, 9].map((factor) => modelOf(1, (x) => x.mul([0, factor]).sqrt()));
  for (let pass = 0; pass < 2; pass++) {
    expect(targets.map((target) => target.gradient([1])[0])).toEqual([1, 1.5]);
    for (const target of targets) target.dispose();
  }
});

test("a state-space model weighs an observation whose chance underflows", () => {
  const still = stateSpace((m) => ({
    initial: m.normal(50, 1e-12),
    transition: (x) => x,
    observation: (y, x) => m.sub(1, x.normalCdf()).mul(y).log(),
  }));
  const { logLikelihood } = filterSeries({ model: still, observations: [2], particles: 50, seed: seed() });
  expectClose(logLikelihood, -1254.13821395886, 1e-9);
});

test("a probit fit with a saturated dose has the posterior mean that quadrature gives", () => {
  const target = model((m) => {
    const p = m.param("b", m.normal(0, 2)).mul([-2, -1, 0, 1, 2, 6]).normalCdf();
    m.observe(m.binomial(10, p), [0, 1, 5, 9, 10, 10]);
  });
  const [{ mean, mcse }] = nuts({ target, seed: seed() }).summary();
  // A false alarm has a chance of about 1 in 100,000.
  expect(Math.abs(mean - 1.396)).toBeLessThan(4.5 * mcse + 5e-4);
});
