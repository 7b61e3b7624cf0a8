// The base class of every result that holds draws: summaries, quantiles, expectations and so on. A subclass supplies
// the table of values and the standard error of a mean, which is where chains, weights and independent draws differ.

import { hasInstance } from "../core/brands.js";
import {
  checkChoice,
  checkFunction,
  checkOptions,
  checkProbability,
  checkStorable,
  toDoubles,
} from "../core/checks.js";
import { invalid, type Warning } from "../core/errors.js";
import { logAsText } from "../core/inspect.js";
import type { Point, Shape } from "../core/point.js";
import { checkReadsNoName } from "../core/strict-names.js";
import type { ParameterSpace } from "../distributions/density/table-density.js";
import { mean } from "../math/moments.js";
import type { Seed } from "../random/method-seed.js";
import { Rng } from "../random/rng.js";
import { correlationMatrix, covarianceMatrix } from "./covariance.js";
import { type Dependence, degreesOfFreedomUnder } from "./dependence.js";
import { unweightedWarnings } from "./diagnostics/heavy-tail.js";
import { meanWarnings } from "./diagnostics/long-tails.js";
import { shortestInterval } from "./diagnostics/order.js";
import { meanOfSeries } from "./diagnostics/series.js";
import type { SummaryRow } from "./diagnostics/summary.js";
import {
  type Band,
  bandOf,
  type ConfidenceOptions,
  checkConfidence,
  type IntervalEstimate,
  indicatorOf,
  type ProbabilityOptions,
  probabilityOf,
  quantileEstimateOf,
  type TailMeanOptions,
  tailMeanOf,
} from "./estimates.js";
import { formatSummary } from "./format.js";
import { type Bin, type HistogramOptions, histogramOf } from "./histogram.js";
import { type KernelDensity, type KernelDensityOptions, kernelDensityOf } from "./kernel-density.js";
import { type Average, type Marginal, marginalOf } from "./marginal.js";
import { badReturn, type Draw, drawReader, namedPoints } from "./named-point.js";
import { type Outcome, type Prediction, predictFrom } from "./prediction.js";
import type { SavedDraws } from "./saved.js";
import {
  columnOf,
  countRows,
  elementsOf,
  indexOfParameter,
  type Parameter,
  reportedShape,
  type Table,
} from "./table.js";

/** A Monte Carlo estimate. */
export interface Estimate {
  /** The estimated value. */
  estimate: number;
  /** Its Monte Carlo standard error. */
  standardError: number;
}

/** What to summarise: a parameter's name or index, or a function of one draw. A boolean counts as 0 or 1. */
export type Quantity<X = Draw<Point>, Name = Parameter> = Name | ((x: X) => number | boolean);

/** One value of one parameter. Draws and chains count from 0. */
export interface TidyRow {
  /** The chain's index. */
  chain: number;
  /** The draw's index in its chain. */
  draw: number;
  /** The parameter's name. */
  name: string;
  /** Its value in this draw. */
  value: number;
  /** Only for weighted draws. A parameter's weights sum to 1. */
  weight?: number;
}

/** One row of `tidy`, as an object, takes about as much memory as this many doubles. */
const DOUBLES_PER_ROW = 16;
/** The default probabilities of `bands`. */
const BAND_PROBABILITIES = [0.05, 0.25, 0.5, 0.75, 0.95];

/**
 * Draws from a distribution, with or without weights. A model's draws are its named parameters, each within its
 * constraints. `X` is the type of one draw as a callback gets it, and `Name` that of a parameter's name or index.
 *
 * @example
 * ```ts
 * import { metropolis, normal } from "fermiac";
 *
 * const draws = metropolis({ target: normal(3, 2), initial: 0, samples: 2000, seed: 1 });
 * console.log(draws.summary(), draws.interval(0, 0.9));
 * console.log(draws.expectation((x) => x > 5));
 * ```
 */
export abstract class Draws<P extends Point = Point, X = Draw<P>, Name extends Parameter = Parameter> {
  /** @internal */
  static readonly brand: string = "fermiac.Draws";
  /** @internal */
  static readonly [Symbol.hasInstance] = hasInstance;

  /** The name of each parameter. */
  readonly names: readonly string[];
  readonly #shape: Shape;
  #summary: SummaryRow[] | undefined;
  #warnings: readonly Warning[] | undefined;

  /** @internal */
  constructor(names: readonly string[], sampled: Shape) {
    this.names = names;
    this.#shape = reportedShape(names, sampled);
    logAsText(this);
  }

