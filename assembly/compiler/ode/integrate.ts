// Solves an initial value problem: chooses each step's length and method, and writes the solution as it passes.

import { BEFORE_START, BROKE_DOWN, SOLVED, TOO_MANY_STEPS } from "../../core/solver-failures";
import { Doubles, doublesFrom, Ints, scratchMark } from "../../engine/arrays";
import { eulerStep, explicitStep, explicitStiffness } from "./dormand-prince";
import * as L from "./layout";
import { ODEINT_FIRST_STEP, odeintError, odeintFactor } from "./odeint";
import { newOutputs, nextTime, Outputs, writeNext } from "./outputs";
import { implicitStep, implicitStiffness, keepStep, newRadau, Radau } from "./radau";
import {
  allFinite,
  EPSILON,
  endSolve,
  errorOf,
  evaluate,
  listOf,
  newSolve,
  Solve,
  stateError,
  stateSlopes,
} from "./solve";
import {
  chooseBranches,
  crossChange,
  findChange,
  newSwitches,
  STRIDES_PER_STEP,
  Switches,
  valuesAt,
} from "./switches";

const SAFETY: f64 = 0.9;
const MOST_GROWTH: f64 = 10;
const MOST_SHRINKAGE: f64 = 0.2;
/** A slope that changes with the time is looked at in this many steps at least, even while the state is at rest. */
const LEAST_FORCED_STEPS: f64 = 20;
/** The implicit method's interpolant has no error control, so it is trusted only this near to the ends of a step. */
const NEAR_END: f64 = 1e-4;

/**
 * Tolerances follow a shrinking state down to this size, and for this many steps in all. What takes longer may be the
 * rounding error of a slope that is 0 by cancellation, which no step is short enough to follow.
 */
const LEAST_SCALE: f64 = 1e-60;
const MOST_SCALED_STEPS = 2000;
/** A step counts towards that limit only if the state is this small. */
const SMALL_STATE: f64 = 1e-6;

// Stiffness is the step times the Jacobian's largest eigenvalue. Near the explicit method's limit of stability, it
// counts in full towards a change of method. At tight tolerances a stiff system holds the steps well below that limit,
// so a long spell of lesser stiffness counts too.
const NEARLY_UNSTABLE: f64 = 2.5;
const MILDLY_STIFF: f64 = 0.4;
const MILD_WEIGHT: f64 = 0.05;
const STEPS_PER_CHECK = 3;
/** The steps of evidence that a change of method needs. It doubles each time that the implicit one is given up. */
const FIRST_PATIENCE: f64 = 8;
/** Changing method parts from the steps of odeint, so there it waits until much is to be gained. */
const ODEINT_PATIENCE: f64 = 500;

/** @inline */
function fourthRoot(x: f64): f64 {
  return sqrt(sqrt(x));
}

/** The largest number of the state, between limits, or 1 if they are all 0. */
function scaleOfState(s: Solve): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < s.states; i++) if (abs(s.values[i]) > largest) largest = abs(s.values[i]);
  return largest > 0 && largest < 1 ? max(largest, LEAST_SCALE) : 1;
}

/** A first step from the slope and its change over a trial step, after Hairer, Nørsett and Wanner, II.4. */
function firstStep(s: Solve, span: f64): f64 {
  const size = stateError(s, s.values, s.values);
  const speed = stateError(s, s.slopes, s.values);
  const trial = min(size > 1e-5 && speed > 1e-5 ? (0.01 * size) / speed : 1e-6 * span, span);
  for (let i = 0; i < s.size; i++) s.next[i] = s.values[i] + trial * s.slopes[i];
  evaluate(s, s.time + trial, s.next, s.errors);
  for (let i = 0; i < s.size; i++) s.errors[i] = (s.errors[i] - s.slopes[i]) * trial;
  // The trial's own error grows as the square of the step, and overstates that of a fifth-order method.
  const step = trial * min(100, 10 / fourthRoot(errorOf(s, s.errors, s.next)));
  return step > 0 ? step : 1e-6 * span;
}

