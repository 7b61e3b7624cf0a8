// Stacking weights (Yao, Vehtari, Simpson and Gelman, 2018): those of the mixture of the models' predictions that has
// the best leave-one-out score. The best weights are often exactly 0, so they are found by Newton's method on a
// logarithmic barrier that is lowered step by step.
//
// With p the predictive densities, this maximises mean log(p · w) - Σ w + barrier × Σ log w. As the barrier goes to 0,
// the weights come to sum to 1 with no constraint.
import { exp } from "../../../assembly/math/exp";

/** The barrier ends at 10 to the minus this. A weight that belongs at 0 is then at most about its square root. */
const STAGES = 13;
const MOST_STEPS = 50;
/** A stage ends when no weight would change by more than this share of itself. */
const SETTLED = 1e-4;
/** A step takes at most this share from a weight, which keeps it positive. */
const LARGEST_CUT = 0.9;
/** What is left below this is the barrier's doing. */
const NEGLIGIBLE = 1e-8;

/** Solves a positive definite system, given as rows that end with the right side, by Gauss-Jordan elimination. */
function solve(rows: Float64Array[]): number[] {
  for (const [k, pivot] of rows.entries()) {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[k] / pivot[k];
      for (let j = k; j < row.length; j++) row[j] -= factor * pivot[j];
    }
  }
  return rows.map((row, k) => row[rows.length] / row[k]);
}

/** Newton's step, as a share of each weight. */
function newtonStep(
  densities: readonly Float64Array[],
  weights: readonly number[],
  barrier: number,
): number[] {
  const [size, count] = [weights.length, densities[0].length];
  const rows = weights.map(() => new Float64Array(size + 1));
  const shares = new Float64Array(size);
  for (let i = 0; i < count; i++) {
    let mixed = 0;
    for (let k = 0; k < size; k++) mixed += weights[k] * densities[k][i];
    for (let k = 0; k < size; k++) shares[k] = densities[k][i] / mixed;
    for (let k = 0; k < size; k++) {
      const row = rows[k];
      for (let j = 0; j < size; j++) row[j] += shares[k] * shares[j];
      row[size] += shares[k] - 1;
    }
  }
  for (const [k, row] of rows.entries()) {
    for (let j = 0; j <= size; j++) row[j] *= (weights[k] * (weights[j] ?? 1)) / count;
    row[k] += barrier;
    row[size] += barrier;
  }
  return solve(rows);
}

/** @internal The weights for each model's pointwise log predictive densities. Identical models share theirs equally. */
export function stackingWeights(pointwise: readonly Float64Array[]): number[] {
  const best = pointwise.reduce((most, logs) => most.map((value, i) => Math.max(value, logs[i])));
  const densities = pointwise.map((logs) => logs.map((value, i) => exp(value - best[i])));
  let weights = pointwise.map(() => 1 / pointwise.length);
  for (let stage = 0, barrier = 1; stage <= STAGES; stage++, barrier /= 10) {
    for (let step = 0; step < MOST_STEPS; step++) {
      const changes = newtonStep(densities, weights, barrier);
      const length = LARGEST_CUT / Math.max(LARGEST_CUT, -Math.min(...changes));
      weights = weights.map((weight, k) => weight * (1 + length * changes[k]));
      if (changes.every((change) => Math.abs(change) < SETTLED)) break;
    }
  }
  const kept = weights.map((weight) => (weight < NEGLIGIBLE ? 0 : weight));
  const total = kept.reduce((a, b) => a + b);
  return kept.map((weight) => weight / total);
}
