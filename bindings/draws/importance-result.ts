import { cumulate, pickIndices } from "#kernels/exact";
import { exp } from "../../assembly/math/exp";
import { log } from "../../assembly/math/log";
import { checkBoolean, checkCount, checkFunction, checkOptions, checkStorable } from "../core/checks.js";
import { FermiacError, show, type Warning } from "../core/errors.js";
import { type Point, pointAt, pointReader, type Shape } from "../density/point.js";
import type { ParameterSpace } from "../density/table-density.js";
import { type Seed, streamFor } from "../random/rng.js";
import { logSumExp, normalizeLogWeights } from "../reduce/log-weights.js";
import { effectiveSampleSize, sum, variance } from "../reduce/moments.js";

/** A Monte Carlo estimate. */
export interface Estimate {
  estimate: number;
  standardError: number;
}

/** @internal */
export interface ImportanceData {
  where: string;
  names: readonly string[];
  shape: Shape;
  space: ParameterSpace | undefined;
  draws: Float64Array;
  logWeights: Float64Array;
  /** Both densities are known to be normalised. */
  normalized: boolean;
  /** For resampling without a seed of its own. */
  stream: Int32Array;
}

/** Weighted draws from importance sampling. */
export class ImportanceResult<P extends Point = Point> {
  /** The draws, one point after another. */
  readonly draws: Float64Array;
  /** log target - log proposal, for each draw. */
  readonly logWeights: Float64Array;
  /** How many numbers make one point. */
  readonly dimension: number;
  /** The number of draws. */
  readonly samples: number;
  /** The log of the mean weight: the ratio of the target's integral to the proposal's. */
  readonly logNormalizer: number;
  /** Reasons not to trust the estimates. */
  readonly warnings: readonly Warning[] = [];
  readonly #data: ImportanceData;
  #weights: Float64Array | undefined;

  /** @internal */
  constructor(data: ImportanceData) {
    this.#data = data;
    this.draws = data.draws;
    this.logWeights = data.logWeights;
    this.dimension = data.shape.dimension;
    this.samples = data.logWeights.length;
    this.logNormalizer = logSumExp(data.logWeights) - log(this.samples);
    if (this.logNormalizer === -Infinity) {
      const message = `${data.where}: all ${this.samples} weights are 0, since the target is -Infinity at every draw. Use a proposal that covers the target.`;
      throw new FermiacError("nothing-survives", message);
    }
  }

  /** The weights, scaled to sum to 1. */
  get weights(): Float64Array {
    this.#weights ??= normalizeLogWeights(this.logWeights);
    return this.#weights;
  }

  /** Kish's effective sample size. */
  get ess(): number {
    return effectiveSampleSize(this.weights);
  }

  /** The standard error of `logNormalizer`. */
  get logNormalizerError(): number {
    return Math.sqrt(this.samples * variance(this.weights));
  }

  /**
   * The mean of `f` under the target. The plain estimate is unbiased, and needs both densities to be normalised; it
   * is the default when both are distributions. Otherwise the default divides by the sum of the weights.
   */
  expectation(f: (x: P) => number | boolean, options: { selfNormalize?: boolean } = {}): Estimate {
    const where = "expectation";
    checkOptions(where, options, ["selfNormalize"]);
    const selfNormalize = checkBoolean(
      where,
      "selfNormalize",
      options.selfNormalize ?? !this.#data.normalized,
    );
    const { weights, samples } = this;
    const values = this.#evaluate(checkFunction(where, "f", f));
    const estimate = sum(values, weights);
    const centre = selfNormalize ? estimate : 0;
    for (let i = 0; i < samples; i++) values[i] = weights[i] * (values[i] - centre);
    const standardError = Math.sqrt(samples * variance(values));
    const scale = selfNormalize ? 1 : exp(this.logNormalizer);
    return { estimate: scale * estimate, standardError: scale * standardError };
  }

  /** `count` unweighted draws, picked independently by weight. Without a seed, each call goes on from the run's. */
  resample(count: number = this.samples, options: { seed?: Seed } = {}): Float64Array {
    const where = "resample";
    const { dimension, draws } = this;
    checkOptions(where, options, ["seed"]);
    checkStorable(where, checkCount(where, "count", count, 0) * dimension, "Ask for fewer draws.");
    const totals = this.weights.slice();
    const indices = new Int32Array(count);
    cumulate(totals, totals.length);
    pickIndices(
      options.seed === undefined ? this.#data.stream : streamFor(where, options.seed),
      totals,
      totals.length,
      indices,
      count,
    );
    const out = new Float64Array(count * dimension);
    for (let i = 0; i < count; i++) {
      for (let axis = 0; axis < dimension; axis++)
        out[i * dimension + axis] = draws[indices[i] * dimension + axis];
    }
    return out;
  }

  /** `f` is not called outside the target's support. */
  #evaluate(f: (x: P) => number | boolean): Float64Array {
    const { shape, draws, logWeights } = this.#data;
    const read = pointReader(shape);
    const values = new Float64Array(this.samples);
    for (let i = 0; i < values.length; i++) {
      if (logWeights[i] === -Infinity) continue;
      const value = f(read(draws, i * shape.dimension) as P);
      if (typeof value !== "boolean" && !Number.isFinite(value)) {
        const point = show(pointAt(shape, draws, i * shape.dimension));
        throw new FermiacError(
          "bad-callback",
          `expectation: f gave ${show(value)} at ${point}. It must return a finite number.`,
        );
      }
      values[i] = +value;
    }
    return values;
  }
}
