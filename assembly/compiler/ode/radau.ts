// The implicit Runge-Kutta method Radau IIA of order 5, for stiff systems. See Hairer and Wanner, "Solving Ordinary
// Differential Equations II", IV.8.
//
// Simplified Newton iterations find the three stages of y. The stages of S then solve a linear system, by the same
// iterations with the same factors (the "staggered corrector" of Feehery, Tolsma and Barton, 1997).
import { copyDoubles, Doubles, doublesFrom, Ints, scratchDoubles, scratchInts } from "../../engine/arrays";
import { addProduct, both, loadPair, storePair } from "../../engine/pairs";
import { factorComplex, factorReal, solveComplex, solveReal } from "../../math/linear/lu";
import {
  EPSILON,
  errorOf,
  evaluate,
  moveTo,
  Solve,
  sensitivityError,
  stateError,
  stateSlopes,
  zeros,
} from "./solve";
import { extendedSlope, linearizedSlope } from "./system";

/** The first two stages are at (4 ∓ √6) / 10 of the step, and the third is at its end. */
const C1: f64 = 0.1550510257216822;
const C2: f64 = 0.6449489742783178;
/** The eigenvalues of the inverse of the method's matrix are GAMMA and ALPHA ± BETA i. */
const GAMMA: f64 = 3.637834252744496;
const ALPHA: f64 = 2.6810828736277523;
const BETA: f64 = 3.0504301992474105;

const MAX_ITERATIONS = 8;
/** The iterations stop when their error is this share of the tolerance. */
const NEWTON_TOLERANCE: f64 = 0.003;
/** The last step's polynomial is no guide to a step that is this many times longer. */
const MAX_EXTRAPOLATION: f64 = 12;

@final
@unmanaged
export class Radau {
  /** The output of `linearizedSlope` at the start of the step, then at each stage. */
  linearized: Doubles;
  entries: i32;
  /** The factors of GAMMA / h - J and of (ALPHA - BETA i) / h - J. */
  real: Doubles;
  realPivots: Ints;
  complexRe: Doubles;
  complexIm: Doubles;
  complexPivots: Ints;
  // Three extended vectors each: the stages less the starting values, those of the last step, the stages in the
  // basis of the eigenvectors, and the slopes at the stages, which become the corrections.
  changes: Doubles;
  lastChanges: Doubles;
  transformed: Doubles;
  work: Doubles;
  /** 0 if there is no last step to go on from. */
  lastStep: f64;
  /** Two vectors for the power iteration. */
  direction: Doubles;
}

export function newRadau(s: Solve): Radau {
  const r = changetype<Radau>(zeros(((offsetof<Radau>() as i32) + 7) >> 3));
  const n = s.states;
  r.entries = n + s.rows[n];
  r.linearized = scratchDoubles(4 * r.entries);
  r.real = scratchDoubles(n * n);
  r.complexRe = scratchDoubles(n * n);
  r.complexIm = scratchDoubles(n * n);
  r.realPivots = scratchInts(n);
  r.complexPivots = scratchInts(n);
  r.changes = zeros(3 * s.size);
  r.lastChanges = zeros(3 * s.size);
  r.transformed = zeros(3 * s.size);
  r.work = zeros(3 * s.size);
  r.direction = zeros(2 * n);
  return r;
}

/** Writes a x + b y + c z at `i` of `out`. @inline */
function mix(out: Doubles, i: i32, a: f64, x: v128, b: f64, y: v128, c: f64, z: v128): void {
  storePair(out, i, addProduct(addProduct(f64x2.mul(both(a), x), both(b), y), both(c), z));
}

/** Changes three extended vectors, from `start` up to `end`, to the basis of the eigenvectors. */
function toEigenbasis(from: Doubles, to: Doubles, size: i32, start: i32, end: i32): void {
  for (let i = start; i < end; i += 2) {
    const x = loadPair(from, i);
    const y = loadPair(from, size + i);
    const z = loadPair(from, 2 * size + i);
    mix(to, i, 4.178718591551905, x, 0.32768282076106237, y, 0.5233764454994495, z);
    mix(to, size + i, -4.178718591551905, x, -0.32768282076106237, y, 0.47662355450055044, z);
    mix(to, 2 * size + i, 0.5028726349457868, x, -2.571926949855605, y, 0.5960392048282249, z);
  }
}

function fromEigenbasis(from: Doubles, to: Doubles, size: i32, start: i32, end: i32): void {
  for (let i = start; i < end; i += 2) {
    const x = loadPair(from, i);
    const y = loadPair(from, size + i);
    const z = loadPair(from, 2 * size + i);
    mix(to, i, 0.09443876248897524, x, -0.1412552950209542, y, 0.030029194105147424, z);
    mix(to, size + i, 0.2502131229653333, x, 0.20412935229379994, y, -0.3829421127572619, z);
    storePair(to, 2 * size + i, f64x2.add(x, y));
  }
}

