// The log-uniform distribution: the exponential of a uniform.

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density, PARAMETERS } from "../../engine/density-layout";
import { expEach, shiftAndScale } from "../../math/each";
import { exp } from "../../math/exp";
import { log } from "../../math/log";
import { logRatio } from "../../math/special/logs";
import { fillUniform, nextUniform, RngState } from "../../random/xoshiro";
import { clamp } from "../range";

const LOWER = PARAMETERS;
const UPPER = PARAMETERS + 1;
const LOG_NORMALIZER = PARAMETERS + 2;

export function logUniformDraw(rng: RngState, lower: f64, upper: f64): f64 {
  return clamp(exp(log(lower) + logRatio(upper, lower) * nextUniform(rng)), lower, upper);
}

export function logUniformFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  const lower = density[LOWER];
  const upper = density[UPPER];
  fillUniform(rng, out, count);
  shiftAndScale(out, count, log(lower), logRatio(upper, lower));
  expEach(out, out, count);
  for (let i = 0; i < count; i++) out[i] = clamp(out[i], lower, upper);
}

export function logUniformPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const x = points[at];
  return x >= density[LOWER] && x <= density[UPPER] ? -log(x) - density[LOG_NORMALIZER] : -Infinity;
}

export function logUniformBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = logUniformPoint(density, points, i);
}
