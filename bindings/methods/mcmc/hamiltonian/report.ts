// What a run of `hmc` or `nuts` tuned and counted, and the reasons not to trust it.
import {
  ACCEPT_SUM,
  DIVERGENCES,
  ENERGY_JUMPS,
  ENERGY_SQUARES,
  GRADIENTS,
  INVALID,
  LEFT_SUPPORT,
  MAX_DEPTH_HITS,
  MOVES,
  STEP_SIZE,
  TRANSITIONS,
} from "../../../../assembly/methods/mcmc/hamiltonian/layout";
import { DENSE, RANK } from "../../../../assembly/methods/mcmc/hamiltonian/metric";
import type { Warning } from "../../../core/errors.js";
import type { Point } from "../../../core/point.js";
import { compiledOf } from "../../../distributions/density/compiled.js";
import { CallbackDensity } from "../../../distributions/density/target.js";
import type { Chains } from "../../../results/chains.js";
import type { ChainReport } from "../../../run/chain-job.js";
import { driftWarnings, improperWarning } from "../improper.js";
import { totalOf } from "../metropolis-state.js";
import type { GradientSource } from "./gradient.js";
import { mixesWithin } from "./mixing.js";
import type { HamiltonianPlan } from "./options.js";
import type { HamiltonianState } from "./state.js";

/** What `hmc` and `nuts` tuned and counted. An array has one value for each chain. */
export type HamiltonianDetails = {
  /** Where gradients came from. */
  gradient: GradientSource;
  /** Trajectories after warm-up that ended because the energy leapt, or the log density was not finite. */
  divergences: number;
  /** Trajectories after warm-up that `maxDepth` cut short. */
  maxDepthHits: number;
  /** Trajectories that met a NaN, in warm-up or after it. */
  nanProposals: number;
  /** Gradients evaluated by all chains, warm-up included. */
  gradientEvaluations: number;
  /** The energy Bayesian fraction of missing information. Under 0.3, a chain explores energy levels slowly. */
  eBfmi: number[];
  /** Each chain's step size after warm-up. */
  stepSize: number[];
  /** The form that each chain ended with. */
  metric: ("diagonal" | "dense" | "low-rank")[];
  /** Iterations of warm-up taken. */
  warmup: number[];
  /** The chains, counted from 0, that warm-up moved out of a negligible mode. */
  restartedChains: number[];
  /** Over 1 if warm-up showed slow mixing, so that only the last of this many transitions was kept. */
  transitionsPerDraw: number;
  /** Leapfrog steps after warm-up whose error was so large that they were tried again in smaller parts. */
  splitSteps: number;
};

/** The draws of `hmc` or `nuts`. */
export type HamiltonianChains<P extends Point = Point> = Chains<P> & { readonly details: HamiltonianDetails };

/** An E-BFMI under this earns a warning (Betancourt, 2017). */
const LEAST_BFMI = 0.3;
/** A chain is still climbing if its E-BFMI is under this and its log density rose by LEAST_RISE. */
const CLIMBING_BFMI = 0.01;
const LEAST_RISE = 1000;
/** Fewer iterations than this say little about E-BFMI, and can all be rejected by chance. */
const LEAST_ITERATIONS = 100;
/** A scale that grew by this factor at the last fit, after at least LEAST_WARMUP iterations, may have no limit. */
const RUNAWAY_GROWTH = 10;
const LEAST_WARMUP = 500;
/** Split steps earn a warning when there are this many for each trajectory. A mild skew gives fewer. */
const MANY_SPLITS = 0.05;
/** They earn none if chains forget where they were within this many transitions. A funnel takes 15 or more. */
const QUICK_MIXING = 10;
/** A default run on a normal of 20 dimensions makes about a third as many calls. */
const MANY_EVALUATIONS = 5e6;

