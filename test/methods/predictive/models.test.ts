import { compareModels, drawsFrom, fromJSON, loo, model, normal, nuts, optimize, Rng } from "fermiac";
import { parseCsv } from "fermiac/csv";
import { stanModel } from "fermiac/stan";
import { expect, test } from "vitest";
import { expectClose, normalLogDensity, total, wave } from "../../languages/model/support.js";
import { codesOf, expectError } from "../../support/errors.js";
import { seed } from "../../support/seeds.js";

const y = wave(20).map((value) => 1 + 1.5 * value);
const conjugate = model((m) => m.observe("y", m.normal(m.param("mu", m.normal(0, 2)), 1), y));
const fit = nuts({ target: conjugate, seed: seed() });
/** Each observation's log density under the exact posterior of the others. */
const exact = y.map((value) => {
  const precision = 1 / 4 + y.length - 1;
  return normalLogDensity(value, (total(y) - value) / precision, Math.sqrt(1 + 1 / precision));
});

// Each of the 60 comparisons is at 5 standard errors, so a false alarm has a chance below 1e-4.
test.each([
  ["chains", () => fit],
  [
    "weighted draws",
    () => optimize({ target: conjugate, seed: seed() }).laplace({ samples: 4000, seed: seed(1) }),
  ],
  [
    "draws that need their weights",
    () => {
      const [proposal, rng] = [normal(1.3, 0.6), new Rng(seed(2))];
      const mu = Array.from({ length: 4000 }, () => proposal.sample(rng));
      return drawsFrom(
        { mu },
        { logWeights: mu.map((x) => conjugate.logDensity([x]) - proposal.logDensity(x)) },
      );
    },
  ],
])("matches exact leave-one-out of a conjugate model, from %s", (_, drawsOf) => {
  const result = loo({ target: conjugate, draws: drawsOf() });
  for (const [i, value] of exact.entries()) {
    expect(Math.abs(result.pointwise[i] - value)).toBeLessThan(5 * result.pointwiseMonteCarloError[i]);
    expect(result.pointwiseMonteCarloError[i]).toBeLessThan(0.02);
  }
  expect(result.warnings).toEqual([]);
});

test("draws from a file, and a Stan program's log_lik, give the same scores", async () => {
  const { elpd } = loo({ target: conjugate, draws: fit });
  for (const draws of [fromJSON(JSON.stringify(fit)), parseCsv(fit.toCsv())])
    expectClose(loo({ target: conjugate, draws }).elpd, elpd);
  const target = await stanModel(
    `data { vector[20] y; } parameters { real mu; } model { mu ~ normal(0, 2); y ~ normal(mu, 1); }
     generated quantities { vector[20] log_lik; for (i in 1:20) log_lik[i] = normal_lpdf(y[i] | mu, 1); }`,
    { y },
  );
  const draws = nuts({ target, seed: seed(3) });
  const expected = loo({ target: conjugate, draws }).elpd;
  expectClose(loo({ target, draws }).elpd, expected);
  expectClose(loo({ draws: parseCsv(draws.toCsv()) }).elpd, expected);
}, 60_000);

const ROWS = 700;
const X = Array.from({ length: ROWS }, (_, i) => wave(20, i));
const [x, group] = [wave(ROWS, 2), Array.from({ length: ROWS }, (_, i) => (7 * i) % 3)];
const pairs = X.map((row) => row.slice(0, 2));
const narrow = X.map((row) => row.slice(0, 3));
const LIKELIHOODS = {
  "a wide regression": (m, b) => [m.normal(m.matmul(X, m.concat(Array(4).fill(b.slice(0, 5)))), 2), x],
  groups: (m, b) => [m.bernoulliLogit(b.at(group).add(b.at(5).mul(x))), group.map((g) => g > 0)],
  softmax: (m, b) => [m.categoricalLogit(m.matmul(pairs, b.reshape(2, 3))), group],
  "a mixture": (m, b) => [m.mixture([m.normal(b.at(0), 1), m.studentT(4, b.at(1).mul(x), 2)], [0.3, 0.7]), x],
  "a scan": (m, b) => [
    m.normal(
      m.scan(0, x, (state, item) => state.mul(b.at(0)).add(item)),
      1,
    ),
    x,
  ],
  "a matrix of values": (m, b) => [m.laplace(b.slice(0, 3), 1), narrow],
  "multivariate rows": (m, b) => [
    m.multivariateNormal({
      mean: b.slice(0, 2),
      covariance: [
        [2, 1],
        [1, 2],
      ],
    }),
    pairs,
  ],
  "no parameter": (m) => [m.normal(0, 1), x],
};

