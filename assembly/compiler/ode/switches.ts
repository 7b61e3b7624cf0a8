// Finds the times at which a slope changes from one formula to another, and carries the solve across them.
//
// A switch is a comparison, or a floor, of the time or the state. Its branch is held fixed during a step, so that the
// step sees a smooth slope, and the step is then cut short at the first change of branch ("discontinuity locking":
// Park and Barton, 1996). So a short pulse is not stepped over, and the gradient takes in how that time moves.
import { copyDoubles, Doubles, doublesFrom, Ints, scratchDoubles } from "../../engine/arrays";
import { explicitValues } from "./dormand-prince";
import * as L from "./layout";
import { implicitValues, Radau } from "./radau";
import { EPSILON, evaluate, listOf, moveTo, Solve, stateSlopes, zeros } from "./solve";
import { switchPartials, switchValues } from "./system";

/** Where in a stride a switch's value is compared with a straight line. They are uneven, so that no symmetry hides a bend. */
const FIRST_PROBE: f64 = 0.3;
const SECOND_PROBE: f64 = 0.62;
/** A value may leave that line by these shares of its distance from the edge, or of its rise over the stride. */
const BEND_PER_ROOM: f64 = 0.1;
const BEND_PER_RISE: f64 = 0.03;
/** The shortest stride, as a share of the step. It doubles each time that it is too long, as it is for rounding noise. */
const SHORTEST_STRIDE: f64 = 1e-9;
/** A step is at most this many strides long, so that the limit on steps bounds the search too. */
export const STRIDES_PER_STEP: f64 = 64;
const MAX_SECANTS = 24;

@final
@unmanaged
export class Switches {
  count: i32;
  kinds: Ints;
  /** Part of the compiled functions' input. */
  branches: Doubles;
  /** The switches' values at `early`, where none has changed branch, at `late`, and at a time between. */
  before: Doubles;
  after: Doubles;
  between: Doubles;
  early: f64;
  late: f64;
  /** How far the search goes at a time. It follows how fast the values bend, which the slope need not show. */
  stride: f64;
  partials: Doubles;
  /** For each sensitivity, the derivative of the time of the change. */
  delays: Doubles;
}

export function newSwitches(s: Solve): Switches {
  const w = changetype<Switches>(zeros(((offsetof<Switches>() as i32) + 7) >> 3));
  w.count = s.image[L.SWITCHES];
  w.kinds = listOf(s.image, L.SWITCH_KINDS);
  w.branches = doublesFrom(s.point, 1 + s.states + s.image[L.PARAMETERS]);
  w.before = scratchDoubles(w.count);
  w.after = scratchDoubles(w.count);
  w.between = scratchDoubles(w.count);
  w.partials = scratchDoubles(listOf(s.image, L.SWITCH_ROWS)[w.count]);
  w.delays = scratchDoubles(s.width);
  return w;
}

/** The first `count` values at a time within the step that was just taken. */
export function valuesAt(s: Solve, r: Radau, time: f64, out: Doubles, count: i32): void {
  const theta = (time - s.time) / s.step;
  if (s.implicit) implicitValues(s, r, theta, out, count);
  else explicitValues(s, theta, out, count);
}

/** @inline */
function branchOf(kind: i32, value: f64): f64 {
  if (kind === L.FLOOR) return floor(value);
  return (kind === L.POSITIVE ? value > 0 : value >= 0) ? 1 : 0;
}

/** The first switch whose value calls for another branch, or -1. A floor of NaN has no branch to change to. */
function firstChanged(w: Switches, values: Doubles, from: i32 = 0): i32 {
  for (let k = from; k < w.count; k++) if (abs(branchOf(w.kinds[k], values[k]) - w.branches[k]) > 0) return k;
  return -1;
}

/** Chooses every branch for the present time and state. A switch's value may depend on the branches before it. */
export function chooseBranches(s: Solve, w: Switches): void {
  moveTo(s, s.time, s.values);
  for (let round = 0; round <= w.count; round++) {
    switchValues(s.frame, s.point, w.before);
    if (round > 0 && firstChanged(w, w.before) < 0) return;
    for (let k = 0; k < w.count; k++) w.branches[k] = branchOf(w.kinds[k], w.before[k]);
  }
}

function switchesAt(s: Solve, r: Radau, time: f64, out: Doubles): void {
  valuesAt(s, r, time, s.errors, s.head);
  moveTo(s, time, s.errors);
  switchValues(s.frame, s.point, out);
}

/** The value at which switch k leaves its branch, on the side that is nearer to `value`. @inline */
function edgeOf(w: Switches, k: i32, value: f64): f64 {
  if (w.kinds[k] !== L.FLOOR) return 0;
  return value > w.branches[k] + 0.5 ? w.branches[k] + 1 : w.branches[k];
}

/** Whether some value bends so much, at this share of the stride, that it might cross its edge and come back unseen. */
function mayHideChange(s: Solve, r: Radau, w: Switches, share: f64): bool {
  switchesAt(s, r, w.early + share * (w.late - w.early), w.between);
  for (let k = 0; k < w.count; k++) {
    const a = w.before[k];
    const b = w.after[k];
    const bend = abs(w.between[k] - (a + share * (b - a)));
    const room = min(abs(a - edgeOf(w, k, a)), abs(b - edgeOf(w, k, b)));
    if (bend > BEND_PER_ROOM * room && bend > BEND_PER_RISE * abs(b - a)) return true;
  }
  return false;
}

