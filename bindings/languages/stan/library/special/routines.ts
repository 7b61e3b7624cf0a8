// Special functions that need iteration. Each gives its value, and then its derivative by each argument.
import { LOG_SQRT_TWO_PI } from "../../../../../assembly/math/constants";
import { exp } from "../../../../../assembly/math/exp";
import { log, log1p } from "../../../../../assembly/math/log";
import {
  BY_A,
  BY_B,
  BY_LOG_ODDS,
  betaTail,
  betaTailSlope,
} from "../../../../../assembly/math/special/beta-tail-slopes";
import { logGammaTail } from "../../../../../assembly/math/special/incomplete-gamma";
import { normalSurvival } from "../../../../../assembly/math/special/normal-tail";
import { invLogit } from "../../../../math/logistic.js";
import { gaussLegendre } from "../../../../math/quadrature.js";

const MAX_STEPS = 200;
/** After a step of Newton's method this small, the error is below rounding. */
const LAST_STEP = 1e-10;
const MAX_TERMS = 1e6;
/** A series whose largest term is this many times its sum has lost half of its digits. */
const CANCELLATION = 1e8;
/** Beyond this many standard deviations, a normal density is lost in rounding beside its peak. */
const NORMAL_REACH = 9;
const OWEN_PANELS = 4;

/** Lambert's W on branch 0 or -1, by Newton's method from the starts of Corless and others (1996). */
export function lambertW(branch: number, x: number): number[] {
  if (!(x >= -1 / Math.E && (branch === 0 || x < 0))) return [Number.NaN, 0, Number.NaN];
  if (x === 0 || x === Infinity) return [x, 0, +(x === 0)];
  const p = (branch === 0 ? 1 : -1) * Math.sqrt(Math.max(0, 2 * (Math.E * x + 1)));
  let w = -1 + p * (1 + p * (-1 / 3 + p * (11 / 72 - (p * 43) / 540)));
  if (x > -0.25) w = branch === 0 ? log1p(x) : log(-x) - log(-log(-x));
  // Next to the branch point the series is exact, and a step would divide by nearly 0.
  for (let step = 0; step < MAX_STEPS && Math.abs(p) > 1e-3; step++) {
    const change = (log(x / w) - w) / (1 + w);
    w += w * change;
    if (Math.abs(change) < LAST_STEP) break;
  }
  return [w, 0, w / x / (1 + w)];
}

/** P(0 < Z < z), for z ≥ 0. */
const centralMass = (z: number): number =>
  z < 1 ? 0.5 * exp(logGammaTail(0.5, 0.5 * z * z, false)) : 0.5 - normalSurvival(z);

/** For h and a of at least 0. An `a` above 1 is exchanged for its reciprocal (Owen, 1956). */
function owensIntegral(h: number, a: number): number {
  if (a > 1) {
    if (h === 0) return 0.25 - owensIntegral(0, 1 / a);
    const [near, far] = [normalSurvival(h), normalSurvival(a * h)];
    return (near + far) / 2 - near * far - owensIntegral(a * h, 1 / a);
  }
  if (h === Infinity) return 0;
  const width = Math.min(a, NORMAL_REACH / h) / OWEN_PANELS;
  const integrand = (t: number): number => exp(-0.5 * h * h * (1 + t * t)) / (1 + t * t);
  let sum = 0;
  for (let k = 0; k < OWEN_PANELS; k++) sum += gaussLegendre(integrand, k * width, (k + 1) * width);
  return sum / (2 * Math.PI);
}

export function owensT(h: number, a: number): number[] {
  return [
    Math.sign(a) * owensIntegral(Math.abs(h), Math.abs(a)),
    -Math.sign(a * h) * exp(-0.5 * h * h - LOG_SQRT_TWO_PI) * centralMass(Math.abs(a * h)),
    exp(-0.5 * h * h * (1 + a * a)) / (2 * Math.PI * (1 + a * a)),
  ];
}

/** The log odds of a beta's quantile. The log of the cdf is concave in them, so Newton's method converges. */
export function betaQuantileLogOdds(a: number, b: number, p: number): number[] {
  if (!(a > 0 && b > 0 && p >= 0 && p <= 1)) return [Number.NaN, 0, 0, 0];
  if (p === 0) return [-Infinity, 0, 0, 0];
  if (p > 0.5) {
    const [value, byB, byA, byComplement] = betaQuantileLogOdds(b, a, 1 - p);
    return [-value, -byA, -byB, byComplement];
  }
  let logOdds = log(a / b);
  for (let step = 0; step < MAX_STEPS; step++) {
    const point = [a, b, invLogit(logOdds), invLogit(-logOdds), logOdds] as const;
    const logCdf = betaTail(...point);
    const slopeBy = (which: number): number => betaTailSlope(...point, logCdf, which);
    const slope = slopeBy(BY_LOG_ODDS);
    const change = (log(p) - logCdf) / slope;
    logOdds += change;
    if (Math.abs(change) < 1e-13 * Math.max(1, Math.abs(logOdds)))
      return [logOdds, -slopeBy(BY_A) / slope, -slopeBy(BY_B) / slope, 1 / (p * slope)];
  }
  return [Number.NaN, 0, 0, 0];
}

/**
 * The hypergeometric series. The arguments are `upper` parameters, then the lower ones, then z. It is NaN if it does
 * not converge, or if its terms cancel.
 */
export function hypergeometricSeries(args: Float64Array, upper: number): Float64Array {
  const last = args.length - 1;
  // Each holds a value and its derivatives, which go on after a parameter that is a negative whole number ends the terms.
  const [term, sum] = [new Float64Array(last + 2), new Float64Array(last + 2)];
  term[0] = sum[0] = 1;
  // Before this many terms, a small one may be followed by larger ones.
  const settled = -Math.min(0, ...args.subarray(upper, last));
  let [largest, hasEnded] = [1, false];
  for (let k = 0; k < MAX_TERMS; k++) {
    for (let i = 0; i <= last; i++) {
      const isLower = i >= upper && i < last;
      if (isLower && hasEnded && args[i] + k === 0) return sum;
      const factor = i === last ? args[i] / (k + 1) : isLower ? 1 / (args[i] + k) : args[i] + k;
      const own = term[0] * (i === last ? 1 / (k + 1) : isLower ? -factor * factor : 1);
      for (let j = 0; j < term.length; j++) term[j] *= factor;
      term[i + 1] += own;
      hasEnded ||= factor === 0;
    }
    let isSmall = k >= settled;
    for (let j = 0; j < term.length; j++) {
      sum[j] += term[j];
      if (Math.abs(term[j]) > 1e-17 * Math.abs(sum[j])) isSmall = false;
    }
    if (!Number.isFinite(sum[0])) break;
    largest = Math.max(largest, Math.abs(term[0]));
    if (isSmall || (hasEnded && !(Math.abs(args[last]) < 1) && k >= settled)) {
      // A polynomial may well be 0.
      if (largest > CANCELLATION * Math.max(Math.abs(sum[0]), hasEnded ? 1e-4 : 0)) break;
      return sum;
    }
  }
  return sum.fill(Number.NaN);
}
