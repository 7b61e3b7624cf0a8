// The normal distribution, drawn by the ziggurat.
import { Density, PARAMETERS } from "../density/layout";
import { shiftAndScale } from "../math/each";
import { ReadDoubles, WriteDoubles } from "../memory/arrays";
import { RngState } from "../random/xoshiro";
import { fillNormal } from "../random/ziggurat";

const MEAN = PARAMETERS;
const SD = PARAMETERS + 1;
const LOG_NORMALIZER = PARAMETERS + 2;

export function normalFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  fillNormal(rng, out, count);
  shiftAndScale(out, count, density[MEAN], density[SD]);
}

/** @inline */
export function normalPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const z = (points[at] - density[MEAN]) / density[SD];
  return -0.5 * z * z - density[LOG_NORMALIZER];
}

export function normalBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = normalPoint(density, points, i);
}
