// `compareModels`: ranks the results of `loo`, after checking that they score the same observations.
import { FermiacError, invalid, show, type Warning } from "../../core/errors.js";
import { sum } from "../../math/moments.js";
import { errorOfSum, LooResult } from "./result.js";
import { stackingWeights } from "./stacking.js";

/** One model's row in a comparison. */
export interface ModelComparison<Name extends string = string> {
  /** Its key in the object that was given. */
  name: Name;
  /** Its expected log predictive density. */
  elpd: number;
  /** Its `elpd` less that of the best model, so 0 or negative. */
  difference: number;
  /** The standard error of `difference`. It pairs the observations, so it is usually far below that of `elpd`. */
  standardError: number;
  /** Its share in the mixture of all the models that predicts best. It is not the probability that the model is true. */
  weight: number;
  /** Its effective number of parameters. */
  effectiveParameters: number;
  /** The warnings of its `loo`, which hold for this row too. */
  warnings: readonly Warning[];
}

type Entry = [name: string, result: LooResult];

const where = "compareModels";
/** Observed numbers that agree to this share differ only by rounding. */
const SAME_VALUE = 1e-9;

/** How the observations of two results differ, as far as that is known. */
function differenceOf(a: LooResult, b: LooResult): string | undefined {
  if (a.names.length !== b.names.length) return `one has ${a.names.length} and the other ${b.names.length}`;
  const [x, y] = [a.observed, b.observed];
  if (!x || !y) return undefined;
  if (x.length !== y.length) return `one's hold ${x.length} numbers and the other's ${y.length}`;
  const largest = x.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const at = x.findIndex(
    (value, i) => Math.abs(value - y[i]) > SAME_VALUE * Math.abs(value) + Number.EPSILON * largest,
  );
  if (at < 0) return undefined;
  return `${x.length === a.names.length ? a.names[at] : `number ${at}`} is ${x[at]} in one and ${y[at]} in the other`;
}

function checkSameObservations(entries: readonly Entry[]): void {
  const [firstName, first] = entries.find(([, { observed }]) => observed) ?? entries[0];
  for (const [name, result] of entries) {
    const difference = differenceOf(first, result);
    if (!difference) continue;
    const message = `${where}: ${show(firstName)} and ${show(name)} score different observations: ${difference}. Fit both to the same values, in the same order and on the same scale: observe y with m.logNormal, say, and not log y with m.normal.`;
    throw new FermiacError("mismatched-observations", message);
  }
}

/**
 * Ranks models of the same observations by how well they predict. A difference means little unless it is beyond about
 * 4, and beyond twice its standard error.
 *
 * @param results - The `loo` of each model, under a name of your choice.
 * @returns A row for each model, the best first.
 * @example
 * ```ts
 * import { compareModels, loo, model, nuts } from "fermiac";
 *
 * const y = [3, 1, 4, 1, 5, 9, 2, 6];
 * const poisson = model((m) => m.observe(m.poisson(m.param("mean", m.halfNormal(10))), y));
 * const binomial = model((m) => m.observe(m.binomial(10, m.param("p", m.beta(1, 1))), y));
 * const [a, b] = [poisson, binomial].map((target) => loo({ target, draws: nuts({ target, seed: 1 }) }));
 * console.table(compareModels({ poisson: a, binomial: b }));
 * ```
 */
export function compareModels<Name extends string>(
  results: Readonly<Record<Name, LooResult>>,
): ModelComparison<Name>[] {
  const isByName = typeof results === "object" && results !== null && !Array.isArray(results);
  const entries: Entry[] = isByName && !(results instanceof LooResult) ? Object.entries(results) : [];
  if (entries.length === 0)
    throw invalid(where, "its argument", results, "results of loo by name, as in { a, b }");
  for (const [name, result] of entries) {
    if (!((result as unknown) instanceof LooResult))
      throw invalid(where, show(name), result, "a result of loo. Read a saved one with fromJSON");
  }
  checkSameObservations(entries);
  entries.sort(([, a], [, b]) => b.elpd - a.elpd);
  const best = entries[0][1].pointwise;
  const weights = stackingWeights(entries.map(([, { pointwise }]) => pointwise));
  return entries.map(([name, { elpd, pointwise, effectiveParameters, warnings }], k) => {
    const differences = pointwise.map((value, i) => value - best[i]);
    const standardError = k === 0 ? 0 : errorOfSum(differences);
    const difference = sum(differences);
    return {
      name: name as Name,
      elpd,
      difference,
      standardError,
      weight: weights[k],
      effectiveParameters,
      warnings,
    };
  });
}
