// Starts a Hamiltonian chain: its first point, a first guess at the scales, and other starts if it falls into a
// minor mode.
import { evaluatePoint } from "#kernels/hamiltonian";
import { log } from "../../../../assembly/math/log";
import {
  logDensityIndex,
  paddedSize,
  pointLength,
} from "../../../../assembly/methods/mcmc/hamiltonian/layout";
import { SCALES } from "../../../../assembly/methods/mcmc/hamiltonian/metric";
import { FermiacError, show } from "../../../core/errors.js";
import { pointAt } from "../../../core/point.js";
import type { KernelArray } from "../../../engine/resident.js";
import type { ChainState } from "../../../run/chain-job.js";
import { firstRow } from "../../../run/initial.js";
import type { HamiltonianPlan } from "./options.js";
import type { HamiltonianState } from "./state.js";

const START_ATTEMPTS = 20;
/** A start is on an exponential if its log density is under this, and halving it divides that by far more than 4. */
const FAR_BELOW = -1e5;
const EXPONENTIAL_FALL = 30;
/**
 * A mode is negligible if its log density and log mass are lower than another's by this much, plus GAP_PER_DIMENSION
 * for each dimension, which allows for the error of each scale.
 */
const HOPELESS_GAP = 15;
const GAP_PER_DIMENSION = 0.5;

/**
 * Halves a random start for as long as it is on the side of an exponential, as a log link gives. A chain needs hundreds
 * of iterations to come down from there, since each lowers the energy by only a small factor.
 */
function drawIn(
  plan: HamiltonianPlan,
  target: KernelArray,
  controls: Float64Array,
  start: Float64Array,
): Float64Array {
  const at = logDensityIndex(paddedSize(plan.shape.dimension));
  let point = start;
  while (point[at] < FAR_BELOW) {
    const nearer = point.map((value) => value / 2);
    evaluatePoint(target, controls, plan.firstMetric, nearer);
    if (!nearer.every(Number.isFinite) || nearer[at] <= point[at] / EXPONENTIAL_FALL) break;
    point = nearer;
  }
  return point;
}

/** The chain's start with its gradient, which must be finite. A random start is drawn again until it is. */
export function firstPoint(
  plan: HamiltonianPlan,
  target: KernelArray,
  controls: Float64Array,
  base: ChainState,
): Float64Array {
  const { where, shape } = plan;
  const size = paddedSize(shape.dimension);
  const point = new Float64Array(pointLength(size));
  for (let attempt = 1; ; attempt++) {
    point.set(base.row.subarray(0, shape.dimension));
    evaluatePoint(target, controls, plan.firstMetric, point);
    if (point.every(Number.isFinite))
      return plan.drawsStartsIn ? drawIn(plan, target, controls, point) : point;
    if (!plan.automatic || attempt === START_ATTEMPTS) break;
    base.row = firstRow(where, plan, target, 0, base.stepRng);
  }
  const message = `${where}: the gradient is ${show(pointAt(shape, point, size))} at the initial point, ${show(pointAt(shape, point, 0))}.${plan.causeAt?.(point) ?? ""} Start where it is finite.`;
  throw new FermiacError("bad-initial", message);
}

/**
 * Guesses the scales from the first gradient. A steep slope suggests a narrow axis, but a gentle one says nothing, as
 * the start may be near the mode.
 */
export function guessScales(
  { shape: { dimension } }: HamiltonianPlan,
  { metric, site: point }: HamiltonianState,
): void {
  for (let axis = 0; axis < dimension; axis++) {
    metric[SCALES + axis] = 1 / Math.sqrt(Math.max(1, Math.abs(point[paddedSize(dimension) + axis])));
  }
}

/** Saves the chain's point and metric, and moves it to a new random start. */
export function restart(plan: HamiltonianPlan, target: KernelArray, state: HamiltonianState): void {
  [state.scoutSite, state.scoutMetric, state.scoutHeight] = [state.site, state.metric, state.height];
  state.row = firstRow(plan.where, plan, target, 0, state.stepRng);
  state.site = firstPoint(plan, target, state.controls, state);
  state.metric = plan.firstMetric.slice();
  guessScales(plan, state);
}

/** What a window of warm-up showed of the mode that it was in. */
type Mode = Pick<HamiltonianState, "height" | "metric">;

/** The log of a mode's mass, up to a constant, by Laplace's approximation. */
function logMassOf({ height, metric }: Mode, dimension: number): number {
  return metric.subarray(SCALES, SCALES + dimension).reduce((sum, scale) => sum + log(scale), height);
}

/** Whether a mode is both far lower than another and far lighter. A low, broad one may hold most of the mass. */
function isNegligible(mode: Mode, other: Mode, dimension: number): boolean {
  const lighter = logMassOf(other, dimension) - logMassOf(mode, dimension);
  return Math.min(other.height - mode.height, lighter) > HOPELESS_GAP + GAP_PER_DIMENSION * dimension;
}

/**
 * Goes back to where the first start led if the second fell into a local mode of negligible mass. Between modes of
 * like mass it does not choose, so that chains still disagree and R-hat still warns.
 */
export function keepBetterStart({ shape: { dimension } }: HamiltonianPlan, state: HamiltonianState): void {
  if (isNegligible(state, { height: state.scoutHeight, metric: state.scoutMetric }, dimension)) {
    state.site.set(state.scoutSite);
    state.metric.set(state.scoutMetric);
  }
}

/**
 * Moves each chain that is in a negligible mode to where another chain is, with that one's tuning. It keeps its own
 * random stream, so the two part during the rest of warm-up. All must be at the start of the same stage.
 */
export function leaveMinorModes(states: readonly HamiltonianState[]): void {
  const dimension = states[0].scales.length;
  const best = states.reduce((a, b) => (logMassOf(b, dimension) > logMassOf(a, dimension) ? b : a));
  const lost = states.filter((state) => isNegligible(state, best, dimension));
  for (const state of lost) {
    for (const key of ["site", "metric", "controls", "scales"] as const) state[key].set(best[key]);
    state.restarted = 1;
  }
}
