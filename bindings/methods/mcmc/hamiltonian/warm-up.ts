// Takes a Hamiltonian chain through the stages of warm-up, and fits its metric at the end of each window.
import { fitScales, restartStepSize, tuneChain } from "#kernels/hamiltonian";
import { exp } from "../../../../assembly/math/exp";
import {
  ENERGY_MEAN,
  GRADIENTS,
  INTEGRATION_TIME,
  INVALID,
  MAX_DEPTH,
  MAX_DEPTH_HITS,
  MEAN_LOG_STEP,
  MOVES,
  paddedSize,
  STEP_SIZE,
  TIME_SUM,
  TRANSITIONS,
} from "../../../../assembly/methods/mcmc/hamiltonian/layout";
import { SCALES } from "../../../../assembly/methods/mcmc/hamiltonian/metric";
import { checkStorable } from "../../../core/checks.js";
import type { KernelArray } from "../../../engine/resident.js";
import { addCorrelations, drawCapacity } from "./correlations.js";
import { checkChain } from "./guards.js";
import type { HamiltonianPlan } from "./options.js";
import { comparisonsOf, type Stage, stagesOf } from "./schedule.js";
import { guessScales, keepBetterStart, restart } from "./start.js";
import type { HamiltonianState } from "./state.js";

/**
 * `hmc` warms up with NUTS, and its trajectories then last this share of the mean tree's duration. It is under a half
 * because a tree runs both ways in time, and past its turn.
 */
const TREE_SHARE = 0.45;
/** The duration if there are no trees to learn from: a quarter of the period on a standard normal. */
const DEFAULT_TIME = Math.PI / 2;
/**
 * Dual averaging leans toward this multiple of the first guess at the step size. Stan's multiple suits its long
 * windows, but short ones have no time to come down from it.
 */
const STEP_BOOST = 2;
const STAN_STEP_BOOST = 10;
/** A metric has settled when a window at least this long changes no scale by this factor. */
const SHORTEST_SETTLED = 70;
const SETTLED_CHANGE = 1.25;

export class WarmUp {
  /** The iterations after which the chains compare their modes. */
  readonly comparisons: readonly number[];
  readonly #plan: HamiltonianPlan;
  readonly #stages: readonly Stage[];
  /** Whether the last stage, and all that follows, takes static trajectories as long as the trees before it suggest. */
  readonly #learnsIntegrationTime: boolean;
  readonly #drawWidth: number;
  readonly #capacity: number;