/** Sets the state and its sensitivities at the start. */
function begin(s: Solve, w: Switches, input: Doubles): void {
  const n = s.states;
  const parameters = s.image[L.PARAMETERS];
  const sources = listOf(s.image, L.SOURCES);
  s.time = input[parameters + n];
  for (let i = 0; i < n; i++) s.values[i] = input[parameters + i];
  if (w.count > 0) chooseBranches(s, w);
  stateSlopes(s, s.time, s.values, s.slopes);
  for (let i = 0; i < n; i++) {
    const row = doublesFrom(s.values, s.head + i * s.width);
    for (let j = 0; j < s.sensitivities; j++) {
      if (sources[j] === parameters + i) row[j] = 1;
      // Starting later is like starting further back along the slope.
      if (sources[j] === parameters + n) row[j] = -s.slopes[i];
    }
    if (s.slopeColumn >= 0) row[s.slopeColumn] = s.slopes[i];
  }
  evaluate(s, s.time, s.values, s.slopes);
}

/** Makes the end of the step the present. @inline */
function advance(s: Solve, time: f64): void {
  const values = s.values;
  const slopes = s.slopes;
  s.values = s.next;
  s.slopes = s.nextSlopes;
  s.next = values;
  s.nextSlopes = slopes;
  s.time = time;
}

