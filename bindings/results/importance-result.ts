// The result of importance sampling and of other methods that weight their draws.
import { exp } from "../../assembly/math/exp";
import { log } from "../../assembly/math/log";
import { checkBoolean, checkCount, checkOptions, checkStorable } from "../core/checks.js";
import { FermiacError, type Warning } from "../core/errors.js";
import type { Point } from "../core/point.js";
import { logSumExp, normalizeLogWeights } from "../math/log-weights.js";
import { effectiveSampleSize, sum, variance } from "../math/moments.js";
import { type Seed, streamFor } from "../random/method-seed.js";
import { pickByWeight } from "../random/pick.js";
import { writeCsv } from "./csv-writer.js";
import { expectationWarnings, weightVarianceWarnings } from "./diagnostics/heavy-tail.js";
import { paretoKOfValues, tailLength } from "./diagnostics/pareto.js";
import { smoothTail } from "./diagnostics/psis.js";
import { standardized } from "./diagnostics/series.js";
import { type SummaryRow, summarizeWeighted, weightedError } from "./diagnostics/summary.js";
import { paretoWarnings, weightWarnings } from "./diagnostics/warnings.js";
import type { Estimate } from "./draws.js";
import { IndependentDraws, type PointData } from "./independent-draws.js";
import type { Average } from "./marginal.js";
import type { Draw } from "./named-point.js";
import { type SavedDraws, save } from "./saved.js";
import { eachColumn } from "./table.js";

const REMEDY = "Use a proposal with heavier tails, which covers the draws that matter most.";

/** An expectation from weighted draws. It has its own diagnostics, since good weights do not make every `f` safe. */
export interface WeightedEstimate extends Estimate {
  /** Pareto k of weight × f. For a self-normalised estimate, it is the larger of that and the weights' own k. */
  paretoK: number;
  /** Reasons not to trust this estimate. */
  warnings: Warning[];
}

/** @internal */
export interface ImportanceData extends PointData {
  where: string;
  logWeights: Float64Array;
  /** Both densities are known to be normalised. */
  normalized: boolean;
  /** The generator state that `resample` uses when it is given no seed. */
  stream: Int32Array;
  /** The sampler's warnings. Those about the weights are added after them. */
  warnings?: Warning[];
  /** Pareto k before smoothing. It is set only if the weights have been smoothed. */
  paretoK?: number;
}

/**
 * Weighted draws, as from importance sampling.
 *
 * @example
 * ```ts
 * import { importanceSample, normal, studentT } from "fermiac";
 *
 * const draws = importanceSample({ target: normal(), proposal: studentT(4), samples: 1000, seed: 1 });
 * console.log(draws.ess, draws.logNormalizer);
 * ```
 */
export class ImportanceResult<P extends Point = Point> extends IndependentDraws<P> {
  /** @internal */
  static override readonly brand: string = "fermiac.ImportanceResult";

  /** log target - log proposal, for each draw. */
  readonly logWeights: Float64Array;
  /** The log of the mean weight: the ratio of the target's integral to the proposal's. */
  readonly logNormalizer: number;
  readonly #data: ImportanceData;
  #weights: Float64Array | undefined;
  #paretoK: number | undefined;

  /** @internal */
  constructor(data: ImportanceData) {
    super(data);
    this.#data = data;
    this.#paretoK = data.paretoK;
    this.logWeights = data.logWeights;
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

  /** The shape of the weights' tail. Above 0.5 their variance looks infinite, and above 0.7 estimates are unreliable. */
  get paretoK(): number {
    this.#paretoK ??= smoothTail(this.logWeights, tailLength(this.samples));
    return this.#paretoK;
  }

  /** The standard error of `logNormalizer`. */
  get logNormalizerError(): number {
    return Math.sqrt(this.samples * variance(this.weights));
  }

  /**
   * The mean of `f` under the target.
   *
   * @param f - A function of one draw. A boolean counts as 0 or 1, which gives a probability.
   * @param options - `selfNormalize: true` divides by the sum of the weights. `false` gives the plain estimate, which
   * is unbiased but needs both densities to be normalised. It is the default only when both are distributions.
   */
  override expectation(
    f: (x: Draw<P>) => number | boolean,
    options: { selfNormalize?: boolean } = {},
  ): WeightedEstimate {
    const where = "expectation";
    checkOptions(where, options, ["selfNormalize"]);
    const selfNormalize = checkBoolean(
      where,
      "selfNormalize",
      options.selfNormalize ?? !this.#data.normalized,
    );
    return this.#mean(this.evaluate(f, this.logWeights), selfNormalize);
  }

  /** It overwrites `terms`, which start as one value for each draw. */
  #mean(terms: Float64Array, selfNormalize: boolean): WeightedEstimate {
    const { weights, samples } = this;
    const estimate = sum(terms, weights);
    const centre = selfNormalize ? estimate : 0;
    // A plain estimate of a constant other than 0 still varies with the weights.
    const usual = selfNormalize ? terms[weights.findIndex((weight) => weight > 0)] : 0;
    const isConstant = terms.every((value, i) => value === usual || this.logWeights[i] === -Infinity);
    for (let i = 0; i < samples; i++) terms[i] = weights[i] * (terms[i] - centre);
    const standardError = Math.sqrt(samples) * standardized(terms).sd;
    const scale = selfNormalize ? 1 : exp(this.logNormalizer);

    for (let i = 0; i < samples; i++) terms[i] = Math.abs(terms[i]);
    const own = paretoKOfValues(terms);
    const paretoK = Math.max(Number.isNaN(own) ? Infinity : own, selfNormalize ? this.paretoK : -Infinity);
    const consequence =
      "a few draws decide the estimate, so neither it nor its standard error can be trusted.";
    const warnings = paretoWarnings("this expectation", paretoK, samples, consequence);
    if (warnings.length === 0) warnings.push(...expectationWarnings(terms, isConstant, REMEDY));
    return { estimate: scale * estimate, standardError: scale * standardError, paretoK, warnings };
  }

