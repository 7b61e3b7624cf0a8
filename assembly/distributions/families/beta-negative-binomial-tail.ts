// The tails of the beta negative binomial, and their derivatives. The lower tail is a sum of masses. The upper one falls
// too slowly for that. It is the chance that one beta exceeds another, whose series converges quickly far enough out.

import { SMALLEST_NORMAL } from "../../math/constants";
import { exp } from "../../math/exp";
import { log, log1p } from "../../math/log";
import { logComplement, softplus } from "../../math/special/logs";
import { logBetaTerm } from "../../math/special/saddle-point";
import { digammaChange } from "../../math/special/scaled-factorial";

export const BY_SUCCESSES: f64 = 1;
export const BY_FIRST_SHAPE: f64 = 2;
export const BY_SECOND_SHAPE: f64 = 3;
/** In place of those, asks for a value and not a derivative. */
const VALUE: f64 = 0;

/** A series of this many terms takes about a tenth of a second. */
export const MAX_SUMMED_COUNT: f64 = 1e7;
/** The complement of a tail below exp of this has lost at most two digits. */
const SAFE_TO_COMPLEMENT: f64 = -0.01;
const ROUNDING: f64 = 1e-18;
/** A sum is scaled back to 1 when it passes this, so that it cannot overflow. */
const RESCALE_ABOVE: f64 = 1e30;

/** By Bayes' rule, as for the beta-binomial: likelihood × prior / posterior, at the posterior's mean. */
export function logBetaNegativeBinomialMass(k: f64, r: f64, a: f64, b: f64): f64 {
  const p = Math.max((a + r) / (a + r + b + k), SMALLEST_NORMAL);
  const q = Math.max((b + k) / (a + r + b + k), SMALLEST_NORMAL);
  const logLikelihood = k === 0 ? -r * log1p(q / p) : logBetaTerm(r, k, p, q) - log(k);
  return logLikelihood + logBetaTerm(a, b, p, q) - logBetaTerm(a + r, b + k, p, q);
}

function massSlope(k: f64, r: f64, a: f64, b: f64, by: f64): f64 {
  if (by === BY_FIRST_SHAPE) return digammaChange(a, b) - digammaChange(a + r, b + k);
  // The mass is the same with r and b exchanged.
  const own = by === BY_SUCCESSES ? r : b;
  return digammaChange(own, k) - digammaChange(a + own, k + (by === BY_SUCCESSES ? b : r));
}

/**
 * A sum of at most `count` terms, from 1, in which term j + 1 is term j times (p + j)(q + j) / ((s + j)(t + j)). It gives
 * the log, or else the derivative of that where t grows at a rate of 1, and p, q and s at these rates.
 */
function series(p: f64, q: f64, s: f64, t: f64, count: f64, slope: bool, byP: f64, byQ: f64, byS: f64): f64 {
  let logScale: f64 = 0;
  let term: f64 = 1;
  let sum: f64 = 1;
  let own: f64 = 0;
  let weighted: f64 = 0;
  for (let j: f64 = 0; j + 1 < count; j += 1) {
    const ratio = ((p + j) / (s + j)) * ((q + j) / (t + j));
    term *= ratio;
    sum += term;
    if (slope) {
      own += byP / (p + j) + byQ / (q + j) - byS / (s + j) - 1 / (t + j);
      weighted += term * own;
    }
    if (sum > RESCALE_ABOVE) {
      logScale += log(sum);
      term /= sum;
      weighted /= sum;
      sum = 1;
    }
    if (count === Infinity && term < ROUNDING * (1 - ratio) * sum) break;
    if (j > MAX_SUMMED_COUNT) return NaN;
  }
  return slope ? weighted / sum : logScale + log(sum);
}

/** The log of the mass of `count` values from `first`, or a derivative of it. */
function massFrom(first: f64, count: f64, r: f64, a: f64, b: f64, by: f64): f64 {
  const byR: f64 = by === BY_SUCCESSES ? 1 : 0;
  const byB: f64 = by === BY_SECOND_SHAPE ? 1 : 0;
  const rest = series(first + r, first + b, first + 1, first + r + a + b, count, by !== VALUE, byR, byB, 0);
  return rest + (by === VALUE ? logBetaNegativeBinomialMass(first, r, a, b) : massSlope(first, r, a, b, by));
}

/** log P(X ≥ first), or a derivative of it, by the series of DLMF 8.17.8 averaged over beta(r, first). */
function farTail(first: f64, r: f64, a: f64, b: f64, by: f64): f64 {
  const byA: f64 = by === BY_FIRST_SHAPE ? 1 : 0;
  const byP: f64 = by === BY_SUCCESSES ? 0 : 1;
  const byQ: f64 = by === BY_SECOND_SHAPE ? 0 : 1;
  const rest = series(a + b, a + r, a + 1, first + r + a + b, Infinity, by !== VALUE, byP, byQ, byA);
  if (by === VALUE) return rest + logBetaNegativeBinomialMass(first, r, a, b) + log(first) - log(a);
  return rest + massSlope(first, r, a, b, by) - byA / a;
}

/** log P(X > k), or a derivative of it. Masses are summed up to where the series is quick. */
function upperTail(k: f64, r: f64, a: f64, b: f64, by: f64): f64 {
  const count = Math.floor(40 + 6 * Math.sqrt(a));
  const near = massFrom(k + 1, count, r, a, b, VALUE);
  const far = farTail(k + 1 + count, r, a, b, VALUE);
  if (by === VALUE) return Math.max(near, far) + softplus(-Math.abs(near - far));
  const ofNear = massFrom(k + 1, count, r, a, b, by) / (1 + exp(far - near));
  return ofNear + farTail(k + 1 + count, r, a, b, by) / (1 + exp(near - far));
}

/** @inline */
function directTail(k: f64, r: f64, a: f64, b: f64, upper: bool, by: f64): f64 {
  return upper ? upperTail(k, r, a, b, by) : massFrom(0, k + 1, r, a, b, by);
}

/** One tail is summed: the one that is quicker, unless the other is too small to be its complement. */
function eitherTail(k: f64, r: f64, a: f64, b: f64, upper: bool, by: f64): f64 {
  if (!(k >= 0 && r > 0 && a > 0 && b > 0 && k + r + a + b < Infinity)) return NaN;
  let summed = k + 1 > r * (b / (a + 1));
  let logTail = directTail(k, r, a, b, summed, VALUE);
  if (logTail > SAFE_TO_COMPLEMENT && k < MAX_SUMMED_COUNT) {
    summed = !summed;
    logTail = directTail(k, r, a, b, summed, VALUE);
  }
  if (by === VALUE) return summed === upper ? logTail : logComplement(logTail);
  const slope = directTail(k, r, a, b, summed, by);
  return summed === upper ? slope : -slope * exp(logTail - logComplement(logTail));
}

/** log P(X > k) if `upper` is not 0, else log P(X ≤ k). It is NaN for arguments out of range, or a sum too long. */
export function betaNegativeBinomialTail(k: f64, r: f64, a: f64, b: f64, upper: f64): f64 {
  return eitherTail(k, r, a, b, upper !== 0, VALUE);
}

/** Its derivative by one of the parameters. */
export function betaNegativeBinomialTailSlope(k: f64, r: f64, a: f64, b: f64, upper: f64, by: f64): f64 {
  return eitherTail(k, r, a, b, upper !== 0, by);
}
