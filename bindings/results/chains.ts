// The result of every Markov chain sampler: its draws, and what it recorded beside each one.
import { checkCount, checkOptions } from "../core/checks.js";
import { FermiacError, show, type Warning } from "../core/errors.js";
import { indexOfName } from "../core/names.js";
import type { Point, Shape } from "../core/point.js";
import type { ParameterSpace } from "../distributions/density/table-density.js";
import { type CsvColumn, parameterColumns, statisticColumns, writeCsv } from "./csv-writer.js";
import { averageUnder, type Dependence } from "./dependence.js";
import { autocorrelationOf } from "./diagnostics/convergence.js";
import { describeNeed, essForTail, longTailWarning, meanWarnings } from "./diagnostics/long-tails.js";
import { errorOfMean, meanOfSeries } from "./diagnostics/series.js";
import { type SummaryRow, summarizeUnweighted } from "./diagnostics/summary.js";
import { chainWarnings, listed } from "./diagnostics/warnings.js";
import { Draws, type Estimate } from "./draws.js";
import type { Draw } from "./named-point.js";
import { type SavedDraws, save } from "./saved.js";
import { columnOf, eachColumn, type Parameter, reported, type Table } from "./table.js";

/** @internal What a sampler passes to make a `Chains`. */
export interface ChainData {
  names: readonly string[];
  /** The shape of the points as they were sampled. */
  shape: Shape;
  /** For a model: how a sampled, unconstrained point becomes the named values that users see. */
  space: ParameterSpace | undefined;
  /** How many draws of each chain came before these. */
  first?: number;
  /** The names of the values that follow the log density in each row. */
  statistics: readonly string[];
  /** For each chain, rows of the sampled point, its log density, then the statistics. */
  rows: readonly Float64Array[];
  acceptanceRate: number;
  warnings: Warning[];
  details?: Record<string, unknown>;
  /** A model's draws read back from JSON have no `space`, so this holds each chain's rows of named values. */
  reported?: readonly Float64Array[];
  /** True for draws read from CSV. Its columns may include values derived from the sampled point. */
  imported?: boolean;
}

/** An expectation from chains. It has its own warnings, since chains that have mixed do not make every `f` safe. */
export interface ChainEstimate extends Estimate {
  /** Reasons not to trust this estimate, beyond those of the chains themselves. */
  warnings: Warning[];
}

/**
 * The draws of one or more Markov chains.
 *
 * @example
 * ```ts
 * import { metropolis, normal } from "fermiac";
 *
 * const chains = metropolis({ target: normal(), samples: 500, seed: 1 });
 * console.log(chains.acceptanceRate, chains.byChain(0).length);
 * ```
 */
export class Chains<P extends Point = Point> extends Draws<P> {
  /** @internal */
  static override readonly brand: string = "fermiac.Chains";

  /** The number of chains. */
  readonly chains: number;
  /** The number of draws in each chain. */
  readonly samples: number;
  /** The share of proposals accepted after warm-up. */
  readonly acceptanceRate: number;
  /** What the sampler tuned or counted. */
  readonly details: Readonly<Record<string, unknown>>;
  /** The names that `statistic` takes. */
  readonly statistics: readonly string[];
  /** @internal */
  readonly data: ChainData;
  readonly #sampled: Table;
  #table: Table | undefined;

  /** @internal */
  constructor(data: ChainData) {
    super(data.names, data.shape);
    this.data = data;
    this.statistics = ["logDensity", ...data.statistics];
    this.#sampled = { parts: data.rows, width: data.shape.dimension + this.statistics.length };
    this.#table = data.reported && { parts: data.reported, width: data.names.length };
    this.chains = data.rows.length;
    this.samples = data.rows[0].length / this.#sampled.width;
    this.acceptanceRate = data.acceptanceRate;
    this.details = data.details ?? {};
  }

  /**
   * The mean of `f` over the draws, with a standard error that allows for autocorrelation.
   *
   * @param f - A function of one draw. A boolean counts as 0 or 1, which gives a probability.
   */
  override expectation(f: (x: Draw<P>) => number | boolean): ChainEstimate {
    const series = { values: this.evaluate(f), chains: this.chains };
    const moments = meanOfSeries(series);
    const standardError = errorOfMean(moments.sd, moments.ess);
    return { estimate: moments.mean, standardError, warnings: meanWarnings(series, moments) };
  }

  /**
   * One parameter's draws, in a new array for each chain.
   *
   * @param parameter - Its name or index.
   */
  byChain(parameter: Parameter): Float64Array[] {
    const all = this.get(parameter);
    return Array.from({ length: this.chains }, (_, chain) =>
      all.slice(chain * this.samples, (chain + 1) * this.samples),
    );
  }

