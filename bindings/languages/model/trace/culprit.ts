// Says which declaration of a model is to blame where its log density or gradient is not finite.
import { findCulprit } from "../../../compiler/culprit.js";
import { reachable } from "../../../compiler/graph/node.js";
import { show } from "../../../core/errors.js";
import { countingFailures, FAILURES } from "../../../core/solver-failures.js";
import { sizeOf } from "../expression/tensor.js";
import { elementName, type Named } from "./space.js";
import type { Trace } from "./trace.js";

/** The name, with an index if the term has one value for each element, or for each row. */
function termName({ name, shape, levels }: Named, length: number, element: number): string {
  const batch = [shape, shape.slice(0, -1)].find((each) => sizeOf(each) === length);
  return show(batch?.length ? elementName({ name, shape: batch, levels }, element) : name);
}

function priorName({ input, parameters, priorTerms, reports }: Trace, term: number, element: number): string {
  // A parameter's terms are the first to read its numbers.
  const reads = reachable(priorTerms.slice(0, term + 1)).filter(({ args }) => args[0] === input);
  const end = reads.reduce((most, { sizes, length }) => Math.max(most, sizes[0] + length), 1);
  const { name } = parameters.filter(({ offset }) => offset < end).at(-1) ?? parameters[0];
  const report = reports.find((each) => each.name === name) as Named;
  return `the prior of ${termName(report, priorTerms[term].length, element)}`;
}

function likelihoodName(
  { observations, likelihoodTerms, addedAt }: Trace,
  term: number,
  element: number,
): string {
  const { length } = likelihoodTerms[term];
  const part = length > 1 ? `element ${element} of ` : "";
  const added = addedAt ?? (observations.length === likelihoodTerms.length ? [] : undefined);
  if (!added) return `${part}call ${term + 1} of m.observe or m.addLogDensity`;
  if (added.includes(term)) return `${part}call ${added.indexOf(term) + 1} of m.addLogDensity`;
  const observation = observations[term - added.filter((at) => at < term).length];
  return `the observation ${termName(observation, length, element)}`;
}

/** @internal A sentence on the first term that is not finite at `point`, in the posterior or in one `part` of it. */
export function blame(
  trace: Trace,
  point: ArrayLike<number>,
  part?: "prior" | "likelihood",
): string | undefined {
  const priors = part === "likelihood" ? [] : trace.priorTerms;
  const terms = [...priors, ...(part === "prior" ? [] : trace.likelihoodTerms)];
  const [culprit, failures] = countingFailures(() => findCulprit(trace.input, terms, point));
  const failure = failures && FAILURES[failures.findIndex((count) => count > 0)];
  if (failure) return `There, a solve ${failure.cause}. ${failure.remedy}`;
  if (!culprit) return undefined;
  const { term, element, quantity, value } = culprit;
  const name =
    term < priors.length
      ? priorName(trace, term, element)
      : likelihoodName(trace, term - priors.length, element);
  return quantity === "value"
    ? `There, the value of the log density is ${value} for ${name}.`
    : `There, the gradient is ${value} for ${name}, although its value is finite.`;
}
