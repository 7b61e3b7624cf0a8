// The dataflow graph that the compiler works on. Every node is a flat array of doubles, and one of length 1 is a
// scalar. Checkpoints hold a hash of a graph, so the names of operations and the meaning of `sizes` cannot change.
import type { ElementwiseOp } from "./elementwise.js";
import type { Graph } from "./graph.js";

/** Operations done by the kernel of the same name, which takes the result, the node's arguments, then its sizes. */
const KERNEL_OPS = [
  "matmul",
  "matmulTransposed",
  "sparseMatmul",
  "choleskyFactor",
  "choleskyAdjoint",
  "solve",
  "scatter",
  "sumLog",
  "largest",
  "exponentials",
  "sines",
  "cosines",
  "transpose",
  "millsRatios",
  "strongMatmul",
  "strongSolve",
  "strongCholeskyAdjoint",
  // These two are not kernels, but are called in the same way. See external.ts.
  "external",
  "externalAdjoint",
] as const;

export type KernelOp = (typeof KERNEL_OPS)[number];

export type Op =
  | ElementwiseOp
  | KernelOp
  /** A number written in the source. Simplification may depend on its value. */
  | "constant"
  /** Known values that the emitted code reads from memory, so that other data can reuse that code. */
  | "data"
  /** The array that the compiled code is called with. */
  | "input"
  /** The total of its argument. Sizes: 1 if each term may be off by about 1e-16, however small the term is. */
  | "sum"
  /** Consecutive values of its argument. Sizes: the offset of the first. */
  | "slice"
  /** values[index[i]] for each i. Arguments: the values, and the index, which is data. */
  | "gather"
  /** Its arguments side by side, with 0 in any gaps. Sizes: the offset of each, in rising order. */
  | "concat"
  /** The outputs of a numerical solver, alone or with their derivatives. See solver.ts. */
  | "solver"
  | "linearizedSolver"
  /** One number of a recurrence's state. It stands for that number's value as each step begins. */
  | "carry"
  /**
   * A recurrence. Arguments: the carries, their first values, their next values. Sizes: the steps, and 1 if it runs
   * backwards. Its value is the history of each carry in turn, steps + 1 numbers apiece.
   */
  | "scan";

export interface Node {
  readonly graph: Graph;
  /** Larger than the id of every argument. */
  readonly id: number;
  readonly op: Op;
  readonly args: readonly Node[];
  readonly length: number;
  /** Whole numbers that are part of the operation, such as an offset or the sides of a matrix. */
  readonly sizes: readonly number[];
  /** The values of a constant or of data. */
  readonly values: Float64Array | undefined;
  /** Whether it depends on a carry, and so is computed inside its scan. */
  readonly looped: boolean;
}

/** The operations that only move values about. */
export const REARRANGEMENTS: readonly Op[] = ["broadcast", "slice", "gather", "transpose", "concat"];

export function isKernel(op: Op): op is KernelOp {
  return (KERNEL_OPS as readonly string[]).includes(op);
}

/** The roots and all that they depend on, arguments first. The search stops at any node that fails `follow`. */
export function reachable(roots: readonly Node[], follow?: (node: Node) => boolean): Node[] {
  const found = new Set<Node>();
  const pending = [...roots];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (found.has(node) || (follow && !follow(node))) continue;
    found.add(node);
    for (const arg of node.args) pending.push(arg);
  }
  return [...found].sort((a, b) => a.id - b.id);
}

/** Computes a result for each node of `order` from those of earlier nodes, and returns a function to look them up. */
export function mapNodes<Result>(
  order: readonly Node[],
  visit: (node: Node, resultOf: (earlier: Node) => Result) => Result,
): (node: Node) => Result {
  const results = new Map<Node, Result>();
  const resultOf = (node: Node): Result => results.get(node) as Result;
  for (const node of order) results.set(node, visit(node, resultOf));
  return resultOf;
}

export function isConstant(node: Node, value: number): boolean {
  return node.op === "constant" && node.values?.[0] === value;
}

/** The values of a node that is known at compile time. A broadcast gives just its one value. */
export function knownValues(node: Node): Float64Array | undefined {
  return node.op === "broadcast" ? node.args[0].values : node.values;
}

/** Splits a scan's arguments into its carries, their first values and their next values. */
export function partsOfScan({ args }: Pick<Node, "args">): Record<"carries" | "firsts" | "nexts", Node[]> {
  const count = args.length / 3;
  return {
    carries: args.slice(0, count),
    firsts: args.slice(count, 2 * count),
    nexts: args.slice(2 * count),
  };
}

/** The nodes that a scan computes at each step, carries included. */
export function loopedNodes(roots: readonly Node[]): Node[] {
  return reachable(roots, (node) => node.looped);
}
