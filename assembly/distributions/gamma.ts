// The gamma distribution, drawn by Marsaglia and Tsang's (2000) squeeze on a cubed normal.
import { Density, PARAMETERS } from "../density/layout";
import { SMALLEST_POSITIVE } from "../math/constants";
import { logEach } from "../math/each";
import { exp } from "../math/exp";
import { log } from "../math/log";
import { ReadDoubles, WriteDoubles } from "../memory/arrays";
import { nextOpenUniform, RngState } from "../random/xoshiro";
import { nextNormal } from "../random/ziggurat";

const SHAPE = PARAMETERS;
const SCALE = PARAMETERS + 1;
const LOG_NORMALIZER = PARAMETERS + 2;
const SQUEEZE: f64 = 0.0331;

/** Gamma(shape, 1), for shape ≥ 1. @inline */
function drawFromOne(rng: RngState, shape: f64): f64 {
  const d = shape - 1.0 / 3.0;
  const c = 1 / Math.sqrt(9 * d);
  let cube: f64;
  for (;;) {
    const z = nextNormal(rng);
    const root = 1 + c * z;
    if (root <= 0) continue;
    cube = root * root * root;
    const u = nextOpenUniform(rng);
    if (u < 1 - SQUEEZE * z * z * z * z || log(u) < 0.5 * z * z + d * (1 - cube + log(cube))) break;
  }
  return d * cube;
}

/** A draw that underflows becomes the least positive double, so that it stays inside the support. @inline */
export function gammaDraw(rng: RngState, shape: f64, scale: f64): f64 {
  if (shape >= 1) return scale * drawFromOne(rng, shape);
  const x = scale * drawFromOne(rng, shape + 1) * exp(log(nextOpenUniform(rng)) / shape);
  return x > 0 ? x : SMALLEST_POSITIVE;
}

export function gammaFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  const shape = density[SHAPE];
  const scale = density[SCALE];
  for (let i = 0; i < count; i++) out[i] = gammaDraw(rng, shape, scale);
}

/** @inline */
function logDensityGivenLog(density: Density, x: f64, logX: f64): f64 {
  if (x < 0 || x === Infinity) return -Infinity;
  const power = density[SHAPE] === 1 ? 0 : (density[SHAPE] - 1) * logX;
  return power - x / density[SCALE] - density[LOG_NORMALIZER];
}

export function gammaPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  return logDensityGivenLog(density, points[at], log(points[at]));
}

export function gammaBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  // Negative points would send half the pairs down log's slow path.
  for (let i = 0; i < count; i++) out[i] = Math.abs(points[i]);
  logEach(out, out, count);
  for (let i = 0; i < count; i++) out[i] = logDensityGivenLog(density, points[i], out[i]);
}
