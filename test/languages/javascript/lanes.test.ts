// Compiled code across lanes. The oracle is the JavaScript engine, which runs each sample alone from the same generator.
import fc from "fast-check";
import * as fermiac from "fermiac";
import { Rng } from "fermiac";
import { describe, expect, test } from "vitest";
import { properties, seed } from "../../support/seeds.js";
import { DIMENSION, randomData, randomFunction } from "./generate.js";
import { inLanes, isClose } from "./lanes.js";

/** More than one batch of lanes, and odd. */
const COUNT = 151;

function samplesOf(count = COUNT) {
  const rng = new Rng(seed());
  return Array.from({ length: count }, () => ({ a: 0.05 + 0.9 * rng.uniform(), b: 1 + 3 * rng.uniform() }));
}

/** A function from its source, which may use any of the library's names and of `outside`. */
function fromSource(source: string, outside = {}) {
  const all = { ...fermiac, ...outside };
  const names = Object.keys(all).filter((name) => new RegExp(`\\b${name}\\b`).test(source));
  return new Function(`{ ${names} }`, `return [${source}, () => ({ ${names} })];`)(all) as [never, never];
}

function expectSameAsCallback(source: string, outside = {}, constants = {}) {
  const lanes = inLanes(...fromSource(source, outside), samplesOf(), seed(), constants);
  const whole = lanes.block();
  for (const [i, row] of whole.entries()) {
    const expected = lanes.expected(i);
    if (!row.every((x, k) => isClose(x, expected[k]))) expect(row).toEqual(expected);
  }
  expect([...lanes.block(0, 1), ...lanes.block(1, 38), ...lanes.block(38)]).toEqual(whole);
}

test("random functions give the engine's values, and the same bits in any block", () => {
  let compared = 0;
  const property = fc.property(fc.noBias(fc.noShrink(fc.nat())), (number) => {
    const rng = new Rng(number);
    const [data, plain] = [randomData(rng), randomFunction(rng)];
    // A function may have no draws, only normals, which lanes can draw ahead, or several kinds.
    const draws = rng.choice([
      ["0"],
      ["rng.normal()"],
      ["0", "rng.normal()", "rng.uniform()", "rng.integer(0, 3)"],
    ]);
    const source = plain.replaceAll("Math.sin(", () => `Math.sin(${rng.choice(draws)} + `);
    const [f, uses] = fromSource(`({ point }, rng) => (${source})(point)`, data);
    const samples = Array.from({ length: 21 }, () => ({
      point: Float64Array.from({ length: DIMENSION }, () => 2 * rng.uniform() - 1),
    }));
    const lanes = inLanes(f, uses, samples, 0);
    const whole = lanes.block();
    expect([...lanes.block(0, 1), ...lanes.block(1, 5), ...lanes.block(5)], source).toEqual(whole);
    for (const [i, [value]] of whole.entries()) {
      const [expected] = lanes.expected(i);
      const nudged = (f as (inputs: object, rng: Rng) => number)(
        { point: samples[i].point.map((x) => x + 1e-9) },
        new Rng(i),
      );
      // A chaotic recurrence magnifies rounding, and nothing can be compared.
      if (!isClose(nudged, expected, 1e-6)) continue;
      compared++;
      if (!isClose(value, expected)) expect(value, source).toBe(expected);
    }
  });
  fc.assert(property, properties(60));
  expect(compared).toBeGreaterThan(900);
});

