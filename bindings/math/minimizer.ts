// A quasi-Newton minimiser of minus a log density, within bounds. All that it changes is one array, the descent, so a
// job can keep that in its state and take a few iterations in each step.
import { descend, descendLocally, startDescent } from "#kernels/quasi-newton";
// biome-ignore format: a list of offsets
import { COST, CURVATURES, descentSize, LOWER_BOUNDS, POINT, STALLS, UPPER_BOUNDS, vectorStart } from "../../assembly/math/minimize/descent";
import { MOST_STALLS } from "../../assembly/math/minimize/quasi-newton";
import type { KernelArray } from "../engine/resident.js";

/** @internal A gain below this `share` of the cost, or below this `amount`, is a stall. At the cost `goal` it pauses. */
export interface Stops {
  readonly share: number;
  readonly amount: number;
  readonly goal: number;
}

/** @internal A row is a point followed by its log density. */
export interface Minimizer {
  /** A new descent from this row. */
  start(row: Float64Array): Float64Array;
  /** Takes up to `count` iterations in place, and returns the row that the descent has reached. */
  advance(descent: Float64Array, count: number): Float64Array;
  /**
   * Takes up to `count` iterations in place, none of which moves a coordinate by more than its size: its absolute value,
   * or its entry in `sizes` if that is more. Returns how many it took.
   */
  advanceLocally(descent: Float64Array, sizes: Float64Array, stops: Stops, count: number): number;
}

/** @internal Whether a descent can gain no more. */
export const hasEnded = (descent: Float64Array): boolean => descent[STALLS] >= MOST_STALLS;

/** @internal */
export const costOf = (descent: Float64Array): number => descent[COST];

function vectorIn(descent: Float64Array, vector: number, dimension: number): Float64Array {
  return descent.slice(vectorStart(vector, dimension), vectorStart(vector + 1, dimension));
}

/** @internal */
export const pointOf = (descent: Float64Array, dimension: number): Float64Array =>
  vectorIn(descent, POINT, dimension);

/** @internal A rough second derivative along each axis. */
export const curvaturesOf = (descent: Float64Array, dimension: number): Float64Array =>
  vectorIn(descent, CURVATURES, dimension);

/** @internal With no gradient in the density's table entry, it takes differences. */
export function bindMinimizer(
  density: KernelArray,
  hasGradient: boolean,
  dimension: number,
  bounds?: { readonly lower: Float64Array; readonly upper: Float64Array },
): Minimizer {
  return {
    start(row): Float64Array {
      const descent = new Float64Array(descentSize(dimension));
      startDescent(density, descent, row);
      if (bounds) {
        descent.set(bounds.lower, vectorStart(LOWER_BOUNDS, dimension));
        descent.set(bounds.upper, vectorStart(UPPER_BOUNDS, dimension));
      }
      return descent;
    },
    advance(descent, count): Float64Array {
      descend(density, hasGradient, descent, count);
      const at = vectorStart(POINT, dimension);
      return descent.slice(at, at + dimension + 1).fill(-costOf(descent), dimension);
    },
    advanceLocally: (descent, sizes, { share, amount, goal }, count) =>
      descendLocally(density, hasGradient, descent, sizes, share, amount, goal, count),
  };
}