  /** @internal The draws, a row each. A row starts with the values of `names`, and may hold more after them. */
  abstract get table(): Table;
  /** @internal The first line of the printed form. */
  abstract get heading(): string;
  /** @internal Computes what `summary` caches. */
  abstract summarize(): SummaryRow[];
  /** @internal Computes what `warnings` caches. */
  abstract diagnose(): Warning[];
  /** @internal The mean of one value for each draw, with its error and effective sample size. */
  abstract average(values: Float64Array): Average;
  /** The draws as CSV text, with CmdStan's column names. `parseCsv` in `fermiac/csv` reads it. */
  abstract toCsv(): string;
  /** The whole result as plain data, which `JSON.stringify` uses and `fromJSON` reads back exactly. */
  abstract toJSON(): SavedDraws;

  /** @internal The space of the model that was sampled. Draws read from a file have none. */
  get space(): ParameterSpace | undefined {
    return undefined;
  }

  /** @internal The shape of one draw, as a callback gets it. */
  get drawShape(): Shape {
    return this.#shape;
  }

  /** @internal Weights that sum to 1, if the draws have any. */
  get drawWeights(): Float64Array | undefined {
    return undefined;
  }

  /** @internal Their logs, on any scale. A draw at -Infinity is outside the target's support. */
  get drawLogWeights(): Float64Array | undefined {
    return undefined;
  }

  /** @internal How the draws depend on each other. */
  get dependence(): Dependence {
    return {};
  }

  /** @internal Whether the draws are independent and of equal weight, so that their number is their ESS. */
  get isIndependent(): boolean {
    const { chains, groups } = this.dependence;
    return !(chains || groups || this.drawWeights);
  }

  /** @internal Those of the errors that `average` gives. */
  get degreesOfFreedom(): number {
    return degreesOfFreedomUnder(this.dependence);
  }

  /** @internal The same draws, for code that knows no names. */
  get untyped(): Draws {
    return this as unknown as Draws;
  }

  /** Reasons not to trust the result. The diagnostics behind them are computed when this is first read. */
  get warnings(): readonly Warning[] {
    this.#warnings ??= this.diagnose();
    return this.#warnings;
  }

  /**
   * One parameter's draws, chain after chain, in a new array.
   *
   * @param parameter - Its name or index.
   */
  get(parameter: Name): Float64Array {
    return columnOf(this.table, indexOfParameter(this.names, parameter));
  }

  /** A row of estimates and diagnostics for each parameter. */
  summary(): SummaryRow[] {
    this.#summary ??= this.summarize();
    return this.#summary.map((row) => ({ ...row }));
  }

  /**
   * The mean of `f` over the draws, with a standard error that allows for autocorrelation or weights.
   *
   * @param f - A function of one draw. A boolean counts as 0 or 1, which gives a probability.
   */
  expectation(f: (x: X) => number | boolean): Estimate {
    const { estimate, standardError } = this.average(this.evaluate(f));
    return { estimate, standardError };
  }

  /**
   * The probability of an event, with an interval that holds even if the event was never seen, or always.
   *
   * @param event - A function of one draw that gives true or false, or the name of such an output. With bounds in
   * `options` it is any quantity, and the event is that it lies within them.
   * @param options - The bounds `above`, `atLeast`, `below` and `atMost`, and the interval's `confidence`.
   */
  probability(event: Quantity<X, Name>, options: ProbabilityOptions = {}): IntervalEstimate {
    const where = "probability";
    const indicator = indicatorOf(where, options);
    const confidence = checkConfidence(where, options.confidence);
    return probabilityOf(this.marginal(where, event), indicator, confidence);
  }

  /**
   * A quantile.
   *
   * @param quantity - A parameter's name or index, or a function of one draw.
   * @param probability - From 0 to 1.
   */
  quantile(quantity: Quantity<X, Name>, probability: number): number;
  /**
   * Several quantiles, from one sort of the draws.
   *
   * @param quantity - A parameter's name or index, or a function of one draw.
   * @param probabilities - Each from 0 to 1.
   */
  quantile(quantity: Quantity<X, Name>, probabilities: ArrayLike<number>): number[];
  quantile(quantity: Quantity<X, Name>, probability: number | ArrayLike<number>): number | number[] {
    const marginal = this.marginal("quantile", quantity);
    const at = (p: unknown): number => marginal.quantile(checkProbability("quantile", "probability", p));
    return typeof probability === "object"
      ? Array.from(toDoubles("quantile", "probabilities", probability), at)
      : at(probability);
  }

  /**
   * A quantile with its Monte Carlo error. An end of the interval is infinite if too few draws lie beyond to place it.
   *
   * @param quantity - A parameter's name or index, or a function of one draw.
   * @param probability - From 0 to 1.
   * @param options - The interval's `confidence`.
   */
  quantileEstimate(
    quantity: Quantity<X, Name>,
    probability: number,
    options: ConfidenceOptions = {},
  ): IntervalEstimate {
    const where = "quantileEstimate";
    checkProbability(where, "probability", probability);
    checkOptions(where, options, ["confidence"]);
    const confidence = checkConfidence(where, options.confidence);
    return quantileEstimateOf(this.marginal(where, quantity), probability, confidence);
  }

