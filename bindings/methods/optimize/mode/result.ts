// The result of `optimize`.
import { FermiacError, type Warning } from "../../../core/errors.js";
import { logInstancesAsText } from "../../../core/inspect.js";
import type { Point } from "../../../core/point.js";
import { alignColumns, formatWarning, MOST_ROWS, toDigits } from "../../../results/format.js";
import type { ImportanceResult } from "../../../results/importance-result.js";
import { type SavedDraws, save } from "../../../results/saved.js";
import type { LaplaceOptions } from "./laplace.js";

/** A peak of a density. */
export interface Mode<P extends Point = Float64Array, Values = P> {
  /** Where it is, as the target takes it. For a model, that is on the unconstrained scale. */
  readonly point: P;
  /** A model's parameters and tracked values by name, on their own scale. For any other target, the point. */
  readonly values: Values;
  /** The log density there. A model's has no Jacobian, unless `jacobian` was set. */
  readonly logDensity: number;
}

/** What `optimize` found: the highest mode, and how closely the density fixes it. */
export interface OptimizeResult<P extends Point = Float64Array, Values = P> extends Mode<P, Values> {
  /**
   * From the curvature at the mode, in the form of `values`. One is `Infinity` for a value that the density does not
   * determine, and NaN where there is no curvature to go by, as on a bound.
   */
  readonly standardErrors: Values;
  /** The name of each value, element by element. */
  readonly names: readonly string[];
  /** The covariance matrix of the values, as rows in the order of `names`. It is worked out when first read. */
  readonly covariance: number[][];
  /** Whether the search ended at a maximum. That may be on a bound or a ridge, or be only local: see `warnings`. */
  readonly converged: boolean;
  /** The different modes that the starts found, this one first. */
  readonly modes: readonly Mode<P, Values>[];
  /** The iterations of all the starts together. */
  readonly iterations: number;
  /** Reasons not to trust the mode or its errors. */
  readonly warnings: readonly Warning[];
  /**
   * Draws from the normal approximation at the mode, weighted to correct it. Trust them if their `paretoK` is below 0.7.
   * It throws if the density has no smooth peak.
   *
   * @param options - The number of draws, and a seed.
   */
  laplace(options?: LaplaceOptions): ImportanceResult<P>;
  /**
   * Plain data for `JSON.stringify`, which `fromJSON(text, "fit")` reads back. It holds every field, but no covariance of
   * over 1,000 values, and no target for `laplace`.
   */
  toJSON(): SavedDraws;
}

/** @internal What a fit holds as plain data. The keys are a stored format. */
export interface FitData extends Omit<OptimizeResult<Point, unknown>, "covariance" | "laplace" | "toJSON"> {
  /** The values and their standard errors, in the order of `names`. */
  readonly flatValues: Float64Array;
  readonly flatErrors: Float64Array;
}

/** @internal What a fit works out on request. */
export type FitExtras = Pick<OptimizeResult<Point, unknown>, "laplace"> & { covariance(): number[][] };

/** The covariance of more values than this is not saved, since it grows as their square. */
const MOST_SAVED_VALUES = 1000;

/** @internal */
export class Fit implements OptimizeResult<Point, unknown> {
  static readonly logged: unknown = /* @__PURE__ */ logInstancesAsText(this);

  readonly point: Point;
  readonly values: unknown;
  readonly logDensity: number;
  readonly standardErrors: unknown;
  readonly names: readonly string[];
  readonly converged: boolean;
  readonly modes: readonly Mode<Point, unknown>[];
  readonly iterations: number;
  readonly warnings: readonly Warning[];
  readonly #data: FitData;
  readonly #extras: FitExtras;
  #covariance: number[][] | undefined;

  constructor(data: FitData, extras: FitExtras) {
    this.point = data.point;
    this.values = data.values;
    this.logDensity = data.logDensity;
    this.standardErrors = data.standardErrors;
    this.names = data.names;
    this.converged = data.converged;
    this.modes = data.modes;
    this.iterations = data.iterations;
    this.warnings = data.warnings;
    this.#data = data;
    this.#extras = extras;
  }

  /** A fit that was saved, and so has no target. */
  static restored(data: FitData, covariance: number[][] | undefined): Fit {
    const refuse = (where: string, lacks: string): never => {
      const message = `${where}: this fit was read from JSON, which holds ${lacks}. Call optimize again, with its point as initial.`;
      throw new FermiacError("no-curvature", message);
    };
    return new Fit(data, {
      covariance: () => covariance ?? refuse("covariance", `none for over ${MOST_SAVED_VALUES} values`),
      laplace: () => refuse("laplace", "no target to weight the draws by"),
    });
  }

  get covariance(): number[][] {
    this.#covariance ??= this.#extras.covariance();
    return this.#covariance;
  }

  laplace(options: LaplaceOptions = {}): ImportanceResult {
    return this.#extras.laplace(options);
  }

  toJSON(): SavedDraws {
    const fits = this.names.length <= MOST_SAVED_VALUES;
    return save("fit", { ...this.#data, ...(fits && { covariance: this.covariance }) });
  }

  toString(): string {
    const { names, flatValues, flatErrors } = this.#data;
    const rows = names
      .slice(0, MOST_ROWS)
      .map((name, i) => [
        name.replace(/\p{Cc}/gu, " "),
        toDigits(flatValues[i], flatErrors[i], 6),
        toDigits(flatErrors[i]),
      ]);
    return [
      `${this.converged ? "A mode, with" : "No mode was found. The best point has"} log density ${toDigits(this.logDensity, 1, 6)}`,
      ...alignColumns(["name", "value", "standardError"], rows),
      ...(names.length > MOST_ROWS ? [`… and ${names.length - MOST_ROWS} more`] : []),
      ...this.warnings.map(formatWarning),
    ].join("\n");
  }
}
