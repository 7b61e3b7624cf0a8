// The result of `loo`: totals over the observations, each one's own figures, and warnings.
import { hasInstance } from "../../core/brands.js";
import type { Warning } from "../../core/errors.js";
import { logAsText } from "../../core/inspect.js";
import { sum, variance } from "../../math/moments.js";
import { paretoLimit } from "../../results/diagnostics/pareto.js";
import { alignColumns, formatWarning, toDigits } from "../../results/format.js";
import { type SavedDraws, save } from "../../results/saved.js";

/** @internal The figures that each observation has. They are keys of the saved form. */
export const POINTWISE = [
  "elpd",
  "effectiveParameters",
  "monteCarloError",
  "paretoK",
  "relativeEfficiency",
] as const;

/** @internal */
export type PointwiseColumns = Record<(typeof POINTWISE)[number], Float64Array>;

/** @internal */
export interface LooData extends PointwiseColumns {
  readonly names: readonly string[];
  readonly samples: number;
  readonly observed: Float64Array | undefined;
  /** Those that do not follow from the figures. */
  readonly warnings: readonly Warning[];
}

/** The warning names this many observations, and counts the rest. */
const MOST_NAMED = 20;
/** More draws can make up for a k below this. */
const CURABLE_K = 0.7;

/** @internal The standard error of a sum over observations, from their spread. It is NaN for one observation. */
export function errorOfSum(values: Float64Array): number {
  return values.length > 1 ? Math.sqrt(values.length * variance(values)) : Number.NaN;
}

function highKWarnings({ names, samples, paretoK }: LooData, unreliable: readonly number[]): Warning[] {
  if (unreliable.length === 0) return [];
  const named = unreliable.slice(0, MOST_NAMED).map((at) => `${names[at]} (${paretoK[at].toFixed(2)})`);
  const rest = unreliable.length - named.length;
  const remedy =
    paretoK[unreliable[0]] <= CURABLE_K || paretoLimit(samples) < 0.5
      ? "Take more draws."
      : "Look for outliers, try a model with heavier tails, or fit again without each and score it directly.";
  const message = `Pareto k is above ${+paretoLimit(samples).toFixed(2)} for ${unreliable.length} of ${names.length} observations: ${named.join(", ")}${rest > 0 ? ` and ${rest} more, which unreliable lists` : ""}. Leaving one out changes the posterior too much for these draws, so elpd is probably too high. ${remedy}`;
  return [{ code: "high-pareto-k", message }];
}

/**
 * How well a model predicts each observation from the others. Every array has an element for each of `names`.
 *
 * @example
 * ```ts
 * import { loo, LooResult, model, nuts } from "fermiac";
 *
 * const target = model((m) => m.observe("y", m.poisson(m.param("rate", m.exponential())), [3, 1, 4, 1, 5, 2]));
 * const result = loo({ target, draws: nuts({ target, seed: 1 }) });
 * console.log(result instanceof LooResult, result.names[0], result.pointwise[0], result.paretoK[0]);
 * ```
 */
export class LooResult {
  /** @internal */
  static readonly brand: string = "fermiac.LooResult";
  /** @internal */
  static readonly [Symbol.hasInstance] = hasInstance;

  /** The expected log predictive density: the sum of `pointwise`. Higher is better. */
  readonly elpd: number;
  /** How much `elpd` would vary between data sets of this size. */
  readonly standardError: number;
  /** How much better the model scores the observations when it has seen them. R calls it `p_loo`. */
  readonly effectiveParameters: number;
  /** How much `elpd` would vary between runs of the sampler. It is NaN if any observation is `unreliable`. */
  readonly monteCarloError: number;
  /** The number of draws. */
  readonly samples: number;
  /** The name of each observation. */
  readonly names: readonly string[];
  /** The log density of each observation, given all the others. */
  readonly pointwise: Float64Array;
  /** Each observation's part of `effectiveParameters`. */
  readonly pointwiseEffectiveParameters: Float64Array;
  /** The Monte Carlo standard error of each of `pointwise`. */
  readonly pointwiseMonteCarloError: Float64Array;
  /** The shape of the tail of each observation's weights. Above 0.7, its figures cannot be trusted. */
  readonly paretoK: Float64Array;
  /** The effective sample size of each observation's likelihood, over the number of draws. */
  readonly relativeEfficiency: Float64Array;
  /** The positions of the observations whose k is too high, the highest first. */
  readonly unreliable: readonly number[];
  /** Reasons not to trust the result. */
  readonly warnings: readonly Warning[];
  readonly #data: LooData;

  /** @internal */
  constructor(data: LooData) {
    const { paretoK } = data;
    const limit = paretoLimit(data.samples);
    const unreliable = [...paretoK.keys()].filter((at) => paretoK[at] > limit);
    unreliable.sort((a, b) => paretoK[b] - paretoK[a] || a - b);
    this.elpd = sum(data.elpd);
    this.standardError = errorOfSum(data.elpd);
    this.effectiveParameters = sum(data.effectiveParameters);
    this.monteCarloError =
      unreliable.length > 0 ? Number.NaN : Math.sqrt(sum(data.monteCarloError.map((error) => error * error)));
    this.samples = data.samples;
    this.names = data.names;
    this.pointwise = data.elpd;
    this.pointwiseEffectiveParameters = data.effectiveParameters;
    this.pointwiseMonteCarloError = data.monteCarloError;
    this.paretoK = paretoK;
    this.relativeEfficiency = data.relativeEfficiency;
    this.unreliable = unreliable;
    this.warnings = [...data.warnings, ...highKWarnings(data, unreliable)];
    this.#data = data;
    logAsText(this);
  }

  /** @internal The observed numbers, if they are known. */
  get observed(): Float64Array | undefined {
    return this.#data.observed;
  }

  /** The totals as a table, then the warnings. `console.log` shows the same in Node. */
  toString(): string {
    const largest = this.paretoK.reduce((a, b) => Math.max(a, b));
    const rows: [string, number, number][] = [
      ["elpd", this.elpd, this.standardError],
      ["effectiveParameters", this.effectiveParameters, errorOfSum(this.pointwiseEffectiveParameters)],
    ];
    return [
      `Leave-one-out scores of ${this.names.length} observations, from ${this.samples} draws`,
      ...alignColumns(
        ["", "estimate", "standardError"],
        rows.map(([name, value, error]) => [name, toDigits(value, error), toDigits(error, Infinity, 3)]),
      ),
      `The Monte Carlo error of elpd is ${toDigits(this.monteCarloError, Infinity, 2)}, and the largest Pareto k is ${largest.toFixed(2)}.`,
      ...this.warnings.map(formatWarning),
    ].join("\n");
  }

  /** The whole result as plain data, which `fromJSON` reads back exactly. */
  toJSON(): SavedDraws {
    return save("loo", { ...this.#data });
  }
}
