// The hypergeometric distribution, drawn by the ratio of uniforms (Stadlober, 1990).

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density, PARAMETERS } from "../../engine/density-layout";
import { log } from "../../math/log";
import { nextOpenUniform, RngState } from "../../random/xoshiro";
import { isCount } from "../range";
import { hypergeometricMode, logHypergeometricMass } from "./hypergeometric-tail";

const TRIALS = PARAMETERS;
const SUCCESSES = PARAMETERS + 1;
const FAILURES = PARAMETERS + 2;

/** The hat's width is 2 √(2 / e) times a standard deviation, and 3 - 2 √(3 / e) more. */
const WIDTH_PER_SD: f64 = 1.7155277699214135;
const EXTRA_WIDTH: f64 = 0.8989161620588988;

export function hypergeometricVariance(n: f64, successes: f64, failures: f64): f64 {
  const all = successes + failures;
  return all > 1 ? n * (successes / all) * (failures / all) * ((all - n) / (all - 1)) : 0;
}

export function hypergeometricDraw(rng: RngState, n: f64, successes: f64, failures: f64): f64 {
  let k = hypergeometricMode(n, successes, failures);
  const variance = hypergeometricVariance(n, successes, failures);
  const centre = n * (successes / (successes + failures)) + 0.5;
  const width = WIDTH_PER_SD * Math.sqrt(variance + 0.5) + EXTRA_WIDTH;
  const logPeak = logHypergeometricMass(k, n, successes, failures);
  for (let accepted = variance === 0; !accepted; ) {
    const u = nextOpenUniform(rng);
    k = Math.floor(centre + (width * (nextOpenUniform(rng) - 0.5)) / u);
    accepted = 2 * log(u) <= logHypergeometricMass(k, n, successes, failures) - logPeak;
  }
  return k;
}

export function hypergeometricFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++)
    out[i] = hypergeometricDraw(rng, density[TRIALS], density[SUCCESSES], density[FAILURES]);
}

export function hypergeometricPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  if (!isCount(points[at])) return -Infinity;
  return logHypergeometricMass(points[at], density[TRIALS], density[SUCCESSES], density[FAILURES]);
}

export function hypergeometricBlock(
  density: Density,
  points: ReadDoubles,
  out: WriteDoubles,
  count: i32,
): void {
  for (let i = 0; i < count; i++) out[i] = hypergeometricPoint(density, points, i);
}