  /** The same draws with Pareto-smoothed weights, whose estimates vary less at the cost of a small bias. */
  smoothed(): ImportanceResult<P> {
    if (this.#data.paretoK !== undefined) return this;
    const logWeights = this.logWeights.slice();
    const paretoK = smoothTail(logWeights, tailLength(this.samples), logWeights);
    return new ImportanceResult({ ...this.#data, logWeights, paretoK, stream: this.#data.stream.slice() });
  }

  /**
   * Unweighted draws, picked independently with probability in proportion to their weights.
   *
   * @param count - How many to pick. Default: as many as there are.
   * @param options - Without a `seed`, each call continues a random stream that the run's own seed began.
   * @returns The points one after another, each in the order of `names`.
   */
  resample(count: number = this.samples, options: { seed?: Seed } = {}): Float64Array {
    const where = "resample";
    const { dimension, draws } = this;
    checkOptions(where, options, ["seed"]);
    checkStorable(where, checkCount(where, "count", count, 0) * dimension, "Ask for fewer draws.");
    const stream = options.seed === undefined ? this.#data.stream : streamFor(where, options.seed);
    const indices = pickByWeight(stream, this.weights, count);
    const out = new Float64Array(count * dimension);
    for (let i = 0; i < count; i++) {
      for (let axis = 0; axis < dimension; axis++)
        out[i * dimension + axis] = draws[indices[i] * dimension + axis];
    }
    return out;
  }

  /** The draws as CSV text, with the column `.log_weight` that R's `posterior` reads. `parseWeightedCsv` reads it too. */
  toCsv(): string {
    const settings = { normalized: +this.#data.normalized };
    return writeCsv(
      settings,
      [...this.csvColumns, [".log_weight", (row) => this.logWeights[row]]],
      this.samples,
    );
  }

  /** The whole result as plain data, which `fromJSON` reads back exactly. */
  toJSON(): SavedDraws {
    const { normalized, stream, warnings = [], paretoK, logWeights } = this.#data;
    return save("importance", { normalized, stream, warnings, paretoK, ...this.savedPoints, logWeights });
  }

  /** @internal */
  override get drawWeights(): Float64Array {
    return this.weights;
  }

  /** @internal */
  override get drawLogWeights(): Float64Array {
    return this.logWeights;
  }

  /** @internal */
  override meanWarnings(values: Float64Array): Warning[] {
    return this.#mean(values.slice(), true).warnings;
  }

  /**
   * @internal With normalised densities this is the plain estimate, as in `expectation`, which a rare event needs. It is
   * taken of the event or of its opposite, whichever has the smaller error, so that the two sum to 1.
   */
  override share(indicator: Float64Array): Average {
    if (!this.#data.normalized) return super.share(indicator);
    const [event, opposite] = [indicator.slice(), indicator.map((x) => 1 - x)].map((terms) =>
      this.#mean(terms, false),
    );
    const isOpposite = opposite.standardError < event.standardError;
    const { estimate, standardError, warnings } = isOpposite ? opposite : event;
    const share = Math.min(1, estimate);
    const ess = (share / standardError) * ((1 - share) / standardError);
    return {
      estimate: isOpposite ? 1 - share : share,
      complement: isOpposite ? share : 1 - share,
      standardError,
      ess,
      // `probability` has its own word on events that are seen too seldom.
      warnings: warnings.filter(({ code }) => code === "high-pareto-k"),
    };
  }

  /** @internal */
  get heading(): string {
    return `${this.samples} weighted draws, ESS ${this.ess.toFixed(0)}, Pareto k ${this.paretoK.toFixed(2)}`;
  }

  /** @internal */
  summarize(): SummaryRow[] {
    return summarizeWeighted(eachColumn(this.table, this.names), this.weights);
  }

  /** @internal */
  diagnose(): Warning[] {
    const { paretoK, weights } = this;
    const warnings = weightWarnings(paretoK, this.ess, this.samples);
    if (warnings.length === 0) warnings.push(...weightVarianceWarnings(weights, paretoK, REMEDY));
    return [...(this.#data.warnings ?? []), ...warnings];
  }

  /** @internal */
  average(values: Float64Array): Estimate & { ess: number } {
    const estimate = sum(values, this.weights);
    const standardError = weightedError(values, this.weights, estimate);
    return { estimate, standardError, ess: variance(values, this.weights) / standardError ** 2 };
  }
}
