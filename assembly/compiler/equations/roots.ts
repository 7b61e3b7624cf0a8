// Solves f(y) = 0 from a guess, by Newton's method with a line search. Where that stalls, as at a singular Jacobian, it
// takes a Levenberg-Marquardt step. See Dennis and Schnabel, "Numerical Methods for Unconstrained Optimization and
// Nonlinear Equations", chapter 6. The root's derivatives come from the implicit function theorem.
import { NO_ROOT, SOLVED } from "../../core/solver-failures";
import { copyDoubles, Doubles, Ints, scratchDoubles, scratchInts } from "../../engine/arrays";
import { factorReal, solveReal } from "../../math/linear/lu";
import * as L from "../ode/layout";
import { allFinite, moveTo, Solve, stateSlopes, zeros } from "../ode/solve";
import { linearizedSlope } from "../ode/system";

const MAX_HALVINGS = 12;
const MAX_DAMPINGS = 30;
/** Newton's method doubles its digits at each step, so after a step of this relative size none is left to gain. */
const LAST_STEP: f64 = 1e-10;

function sumOfSquares(values: Doubles, count: i32): f64 {
  let total: f64 = 0;
  for (let i = 0; i < count; i++) total += values[i] * values[i];
  return total;
}

/** Writes the Jacobian at `s.values`, and leaves f at the start of `s.linearized`. */
function linearize(s: Solve, jacobian: Doubles): void {
  const n = s.states;
  moveTo(s, 0, s.values);
  linearizedSlope(s.frame, s.point, s.linearized);
  for (let at = 0; at < n * n; at++) jacobian[at] = 0;
  for (let i = 0; i < n; i++) {
    for (let entry = s.rows[i]; entry < s.rows[i + 1] && s.columns[entry] <= n; entry++)
      jacobian[i * n + s.columns[entry] - 1] = s.linearized[n + entry];
  }
}

/** Goes back by this share of `step` if that takes the sum of squares below `goal`, and says whether it did. */
function tryStep(s: Solve, step: Doubles, share: f64, goal: f64): bool {
  for (let i = 0; i < s.states; i++) s.next[i] = s.values[i] - share * step[i];
  stateSlopes(s, 0, s.next, s.slopes);
  if (!(sumOfSquares(s.slopes, s.states) < goal)) return false;
  copyDoubles(s.next, 0, s.values, 0, s.states);
  return true;
}

/** Tries the steps (JᵀJ + μ I)⁻¹ Jᵀ f for larger and larger μ. */
function dampedStep(s: Solve, jacobian: Doubles, matrix: Doubles, pivots: Ints, squares: f64): bool {
  const n = s.states;
  const step = s.errors;
  let damping = 1e-8 * sumOfSquares(jacobian, n * n);
  for (let round = 0; round < MAX_DAMPINGS; round++, damping *= 10) {
    for (let i = 0; i < n; i++) {
      step[i] = 0;
      for (let j = 0; j < n; j++) matrix[i * n + j] = i === j ? damping : 0;
      for (let k = 0; k < n; k++) {
        step[i] += jacobian[k * n + i] * s.linearized[k];
        for (let j = 0; j < n; j++) matrix[i * n + j] += jacobian[k * n + i] * jacobian[k * n + j];
      }
    }
    factorReal(matrix, pivots, n);
    solveReal(matrix, pivots, n, step, 1);
    if (tryStep(s, step, 1, squares)) return true;
  }
  return false;
}

/** Writes the root, then a row of derivatives for each of its numbers. The first absolute tolerance bounds f there. */
export function findRoot(s: Solve, input: Doubles, out: Doubles): i32 {
  const n = s.states;
  const jacobian = scratchDoubles(n * n);
  const matrix = scratchDoubles(n * n);
  const pivots = scratchInts(n);
  const step = s.errors;
  const tolerance = s.absoluteTolerances[0];
  copyDoubles(input, s.image[L.PARAMETERS], s.values, 0, n);
  let squares: f64 = 0;
  for (let steps = 0, settled = false; ; steps++) {
    linearize(s, jacobian);
    squares = sumOfSquares(s.linearized, n);
    copyDoubles(jacobian, 0, matrix, 0, n * n);
    factorReal(matrix, pivots, n);
    if (settled || !(squares > 0) || steps === s.image[L.MAX_STEPS]) break;
    copyDoubles(s.linearized, 0, step, 0, n);
    solveReal(matrix, pivots, n, step, 1);
    const isClose = sqrt(squares) <= tolerance;
    settled = isClose;
    for (let i = 0; i < n; i++) if (!(abs(step[i]) <= LAST_STEP * abs(s.values[i]))) settled = false;
    let moved = false;
    for (
      let halvings = 0, share: f64 = 1;
      !moved && halvings <= (settled ? 0 : MAX_HALVINGS);
      halvings++, share /= 2
    )
      moved = tryStep(s, step, share, (1 - 1e-4 * share) * squares);
    if (!moved && (isClose || !dampedStep(s, jacobian, matrix, pivots, squares))) break;
  }
  if (!(sqrt(squares) <= tolerance)) return NO_ROOT;

  copyDoubles(s.values, 0, out, 0, n);
  if (s.width === 0) return SOLVED;
  const rows = zeros(n * s.width);
  for (let i = 0; i < n; i++) {
    for (let entry = s.rows[i]; entry < s.rows[i + 1]; entry++)
      if (s.columns[entry] > n) rows[i * s.width + s.columns[entry] - 1 - n] = -s.linearized[n + entry];
  }
  solveReal(matrix, pivots, n, rows, s.width);
  for (let i = 0; i < n; i++) copyDoubles(rows, i * s.width, out, n + i * s.sensitivities, s.sensitivities);
  return allFinite(out, n * (1 + s.sensitivities)) ? SOLVED : NO_ROOT;
}
