// The loops that take a Hamiltonian chain through many transitions, in warm-up and after it.

import { copyDoubles, Doubles, ReadDoubles, WriteDoubles } from "../../../engine/arrays";
import { Density, dimensionOf } from "../../../engine/density-layout";
import { scratchZeros } from "../../../engine/zeros";
import { RngState } from "../../../random/xoshiro";
import { addToBatch } from "./batches";
import { evaluate } from "./dynamics";
import {
  ACCEPT_STAT,
  ACCEPT_SUM,
  DIVERGENCES,
  DIVERGENT,
  ENERGY,
  ENERGY_JUMPS,
  ENERGY_MEAN,
  ENERGY_SQUARES,
  energyIndex,
  GRADIENTS,
  INTEGRATION_TIME,
  LAST_ENERGY,
  LEAPFROG_STEPS,
  logDensityIndex,
  MAX_DEPTH,
  OUTCOME_LENGTH,
  paddedSize,
  SPLIT_STEPS,
  STATIC_STEPS,
  STEP_TAKEN,
  TARGET_ACCEPTANCE,
  TIME_SUM,
  TRANSITIONS,
  TUNING_STAT,
} from "./layout";
import { observe } from "./scales";
import { staticTransition } from "./static-trajectory";
import { adaptStepSize } from "./step-size";
import { nutsTransition, nutsWorkLength } from "./tree";
import { copyVector } from "./vectors";

/** Adds a transition's outcome to the chain's counters. */
function record(counters: Doubles, outcome: ReadDoubles): void {
  const count = counters[TRANSITIONS] + 1;
  const energy = outcome[ENERGY];
  const jump: f64 = count > 1 ? energy - counters[LAST_ENERGY] : 0;
  const offset = energy - counters[ENERGY_MEAN];
  counters[TRANSITIONS] = count;
  counters[GRADIENTS] += outcome[LEAPFROG_STEPS];
  counters[TIME_SUM] += outcome[LEAPFROG_STEPS] * outcome[STEP_TAKEN];
  counters[ACCEPT_SUM] += outcome[ACCEPT_STAT];
  counters[LAST_ENERGY] = energy;
  counters[ENERGY_JUMPS] += jump * jump;
  counters[ENERGY_MEAN] += offset / count;
  counters[ENERGY_SQUARES] += offset * (energy - counters[ENERGY_MEAN]);
}

/** Takes one transition, by NUTS or by a static trajectory as the controls say. */
function transition(
  target: Density,
  controls: ReadDoubles,
  metric: ReadDoubles,
  rng: RngState,
  point: Doubles,
  work: Doubles,
  counters: Doubles,
  outcome: Doubles,
  tolerance: f64,
): void {
  if (controls[STATIC_STEPS] === 0 && controls[INTEGRATION_TIME] === 0) {
    nutsTransition(target, controls, metric, rng, point, work, counters, outcome, tolerance);
  } else {
    staticTransition(target, controls, metric, rng, point, work, counters, outcome);
  }
  outcome[ENERGY] = point[energyIndex(paddedSize(dimensionOf(target)))];
  record(counters, outcome);
}

/** Sets the log density and gradient of a point from its position. */
export function evaluatePoint(
  target: Density,
  controls: ReadDoubles,
  metric: ReadDoubles,
  point: Doubles,
): void {
  evaluate(target, controls, metric, point);
}

/**
 * Takes `count` transitions that tune the step size. Each new position and its gradient are added to `moments` and
 * written to `visited`, from which the metric is later fitted. The position is also added to `batches`.
 */
export function tuneChain(
  target: Density,
  controls: Doubles,
  metric: ReadDoubles,
  rng: RngState,
  point: Doubles,
  counters: Doubles,
  moments: Doubles,
  batches: Doubles,
  visited: WriteDoubles,
  count: i32,
): void {
  const size = paddedSize(dimensionOf(target));
  const work = scratchZeros(nutsWorkLength(size, controls[MAX_DEPTH] as i32));
  const outcome = scratchZeros(OUTCOME_LENGTH);
  for (let i = 0; i < count; i++) {
    transition(target, controls, metric, rng, point, work, counters, outcome, Infinity);
    if (controls[TARGET_ACCEPTANCE] > 0) adaptStepSize(controls, outcome[TUNING_STAT]);
    observe(moments, point, size);
    addToBatch(batches, point, dimensionOf(target));
    copyVector(point, 0, visited, 2 * size * i, 2 * size);
  }
}

/**
 * Writes `count` rows, each after `repeats` transitions: the point, its log density, then the statistics. Those are the
 * last transition's, but for the leapfrog steps and divergence of any. Returns how many steps were split.
 */
export function sampleChain(
  target: Density,
  controls: ReadDoubles,
  metric: ReadDoubles,
  rng: RngState,
  point: Doubles,
  counters: Doubles,
  rows: WriteDoubles,
  statistics: i32,
  count: i32,
  repeats: i32,
  tolerance: f64,
): f64 {
  const dimension = dimensionOf(target);
  const size = paddedSize(dimension);
  const work = scratchZeros(nutsWorkLength(size, controls[MAX_DEPTH] as i32));
  const outcome = scratchZeros(OUTCOME_LENGTH);
  for (let i = 0; i < count; i++) {
    const row = i * (dimension + 1 + statistics);
    const gradients = counters[GRADIENTS];
    const divergences = counters[DIVERGENCES];
    for (let repeat = 0; repeat < repeats; repeat++) {
      transition(target, controls, metric, rng, point, work, counters, outcome, tolerance);
    }
    outcome[LEAPFROG_STEPS] = counters[GRADIENTS] - gradients;
    outcome[DIVERGENT] = counters[DIVERGENCES] > divergences ? 1 : 0;
    copyDoubles(point, 0, rows, row, dimension);
    rows[row + dimension] = point[logDensityIndex(size)];
    copyDoubles(outcome, 0, rows, row + dimension + 1, statistics);
  }
  return outcome[SPLIT_STEPS];
}