function detailsOf(plan: HamiltonianPlan, states: readonly HamiltonianState[]): HamiltonianDetails {
  return {
    gradient: plan.source,
    divergences: totalOf(states, DIVERGENCES),
    maxDepthHits: totalOf(states, MAX_DEPTH_HITS),
    nanProposals: states.reduce((sum, state) => sum + state.warmupInvalid, totalOf(states, INVALID)),
    gradientEvaluations: states.reduce(
      (sum, state) => sum + state.warmupGradients,
      totalOf(states, GRADIENTS),
    ),
    eBfmi: states.map(({ tally }) => tally[ENERGY_JUMPS] / tally[ENERGY_SQUARES]),
    stepSize: states.map(({ controls }) => controls[STEP_SIZE]),
    metric: states.map(({ metric }) => {
      if (metric[DENSE]) return "dense";
      return metric[RANK] ? "low-rank" : "diagonal";
    }),
    warmup: states.map(({ warmed }) => warmed),
    restartedChains: states.flatMap(({ restarted }, chain) => (restarted ? [chain] : [])),
    transitionsPerDraw: states[0].repeats,
    splitSteps: states.reduce((sum, state) => sum + state.splitSteps, 0),
  };
}

function trajectoryWarnings(plan: HamiltonianPlan, states: readonly HamiltonianState[]): Warning[] {
  const warnings: Warning[] = [];
  const share = (count: number): string => `${count} of ${totalOf(states, TRANSITIONS)} trajectories`;
  const [exits, invalid, depthHits] = [LEFT_SUPPORT, INVALID, MAX_DEPTH_HITS].map((slot) =>
    totalOf(states, slot),
  );
  // A model has no edges on its unconstrained scale, so -Infinity there is overflow on the way out of a divergence.
  const edges = plan.target.space ? 0 : exits;
  const diverged = totalOf(states, DIVERGENCES) - edges - invalid;
  if (diverged > 0) {
    const remedy = plan.stepSize === undefined ? "Raise targetAcceptance toward 0.99" : "Lower stepSize";
    const message = `${share(diverged)} diverged, so the draws may miss a region of high curvature and be biased. ${remedy}, or reparameterise: a hierarchical model often needs its non-centred form.`;
    warnings.push({ code: "divergences", message });
  }
  if (edges > 0) {
    const message = `${share(edges)} ended where the log density is -Infinity, and are marked as divergent. At a true edge of the support that slows mixing without bias. Sample on an unconstrained scale, such as the log of a positive value, as a model does.`;
    warnings.push({ code: "hard-boundary", message });
  }
  if (invalid > 0) {
    const message = `${share(invalid)} met a log density or gradient of NaN, and were stopped there. Return -Infinity outside the support, and check for overflow inside it.`;
    warnings.push({ code: "nan-density", message });
  }
  if (depthHits > 0) {
    const message = `${share(depthHits)} were cut short at maxDepth ${plan.maxDepth}, which slows mixing. Raise maxDepth, or look for parameters that the target barely identifies: it may be improper in some direction.`;
    warnings.push({ code: "max-depth", message });
  }
  return warnings;
}

/**
 * Splitting steps spares a run its divergences, but chains still enter and leave a narrow region slowly. A run that
 * saw too little of one can pass every other check. A steep wall also splits steps, but holds no chain for long.
 */
function curvatureWarnings(
  { thin, shape }: HamiltonianPlan,
  states: readonly HamiltonianState[],
  { splitSteps, transitionsPerDraw }: HamiltonianDetails,
  rows: readonly Float64Array[],
  width: number,
): Warning[] {
  const trajectories = totalOf(states, TRANSITIONS);
  if (trajectories < LEAST_ITERATIONS || splitSteps <= MANY_SPLITS * trajectories) return [];
  if (mixesWithin(QUICK_MIXING / (thin * transitionsPerDraw), rows, width, shape.dimension)) return [];
  const message = `${splitSteps} steps of ${trajectories} trajectories had to be split, so the target is far more curved in some regions than in others. Chains visit those slowly, and standard errors may be too small. Compare a longer run, or reparameterise: a hierarchical model often needs its non-centred form.`;
  return [{ code: "high-curvature", message }];
}