test.each(
  Object.entries({
    "a path that stops early": `({ a }, rng) => {
      let wealth = 10, month = 0;
      for (; month < 120; month++) if ((wealth = wealth * Math.exp(0.1 * rng.normal()) - a / 4) <= 0) break;
      return { month, ruined: wealth <= 0, next: rng.uniform() };
    }`,
    "paths as outputs, from several returns": `({ a }, rng) => {
      const level = new Float64Array(30), steps = [];
      for (let t = 1; t < 30; t++) steps.push((level[t] = level[t - 1] + rng.normal()) > 0);
      if (a < 0.3) return { level: level.map((x) => -x), steps, total: 0 };
      return { total: sum(level), steps, level };
    }`,
    "a drawn number of losses": `({ a, b }, rng) => {
      const losses = Array.from({ length: poisson(3 * b).sample(rng) }, () => logNormal(a, 2).sample(rng));
      let total = 0;
      for (const loss of losses) { if (loss < 1) continue; total += Math.min(loss, 20); }
      return [total, losses.length, Math.max(0, ...losses)];
    }`,
    "nested loops with labels, and counts at a drawn index": `({ a }, rng) => {
      const counts = [0, 0, 0, 0];
      let last = -1;
      years: for (let year = 0; year < 6; year++) {
        do {
          const kind = rng.integer(0, 4);
          switch (kind) { case 0: continue years; case 1: if (rng.uniform() < a / 3) break years; default: counts[kind]++; }
          last = year;
        } while (rng.uniform() < 0.7);
      }
      return { counts, last };
    }`,
    "an array of fixed length that grows after all": `({ a }) => {
      const list = [1, 2];
      for (let i = 0; i < 5 * a; i++) list[i] = i + a;
      return list.length + list.at(-1);
    }`,
    "objects that outlive a pass": `({ a }, rng) => {
      let best = { at: -1, value: 0 };
      for (let at = 0; at < 9; at++) { const next = { at, value: rng.normal() }; if (next.value > best.value + a) best = next; }
      return best;
    }`,
    "an index that only some lanes may read": `({ a }, rng) => {
      const table = [[1], [2, 3], [4, 5, 6]], k = Math.floor(6 * a);
      return k < 3 && rng.uniform() < 0.9 ? table[k][k] : -1;
    }`,
    "recursion, which runs as scalar code": `({ a }, rng) => {
      function size(depth) { return depth < 4 && rng.uniform() < a ? size(depth + 1) + size(depth + 1) : 1; }
      return { size: size(0), small: a < 0.5 };
    }`,
    "sorting, and summaries of a path": `({ a }, rng) => {
      const gains = Array.from({ length: 3 + Math.floor(20 * a) }, () => rng.normal()), ranks = gains.map((gain, at) => ({ at, size: Math.round(gain) }));
      ranks.sort((x, y) => y.size - x.size);
      const summaries = [median(gains), quantile(gains, a), sd(gains), correlation(gains, gains.map(Math.exp)), ranks[1].at];
      return { summaries, ends: quantile(gains, [0, 0.1, 1]) };
    }`,
    "a test that draws, and stops at its first success": `({ a }, rng) =>
      [[1, 2, 3].some(() => rng.uniform() < a), [1, 2, 3].every(() => rng.uniform() < a), rng.uniform()]`,
    "signed zeros and NaN in a bound": `({ a }) =>
      [1 / Math.max(0, -0 * a), 1 / Math.min(0, -0 * a), 1 / Math.max(a * 0, -0), Math.max(1, Math.sqrt(a - 0.5))]`,
  }),
)("%s", (_, source) => expectSameAsCallback(source));

test("constant inputs, a long one among them", () => {
  const rates = Array.from({ length: 100 }, (_, i) => i / 100);
  expectSameAsCallback(
    `({ a, years, rates, hedged }, rng) => {
      const path = new Float64Array(years);
      for (let t = 0; t < years; t++) path[t] = rates[t] * (hedged ? a : rng.normal());
      return { path };
    }`,
    {},
    { years: 7, rates, hedged: false },
  );
});