function integrate(s: Solve, w: Switches, o: Outputs): i32 {
  if (nextTime(o) < s.time) return BEFORE_START;
  while (nextTime(o) === s.time) writeNext(s, o, s.values);
  if (o.written === o.count) return SOLVED;
  if (!allFinite(s.slopes, s.size)) return BROKE_DOWN;

  const image = s.image;
  const last = o.times[o.order[o.count - 1]];
  const span = last - s.time;
  let longest = changetype<Doubles>(listOf(image, L.TOLERANCES))[0];
  const asOdeint = image[L.METHOD] === L.ODEINT;
  if (longest === 0) longest = image[L.FORCED] && !asOdeint ? span / LEAST_FORCED_STEPS : span;
  let wanted = asOdeint ? ODEINT_FIRST_STEP : firstStep(s, span);
  w.stride = min(wanted, longest);
  let r = changetype<Radau>(0);
  let stiff = image[L.METHOD] === L.IMPLICIT;
  let evidence: f64 = 0;
  let patience = asOdeint ? ODEINT_PATIENCE : FIRST_PATIENCE;
  let damping: f64 = 1;
  let retrying = true;
  let steps = 0;
  let scaledSteps = image[L.SCALES_DOWN] ? MOST_SCALED_STEPS : 0;
  let unchecked = 0;

  while (o.written < o.count) {
    if (stiff && !changetype<usize>(r)) r = newRadau(s);
    const shortest = max(4 * EPSILON * abs(s.time), 1e-290);
    if (scaledSteps > 0 && retrying && wanted < shortest) {
      scaledSteps = 0;
      wanted = 64 * shortest;
    }
    s.absoluteScale = scaledSteps > 0 ? scaleOfState(s) : 1;
    if (s.absoluteScale < SMALL_STATE) scaledSteps--;
    // The slope may be undefined past a change of branch. Then the steps shrink towards it, and only Euler's can cross.
    const stuck = retrying && wanted < shortest;
    if (stuck && w.count === 0) return BROKE_DOWN;
    if (w.count > 0) wanted = min(wanted, STRIDES_PER_STEP * w.stride);
    wanted = stuck ? 64 * shortest : max(min(wanted, longest), shortest);
    const stop = stiff ? nextTime(o) : last;
    const clipped = s.time + (asOdeint ? 1 : 1.01) * wanted >= stop;
    let end = clipped ? stop : s.time + wanted;
    s.step = end - s.time;
    s.implicit = stiff && !stuck;
    let error: f64 = 0;
    if (stuck) eulerStep(s);
    else if (stiff) error = implicitStep(s, r, retrying);
    else {
      explicitStep(s);
      error = asOdeint ? odeintError(s) : errorOf(s, s.errors, s.next);
    }

    let factor: f64;
    if (asOdeint && !stiff) factor = odeintFactor(error);
    else {
      // The error goes as the step to the power of 4 or 5. Roots stand in for powers, as they are quicker.
      const root = fourthRoot(max(error, 1e-10));
      factor = SAFETY / (stiff ? root : root / fourthRoot(root));
      if (error <= 1) {
        // Remembering the last error (Gustafsson's PI control) steadies steps that are held back by stability.
        factor = min(stiff ? factor : factor * damping, retrying ? 1 : MOST_GROWTH);
        damping = sqrt(fourthRoot(max(root, 0.1)));
      }
    }
    if (!(error <= 1)) {
      wanted = s.step * (factor > MOST_SHRINKAGE ? factor : stiff && isNaN(error) ? 0.5 : MOST_SHRINKAGE);
      if (stiff && isNaN(error)) r.lastStep = 0;
      retrying = true;
      continue;
    }
    wanted = clipped && factor >= 1 ? max(wanted, s.step * factor) : s.step * factor;
    retrying = false;
    if (++steps > image[L.MAX_STEPS]) return TOO_MANY_STEPS;

    if ((image[L.METHOD] === L.AUTOMATIC || asOdeint) && !stuck) {
      if (stiff) evidence = implicitStiffness(s, r) < NEARLY_UNSTABLE ? evidence + 1 : 0;
      else if (++unchecked === STEPS_PER_CHECK) {
        unchecked = 0;
        const stiffness = explicitStiffness(s);
        if (stiffness > MILDLY_STIFF)
          evidence += STEPS_PER_CHECK * (stiffness > NEARLY_UNSTABLE ? 1 : MILD_WEIGHT);
        else evidence *= 0.75;
      }
    }

    const changes = w.count > 0 && findChange(s, r, w, end);
    if (stuck && !changes && !clipped) return BROKE_DOWN;
    if (changes && s.implicit && min(w.early - s.time, end - w.late) > max(NEAR_END * s.step, shortest)) {
      wanted = (w.late - s.time) * (1 + NEAR_END / 2);
      continue;
    }
    if (changes) end = w.late;
    for (; nextTime(o) <= end; steps = 0) {
      valuesAt(s, r, nextTime(o), s.spare, s.size);
      writeNext(s, o, s.spare);
    }
    if (changes) {
      crossChange(s, r, w);
      if (o.written < o.count && !allFinite(s.slopes, s.size)) return BROKE_DOWN;
      if (stiff) r.lastStep = 0;
      wanted = stuck ? firstStep(s, span) : min(wanted, 2 * s.step);
    } else {
      if (s.implicit) keepStep(s, r);
      advance(s, end);
    }
    if (evidence >= (stiff ? FIRST_PATIENCE : patience)) {
      if (stiff) patience *= 2;
      if (stiff) r.lastStep = 0;
      stiff = !stiff;
      evidence = 0;
    }
  }
  return SOLVED;
}

/** Fills `out` as outputs.ts describes, with sensitivities if it has room for them, or with NaN if the solve fails. */
export function solveSystem(out: Doubles, input: Doubles, image: Ints, inputs: i32, outputs: i32): void {
  const mark = scratchMark();
  let status = BROKE_DOWN;
  // A parameter need not be finite, as it may belong to a branch that is not taken.
  if (allFinite(doublesFrom(input, image[L.PARAMETERS]), inputs - image[L.PARAMETERS])) {
    const times = doublesFrom(input, inputs - image[L.TIMES]);
    const linearized = outputs > image[L.STATES] * image[L.TIMES];
    const o = newOutputs(image, out, times, linearized);
    const s = newSolve(image, input, linearized);
    const w = newSwitches(s);
    begin(s, w, input);
    status = integrate(s, w, o);
    if (status === SOLVED && !allFinite(out, outputs)) status = BROKE_DOWN;
  }
  endSolve(mark, status, out, outputs);
}
