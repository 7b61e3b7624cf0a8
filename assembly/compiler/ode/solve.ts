// The working state of one solve, and what both methods need: the slope, and the size of an error.
//
// The state y is integrated together with its sensitivities S = ∂y/∂p, which follow S' = (∂f/∂y) S + ∂f/∂p. An
// extended vector holds y, then the rows of S. Each of those is padded with a zero to an even length, for SIMD.
import { SOLVED } from "../../core/solver-failures";
import { Doubles, doublesFrom, Ints, intsFrom, releaseScratch, scratchDoubles } from "../../engine/arrays";
import { addProduct, both, firstOf, loadPair, secondOf, storePair, sumOfPair } from "../../engine/pairs";
import * as L from "./layout";
import { extendedSlope, failed, slope } from "./system";

export const EPSILON: f64 = f64.EPSILON;
/**
 * A sensitivity may be off by this share of its state's tolerance. One that is 0 by cancellation would otherwise have
 * its rounding error held to the absolute tolerance, however large the state.
 */
const STATE_SHARE: f64 = 1e-3;

@final
@unmanaged
export class Solve {
  image: Ints;
  frame: usize;
  states: i32;
  /** The padded lengths of y, of a row of S, and of an extended vector. */
  head: i32;
  width: i32;
  size: i32;
  sensitivities: i32;
  /** The column of S that holds ∂y/∂t, after the others, or -1. */
  slopeColumn: i32;
  rows: Ints;
  columns: Ints;
  /** The input of the compiled functions, and the output of `linearizedSlope`. */
  point: Doubles;
  linearized: Doubles;

  relativeTolerance: f64;
  absoluteTolerances: Doubles;
  /** What those are multiplied by at present. */
  absoluteScale: f64;
  /** 1 / max(1, |p|) for each sensitivity, which makes its absolute tolerance one on ∂y/∂log p where p is large. */
  scales: Doubles;

  /** A step goes from `values` at `time`, where the slope is `slopes`, to `next`, where it is `nextSlopes`. */
  time: f64;
  step: f64;
  values: Doubles;
  slopes: Doubles;
  next: Doubles;
  nextSlopes: Doubles;
  errors: Doubles;
  /** Five extended vectors, for the explicit method's inner stages. */
  stages: Doubles;
  spare: Doubles;
  implicit: bool;
}

/** Zeroed scratch memory. */
export function zeros(count: i32): Doubles {
  const array = scratchDoubles(count + 1);
  for (let i = 0; i < count; i += 2) storePair(array, i, both(0));
  return array;
}

/** The list that a word of the header points to. @inline */
export function listOf(image: Ints, word: i32): Ints {
  return intsFrom(image, image[word]);
}

/** The compiler cannot know where the image will lie, so the first solve turns the frame's offsets into addresses. */
function relocate(image: Ints): void {
  const frame = listOf(image, L.FRAME);
  const words = listOf(image, L.RELOCATIONS);
  for (let i = 0; i < image[L.RELOCATION_COUNT]; i++) frame[words[i]] += changetype<i32>(frame);
  image[L.RELOCATION_COUNT] = 0;
}

export function newSolve(image: Ints, input: Doubles, linearized: bool): Solve {
  relocate(image);
  const s = changetype<Solve>(zeros(((offsetof<Solve>() as i32) + 7) >> 3));
  const n = image[L.STATES];
  s.image = image;
  s.frame = changetype<usize>(listOf(image, L.FRAME));
  s.states = n;
  s.head = (n + 1) & ~1;
  const sensitivities = linearized ? image[L.SENSITIVITIES] : 0;
  const tracksSlope = linearized && image[L.BY_TIMES] === L.INTEGRATED;
  s.sensitivities = sensitivities;
  s.slopeColumn = tracksSlope ? sensitivities : -1;
  s.width = (sensitivities + (tracksSlope ? 2 : 1)) & ~1;
  s.size = s.head + n * s.width;
  s.rows = listOf(image, L.SLOPE_ROWS);
  s.columns = listOf(image, L.SLOPE_COLUMNS);
  s.point = zeros(1 + n + image[L.PARAMETERS] + image[L.SWITCHES]);
  for (let i = 0; i < image[L.PARAMETERS]; i++) s.point[1 + n + i] = input[i];
  s.linearized = scratchDoubles(n + s.rows[n]);

  const tolerances = changetype<Doubles>(listOf(image, L.TOLERANCES));
  s.relativeTolerance = tolerances[1];
  s.absoluteTolerances = doublesFrom(tolerances, 2);
  s.absoluteScale = 1;
  s.scales = scratchDoubles(s.width);
  const sources = listOf(image, L.SOURCES);
  for (let j = 0; j < s.width; j++) {
    const size = j < sensitivities ? abs(input[sources[j]]) : 0;
    s.scales[j] = size > 1 && size < Infinity ? 1 / size : 1;
  }

  s.values = zeros(s.size);
  s.slopes = zeros(s.size);
  s.next = zeros(s.size);
  s.nextSlopes = zeros(s.size);
  s.errors = zeros(s.size);
  s.spare = zeros(s.size);
  s.stages = zeros(5 * s.size);
  return s;
}

