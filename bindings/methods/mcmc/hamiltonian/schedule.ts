// Plans the stages of Hamiltonian warm-up: windows that each end with a new metric, then one that tunes the step size
// alone.
import type { HamiltonianPlan } from "./options.js";

export interface Stage {
  readonly length: number;
  /** Whether the metric is fitted to its draws. */
  readonly fits: boolean;
  readonly maxDepth: number;
  /** What follows the stage: a second random start, or a choice between where the two starts have led. */
  readonly afterwards?: "restart" | "compare";
}

/** With fewer iterations than this, only the step size is tuned. */
const SHORTEST_FITTED = 20;
const FIRST_WINDOW = 10;
const WINDOW_GROWTH = 1.4;
/** The limit on tree depth in the first window. It rises by one in each later window. */
const FIRST_DEPTH = 5;
const CLOSING_LENGTH = 75;
const CLOSING_SHARE = 0.3;
/**
 * One random start can fall into a minor mode. So a model takes this many windows from a trial start and then starts
 * again, if its warm-up has at least SHORTEST_WITH_TRIAL iterations.
 */
const TRIAL_WINDOWS = 3;
const SHORTEST_WITH_TRIAL = 300;
/** No chain's metric can have settled by this iteration, so all are still in the same stage. */
const LATEST_COMPARISON = 250;

/** Windows that grow until they fill `room`. The last takes in what is too short to be another. */
function windowLengths(room: number, first: number, growth: number): number[] {
  const lengths: number[] = [];
  for (let left = room, length = first; left > 0; length = Math.round(length * growth)) {
    lengths.push(left < length * (1 + growth) ? left : length);
    left -= lengths[lengths.length - 1];
  }
  return lengths;
}

/** Stan's windows: 75 iterations to find the bulk, 25, 50, 100 and so on, then 50; or in proportion, if short. */
function drawStages({ warmup, maxDepth }: HamiltonianPlan): Stage[] {
  const isShort = warmup < 150;
  const opening = isShort ? Math.floor(0.15 * warmup) : 75;
  const closing = isShort ? Math.floor(0.1 * warmup) : 50;
  const windows = windowLengths(warmup - opening - closing, isShort ? warmup : 25, 2);
  return [
    { length: opening, fits: false, maxDepth },
    ...windows.map((length) => ({ length, fits: true, maxDepth })),
    { length: closing, fits: false, maxDepth },
  ];
}

/**
 * Gradients give a useful metric from a few draws, so windows start short. Early trees are kept shallow: until the
 * metric is right, long trajectories cost more than the next fit would gain from them.
 */
function gradientStages({ warmup, maxDepth, form, automatic, target }: HamiltonianPlan): Stage[] {
  const closing = Math.min(CLOSING_LENGTH, Math.ceil(CLOSING_SHARE * warmup));
  const fits = form !== "fixed";
  const windowsFor = (room: number): Stage[] =>
    windowLengths(room, fits ? FIRST_WINDOW : CLOSING_LENGTH, WINDOW_GROWTH).map((length, index, all) => ({
      length,
      fits,
      maxDepth: fits && index < all.length - 1 ? Math.min(maxDepth, FIRST_DEPTH + index) : maxDepth,
    }));
  const hasTrial = fits && automatic && target.space !== undefined && warmup >= SHORTEST_WITH_TRIAL;
  const trial = hasTrial ? windowsFor(warmup).slice(0, TRIAL_WINDOWS) : [];
  const windows = windowsFor(trial.reduce((room, { length }) => room - length, warmup - closing));
  const ending = (stages: Stage[], afterwards: Stage["afterwards"]): Stage[] =>
    stages.map((stage, index) => (index === trial.length - 1 ? { ...stage, afterwards } : stage));
  return [
    ...ending(trial, "restart"),
    ...ending(windows, "compare"),
    { length: closing, fits: false, maxDepth },
  ];
}

/**
 * The iterations after which chains from random starts are compared: the end of the last window that leaves them
 * time to part again.
 */
export function comparisonsOf(plan: HamiltonianPlan, stages: readonly Stage[]): number[] {
  if (plan.streams.length === 1 || !stages.some(({ afterwards }) => afterwards === "restart")) return [];
  const latest = Math.min(LATEST_COMPARISON, plan.warmup / 2);
  let end = 0;
  for (let stage = 0; end + stages[stage].length <= latest; stage++) end += stages[stage].length;
  return [end];
}

export function stagesOf(plan: HamiltonianPlan): Stage[] {
  if (plan.warmup < SHORTEST_FITTED) return [{ length: plan.warmup, fits: false, maxDepth: plan.maxDepth }];
  return plan.usesGradients || plan.form === "fixed" ? gradientStages(plan) : drawStages(plan);
}
