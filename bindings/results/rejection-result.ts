// The result of rejection sampling: independent draws, and the estimate of the target's integral that comes with them.
import type { Warning } from "../core/errors.js";
import type { Point } from "../core/point.js";
import { writeCsv } from "./csv-writer.js";
import { averageUnder } from "./dependence.js";
import { unweightedWarnings } from "./diagnostics/heavy-tail.js";
import { type SummaryRow, summarizeUnweighted } from "./diagnostics/summary.js";
import type { Estimate } from "./draws.js";
import { IndependentDraws, type PointData } from "./independent-draws.js";
import type { Draw } from "./named-point.js";
import { type SavedDraws, save } from "./saved.js";
import { eachColumn } from "./table.js";

/** @internal */
export interface RejectionData extends PointData {
  attempts: number;
  logNormalizer: number;
  warnings: Warning[];
}

/**
 * Independent draws from rejection sampling.
 *
 * @example
 * ```ts
 * import { normal, rejectionSample } from "fermiac";
 *
 * const target = (x: number) => -0.5 * x * x;
 * const draws = rejectionSample({ target, proposal: normal(0, 2), logBound: 1.7, samples: 500, seed: 1 });
 * console.log(draws.acceptanceRate);
 * ```
 */
export class RejectionResult<P extends Point = Point> extends IndependentDraws<P> {
  /** @internal */
  static override readonly brand: string = "fermiac.RejectionResult";

  /** The number of candidates tried. */
  readonly attempts: number;
  /** The share of candidates accepted. */
  readonly acceptanceRate: number;
  /** The log of the target's integral. */
  readonly logNormalizer: number;
  /** The standard error of `logNormalizer`. */
  readonly logNormalizerError: number;
  readonly #warnings: Warning[];

  /** @internal */
  constructor(data: RejectionData) {
    super(data);
    this.attempts = data.attempts;
    this.acceptanceRate = this.samples / data.attempts;
    this.logNormalizer = data.logNormalizer;
    this.logNormalizerError = Math.sqrt((1 - this.acceptanceRate) / this.samples);
    this.#warnings = data.warnings;
  }

  /**
   * The mean of `f` under the target, with reasons not to trust its standard error.
   *
   * @param f - A function of one draw. A boolean counts as 0 or 1, which gives a probability.
   */
  override expectation(f: (x: Draw<P>) => number | boolean): Estimate & { warnings: Warning[] } {
    const values = this.evaluate(f);
    const { estimate, standardError } = this.average(values);
    const remedy = "Use importanceSample, with a proposal that favours the large values.";
    return { estimate, standardError, warnings: unweightedWarnings(values, remedy) };
  }

  /** The draws as CSV text, which `parseCsv` in `fermiac/csv` reads. */
  toCsv(): string {
    return writeCsv({ acceptance_rate: this.acceptanceRate }, this.csvColumns, this.samples);
  }

  /** The whole result as plain data, which `fromJSON` reads back exactly. */
  toJSON(): SavedDraws {
    const { attempts, logNormalizer } = this;
    return save("rejection", { attempts, logNormalizer, warnings: this.#warnings, ...this.savedPoints });
  }

  /** @internal */
  get heading(): string {
    return `${this.samples} independent draws, acceptance rate ${this.acceptanceRate.toPrecision(2)}`;
  }

  /** @internal */
  summarize(): SummaryRow[] {
    return summarizeUnweighted(eachColumn(this.table, this.names), this.samples);
  }

  /** @internal */
  diagnose(): Warning[] {
    return this.#warnings;
  }

  /** @internal */
  average(values: Float64Array): Estimate & { ess: number } {
    return averageUnder({}, values);
  }
}
