// The result of `bootstrap`: the resampled statistics as draws, with the estimate and its confidence interval.
import type { Warning } from "../../core/errors.js";
import { ordered } from "../../results/diagnostics/order.js";
import { standardized } from "../../results/diagnostics/series.js";
import { formatTable, MOST_ROWS, toDigits } from "../../results/format.js";
import { Sample, type SampleData } from "../../results/sample.js";
import { type SavedDraws, tagged } from "../../results/saved.js";
import { type IntervalMethod, intervalOf } from "./intervals.js";

/** What a statistic returns: a number, or several in an array or by name. */
export type StatisticValue = number | ArrayLike<number> | { readonly [name: string]: number };

/** One `Figure` for each number that the statistic returns, in the same form. */
type ForEach<Value, Figure> = Value extends number
  ? Figure
  : Value extends ArrayLike<number>
    ? Figure[]
    : { -readonly [Name in keyof Value]: Figure };

/** @internal */
export const VALUE_FORMS = ["number", "array", "named"] as const;

/** @internal What the result holds beside its draws. Its keys are stored in JSON. */
export interface BootstrapFigures {
  form: (typeof VALUE_FORMS)[number];
  estimates: Float64Array;
  accelerations: Float64Array;
  method: IntervalMethod;
  confidence: number;
  /** Those that the draws alone would not show. */
  warnings: Warning[];
}

const METHOD_NAMES = { bca: "BCa", percentile: "percentile", basic: "basic" };

/**
 * A statistic of the data, its confidence interval, and its value in each resample as `Draws`. Where the statistic gives
 * an array or named numbers, so does each figure here.
 *
 * @example
 * ```ts
 * import { bootstrap, mean, sd } from "fermiac";
 *
 * const data = [12, 15, 9, 22, 17, 11, 14, 30, 13, 16, 10, 19, 12, 25, 14];
 * const result = bootstrap({ data, statistic: (x) => ({ mean: mean(x), sd: sd(x) }), seed: 1 });
 * console.log(result.estimate.sd, result.confidenceInterval.sd);
 * ```
 */
export class BootstrapResult<Value extends StatisticValue = number> extends Sample<
  Value extends number ? number : Float64Array
> {
  /** @internal */
  static override readonly brand: string = "fermiac.BootstrapResult";

  /** The statistic of the data as they are. */
  readonly estimate: ForEach<Value, number>;
  /** The sd of the resampled statistic, which estimates the error of `estimate`. */
  readonly standardError: ForEach<Value, number>;
  /** The mean of the resampled statistic, less `estimate`. */
  readonly bias: ForEach<Value, number>;
  /** The lower and upper ends of the confidence interval. */
  readonly confidenceInterval: ForEach<Value, [lower: number, upper: number]>;
  /** The kind of that interval. */
  readonly method: IntervalMethod;
  /** Its level of confidence. */
  readonly confidence: number;
  readonly #figures: BootstrapFigures;
  readonly #rows: {
    estimate: number;
    sd: number;
    bias: number;
    interval: [number, number];
    warnings: Warning[];
  }[];

  /** @internal */
  constructor({ names, draws }: SampleData, figures: BootstrapFigures) {
    const { form, estimates, accelerations, method, confidence } = figures;
    super({ names, draws, scalar: form === "number" });
    const rows = names.map((name, index) => {
      const values = this.get(index);
      const [estimate, acceleration] = [estimates[index], accelerations[index]];
      const { mean, sd } = standardized(values);
      const resamples = {
        name: form === "number" ? "The statistic" : name,
        ...ordered(values),
        estimate,
        acceleration,
      };
      return { estimate, sd, bias: mean - estimate, ...intervalOf(resamples, method, confidence) };
    });
    const inForm = <Figure>(figure: (row: (typeof rows)[number]) => Figure): ForEach<Value, Figure> => {
      const list = rows.map(figure);
      if (form === "named") return Object.fromEntries(names.map((name, i) => [name, list[i]])) as never;
      return (form === "array" ? list : list[0]) as never;
    };
    this.estimate = inForm((row) => row.estimate);
    this.standardError = inForm((row) => row.sd);
    this.bias = inForm((row) => row.bias);
    this.confidenceInterval = inForm((row) => row.interval);
    this.method = method;
    this.confidence = confidence;
    this.#figures = figures;
    this.#rows = rows;
  }

  /** The whole result as plain data, which `fromJSON` reads back exactly. */
  override toJSON(): SavedDraws {
    return { ...super.toJSON(), bootstrap: tagged(this.#figures) };
  }

  /** Each estimate with its error and interval, as an aligned table, then the warnings. */
  override toString(): string {
    const body = this.#rows
      .slice(0, MOST_ROWS)
      .map(({ estimate, sd, bias, interval }, i) => [
        this.names[i],
        toDigits(estimate, sd),
        toDigits(sd),
        toDigits(bias, Infinity, 2),
        ...interval.map((end) => toDigits(end, sd)),
      ]);
    const header = ["name", "estimate", "standardError", "bias", "lower", "upper"];
    return formatTable(this.heading, header, body, this.#rows.length, this.warnings);
  }

  /** @internal */
  override get heading(): string {
    const level = +(100 * this.confidence).toPrecision(12);
    return `${this.samples} resamples, ${level}% ${METHOD_NAMES[this.method]} interval`;
  }

  /** @internal */
  override diagnose(): Warning[] {
    return [...this.#figures.warnings, ...this.#rows.flatMap((row) => row.warnings)];
  }
}
