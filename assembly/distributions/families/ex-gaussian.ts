// The exponentially modified Gaussian distribution: a normal plus an exponential.

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density, PARAMETERS } from "../../engine/density-layout";
import { LOG_SQRT_TWO_PI } from "../../math/constants";
import { normalLogSurvival } from "../../math/special/normal-tail";
import { logMillsRatio } from "../../math/special/skew-normal-tail";
import { nextLaplace } from "../../random/laplace-ziggurat";
import { RngState } from "../../random/xoshiro";
import { nextNormal } from "../../random/ziggurat";
import { LOCATION_AT, NORMALIZER_AT, SCALE_AT, standardized } from "../location-scale";

const RATE = PARAMETERS + 3;

/** The log of the density over the rate, z normal sds from the normal's mean. k is the rate times that sd. */
export function logDelayed(z: f64, k: f64): f64 {
  if (z < k) return logMillsRatio(k - z) - 0.5 * z * z - LOG_SQRT_TWO_PI;
  return k * (0.5 * k - z) + normalLogSurvival(k - z);
}

export function exGaussianDraw(rng: RngState, mu: f64, sigma: f64, rate: f64): f64 {
  const normal = mu + sigma * nextNormal(rng);
  return normal + Math.abs(nextLaplace(rng)) / rate;
}

export function exGaussianFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++)
    out[i] = exGaussianDraw(rng, density[LOCATION_AT], density[SCALE_AT], density[RATE]);
}

export function exGaussianPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  return (
    logDelayed(standardized(density, points[at]), density[SCALE_AT] * density[RATE]) - density[NORMALIZER_AT]
  );
}

export function exGaussianBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = exGaussianPoint(density, points, i);
}
