// Simulates Hamiltonian dynamics with the leapfrog integrator (Neal, 2011), and detects divergences.

import { copyDoubles, Doubles, doublesFrom, ReadDoubles } from "../../../engine/arrays";
import { Density, dimensionOf } from "../../../engine/density-layout";
import { logDensityAndGradient, logDensityAt } from "../../../engine/density-table";
import { addScaled, dot } from "../../../math/linear/vectors";
import { RngState } from "../../../random/xoshiro";
import { fillNormal } from "../../../random/ziggurat";
import {
  BY_DIFFERENCES,
  DIVERGENCES,
  energyIndex,
  forceIndex,
  INVALID,
  LEFT_SUPPORT,
  logDensityIndex,
  paddedSize,
  pointLength,
  UNBOUNDED,
  UNBOUNDED_POINT,
} from "./layout";
import { drift, SCALES, setForce } from "./metric";
import { copyVector } from "./vectors";

/** A rise in energy past this is a divergence, as in Stan. */
const DIVERGENT_ERROR: f64 = 1000;
/** The half-width of a finite difference, as a share of the coordinate's scale in the metric. */
const DIFFERENCE_SHARE: f64 = 1e-4;
/** It is also at least this share of the coordinate's value, so that rounding leaves the two ends apart. */
const LEAST_SHARE: f64 = 1e-13;

/**
 * Writes a point's gradient by central differences, or one-sided ones at an edge of the support, and returns its log
 * density. Any force that depends on position alone keeps the leapfrog map reversible and volume-preserving, so the
 * error of the differences costs efficiency and adds no bias.
 */
function differentiate(target: Density, metric: ReadDoubles, point: Doubles, size: i32): f64 {
  const centre = logDensityAt(target, point, 0);
  if (!isFinite(centre)) return centre;
  for (let axis = 0, dimension = dimensionOf(target); axis < dimension; axis++) {
    const x = point[axis];
    const width = Math.max(DIFFERENCE_SHARE * metric[SCALES + axis], LEAST_SHARE * Math.abs(x));
    point[axis] = x + width;
    const above = logDensityAt(target, point, 0);
    point[axis] = x - width;
    const below = logDensityAt(target, point, 0);
    point[axis] = x;
    const rise = (isFinite(above) ? above : centre) - (isFinite(below) ? below : centre);
    const run = (isFinite(above) ? x + width : x) - (isFinite(below) ? x - width : x);
    point[size + axis] = run > 0 ? rise / run : 0;
  }
  return centre;
}

/** Sets the log density and gradient of a point from its position. @inline */
export function evaluate(target: Density, controls: ReadDoubles, metric: ReadDoubles, point: Doubles): void {
  const size = paddedSize(dimensionOf(target));
  point[logDensityIndex(size)] =
    controls[BY_DIFFERENCES] === 0
      ? logDensityAndGradient(target, point, doublesFrom(point, size))
      : differentiate(target, metric, point, size);
}

/** Stores and returns the Hamiltonian: the kinetic energy minus the log density. @inline */
function setEnergy(phase: Doubles, size: i32): f64 {
  const momentum = pointLength(size);
  const energy = 0.5 * dot(phase, momentum, phase, momentum, size) - phase[logDensityIndex(size)];
  phase[energyIndex(size)] = energy;
  return energy;
}

/**
 * Starts a trajectory: copies `point` into `phase` and draws a momentum. It stores the energy in both, and returns
 * it.
 */
export function refreshMomentum(
  metric: ReadDoubles,
  rng: RngState,
  point: Doubles,
  phase: Doubles,
  dimension: i32,
): f64 {
  const size = paddedSize(dimension);
  copyVector(point, 0, phase, 0, pointLength(size));
  fillNormal(rng, doublesFrom(phase, pointLength(size)), dimension);
  // A divergence may have left NaN in the padding.
  if (size > dimension) phase[pointLength(size) + dimension] = 0;
  setForce(metric, phase, size);
  point[energyIndex(size)] = setEnergy(phase, size);
  return point[energyIndex(size)];
}

/** Sets the rest of a phase from its position and momentum. */
export function completePhase(
  target: Density,
  controls: ReadDoubles,
  metric: ReadDoubles,
  phase: Doubles,
  size: i32,
): void {
  evaluate(target, controls, metric, phase);
  setForce(metric, phase, size);
  setEnergy(phase, size);
}

/** Takes one leapfrog step, backward in time if `step` is negative, and returns the new energy. */
export function leapfrog(
  target: Density,
  controls: ReadDoubles,
  metric: ReadDoubles,
  phase: Doubles,
  size: i32,
  step: f64,
): f64 {
  addScaled(phase, pointLength(size), 0.5 * step, phase, forceIndex(size), size);
  drift(metric, phase, size, step);
  evaluate(target, controls, metric, phase);
  setForce(metric, phase, size);
  addScaled(phase, pointLength(size), 0.5 * step, phase, forceIndex(size), size);
  return setEnergy(phase, size);
}

/** Whether a trajectory must end at a point with this much more energy than it began with. @inline */
export function diverges(error: f64): bool {
  return !(error < DIVERGENT_ERROR && error > -Infinity);
}

/** Counts a divergence at `phase` under its cause. */
export function noteDivergence(phase: ReadDoubles, dimension: i32, counters: Doubles): void {
  const size = paddedSize(dimension);
  const logDensity = phase[logDensityIndex(size)];
  counters[DIVERGENCES] += 1;
  if (logDensity === -Infinity) counters[LEFT_SUPPORT] += 1;
  else if (logDensity === Infinity || isNaN(phase[energyIndex(size)])) counters[INVALID] += 1;
  if (logDensity === Infinity) {
    counters[UNBOUNDED] = 1;
    copyDoubles(phase, 0, counters, UNBOUNDED_POINT, dimension);
  }
}
