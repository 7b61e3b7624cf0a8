// The skew normal distribution, drawn as a normal whose sign a second normal may change (Azzalini, 1985).

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density, PARAMETERS } from "../../engine/density-layout";
import { normalLogSurvival } from "../../math/special/normal-tail";
import { RngState } from "../../random/xoshiro";
import { nextNormal } from "../../random/ziggurat";
import { LOCATION_AT, NORMALIZER_AT, SCALE_AT, standardized } from "../location-scale";

const SHAPE = PARAMETERS + 3;

export function skewNormalDraw(rng: RngState, location: f64, scale: f64, shape: f64): f64 {
  const z = nextNormal(rng);
  return location + scale * (nextNormal(rng) < shape * z ? z : -z);
}

export function skewNormalFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++)
    out[i] = skewNormalDraw(rng, density[LOCATION_AT], density[SCALE_AT], density[SHAPE]);
}

export function skewNormalPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const z = standardized(density, points[at]);
  if (z * z === Infinity) return -Infinity;
  return normalLogSurvival(-density[SHAPE] * z) - 0.5 * z * z - density[NORMALIZER_AT];
}

export function skewNormalBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = skewNormalPoint(density, points, i);
}