  /**
   * The mean beyond a quantile, also called the expected shortfall or conditional value at risk.
   *
   * @param quantity - A parameter's name or index, or a function of one draw.
   * @param probability - Which quantile: 0.95 averages the highest 5% of the draws, and 0.05 the lowest 5%.
   * @param options - `tail` chooses the other side, and `confidence` sets that of the interval.
   */
  tailMean(
    quantity: Quantity<X, Name>,
    probability: number,
    options: TailMeanOptions = {},
  ): IntervalEstimate {
    const where = "tailMean";
    checkProbability(where, "probability", probability);
    checkOptions(where, options, ["tail", "confidence"]);
    const tail = checkChoice(where, "tail", options.tail ?? (probability < 0.5 ? "lower" : "upper"), [
      "lower",
      "upper",
    ]);
    if (probability === +(tail === "upper"))
      throw invalid(where, "probability", probability, `one that leaves some draws in the ${tail} tail`);
    const confidence = checkConfidence(where, options.confidence);
    return tailMeanOf(this.marginal(where, quantity), probability, tail === "upper", confidence);
  }

  /**
   * Summarises a path, or any other array: the mean and some quantiles of each of its elements.
   *
   * @param name - The array's name, such as `"wealth"` for `wealth[0]`, `wealth[1]` and so on.
   * @param probabilities - Each from 0 to 1. Default: 0.05, 0.25, 0.5, 0.75 and 0.95.
   */
  bands(name: string, probabilities: ArrayLike<number> = BAND_PROBABILITIES): Band[] {
    const where = "bands";
    const wanted = Array.from(toDoubles(where, "probabilities", probabilities), (p) =>
      checkProbability(where, "probability", p),
    );
    return elementsOf(where, this.names, name).map((element, index) => ({
      name: element,
      index,
      ...bandOf(this.marginal(where, element as Name), wanted),
    }));
  }

  /**
   * The central interval, which leaves out equal tails.
   *
   * @param quantity - A parameter's name or index, or a function of one draw.
   * @param probability - What the interval holds. Default 0.95.
   */
  interval(quantity: Quantity<X, Name>, probability = 0.95): [lower: number, upper: number] {
    const outside = (1 - checkProbability("interval", "probability", probability)) / 2;
    return this.quantile(quantity, [outside, 1 - outside]) as [number, number];
  }

  /**
   * The highest-density interval: the shortest one that holds the probability.
   *
   * @param quantity - A parameter's name or index, or a function of one draw.
   * @param probability - What the interval holds. Default 0.95.
   */
  hdi(quantity: Quantity<X, Name>, probability = 0.95): [lower: number, upper: number] {
    return shortestInterval(
      this.marginal("hdi", quantity).order,
      checkProbability("hdi", "probability", probability),
    );
  }

