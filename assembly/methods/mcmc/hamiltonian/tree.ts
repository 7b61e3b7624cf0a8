// The No-U-Turn Sampler (Hoffman and Gelman, 2014), with multinomial sampling and the generalised U-turn criterion
// (Betancourt, 2017). The trajectory so far, the trunk, is doubled by adding a branch at one end, until it turns
// back.
//
// A branch is a binary tree of leapfrog steps, built without recursion. Finished subtrees wait on a stack, and each
// new leaf completes as many merges as its index has trailing ones in binary.

import { Doubles, doublesFrom, ReadDoubles } from "../../../engine/arrays";
import { Density, dimensionOf } from "../../../engine/density-layout";
import { exp } from "../../../math/exp";
import { nextUniform, RngState } from "../../../random/xoshiro";
import { diverges, leapfrog, noteDivergence, refreshMomentum } from "./dynamics";
import {
  ACCEPT_STAT,
  DIVERGENT,
  energyIndex,
  LEAPFROG_STEPS,
  MAX_DEPTH,
  MAX_DEPTH_HITS,
  MOVES,
  paddedSize,
  phaseLength,
  pointLength,
  STEP_SIZE,
  STEP_TAKEN,
  TREE_DEPTH,
  TUNING_STAT,
} from "./layout";
import { savePhase, splitStep } from "./split-step";
import { copyVector, mergeSubtrees, startSubtree } from "./vectors";

/** A point's weight is exp(reference - energy). The reference is lowered before a log weight can pass this. */
const LARGEST_LOG_WEIGHT: f64 = 300;

/**
 * The scratch that a transition needs: both ends of the trajectory, the start of the latest step, a candidate point
 * and the stack of subtrees. @inline
 */
export function nutsWorkLength(size: i32, maxDepth: i32): i32 {
  return 3 * phaseLength(size) + pointLength(size) + 3 * size * (maxDepth + 1);
}

/** Moves `point` by one transition. A step that changes the energy by more than `tolerance` is split. */
export function nutsTransition(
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
  const dimension = dimensionOf(target);
  const size = paddedSize(dimension);
  const momentum = pointLength(size);
  const subtreeLength = 3 * size;
  const rear = doublesFrom(work, phaseLength(size));
  const saved = doublesFrom(work, 2 * phaseLength(size));
  const candidate = 3 * phaseLength(size);
  const trunk = candidate + pointLength(size);
  const maxDepth = controls[MAX_DEPTH] as i32;
  const stepSize = controls[STEP_SIZE];

  const startEnergy = refreshMomentum(metric, rng, point, work, dimension);
  copyVector(work, 0, rear, 0, phaseLength(size) - size);
  startSubtree(work, trunk, work, momentum, size);
  let reference = startEnergy;
  let trunkWeight: f64 = 1;
  let acceptSum: f64 = 0;
  let steps = 0;
  let depth = 0;
  let growing = true;
  let moved = false;
  let leftSupport = false;
  outcome[DIVERGENT] = 0;
  outcome[LEAPFROG_STEPS] = 0;

  while (growing && depth < maxDepth) {
    const forward = nextUniform(rng) < 0.5;
    const phase = forward ? work : rear;
    const step = forward ? stepSize : -stepSize;
    let branchWeight: f64 = 0;
    let top = trunk;
    for (let leaf = 0; growing && leaf < 1 << depth; leaf++) {
      const before = phase[energyIndex(size)];
      if (tolerance < Infinity) savePhase(phase, saved, size);
      let energy = leapfrog(target, controls, metric, phase, size, step);
      steps++;
      if (Math.abs(energy - before) > tolerance && isFinite(energy)) {
        growing = splitStep(target, controls, metric, saved, phase, size, step, tolerance, outcome);
        energy = phase[energyIndex(size)];
      }
      if (diverges(energy - startEnergy)) {
        noteDivergence(phase, dimension, counters);
        outcome[DIVERGENT] = 1;
        leftSupport = !isFinite(energy);
        growing = false;
      }
      if (!growing) break;
      if (reference - energy > LARGEST_LOG_WEIGHT) {
        const shrink = exp(energy - reference);
        trunkWeight *= shrink;
        branchWeight *= shrink;
        reference = energy;
      }
      const weight = exp(reference - energy);
      acceptSum += Math.min(1, reference === startEnergy ? weight : exp(startEnergy - energy));
      branchWeight += weight;
      if (leaf === 0 || nextUniform(rng) * branchWeight < weight) {
        copyVector(phase, 0, work, candidate, pointLength(size));
      }
      top += subtreeLength;
      startSubtree(work, top, phase, momentum, size);
      for (let bits = leaf; growing && (bits & 1) === 1; bits >>= 1) {
        top -= subtreeLength;
        growing = mergeSubtrees(work, top, 0, size, size);
      }
    }
    if (!growing) break;

    depth++;
    // Favouring the new half over the old moves the chain further, and leaves the target invariant.
    if (nextUniform(rng) * trunkWeight < branchWeight) {
      copyVector(work, candidate, point, 0, pointLength(size));
      moved = true;
    }
    trunkWeight += branchWeight;
    growing = mergeSubtrees(work, trunk, forward ? 0 : size, forward ? size : 0, size);
  }

  if (growing) counters[MAX_DEPTH_HITS] += 1;
  if (moved) counters[MOVES] += 1;
  outcome[LEAPFROG_STEPS] += steps as f64;
  outcome[ACCEPT_STAT] = acceptSum / (steps as f64);
  outcome[TUNING_STAT] = acceptSum / ((leftSupport && steps > 1 ? steps - 1 : steps) as f64);
  outcome[STEP_TAKEN] = stepSize;
  outcome[TREE_DEPTH] = depth as f64;
}
