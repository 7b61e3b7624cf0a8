// L-BFGS for a start that may be far from the least cost, and whose basin should be kept. No step moves a coordinate by
// more than its own size, so the descent does not leap over a pole or onto a plateau. It stops short of the last digits,
// which Newton's method finds sooner.
//
// With a gradient it learns each axis's curvature from its steps, and most steps need one evaluation.

// biome-ignore format: a list of names
import { copyDoubles, Doubles, ReadDoubles, releaseScratch, scratchDoubles, scratchMark, WriteDoubles } from "../../engine/arrays";
import { Density, dimensionOf } from "../../engine/density-layout";
import { logDensityAndGradient } from "../../engine/density-table";
import { COST, CURVATURES, GRADIENT, MAGNITUDE, PAIRS, POINT, STALLS, vectorOf } from "./descent";
import { differentiate } from "./differences";
// biome-ignore format: a list of names
import { endPair, FIRST_TRIES, findDirection, LEAST_GAIN, MOST_STALLS, MOST_TRIALS, moveTo, newestPair, project, searchLine, updateGradient } from "./quasi-newton";

/** A step is stretched while it leaves over this share of the slope, which is Wolfe's condition on curvature. */
const SLOPE_LEFT: f64 = 0.9;
const STRETCH: f64 = 4;
/** A step that fails is cut to no less than this share. */
const LEAST_CUT: f64 = 0.1;
/** Up to this dimension, the first curvatures are measured even where there is a gradient. */
const MOST_MEASURED = 32;
/** Above it, the first step moves the steepest axis by this share of its size. */
const FIRST_MOVE: f64 = 0.1;

/** The size of a coordinate, which is never taken to be less than its entry in `sizes`. */
function sizeOf(descent: Doubles, sizes: ReadDoubles, axis: i32, dimension: i32): f64 {
  return Math.max(sizes[axis], Math.abs(vectorOf(descent, POINT, dimension)[axis]));
}

/** Forgets the pairs, and guesses the curvatures afresh. */
function restart(target: Density, hasGradient: bool, descent: Doubles, sizes: ReadDoubles): void {
  const dimension = dimensionOf(target);
  descent[PAIRS] = 0;
  descent[MAGNITUDE] = descent[COST] === 0 ? 1 : Math.abs(descent[COST]);
  const measures = !hasGradient || dimension <= MOST_MEASURED;
  if (measures) differentiate(target, descent, FIRST_TRIES);
  if (hasGradient) updateGradient(target, true, descent);
  if (measures) return;
  const gradient = vectorOf(descent, GRADIENT, dimension);
  let steepest: f64 = 0;
  for (let axis = 0; axis < dimension; axis++)
    steepest = Math.max(steepest, Math.abs(gradient[axis]) * sizeOf(descent, sizes, axis, dimension));
  for (let axis = 0; axis < dimension; axis++) {
    const size = sizeOf(descent, sizes, axis, dimension);
    vectorOf(descent, CURVATURES, dimension)[axis] = steepest / FIRST_MOVE / size / size;
  }
}

/** Scales the curvatures to fit the last pair, then takes the diagonal of their BFGS update (Gilbert and Lemaréchal, 1989). */
function learnCurvatures(descent: Doubles, dimension: i32): void {
  const curvatures = vectorOf(descent, CURVATURES, dimension);
  const step = newestPair(descent, 0, dimension);
  const change = newestPair(descent, 1, dimension);
  let product: f64 = 0;
  let stepSquared: f64 = 0;
  let changeSquared: f64 = 0;
  for (let axis = 0; axis < dimension; axis++) {
    if (step[axis] === 0) continue;
    product += step[axis] * change[axis];
    stepSquared += step[axis] * curvatures[axis] * step[axis];
    changeSquared += (change[axis] / curvatures[axis]) * change[axis];
  }
  if (!(product > 0)) return;
  for (let axis = 0; axis < dimension; axis++) {
    const kept = 1 - (step[axis] * curvatures[axis] * step[axis]) / stepSquared;
    const learnt =
      (changeSquared / product) * curvatures[axis] * kept + (change[axis] / product) * change[axis];
    if (learnt > 0 && learnt < Infinity) curvatures[axis] = learnt;
  }
}

