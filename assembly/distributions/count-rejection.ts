// Hörmann's (1993) transformed rejection, BTRS, for binomials with p ≤ ½ and a mean of at least 10.
// Its hat holds for every n, so it also draws their limit, the Poisson, which is given here as p = 0.

import { exp } from "../math/exp";
import { wholeToInt } from "../math/whole";
import { releaseScratch, scratchDoubles, scratchInts, scratchMark, WriteDoubles } from "../memory/arrays";
import { fillUniform, nextUniform, RngState } from "../random/xoshiro";
import { logBinomialMass, logPoissonMass } from "../special/count-masses";
import { massRatio } from "./count-inversion";

/** Within this distance of the mode, a product of ratios is quicker than logs. */
const NEAR_MODE: f64 = 40;
/** The table of masses reaches this many standard deviations each way. */
const TABLE_REACH: f64 = 4;
/** The squeeze applies this far in from the ends of the uniform. */
const SQUEEZE_EDGE: f64 = 0.07;

// The paper's b, a and α.

/** @inline */
function hatWidth(sd: f64): f64 {
  return 1.15 + 2.53 * sd;
}

/** @inline */
function hatTail(width: f64, p: f64): f64 {
  return -0.0873 + 0.0248 * width + 0.01 * p;
}

/** @inline */
function hatHeight(width: f64, sd: f64): f64 {
  return (2.83 + 5.1 / width) * sd;
}

/** mass(mode + offset) / mass(mode). */
function relativeMass(mean: f64, n: f64, p: f64, mode: f64, offset: f64): f64 {
  const k = mode + offset;
  if (!(k >= 0 && k <= n)) return 0;
  if (Math.abs(offset) > NEAR_MODE) {
    if (p === 0) return exp(logPoissonMass(k, mean) - logPoissonMass(mode, mean));
    return exp(logBinomialMass(k, n, p) - logBinomialMass(mode, n, p));
  }
  const rise = mean / (1 - p);
  const decline = p / (1 - p);
  let ratio: f64 = 1;
  for (let j = Math.min(k, mode), end = Math.max(k, mode); j < end; j += 1)
    ratio *= massRatio(rise, decline, j);
  return offset < 0 ? 1 / ratio : ratio;
}

/** Draws are found as offsets from the mode, which keeps their fractions when the mean is huge. */
export function drawByRejection(rng: RngState, mean: f64, n: f64, p: f64): f64 {
  const sd = Math.sqrt(mean * (1 - p));
  const width = hatWidth(sd);
  const tail = hatTail(width, p);
  const mode = Math.floor(mean + p);
  let offset: f64;
  for (;;) {
    const u = nextUniform(rng) - 0.5;
    const v = nextUniform(rng);
    const edge = 0.5 - Math.abs(u);
    const near = 1 / edge;
    offset = Math.floor((2 * tail * near + width) * u + (mean - mode + 0.5));
    if (edge >= SQUEEZE_EDGE && v * width <= 0.92 * width - 4.2) break;
    if (v * hatHeight(width, sd) < relativeMass(mean, n, p, mode, offset) * (tail * near * near + width))
      break;
  }
  return mode + offset;
}

/** The values of repeated `drawByRejection`. With the masses in a table, a trial has no branch to mispredict. */
export function fillByRejection(
  rng: RngState,
  out: WriteDoubles,
  count: i32,
  mean: f64,
  n: f64,
  p: f64,
): void {
  const sd = Math.sqrt(mean * (1 - p));
  if ((count as f64) < Math.max(8, sd)) {
    for (let i = 0; i < count; i++) out[i] = drawByRejection(rng, mean, n, p);
    return;
  }
  const mode = Math.floor(mean + p);
  const reach = Math.floor(TABLE_REACH * sd) as i32;
  const mark = scratchMark();
  const masses = scratchDoubles(2 * reach + 1);
  const rise = mean / (1 - p);
  const decline = p / (1 - p);
  masses[reach] = 1;
  for (let j = 0; j < reach; j++) {
    const below = mode - (j as f64);
    masses[reach + j + 1] = masses[reach + j] * massRatio(rise, decline, mode + (j as f64));
    masses[reach - j - 1] = masses[reach - j] * (below / (rise - (below - 1) * decline));
  }
  // The masses fall away from the mode, so these bound all that lie beyond the table.
  const farMass = Math.max(masses[0], masses[2 * reach]);

  const width = hatWidth(sd);
  const tail = hatTail(width, p);
  const height = hatHeight(width, sd);
  const uniforms = scratchDoubles(2 * count);
  const accepted = scratchInts(count);
  for (let filled = 0; filled < count; ) {
    // A trial gives at most one draw, so no uniform is taken too early.
    const trials = count - filled;
    fillUniform(rng, uniforms, 2 * trials);
    for (let trial = 0; trial < trials; trial++) {
      const u = uniforms[2 * trial] - 0.5;
      const level = uniforms[2 * trial + 1] * height;
      const near = 1 / (0.5 - Math.abs(u));
      const offset = Math.floor((2 * tail * near + width) * u + (mean - mode + 0.5));
      const slope = tail * near * near + width;
      let mass: f64 = 0;
      if (Math.abs(offset) <= (reach as f64)) mass = masses[reach + wholeToInt(offset)];
      else if (level < farMass * slope) mass = relativeMass(mean, n, p, mode, offset);
      uniforms[trial] = mode + offset;
      accepted[trial] = +(level < mass * slope) as i32;
    }
    // A pass of its own, so that no trial waits to learn where the one before it was stored.
    for (let trial = 0; trial < trials; trial++) {
      const step = accepted[trial];
      out[filled] = uniforms[trial];
      filled += step;
    }
  }
  releaseScratch(mark);
}
