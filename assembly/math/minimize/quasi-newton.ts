// Minimises a cost within bounds by limited-memory BFGS (Nocedal and Wright, Numerical Optimization, chapter 7). Axes
// that press against a bound are held, and the search line is projected into the bounds. The first guess at the Hessian
// is the curvature along each axis, so the units of the axes do not matter.
//
// A step is taken only if it lowers the cost. On a function that is noisy or not smooth, the descent just stalls.

// biome-ignore format: a list of names
import { copyDoubles, Doubles, ReadDoubles, releaseScratch, scratchDoubles, scratchMark, WriteDoubles } from "../../engine/arrays";
import { Density, dimensionOf } from "../../engine/density-layout";
import { logDensityAndGradient } from "../../engine/density-table";
// biome-ignore format: a list of offsets
import { COST, CURVATURES, costAt, FIRST_PAIR, GRADIENT, LOWER_BOUNDS, MAGNITUDE, memoryOf, PAIRS, POINT, STALLS, UPPER_BOUNDS, vectorOf, vectorStart } from "./descent";
import { differentiate } from "./differences";

/** A descent has ended after this many stalls. The memory is cleared before the last try. */
export const MOST_STALLS: f64 = 3;
/** A gain below this share of the cost is a stall. */
export const LEAST_GAIN: f64 = 1e-15;
/** The magnitude falls by at most this factor in an iteration, since a cost near 0 may be a difference of large terms. */
const MAGNITUDE_FALL: f64 = 0.1;
/** Fits of each axis in the first iteration, when nothing is known of its scale. Later ones have two. */
export const FIRST_TRIES = 12;
/** The most points that a line search tries while it shortens the step, and again while it refines it. */
export const MOST_TRIALS = 20;
const MOST_STRETCH: f64 = 10;
/** A step is refined until it would change by less than this share. */
const STEP_ACCURACY: f64 = 0.1;

/** The dot product over the axes whose weight is not 0, which are those that are free to move. @inline */
function freeDot(a: ReadDoubles, b: ReadDoubles, weights: ReadDoubles, dimension: i32): f64 {
  let sum: f64 = 0;
  for (let axis = 0; axis < dimension; axis++) if (weights[axis] > 0) sum += a[axis] * b[axis];
  return sum;
}

/** The first vector of the pair that came `age` before the one in the slot `newest`, in a ring of `memory` slots. @inline */
function pairBefore(newest: i32, age: i32, memory: i32): i32 {
  return FIRST_PAIR + 2 * (age > newest ? newest - age + memory : newest - age);
}

/** The step (`part` 0) or the change of gradient (`part` 1) of the newest pair. */
export function newestPair(descent: Doubles, part: i32, dimension: i32): Doubles {
  const slot = ((descent[PAIRS] as i32) - 1) % memoryOf(dimension);
  return vectorOf(descent, FIRST_PAIR + 2 * slot + part, dimension);
}

/** Writes the quasi-Newton direction by the two-loop recursion. `weights` is 1 / curvature, or 0 on a held axis. */
function twoLoops(descent: Doubles, weights: ReadDoubles, direction: WriteDoubles, dimension: i32): void {
  const mark = scratchMark();
  const memory = memoryOf(dimension);
  const count = Math.min(descent[PAIRS], memory as f64) as i32;
  const newest = ((descent[PAIRS] as i32) - 1) % memory;
  const products = scratchDoubles(count);
  const shares = scratchDoubles(count);
  const gradient = vectorOf(descent, GRADIENT, dimension);
  for (let axis = 0; axis < dimension; axis++) direction[axis] = -gradient[axis];
  let scale: f64 = 0;
  for (let age = 0; age < count; age++) {
    const pair = pairBefore(newest, age, memory);
    const step = vectorOf(descent, pair, dimension);
    const change = vectorOf(descent, pair + 1, dimension);
    let product: f64 = 0;
    let along: f64 = 0;
    for (let axis = 0; axis < dimension; axis++) {
      if (weights[axis] > 0) {
        product += step[axis] * change[axis];
        along += step[axis] * direction[axis];
      } else if (step[axis] !== 0) {
        // A pair that moved an axis which is now held does not describe the others alone.
        product = 0;
        break;
      }
    }
    products[age] = product;
    if (!(product > 0)) continue;
    const share = along / product;
    shares[age] = share;
    for (let axis = 0; axis < dimension; axis++) direction[axis] -= share * change[axis];
    if (scale > 0) continue;
    for (let axis = 0; axis < dimension; axis++) scale += change[axis] * weights[axis] * change[axis];
    scale = product / scale;
  }
  for (let axis = 0; axis < dimension; axis++) direction[axis] *= weights[axis] * (scale > 0 ? scale : 1);
  for (let age = count - 1; age >= 0; age--) {
    if (!(products[age] > 0)) continue;
    const pair = pairBefore(newest, age, memory);
    const step = vectorOf(descent, pair, dimension);
    const back = freeDot(vectorOf(descent, pair + 1, dimension), direction, weights, dimension);
    const share = shares[age] - back / products[age];
    for (let axis = 0; axis < dimension; axis++) direction[axis] += share * step[axis];
  }
  releaseScratch(mark);
}

