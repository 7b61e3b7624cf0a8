// The PERT distribution: a beta that is stretched over an interval.

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density, PARAMETERS } from "../../engine/density-layout";
import { RngState } from "../../random/xoshiro";
import { clamp } from "../range";
import { betaFill, betaLogDensity } from "./beta";

/** The beta's own three values come first. */
const LOWER = PARAMETERS + 3;
const UPPER = PARAMETERS + 4;
const LOG_WIDTH = PARAMETERS + 5;

/** @inline */
export function stretched(share: f64, lower: f64, upper: f64): f64 {
  return clamp(lower + (upper - lower) * share, lower, upper);
}

export function pertFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  betaFill(density, rng, out, count);
  for (let i = 0; i < count; i++) out[i] = stretched(out[i], density[LOWER], density[UPPER]);
}

export function pertPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const width = density[UPPER] - density[LOWER];
  const below = (points[at] - density[LOWER]) / width;
  const above = (density[UPPER] - points[at]) / width;
  return betaLogDensity(density, below, above) - density[LOG_WIDTH];
}

export function pertBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = pertPoint(density, points, i);
}
