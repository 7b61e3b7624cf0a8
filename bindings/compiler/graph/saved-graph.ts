// A graph as plain data, which a worker can rebuild and a checkpoint can hash. It holds no code. Its keys and the
// order of its nodes go into that hash, so a change to either makes stored checkpoints mismatch.

import { FermiacError, show } from "../../core/errors.js";
import type { Graph } from "./graph.js";
import { type Node, type Op, reachable } from "./node.js";

const VERSION = 1;

interface SavedNode {
  readonly op: Op;
  /** Positions in the list of nodes. */
  readonly args: readonly number[];
  readonly length: number;
  readonly sizes: readonly number[];
  readonly values?: Float64Array;
}

export interface SavedGraph {
  readonly version: number;
  readonly nodes: readonly SavedNode[];
  /** What the source language keeps about the graph, with `{ nodeAt: position }` in place of each node. */
  readonly trace: unknown;
}

/** A copy of plain data, in which each object that has the key `marker` is replaced. */
function substitute(value: unknown, marker: string, replace: (found: never) => unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (marker in value) return replace(value as never);
  if (Array.isArray(value)) return value.map((item) => substitute(item, marker, replace));
  const present = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(present.map(([key, item]) => [key, substitute(item, marker, replace)]));
}

/** Saves any plain data that hold nodes, with all the nodes that those depend on. */
export function saveGraph(trace: object): SavedGraph {
  const roots: Node[] = [];
  // A node is recognised by its `graph` key.
  substitute(trace, "graph", (node: Node) => roots.push(node));
  const order = reachable(roots);
  const positions = new Map(order.map((node, position) => [node, position]));
  const nodes = order.map(({ op, args, length, sizes, values }) => ({
    op,
    args: args.map((arg) => positions.get(arg) as number),
    length,
    sizes,
    ...(values && { values }),
  }));
  return {
    version: VERSION,
    nodes,
    trace: substitute(trace, "graph", (node: Node) => ({ nodeAt: positions.get(node) })),
  };
}

/** Makes the saved nodes again in an empty `graph`, and returns a copy of what `saveGraph` was given. `visit` sees each node. */
export function loadGraph(graph: Graph, saved: SavedGraph, visit?: (node: Node) => void): unknown {
  if (saved?.version !== VERSION) {
    const message = `A saved model has version ${show(saved?.version)}, but this release reads version ${VERSION}. Use one release of Fermiac on both sides.`;
    throw new FermiacError("invalid-option", message);
  }
  const nodes: Node[] = [];
  for (const { op, args, length, sizes, values } of saved.nodes) {
    const operands = args.map((position) => nodes[position]);
    if (op === "constant") nodes.push(graph.constant(values?.[0] as number));
    else if (args.length === 0) nodes.push(graph.leaf(op, length, values && Float64Array.from(values)));
    else nodes.push(graph.make(op, operands, length, sizes));
    visit?.(nodes[nodes.length - 1]);
  }
  return substitute(saved.trace, "nodeAt", ({ nodeAt }: { nodeAt: number }) => nodes[nodeAt]);
}