  /**
   * The covariance matrix of some parameters, as an array of rows.
   *
   * @param parameters - Their names or indices. Default: all.
   */
  covariance(parameters?: readonly Name[]): number[][] {
    return covarianceMatrix(this.#columns("covariance", parameters), this.drawWeights);
  }

  /**
   * The correlation matrix of some parameters, as an array of rows.
   *
   * @param parameters - Their names or indices. Default: all.
   */
  correlation(parameters?: readonly Name[]): number[][] {
    return correlationMatrix(this.#columns("correlation", parameters), this.drawWeights);
  }

  /**
   * Equally wide bins of the draws.
   *
   * @param quantity - A parameter's name or index, or a function of one draw.
   * @param options - The number of bins and their range.
   */
  histogram(quantity: Quantity<X, Name>, options: HistogramOptions = {}): Bin[] {
    return histogramOf(this.marginal("histogram", quantity).order, options);
  }

  /**
   * A Gaussian kernel (Parzen) estimate of the density.
   *
   * @param quantity - A parameter's name or index, or a function of one draw.
   * @param options - The bandwidth, and the ends of the support.
   */
  kde(quantity: Quantity<X, Name>, options: KernelDensityOptions = {}): KernelDensity {
    const marginal = this.marginal("kde", quantity);
    return kernelDensityOf(
      marginal.order,
      marginal.average((x) => x),
      options,
    );
  }

  /**
   * The posterior predictive distribution of a new observation.
   *
   * @param outcome - For one draw of the parameters, it returns the observation's distribution, or else a value
   * simulated with `rng`.
   * @param options - `samples` is how many observations to simulate, by default one for each draw. `seed` fixes them.
   */
  predict(
    outcome: (x: X, rng: Rng) => Outcome | number,
    options: { samples?: number; seed?: Seed } = {},
  ): Prediction & Draws<number> {
    // An outcome may hold on to its draw, so each gets its own array.
    const read = drawReader(this.table, this.#shape, namedPoints("predict: outcome", this.names));
    checkFunction("predict", "outcome", outcome);
    if (this.#shape.scalar) checkReadsNoName("predict: outcome", outcome, this.#shape, new Rng(0));
    return predictFrom(Draws, this.untyped, read, outcome, options);
  }

  /**
   * One object for each draw of each parameter, which is the form that Observable Plot and the like take.
   *
   * @param parameters - Their names or indices. Default: all.
   */
  tidy(parameters?: readonly Name[]): TidyRow[] {
    const { table, drawWeights, names } = this;
    const count = countRows(table);
    const length = count / table.parts.length;
    const chosen = this.#choose("tidy", parameters);
    checkStorable("tidy", DOUBLES_PER_ROW * count * chosen.length, "Name fewer parameters.");
    return chosen.flatMap((index) =>
      Array.from(columnOf(table, index), (value, i): TidyRow => {
        const row = { chain: Math.floor(i / length), draw: i % length, name: names[index], value };
        return drawWeights ? { ...row, weight: drawWeights[i] } : row;
      }),
    );
  }

  /** The summary as an aligned table, then the warnings. `console.log` shows the same in Node. */
  toString(): string {
    return formatSummary(this.heading, this.summary(), this.warnings);
  }

  /** @internal The distribution of one quantity, which most summaries and plots read. A sketch may supply its own. */
  marginal(where: string, quantity: Quantity<X, Name>): Marginal {
    const values =
      typeof quantity === "function"
        ? this.evaluate(quantity, this.drawLogWeights, where)
        : this.get(quantity);
    return marginalOf(this.untyped, values);
  }

  /** @internal As `average`, for values that are 0 or 1. */
  share(indicator: Float64Array): Average {
    // A count over a count has no rounding error to show.
    return { ...this.average(indicator), estimate: mean(indicator, this.drawWeights) };
  }

  /** @internal Reasons not to trust the error that `average` gives for these values. */
  meanWarnings(values: Float64Array): Warning[] {
    const { chains } = this.dependence;
    if (chains) return meanWarnings({ values, chains }, meanOfSeries({ values, chains }));
    return unweightedWarnings(values, "Take more samples, or report quantiles.");
  }

  /** @internal The ESS to assume for an event too rare to show its own: the least of any parameter. */
  fallbackEss(): number {
    const count = countRows(this.table);
    if (this.isIndependent) return count;
    const known = this.summary().flatMap(({ essBulk, essTail }) =>
      [essBulk, essTail].filter((ess) => ess > 0),
    );
    return known.reduce((least, ess) => Math.min(least, ess), known.length > 0 ? count : 1);
  }

  /**
   * @internal `f` at every draw. It is not called where `logWeights` puts a draw outside the target's support. Only
   * `expectation` refuses infinite values.
   */
  evaluate(f: (x: X) => number | boolean, logWeights?: Float64Array, where = "expectation"): Float64Array {
    checkFunction(where, "f", f);
    const point = namedPoints(`${where}: f`, this.names)();
    const read = drawReader(this.table, this.#shape, () => point);
    if (this.#shape.scalar) checkReadsNoName(`${where}: f`, f, this.#shape);
    const needsFinite = where === "expectation";
    const values = new Float64Array(countRows(this.table));
    for (let i = 0; i < values.length; i++) {
      if (logWeights?.[i] === -Infinity) continue;
      const value = f(read(i) as X);
      if (typeof value !== "boolean" && !Number.isFinite(value)) {
        if (needsFinite || (value !== Infinity && value !== -Infinity))
          throw badReturn(
            `${where}: f`,
            value,
            read(i),
            needsFinite ? "a finite number" : "a number or a boolean",
          );
      }
      values[i] = +value;
    }
    return values;
  }

  #choose(where: string, parameters: readonly Parameter[] = this.names): number[] {
    if (!Array.isArray(parameters))
      throw invalid(where, "parameters", parameters, "an array of names or indices");
    return Array.from(parameters, (parameter) => indexOfParameter(this.names, parameter));
  }

  #columns(where: string, parameters?: readonly Name[]): Float64Array[] {
    const chosen = this.#choose(where, parameters);
    checkStorable(where, chosen.length ** 2, "Name fewer parameters.");
    return chosen.map((index) => columnOf(this.table, index));
  }
}
