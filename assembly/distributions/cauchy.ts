// The Cauchy distribution, drawn as the tangent of a uniform angle.
import { Density } from "../density/layout";
import { logEach, shiftAndScale, tanOfTurnsEach } from "../math/each";
import { log } from "../math/log";
import { cosOfTurns, sinOfTurns } from "../math/trig";
import { ReadDoubles, WriteDoubles } from "../memory/arrays";
import { fillOpenUniform } from "../random/fills";
import { nextOpenUniform, RngState } from "../random/xoshiro";
import { LOCATION_AT, NORMALIZER_AT, SCALE_AT, standardized } from "./location-scale";

/** Past this, 1 + z² is z², and soon after it overflows. */
const FAR: f64 = 1e150;

/** An open uniform is never an odd number of quarter turns, so the cosine is never zero. */
export function cauchyDraw(rng: RngState, location: f64, scale: f64): f64 {
  const turns = nextOpenUniform(rng);
  return location + scale * (sinOfTurns(turns) / cosOfTurns(turns));
}

export function cauchyFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  fillOpenUniform(rng, out, count);
  tanOfTurnsEach(out, count);
  shiftAndScale(out, count, density[LOCATION_AT], density[SCALE_AT]);
}

export function cauchyPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const z = Math.abs(standardized(density, points[at]));
  return -(z < FAR ? log(1 + z * z) : 2 * log(z)) - density[NORMALIZER_AT];
}

export function cauchyBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) {
    const z = standardized(density, points[i]);
    out[i] = 1 + z * z;
  }
  logEach(out, out, count);
  for (let i = 0; i < count; i++) {
    out[i] = out[i] < Infinity ? -out[i] - density[NORMALIZER_AT] : cauchyPoint(density, points, i);
  }
}
