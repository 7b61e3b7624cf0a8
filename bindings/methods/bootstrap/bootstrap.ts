// The bootstrap (Efron, 1979): a statistic's error, from its values on data resampled with replacement.
import {
  checkChoice,
  checkCount,
  checkFunction,
  checkOptions,
  checkStorable,
  isArrayLike,
} from "../../core/checks.js";
import { FermiacError, invalid, show, type Warning } from "../../core/errors.js";
import { isPromise } from "../../core/realms.js";
import { correlation, sd } from "../../math/descriptive.js";
import { clamp } from "../../math/doubles.js";
import { covariance, mean, sum, variance } from "../../math/moments.js";
import { type Seed, streamFor } from "../../random/method-seed.js";
import type { BlockOptions } from "../../random/series-blocks.js";
import { checkConfidence } from "../../results/estimates.js";
import { columnOf } from "../../results/table.js";
import { blockJob } from "../../run/block-job.js";
import type { Job } from "../../run/job.js";
import { defineMethod, type Resumable } from "../../run/method.js";
import type { Run } from "../../run/run.js";
import { Resampler, readData, where } from "./data.js";
import { dataWarnings, isSmallAndSkewed, skewnessWarnings } from "./data-warnings.js";
import { INTERVAL_METHODS, type IntervalMethod } from "./intervals.js";
import { accelerationOf, planOmissions } from "./jackknife.js";
import { type BootstrapFigures, BootstrapResult, type StatisticValue } from "./result.js";

/** A resample of one sample: a `Float64Array` of a typed array, and otherwise an array. */
type Resampled<Given> = Given extends ArrayBufferView
  ? Float64Array
  : Given extends ArrayLike<infer Item>
    ? Item[]
    : never;

/** The arguments of the statistic. */
type ArgumentsFor<Data> = Data extends readonly [
  infer A extends ArrayLike<unknown> & object,
  infer B extends ArrayLike<unknown> & object,
]
  ? [first: Resampled<A>, second: Resampled<B>]
  : Data extends ArrayLike<unknown>
    ? [data: Resampled<Data>]
    : [data: { [Name in keyof Data]: Resampled<Data[Name]> }];

/** The empty tuple makes the compiler count the items of `[a, b]`. */
type AnyData = readonly [] | ArrayLike<unknown> | object;

/** The options of `bootstrap`. `blockLength` makes it a block bootstrap, for a series. */
export interface BootstrapOptions<Data = ArrayLike<number>, Value = number> extends Partial<BlockOptions> {
  /** An array of values or rows; two samples, as `[a, b]`; or an object of named samples. */
  data: Data;
  /** Gets data of the same form, with two samples as two arguments. It may reorder its arrays, but must copy one to keep it. */
  statistic: (...data: ArgumentsFor<Data>) => Value;
  /** How many resamples. Default 10,000. */
  samples?: number;
  /** The kind of interval. Default: `"bca"`, or `"percentile"` for blocks. */
  method?: IntervalMethod;
  /** How often such an interval should hold the true value. Default 0.95. */
  confidence?: number;
  /** Whether several samples are columns of one table, whose rows stay together. Default false. */
  paired?: boolean;
  /** Default: system entropy. */
  seed?: Seed;
}

/** The type of `bootstrap`. */
export interface Bootstrap {
  <Data extends AnyData, Value extends StatisticValue>(
    options: Resumable<BootstrapOptions<Data, Value>>,
  ): BootstrapResult<Value>;
  /**
   * Sets the bootstrap up, and returns its run without taking a step.
   * @param options - Its options, with `resume` to carry on from a checkpoint.
   */
  start<Data extends AnyData, Value extends StatisticValue>(
    options: Resumable<BootstrapOptions<Data, Value>>,
  ): Run<BootstrapResult<Value>>;
}

/** Rows of the statistic, for each resample and each omission of the jackknife. Its keys are stored in checkpoints. */
interface Rows {
  resamples: Float64Array;
  jackknife: Float64Array;
}

