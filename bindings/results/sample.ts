// Unweighted draws that no sampler's own result holds: a user's numbers, predictions, and the like.
import type { Warning } from "../core/errors.js";
import type { Point } from "../core/point.js";
import { writeCsv } from "./csv-writer.js";
import { averageUnder, type Dependence, summarizeUnder } from "./dependence.js";
import { heavyTailWarnings } from "./diagnostics/heavy-tail.js";
import type { SummaryRow } from "./diagnostics/summary.js";
import { listed } from "./diagnostics/warnings.js";
import type { Estimate } from "./draws.js";
import { IndependentDraws } from "./independent-draws.js";
import type { Average } from "./marginal.js";
import type { Draw } from "./named-point.js";
import { type SavedDraws, save } from "./saved.js";
import { eachColumn, type Parameter } from "./table.js";

/** @internal */
export interface SampleData extends Dependence {
  names: readonly string[];
  /** Row after row, each in the order of `names`. It is not copied. */
  draws: Float64Array;
  /** Callbacks get the one value itself, and not an array. */
  scalar?: boolean;
  /** If they are left out, the draws are checked for infinities and heavy tails. */
  warnings?: readonly Warning[];
}

/**
 * Draws of equal weight, such as those of `drawsFrom`.
 *
 * @example
 * ```ts
 * import { drawsFrom, Sample } from "fermiac";
 *
 * const draws = drawsFrom({ cost: [12, 15, 11, 19, 14] });
 * console.log(draws instanceof Sample, draws.samples); // true 5
 * ```
 */
export class Sample<
  P extends Point = Point,
  X = Draw<P>,
  Name extends Parameter = Parameter,
> extends IndependentDraws<P, X, Name> {
  /** @internal */
  static override readonly brand: string = "fermiac.Sample";

  readonly #dependence: Dependence;
  readonly #warnings: readonly Warning[] | undefined;

  /** @internal */
  constructor({ names, draws, scalar = false, warnings, chains, groups }: SampleData) {
    super({ names, shape: { dimension: names.length, scalar }, space: undefined, draws });
    this.#dependence = { chains, groups };
    this.#warnings = warnings;
  }

  /**
   * The mean of `f` over the draws, with reasons not to trust its standard error.
   *
   * @param f - A function of one draw. A boolean counts as 0 or 1, which gives a probability.
   */
  override expectation(f: (x: X) => number | boolean): Estimate & { warnings: Warning[] } {
    const values = this.evaluate(f);
    const { estimate, standardError } = this.average(values);
    return { estimate, standardError, warnings: this.meanWarnings(values) };
  }

  /** The draws as CSV text, which `parseCsv` in `fermiac/csv` reads. */
  toCsv(): string {
    return writeCsv({}, this.csvColumns, this.samples);
  }

  /** The whole result as plain data, which `fromJSON` reads back exactly. */
  toJSON(): SavedDraws {
    const { samples, warnings } = this;
    return save("sample", { samples, warnings, ...this.#dependence, ...this.savedPoints });
  }

  /** @internal */
  override get dependence(): Dependence {
    return this.#dependence;
  }

  /** @internal */
  get heading(): string {
    return `${this.samples} ${this.isIndependent ? "independent " : ""}draws`;
  }

  /** @internal */
  summarize(): SummaryRow[] {
    return summarizeUnder(this.untyped);
  }

  /** @internal */
  diagnose(): Warning[] {
    if (this.#warnings) return [...this.#warnings];
    const infinite = this.summary().flatMap((row) => (Number.isFinite(row.mean) ? [] : [row.name]));
    const message = `Some draws are infinite for ${listed(infinite)}, so the mean has no error. Quantiles and probabilities are sound.`;
    const heavy = heavyTailWarnings(eachColumn(this.table, this.names));
    return infinite.length > 0 ? [{ code: "non-finite-draws", message }, ...heavy] : heavy;
  }

  /** @internal */
  average(values: Float64Array): Average {
    return averageUnder(this.#dependence, values);
  }
}
