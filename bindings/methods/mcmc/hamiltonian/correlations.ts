// Decides whether the metric should have correlations, and fits them to a window of warm-up.
import { fitDense, fitLowRank, fitSampleCovariance, whiteningError } from "#kernels/hamiltonian";
import { GRADIENTS, paddedSize, TRANSITIONS } from "../../../../assembly/methods/mcmc/hamiltonian/layout";
import { DENSE, RANK } from "../../../../assembly/methods/mcmc/hamiltonian/metric";
import type { HamiltonianPlan } from "./options.js";
import type { HamiltonianState } from "./state.js";

/** The draws kept for a low-rank fit. It works in twice this many dimensions, at a cost of their cube. */
const LOW_RANK_DRAWS = 64;
const DENSE_DRAWS = 2000;
/** Correlations are fitted to this share of a window, and judged on the rest. */
const TRAINING_SHARE = 0.7;
/** Up to this dimension a fit costs next to nothing, so it is always tried. */
const ALWAYS_TRIED = 32;
const LONG_WINDOW = 50;
/** The time of one multiplication in a fit, relative to that of one coordinate of a cheap leapfrog step. */
const FIT_COST = 0.5;
/**
 * Correlations must lower the whitening error by the share CLEAR_GAIN / dimension. It falls with the dimension
 * because one badly scaled direction is enough to slow a chain.
 */
const CLEAR_GAIN = 0.2;
/**
 * Amounts of shrinkage toward the diagonal, tried in turn for as long as they help. A normal target needs next to
 * none.
 */
const RIDGES = [0.3, 1e-2, 1e-4, 1e-7];
/** A whitening error of this many times the least possible shows that the curvature varies from place to place. */
const FAR_FROM_NORMAL = 1.5;
/** Such a target gets the most shrinkage, unless that multiplies the error by more than this. */
const SHRINKAGE_COST = 2.5;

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

/**
 * Whether to try a fit: always after a long window, and after a short one if its trajectories cost more than the fit
 * will.
 */
function isWorthFitting({ form, shape }: HamiltonianPlan, counters: Float64Array, count: number): boolean {
  const { dimension } = shape;
  if (dimension <= ALWAYS_TRIED || counters[TRANSITIONS] >= LONG_WINDOW) return true;
  const span = form === "dense" ? dimension : Math.min(dimension, 2 * count);
  return counters[GRADIENTS] * dimension > FIT_COST * span * span * (span + dimension / 4);
}

/**
 * The whitening error if gradients were linear in positions and the metric exact, as for a normal target: minus the
 * sum of products of centred positions and gradients. By the Cauchy-Schwarz inequality no metric has less.
 */
function leastError(draws: Float64Array, count: number, dimension: number): number {
  const size = paddedSize(dimension);
  let error = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const end = 2 * size * count;
    let mean = 0;
    for (let at = axis; at < end; at += 2 * size) mean += draws[at] / count;
    for (let at = axis; at < end; at += 2 * size) error -= (draws[at] - mean) * draws[at + size];
  }
  return error;
}

/** The ridge whose fit best whitens draws that it has not seen, or nothing if the diagonal is to be kept. */
function chooseRidge(
  plan: HamiltonianPlan,
  diagonal: Float64Array,
  draws: Float64Array,
  count: number,
): number | undefined {
  const { dimension } = plan.shape;
  const training = Math.floor(TRAINING_SHARE * count);
  const heldOut = draws.subarray(2 * paddedSize(dimension) * training);
  const score = (metric: Float64Array): number =>
    whiteningError(metric, heldOut, count - training, dimension);
  let best: number | undefined;
  let bestScore = Infinity;
  let shrunkScore = Infinity;
  for (const ridge of RIDGES) {
    const metric = withCorrelations(plan, diagonal, draws, training, ridge);
    const value = score(metric);
    if (!(value < bestScore)) break;
    if (best === undefined) shrunkScore = value;
    [best, bestScore] = [ridge, value];
    if (!hasCorrelations(metric)) break;
  }
  if (!plan.choosesForm) return best;
  // A dense fit to more draws than dimensions is exact for a normal target, so any error left is the target's doing.
  const isFarFromNormal =
    plan.form === "dense" &&
    count >= LONG_WINDOW &&
    training > dimension &&
    bestScore > FAR_FROM_NORMAL * leastError(heldOut, count - training, dimension);
  // Where correlations vary, a close fit to their average turns trajectories back before the slow directions have
  // moved. A shrunk fit takes smaller steps, and goes further.
  if (isFarFromNormal && shrunkScore < SHRINKAGE_COST * bestScore)
    [best, bestScore] = [RIDGES[0], shrunkScore];
  return bestScore < (1 - CLEAR_GAIN / dimension) * score(diagonal) ? best : undefined;
}

/** A diagonal metric with whatever correlations the plan calls for, from a window that kept `count` draws. */
export function addCorrelations(
  plan: HamiltonianPlan,
  state: HamiltonianState,
  diagonal: Float64Array,
  count: number,
): Float64Array {
  const { dimension } = plan.shape;
  const draws = state.draws.subarray(0, 2 * paddedSize(dimension) * count);
  if (plan.form === "diagonal") return diagonal;
  if (!plan.usesGradients) {
    fitSampleCovariance(diagonal, draws, count, dimension);
    return diagonal;
  }
  const tries =
    !plan.choosesForm || hasCorrelations(state.metric) || isWorthFitting(plan, state.tally, count);
  const ridge = tries ? chooseRidge(plan, diagonal, draws, count) : undefined;
  return ridge === undefined ? diagonal : withCorrelations(plan, diagonal, draws, count, ridge);
}