describe("makes the draws of the library's own", () => {
  const sampled = (list: string) =>
    `({ a, b }, rng) => [${list.split(";").map((each) => `${each}.sample(rng)`)}]`;

  test("families", () => {
    expectSameAsCallback(
      sampled(`normal(a, b); halfNormal(b); logNormal(a, b); laplace(a, b); exponential({ scale: b }); gumbel(a, b);
        weibull(b, a); pareto(b, a); bernoulli(a); logistic(a, b); beta(a, b); betaBinomial(9, a, b);
        binomial(80, a); cauchy(a, b); halfCauchy(b); gamma({ shape: a * b, rate: b }); chiSquared(b); geometric(a);
        inverseGamma({ shape: b, scale: a }); negativeBinomial(b, a); poisson(20 * a); studentT(b, a, 2); triangular(0, a, b);
        uniform(a, b); uniformInteger(2, 9); logUniform(a, b); pert(0, a, b); pert(0, a, b, b); categorical([a, b, 1])`),
    );
  });

  test("estimates", () => {
    expectSameAsCallback(
      sampled(`normal({ p5: 1, p95: 4 }); weibull({ p10: 1, p90: 4 }); metalog({ p10: 1, p50: 2, p90: 5 }); empirical([3, 1, 1, 2.5]);
        normal({ p5: a, p90: b }); logNormal({ p50: a, p95: b }); logNormal({ mean: b, sd: a }); gamma({ mean: b, sd: a });
        beta({ mean: a, sd: 0.1 }); discrete([5, -1, b], [a, 1, 2]); pert(2, 2, 2); triangular(2, 2, Math.max(2, b))`),
    );
  });

  test("derived distributions, with parameters that vary", () => {
    expectSameAsCallback(
      sampled(`truncated(normal(a, b), { lower: 0 }); locationScale(studentT(b), { location: a, scale: b });
        mixture([normal(a, 1), exponential({ rate: b })], [a, 1]); multivariateNormal({ mean: [a, 0], covariance: [[b, a], [a, 2]] })`).replace(
        "multivariateNormal",
        "...multivariateNormal",
      ),
    );
  });

  test("distributions from outside", () => {
    const { normal, gamma, mixture, truncated, product, transformed, dirichlet, multinomial } = fermiac;
    const covariance = [
      [2, 1],
      [1, 3],
    ];
    const outside = {
      one: truncated(gamma({ shape: 2, rate: 1 }), { lower: 1, upper: 3 }),
      two: mixture([normal(0, 1), normal(5, 2)], [1, 3]),
      three: transformed(normal(), { forward: Math.exp, inverse: Math.log }),
      four: fermiac.multivariateNormal({ mean: [1, 2], covariance }),
      five: product([normal(), gamma({ shape: 3, rate: 2 })]),
      six: dirichlet([0.5, 2, 3]),
      seven: multinomial(12, [1, 2, 3]),
    };
    expectSameAsCallback(
      `({ a }, rng) => {
        const [first, second] = [four.sample(rng), four.sample(rng)];
        const numbers = [one.sample(rng), a < 0.5 ? two.sample(rng) : 0, three.sample(rng)];
        return { numbers, first, second, five: five.sample(rng), six: six.sample(rng), seven: seven.sample(rng) };
      }`,
      outside,
    );
  });

  test("choices", () => {
    expectSameAsCallback(
      `({ a }, rng) => [rng.choice(history).gain, rng.choice([1, 5, 9], { weights: [a, 1, 2] }), ...rng.choice([2, 3, a], { size: 3 })]`,
      { history: [{ gain: 0.1 }, { gain: -0.2 }, { gain: 0.4 }] },
    );
  });
});

test.each(["quantile(a)", "inverseSurvival(a ** 40)"])("%s", (method) => {
  const list = `normal(a, b); logNormal(a, b); uniform(a, b); logUniform(a, b); exponential({ rate: b }); weibull(b, 2);
    pareto(b, 2); gumbel(a, b); logistic(a, b); laplace(a, b); cauchy(a, b); triangular(0, a, b); pert(0, a, b);
    gamma({ shape: b, rate: 2 }); poisson(b); studentT(4); metalog({ p10: 1, p50: 2, p90: 5 })`;
  expectSameAsCallback(`({ a, b }) => [${list.split(";").map((each) => `${each}.${method}`)}]`);
});

test.each([
  ["if (a > 0.9) throw new Error('large'); return a;", /threw.*large/],
  ["return [1, 2][a > 0.9 ? 2 : 0];", /the index is 2, but the array has 2/],
  ["return normal(0, 0.9 - a).sample(rng);", /sd must be a finite number above 0/],
  ["return poisson(a > 0.9 ? 1e300 : 3).sample(rng);", /poisson: .* must be/],
  ["return { path: new Float64Array(a > 0.9 ? 3 : 2) };", /the length of path changed from 2/],
])("an error gives its cause and the inputs: %s", (body, cause) => {
  const samples = [...new Array(140).fill({ a: 0.5 }), { a: 0.95 }, { a: 0.99 }];
  const { block } = inLanes(...fromSource(`({ a }, rng) => { ${body} }`), samples, 1);
  expect(block).toThrow(cause);
  expect(block).toThrow(/The inputs were a = 0\.95\./);
});

test("a misspelt input is named", () => {
  const [f, uses] = fromSource("({ rate }) => 2 * rate");
  expect(() => inLanes(f, uses, samplesOf(1), 1)).toThrow(/It reads rate, which is not one of its inputs/);
});

test("the comparison with the function finds data that have changed", () => {
  const scales = [1];
  const f = (_, rng) => scales[0] * rng.normal();
  const uses = () => ({ scales: [2] });
  expect(() => inLanes(f, uses, samplesOf(1), 1)).toThrow(/but its compiled form gives/);
});
