// `loo`: checks its options, then works through the observations a block at a time.
import { checkCount, checkOptions, checkPositive, isArrayLike, toFiniteVector } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import type { Point } from "../../core/point.js";
import type { Model } from "../../languages/model/model.js";
import { averageUnder, type Dependence } from "../../results/dependence.js";
import { Draws } from "../../results/draws.js";
import type { Draw } from "../../results/named-point.js";
import { countRows, eachColumn } from "../../results/table.js";
import { leavingOut } from "./leave-out.js";
import { LooResult, POINTWISE, type PointwiseColumns } from "./result.js";
import { sourceOf } from "./sources.js";

/** The options of `loo`. `X` is the type of one draw, and `Item` that of an item of `data`. */
export interface LooOptions<X = Draw<Float64Array>, Item = unknown> {
  /** The model that was sampled. Its observations give the log likelihoods. */
  target?: Model;
  /** The posterior's draws. With no other source, their array `log_lik` holds the log likelihoods. */
  // biome-ignore lint/suspicious/noExplicitAny: the type of a point and of a name make no difference here.
  draws?: Draws<any, X, any>;
  /** Which of the model's observations to leave out, by name. Default: all. */
  observations?: string | readonly string[];
  /**
   * Another source of log likelihoods: the name of an array in the draws, a matrix with a row for each draw and a
   * column for each observation, or a function of a draw and an item of `data`.
   */
  logLikelihood?: string | ArrayLike<ArrayLike<number>> | ((draw: X, item: Item, index: number) => number);
  /** For a function: an item for each observation. */
  data?: ArrayLike<Item>;
  /** The observed numbers, so that `compareModels` can check that they are the same. Default: the model's. */
  observed?: ArrayLike<number>;
  /** For a matrix with no `draws`: its rows are this many equally long chains, end to end. Default: independent rows. */
  chains?: number;
  /** The effective sample size of each likelihood over the number of draws, or one for all. Default: from the chains. */
  relativeEfficiency?: number | ArrayLike<number>;
}

const where = "loo";
const OPTIONS = [
  "target",
  "draws",
  "observations",
  "logLikelihood",
  "data",
  "observed",
  "chains",
  "relativeEfficiency",
];
/** A block holds this many log likelihoods, which take 8 MB. */
const BLOCK_VALUES = 2 ** 20;

function dependenceOf(draws: Draws | undefined, chains: unknown, samples: number): Dependence {
  if (chains === undefined) return draws?.dependence ?? {};
  if (draws) throw invalid(where, "chains", chains, "left out, as the draws know their own");
  const count = checkCount(where, "chains", chains);
  if (samples % count === 0) return { chains: count };
  throw invalid(where, "chains", chains, `a divisor of the number of rows, ${samples}`);
}

/** The relative efficiency of an observation, from its position and its likelihoods. */
function efficiencies(
  given: unknown,
  count: number,
  dependence: Dependence,
): (at: number, likelihoods: Float64Array) => number {
  const name = "relativeEfficiency";
  if (isArrayLike(given)) {
    if (given.length !== count) throw invalid(where, name, given, `one number, or ${count}`);
    const each = Array.from(given, (value, at) => checkPositive(where, `${name}[${at}]`, value));
    return (at) => each[at];
  }
  const fixed = checkPositive(where, name, given ?? 1);
  if (given !== undefined || !(dependence.chains || dependence.groups)) return () => fixed;
  // A likelihood that never changes has no effective sample size, and needs none.
  return (_, likelihoods) => averageUnder(dependence, likelihoods).ess / likelihoods.length || 1;
}

/**
 * Scores how well a model predicts each observation from the others: leave-one-out cross-validation, by Pareto-smoothed
 * importance sampling from one fit. `compareModels` compares the results.
 *
 * @param options - A model and its `draws`, or another source of each observation's log likelihood.
 * @example
 * ```ts
 * import { loo, model, nuts } from "fermiac";
 *
 * const target = model((m) => m.observe("y", m.poisson(m.param("rate", m.exponential())), [3, 1, 4, 1, 5, 2]));
 * const { elpd, standardError, warnings } = loo({ target, draws: nuts({ target, seed: 1 }) });
 * console.log(elpd, standardError, warnings);
 * ```
 */
export function loo<X = Draw<Float64Array>, Item = unknown>(options: LooOptions<X, Item>): LooResult {
  checkOptions(where, options, OPTIONS);
  if (options.draws !== undefined && !(options.draws instanceof Draws))
    throw invalid(where, "draws", options.draws, "the result of a sampler");
  const draws: Draws<Point> | undefined = options.draws?.untyped;
  const source = sourceOf(options as LooOptions<unknown, unknown>, draws);
  const { names } = source;
  const rows = draws ? countRows(draws.table) : (options.logLikelihood as unknown[]).length;
  const samples = checkCount(where, "the number of draws", rows, 2);
  const count = checkCount(where, "the number of observations", names.length);
  const observed =
    options.observed === undefined
      ? source.observed
      : toFiniteVector(where, "observed", options.observed).slice();
  const dependence = dependenceOf(draws, options.chains, samples);
  const efficiencyOf = efficiencies(options.relativeEfficiency, count, dependence);

  const leaveOut = leavingOut(samples, draws?.drawWeights);
  const columns = Object.fromEntries(
    POINTWISE.map((key) => [key, new Float64Array(count)]),
  ) as PointwiseColumns;
  const most = Math.min(count, Math.ceil(BLOCK_VALUES / samples));
  const block = new Float64Array(most * samples);
  for (let at = 0; at < count; ) {
    const width = Math.min(most, count - at);
    const table = { parts: [block.subarray(0, width * samples)], width };
    source.fill(at, width, table.parts[0]);
    for (const [name, logLikelihoods] of eachColumn(table, names.slice(at, at + width))) {
      const found = leaveOut(name, logLikelihoods, (likelihoods) => efficiencyOf(at, likelihoods));
      for (const key of POINTWISE) columns[key][at] = found[key];
      at++;
    }
  }
  return new LooResult({ names, samples, observed, warnings: source.warnings ?? [], ...columns });
}
