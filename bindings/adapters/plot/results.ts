// What the plots need from a result: its kind, its parameters, its weights and its divergences. Kinds are told apart by
// their methods and not by `instanceof`, which would bring the classes into every bundle that plots.
import { FermiacError, invalid, type Warning } from "../../core/errors.js";
import type { Chains } from "../../results/chains.js";
import { ordered, quantileOf } from "../../results/diagnostics/order.js";
import type { ImportanceResult } from "../../results/importance-result.js";
import { indexOfParameter, type Parameter } from "../../results/table.js";
import type { Key } from "./legend.js";
import type { ParameterPlotOptions } from "./options.js";
import { ALARM, CHAIN_COLORS, formatNumber, MAX_CHAINS } from "./style.js";
import { evenlySpaced, resampleByWeight } from "./thin.js";

/** The result of any sampler, or a model's predictive draws. */
export interface NamedDraws {
  /** The parameters' names. */
  readonly names: readonly string[];
  /** One parameter's draws. */
  get(name: string): Float64Array;
}

export const NOT_FINITE = "has NaN or infinite draws";

export function hasMethod(value: unknown, name: string): boolean {
  return typeof (value as Record<string, unknown> | null | undefined)?.[name] === "function";
}

export function isChains(result: unknown): result is Chains {
  return hasMethod(result, "byChain");
}

export function isWeighted(result: unknown): result is ImportanceResult {
  return hasMethod(result, "smoothed");
}

export function weightsOf(result: NamedDraws): Float64Array | undefined {
  return isWeighted(result) ? result.weights : undefined;
}

export function quantilesOf(result: NamedDraws, name: string, probabilities: readonly number[]): number[] {
  const order = ordered(result.get(name), weightsOf(result));
  return probabilities.map((probability) => quantileOf(order, probability));
}

/** The rows of at most `most` typical draws, in rising order. Weighted draws are resampled, so a row may repeat. */
export function someRows(result: NamedDraws, most: number): number[] {
  const weights = weightsOf(result);
  return weights ? resampleByWeight(weights, most) : evenlySpaced(result.get(result.names[0]).length, most);
}

export function checkDraws(where: string, result: unknown): void {
  if (hasMethod(result, "get") && Array.isArray((result as NamedDraws).names)) return;
  throw invalid(where, "the result", result, "the draws of a sampler, such as nuts or importanceSample");
}

export function checkChains(where: string, result: unknown): void {
  if (!isChains(result)) throw invalid(where, "the result", result, "Chains, as from nuts or metropolis");
}

/** The names to draw, and a remark if the default left some out. */
export function chooseParameters(
  where: string,
  { names }: Pick<NamedDraws, "names">,
  { parameters }: ParameterPlotOptions,
  usual = 8,
  most = 100,
): { names: string[]; remarks: Key[] } {
  if (parameters === undefined) {
    const remarks = names.length > usual ? [{ label: `First ${usual} of ${names.length} parameters` }] : [];
    return { names: names.slice(0, usual), remarks };
  }
  const list: readonly Parameter[] = Array.isArray(parameters) ? parameters : [parameters];
  const chosen = list.flatMap((parameter) => {
    const isWhole = typeof parameter === "string" && !names.includes(parameter);
    const elements = isWhole ? names.filter((name) => name.startsWith(`${parameter}[`)) : [];
    return elements.length > 0 ? elements : [names[indexOfParameter(names, parameter)]];
  });
  if (chosen.length === 0) throw invalid(where, "parameters", parameters, "at least one name or index");
  if (chosen.length > most) {
    const message = `${where}: parameters names ${chosen.length} values, and one figure holds at most ${most}. Name fewer.`;
    throw new FermiacError("too-large", message);
  }
  return { names: chosen, remarks: [] };
}

/** A legend entry for each chain that is drawn, and a remark if some are left out. */
export function chainKeys({ chains }: Chains, shape?: Key["shape"]): Key[] {
  const keys = Array.from({ length: Math.min(chains, MAX_CHAINS) }, (_, chain) => ({
    label: `Chain ${chain}`,
    color: CHAIN_COLORS[chain],
    shape,
  }));
  return chains > MAX_CHAINS ? [...keys, { label: `First ${MAX_CHAINS} of ${chains} chains` }] : keys;
}

export function warningKeys(warnings: readonly Warning[]): Key[] {
  const codes = new Set(warnings.map(({ code }) => code));
  return Array.from(codes, (code) => ({ label: `Warning: ${code}`, color: ALARM, shape: "dot" }));
}

/** The positions of the divergent draws, counted chain after chain, and a key if there are any. */
export function divergencesOf(result: NamedDraws, shape: Key["shape"]): { draws: number[]; keys: Key[] } {
  const draws: number[] = [];
  if (isChains(result) && result.statistics.includes("divergent")) {
    for (const [draw, flag] of result.statistic("divergent").entries()) if (flag > 0) draws.push(draw);
  }
  const label = `${formatNumber(draws.length)} divergent`;
  return { draws, keys: draws.length > 0 ? [{ label, color: ALARM, shape }] : [] };
}
