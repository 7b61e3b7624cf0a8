// The base class of everything that a kernel can evaluate: distributions, models and users' functions.
import { drawPoints, logDensities, logDensityAndGradient } from "#kernels/density";
import { hasInstance } from "../../core/brands.js";
import type { Warning } from "../../core/errors.js";
import type { Point, PointLike, Shape } from "../../core/point.js";
import { pinned } from "../../engine/resident.js";
import { openScope } from "../../engine/scope.js";

/** @internal How a target that is sampled on an unconstrained scale shows its points to the user. */
export interface ParameterSpace {
  /** One name for each reported value. */
  readonly names: readonly string[];
  /** One row of reported values by name, as numbers, vectors and matrices. */
  named(values: Float64Array): Record<string, unknown>;
  /**
   * Writes the reported values of `count` points. Strides are the lengths of a row in each array. For the points of a
   * chain, `first` is the number of the first, so that one which repeats can still get new random values.
   */
  constrain(
    points: Float64Array,
    stride: number,
    out: Float64Array,
    outStride: number,
    count: number,
    first?: number,
  ): void;
  /** Why some values in these arrays, which `constrain` filled, could not be computed. */
  warningsFor?(outs: readonly Float64Array[]): Warning[];
  /** The unconstrained point for what the user gave as `initial`. */
  unconstrain(where: string, values: unknown): Float64Array;
}

/** @internal How to make a value again elsewhere: an export of the main entry point, and its arguments. */
export interface FactoryCall {
  readonly make: string;
  /** Plain data, other values that have factory calls, and any functions that the user gave. */
  readonly args: readonly unknown[];
}

/** @internal What another build needs in order to evaluate this build's densities. See foreign.ts. */
const ENGINE = { openScope, pinned, drawPoints, logDensities, logDensityAndGradient };

/**
 * A log density that kernels call by table id: a distribution, a compiled model or a registered function.
 *
 * @example
 * ```ts
 * import { normal, TableDensity } from "fermiac";
 *
 * console.log(normal() instanceof TableDensity); // true
 * ```
 */
export abstract class TableDensity<P extends Point = number> {
  /** @internal */
  static readonly brand: string = "fermiac.TableDensity";
  /** @internal */
  static readonly [Symbol.hasInstance] = hasInstance;

  /** The log density at `x`. It is `-Infinity` outside the support. */
  abstract logDensity(x: PointLike<P>): number;

  /** @internal Unknown for a function, which takes whatever the method's other options imply. */
  abstract get shape(): Shape | undefined;

  /** @internal */
  get space(): ParameterSpace | undefined {
    return undefined;
  }

  /** @internal The density of the constrained values, as a function of the same unconstrained points. */
  get withoutJacobian(): TableDensity<P> {
    return this;
  }

  /** @internal A sentence on why the log density or its gradient is not finite at a point, if that is known. */
  explain(_x: ArrayLike<number>): string | undefined {
    return undefined;
  }

  /** @internal */
  get engine(): typeof ENGINE {
    return ENGINE;
  }

  /** @internal Whether the table entry has a gradient. */
  get differentiable(): boolean {
    return false;
  }

  /** @internal */
  get factoryCall(): FactoryCall | undefined {
    return undefined;
  }

  /**
   * @internal The array that kernels take, valid until the current scope ends. With `normalized`, constant terms
   * must be kept, since the caller reports an evidence.
   */
  abstract pack(where: string, shape: Shape, normalized?: boolean): Float64Array;
}
