// The ordered probit, the Dirichlet-multinomial and the Wisharts in models. The reference is the library, which
// test/distributions/ holds to SciPy. Each statistical check raises a false alarm with probability 1e-5.
import * as F from "fermiac";
import { expect, test } from "vitest";
import { expectDrawsFit } from "../../distributions/fit.js";
import { expectError } from "../../support/errors.js";
import { seed } from "../../support/seeds.js";
import { expectCounts } from "../../support/statistics.js";
import { expectClose, expectGradient, modelOf, total } from "./support.js";

const scale = [
  [2, 0.6, -0.3],
  [0.6, 1, 0.2],
  [-0.3, 0.2, 0.5],
];
const predicted = (distribution, example) =>
  F.model((m) => {
    m.param("unused", m.normal());
    m.observe("y", distribution(m), example);
  }).priorPredictive({ samples: 4000, seed: seed(1) });

test("an ordered probit has a normal's masses, far out too", () => {
  const at = (k) => modelOf(3, (x, m) => m.orderedProbit(x.at(0), x.slice(1)).logDensity(k));
  const noise = F.normal(0.4, 1);
  const chances = [noise.cdf(-1), noise.cdf(1) - noise.cdf(-1), noise.survival(1)];
  for (const [k, chance] of chances.entries()) {
    expectClose(at(k).logDensity([0.4, -1, 1]), Math.log(chance));
    expectGradient(at(k), [0.4, -1, 1]);
  }
  for (const predictor of [-50, 50]) {
    expectClose(at(1).logDensity([predictor, -1, 1]), F.normal().logSurvival(49));
    expectGradient(at(1), [predictor, -1, 1]);
  }
  const tail = modelOf(1, (x, m) => m.orderedProbit(x.at(0), [-1, 1]).logSurvival(1));
  expectClose(tail.logDensity([0.4]), Math.log(chances[2]));
  const draws = predicted((m) => m.orderedProbit(0.4, [-1, 1]), 1).get("y");
  expectCounts(
    chances.map((_, k) => draws.filter((x) => x === k).length),
    chances,
  );
});

test.each([1, 1e12])("a Dirichlet-multinomial of concentrations near %s has the library's masses", (size) => {
  const rows = [
    [1, 0, 4],
    [7, 2, 0],
  ];
  const target = modelOf(3, (x, m) => m.dirichletMultinomial([5, 9], x.exp().mul(size)).logDensity(rows));
  const point = [0.3, -1, 0.8];
  const shapes = point.map((x) => size * Math.exp(x));
  expectClose(
    target.logDensity(point),
    total(rows.map((row) => F.dirichletMultinomial(total(row), shapes).logDensity(row))),
  );
  expectGradient(target, point);
});

test("a Dirichlet-multinomial is predicted, and drawn in a state-space model", () => {
  const make = (m) => m.dirichletMultinomial(9, [0.5, 3, 2]);
  expectDrawsFit(F.betaBinomial(9, 3, 2.5), predicted(make, [7, 2, 0]).get("y[1]"));
  const model = F.stateSpace((m) => ({ initial: make(m), transition: (x) => x, observation: () => 0 }));
  const filter = F.particleFilter({ model, particles: 4000, quantiles: [], seed: seed(2) });
  filter.step();
  expectDrawsFit(
    F.betaBinomial(9, 3, 2.5),
    filter.particles.filter((_, i) => i % 3 === 1),
  );
});

test.each([
  ["wishart", F.gamma({ shape: 3, scale: 1 })],
  ["inverseWishart", F.inverseGamma({ shape: 2, scale: 0.25 })],
])("a %s is a prior for a matrix", (name, lastEntry) => {
  const library = Reflect.get(F, name)({ df: 6, scale });
  const target = F.model((m) => m.param("S", m[name]({ df: 6, scale })));
  const point = [0.3, -0.2, 0.1, 0.5, -0.7, 0.4];
  const matrixAt = (x) => target.constrain(x).S.flatMap((row) => [...row]);
  // The map from the free numbers to the lower triangle is itself triangular, in this order.
  const slopes = [
    [0, 0],
    [3, 3],
    [1, 4],
    [4, 6],
    [5, 7],
    [2, 8],
  ].map(([axis, entry]) => {
    const [up, down] = [1e-5, -1e-5].map((step) => matrixAt(point.with(axis, point[axis] + step))[entry]);
    return Math.log((up - down) / 2e-5);
  });
  expectClose(target.logDensity(point), library.logDensity(matrixAt(point)) + total(slopes), 1e-8);
  expectGradient(target, point);
  for (const [i, x] of target.unconstrain(target.constrain(point)).entries()) expectClose(x, point[i]);
  expect(F.model((m) => m.param("S", library)).logDensity(point)).toBe(target.logDensity(point));
  expectDrawsFit(lastEntry, target.priorPredictive({ samples: 4000, seed: seed(3) }).get("S[2,2]"));

  const observed = modelOf(2, (x, m) =>
    m[name]({ df: x.at(0), scale: x.at(1).mul(scale) }).logDensity(scale),
  );
  expectClose(observed.logDensity([6, 1]), library.logDensity(scale.flat()));
  expectGradient(observed, [6, 1]);
  expectError(
    () => F.model((m) => m.param("S", m[name]({ df: 2, scale }))),
    "invalid-option",
    /df must be above 2/,
  );
});
