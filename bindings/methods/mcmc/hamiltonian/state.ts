// The state of a Hamiltonian chain.
import { recordIndex } from "../../../../assembly/methods/mcmc/hamiltonian/batches";
import type { ChainState } from "../../../run/chain-job.js";

/**
 * A chain of `hmc` or `nuts`. The kernels' layout.ts, metric.ts, scales.ts and batches.ts describe the arrays.
 * Checkpoints store these keys, so some differ from the names there.
 */
export interface HamiltonianState extends ChainState, LaterFields {
  /** The current point: its position, gradient, log density and energy. */
  site: Float64Array;
  controls: Float64Array;
  metric: Float64Array;
  /** The counters of the current stage of warm-up, and then of all that follows warm-up. */
  tally: Float64Array;
  moments: Float64Array;
  /** Positions and gradients from the current stage, evenly thinned to fit. */
  draws: Float64Array;
  /** The point and metric that the first of two random starts reached. */
  scoutSite: Float64Array;
  scoutMetric: Float64Array;
  /** The index of the current stage, which is past the last once warm-up is over. */
  stage: number;
  /** Iterations of warm-up taken, in all and in this stage. */
  warmed: number;
  stageWarmed: number;
  /** Gradients evaluated, and trajectories that met a NaN, in the finished stages of warm-up. */
  warmupGradients: number;
  warmupInvalid: number;
  /** The scales of the latest diagonal fit. */
  scales: Float64Array;
  /** The axis whose scale grew most at the latest fit, and by what factor. */
  growingAxis: number;
  growth: number;
  /** An axis on which a hand-written gradient is wrong, or -1; its value there; and the numerical one. */
  mismatch: Float64Array;
}

/** The fields that the first release's checkpoints lack. */
interface LaterFields {
  /** The batch means of the latest window, and of the closing stage that follows it. */
  batches: Float64Array;
  /** The mean number of leapfrog steps in a transition of the latest stage. */
  meanSteps: number;
  /** The mean log density in the latest stage, up to a constant, and that which the first of two starts reached. */
  height: number;
  scoutHeight: number;
  /** 1 if the chain was moved out of a negligible mode, to where another chain was. */
  restarted: number;
  /** The transitions in each iteration after warm-up, and the steps in them that were split. */
  repeats: number;
  splitSteps: number;
}

export function laterFields(dimension: number): LaterFields {
  return {
    batches: new Float64Array(recordIndex(dimension)),
    meanSteps: 0,
    height: Number.NaN,
    scoutHeight: Number.NaN,
    restarted: 0,
    repeats: 1,
    splitSteps: 0,
  };
}

/** Gives a chain from an older checkpoint the fields that it lacks. */
export function upgrade(state: HamiltonianState): void {
  if (state.batches === undefined) Object.assign(state, laterFields(state.scales.length));
}