/** The bound that an axis meets by moving with this sign. */
function boundAhead(descent: ReadDoubles, axis: i32, sign: f64, dimension: i32): f64 {
  return descent[vectorStart(sign > 0 ? UPPER_BOUNDS : LOWER_BOUNDS, dimension) + axis];
}

/** Writes a direction that leaves no bound at once, and returns the slope of the cost along it. */
export function findDirection(
  descent: Doubles,
  weights: WriteDoubles,
  direction: WriteDoubles,
  dimension: i32,
): f64 {
  const point = vectorOf(descent, POINT, dimension);
  const gradient = vectorOf(descent, GRADIENT, dimension);
  for (let axis = 0; axis < dimension; axis++) {
    const weight = 1 / descent[vectorStart(CURVATURES, dimension) + axis];
    const presses = point[axis] === boundAhead(descent, axis, -gradient[axis], dimension);
    weights[axis] = presses || !isFinite(weight) ? 0 : weight;
  }
  for (let blocked = true; blocked; ) {
    twoLoops(descent, weights, direction, dimension);
    blocked = false;
    for (let axis = 0; axis < dimension; axis++) {
      if (weights[axis] > 0 && point[axis] === boundAhead(descent, axis, direction[axis], dimension)) {
        weights[axis] = 0;
        blocked = true;
      }
    }
  }
  return freeDot(gradient, direction, weights, dimension);
}

/** Writes the point `length` along the direction, projected into the bounds. Returns whether it differs from the start. */
export function project(
  descent: Doubles,
  direction: ReadDoubles,
  length: f64,
  out: WriteDoubles,
  dimension: i32,
): bool {
  const point = vectorOf(descent, POINT, dimension);
  let moves = false;
  for (let axis = 0; axis < dimension; axis++) {
    const bound = boundAhead(descent, axis, direction[axis], dimension);
    const moved = point[axis] + length * direction[axis];
    out[axis] = direction[axis] > 0 ? Math.min(bound, moved) : Math.max(bound, moved);
    if (out[axis] !== point[axis]) moves = true;
  }
  return moves;
}

/** The length of step that just passes the first bound. */
function lengthToBound(descent: Doubles, direction: ReadDoubles, dimension: i32): f64 {
  const point = vectorOf(descent, POINT, dimension);
  let least: f64 = Infinity;
  for (let axis = 0; axis < dimension; axis++) {
    if (direction[axis] === 0) continue;
    const room = boundAhead(descent, axis, direction[axis], dimension) - point[axis];
    least = Math.min(least, room / direction[axis]);
  }
  return least * (1 + 1e-12);
}

/**
 * Writes a lower point on the line and returns its cost, or else returns the present cost. Each trial is at the foot of
 * the parabola through the last. Only values are used, since a gradient by differences costs many. No step is
 * longer than `longest`.
 */
