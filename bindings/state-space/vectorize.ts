// Turns the graph of one particle into a graph over many. Each element of each node becomes a cell of its own: a
// vector with a value for each particle, or a scalar if all share it. The emitter then fuses the cells into one loop.
import { type Cells, cellsOfOperation } from "../model/graph/cells.js";
import type { Graph } from "../model/graph/graph.js";
import { type Node, reachable } from "../model/graph/node.js";

/** The cells of `roots`, end to end, in `graph`. `cellsOfInput` gives those of each input node. */
export function vectorize(
  graph: Graph,
  roots: readonly Node[],
  cellsOfInput: (input: Node) => Cells,
): Node[] {
  const done = new Map<Node, Cells>();
  const cellsOf = (node: Node): Cells => done.get(node) as Cells;
  for (const node of reachable(roots)) {
    if (node.looped) continue;
    if (node.values)
      done.set(
        node,
        Array.from(node.values, (value) => graph.constant(value)),
      );
    else done.set(node, node.op === "input" ? cellsOfInput(node) : cellsOfOperation(graph, node, cellsOf));
  }
  return roots.flatMap(cellsOf);
}