// With 2,000 draws a block holds 525 observations. Tracked values are computed whole, and are the reference.
test.each(Object.keys(LIKELIHOODS))("blocks give the whole model's values: %s", (name) => {
  const target = model((m) => {
    const [distribution, values] = LIKELIHOODS[name](m, m.param("b", m.normal(0, 1), { size: 6 }));
    m.observe("first", m.normal(0, 3), [1, 2]);
    m.observe("y", distribution, values);
    m.track("log_lik", distribution.logDensity(values));
  });
  // Two points take turns, so that the weights have no tail to smooth and each score is a harmonic mean.
  const points = [wave(6), wave(6, 1)].map((point) => point.map((value) => value / 2));
  const result = loo({
    target,
    draws: drawsFrom({ b: Array.from({ length: 2000 }, (_, s) => points[s % 2]) }),
  });
  const [a, b] = points.map((point) =>
    [target.constrain(point).log_lik].flat().flatMap((row) => [...(row as Float64Array)]),
  );
  expect(result.names.length).toBe(2 + (name === "a matrix of values" ? 3 * ROWS : ROWS));
  expect(result.names.at(-1)).toBe(name === "a matrix of values" ? "y[699,2]" : "y[699]");
  const errors = a.map(
    (value, i) => result.pointwise[2 + i] + Math.log((Math.exp(-value) + Math.exp(-b[i])) / 2),
  );
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-10);
});

test("observations are chosen by name, and added terms are reported", () => {
  const target = model((m) => {
    const mu = m.param("mu", m.normal(0, 2));
    m.observe("y", m.normal(mu, 1), y);
    m.addLogDensity(m.normal(mu, 1).logSurvival([0, 1]));
    m.observe("z", m.normal(mu, 3), 2);
  });
  const draws = nuts({ target, samples: 300, seed: seed(4) });
  const [all, chosen] = [undefined, "y"].map((observations) => loo({ target, draws, observations }));
  expect([all.names.length, all.names.at(-1), codesOf(all)]).toEqual([21, "z", ["added-terms"]]);
  expect([chosen.pointwise, codesOf(chosen)]).toEqual([all.pointwise.slice(0, 20), []]);
  expectError(() => loo({ target, draws, observations: ["w"] }), "unknown-name", /no observation "w"/);
});

test("the warning names an observation that has too much influence", () => {
  const target = model((m) =>
    m.observe("y", m.normal(m.param("b", m.flat()).mul([...wave(9), 60]), 1), y.slice(10)),
  );
  const { warnings, unreliable } = loo({ target, draws: nuts({ target, samples: 4000, seed: seed(5) }) });
  expect(unreliable).toEqual([9]);
  expect(warnings[0].message).toMatch(/1 of 10 observations: y\[9\] \(/);
});

test("other data are noticed", () => {
  const other = conjugate.withData({ y: y.map((value, i) => value + +(i === 3)) });
  const [a, b] = [conjugate, other].map((target) => loo({ target, draws: fit }));
  expect(codesOf(b)).toEqual(["mismatched-draws"]);
  expect(codesOf(loo({ target: conjugate.withData({ y }), draws: fit }))).toEqual([]);
  expectError(() => compareModels({ a, b }), "mismatched-observations", /y\[3\] is/);
});
