// Tells whether draws came from the model that predicts from them. Its data may differ, but not its form.
import { type Node, REARRANGEMENTS, reachable } from "../../../compiler/graph/node.js";
import { show, type Warning } from "../../../core/errors.js";
import type { Draws } from "../../../results/draws.js";
import type { TracedDistribution } from "../distributions/distribution.js";
import { sameLevels } from "../expression/levels.js";
import { elementNames } from "../trace/space.js";
import type { Trace } from "../trace/trace.js";

/** The function that each trace was made by. `withData` runs the same one again. */
export const definitions = new WeakMap<Trace, unknown>();

/** Numbers the forms of expressions, so that two get the same number if they differ only in data and lengths. */
class Forms {
  readonly #numbers = new Map<string, number>();

  /** The form of each prior and of each observation's distribution, with its name. */
  of({ input, parameters, observations }: Trace): Record<"priors" | "observations", [string, string][]> {
    const nodesOf = ({ args, parts }: TracedDistribution): Node[] => [...args, ...parts.flatMap(nodesOf)];
    const forms = new Map<Node, number>();
    for (const node of reachable([...parameters, ...observations].flatMap(({ law }) => nodesOf(law)))) {
      const args = node.args.map((arg) => forms.get(arg) as number);
      let detail: unknown;
      if (node.op === "constant") detail = node.values?.[0];
      if (node.op === "slice" && node.args[0] === input)
        detail = parameters.filter(({ offset }) => offset <= node.sizes[0]).at(-1)?.name;
      // How the elements of one value are picked depends on the data: a few rows need no gather.
      const onlyMoves =
        REARRANGEMENTS.includes(node.op) && !detail && (node.op === "gather" || new Set(args).size === 1);
      forms.set(node, onlyMoves ? args[0] : this.#numberOf(`${node.op} ${args} ${detail}`));
    }
    const formOf = ({ family, args, parts }: TracedDistribution): string =>
      `${family}(${args.map((arg) => forms.get(arg))};${parts.map(formOf)})`;
    return {
      priors: parameters.map(({ name, law }) => [name, `${name} ${formOf(law)}`]),
      observations: observations.map(({ name, law }) => [name, formOf(law)]),
    };
  }

  #numberOf(description: string): number {
    if (!this.#numbers.has(description)) this.#numbers.set(description, this.#numbers.size);
    return this.#numbers.get(description) as number;
  }
}

/** The name of the first entry whose form is not among the others'. */
function firstUnmatched(entries: [string, string][], others: [string, string][]): string | undefined {
  const known = new Set(others.map(([, form]) => form));
  return entries.find(([, form]) => !known.has(form))?.[0];
}

/** The trace of the model that was sampled. Draws read from a file have none. */
export function fittedTrace(draws: unknown): Trace | undefined {
  return ((draws as Draws | undefined)?.space as { trace?: Trace } | undefined)?.trace;
}

/** The levels of the fitted model's factors, if the model that predicts was made from rows that have others. */
export function otherFittedLevels(
  trace: Trace,
  draws: unknown,
): ReadonlyMap<string, readonly string[]> | undefined {
  const fitted = fittedTrace(draws)?.notes?.factors;
  const differ = ([key, levels]: [string, readonly string[]]): boolean =>
    !sameLevels(levels, fitted?.get(key) ?? levels);
  return [...(trace.notes?.factors ?? [])].some(differ) ? fitted : undefined;
}

/** A warning if the draws have more levels for a parameter than the model has, or have them in another order. */
export function otherLevelsWarnings({ parameters, reports }: Trace, draws: Draws): Warning[] {
  const odd = reports.find((report) => {
    if (!report.levels || !parameters.some(({ name }) => name === report.name)) return false;
    return !sameLevels(
      elementNames(report),
      draws.names.filter((name) => name.startsWith(`${report.name}[`)),
    );
  });
  if (!odd) return [];
  const message = `The draws have other levels for ${show(odd.name)}, or another order. They were matched by name, which is wrong if the model uses the levels' order or number. Make the model from the fitted data, and give the new rows as data.`;
  return [{ code: "mismatched-draws", message }];
}

/** A warning if the draws are from a model of another form. Draws read from a file do not know their model. */
export function otherModelWarnings(trace: Trace, draws: Draws): Warning[] {
  const source = fittedTrace(draws);
  if (!source || source === trace) return [];
  if (definitions.has(trace) && definitions.get(trace) === definitions.get(source)) return [];
  const forms = new Forms();
  const [own, fitted] = [forms.of(trace), forms.of(source)];
  // A model that predicts may add observations, or leave some out, but not both.
  const name =
    firstUnmatched(own.priors, fitted.priors) ??
    (firstUnmatched(fitted.observations, own.observations) &&
      firstUnmatched(own.observations, fitted.observations));
  if (name === undefined) return [];
  const message = `The draws are from another model, in which ${show(name)} has another distribution. Predict with the model that was sampled, and use its withData for new data.`;
  return [{ code: "mismatched-draws", message }];
}
