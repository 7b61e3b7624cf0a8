// What makes a compiled function quick at many points, or for many proposals, must not change its values.
import { bernoulli, binomial, filterSeries, normal, particleMetropolis, Rng } from "fermiac";
import { compile } from "fermiac/compile";
import { expect, test } from "vitest";
import { seed } from "../../support/seeds.js";
import { densityOf, expectSame } from "./support.js";

test.each([
  ([a, b]) => -0.5 * a * a - 5 * (b - a * a) ** 2,
  ([a, b]) => Math.log(Math.exp(-(a * a)) + Math.exp(-(b * b))),
  ([a, b]) => (a < 0 ? -Infinity : Math.log(a) + Math.log1p(b) - Math.log(1 + Math.exp(b))),
  ([a, b]) => Math.sin(a) * Math.expm1(b) + Math.tanh(a * b) + Math.sqrt(a),
])("a block has the bits of its points alone: %s", (f) => {
  const density = densityOf(compile(f, undefined, { strict: true }), 2);
  const rng = new Rng(seed());
  const extremes = [0, -1, 1e-310, 40, -800, 800, Infinity];
  const count = 401;
  const points = Float64Array.from({ length: 2 * count }, () =>
    rng.uniform() < 0.2 ? rng.choice(extremes) : rng.normal(),
  );
  const together = new Float64Array(count);
  const close = density.engine.openScope();
  density.engine.logDensities(density.pack("test", density.shape), points, together, count);
  close();
  expect(together).toEqual(together.map((_, i) => density.logDensity(points.subarray(2 * i, 2 * i + 2))));
});

test("a chance that is a logistic, however it reaches a distribution", () => {
  const x = [-1, 0.5, 2];
  const sigmoid = (z) => 1 / (1 + Math.exp(-z));
  const f = ([a, b]) => {
    let [total, z] = [0, a];
    for (const value of x) {
      const p = 1 / (Math.exp(z) + 1);
      z += b * value;
      total +=
        bernoulli(p).logDensity(+(value > 0)) + binomial(4, sigmoid(z)).logDensity(3) + bernoulli(p).cdf(0);
    }
    return total;
  };
  expectSame(f, () => ({ x, sigmoid, bernoulli, binomial }), 2, new Rng(seed()));
});

const observations = [0.3, 1.1, 1.4, 2.6];
const same = (f) => f;
const strictly = (f, uses?) => compile(f, uses, { strict: true });

// With no draws in the transition, the compiled filter and the callback's see the same particles.
test.each(
  Object.entries({
    numbers: (wrap, drift) =>
      wrap(
        (x) => x + drift,
        () => ({ drift }),
      ),
    "an array and an object": (wrap, drift) => {
      const [rates, settings] = [[drift, 1, drift / 2], { share: 0.9, lag: 2, kind: "on" }];
      return wrap(
        (x) => settings.share * x + (settings.kind === "on" ? rates[settings.lag] : 0),
        () => ({ rates, settings }),
      );
    },
    "a whole number that changes": (wrap, drift) => {
      const steps = Math.round(3 * Math.abs(drift));
      return wrap(
        (x) => x + steps / 4,
        () => ({ steps }),
      );
    },
    "objects that are indexed at run time": (wrap, drift) => {
      const regimes = [{ drift }, { drift: -drift }];
      return wrap(
        (x) => x + regimes[+(x > 2)].drift,
        () => ({ regimes }),
      );
    },
    "a distribution": (wrap, drift) => {
      const pull = normal(drift, 2);
      return wrap(
        (x) => x + pull.cdf(x),
        () => ({ pull }),
      );
    },
  }),
)("particleMetropolis sees each proposal's own values: %s", (_, transitionFor) => {
  const run = (wrap) =>
    particleMetropolis({
      prior: normal(),
      model: (drift) => ({
        initial: normal(),
        transition: transitionFor(wrap, drift),
        observation: wrap((y, x) => -0.5 * (y - x) ** 2),
      }),
      observations,
      particles: 20,
      proposal: { scale: 0.5 },
      chains: 1,
      warmup: 0,
      samples: 20,
      seed: seed(),
    }).get(0);
  const expected = Array.from(run(same));
  expect(new Set(expected).size).toBeGreaterThan(1);
  expect(Array.from(run(strictly))).toEqual(expected.map((value) => expect.closeTo(value, 9)));
});

test("a filter's arguments may change their kind from step to step", () => {
  const inputs = [[1], [2, 3], [true, 0], [0.5, 1]];
  const run = (wrap) =>
    filterSeries({
      initial: normal(),
      transition: wrap((x, _rng, input) => x + input[0] + input.length),
      observation: wrap((y, x) => -0.5 * (y - x) ** 2),
      observations,
      inputs,
      particles: 50,
      seed: 1,
    }).logLikelihood;
  expect(run(strictly)).toBeCloseTo(run(same), 9);
});