/** The cubic through 0 at the start of a step and `changes` at its stages, at `theta`, less `less` of the last. */
function collocation(changes: Doubles, size: i32, theta: f64, less: f64, out: Doubles, count: i32): void {
  const a = (theta * (theta - C2) * (theta - 1)) / (C1 * (C1 - C2) * (C1 - 1));
  const b = (theta * (theta - C1) * (theta - 1)) / (C2 * (C2 - C1) * (C2 - 1));
  const c = (theta * (theta - C1) * (theta - C2)) / ((1 - C1) * (1 - C2)) - less;
  for (let i = 0; i < count; i += 2)
    mix(out, i, a, loadPair(changes, i), b, loadPair(changes, size + i), c, loadPair(changes, 2 * size + i));
}

/** The first `count` values at the share `theta` of the way through the step. */
export function implicitValues(s: Solve, r: Radau, theta: f64, out: Doubles, count: i32): void {
  collocation(r.changes, s.size, theta, 0, out, count);
  for (let i = 0; i < count; i++) out[i] += s.values[i];
}

/** @inline */
function nodeOf(stage: i32): f64 {
  return stage === 0 ? C1 : stage === 1 ? C2 : 1;
}

/** Writes the values at a stage, from `start` up to `end`, to `s.next`. @inline */
function stageValues(s: Solve, r: Radau, stage: i32, start: i32, end: i32): void {
  const changes = doublesFrom(r.changes, stage * s.size);
  for (let i = start; i < end; i += 2)
    storePair(s.next, i, f64x2.add(loadPair(s.values, i), loadPair(changes, i)));
}

function factor(s: Solve, r: Radau): void {
  const n = s.states;
  moveTo(s, s.time, s.values);
  linearizedSlope(s.frame, s.point, r.linearized);
  for (let at = 0; at < n * n; at++) r.real[at] = r.complexRe[at] = r.complexIm[at] = 0;
  for (let i = 0; i < n; i++) {
    for (let entry = s.rows[i]; entry < s.rows[i + 1] && s.columns[entry] <= n; entry++) {
      const partial = r.linearized[n + entry];
      // An infinite entry would make every correction 0, which looks like convergence.
      if (!isFinite(partial)) continue;
      const at = i * n + s.columns[entry] - 1;
      r.real[at] = r.complexRe[at] = -partial;
    }
    r.real[i * n + i] += GAMMA / s.step;
    r.complexRe[i * n + i] += ALPHA / s.step;
    r.complexIm[i * n + i] = -BETA / s.step;
  }
  factorReal(r.real, r.realPivots, n);
  factorComplex(r.complexRe, r.complexIm, r.complexPivots, n);
}

/** Adds the correction to the pair at `i`, and returns its size. @inline */
function correct(values: Doubles, corrections: Doubles, i: i32): v128 {
  const correction = loadPair(corrections, i);
  storePair(values, i, f64x2.add(loadPair(values, i), correction));
  return f64x2.abs(correction);
}

/** Finds the stages of y, or with `linear` of S, and says whether the iterations converged. */
function newton(s: Solve, r: Radau, linear: bool): bool {
  const size = s.size;
  const start = linear ? s.head : 0;
  const end = linear ? size : s.head;
  const width = linear ? s.width : 1;
  const work = r.work;
  const w = r.transformed;
  const inverse = 1 / s.step;
  const tolerance = max(NEWTON_TOLERANCE, (20 * EPSILON) / s.relativeTolerance);
  let last: f64 = 0;
  toEigenbasis(r.changes, w, size, start, end);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    for (let stage = 0; stage < 3; stage++) {
      const slopes = doublesFrom(work, stage * size);
      stageValues(s, r, stage, start, end);
      const linearized = doublesFrom(r.linearized, (stage + 1) * r.entries);
      if (linear) extendedSlope(s.frame, changetype<Doubles>(0), s.next, slopes, linearized);
      else stateSlopes(s, s.time + nodeOf(stage) * s.step, s.next, slopes);
    }
    toEigenbasis(work, work, size, start, end);
    for (let i = start; i < end; i += 2) {
      const x = loadPair(w, size + i);
      const y = loadPair(w, 2 * size + i);
      storePair(work, i, addProduct(loadPair(work, i), both(-GAMMA * inverse), loadPair(w, i)));
      mix(work, size + i, 1, loadPair(work, size + i), -ALPHA * inverse, x, -BETA * inverse, y);
      mix(work, 2 * size + i, 1, loadPair(work, 2 * size + i), BETA * inverse, x, -ALPHA * inverse, y);
    }
    solveReal(r.real, r.realPivots, s.states, doublesFrom(work, start), width);
    const re = doublesFrom(work, size + start);
    solveComplex(r.complexRe, r.complexIm, r.complexPivots, s.states, re, doublesFrom(re, size), width);
    for (let i = start; i < end; i += 2) {
      const total = f64x2.add(correct(w, work, i), correct(w, work, size + i));
      storePair(s.errors, i, f64x2.add(total, correct(w, work, 2 * size + i)));
    }
    fromEigenbasis(w, r.changes, size, start, end);
    stageValues(s, r, 2, start, end);
    const correction = (linear ? sensitivityError(s, s.errors, s.next) : stateError(s, s.errors, s.next)) / 3;
    if (iteration > 0) {
      // A correction this small may be rounding error, whose rate says nothing.
      if (correction < tolerance / 3) return true;
      const rate = correction / last;
      if (!(rate < 1)) return false;
      if (rate * correction < (1 - rate) * tolerance) return true;
    }
    last = correction;
  }
  return false;
}

