// The Lomax distribution, drawn as scale × (exp(e / shape) - 1) for a standard exponential e.

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density } from "../../engine/density-layout";
import { expm1 } from "../../math/exp";
import { log, log1p } from "../../math/log";
import { nextLaplace } from "../../random/laplace-ziggurat";
import { RngState } from "../../random/xoshiro";
import { keptPositive } from "../range";
import { LOG_NORMALIZER, SCALE, SHAPE } from "../shape-scale";

/** log(1 + x / scale), even where the quotient overflows. */
export function logGrowth(x: f64, scale: f64): f64 {
  return x / scale < Infinity ? log1p(x / scale) : log(x) - log(scale);
}

export function lomaxDraw(rng: RngState, shape: f64, scale: f64): f64 {
  return keptPositive(scale * expm1(Math.abs(nextLaplace(rng)) / shape));
}

export function lomaxFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = lomaxDraw(rng, density[SHAPE], density[SCALE]);
}

export function lomaxPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  if (points[at] < 0) return -Infinity;
  return -(density[SHAPE] + 1) * logGrowth(points[at], density[SCALE]) - density[LOG_NORMALIZER];
}

export function lomaxBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = lomaxPoint(density, points, i);
}
