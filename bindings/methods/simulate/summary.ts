// The result of `simulate` with `keep: false`: exact moments and a sketch of each output, in place of the samples.
import { FermiacError, type Warning } from "../../core/errors.js";
import type { SummaryRow } from "../../results/diagnostics/summary.js";
import { Draws, type Quantity } from "../../results/draws.js";
import type { Band, IntervalEstimate, ProbabilityOptions } from "../../results/estimates.js";
import type { Bin, HistogramOptions } from "../../results/histogram.js";
import type { Average } from "../../results/marginal.js";
import { type SavedDraws, save } from "../../results/saved.js";
import { indexOfParameter, type Parameter, type Table } from "../../results/table.js";
import type { IntegrationMethod } from "../integrate/design.js";
import type { SimulationLayout } from "./average.js";
import { headingOf } from "./result.js";
import { SketchMarginal } from "./sketch.js";
import type { AnyColumns, ArrayName, ColumnName } from "./types.js";

/** @internal Saved results store these keys. Each array has an entry for each output. */
export interface SummaryData {
  readonly names: readonly string[];
  readonly samples: number;
  readonly layout: SimulationLayout;
  readonly warnings: readonly Warning[];
  readonly means: Float64Array;
  readonly sds: Float64Array;
  readonly errors: Float64Array;
  readonly bins: readonly Float64Array[];
  /** The counts in a bin. */
  readonly groups: number;
}

function notKept(): FermiacError {
  const message =
    "simulate: with keep: false there are only summaries of each output, and this needs the samples. Keep them, or have f return what you need as another output.";
  return new FermiacError("no-draws", message);
}

/**
 * What `simulate` gives with `keep: false`: summaries of each output, in memory that does not grow with the samples.
 * Means and sds are exact. Quantiles come from fine bins, and their intervals allow for those. What needs the samples
 * themselves, such as `get` or a function of a draw, is an error.
 *
 * @example
 * ```ts
 * import { normal, simulate } from "fermiac";
 *
 * const result = simulate({ inputs: { x: normal() }, f: ({ x }) => Math.exp(x), keep: false, seed: 1 });
 * console.log(result.quantile("value", 0.99), result.resolution("value", 0.99));
 * ```
 */
export class SimulationSummary<Outputs = AnyColumns> extends Draws<
  Float64Array,
  never,
  ColumnName<Outputs> | number
> {
  /** @internal */
  static override readonly brand: string = "fermiac.SimulationSummary";

  /** The number of samples. */
  readonly samples: number;
  /** How the samples were placed. */
  readonly method: IntegrationMethod;
  readonly #data: SummaryData;
  /** The output that was last read, as several questions are often asked of one. */
  #last: { index: number; marginal: SketchMarginal } | undefined;

  /** @internal */
  constructor(data: SummaryData) {
    super(data.names, { dimension: data.names.length, scalar: false });
    this.samples = data.samples;
    this.method = data.layout.method;
    this.#data = data;
  }

  /**
   * The most by which a quantile may differ from the one that the samples would have given, had they been kept.
   *
   * @param output - Its name or index.
   * @param probability - That of the quantile, from 0 to 1.
   */
  resolution(output: ColumnName<Outputs> | number, probability: number): number {
    return this.marginal("resolution", output).resolution(this.quantile(output, probability));
  }

  /**
   * The probability that an output is true, or lies within bounds. The interval allows for the bins that a bound cuts.
   *
   * @param event - The output's name or index.
   * @param options - The bounds, and the interval's `confidence`.
   */
  override probability(
    event: ColumnName<Outputs> | number,
    options: ProbabilityOptions = {},
  ): IntervalEstimate {
    const found = super.probability(event, options);
    const bounds = [options.above, options.atLeast, options.below, options.atMost].filter(
      (x) => x !== undefined,
    );
    const doubt = this.marginal("probability", event).shareInDoubt(bounds);
    return {
      ...found,
      interval: [Math.max(0, found.interval[0] - doubt), Math.min(1, found.interval[1] + doubt)],
    };
  }

  /**
   * The mean and some quantiles of each step of a path.
   *
   * @param name - The name of an array.
   * @param probabilities - Those of the quantiles. Default: 0.05, 0.25, 0.5, 0.75 and 0.95.
   */
  override bands(name: ArrayName<Outputs>, probabilities?: ArrayLike<number>): Band[] {
    return super
      .bands(name, probabilities)
      .map((band) => ({ ...band, mean: this.#data.means[indexOfParameter(this.names, band.name)] }));
  }

  /**
   * Equally wide bins of an output.
   *
   * @param output - Its name or index.
   * @param options - The number of bins and their range.
   */
  override histogram(output: ColumnName<Outputs> | number, options?: HistogramOptions): Bin[] {
    return super
      .histogram(output, options)
      .map((bin) => ({ ...bin, count: Math.round(bin.probability * this.samples) }));
  }

  /** There are no samples to write, so this throws. */
  toCsv(): string {
    throw notKept();
  }

  /** The whole result as plain data, which `fromJSON` reads back exactly. */
  toJSON(): SavedDraws {
    const { layout, ...fields } = this.#data;
    const shape = { dimension: this.names.length, scalar: false };
    return save("simulation-summary", { ...fields, ...shape, warnings: this.warnings, simulation: layout });
  }

  /** @internal */
  get table(): Table {
    throw notKept();
  }

  /** @internal */
  get heading(): string {
    return `${headingOf(this.#data.layout, this.samples)}, not kept`;
  }

  /** @internal */
  override marginal(_where: string, output: Quantity<never, Parameter>): SketchMarginal {
    if (typeof output === "function") throw notKept();
    const index = indexOfParameter(this.names, output);
    if (this.#last?.index !== index)
      this.#last = { index, marginal: new SketchMarginal(this.#data.bins[index], this.#data.groups) };
    return this.#last.marginal;
  }

  /** @internal */
  summarize(): SummaryRow[] {
    const { means, sds, errors } = this.#data;
    return this.names.map((name, index) => {
      const marginal = this.marginal("summary", index);
      const [q5, q50, q95] = [0.05, 0.5, 0.95].map((probability) => marginal.quantile(probability));
      const essBelow = (bound: number): number =>
        marginal.independent ? this.samples : marginal.average((x) => +(x <= bound)).ess;
      const [essBulk, essTail] = [essBelow(q50), Math.min(essBelow(q5), essBelow(q95))];
      return {
        name,
        mean: means[index],
        sd: sds[index],
        q5,
        q50,
        q95,
        mcse: errors[index],
        essBulk,
        essTail,
        rHat: Number.NaN,
      };
    });
  }

  /** @internal */
  diagnose(): Warning[] {
    return [...this.#data.warnings];
  }

  /** @internal */
  average(): Average {
    throw notKept();
  }
}
