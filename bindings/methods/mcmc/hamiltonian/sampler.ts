// The sampler behind `hmc` and `nuts`: it starts a chain, warms it up, and then calls the sampling kernel.
import { sampleChain } from "#kernels/hamiltonian";
import {
  BY_DIFFERENCES,
  CONTROLS_LENGTH,
  logDensityIndex,
  paddedSize,
  STATIC_STEPS,
  STEP_JITTER,
  STEP_SIZE,
  TARGET_ACCEPTANCE,
  TRANSITIONS,
  UNBOUNDED_POINT,
} from "../../../../assembly/methods/mcmc/hamiltonian/layout";
import { momentsLength } from "../../../../assembly/methods/mcmc/hamiltonian/scales";
import { rowsPerBlock } from "../../../engine/blocks.js";
import type { ChainReport, ChainSampler } from "../../../run/chain-job.js";
import { checkChain, findMismatch } from "./guards.js";
import { transitionsPerDraw } from "./mixing.js";
import type { HamiltonianPlan } from "./options.js";
import { report } from "./report.js";
import { firstPoint, leaveMinorModes } from "./start.js";
import { type HamiltonianState, laterFields, upgrade } from "./state.js";
import { WarmUp } from "./warm-up.js";

/** NUTS trees, static trajectories of a length learnt in warm-up, or static trajectories of this many steps. */
export type Trajectory = "tree" | "learnt" | number;

/** In the order of a transition's outcome. Static trajectories have all but the last. */
const STATISTICS = ["divergent", "leapfrogSteps", "energy", "acceptStat", "stepSize", "treeDepth"];
const MOST_BLOCK_ROWS = 32;
/** A fixed number of tuned steps could match a period of the target, so their size varies by this share. */
const JITTER = 0.2;
/** A step that changes the energy by more than this is split. On a normal target next to none does. */
const STEP_TOLERANCE = 3;

function firstControls(plan: HamiltonianPlan, trajectory: Trajectory): Float64Array {
  const controls = new Float64Array(CONTROLS_LENGTH);
  const isTuned = plan.stepSize === undefined;
  controls[BY_DIFFERENCES] = Number(plan.source === "differences");
  controls[STEP_SIZE] = plan.stepSize ?? 1;
  controls[TARGET_ACCEPTANCE] = isTuned ? plan.targetAcceptance : 0;
  if (typeof trajectory === "number") {
    controls[STATIC_STEPS] = trajectory;
    controls[STEP_JITTER] = isTuned ? JITTER : 0;
  }
  return controls;
}

/** @internal */
export function hamiltonianSampler(
  plan: HamiltonianPlan,
  trajectory: Trajectory,
): ChainSampler<HamiltonianState> {
  const { dimension } = plan.shape;
  const size = paddedSize(dimension);
  const statistics = trajectory === "tree" ? STATISTICS : STATISTICS.slice(0, -1);
  const width = dimension + 1 + statistics.length;
  const warmUp = new WarmUp(plan, trajectory === "learnt");
  const tolerance = plan.splitsSteps ? STEP_TOLERANCE : Infinity;

  function updateRow({ row, site: point }: HamiltonianState): void {
    row.set(point.subarray(0, dimension));
    row[dimension] = point[logDensityIndex(size)];
  }

  return {
    statistics,
    blockRows: Math.min(MOST_BLOCK_ROWS, rowsPerBlock(width)),
    meetings: [...warmUp.comparisons, ...(plan.choosesThinning ? [plan.warmup] : [])],

    meet(states, iteration): void {
      if (iteration < plan.warmup) {
        leaveMinorModes(states);
        states.forEach(updateRow);
      } else {
        const repeats = transitionsPerDraw(states);
        for (const state of states) state.repeats = repeats;
      }
    },

    start(base, target): HamiltonianState {
      const controls = firstControls(plan, trajectory);
      const point = firstPoint(plan, target, controls, base);
      const state: HamiltonianState = {
        ...base,
        site: point,
        controls,
        metric: plan.firstMetric.slice(),
        tally: new Float64Array(UNBOUNDED_POINT + dimension),
        moments: new Float64Array(momentsLength(size)),
        draws: warmUp.newDraws(),
        scoutSite: point.slice(),
        scoutMetric: plan.firstMetric.slice(),
        stage: 0,
        warmed: 0,
        stageWarmed: 0,
        warmupGradients: 0,
        warmupInvalid: 0,
        scales: new Float64Array(dimension).fill(1),
        growingAxis: 0,
        growth: 1,
        mismatch: new Float64Array([-1, 0, 0]),
        ...laterFields(dimension),
      };
      warmUp.begin(target, state);
      return state;
    },

    bind: (target) => ({
      warmUp(state, _first, count): void {
        upgrade(state);
        warmUp.advance(target, state, count);
        updateRow(state);
      },
      sample(state, rows, count): void {
        upgrade(state);
        const { controls, metric, stepRng, site: point, tally: counters, repeats } = state;
        // The gradient is checked after warm-up, at a typical point. A start of all zeros hides many mistakes.
        if (plan.source === "callback" && counters[TRANSITIONS] === 0) {
          state.mismatch.set(findMismatch(target, point, dimension));
        }
        state.splitSteps += sampleChain(
          target,
          controls,
          metric,
          stepRng,
          point,
          counters,
          rows,
          statistics.length,
          count,
          repeats,
          tolerance,
        );
        checkChain(plan, state);
        updateRow(state);
      },
    }),

    report(states, _iterations, rows): ChainReport {
      states.forEach(upgrade);
      return report(plan, states, rows, width);
    },
  };
}
