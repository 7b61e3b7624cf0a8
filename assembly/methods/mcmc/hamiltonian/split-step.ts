// Takes a leapfrog step again in smaller parts when its energy error is large, as in the within-orbit adaptive leapfrog
// of WALNUTS (Bou-Rabee, Carpenter, Kleppe and Liu, 2025). One step size then serves both the bulk of a target and
// its regions of high curvature.
//
// The number of parts depends on where the step starts. The target stays invariant only if the step back would have
// as many, so a trajectory ends at a step where it would not.

import { Doubles, ReadDoubles } from "../../../engine/arrays";
import { Density } from "../../../engine/density-layout";
import { completePhase, leapfrog } from "./dynamics";
import { energyIndex, LEAPFROG_STEPS, pointLength, SPLIT_STEPS, spareIndex } from "./layout";
import { copyVector } from "./vectors";

const MOST_HALVINGS = 10;
/** An error that halvings in a row leave as it is, to within this share, comes from a jump in the density. */
const LEAST_CHANGE: f64 = 0.05;
const MOST_UNCHANGED = 3;
/** In place of a number of halvings: none was enough, so the step is taken whole. */
const NO_HELP = -1;

/** Saves as much of a phase as `splitStep` needs in order to start again from it. @inline */
export function savePhase(phase: ReadDoubles, saved: Doubles, size: i32): void {
  copyVector(phase, 0, saved, 0, size);
  copyVector(phase, pointLength(size), saved, pointLength(size), size);
}

/**
 * Steps from `start` to `end` in equal parts, and returns the range of the energy on the way. It stops early once that
 * passes `tolerance`.
 */
function stepInParts(
  target: Density,
  controls: ReadDoubles,
  metric: ReadDoubles,
  start: ReadDoubles,
  end: Doubles,
  size: i32,
  step: f64,
  parts: i32,
  tolerance: f64,
  outcome: Doubles,
): f64 {
  let lowest = start[energyIndex(size)];
  let highest = lowest;
  copyVector(start, 0, end, 0, spareIndex(size));
  for (let part = 0; part < parts && highest - lowest <= tolerance; part++) {
    const energy = leapfrog(target, controls, metric, end, size, step / (parts as f64));
    lowest = Math.min(lowest, energy);
    highest = Math.max(highest, energy);
    outcome[LEAPFROG_STEPS] += 1;
  }
  return highest - lowest;
}

/** The fewest halvings, up to `most`, that bring a step's error within `tolerance`. `end` is then where it lands. */
function findHalvings(
  target: Density,
  controls: ReadDoubles,
  metric: ReadDoubles,
  start: ReadDoubles,
  end: Doubles,
  size: i32,
  step: f64,
  tolerance: f64,
  most: i32,
  outcome: Doubles,
): i32 {
  let before: f64 = Infinity;
  let unchanged = 0;
  for (let halvings = 0; halvings <= most; halvings++) {
    const error = stepInParts(
      target,
      controls,
      metric,
      start,
      end,
      size,
      step,
      1 << halvings,
      tolerance,
      outcome,
    );
    if (error <= tolerance) return halvings;
    // No step size avoids an edge of the support.
    if (halvings === 0 && !isFinite(error)) break;
    unchanged = Math.abs(error - before) < LEAST_CHANGE * error ? unchanged + 1 : 0;
    if (unchanged === MOST_UNCHANGED) break;
    before = error;
  }
  return NO_HELP;
}

/**
 * Takes the step from `saved` to `phase` again, in as many parts as it needs. Returns whether the step back would be
 * the same in reverse.
 */
export function splitStep(
  target: Density,
  controls: ReadDoubles,
  metric: ReadDoubles,
  saved: Doubles,
  phase: Doubles,
  size: i32,
  step: f64,
  tolerance: f64,
  outcome: Doubles,
): bool {
  completePhase(target, controls, metric, saved, size);
  outcome[LEAPFROG_STEPS] += 1;
  outcome[SPLIT_STEPS] += 1;
  const out = findHalvings(
    target,
    controls,
    metric,
    saved,
    phase,
    size,
    step,
    tolerance,
    MOST_HALVINGS,
    outcome,
  );
  if (out === NO_HELP) stepInParts(target, controls, metric, saved, phase, size, step, 1, tolerance, outcome);
  const most = out === NO_HELP ? MOST_HALVINGS : out;
  return findHalvings(target, controls, metric, phase, saved, size, -step, tolerance, most, outcome) === out;
}