function chainWarnings(states: readonly HamiltonianState[], { eBfmi }: HamiltonianDetails): Warning[] {
  const warnings: Warning[] = [];
  const wrong = states.find(({ mismatch }) => mismatch[0] >= 0)?.mismatch;
  if (wrong) {
    const message = `After warm-up, coordinate ${wrong[0]} of the gradient was ${wrong[1]} where finite differences give ${wrong[2]}. A wrong gradient makes sampling slow. Find the mistake with checkGradient.`;
    warnings.push({ code: "wrong-gradient", message });
  }
  const iterations = states[0].tally[TRANSITIONS];
  if (iterations < LEAST_ITERATIONS) return warnings;
  const stuck = states.findIndex(({ tally }) => tally[MOVES] === 0);
  if (stuck >= 0) {
    const message = `Chain ${stuck} never moved in ${iterations} iterations, so all its draws are one point. Use a smaller step size, a longer warmup or another start.`;
    warnings.push({ code: "stuck-chain", message });
  }
  const slow = eBfmi.findIndex((value) => value < LEAST_BFMI);
  if (slow >= 0) {
    const message = `Chain ${slow} has an E-BFMI of ${eBfmi[slow].toFixed(2)}, under ${LEAST_BFMI}, so it may not have reached the tails. Reparameterise: the usual causes are a funnel and heavy tails.`;
    warnings.push({ code: "low-bfmi", message });
  }
  return warnings;
}

/**
 * Warns of a chain whose energy only ever falls. That leaves an E-BFMI near 0, even where rejections hide the climb
 * from `driftWarnings`.
 */
function climbWarnings(
  rows: readonly Float64Array[],
  width: number,
  dimension: number,
  eBfmi: number[],
): Warning[] {
  const rise = (chain: Float64Array): number => chain[chain.length - width + dimension] - chain[dimension];
  const climbing = rows.findIndex((chain, index) => eBfmi[index] < CLIMBING_BFMI && rise(chain) > LEAST_RISE);
  return climbing < 0 ? [] : [improperWarning(`Chain ${climbing} was still climbing at its end`)];
}

function growthWarnings(states: readonly HamiltonianState[]): Warning[] {
  const growing = states.find(({ growth, warmed }) => growth > RUNAWAY_GROWTH && warmed >= LEAST_WARMUP);
  if (!growing) return [];
  return [
    improperWarning(`The scale of coordinate ${growing.growingAxis} was still growing when warm-up ended`),
  ];
}

/** A gradient by central differences costs two evaluations for each coordinate. */
function costWarnings({ source, shape, target }: HamiltonianPlan, details: HamiltonianDetails): Warning[] {
  const evaluations = 2 * shape.dimension * details.gradientEvaluations;
  if (source !== "differences" || !(target instanceof CallbackDensity) || compiledOf(target.callback))
    return [];
  if (evaluations < MANY_EVALUATIONS) return [];
  const message = `Gradients by finite differences took ${evaluations} calls of target. The draws are sound, but compile(target, () => ({ ...its outside variables })) from "fermiac/compile" gives an exact gradient for the cost of a few calls.`;
  return [{ code: "slow-gradient", message }];
}

/** @internal */
export function report(
  plan: HamiltonianPlan,
  states: readonly HamiltonianState[],
  rows: readonly Float64Array[],
  width: number,
): ChainReport {
  const details = detailsOf(plan, states);
  const improper = [
    ...driftWarnings(rows, width, plan.shape.dimension),
    ...climbWarnings(rows, width, plan.shape.dimension, details.eBfmi),
    ...growthWarnings(states),
  ];
  return {
    acceptanceRate: totalOf(states, ACCEPT_SUM) / totalOf(states, TRANSITIONS),
    warnings: [
      ...improper.slice(0, 1),
      ...trajectoryWarnings(plan, states),
      ...curvatureWarnings(plan, states, details, rows, width),
      ...chainWarnings(states, details),
      ...costWarnings(plan, details),
    ],
    details,
  };
}