/** As `searchLine`, but it takes the first lower point that is far enough, and writes the log density's gradient there. */
function searchByGradient(
  target: Density,
  descent: Doubles,
  direction: ReadDoubles,
  slope: f64,
  longest: f64,
  out: WriteDoubles,
  outGradient: WriteDoubles,
): f64 {
  const dimension = dimensionOf(target);
  const mark = scratchMark();
  const gradient = scratchDoubles(dimension);
  const start = descent[COST];
  let least = start;
  let best: f64 = 0;
  let length = Math.min(1, longest);
  let mayStretch = true;
  for (let trials = 0; trials < MOST_TRIALS; trials++) {
    if (!project(descent, direction, length, out, dimension)) break;
    const cost = -logDensityAndGradient(target, out, gradient);
    if (isFinite(cost) && cost < least) {
      least = cost;
      best = length;
      copyDoubles(gradient, 0, outGradient, 0, dimension);
      let slopeHere: f64 = 0;
      for (let axis = 0; axis < dimension; axis++) slopeHere -= gradient[axis] * direction[axis];
      if (!(mayStretch && length < longest && slopeHere < SLOPE_LEFT * slope)) break;
      // The stretch grows too, so that it soon crosses a long slope that has no curvature.
      length = Math.min(longest, STRETCH * length * Math.max(1, length / STRETCH));
      continue;
    }
    if (best > 0 || -slope * length < LEAST_GAIN * Math.abs(start)) break;
    mayStretch = false;
    const foot = (-0.5 * slope * length) / (cost - start - slope * length);
    length *= foot > LEAST_CUT ? foot : LEAST_CUT;
  }
  project(descent, direction, best, out, dimension);
  releaseScratch(mark);
  return least;
}

/**
 * Takes up to `count` iterations, and returns how many. A gain below `leastGain`, or below `leastShare` of the
 * cost, is a stall. It pauses once the cost is down to `goal`. Pausing does not change its path.
 */
export function descendLocally(
  target: Density,
  hasGradient: bool,
  descent: Doubles,
  sizes: ReadDoubles,
  leastShare: f64,
  leastGain: f64,
  goal: f64,
  count: i32,
): i32 {
  const dimension = dimensionOf(target);
  const mark = scratchMark();
  const weights = scratchDoubles(dimension);
  const direction = scratchDoubles(dimension);
  const next = scratchDoubles(dimension);
  const nextGradient = scratchDoubles(dimension);
  const gradient = vectorOf(descent, GRADIENT, dimension);
  let taken = 0;
  for (; taken < count && descent[STALLS] < MOST_STALLS && descent[COST] > goal; taken++) {
    const start = descent[COST];
    if (descent[MAGNITUDE] < 0) restart(target, hasGradient, descent, sizes);
    const slope = findDirection(descent, weights, direction, dimension);
    let longest: f64 = Infinity;
    for (let axis = 0; axis < dimension; axis++)
      longest = Math.min(longest, sizeOf(descent, sizes, axis, dimension) / Math.abs(direction[axis]));
    let cost = start;
    if (slope < 0 && isFinite(slope)) {
      cost = hasGradient
        ? searchByGradient(target, descent, direction, slope, longest, next, nextGradient)
        : searchLine(target, descent, direction, slope, longest, next);
    }
    if (!(cost < start)) {
      // The pairs may have misled it, so it tries once without them.
      descent[STALLS] = descent[PAIRS] > 0 ? descent[STALLS] + 1 : MOST_STALLS;
      descent[MAGNITUDE] = -1;
      continue;
    }
    moveTo(descent, next, cost, dimension);
    let known = hasGradient;
    for (let axis = 0; known && axis < dimension; axis++) {
      gradient[axis] = -nextGradient[axis];
      known = isFinite(gradient[axis]);
    }
    if (!known) differentiate(target, descent, 2);
    endPair(descent, dimension);
    if (known) learnCurvatures(descent, dimension);
    descent[STALLS] =
      start - cost > Math.max(leastGain, leastShare * descent[MAGNITUDE]) ? 0 : descent[STALLS] + 1;
  }
  releaseScratch(mark);
  return taken;
}
