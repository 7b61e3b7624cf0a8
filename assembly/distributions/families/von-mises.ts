// The von Mises distribution, drawn by rejection from a wrapped Cauchy (Best and Fisher, 1979). The trial is made as the
// tangent of half its angle, which is a plain Cauchy, so that no digits are lost at a large concentration.

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density, PARAMETERS } from "../../engine/density-layout";
import { log } from "../../math/log";
import { arctangentOverPi } from "../../math/special/arctangent";
import { cosineLessOne } from "../../math/special/von-mises-integrals";
import { nextOpenUniform, RngState } from "../../random/xoshiro";
import { nextNormal } from "../../random/ziggurat";
import { clamp } from "../range";

const LOCATION = PARAMETERS;
const CONCENTRATION = PARAMETERS + 1;
const LOG_NORMALIZER = PARAMETERS + 2;

/** The same angle, from -π to π. */
export function wrapped(angle: f64): f64 {
  return clamp(angle - 2 * Math.PI * Math.floor(angle / (2 * Math.PI) + 0.5), -Math.PI, Math.PI);
}

export function vonMisesDraw(rng: RngState, location: f64, kappa: f64): f64 {
  const least = 0.5 + 0.5 / (Math.sqrt(1 + 4 * kappa * kappa) + 2 * kappa);
  const scale = Math.sqrt((0.5 * least) / (0.5 * least + kappa));
  let tangent: f64 = 0;
  for (let accepted = false; !accepted; ) {
    const numerator = scale * nextNormal(rng);
    tangent = numerator / nextNormal(rng);
    const height = least + 2 * (kappa / (1 + 1 / (tangent * tangent)));
    accepted = log(height / nextOpenUniform(rng)) >= height - 1;
  }
  const angle = 2 * Math.PI * arctangentOverPi(Math.abs(tangent));
  return wrapped(tangent < 0 ? location - angle : location + angle);
}

export function vonMisesFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = vonMisesDraw(rng, density[LOCATION], density[CONCENTRATION]);
}

export function vonMisesPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  if (Math.abs(points[at]) > Math.PI) return -Infinity;
  return density[CONCENTRATION] * cosineLessOne(points[at] - density[LOCATION]) - density[LOG_NORMALIZER];
}

export function vonMisesBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = vonMisesPoint(density, points, i);
}
