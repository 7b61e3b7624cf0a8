// The Wishart distribution and its inverse, drawn by Bartlett's decomposition. A point is a matrix's rows, end to end.

import {
  doublesFrom,
  ReadDoubles,
  releaseScratch,
  scratchDoubles,
  scratchMark,
  WriteDoubles,
} from "../../engine/arrays";
import { Density, dimensionOf, PARAMETERS } from "../../engine/density-layout";
import { cholesky, invertLower } from "../../math/linear/cholesky";
import { log } from "../../math/log";
import { RngState } from "../../random/xoshiro";
import { nextNormal } from "../../random/ziggurat";
import { gammaPowerDraw } from "./gamma";

const SIZE = PARAMETERS;
const DF = PARAMETERS + 1;
/** 1 for the inverse Wishart, else 0. */
const INVERSE = PARAMETERS + 2;
const LOG_NORMALIZER = PARAMETERS + 3;
/** The scale's lower Cholesky factor, and then the inverse of that. */
const FACTOR = PARAMETERS + 4;
/** Two entries that mirror each other may differ by this much, on the scale of correlations. */
const SYMMETRY_TOLERANCE: f64 = 1e-8;

/** Entry (row, column) of a product of lower-triangular matrices. */
function lowerProduct(left: ReadDoubles, right: ReadDoubles, size: i32, row: i32, column: i32): f64 {
  let sum: f64 = 0;
  for (let k = column; k <= row; k++) sum += left[row * size + k] * right[k * size + column];
  return sum;
}

export function wishartFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  const size = density[SIZE] as i32;
  const inverse = density[INVERSE] !== 0;
  const mark = scratchMark();
  const standard = scratchDoubles(size * size);
  const inverted = scratchDoubles(size * size);
  const factor = scratchDoubles(size * size);
  const scale = doublesFrom(density, FACTOR);
  for (let at = 0; at < count * size * size; at += size * size) {
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < i; j++) standard[i * size + j] = nextNormal(rng);
      // The inverse takes its chi-squares in the other order, so that its factor is lower too.
      const df = density[DF] - ((inverse ? size - 1 - i : i) as f64);
      standard[i * size + i] = Math.sqrt(gammaPowerDraw(rng, 0.5 * df, 2, 1));
    }
    if (inverse) invertLower(standard, inverted, size);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++)
        factor[i * size + j] = lowerProduct(scale, inverse ? inverted : standard, size, i, j);
      for (let j = 0; j <= i; j++) {
        let sum: f64 = 0;
        for (let k = 0; k <= j; k++) sum += factor[i * size + k] * factor[j * size + k];
        out[at + i * size + j] = sum;
        out[at + j * size + i] = sum;
      }
    }
  }
  releaseScratch(mark);
}

function isSymmetric(points: ReadDoubles, at: i32, size: i32): bool {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const unit = Math.sqrt(points[at + i * size + i]) * Math.sqrt(points[at + j * size + j]);
      if (!(Math.abs(points[at + i * size + j] - points[at + j * size + i]) <= SYMMETRY_TOLERANCE * unit))
        return false;
    }
  }
  return true;
}

export function wishartPoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const size = density[SIZE] as i32;
  const inverse = density[INVERSE] !== 0;
  const mark = scratchMark();
  const factor = scratchDoubles(size * size);
  const inverted = scratchDoubles(size * size);
  for (let i = 0; i < size * size; i++) factor[i] = points[at + i];
  let value: f64 = -Infinity;
  if (isSymmetric(points, at, size) && cholesky(factor, size)) {
    if (inverse) invertLower(factor, inverted, size);
    // The trace is the sum of the squares in one factor's inverse times the other factor.
    const left = inverse ? inverted : doublesFrom(density, FACTOR + size * size);
    const right = inverse ? doublesFrom(density, FACTOR) : factor;
    const power = (inverse ? -density[DF] : density[DF]) - density[SIZE] - 1;
    value = -density[LOG_NORMALIZER];
    for (let i = 0; i < size; i++) {
      value += power * log(factor[i * size + i]);
      for (let j = 0; j <= i; j++) {
        const entry = lowerProduct(left, right, size, i, j);
        value -= 0.5 * entry * entry;
      }
    }
  }
  releaseScratch(mark);
  return value;
}

export function wishartBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] = wishartPoint(density, points, i * dimensionOf(density));
}
