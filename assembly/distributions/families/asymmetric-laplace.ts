// The asymmetric Laplace distribution, drawn as a difference of two exponentials.

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density, PARAMETERS } from "../../engine/density-layout";
import { nextLaplace } from "../../random/laplace-ziggurat";
import { RngState } from "../../random/xoshiro";
import { LOCATION_AT, NORMALIZER_AT, SCALE_AT, standardized } from "../location-scale";
import { keptFinite } from "../range";

const P = PARAMETERS + 3;

export function asymmetricLaplaceDraw(rng: RngState, location: f64, scale: f64, p: f64): f64 {
  const above = Math.abs(nextLaplace(rng)) / p;
  return keptFinite(location + scale * (above - Math.abs(nextLaplace(rng)) / (1 - p)));
}

export function asymmetricLaplaceFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++)
    out[i] = asymmetricLaplaceDraw(rng, density[LOCATION_AT], density[SCALE_AT], density[P]);
}

export function asymmetricLaplacePoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const z = standardized(density, points[at]);
  return z * (z < 0 ? 1 - density[P] : -density[P]) - density[NORMALIZER_AT];
}

export function asymmetricLaplaceBlock(
  density: Density,
  points: ReadDoubles,
  out: WriteDoubles,
  count: i32,
): void {
  for (let i = 0; i < count; i++) out[i] = asymmetricLaplacePoint(density, points, i);
}
