// The beta distribution, drawn as 1 / (1 + odds) from a ratio of two gammas.

import { Density, PARAMETERS } from "../density/layout";
import { SMALLEST_POSITIVE } from "../math/constants";
import { expEach, logEach } from "../math/each";
import { exp } from "../math/exp";
import { log, log1p } from "../math/log";
import { ReadDoubles, releaseScratch, scratchDoubles, scratchMark, WriteDoubles } from "../memory/arrays";
import { fillGammas } from "../random/gamma-cores";
import { gammaCentre, gammaSpread, nextGammaWith, nextRaisedGamma } from "../random/gamma-variate";
import { nextOpenUniform, RngState } from "../random/xoshiro";
import { logBetaTerm } from "../special/saddle-point";
import { DEVIANCE_FROM } from "./gamma";
import { BELOW_ONE, clamp, logPower } from "./range";

const A = PARAMETERS;
const B = PARAMETERS + 1;
const LOG_BETA = PARAMETERS + 2;

/** @inline */
function fromOdds(odds: f64): f64 {
  return clamp(1 / (1 + odds), SMALLEST_POSITIVE, BELOW_ONE);
}

/** The uniform that lowers a raised gamma, or 1 for one that was not raised. @inline */
export function nextLowering(rng: RngState, shape: f64): f64 {
  return shape < 1 ? nextOpenUniform(rng) : 1;
}

/** logV / b - logU / a. Either term can overflow alone, so they are compared on the scale of the lesser shape. @inline */
function logLowering(a: f64, b: f64, logU: f64, logV: f64): f64 {
  return a < b ? (logV * (a / b) - logU) / a : (logV - logU * (b / a)) / b;
}

export function betaDraw(rng: RngState, a: f64, b: f64): f64 {
  const first = nextRaisedGamma(rng, a);
  const odds = nextRaisedGamma(rng, b) / first;
  if (a >= 1 && b >= 1) return fromOdds(odds);
  const logU = log(nextLowering(rng, a));
  return fromOdds(odds * exp(logLowering(a, b, logU, log(nextLowering(rng, b)))));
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
    for (let i = 0; i < count; i++) out[i] = fromOdds(pairs[2 * i + 1] / pairs[2 * i]);
  } else {
    const spreadA = gammaSpread(centreA);
    const spreadB = gammaSpread(centreB);
    for (let i = 0; i < count; i++) {
      const first = nextGammaWith(rng, centreA, spreadA);
      out[i] = nextGammaWith(rng, centreB, spreadB) / first;
      pairs[2 * i] = nextLowering(rng, a);
      pairs[2 * i + 1] = nextLowering(rng, b);
    }
    logEach(pairs, pairs, 2 * count);
    for (let i = 0; i < count; i++) pairs[i] = logLowering(a, b, pairs[2 * i], pairs[2 * i + 1]);
    expEach(pairs, pairs, count);
    for (let i = 0; i < count; i++) out[i] = fromOdds(out[i] * pairs[i]);
  }
  releaseScratch(mark);
}

export function betaPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const x = points[at];
  const a = density[A];
  const b = density[B];
  if (x < 0 || x > 1) return -Infinity;
  if (a >= DEVIANCE_FROM && b >= DEVIANCE_FROM && x > 0 && x < 1)
    return logBetaTerm(a, b, x, 1 - x) - log(x * (1 - x));
  return logPower(a - 1, log(x)) + logPower(b - 1, log1p(-x)) - density[LOG_BETA];
}

export function betaBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = betaPoint(density, points, i);
}
