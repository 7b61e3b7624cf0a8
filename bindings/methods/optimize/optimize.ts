// `optimize`: the mode of a log density, with standard errors from its curvature. The work is in mode/.
import type { Point, PointLike } from "../../core/point.js";
import type { TableDensity } from "../../distributions/density/table-density.js";
import type { Seed } from "../../random/method-seed.js";
import type { Initial } from "../../run/initial.js";
import type { Job } from "../../run/job.js";
import { defineMethod, type Resumable } from "../../run/method.js";
import type { Run } from "../../run/run.js";
import type { Box } from "../integrate/domain.js";
import type { DifferentiableTarget, Gradient } from "../mcmc/hamiltonian/gradient.js";
import { modeJob } from "./mode/job.js";
import { resolveProblem } from "./mode/problem.js";
import { reportFit } from "./mode/report.js";
import type { OptimizeResult } from "./mode/result.js";

/** The options of `optimize`. */
export interface OptimizeOptions<P extends Point = Float64Array> {
  /** The log density to maximise: a function, a compiled function, a continuous distribution or a model. */
  target: DifferentiableTarget<P>;
  /** As for `nuts`. A model and a compiled function have their own, and with none it takes differences. */
  gradient?: Gradient<P> | boolean;
  /** The first start, around which the others are scattered, or a start for each. A function needs this or `over`. */
  initial?: Initial<P>;
  /** Bounds on the search, which may be infinite or left out on one side. A model has its own. */
  over?: Partial<Box<PointLike<P>>>;
  /** One name for each coordinate. Default `x`, or `x[0]`, `x[1]` and so on. */
  names?: readonly string[];
  /** How many searches to make. Default 4, and at most 10,000. */
  starts?: number;
  /** For a model: `true` finds the mode of the unconstrained point, as samplers see it. Default `false`. */
  jacobian?: boolean;
  /**
   * Whether to measure the Hessian, which gives the last digits and the standard errors. By default it does in up to 500
   * dimensions, or 100 with no gradient.
   */
  curvature?: boolean;
  /** The most iterations of L-BFGS from each start. Default 10,000. */
  maxIterations?: number;
  /** Fixes the random starts. Default: system entropy. */
  seed?: Seed;
}

/** A model's values by name. Each is a number, a `Float64Array`, or the rows of a matrix. */
// biome-ignore lint/suspicious/noExplicitAny: only the run knows which of those a name holds.
export type FittedValues = { readonly [name: string]: any };

/** The options of `optimize` for a model, or for its prior or likelihood. */
export interface OptimizeModelOptions extends OptimizeOptions {
  /** The model. */
  target: TableDensity<Float64Array> & { gradient(x: ArrayLike<number>): Float64Array };
}

/** `optimize`, whose result holds named values, a number or a vector, as its target implies. */
export interface OptimizeMethod {
  (options: Resumable<OptimizeModelOptions>): OptimizeResult<Float64Array, FittedValues>;
  (options: Resumable<OptimizeOptions<number>>): OptimizeResult<number>;
  (options: Resumable<OptimizeOptions<Float64Array>>): OptimizeResult<Float64Array>;
  /** Sets the search up and returns at once. A step is one iteration from one start. */
  start(options: Resumable<OptimizeModelOptions>): Run<OptimizeResult<Float64Array, FittedValues>>;
  /** The same, over one number. */
  start(options: Resumable<OptimizeOptions<number>>): Run<OptimizeResult<number>>;
  /** The same, over a vector. */
  start(options: Resumable<OptimizeOptions<Float64Array>>): Run<OptimizeResult<Float64Array>>;
}

function planOptimize(options: OptimizeOptions<Point>): Job<unknown, unknown> {
  const problem = resolveProblem("optimize", options);
  return modeJob(problem, (state) => reportFit(problem, state));
}

/**
 * Finds the mode of a smooth log density from several starts, by L-BFGS and then Newton's method. For a model with flat
 * priors, that is the maximum likelihood estimate.
 *
 * @param options - The `target`, and for a function an `initial` point or the bounds `over`.
 * @returns The `values` at the mode, their `standardErrors` and `covariance`, and warnings. Its `laplace` gives draws.
 * @example
 * ```ts
 * import { model, optimize } from "fermiac";
 *
 * const target = model((m) => {
 *   const rate = m.param("rate", m.flat(), { lower: 0 });
 *   m.observe(m.poisson(rate), [3, 1, 4, 1, 5]);
 * });
 * const { values, standardErrors } = optimize({ target, seed: 1 });
 * console.log(values.rate, standardErrors.rate); // 2.8 and 0.748
 * ```
 */
export const optimize: OptimizeMethod = /* @__PURE__ */ defineMethod(planOptimize, {
  target: "pure",
  initial: "start",
});
