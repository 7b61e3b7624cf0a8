// Integrates a function of one variable, with its derivatives, by the double exponential formulas of Takahasi and Mori
// (1974). They allow singular ends and infinite limits.
//
// The function is compiled as a slope. Its time is x, and its state is the gap from x to the nearer limit, which keeps
// the digits that x loses there. The limits stand in the input where the initial state and the start would.
import { NO_INTEGRAL, SOLVED } from "../../core/solver-failures";
import { Doubles } from "../../engine/arrays";
import { HALF_PI } from "../../math/constants";
import { exp } from "../../math/exp";
import * as L from "../ode/layout";
import { allFinite, listOf, Solve, zeros } from "../ode/solve";
import { linearizedSlope, slope } from "../ode/system";

/** The sum runs over t from -REACH to REACH, where the gap to a finite limit is about 1e-275. */
const REACH: f64 = 6;
/** Past this t, a value that is not finite comes from overflow or from x rounding to a limit, and is left out. */
const TAIL: f64 = 2;
/** The spacing is halved at least this often, or while every value has been 0, the second. */
const LEAST_LEVELS = 4;
const LEAST_EMPTY_LEVELS = 9;
const MAX_LEVELS = 12;

/** Sets x and the gap for the node at t, and returns dx/dt. At least one limit is finite. */
function placeNode(point: Doubles, a: f64, b: f64, t: f64): f64 {
  const growth = exp(t);
  const u = (HALF_PI * (growth - 1 / growth)) / 2;
  const speed = (HALF_PI * (growth + 1 / growth)) / 2;
  if (!isFinite(a) || !isFinite(b)) {
    const distance = exp(u);
    point[0] = isFinite(a) ? a + distance : b - distance;
    point[1] = NaN;
    return distance * speed;
  }
  const small = exp(-2 * abs(u));
  const gap = ((b - a) * small) / (1 + small);
  point[0] = t < 0 ? a + gap : b - gap;
  point[1] = t < 0 ? -gap : gap;
  return (2 * gap * speed) / (1 + small);
}

/** Adds the integrals of f and of its partial derivatives to `totals`, and says whether they converged. */
function integratePiece(s: Solve, a: f64, b: f64, totals: Doubles, count: i32): bool {
  const values = s.linearized;
  const sums = zeros(count);
  const sizes = zeros(count);
  const last = zeros(count);
  let spacing: f64 = 1;
  for (let level = 0; level <= MAX_LEVELS; level++, spacing /= 2) {
    // Each level adds the nodes halfway between the earlier ones.
    for (let t = level > 0 ? spacing - REACH : -REACH; t <= REACH; t += level > 0 ? 2 * spacing : 1) {
      const weight = placeNode(s.point, a, b, t);
      if (count === 1) slope(s.frame, s.point, values);
      else linearizedSlope(s.frame, s.point, values);
      for (let k = 0; k < count; k++) {
        // Nothing is integrated by the gap.
        if (k > 0 && s.columns[k - 1] === 1) continue;
        const term = weight * values[k];
        if (isFinite(term)) {
          sums[k] += term;
          sizes[k] += abs(term);
        } else if (abs(t) < TAIL && values[0] !== 0) return false;
      }
    }
    let converged = level >= (sizes[0] > 0 ? LEAST_LEVELS : LEAST_EMPTY_LEVELS);
    for (let k = 0; k < count; k++) {
      if (!(abs(sums[k] - 2 * last[k]) <= s.relativeTolerance * sizes[k])) converged = false;
      last[k] = sums[k];
    }
    if (!converged) continue;
    for (let k = 0; k < count; k++) totals[k] += spacing * sums[k];
    return true;
  }
  return false;
}

function valueAtLimit(s: Solve, limit: f64): f64 {
  if (!isFinite(limit)) return 0;
  s.point[0] = limit;
  s.point[1] = 0;
  slope(s.frame, s.point, s.slopes);
  return s.slopes[0];
}

/** Writes the integral, then its derivatives. */
export function findIntegral(s: Solve, input: Doubles, out: Doubles): i32 {
  const parameters = s.image[L.PARAMETERS];
  const a = input[parameters];
  const b = input[parameters + 1];
  const count = s.width > 0 ? 1 + s.rows[1] : 1;
  const totals = zeros(count);
  if (!(a <= b)) return NO_INTEGRAL;
  // Splitting at 0 puts a kink or a singularity there at an end, where it does no harm.
  const middle = a < 0 && b > 0 ? 0 : b;
  if (a < middle && !integratePiece(s, a, middle, totals, count)) return NO_INTEGRAL;
  if (middle < b && !integratePiece(s, middle, b, totals, count)) return NO_INTEGRAL;

  out[0] = totals[0];
  const sources = listOf(s.image, L.SOURCES);
  for (let j = 0; j < s.sensitivities; j++)
    out[1 + j] =
      sources[j] < parameters ? 0 : sources[j] === parameters ? -valueAtLimit(s, a) : valueAtLimit(s, b);
  // Column 2 is the first parameter.
  for (let k = 1; k < count; k++) if (s.columns[k - 1] > 1) out[s.columns[k - 1] - 1] = totals[k];
  return allFinite(out, 1 + s.sensitivities) ? SOLVED : NO_INTEGRAL;
}