/** Frees the scratch memory from `mark` on. A solve that failed is counted, and its outputs are NaN. */
export function endSolve(mark: i32, status: i32, out: Doubles, outputs: i32): void {
  releaseScratch(mark);
  if (status === SOLVED) return;
  for (let i = 0; i < outputs; i++) out[i] = NaN;
  failed(status);
}

/** Gives the compiled functions this time and state. @inline */
export function moveTo(s: Solve, time: f64, values: Doubles): void {
  const point = s.point;
  point[0] = time;
  for (let i = 0, n = s.states; i < n; i++) point[1 + i] = values[i];
}

/** The slope of y alone. @inline */
export function stateSlopes(s: Solve, time: f64, values: Doubles, out: Doubles): void {
  moveTo(s, time, values);
  slope(s.frame, s.point, out);
}

/** The slope of an extended vector. @inline */
export function evaluate(s: Solve, time: f64, values: Doubles, out: Doubles): void {
  if (s.width === 0) stateSlopes(s, time, values, out);
  else {
    s.point[0] = time;
    extendedSlope(s.frame, s.point, values, out, s.linearized);
  }
}

/** The largest ratio of an error in y to its tolerance, for a step from `s.values` to `to`. It is NaN if any is. */
export function stateError(s: Solve, errors: Doubles, to: Doubles): f64 {
  let worst: f64 = 0;
  for (let i = 0; i < s.states; i++) {
    const tolerance =
      s.absoluteScale * s.absoluteTolerances[i] + s.relativeTolerance * max(abs(s.values[i]), abs(to[i]));
    worst = max(worst, abs(errors[i]) / tolerance);
  }
  return worst;
}

/** The same for S. */
export function sensitivityError(s: Solve, errors: Doubles, to: Doubles): f64 {
  const from = s.values;
  const scales = s.scales;
  const relative = both(s.relativeTolerance);
  let worst = both(0);
  // The fast maximum drops a NaN, which a sum keeps.
  let total = both(0);
  for (let i = 0, at = s.head; i < s.states; i++) {
    const floor = both(
      s.absoluteScale * s.absoluteTolerances[i] + STATE_SHARE * s.relativeTolerance * abs(to[i]),
    );
    for (let j = 0, width = s.width; j < width; j += 2, at += 2) {
      const size = f64x2.pmax(f64x2.abs(loadPair(from, at)), f64x2.abs(loadPair(to, at)));
      const tolerance = addProduct(f64x2.mul(floor, loadPair(scales, j)), relative, size);
      const ratio = f64x2.div(f64x2.abs(loadPair(errors, at)), tolerance);
      worst = f64x2.pmax(worst, ratio);
      total = f64x2.add(total, ratio);
    }
  }
  return isNaN(sumOfPair(total)) ? NaN : max(firstOf(worst), secondOf(worst));
}

/** The same for an extended vector. @inline */
export function errorOf(s: Solve, errors: Doubles, to: Doubles): f64 {
  return max(stateError(s, errors, to), sensitivityError(s, errors, to));
}

export function allFinite(values: Doubles, count: i32): bool {
  let total: f64 = 0;
  for (let i = 0; i < count; i++) total += values[i] * 0;
  return total === 0;
}
