// A distribution over listed values. It is drawn by inversion, so a small change in the weights changes few draws.

import { ReadDoubles, WriteDoubles } from "../../engine/arrays";
import { Density, PARAMETERS } from "../../engine/density-layout";
import { log } from "../../math/log";
import { pickIndex } from "../../random/pick";
import { RngState } from "../../random/xoshiro";

const SIZE = PARAMETERS;
/** The values in rising order, then their weights, then the running totals of those. */
const VALUES = PARAMETERS + 1;

/** How many of the `size` rising values from `values[start]` are at most x. */
export function countAtMost(values: ReadDoubles, start: i32, size: i32, x: f64): i32 {
  let low = 0;
  for (let high = size; low < high; ) {
    const middle = (low + high) >> 1;
    if (values[start + middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function discreteFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  const size = density[SIZE] as i32;
  for (let i = 0; i < count; i++) out[i] = density[VALUES + pickIndex(rng, density, VALUES + 2 * size, size)];
}

export function discretePoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const size = density[SIZE] as i32;
  const index = countAtMost(density, VALUES, size, points[at]) - 1;
  if (index < 0 || density[VALUES + index] !== points[at]) return -Infinity;
  return log(density[VALUES + size + index] / density[VALUES + 3 * size - 1]);
}

export function discreteBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = discretePoint(density, points, i);
}
