// The Dirichlet-multinomial distribution. Each count is a beta-binomial on the trials that are left.

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density, dimensionOf, PARAMETERS } from "../../engine/density-layout";
import { RngState } from "../../random/xoshiro";
import { isCount } from "../range";
import { betaBinomialDraw, logBetaBinomialMass } from "./beta-binomial";

const TRIALS = PARAMETERS;
/** For each category but the last, its concentration and then the sum of those after it. */
const SHAPES = PARAMETERS + 1;

export function dirichletMultinomialFill(
  density: Density,
  rng: RngState,
  out: WriteDoubles,
  count: i32,
): void {
  const last = dimensionOf(density) - 1;
  for (let at = 0; at < count * (last + 1); at += last + 1) {
    let left = density[TRIALS];
    for (let axis = 0; axis < last; axis++) {
      out[at + axis] = betaBinomialDraw(
        rng,
        left,
        density[SHAPES + 2 * axis],
        density[SHAPES + 2 * axis + 1],
      );
      left -= out[at + axis];
    }
    out[at + last] = left;
  }
}

export function dirichletMultinomialPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const last = dimensionOf(density) - 1;
  let left = density[TRIALS];
  let value: f64 = 0;
  for (let axis = 0; axis < last; axis++) {
    const k = points[at + axis];
    if (!(isCount(k) && k <= left)) return -Infinity;
    value += logBetaBinomialMass(k, left, density[SHAPES + 2 * axis], density[SHAPES + 2 * axis + 1]);
    left -= k;
  }
  return points[at + last] === left ? value : -Infinity;
}

export function dirichletMultinomialBlock(
  density: Density,
  points: ReadDoubles,
  out: WriteDoubles,
  count: i32,
): void {
  for (let i = 0; i < count; i++)
    out[i] = dirichletMultinomialPoint(density, points, i * dimensionOf(density));
}
