import { checkMoves, gamma, reversibleJump } from "fermiac";
import { expect, it } from "vitest";
import { referenceJson } from "../support/reference-data.js";
import { seed } from "../support/seeds.js";
import { expectNear } from "../support/statistics.js";

// Yearly coal-mine explosions. There are k ~ Poisson(1) change points, at most 6, placed uniformly in the gaps
// between years, and each segment has a Poisson rate ~ Gamma(1, 1). A point is the k positions, then the k + 1 rates.
const { counts } = referenceJson("series/coal.json");
const years = counts.length;
const gaps = years - 1;
const before = [0];
for (const count of counts) before.push(before[before.length - 1] + count);

function model(k: number) {
  // 1 / k! from the Poisson prior, over the number of ways to place k points.
  let logPrior = 0;
  for (let j = 0; j < k; j++) logPrior -= Math.log(gaps - j);
  const target = (x: Float64Array) => {
    let sum = logPrior;
    for (let j = 0; j <= k; j++) {
      const [start, end, rate] = [j === 0 ? 0 : x[j - 1], j === k ? years : x[j], x[k + j]];
      if (end <= start || end > years || rate <= 0) return -Infinity;
      sum += (before[end] - before[start]) * Math.log(rate) - rate * (end - start + 1);
    }
    return sum;
  };
  return { target, dimension: 2 * k + 1, integers: Array.from({ length: k }, (_, j) => j) };
}

/** Splits a segment at a random gap. Its rate r becomes r × s and r / s, so the Jacobian is 2 r / s. */
function birth(k: number) {
  const stretch = gamma({ shape: 5, rate: 4 });
  const segmentOf = (x, position) => x.subarray(0, k).filter((own) => own < position).length;
  return {
    from: k,
    to: k + 1,
    auxiliary: {
      sample: (rng) => [rng.integer(1, years), stretch.sample(rng)],
      logDensity: (u) => stretch.logDensity(u[1]) - Math.log(gaps),
    },
    reverseAuxiliary: { sample: (rng) => rng.integer(0, k + 1), logDensity: () => -Math.log(k + 1) },
    forward(x, [position, s]: Float64Array) {
      const j = segmentOf(x, position);
      const next = Array.from<number>(x);
      next.splice(k + j, 1, x[k + j] * s, x[k + j] / s);
      next.splice(j, 0, position);
      return [...next, j];
    },
    reverse(x, [j]: Float64Array) {
      const next = Array.from<number>(x);
      const [position] = next.splice(j, 1);
      const [left, right] = next.slice(k + j);
      next.splice(k + j, 2, Math.sqrt(left * right));
      return [...next, position, Math.sqrt(left / right)];
    },
    logJacobian: (x, [position, s]: Float64Array) => Math.log((2 * x[k + segmentOf(x, position)]) / s),
  };
}

const problem = {
  models: [0, 1, 2, 3, 4, 5, 6].map(model),
  moves: [0, 1, 2, 3, 4, 5].map(birth),
  initial: { model: 0, x: [1] },
};

it("passes the birth and death moves of a change-point model", () => {
  expect(checkMoves({ ...problem, seed: seed(1) }).problems).toEqual([]);
});

it("finds the number of change points in the coal-mine explosions", () => {
  const result = reversibleJump({ ...problem, samples: 100_000, thin: 2, seed: seed(2) });
  for (const [k, truth] of [0, 0.229, 0.5038, 0.1999, 0.0549, 0.0108, 0.0016].entries()) {
    const { probability, standardError } = result.models[k];
    expect(Math.abs(probability - truth), `P(k = ${k})`).toBeLessThan(0.02);
    // The two rarest models are visited too seldom for a normal error.
    if (truth > 0.02) expectNear({ estimate: probability, standardError }, truth);
    expect(standardError).toBeLessThan(0.02 / 4.42);
  }
  expect(result.warnings).toEqual([]);
});
