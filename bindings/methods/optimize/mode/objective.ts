// The cost that `optimize` minimises, which is minus the log density, and what can be measured of it near a point.
import { logDensities, logDensityAndGradient } from "#kernels/density";
import { type KernelArray, pinned } from "../../../engine/resident.js";
import { bindMinimizer, costOf, type Minimizer, pointOf } from "../../../math/minimizer.js";
import type { Bounds, Problem } from "./problem.js";

/** A point, with its cost. */
export interface Place {
  point: Float64Array;
  cost: number;
}

/** Noise is measured by moving each coordinate by a few times this share, which is a few units in its last place. */
const NOISE_STEP = 1e-15;
/** A third difference of independent errors is √20 times as large as one. This divisor leaves a margin of 3. */
const THIRD_DIFFERENCE = 1.5;
const PROFILE_GAIN = { share: 1e-15, amount: 0, goal: -Infinity };
const PROFILE_ITERATIONS = 1000;

/** It is valid until the current scope ends. */
export class Objective {
  readonly density: KernelArray;
  readonly minimizer: Minimizer;
  readonly dimension: number;
  readonly #value = new Float64Array(1);
  readonly #moved: Float64Array;

  /** A model's priors are `normalized` only on request, since its own `logDensity` is what a fit should report. */
  constructor(
    readonly problem: Problem,
    normalized = !problem.target.space,
  ) {
    const { where, target, shape } = problem;
    this.dimension = shape.dimension;
    this.density = pinned(target.pack(where, shape, normalized));
    this.minimizer = this.#minimizerIn(problem);
    this.#moved = new Float64Array(shape.dimension);
  }

  allows(point: Float64Array): boolean {
    const { lower, upper } = this.problem;
    for (let axis = 0; axis < point.length; axis++)
      if (!(point[axis] >= lower[axis] && point[axis] <= upper[axis])) return false;
    return true;
  }

  isOnBound(point: Float64Array, axis: number): boolean {
    return point[axis] === this.problem.lower[axis] || point[axis] === this.problem.upper[axis];
  }

  /** As the target gives it. The target is never called outside the bounds. */
  logDensity(point: Float64Array): number {
    if (!this.allows(point)) return -Infinity;
    logDensities(this.density, point, this.#value, 1);
    return this.#value[0];
  }

  /** It is Infinity wherever the log density is not finite. */
  cost(point: Float64Array): number {
    const logDensity = this.logDensity(point);
    return Number.isFinite(logDensity) ? -logDensity : Infinity;
  }

  /** point + length × direction, in an array that the next call overwrites. */
  along(point: Float64Array, direction: Float64Array, length: number): Float64Array {
    const moved = this.#moved;
    for (let axis = 0; axis < moved.length; axis++) moved[axis] = point[axis] + length * direction[axis];
    return moved;
  }

  /** Writes the gradient of the log density, or NaN where there is none. */
  gradient(point: Float64Array, out: Float64Array): void {
    if (!(this.allows(point) && Number.isFinite(logDensityAndGradient(this.density, point, out))))
      out.fill(Number.NaN);
  }

  /** The rounding error of the cost, from third differences over steps too short to show anything else (Moré and Wild, 2011). */
  noiseAt({ point, cost }: Place, least: number): number {
    const step = point.map((x, axis) =>
      this.isOnBound(point, axis) ? 0 : x * NOISE_STEP * ((axis % 3) - 1.4),
    );
    const costs = [-3, -2, -1, 0, 1, 2, 3].map((k) =>
      k === 0 ? cost : this.cost(this.along(point, step, k)),
    );
    let noise = Math.max(least, Number.EPSILON * Math.abs(cost));
    for (let k = 3; k < costs.length; k++) {
      const third = Math.abs(costs[k] - costs[k - 3] - 3 * (costs[k - 1] - costs[k - 2])) / THIRD_DIFFERENCE;
      if (third > noise && third < Infinity) noise = third;
    }
    return noise;
  }

  /** The least cost near `start` with one coordinate held: a point on that coordinate's profile. */
  profile(start: Place, held: number, sizes: Float64Array): Place {
    const { point, cost } = start;
    if (cost === Infinity || this.dimension === 1) return start;
    const [lower, upper] = [this.problem.lower.slice(), this.problem.upper.slice()];
    lower[held] = upper[held] = point[held];
    const minimizer = this.#minimizerIn({ lower, upper });
    const descent = minimizer.start(rowOf(start));
    minimizer.advanceLocally(descent, sizes, PROFILE_GAIN, PROFILE_ITERATIONS);
    return { point: pointOf(descent, this.dimension), cost: costOf(descent) };
  }

  #minimizerIn(bounds: Bounds): Minimizer {
    return bindMinimizer(this.density, this.problem.hasGradient, this.dimension, bounds);
  }
}

/** A place as the minimiser takes it: the point, then its log density. */
export function rowOf({ point, cost }: Place): Float64Array {
  const row = new Float64Array(point.length + 1);
  row.set(point);
  row[point.length] = -cost;
  return row;
}

/** The greatest move of any coordinate as a share of its size, which is its absolute value or else `least`. */
export function relativeMove(move: Float64Array, point: Float64Array, least: number): number {
  let most = 0;
  for (let axis = 0; axis < move.length; axis++)
    if (move[axis] !== 0)
      most = Math.max(most, Math.abs(move[axis]) / Math.max(least, Math.abs(point[axis])));
  return most;
}

/** out += factor × source. */
export function addScaled(out: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] += factor * source[i];
}