/** A block holds resamples of about this many observations in all, and at most `MOST_BLOCK_ROWS` resamples. */
const BLOCK_OBSERVATIONS = 16_384;
const MOST_BLOCK_ROWS = 256;

/** The form and names of the statistic's value, and a function that stores any value of that form. */
interface Layout extends Pick<BootstrapFigures, "form"> {
  names: string[];
  store(value: unknown, out: Float64Array, row: number): void;
}

function layoutOf(first: unknown): Layout {
  const isSeveral = typeof first === "object" && first !== null && !isPromise(first);
  const form = !isSeveral ? "number" : isArrayLike(first) && 0 in first ? "array" : "named";
  const keys =
    form === "array"
      ? Array.from(first as ArrayLike<unknown>, (_, i) => i)
      : isSeveral
        ? Object.keys(first)
        : [];
  const refuse = (value: unknown): never => {
    const message = `${where}: statistic gave ${show(value)}. It must return a number, or an array or object of numbers, in the same form every time.`;
    throw new FermiacError("bad-callback", message);
  };
  if (isSeveral && keys.length === 0) refuse(first);
  return {
    form,
    names: isSeveral ? keys.map((key) => (form === "array" ? `value[${key}]` : `${key}`)) : ["value"],
    store(value, out, row): void {
      if (form === "array" && (value as unknown[] | undefined)?.length !== keys.length) refuse(value);
      if (!isSeveral) out[row] = typeof value === "number" ? value : refuse(value);
      for (let i = 0; i < keys.length; i++) {
        const each = (value as Record<string, unknown> | undefined)?.[keys[i]];
        out[row * keys.length + i] = typeof each === "number" ? each : refuse(value);
      }
    },
  };
}

/** A copy of the rows that hold no NaN, and a warning if there were others. */
function definedRows(rows: Float64Array, width: number): { draws: Float64Array; warnings: Warning[] } {
  if (!rows.includes(Number.NaN)) return { draws: rows.slice(), warnings: [] };
  const draws = new Float64Array(rows.length);
  let end = 0;
  for (let at = 0; at < rows.length; at += width) {
    const row = rows.subarray(at, at + width);
    if (row.includes(Number.NaN)) continue;
    draws.set(row, end);
    end += width;
  }
  const cause = `The statistic is NaN in ${(rows.length - end) / width} of ${rows.length / width} resamples`;
  const remedy = "Make it allow for repeated and missing observations.";
  if (end === 0) throw new FermiacError("nothing-survives", `${where}: ${cause}. ${remedy}`);
  const message = `${cause}, which are left out. That may bias the interval. ${remedy}`;
  return { draws: draws.slice(0, end), warnings: [{ code: "nan-draws", message }] };
}

/** Catches the library's own functions where they would misread two samples. */
function checkOfTwo(statistic: unknown, paired: boolean | undefined): void {
  if ([mean, sum, variance, sd].includes(statistic as never)) {
    const message = `${where}: this statistic would take the second sample as weights. Write one of both, such as (a, b) => mean(a) - mean(b).`;
    throw new FermiacError("invalid-option", message);
  }
  if (!paired && (statistic === correlation || statistic === covariance))
    throw invalid(where, "paired", paired, "true for a statistic of pairs");
}

