// The quantities that share one axis: several outputs of a result, one output of several results, or both.
import { checkProbability, toDoubles } from "../../core/checks.js";
import { FermiacError, invalid, type Warning } from "../../core/errors.js";
import type { Marginal } from "../../results/marginal.js";
import type { Key } from "./legend.js";
import { hasMethod, warningKeys } from "./results.js";
import { CHAIN_COLORS, MAX_CHAINS } from "./style.js";

/** Any `Draws`, or the summary of a simulation that kept none. */
export interface Summarized {
  /** The names of its quantities. */
  readonly names: readonly string[];
  /** Reasons not to trust it. */
  readonly warnings: readonly Warning[];
}

/** One result, or several by name, such as two scenarios to compare. */
export type Scenarios = Summarized | Readonly<Record<string, Summarized>>;

/** @internal */
export interface Source extends Summarized {
  /** A simulation's outputs, which its inputs follow in `names`. */
  readonly outputs?: readonly string[];
  marginal(where: string, name: string): Marginal;
}

/** @internal */
export interface Series {
  readonly source: Source;
  readonly name: string;
  /** What tells it from the other series. */
  readonly label: string;
  readonly color: string;
}

/** @internal */
export function checkSource(where: string, result: unknown): Source {
  if (hasMethod(result, "marginal")) return result as Source;
  throw invalid(where, "the result", result, "Draws, as from a sampler, simulate or drawsFrom(yourNumbers)");
}

/** @internal A series for each scenario and each name that `namesOf` finds in it, with a heading and any warnings. */
export function seriesOf(
  where: string,
  given: unknown,
  namesOf: (source: Source) => readonly string[],
): { series: Series[]; heading: string; warnings: Key[] } {
  const entries =
    typeof given === "object" && given !== null && !("length" in given) ? Object.entries(given) : [];
  const isSeveral = !hasMethod(given, "marginal") && entries.length > 0;
  const scenarios = (isSeveral ? entries : [["", given] as const]).map(([label, result]) => {
    const source = checkSource(where, result);
    return { label, source, names: namesOf(source) };
  });
  const names = [...new Set(scenarios.flatMap((scenario) => scenario.names))];
  const series = scenarios.flatMap(({ label, source, names: own }) =>
    own.map((name) => ({
      source,
      name,
      label: isSeveral ? (names.length > 1 ? `${label}, ${name}` : label) : name,
    })),
  );
  if (series.length > MAX_CHAINS) {
    const message = `${where}: one axis holds at most ${MAX_CHAINS} quantities, and this names ${series.length}. Name fewer, or use intervalPlot or fanPlot.`;
    throw new FermiacError("too-large", message);
  }
  return {
    series: series.map((each, i) => ({ ...each, color: CHAIN_COLORS[i] })),
    heading: names.join(", "),
    warnings: warningKeys(scenarios.flatMap(({ source }) => source.warnings)),
  };
}

/** @internal Probabilities in rising order, with no repeats. */
export function checkProbabilities(where: string, given: unknown, least: number, most: number): number[] {
  const name = "probabilities";
  const list = Array.from(toDoubles(where, name, given), (p) => checkProbability(where, name, p));
  if (list.length < least || list.length > most)
    throw invalid(where, name, given, `${least} to ${most} numbers`);
  return [...new Set(list)].sort((a, b) => a - b);
}
