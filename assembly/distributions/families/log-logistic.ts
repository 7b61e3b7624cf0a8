// The log-logistic distribution, drawn as a power of the odds of a uniform.

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density } from "../../engine/density-layout";
import { exp } from "../../math/exp";
import { log } from "../../math/log";
import { logRatio, softplus } from "../../math/special/logs";
import { nextOpenUniform, RngState } from "../../random/xoshiro";
import { keptPositive, logPower } from "../range";
import { LOG_NORMALIZER, SCALE, SHAPE } from "../shape-scale";

export function logLogisticDraw(rng: RngState, shape: f64, scale: f64): f64 {
  const u = nextOpenUniform(rng);
  return keptPositive(scale * exp(log(u / (1 - u)) / shape));
}

export function logLogisticFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = logLogisticDraw(rng, density[SHAPE], density[SCALE]);
}

export function logLogisticPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  if (points[at] < 0 || points[at] === Infinity) return -Infinity;
  const logZ = logRatio(points[at], density[SCALE]);
  return logPower(density[SHAPE] - 1, logZ) - 2 * softplus(density[SHAPE] * logZ) - density[LOG_NORMALIZER];
}

export function logLogisticBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = logLogisticPoint(density, points, i);
}
