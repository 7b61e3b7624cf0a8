// Fits a chain's metric to a window of warm-up, and chooses whether it should have correlations.
import { fitDense, fitLowRank, fitSampleCovariance, fitScales, misfit } from "#kernels/hamiltonian";
import { GRADIENTS, paddedSize } from "../../assembly/hamiltonian/layout";
import { DENSE, RANK } from "../../assembly/hamiltonian/metric";
import type { HamiltonianPlan } from "./options.js";
import type { HamiltonianState } from "./state.js";

/** A low-rank fit works in twice this many dimensions, and its cost is their cube. */
const LOW_RANK_DRAWS = 64;
const DENSE_DRAWS = 2000;
/** Correlations are fitted to this share of a window, and judged on the rest. */
const TRAINING_SHARE = 0.7;
/** Below this dimension a fit costs next to nothing. */
const ALWAYS_TRIED = 32;
/** The time of a fit's innermost step, beside that of one coordinate of a cheap leapfrog step. */
const FIT_COST = 0.5;
/** Correlations must bring the misfit down to this share of the diagonal's. */
const CLEAR_GAIN = 0.95;
/** A near-normal target is best fitted with almost no shrinkage toward the diagonal, and others with more. */
const RIDGES = [1e-6, 1e-2, 0.3];

/** How many draws a window keeps, at most. */
export function drawCapacity({ form }: HamiltonianPlan): number {
  if (form === "low-rank") return LOW_RANK_DRAWS;
  return form === "dense" ? DENSE_DRAWS : 0;
}

export function hasCorrelations(metric: Float64Array): boolean {
  return metric[DENSE] !== 0 || metric[RANK] !== 0;
}

function withCorrelations(
  { form, shape, maxRank }: HamiltonianPlan,
  diagonal: Float64Array,
  draws: Float64Array,
  count: number,
  ridge: number,
): Float64Array {
  const metric = diagonal.slice();
  if (form === "dense") fitDense(metric, draws, count, shape.dimension, ridge);
  else fitLowRank(metric, draws, count, shape.dimension, ridge, maxRank);
  return metric;
}

/** Whether the window's trajectories took more arithmetic than a fit will, counting a cheap gradient. */
function isWorthFitting(
  { form, shape: { dimension } }: HamiltonianPlan,
  gradients: number,
  count: number,
): boolean {
  const span = form === "dense" ? dimension : Math.min(dimension, 2 * count);
  return dimension <= ALWAYS_TRIED || gradients * dimension > FIT_COST * span * span * (span + dimension / 4);
}

/** The ridge whose fit best whitens draws that it has not seen, or nothing if no fit clearly beats the diagonal. */
function chooseRidge(
  plan: HamiltonianPlan,
  diagonal: Float64Array,
  draws: Float64Array,
  count: number,
): number | undefined {
  const { dimension } = plan.shape;
  const training = Math.floor(TRAINING_SHARE * count);
  const heldOut = draws.subarray(2 * paddedSize(dimension) * training);
  const score = (metric: Float64Array): number => misfit(metric, heldOut, count - training, dimension);
  let best: number | undefined;
  let bestScore = plan.choosesForm ? CLEAR_GAIN * score(diagonal) : Infinity;
  for (const ridge of RIDGES) {
    const value = score(withCorrelations(plan, diagonal, draws, training, ridge));
    if (value < bestScore) [best, bestScore] = [ridge, value];
  }
  return best;
}

/** The metric for a window that kept `count` draws. */
export function fitMetric(plan: HamiltonianPlan, state: HamiltonianState, count: number): Float64Array {
  const { dimension } = plan.shape;
  const metric = state.metric.slice();
  const draws = state.draws.subarray(0, 2 * paddedSize(dimension) * count);
  fitScales(metric, state.moments, dimension, plan.usesGradients);
  if (plan.form === "diagonal") return metric;
  if (!plan.usesGradients) {
    fitSampleCovariance(metric, draws, count, dimension);
    return metric;
  }
  const tries =
    !plan.choosesForm || hasCorrelations(state.metric) || isWorthFitting(plan, state.tally[GRADIENTS], count);
  const ridge = tries ? chooseRidge(plan, metric, draws, count) : undefined;
  return ridge === undefined ? metric : withCorrelations(plan, metric, draws, count, ridge);
}
