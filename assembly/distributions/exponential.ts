// The exponential distribution, drawn by inversion.
import { Density, PARAMETERS } from "../density/layout";
import { logEach, shiftAndScale } from "../math/each";
import { log } from "../math/log";
import { ReadDoubles, WriteDoubles } from "../memory/arrays";
import { fillOpenUniform } from "../random/fills";
import { nextOpenUniform, RngState } from "../random/xoshiro";

const SCALE = PARAMETERS;
const LOG_NORMALIZER = PARAMETERS + 1;

export function exponentialDraw(rng: RngState, scale: f64): f64 {
  return -scale * log(nextOpenUniform(rng));
}

export function exponentialFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  fillOpenUniform(rng, out, count);
  logEach(out, out, count);
  shiftAndScale(out, count, 0, -density[SCALE]);
}

/** @inline */
export function exponentialPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const x = points[at];
  return x < 0 ? -Infinity : -x / density[SCALE] - density[LOG_NORMALIZER];
}

export function exponentialBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = exponentialPoint(density, points, i);
}
