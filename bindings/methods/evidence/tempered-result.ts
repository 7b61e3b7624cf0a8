// The result of `smc` and `annealedImportanceSample`. Resampling makes the draws in a group depend on each other, so
// every standard error here comes from the spread between groups.
import { exp } from "../../../assembly/math/exp";
import { checkBoolean, checkOptions } from "../../core/checks.js";
import type { Warning } from "../../core/errors.js";
import type { Point } from "../../core/point.js";
import { studentT } from "../../distributions/families/student-t.js";
import { sum, variance } from "../../math/moments.js";
import type { Dependence } from "../../results/dependence.js";
import type { SummaryRow } from "../../results/diagnostics/summary.js";
import type { Estimate } from "../../results/draws.js";
import {
  type ImportanceData,
  ImportanceResult,
  type WeightedEstimate,
} from "../../results/importance-result.js";
import type { Draw } from "../../results/named-point.js";
import { type SavedDraws, tagged } from "../../results/saved.js";
import { type Evidence, errorWarnings } from "./evidence.js";
import { errorOfSum } from "./groups.js";

/** @internal */
export interface TemperedData extends ImportanceData {
  /** Where each independent group of draws ends. */
  ends: ArrayLike<number>;
  powers: number[];
  acceptanceRate: number;
}

/**
 * Weighted posterior draws, and the evidence. Standard errors compare groups of draws that ran independently.
 *
 * @example
 * ```ts
 * import { normal, smc } from "fermiac";
 *
 * const result = smc({ prior: normal(0, 3), likelihood: normal(1.5, 1), particles: 1000, seed: 1 });
 * console.log(result.evidenceInterval, result.powers, result.summary());
 * ```
 */
export class TemperedResult<P extends Point = Point> extends ImportanceResult<P> implements Evidence {
  /** @internal */
  static override readonly brand: string = "fermiac.TemperedResult";

  /** The natural log of the evidence. */
  readonly logEvidence: number;
  /** The standard error of that log. */
  readonly standardError: number;
  /** The powers of the likelihood that the draws passed through, from 0 to 1. */
  readonly powers: readonly number[];
  /** The share of Metropolis moves that were accepted, or NaN if none was needed. */
  readonly acceptanceRate: number;
  /** The lower and upper ends of a 95% confidence interval for `logEvidence`. */
  readonly evidenceInterval: [number, number];
  readonly #ends: ArrayLike<number>;

  /** @internal */
  constructor(data: TemperedData) {
    super(data);
    this.#ends = data.ends;
    this.powers = data.powers;
    this.acceptanceRate = data.acceptanceRate;
    this.logEvidence = this.logNormalizer;
    this.standardError = errorOfSum(this.weights, data.ends);
    const halfWidth = studentT(data.ends.length - 1).quantile(0.975) * this.standardError;
    this.evidenceInterval = [this.logEvidence - halfWidth, this.logEvidence + halfWidth];
  }

  /** The same as `standardError`. */
  override get logNormalizerError(): number {
    return this.standardError;
  }

  /**
   * Estimates the posterior mean of a function.
   *
   * @param f - The function of a draw. An event gives true or false.
   * @param options - With `selfNormalize: false`, the estimate is the integral of `f` times the target.
   */
  override expectation(
    f: (x: Draw<P>) => number | boolean,
    options: { selfNormalize?: boolean } = {},
  ): WeightedEstimate {
    checkOptions("expectation", options, ["selfNormalize"]);
    const selfNormalize = checkBoolean("expectation", "selfNormalize", options.selfNormalize ?? true);
    const { estimate, standardError } = this.#mean(this.evaluate(f, this.logWeights), selfNormalize);
    const scale = selfNormalize ? 1 : exp(this.logEvidence);
    const { paretoK, warnings } = this;
    return {
      estimate: scale * estimate,
      standardError: scale * standardError,
      paretoK,
      warnings: [...warnings],
    };
  }

  /** The whole result as plain data, which `fromJSON` reads back exactly. */
  override toJSON(): SavedDraws {
    const { powers, acceptanceRate } = this;
    return { ...super.toJSON(), tempered: tagged({ ends: Array.from(this.#ends), powers, acceptanceRate }) };
  }

  /** @internal */
  override get heading(): string {
    return `${super.heading}, log evidence ${this.logEvidence.toFixed(4)} ± ${this.standardError.toPrecision(2)}`;
  }

  /** @internal */
  override get dependence(): Dependence {
    const groups = new Int32Array(this.samples);
    for (let group = 1; group < this.#ends.length; group++)
      groups.fill(group, this.#ends[group - 1], this.#ends[group]);
    return { groups };
  }

  /** @internal */
  override meanWarnings(): Warning[] {
    return [...this.warnings];
  }

  /** @internal */
  override summarize(): SummaryRow[] {
    return super.summarize().map((row, index) => {
      const { standardError, ess } = this.average(this.get(index));
      return { ...row, mcse: standardError, essBulk: Math.min(row.essBulk, ess || Infinity) };
    });
  }

  /** @internal */
  override diagnose(): Warning[] {
    return [
      ...super.diagnose(),
      ...errorWarnings(this.standardError, "Use more draws, and more moves for each."),
    ];
  }

  /** @internal */
  override average(values: Float64Array): Estimate & { ess: number } {
    const { estimate, standardError } = this.#mean(values, true);
    return { estimate, standardError, ess: variance(values, this.weights) / standardError ** 2 };
  }

  #mean(values: Float64Array, selfNormalize: boolean): Estimate {
    const estimate = sum(values, this.weights);
    const centre = selfNormalize ? estimate : 0;
    const terms = this.weights.map((weight, i) => (weight > 0 ? weight * (values[i] - centre) : 0));
    return { estimate, standardError: errorOfSum(terms, this.#ends) };
  }
}