/** The difference from an embedded method of order 3, damped in the stiff directions. */
function estimateError(s: Solve, r: Radau, slopes: Doubles): f64 {
  const size = s.size;
  const z = r.changes;
  const inverse = 1 / s.step;
  for (let i = 0; i < size; i++) {
    const sum = -10.048809399827416 * z[i] + 1.382142733160749 * z[size + i] - z[2 * size + i] * (1.0 / 3);
    s.errors[i] = slopes[i] + inverse * sum;
  }
  solveReal(r.real, r.realPivots, s.states, s.errors, 1);
  if (s.width > 0) solveReal(r.real, r.realPivots, s.states, doublesFrom(s.errors, s.head), s.width);
  return errorOf(s, s.errors, s.next);
}

/** Tries a step, and returns its error as a multiple of the tolerance, or NaN if the stages were not found. */
export function implicitStep(s: Solve, r: Radau, retrying: bool): f64 {
  const size = s.size;
  factor(s, r);
  const guided = s.step < MAX_EXTRAPOLATION * r.lastStep;
  for (let stage = 0; stage < 3; stage++) {
    const changes = doublesFrom(r.changes, stage * size);
    if (guided) collocation(r.lastChanges, size, 1 + (nodeOf(stage) * s.step) / r.lastStep, 1, changes, size);
    else for (let i = 0; i < size; i++) changes[i] = 0;
  }
  // A failure may have left NaN in the padding, which nothing else overwrites.
  if (s.head > s.states) for (let stage = 0; stage < 3; stage++) r.work[stage * size + s.states] = 0;
  if (!newton(s, r, false)) return NaN;
  if (s.width > 0) {
    for (let stage = 0; stage < 3; stage++) {
      stageValues(s, r, stage, 0, s.head);
      moveTo(s, s.time + nodeOf(stage) * s.step, s.next);
      linearizedSlope(s.frame, s.point, doublesFrom(r.linearized, (stage + 1) * r.entries));
    }
    if (!newton(s, r, true)) return NaN;
  }
  let error = estimateError(s, r, s.slopes);
  if (error > 1 && retrying) {
    // In a very stiff direction the estimate tends to the starting value's own error, which no shorter step mends.
    for (let i = 0; i < size; i++) s.spare[i] = s.values[i] + s.errors[i];
    evaluate(s, s.time, s.spare, s.nextSlopes);
    error = estimateError(s, r, s.nextSlopes);
  }
  if (!(error <= 1)) return error;
  evaluate(s, s.time + s.step, s.next, s.nextSlopes);
  return isFinite(stateError(s, s.nextSlopes, s.next)) ? error : NaN;
}

/** Keeps an accepted step, from which to guess the stages of the next. */
export function keepStep(s: Solve, r: Radau): void {
  copyDoubles(r.changes, 0, r.lastChanges, 0, 3 * s.size);
  r.lastStep = s.step;
}

/** The step times the Jacobian's largest eigenvalue, by a power iteration that goes on from step to step. */
export function implicitStiffness(s: Solve, r: Radau): f64 {
  const n = s.states;
  const v = r.direction;
  let growth: f64 = 1;
  // A complex pair makes the growth alternate, so two rounds are averaged.
  for (let round = 0; round < 2; round++) {
    let largest: f64 = 0;
    for (let i = 0; i < n; i++) {
      let total: f64 = 0;
      for (let entry = s.rows[i]; entry < s.rows[i + 1] && s.columns[entry] <= n; entry++)
        total += r.linearized[n + entry] * v[s.columns[entry] - 1];
      v[n + i] = total;
      largest = max(largest, abs(total));
    }
    const usable = largest > 0 && largest < Infinity;
    for (let i = 0; i < n; i++) v[i] = usable ? v[n + i] / largest : 1 / ((1 + i) as f64);
    growth *= largest;
  }
  return s.step * sqrt(growth);
}