  /**
   * A value that the sampler recorded with each draw, chain after chain. Every sampler records `"logDensity"`.
   *
   * @param name - One of the names in `statistics`.
   */
  statistic(name: string): Float64Array {
    const { statistics } = this;
    const index = indexOfName(statistics, name);
    if (index < 0) {
      throw new FermiacError(
        "unknown-name",
        `There is no statistic ${show(name)}. These draws have ${statistics.join(", ")}.`,
      );
    }
    return columnOf(this.#sampled, this.data.shape.dimension + index);
  }

  /**
   * A parameter's autocorrelation at lags 0 to `maxLag`, or at every lag, averaged over the chains.
   *
   * @param parameter - Its name or index.
   * @param options - `maxLag` is the last lag to give.
   */
  autocorrelation(parameter: Parameter, options: { maxLag?: number } = {}): Float64Array {
    return autocorrelationOf(
      "autocorrelation",
      { values: this.get(parameter), chains: this.chains },
      options,
    );
  }

  /**
   * The draws as CSV text. By default it holds every chain, with the columns `.chain` and `.iteration` that R's
   * `posterior` reads.
   *
   * @param options - `chain`, counted from 0, gives that chain alone, as CmdStan would write it.
   */
  toCsv(options: { chain?: number } = {}): string {
    checkOptions("toCsv", options, ["chain"]);
    const { samples, chains, acceptanceRate } = this;
    const whole = options.chain === undefined;
    const first = whole ? 0 : checkCount("toCsv", "chain", options.chain, 0, chains - 1);
    const reader =
      ({ parts, width }: Table, column: number) =>
      (row: number): number =>
        parts[first + Math.floor(row / samples)][(row % samples) * width + column];
    const position: CsvColumn[] = [
      [".chain", (row) => Math.floor(row / samples) + 1],
      [".iteration", (row) => (row % samples) + 1],
    ];
    const columns = [
      ...statisticColumns(this.statistics, (name) =>
        reader(this.#sampled, this.data.shape.dimension + indexOfName(this.statistics, name)),
      ),
      ...parameterColumns(this.names, (index) => reader(this.table, index)),
      ...(whole ? position : []),
    ];
    const settings = {
      num_samples: samples,
      num_warmup: 0,
      save_warmup: 0,
      thin: 1,
      acceptance_rate: acceptanceRate,
    };
    return writeCsv(
      whole ? settings : { ...settings, id: first + 1 },
      columns,
      whole ? chains * samples : samples,
    );
  }

  /** The whole result as plain data, which `fromJSON` reads back exactly. */
  toJSON(): SavedDraws {
    const { names, shape, space, statistics, rows, acceptanceRate, warnings, imported } = this.data;
    return save("chains", {
      names,
      ...shape,
      acceptanceRate,
      warnings,
      details: this.details,
      statistics,
      imported,
      rows,
      reported: space ? this.table.parts : this.data.reported,
    });
  }

  /** @internal */
  override get space(): ParameterSpace | undefined {
    return this.data.space;
  }

  /** @internal */
  override get dependence(): Dependence {
    return { chains: this.chains };
  }

  /** @internal */
  get table(): Table {
    this.#table ??= reported(this.#sampled, this.data.space, this.data.first ?? 0);
    return this.#table;
  }

  /** @internal */
  get heading(): string {
    const rate = Number.isNaN(this.acceptanceRate)
      ? ""
      : `, acceptance rate ${this.acceptanceRate.toFixed(2)}`;
    return `${this.chains} ${this.chains === 1 ? "chain" : "chains"} of ${this.samples} draws${rate}`;
  }

  /**
   * @internal The names of the parameters that never moved, for a warning. A derived value may be constant by design,
   * so where there can be such values, constants count only if all are constant or a sampled coordinate is.
   */
  get stuck(): string[] {
    const constant = this.summary().flatMap((row) => (row.sd === 0 ? [row.name] : []));
    if (constant.length === 0 || constant.length === this.names.length) return constant;
    if (this.data.imported) return [];
    if (this.table === this.#sampled) return constant;
    for (let axis = 0; axis < this.data.shape.dimension; axis++) {
      if (columnOf(this.#sampled, axis).every((value, _, all) => value === all[0])) return constant;
    }
    return [];
  }

  /**
   * @internal The parameters whose tails call for a larger ESS of the mean than they have, by this `margin`.
   * A model's count only if a sampled coordinate has such a tail too. Otherwise its chains are sound, and the doubt
   * belongs to the one mean, whose `expectation` reports it.
   */
  longTailed(margin = 1): { name: string; ess: number; needed: number }[] {
    const rows = this.summary();
    const short = Array.from(eachColumn(this.table, this.names), ([name, values], index) => {
      const { mean, sd, mcse } = rows[index];
      const ess = (sd / mcse) ** 2;
      return { name, ess, needed: essForTail({ values, chains: this.chains }, { mean, sd, ess }, margin) };
    }).filter(({ needed }) => needed > 0);
    if (short.length === 0 || this.table === this.#sampled) return short;
    for (let axis = 0; axis < this.data.shape.dimension; axis++) {
      const series = { values: columnOf(this.#sampled, axis), chains: this.chains };
      if (essForTail(series, meanOfSeries(series), margin) > 0) return short;
    }
    return [];
  }

  /** @internal */
  summarize(): SummaryRow[] {
    return summarizeUnweighted(eachColumn(this.table, this.names), this.chains * this.samples, this.chains);
  }

  /** @internal */
  diagnose(): Warning[] {
    const mixing = chainWarnings(this.summary(), this.chains, this.samples, this.stuck);
    // The shape of the draws means little until the chains have mixed.
    const tails =
      mixing.length > 0
        ? []
        : this.longTailed().map(({ name, ess, needed }) => describeNeed(name, ess, needed));
    const failures = this.space?.warningsFor?.(this.table.parts) ?? [];
    return [
      ...this.data.warnings,
      ...failures,
      ...mixing,
      ...(tails.length > 0 ? [longTailWarning(listed(tails))] : []),
    ];
  }

  /** @internal */
  average(values: Float64Array): Estimate & { ess: number } {
    return averageUnder(this.dependence, values);
  }
}
