// Turns a trace into vector nodes. The size of the graph depends on the program, and not on how much data it has.
import type { Node } from "../../graph/node.js";
import type { Scalar, Trace } from "../trace/trace.js";
import { batchBySite, countUses, splitByPath } from "./batches.js";
import { componentsOf, sourcesOf } from "./components.js";
import { buildRecurrence } from "./recurrence.js";
import { buildReduction, buildRuns, isReduction } from "./reduction.js";
import { Vectors } from "./vectors.js";

/** A node for each list of values. Throws `NotVectorizable` if a loop carries its state through an operation on whole arrays. */
export function vectorizeTrace(trace: Trace, input: Node, lists: readonly (readonly Scalar[])[]): Node[] {
  const references = lists.map((values) => Int32Array.from(values, (value) => trace.referenceTo(value)));
  const uses = countUses(
    trace,
    references.flatMap((list) => [...list]),
  );
  const bySite = batchBySite(trace, uses);
  let sources = sourcesOf(trace, bySite);
  const recurrences = componentsOf(sources).filter(
    ({ cyclic, batches }) => cyclic && !isReduction(trace, bySite, uses, batches),
  );
  const batches = splitByPath(
    bySite,
    recurrences.flatMap((component) => component.batches),
  );
  if (batches !== bySite) sources = sourcesOf(trace, batches);

  const vectors = new Vectors(trace, batches, sources, input);
  for (const { cyclic, batches: own } of componentsOf(sources)) {
    // Making nodes in order keeps the recursion shallow. Products wait, since a matrix product may replace them.
    if (!cyclic) {
      if (own[0] > 0 && vectors.opOf(own[0]) !== "mul") vectors.nodeOf(own[0]);
    } else if (!isReduction(trace, batches, uses, own)) buildRecurrence(vectors, uses, own);
    else if (!buildRuns(vectors, uses, own)) buildReduction(vectors, own);
  }
  return references.map((list) => vectors.readAll(list));
}
