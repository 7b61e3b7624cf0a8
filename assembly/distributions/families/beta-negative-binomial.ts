// The beta negative binomial distribution, drawn as a Poisson whose mean is a gamma times the odds against a beta.

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density, PARAMETERS } from "../../engine/density-layout";
import { exp } from "../../math/exp";
import { log } from "../../math/log";
import { nextBoostedGamma } from "../../random/gamma-variate";
import { RngState } from "../../random/xoshiro";
import { isCount, keptFinite } from "../range";
import { nextBoostUniform } from "./beta";
import { logBetaNegativeBinomialMass } from "./beta-negative-binomial-tail";
import { poissonDraw } from "./poisson";

const SUCCESSES = PARAMETERS;
const A = PARAMETERS + 1;
const B = PARAMETERS + 2;
/** The tail can reach any size. Past this mean, a Poisson count is within a millionth of it. */
const NEARLY_EXACT: f64 = 1e15;

/** The log of a gamma draw, which does not underflow at a small shape. */
function nextLogGamma(rng: RngState, shape: f64): f64 {
  const boosted = log(nextBoostedGamma(rng, shape));
  return boosted + log(nextBoostUniform(rng, shape)) / shape;
}

export function betaNegativeBinomialDraw(rng: RngState, successes: f64, a: f64, b: f64): f64 {
  const logOdds = nextLogGamma(rng, b) - nextLogGamma(rng, a);
  const mean = exp(nextLogGamma(rng, successes) + logOdds);
  return mean < NEARLY_EXACT ? poissonDraw(rng, mean) : Math.floor(keptFinite(mean));
}

export function betaNegativeBinomialFill(
  density: Density,
  rng: RngState,
  out: WriteDoubles,
  count: i32,
): void {
  for (let i = 0; i < count; i++)
    out[i] = betaNegativeBinomialDraw(rng, density[SUCCESSES], density[A], density[B]);
}

export function betaNegativeBinomialPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  if (!isCount(points[at])) return -Infinity;
  return logBetaNegativeBinomialMass(points[at], density[SUCCESSES], density[A], density[B]);
}

export function betaNegativeBinomialBlock(
  density: Density,
  points: ReadDoubles,
  out: WriteDoubles,
  count: i32,
): void {
  for (let i = 0; i < count; i++) out[i] = betaNegativeBinomialPoint(density, points, i);
}
