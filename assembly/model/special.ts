// Scalar functions that models need beyond those of the core.
import { HALF_PI, LOG_SQRT_TWO_PI } from "../math/constants";
import { exp, expm1 } from "../math/exp";
import { log, log1p } from "../math/log";
import { logGamma } from "../math/log-gamma";

const DIGAMMA_SERIES_FROM: f64 = 12;
/** Past this, Laplace's continued fraction for the normal tail converges quickly. */
const NORMAL_TAIL_FROM: f64 = 2.5;

/** log Γ(x), in bounded time for any x: NaN below 0. */
export function logGammaOrNaN(x: f64): f64 {
  if (x === 1 || x === 2) return 0;
  if (x === Infinity) return x;
  return x >= 0 ? logGamma(x) : NaN;
}

/** The derivative of log Γ for x > 0 (Abramowitz and Stegun, 6.3.5 and 6.3.18). */
export function digamma(x: f64): f64 {
  if (!(x > 0)) return NaN;
  let lifted: f64 = 0;
  for (; x < DIGAMMA_SERIES_FROM; x += 2) lifted += (2 * x + 1) / (x * (x + 1));
  const z = 1 / (x * x);
  const higher = 1.0 / 240.0 - z * (1.0 / 132.0 - z * (691.0 / 32760.0));
  return log(x) - 0.5 / x - z * (1.0 / 12.0 - z * (1.0 / 120.0 - z * (1.0 / 252.0 - z * higher))) - lifted;
}

export function tanh(x: f64): f64 {
  const drop = expm1(-2 * Math.abs(x));
  const size = -drop / (2 + drop);
  return x < 0 ? -size : size;
}

export function power(base: f64, exponent: f64): f64 {
  if (exponent === 0) return 1;
  if (!(base < 0)) return exp(exponent * log(base));
  if (Math.floor(exponent) !== exponent) return NaN;
  const size = exp(exponent * log(-base));
  return Math.floor(exponent / 2) * 2 === exponent ? size : -size;
}

/** Halves the angle twice, then sums Gregory's series. */
export function arctangent(x: f64): f64 {
  const steep = Math.abs(x) > 1;
  let t = steep ? 1 / x : x;
  t /= 1 + Math.sqrt(1 + t * t);
  t /= 1 + Math.sqrt(1 + t * t);
  let series: f64 = 0;
  for (let odd: f64 = 23; odd > 0; odd -= 2) series = 1 / odd - t * t * series;
  const angle = 4 * t * series;
  if (!steep) return angle;
  return (x > 0 ? HALF_PI : -HALF_PI) - angle;
}

/** log Φ(x) (Abramowitz and Stegun, 26.2.11 and 26.2.14). */
export function logNormalCdf(x: f64): f64 {
  const size = Math.abs(x);
  const logDensity = -0.5 * x * x - LOG_SQRT_TWO_PI;
  if (size < NORMAL_TAIL_FROM) {
    let term = x;
    let series = x;
    for (let odd: f64 = 3; Math.abs(term) > 1e-17 * size; odd += 2) {
      term *= (x * x) / odd;
      series += term;
    }
    return log(0.5 + series * exp(logDensity));
  }
  let fraction = size;
  for (let k = Math.floor(12 + 400 / (x * x)); k > 0; k -= 1) fraction = size + k / fraction;
  const logTail = logDensity - log(fraction);
  return x < 0 ? logTail : log1p(-exp(logTail));
}
