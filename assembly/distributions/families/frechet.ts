// The Fréchet distribution, drawn as a negative power of an exponential.

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density } from "../../engine/density-layout";
import { exp } from "../../math/exp";
import { log } from "../../math/log";
import { logRatio } from "../../math/special/logs";
import { nextLaplace } from "../../random/laplace-ziggurat";
import { RngState } from "../../random/xoshiro";
import { keptPositive } from "../range";
import { LOG_NORMALIZER, SCALE, SHAPE } from "../shape-scale";

export function frechetDraw(rng: RngState, shape: f64, scale: f64): f64 {
  return keptPositive(scale * exp(-log(Math.abs(nextLaplace(rng))) / shape));
}

export function frechetFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = frechetDraw(rng, density[SHAPE], density[SCALE]);
}

export function frechetPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  if (points[at] <= 0) return -Infinity;
  const logZ = logRatio(points[at], density[SCALE]);
  return -(density[SHAPE] + 1) * logZ - exp(-density[SHAPE] * logZ) - density[LOG_NORMALIZER];
}

export function frechetBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = frechetPoint(density, points, i);
}
