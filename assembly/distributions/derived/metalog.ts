// The metalog distribution (Keelin, 2016). With t the log odds of a probability p, its quantile is
// location(p - ½) + scale(p - ½) × t, for two polynomials. With bounds, that is the quantile of the log of the distance
// from one bound, or of the log odds between two: the "free" value.

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density, PARAMETERS } from "../../engine/density-layout";
import { logEach } from "../../math/each";
import { exp } from "../../math/exp";
import { log } from "../../math/log";
import { softplus } from "../../math/special/logs";
import { fillOpenUniform, nextOpenUniform, RngState } from "../../random/xoshiro";
import { keptFinite } from "../range";

const LOWER = PARAMETERS;
const UPPER = PARAMETERS + 1;
const DEGREE = PARAMETERS + 2;
/** For each power of p - ½, from the constant up, the location's coefficient and then the scale's. */
const COEFFICIENTS = PARAMETERS + 3;

/** Enough for halving alone to close a bracket whose ends are within a factor of two. */
const MAX_STEPS = 200;
const TOLERANCE: f64 = 1e-15;

/** The free value whose cdf has log odds t. */
export function metalogCurve(density: Density, t: f64): f64 {
  const centred = 1 / (1 + exp(-t)) - 0.5;
  let location: f64 = 0;
  let scale: f64 = 0;
  for (let at = COEFFICIENTS + 2 * (density[DEGREE] as i32); at >= COEFFICIENTS; at -= 2) {
    location = location * centred + density[at];
    scale = scale * centred + density[at + 1];
  }
  return scale === 0 ? location : location + scale * t;
}

/** The derivative of `metalogCurve`. */
export function metalogSlope(density: Density, t: f64): f64 {
  const p = 1 / (1 + exp(-t));
  let scale: f64 = 0;
  let change: f64 = 0;
  for (let power = density[DEGREE] as i32; power >= 0; power--) {
    const at = COEFFICIENTS + 2 * power;
    scale = scale * (p - 0.5) + density[at + 1];
    if (power > 0) change = change * (p - 0.5) + (power as f64) * (density[at] + density[at + 1] * t);
  }
  return scale + change * (p / (1 + exp(t)));
}

/** The inverse of `metalogCurve`, by Newton's method inside a bracket that is found by doubling. */
export function metalogLogOdds(density: Density, free: f64): f64 {
  const side: f64 = free < metalogCurve(density, 0) ? -1 : 1;
  let near: f64 = 0;
  let far: f64 = side;
  while (Math.abs(far) < Infinity && side * (free - metalogCurve(density, far)) > 0) {
    near = far;
    far *= 2;
  }
  if (Math.abs(far) === Infinity) return far;
  let t = near;
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const miss = metalogCurve(density, t) - free;
    if (miss === 0) break;
    if (side * miss < 0) near = t;
    else far = t;
    const before = t;
    t -= miss / metalogSlope(density, t);
    if (!((t - near) * (far - t) > 0 || t === before)) t = near + 0.5 * (far - near);
    if (Math.abs(t - before) <= TOLERANCE * (1 + Math.abs(t))) break;
  }
  return t;
}

/** The free value of x, which is between the bounds. */
export function freeValue(x: f64, lower: f64, upper: f64): f64 {
  if (lower === -Infinity) return upper === Infinity ? x : -log(upper - x);
  return upper === Infinity ? log(x - lower) : log(x - lower) - log(upper - x);
}

/** The quantile whose cdf has log odds t. */
export function metalogQuantile(density: Density, t: f64): f64 {
  const lower = density[LOWER];
  const upper = density[UPPER];
  const free = metalogCurve(density, t);
  if (lower === -Infinity) return upper === Infinity ? free : upper - exp(-free);
  if (upper === Infinity) return lower + exp(free);
  const distance = (upper - lower) / (1 + exp(Math.abs(free)));
  return free < 0 ? lower + distance : upper - distance;
}

export function metalogDraw(density: Density, rng: RngState): f64 {
  const u = nextOpenUniform(rng);
  return keptFinite(metalogQuantile(density, log(u / (1 - u))));
}

export function metalogFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  fillOpenUniform(rng, out, count);
  for (let i = 0; i < count; i++) out[i] = out[i] / (1 - out[i]);
  logEach(out, out, count);
  for (let i = 0; i < count; i++) out[i] = keptFinite(metalogQuantile(density, out[i]));
}

export function metalogPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const x = points[at];
  const lower = density[LOWER];
  const upper = density[UPPER];
  if (!(x > lower && x < upper)) return -Infinity;
  const t = metalogLogOdds(density, freeValue(x, lower, upper));
  if (Math.abs(t) === Infinity) return -Infinity;
  // The derivative of the free value has one term for each bound.
  const stretch = lower === -Infinity && upper === Infinity ? 1 : 1 / (x - lower) + 1 / (upper - x);
  return log(keptFinite(stretch)) - softplus(t) - softplus(-t) - log(metalogSlope(density, t));
}

export function metalogBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = metalogPoint(density, points, i);
}
