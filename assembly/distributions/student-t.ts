// Student's t, drawn as a normal over the root of a scaled chi-squared.
import { Density, PARAMETERS } from "../density/layout";
import { LARGEST_FINITE } from "../math/constants";
import { log, log1p } from "../math/log";
import { ReadDoubles, WriteDoubles } from "../memory/arrays";
import { RngState } from "../random/xoshiro";
import { nextNormal } from "../random/ziggurat";
import { gammaDraw } from "./gamma";

const DF = PARAMETERS;
const LOCATION = PARAMETERS + 1;
const SCALE = PARAMETERS + 2;
const LOG_NORMALIZER = PARAMETERS + 3;

/** With very few degrees of freedom a draw can overflow, and then becomes the largest double. */
export function studentTDraw(rng: RngState, df: f64, location: f64, scale: f64): f64 {
  const z = nextNormal(rng);
  const x = location + (scale * z) / Math.sqrt(gammaDraw(rng, 0.5 * df, 2 / df));
  return Math.max(-LARGEST_FINITE, Math.min(LARGEST_FINITE, x));
}

export function studentTFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = studentTDraw(rng, density[DF], density[LOCATION], density[SCALE]);
}

export function studentTPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const df = density[DF];
  const z = Math.abs(points[at] - density[LOCATION]) / density[SCALE];
  const ratio = (z * z) / df;
  const logKernel = ratio < Infinity ? log1p(ratio) : 2 * log(z) - log(df);
  return -0.5 * (df + 1) * logKernel - density[LOG_NORMALIZER];
}

export function studentTBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = studentTPoint(density, points, i);
}