  constructor(plan: HamiltonianPlan, learnsIntegrationTime: boolean) {
    this.#plan = plan;
    this.#stages = stagesOf(plan);
    this.comparisons = comparisonsOf(plan, this.#stages);
    this.#learnsIntegrationTime = learnsIntegrationTime;
    this.#drawWidth = 2 * paddedSize(plan.shape.dimension);
    this.#capacity = Math.min(drawCapacity(plan), Math.max(...this.#stages.map(({ length }) => length)));
    const values = this.#capacity * this.#drawWidth + 2 * plan.firstMetric.length;
    checkStorable(plan.where, plan.streams.length * values, "Use fewer chains, or a diagonal metric.");
  }

  newDraws(): Float64Array {
    return new Float64Array(this.#capacity * this.#drawWidth);
  }

  begin(target: KernelArray, state: HamiltonianState): void {
    if (this.#plan.usesGradients && this.#stages[0].fits) guessScales(this.#plan, state);
    this.#enter(target, state, 0, DEFAULT_TIME);
    if (this.#plan.warmup === 0) this.#endStage(target, state);
  }

  /** Takes up to `count` iterations: none, once the chain has settled. */
  advance(target: KernelArray, state: HamiltonianState, count: number): void {
    for (let left = count; left > 0 && state.stage < this.#stages.length; ) {
      const { length } = this.#stages[state.stage];
      const taken = Math.min(left, length - state.stageWarmed);
      const visited = new Float64Array(taken * this.#drawWidth);
      const { controls, metric, stepRng, site: point, tally: counters, moments, batches } = state;
      tuneChain(target, controls, metric, stepRng, point, counters, moments, batches, visited, taken);
      checkChain(this.#plan, state);
      this.#keep(state, visited, taken, length);
      state.warmed += taken;
      state.stageWarmed += taken;
      left -= taken;
      if (state.stageWarmed === length) this.#endStage(target, state);
    }
  }

  /** Stores draws for the metric's fit. If the stage has more than there is room for, it is thinned evenly. */
  #keep(state: HamiltonianState, visited: Float64Array, count: number, length: number): void {
    const width = this.#drawWidth;
    if (length <= this.#capacity) {
      state.draws.set(visited, state.stageWarmed * width);
      return;
    }
    for (let i = 0; i < count && this.#capacity > 0; i++) {
      const slot = Math.floor(((state.stageWarmed + i) * this.#capacity) / length);
      state.draws.set(visited.subarray(i * width, (i + 1) * width), slot * width);
    }
  }

  #enter(target: KernelArray, state: HamiltonianState, stage: number, integrationTime: number): void {
    const { controls, metric, stepRng, site: point, tally: counters } = state;
    state.stage = stage;
    if (stage < this.#stages.length - 1) state.batches.fill(0);
    controls[MAX_DEPTH] = this.#stages[stage].maxDepth;
    if (this.#learnsIntegrationTime && stage === this.#stages.length - 1)
      controls[INTEGRATION_TIME] = integrationTime;
    if (this.#plan.stepSize !== undefined) return;
    const boost = this.#plan.usesGradients ? STEP_BOOST : STAN_STEP_BOOST;
    restartStepSize(target, controls, metric, stepRng, point, counters, boost);
  }

  /** Fits the metric, and returns the largest factor by which a scale changed either way. */
  #refit(state: HamiltonianState, length: number): number {
    const { dimension } = this.#plan.shape;
    const metric = state.metric.slice();
    fitScales(metric, state.moments, dimension, this.#plan.usesGradients);
    let change = 1;
    state.growth = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const ratio = metric[SCALES + axis] / state.scales[axis];
      state.scales[axis] = metric[SCALES + axis];
      change = Math.max(change, ratio, 1 / ratio);
      if (ratio > state.growth) [state.growth, state.growingAxis] = [ratio, axis];
    }
    state.metric = addCorrelations(this.#plan, state, metric, Math.min(length, this.#capacity));
    return change;
  }

  #endStage(target: KernelArray, state: HamiltonianState): void {
    const { tally: counters, controls } = state;
    const last = this.#stages.length - 1;
    const { length, fits, afterwards } = this.#stages[state.stage];
    const change = fits ? this.#refit(state, length) : 1;
    const settled =
      this.#plan.endsWarmupEarly &&
      length >= SHORTEST_SETTLED &&
      change < SETTLED_CHANGE &&
      counters[MAX_DEPTH_HITS] === 0 &&
      counters[MOVES] > 0;
    const integrationTime = (TREE_SHARE * counters[TIME_SUM]) / counters[TRANSITIONS];
    state.warmupGradients += counters[GRADIENTS];
    state.warmupInvalid += counters[INVALID];
    state.stageWarmed = 0;
    state.meanSteps = counters[GRADIENTS] / Math.max(1, length);
    state.height = -counters[ENERGY_MEAN];
    counters.fill(0);
    state.moments.fill(0);
    if (this.#plan.stepSize === undefined) controls[STEP_SIZE] = exp(controls[MEAN_LOG_STEP]);
    if (afterwards === "restart") restart(this.#plan, target, state);
    if (afterwards === "compare") keepBetterStart(this.#plan, state);
    if (state.stage === last) state.stage++;
    else this.#enter(target, state, settled ? last : state.stage + 1, integrationTime);
  }
}
