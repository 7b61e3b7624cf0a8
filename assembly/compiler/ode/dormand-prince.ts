// The explicit Runge-Kutta pair of orders 5 and 4 of Dormand and Prince (1980), with its interpolant of order 4. See
// Hairer, Nørsett and Wanner, "Solving Ordinary Differential Equations I", II.5 and II.6.
import { Doubles, doublesFrom } from "../../engine/arrays";
import { addProduct, both, loadPair, storePair, sumOfPair } from "../../engine/pairs";
import { evaluate, Solve } from "./solve";

/** total + weight × stage, for the pair at `i`. @inline */
function plus(total: v128, weight: f64, stage: Doubles, i: i32): v128 {
  return addProduct(total, both(weight), loadPair(stage, i));
}

/** weight × stage, for the pair at `i`. @inline */
function times(weight: f64, stage: Doubles, i: i32): v128 {
  return f64x2.mul(both(weight), loadPair(stage, i));
}

/** Tries a step, and writes an estimate of its error to `s.errors`. */
export function explicitStep(s: Solve): void {
  const t = s.time;
  const step = s.step;
  const h = both(step);
  const size = s.size;
  const y = s.values;
  const stage = s.spare;
  const next = s.next;
  const k1 = s.slopes;
  const k2 = s.stages;
  const k3 = doublesFrom(k2, size);
  const k4 = doublesFrom(k3, size);
  const k5 = doublesFrom(k4, size);
  const k6 = doublesFrom(k5, size);
  const k7 = s.nextSlopes;

  for (let i = 0; i < size; i += 2) storePair(stage, i, addProduct(loadPair(y, i), h, times(0.2, k1, i)));
  evaluate(s, t + 0.2 * step, stage, k2);
  for (let i = 0; i < size; i += 2) {
    const sum = plus(times(3.0 / 40, k1, i), 9.0 / 40, k2, i);
    storePair(stage, i, addProduct(loadPair(y, i), h, sum));
  }
  evaluate(s, t + 0.3 * step, stage, k3);
  for (let i = 0; i < size; i += 2) {
    const sum = plus(plus(times(44.0 / 45, k1, i), -56.0 / 15, k2, i), 32.0 / 9, k3, i);
    storePair(stage, i, addProduct(loadPair(y, i), h, sum));
  }
  evaluate(s, t + 0.8 * step, stage, k4);
  for (let i = 0; i < size; i += 2) {
    let sum = plus(times(19372.0 / 6561, k1, i), -25360.0 / 2187, k2, i);
    sum = plus(plus(sum, 64448.0 / 6561, k3, i), -212.0 / 729, k4, i);
    storePair(stage, i, addProduct(loadPair(y, i), h, sum));
  }
  evaluate(s, t + (8.0 / 9) * step, stage, k5);
  for (let i = 0; i < size; i += 2) {
    let sum = plus(plus(times(9017.0 / 3168, k1, i), -355.0 / 33, k2, i), 46732.0 / 5247, k3, i);
    sum = plus(plus(sum, 49.0 / 176, k4, i), -5103.0 / 18656, k5, i);
    storePair(stage, i, addProduct(loadPair(y, i), h, sum));
  }
  evaluate(s, t + step, stage, k6);
  for (let i = 0; i < size; i += 2) {
    let sum = plus(plus(times(35.0 / 384, k1, i), 500.0 / 1113, k3, i), 125.0 / 192, k4, i);
    sum = plus(plus(sum, -2187.0 / 6784, k5, i), 11.0 / 84, k6, i);
    storePair(next, i, addProduct(loadPair(y, i), h, sum));
  }
  evaluate(s, t + step, next, k7);
  const errors = s.errors;
  for (let i = 0; i < size; i += 2) {
    let sum = plus(plus(times(71.0 / 57600, k1, i), -71.0 / 16695, k3, i), 71.0 / 1920, k4, i);
    sum = plus(plus(plus(sum, -17253.0 / 339200, k5, i), 22.0 / 525, k6, i), -1.0 / 40, k7, i);
    storePair(errors, i, f64x2.mul(h, sum));
  }
}

/** Takes an Euler step, with no estimate of its error, in the form that `explicitValues` reads. */
export function eulerStep(s: Solve): void {
  for (let i = 0; i < s.size; i++) {
    s.next[i] = s.values[i] + s.step * s.slopes[i];
    s.nextSlopes[i] = s.slopes[i];
    for (let stage = 0; stage < 5; stage++) s.stages[stage * s.size + i] = s.slopes[i];
  }
}

/** The first `count` values at the share `theta` of the way through the step. */
export function explicitValues(s: Solve, theta: f64, out: Doubles, count: i32): void {
  const h = both(s.step);
  const done = both(theta);
  const left = both(1 - theta);
  const k1 = s.slopes;
  const k3 = doublesFrom(s.stages, s.size);
  const k4 = doublesFrom(k3, s.size);
  const k5 = doublesFrom(k4, s.size);
  const k6 = doublesFrom(k5, s.size);
  const k7 = s.nextSlopes;
  const d1 = (2558722523.0 - 31403016 * theta) * (-5 / 11282082432.0);
  const d3 = (882725551.0 - 15701508 * theta) * (100 / 32700410799.0);
  const d4 = (443332067.0 - 31403016 * theta) * (-25 / 1880347072.0);
  const d5 = (23143187.0 - 3489224 * theta) * (32805 / 199316789632.0);
  const d6 = (29972135.0 - 7076736 * theta) * (-55 / 822651844.0);
  const d7 = (7414447.0 - 829305 * theta) * (10 / 29380423.0);
  for (let i = 0; i < count; i += 2) {
    let sum = plus(plus(times(d1, k1, i), d3, k3, i), d4, k4, i);
    sum = plus(plus(plus(sum, d5, k5, i), d6, k6, i), d7, k7, i);
    const start = loadPair(s.values, i);
    const change = f64x2.sub(loadPair(s.next, i), start);
    const quadratic = f64x2.sub(f64x2.mul(h, loadPair(k1, i)), change);
    const cubic = f64x2.sub(f64x2.sub(change, f64x2.mul(h, loadPair(k7, i))), quadratic);
    const bend = addProduct(quadratic, done, addProduct(cubic, left, f64x2.mul(h, sum)));
    storePair(out, i, addProduct(start, done, addProduct(change, left, bend)));
  }
}

/**
 * An estimate of the step times the Jacobian's largest eigenvalue, from the last two stages, which are at the same time
 * (Hairer and Wanner, "Solving Ordinary Differential Equations II", IV.2). The method is unstable past about 3.3.
 */
export function explicitStiffness(s: Solve): f64 {
  const k6 = doublesFrom(s.stages, 4 * s.size);
  let rise = both(0);
  let run = both(0);
  for (let i = 0; i < s.size; i += 2) {
    const slopeGap = f64x2.sub(loadPair(s.nextSlopes, i), loadPair(k6, i));
    const valueGap = f64x2.sub(loadPair(s.next, i), loadPair(s.spare, i));
    rise = addProduct(rise, slopeGap, slopeGap);
    run = addProduct(run, valueGap, valueGap);
  }
  return sumOfPair(run) > 0 ? s.step * sqrt(sumOfPair(rise) / sumOfPair(run)) : 0;
}
