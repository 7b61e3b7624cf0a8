// The beta distribution, drawn as x / (x + y) for two gamma draws.
//
// When both shapes are below 1, Jöhnk's (1964) method is quicker. There x = u^(1/a) and y = v^(1/b) for two uniforms,
// which are drawn again until x + y ≤ 1.

import {
  Doubles,
  ReadDoubles,
  releaseScratch,
  scratchDoubles,
  scratchMark,
  WriteDoubles,
} from "../../engine/arrays";
import { Density, PARAMETERS } from "../../engine/density-layout";
import { SMALLEST_NORMAL, SMALLEST_POSITIVE } from "../../math/constants";
import { expEach, logEach } from "../../math/each";
import { exp } from "../../math/exp";
import { log, log1p } from "../../math/log";
import { logBetaTerm } from "../../math/special/saddle-point";
import { fillGammas } from "../../random/gamma-bulk";
import { gammaCentre, gammaSpread, nextBoostedGamma, nextGammaWith } from "../../random/gamma-variate";
import { fillLaplace, nextLaplace } from "../../random/laplace-ziggurat";
import { nextOpenUniform, RngState } from "../../random/xoshiro";
import { dividePairs, sharesOfPairs } from "../bulk/draws";
import { BELOW_ONE, clamp, logPower } from "../range";
import { DEVIANCE_FROM } from "./gamma";

const A = PARAMETERS;
const B = PARAMETERS + 1;
const LOG_BETA = PARAMETERS + 2;

/** @inline */
function fromOdds(odds: f64): f64 {
  return clamp(1 / (1 + odds), SMALLEST_POSITIVE, BELOW_ONE);
}

/** The uniform that undoes the boost of a shape below 1 (see gamma-variate.ts), or 1 for any other shape. @inline */
export function nextBoostUniform(rng: RngState, shape: f64): f64 {
  return shape < 1 ? nextOpenUniform(rng) : 1;
}

/**
 * logV / b - logU / a. Either term can overflow alone, so they are subtracted before dividing by the lesser shape.
 * @inline
 */
function logBoostRatio(a: f64, b: f64, logU: f64, logV: f64): f64 {
  return a < b ? (logV * (a / b) - logU) / a : (logV - logU * (b / a)) / b;
}

/** y / x for Jöhnk's two powers, from their logs if either has underflowed. @inline */
function oddsOfPowers(a: f64, b: f64, x: f64, y: f64, logU: f64, logV: f64): f64 {
  return x > SMALLEST_NORMAL && y > SMALLEST_NORMAL ? y / x : exp(logBoostRatio(a, b, logU, logV));
}

function drawByJohnk(rng: RngState, a: f64, b: f64): f64 {
  let odds: f64 = -1;
  while (odds < 0) {
    const logU = -Math.abs(nextLaplace(rng));
    const logV = -Math.abs(nextLaplace(rng));
    const x = exp(logU / a);
    const y = exp(logV / b);
    if (x + y <= 1) odds = oddsOfPowers(a, b, x, y, logU, logV);
  }
  return fromOdds(odds);
}

function fillByJohnk(rng: RngState, out: WriteDoubles, count: i32, a: f64, b: f64, logs: Doubles): void {
  const powers = scratchDoubles(2 * count);
  for (let filled = 0; filled < count; ) {
    // A trial gives at most one draw, so no uniform is taken too early.
    const size = 2 * (count - filled);
    fillLaplace(rng, logs, size, -1, false);
    dividePairs(logs, powers, count - filled, a, b);
    expEach(powers, powers, size);
    for (let i = 0; i < size; i += 2) {
      const step = +(powers[i] + powers[i + 1] <= 1) as i32;
      out[filled] = oddsOfPowers(a, b, powers[i], powers[i + 1], logs[i], logs[i + 1]);
      filled += step;
    }
  }
  for (let i = 0; i < count; i++) out[i] = fromOdds(out[i]);
}

export function betaDraw(rng: RngState, a: f64, b: f64): f64 {
  if (a < 1 && b < 1) return drawByJohnk(rng, a, b);
  const first = nextBoostedGamma(rng, a);
  const second = nextBoostedGamma(rng, b);
  if (a >= 1 && b >= 1)
    return clamp((0.5 * first) / (0.5 * first + 0.5 * second), SMALLEST_POSITIVE, BELOW_ONE);
  const logU = log(nextBoostUniform(rng, a));
  return fromOdds((second / first) * exp(logBoostRatio(a, b, logU, log(nextBoostUniform(rng, b)))));
}

export function betaFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  const a = density[A];
  const b = density[B];
  const centreA = gammaCentre(a);
  const centreB = gammaCentre(b);
  const mark = scratchMark();
  const pairs = scratchDoubles(2 * count);
  if (a >= 1 && b >= 1) {
    fillGammas(rng, pairs, 2 * count, centreA, centreB);
    sharesOfPairs(pairs, out, count, BELOW_ONE);
  } else if (a < 1 && b < 1) {
    fillByJohnk(rng, out, count, a, b, pairs);
  } else {
    const spreadA = gammaSpread(centreA);
    const spreadB = gammaSpread(centreB);
    for (let i = 0; i < count; i++) {
      const first = nextGammaWith(rng, centreA, spreadA);
      out[i] = nextGammaWith(rng, centreB, spreadB) / first;
      pairs[2 * i] = nextBoostUniform(rng, a);
      pairs[2 * i + 1] = nextBoostUniform(rng, b);
    }
    logEach(pairs, pairs, 2 * count);
    for (let i = 0; i < count; i++) pairs[i] = logBoostRatio(a, b, pairs[2 * i], pairs[2 * i + 1]);
    expEach(pairs, pairs, count);
    for (let i = 0; i < count; i++) out[i] = fromOdds(out[i] * pairs[i]);
  }
  releaseScratch(mark);
}

/** The log density at x, where y is 1 - x with all its digits. */
export function betaLogDensity(density: Density, x: f64, y: f64): f64 {
  const a = density[A];
  const b = density[B];
  if (x < 0 || y < 0) return -Infinity;
  if (a >= DEVIANCE_FROM && b >= DEVIANCE_FROM && x > 0 && y > 0) return logBetaTerm(a, b, x, y) - log(x * y);
  return logPower(a - 1, log(x)) + logPower(b - 1, y === 1 - x ? log1p(-x) : log(y)) - density[LOG_BETA];
}

export function betaPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  return betaLogDensity(density, points[at], 1 - points[at]);
}

export function betaBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = betaPoint(density, points, i);
}