/** Narrows `early` and `late` to neighbouring times, by the Illinois form of false position. */
function narrow(s: Solve, r: Radau, w: Switches): void {
  const least = 2 * EPSILON * max(max(abs(w.early), abs(w.late)), w.late - w.early);
  let weight: f64 = 1;
  let movedLate = false;
  for (let round = 0; w.late - w.early > 2 * least; round++) {
    let share: f64 = 1;
    for (let k = firstChanged(w, w.after); k >= 0; k = firstChanged(w, w.after, k + 1)) {
      const edge = edgeOf(w, k, w.after[k]);
      const gap = weight * (w.before[k] - edge);
      share = min(share, gap / (gap - (w.after[k] - edge)));
    }
    if (round >= MAX_SECANTS || !(share >= 0)) share = 0.5;
    const time = min(max(w.early + share * (w.late - w.early), w.early + least), w.late - least);
    switchesAt(s, r, time, w.between);
    const changed = firstChanged(w, w.between) >= 0;
    copyDoubles(w.between, 0, changed ? w.after : w.before, 0, w.count);
    if (changed) w.late = time;
    else w.early = time;
    weight = round > 0 && changed === movedLate ? weight * (changed ? 0.5 : 2) : 1;
    movedLate = changed;
  }
}

/** Whether a branch changes in the step that was just taken, which ends at `end`. If so, `early` and `late` bracket it. */
export function findChange(s: Solve, r: Radau, w: Switches, end: f64): bool {
  let shortest = max(SHORTEST_STRIDE * s.step, 4 * EPSILON * max(abs(s.time), abs(end)));
  w.early = s.time;
  switchesAt(s, r, w.early, w.before);
  while (w.early < end) {
    w.stride = max(w.stride, shortest);
    w.late = min(w.early + w.stride, end);
    const length = w.late - w.early;
    switchesAt(s, r, w.late, w.after);
    if (mayHideChange(s, r, w, FIRST_PROBE) || mayHideChange(s, r, w, SECOND_PROBE)) {
      if (min(w.stride, length) > shortest) {
        w.stride = length / 2;
        continue;
      }
      shortest *= 2;
    }
    w.stride = max(w.stride, 2 * length);
    if (firstChanged(w, w.after) >= 0) {
      narrow(s, r, w);
      return true;
    }
    w.early = w.late;
    copyDoubles(w.after, 0, w.before, 0, w.count);
  }
  return false;
}

/** Fills `delays` for switch k, at the time and state in `s.point`, where the slope is `slopes`. */
function findDelays(s: Solve, w: Switches, k: i32, values: Doubles, slopes: Doubles): void {
  const n = s.states;
  const rows = listOf(s.image, L.SWITCH_ROWS);
  const columns = listOf(s.image, L.SWITCH_COLUMNS);
  const delays = w.delays;
  switchPartials(s.frame, s.point, w.partials);
  for (let j = 0; j < s.width; j++) delays[j] = 0;
  let rate: f64 = 0;
  for (let entry = rows[k]; entry < rows[k + 1]; entry++) {
    const column = columns[entry];
    const partial = w.partials[entry];
    if (column === 0) rate += partial;
    else if (column > n) delays[column - 1 - n] += partial;
    else {
      rate += partial * slopes[column - 1];
      for (let j = 0; j < s.width; j++) delays[j] += partial * values[s.head + (column - 1) * s.width + j];
    }
  }
  // A value that only touches its edge gives the time no derivative.
  for (let j = 0; j < s.width; j++) delays[j] = isFinite(delays[j] / rate) ? -delays[j] / rate : 0;
  // This makes ∂y/∂t jump from the old slope to the new.
  if (s.slopeColumn >= 0) delays[s.slopeColumn] = -1;
}

/**
 * Moves the solve on to `late`, and changes branch. If the change comes later by dτ, the old slope acts that much longer
 * in place of the new, so S jumps by their difference times dτ/dp (Galán, Feehery and Barton, 1999).
 */
export function crossChange(s: Solve, r: Radau, w: Switches): void {
  const oldSlopes = s.errors;
  if (s.width > 0) {
    valuesAt(s, r, w.early, s.spare, s.size);
    stateSlopes(s, w.early, s.spare, oldSlopes);
    findDelays(s, w, firstChanged(w, w.after), s.spare, oldSlopes);
  }
  valuesAt(s, r, w.late, s.spare, s.size);
  copyDoubles(s.spare, 0, s.values, 0, s.size);
  s.time = w.late;
  chooseBranches(s, w);
  stateSlopes(s, s.time, s.values, s.slopes);
  for (let i = 0, at = s.head; i < s.states; i++)
    for (let j = 0; j < s.width; j++, at++) s.values[at] += (oldSlopes[i] - s.slopes[i]) * w.delays[j];
  evaluate(s, s.time, s.values, s.slopes);
}