export function searchLine(
  target: Density,
  descent: Doubles,
  direction: ReadDoubles,
  slope: f64,
  longest: f64,
  out: WriteDoubles,
): f64 {
  const dimension = dimensionOf(target);
  const start = descent[COST];
  // The line bends at a bound, so that point is always tried before any shorter step.
  const bend = lengthToBound(descent, direction, dimension);
  let least = start;
  let best: f64 = 0;
  let length = Math.min(1, longest);
  for (let trials = 0; trials < (best > 0 ? 2 : 1) * MOST_TRIALS; trials++) {
    if (!project(descent, direction, length, out, dimension)) break;
    const cost = costAt(target, out);
    const excess = cost - start - slope * length;
    const stretch = excess > 0 ? (-0.5 * slope * length) / excess : MOST_STRETCH;
    if (cost < least) {
      least = cost;
      best = length;
      if (Math.abs(stretch - 1) < STEP_ACCURACY || (length === longest && stretch > 1)) break;
    } else if (best > 0 || -slope * length < LEAST_GAIN * Math.abs(start)) break;
    const next = Math.min(longest, length * Math.max(1 / MOST_STRETCH, Math.min(MOST_STRETCH, stretch)));
    length = length > bend && (next < bend || best === 0) ? bend : next;
  }
  project(descent, direction, best, out, dimension);
  return least;
}

/** Sets the gradient at the point. Differences stand in if the target has none, or if its own is not finite here. */
export function updateGradient(target: Density, hasGradient: bool, descent: Doubles): void {
  const dimension = dimensionOf(target);
  const gradient = vectorOf(descent, GRADIENT, dimension);
  let known = hasGradient;
  if (known) logDensityAndGradient(target, vectorOf(descent, POINT, dimension), gradient);
  for (let axis = 0; known && axis < dimension; axis++) {
    gradient[axis] = -gradient[axis];
    known = isFinite(gradient[axis]);
  }
  if (!known) differentiate(target, descent, 2);
}

/** Moves to `next`, and begins a pair. The caller then sets the gradient there, and calls `endPair`. */
export function moveTo(descent: Doubles, next: ReadDoubles, cost: f64, dimension: i32): void {
  const point = vectorOf(descent, POINT, dimension);
  const gradient = vectorOf(descent, GRADIENT, dimension);
  descent[PAIRS] += 1;
  const step = newestPair(descent, 0, dimension);
  const change = newestPair(descent, 1, dimension);
  for (let axis = 0; axis < dimension; axis++) step[axis] = next[axis] - point[axis];
  copyDoubles(gradient, 0, change, 0, dimension);
  copyDoubles(next, 0, point, 0, dimension);
  descent[COST] = cost;
  descent[MAGNITUDE] = Math.max(Math.abs(cost), MAGNITUDE_FALL * descent[MAGNITUDE]);
}

/** Remembers the change of gradient over the last step. */
export function endPair(descent: Doubles, dimension: i32): void {
  const gradient = vectorOf(descent, GRADIENT, dimension);
  const change = newestPair(descent, 1, dimension);
  for (let axis = 0; axis < dimension; axis++) change[axis] = gradient[axis] - change[axis];
}

/** Takes up to `count` iterations of a descent, whose layout is in descent.ts. Pausing does not change its path. */
export function descend(target: Density, hasGradient: bool, descent: Doubles, count: i32): void {
  const dimension = dimensionOf(target);
  const mark = scratchMark();
  const weights = scratchDoubles(dimension);
  const direction = scratchDoubles(dimension);
  const next = scratchDoubles(dimension);
  for (let i = 0; i < count && descent[STALLS] < MOST_STALLS; i++) {
    const start = descent[COST];
    if (descent[MAGNITUDE] < 0 || descent[STALLS] === MOST_STALLS - 1) {
      descent[PAIRS] = 0;
      descent[MAGNITUDE] = start === 0 ? 1 : Math.abs(start);
      differentiate(target, descent, FIRST_TRIES);
      if (hasGradient) updateGradient(target, true, descent);
    }
    const slope = findDirection(descent, weights, direction, dimension);
    const cost =
      slope < 0 && isFinite(slope) ? searchLine(target, descent, direction, slope, Infinity, next) : start;
    if (cost < start) {
      moveTo(descent, next, cost, dimension);
      updateGradient(target, hasGradient, descent);
      endPair(descent, dimension);
    }
    if (start - cost > LEAST_GAIN * descent[MAGNITUDE]) descent[STALLS] = 0;
    // With no step, the same direction would only be tried again.
    else if (cost < start) descent[STALLS] += 1;
    else descent[STALLS] = descent[PAIRS] > 0 ? Math.max(descent[STALLS] + 1, MOST_STALLS - 1) : MOST_STALLS;
  }
  releaseScratch(mark);
}