function planBootstrap(options: BootstrapOptions<unknown, unknown>): Job<unknown, unknown> {
  checkOptions(where, options, [
    "data",
    "statistic",
    "samples",
    "method",
    "confidence",
    "paired",
    "blockLength",
    "blockMethod",
    "seed",
  ]);
  const data = readData(options);
  const statistic: (...samples: never[]) => unknown = checkFunction(where, "statistic", options.statistic);
  if (data.form === "two") checkOfTwo(statistic, options.paired);
  const samples = checkCount(where, "samples", options.samples ?? 10_000, 2);
  const usual = (options.blockLength ?? 1) > 1 ? "percentile" : "bca";
  const method = checkChoice(where, "method", options.method ?? usual, INTERVAL_METHODS);
  const confidence = checkConfidence(where, options.confidence);

  const resampler = new Resampler(data, statistic);
  const whole = resampler.original();
  const { form, names, store } = layoutOf(whole);
  const width = names.length;
  checkStorable(where, samples * width, "Ask for fewer samples.");
  const estimates = new Float64Array(width);
  store(whole, estimates, 0);
  if (!estimates.every(Number.isFinite)) {
    const message = `${where}: statistic gave ${show(form === "number" ? whole : estimates)} for the data as they are. It must be finite there.`;
    throw new FermiacError("bad-callback", message);
  }
  // Each of the first resamples takes some omissions with it, so the jackknife needs no phase of its own.
  // It also tells whether skewed data make the statistic skewed.
  const isSkewed = isSmallAndSkewed(data);
  const omissions = method === "bca" || isSkewed ? planOmissions(data) : [];
  const perResample = Math.ceil(omissions.length / samples);
  const omittedBy = (resamples: number): number => Math.min(omissions.length, resamples * perResample);
  const observations = data.strata.reduce((total, { length }) => total + length, 0);
  const rowsFor = (count: number, first: number): Rows => ({
    resamples: new Float64Array(count * width),
    jackknife: new Float64Array((omittedBy(first + count) - omittedBy(first)) * width),
  });

  const job = blockJob<Rows, Rows, unknown>({
    where,
    stream: streamFor(where, options.seed),
    blockRows: clamp(Math.floor(BLOCK_OBSERVATIONS / observations), 1, MOST_BLOCK_ROWS),
    limit: samples,
    start: () => rowsFor(samples, 0),

    bind: () => (rng, count, first) => {
      const rows = rowsFor(count, first);
      for (let row = 0; row < count; row++) store(resampler.resampled(rng), rows.resamples, row);
      for (const [row, omission] of omissions.slice(omittedBy(first), omittedBy(first + count)).entries())
        store(resampler.original(omission), rows.jackknife, row);
      return rows;
    },

    fold(total, { resamples, jackknife }, _count, first): void {
      total.resamples.set(resamples, first * width);
      total.jackknife.set(jackknife, omittedBy(first) * width);
    },

    result({ resamples, jackknife }, drawn): BootstrapResult {
      const { draws, warnings } = definedRows(resamples.subarray(0, drawn * width), width);
      const isComplete = omittedBy(drawn) === omissions.length;
      const accelerations = estimates.map((_, index) =>
        isComplete ? accelerationOf(omissions, columnOf({ parts: [jackknife], width }, index)) : 0,
      );
      warnings.unshift(...dataWarnings(data, options.paired !== undefined));
      if (isSkewed)
        warnings.push(...skewnessWarnings(form === "number" ? ["the statistic"] : names, accelerations));
      const figures = { form, estimates, accelerations, confidence, warnings };
      return new BootstrapResult(
        { names, draws },
        { ...figures, method: isComplete || method !== "bca" ? method : "percentile" },
      );
    },
  });
  // A replay passes a callback only its first argument.
  return {
    ...job,
    replayable: data.form !== "two",
    probe: { option: "statistic", valueAt: () => sum(estimates) },
  };
}

/**
 * Gives a statistic of your data a standard error and a confidence interval, by resampling the data.
 *
 * @param options - The `data`, and the `statistic` to compute from them.
 * @returns The `estimate` and its `confidenceInterval`, with the resampled statistics as `Draws`.
 * @example
 * ```ts
 * import { bootstrap, median } from "fermiac";
 *
 * const data = [12, 15, 9, 22, 17, 11, 14, 30, 13, 16, 10, 19, 18, 25, 21, 8];
 * const { estimate, confidenceInterval } = bootstrap({ data, statistic: median, seed: 1 });
 * console.log(estimate, confidenceInterval);
 * ```
 */
export const bootstrap: Bootstrap = /* @__PURE__ */ defineMethod(planBootstrap, { statistic: "pure" });
