// Functions of one number that a graph can use, beyond those that math/ offers as they are.

import { ReadDoubles, WriteDoubles } from "../engine/arrays";
import { LOG_SQRT_TWO_PI } from "../math/constants";
import { exp, expm1 } from "../math/exp";
import { log } from "../math/log";
import { logGamma } from "../math/log-gamma";
import { arctangentOverPi } from "../math/special/arctangent";
import {
  millsRatio,
  normalInverseLogSurvival,
  normalInverseSurvival,
  normalLogSurvival,
  normalSurvival,
} from "../math/special/normal-tail";

const DIGAMMA_SERIES_FROM: f64 = 12;

/** log Γ(x), in bounded time for any x: NaN below 0. */
export function logGammaOrNaN(x: f64): f64 {
  if (x === 1 || x === 2) return 0;
  if (x === Infinity) return x;
  return x >= 0 ? logGamma(x) : NaN;
}

/** The derivative of log Γ for x > 0 (Abramowitz and Stegun, 6.3.5 and 6.3.18). */
export function digamma(x: f64): f64 {
  if (!(x > 0)) return NaN;
  // ψ(x) = ψ(x + 2) - 1 / x - 1 / (x + 1) moves x up to where the asymptotic series is accurate.
  let skipped: f64 = 0;
  for (; x < DIGAMMA_SERIES_FROM; x += 2) skipped += (2 * x + 1) / (x * (x + 1));
  const z = 1 / (x * x);
  const higher = 1.0 / 240.0 - z * (1.0 / 132.0 - z * (691.0 / 32760.0));
  return log(x) - 0.5 / x - z * (1.0 / 12.0 - z * (1.0 / 120.0 - z * (1.0 / 252.0 - z * higher))) - skipped;
}

export function tanh(x: f64): f64 {
  const decrease = expm1(-2 * Math.abs(x));
  const size = -decrease / (2 + decrease);
  return x < 0 ? -size : size;
}

/** base to the power of exponent. A negative base needs a whole exponent, and otherwise gives NaN. */
export function power(base: f64, exponent: f64): f64 {
  if (exponent === 0) return 1;
  if (!(base < 0)) return exp(exponent * log(base));
  if (Math.floor(exponent) !== exponent) return NaN;
  const size = exp(exponent * log(-base));
  return Math.floor(exponent / 2) * 2 === exponent ? size : -size;
}

export function arctangent(x: f64): f64 {
  const angle = Math.PI * arctangentOverPi(Math.abs(x));
  return x < 0 ? -angle : angle;
}

/** log Φ(x). */
export function logNormalCdf(x: f64): f64 {
  return normalLogSurvival(-x);
}

export function normalQuantile(p: f64): f64 {
  return -normalInverseSurvival(p);
}

export function normalQuantileOfLog(logP: f64): f64 {
  if (logP < -2 * Math.LN2) return -normalInverseLogSurvival(logP);
  return normalInverseSurvival(-expm1(logP));
}

/** φ(x) / Φ(x), the derivative of log Φ. Far below 0, a difference of the two logs would cancel. */
export function inverseMillsRatio(x: f64): f64 {
  if (x === -Infinity) return Infinity;
  return x < 0 ? 1 / millsRatio(-x) : exp(-0.5 * x * x - LOG_SQRT_TWO_PI) / normalSurvival(-x);
}

/** Mills's ratio of each value: the normal's upper tail over its density. */
export function millsRatios(out: WriteDoubles, values: ReadDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = millsRatio(values[i]);
}
