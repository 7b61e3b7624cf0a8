// The result of `optimize`.
import type { Warning } from "../../../core/errors.js";
import { logInstancesAsText } from "../../../core/inspect.js";
import { type Point, pointAt } from "../../../core/point.js";
import { alignColumns, formatWarning, MOST_ROWS, toDigits } from "../../../results/format.js";
import type { ImportanceResult } from "../../../results/importance-result.js";
import { type Errors, errorsAt } from "./errors.js";
import { bestOf, type ModeState } from "./job.js";
import { drawLaplace, type LaplaceOptions } from "./laplace.js";
import type { Problem } from "./problem.js";
import { reportedAt } from "./profile.js";
import type { Search } from "./search.js";
import { modeWarnings } from "./warnings.js";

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
}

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
  readonly #problem: Problem;
  readonly #state: ModeState;
  readonly #errors: Errors;
  #covariance: number[][] | undefined;

  constructor(problem: Problem, { searches, findings }: ModeState) {
    const { shape, target } = problem;
    const best = bestOf(searches);
    const isStationary = !!findings && searches[best].outcome === "stationary";
    const errors = errorsAt(
      problem,
      searches[best],
      findings?.flaws ?? [],
      isStationary && problem.curvature,
    );
    const shown = (values: Float64Array): unknown => target.space?.named(values) ?? pointAt(shape, values, 0);
    const modeOf = (
      { point, cost }: Search,
      values = reportedAt(problem, [point])[0],
    ): Mode<Point, unknown> => ({
      point: pointAt(shape, point, 0),
      values: shown(values),
      logDensity: 0 - cost,
    });
    const mode = modeOf(searches[best], errors.values);
    this.point = mode.point;
    this.values = mode.values;
    this.logDensity = mode.logDensity;
    this.standardErrors = shown(errors.standardErrors);
    this.names = problem.names;
    const converged = isStationary && errors.touched.infinity.length === 0;
    this.converged = converged;
    this.modes = converged
      ? findings.modes.map((index) => (index === best ? mode : modeOf(searches[index])))
      : [];
    this.iterations = searches.reduce((sum, { iterations }) => sum + iterations, 0);
    this.warnings = modeWarnings(problem, searches, best, findings, errors);
    this.#problem = problem;
    this.#state = { searches: [...searches], findings };
    this.#errors = errors;
  }

  get covariance(): number[][] {
    this.#covariance ??= this.#errors.covariance();
    return this.#covariance;
  }

  laplace(options: LaplaceOptions = {}): ImportanceResult {
    const inherited = this.warnings.filter(({ code }) => code === "multiple-modes" || code === "no-optimum");
    return drawLaplace(this.#problem, this.#state, inherited, options);
  }

  toString(): string {
    const { values, standardErrors } = this.#errors;
    const { names } = this;
    const rows = names
      .slice(0, MOST_ROWS)
      .map((name, i) => [
        name.replace(/\p{Cc}/gu, " "),
        toDigits(values[i], standardErrors[i], 6),
        toDigits(standardErrors[i]),
      ]);
    return [
      `${this.converged ? "A mode, with" : "No mode was found. The best point has"} log density ${toDigits(this.logDensity, 1, 6)}`,
      ...alignColumns(["name", "value", "standardError"], rows),
      ...(names.length > MOST_ROWS ? [`… and ${names.length - MOST_ROWS} more`] : []),
      ...this.warnings.map(formatWarning),
    ].join("\n");
  }
}
