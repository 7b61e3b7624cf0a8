// Runs a simulation to a tolerance, on means or quantiles of its outputs.
import { checkOptions } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import type { Draws } from "../../results/draws.js";
import { elementsOf, indexOfParameter } from "../../results/table.js";
import type { Fit } from "../integrate/regression.js";
import { completionOf, steadinessOf } from "../integrate/stopping.js";
import type { Tails } from "../integrate/tails.js";

/** What a tolerance is on: the mean of the output with this name, or one of its quantiles. */
export type ToleranceTarget<Name extends string = string> = Name | { output: Name; quantile?: number };

/** @internal The columns whose means must meet the tolerance, and the quantiles that must. */
export interface Goals {
  readonly means: number[];
  readonly quantiles: { column: number; probability: number }[];
}

/** @internal */
export function resolveGoals(where: string, given: unknown, names: readonly string[]): Goals {
  if (given === undefined) return { means: [...names.keys()], quantiles: [] };
  const targets: unknown[] = [given].flat();
  if (targets.length === 0) throw invalid(where, "toleranceOn", given, "at least one output");
  const goals: Goals = { means: [], quantiles: [] };
  for (const target of targets) {
    if (typeof target !== "string") checkOptions(`${where}: toleranceOn`, target, ["output", "quantile"]);
    const { output, quantile } = (typeof target === "string" ? { output: target } : target) as Record<
      string,
      unknown
    >;
    if (typeof output !== "string")
      throw invalid(where, "toleranceOn.output", output, "the name of an output");
    if (quantile !== undefined && !(typeof quantile === "number" && quantile > 0 && quantile < 1))
      throw invalid(where, "toleranceOn.quantile", quantile, "a number between 0 and 1");
    for (const name of names.includes(`${output}[0]`) ? elementsOf(where, names, output) : [output]) {
      const column = indexOfParameter(names, name);
      if (quantile === undefined) goals.means.push(column);
      else goals.quantiles.push({ column, probability: quantile });
    }
  }
  return goals;
}

/** @internal Roughly what share of the samples that the tolerance needs has been drawn. At 1 it is met. */
export function shareDone(
  { means, quantiles }: Goals,
  allowed: (estimate: number) => number,
  { fit, tails, samples }: { fit: Fit; tails: readonly Tails[]; samples: number },
  draws: () => Draws,
): number {
  const chosen = (values: Float64Array): Float64Array => Float64Array.from(means, (column) => values[column]);
  let share = Math.min(
    completionOf(allowed, { ...fit, estimates: chosen(fit.estimates), errors: chosen(fit.errors) }, samples),
    steadinessOf(
      means.map((column) => tails[column]),
      samples,
    ),
  );
  // A quantile costs a sort, so it is looked at only when all else is met.
  let result: Draws | undefined;
  for (const { column, probability } of quantiles) {
    if (share < 1) break;
    result ??= draws();
    const { estimate, interval } = result.quantileEstimate(column, probability);
    const reach = Math.max(estimate - interval[0], interval[1] - estimate);
    if (reach > 0) share = Math.min(share, (allowed(estimate) / reach) ** 2);
  }
  return share;
}
