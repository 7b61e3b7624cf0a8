// Makes matrix products and recurrences (scans), and makes any node again from other arguments.
import { LEAST_SPARSE_COLUMNS, LEAST_SPARSE_ROWS } from "../../../assembly/math/linear/sparse-limits";
import { broadcast, map, mul, sum } from "./algebra.js";
import { gather, place, slice, transpose, zeros } from "./arrange.js";
import { isElementwise } from "./elementwise.js";
import { Graph } from "./graph.js";
import { loopedNodes, mapNodes, type Node, partsOfScan, reachable } from "./node.js";

/** The product of row-major matrices, `rows` × `inner` and `inner` × `columns`. */
export function matmul(left: Node, right: Node, rows: number, inner: number, columns: number): Node {
  if (inner === 0) return zeros(left, rows * columns);
  if (rows === 1 && columns === 1) return sum(mul(left, right));
  if (inner === 1 && (rows === 1 || columns === 1)) return mul(left, right);
  // Tall data are stored by column, so that loops run along the long side.
  if (columns === 1 && left.values && rows > inner)
    return matmul(right, transpose(left, rows, inner), 1, inner, rows);
  return left.graph.make("matmul", [left, right], rows * columns, [rows, inner, columns]);
}

/** Whether the left side of a product is data of which over two thirds are 0, and large enough to gain by that. */
export function skipsZeros({ values }: Node, rows: number, columns: number): boolean {
  if (!values || rows < LEAST_SPARSE_ROWS || columns < LEAST_SPARSE_COLUMNS) return false;
  let others = 0;
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) others++;
  return 3 * others < values.length;
}

/**
 * A recurrence over scalars. A carry is a vector with one value for each step, so a step is written as element-wise
 * operations on such vectors. Whatever does not depend on a carry is then an ordinary vector, computed outside the
 * loop.
 */
export function scan(carries: Node[], firsts: Node[], nexts: Node[], backwards = false): Node {
  const [{ graph, length: steps }] = carries;
  const args = [...carries, ...firsts, ...nexts.map((next) => broadcast(next, steps))];
  return graph.make("scan", args, carries.length * (steps + 1), [steps, +backwards]);
}

/** The values of a scan's carry `k` as each step begins. */
export function statesBefore(node: Node, k: number): Node {
  const [steps, backwards] = node.sizes;
  return slice(node, k * (steps + 1) + backwards, steps);
}

/** The values of a scan's carry `k` as each step ends. */
export function statesAfter(node: Node, k: number): Node {
  const [steps, backwards] = node.sizes;
  return slice(node, k * (steps + 1) + 1 - backwards, steps);
}

/** The same operation on other arguments. */
export function remake(node: Node, args: readonly Node[]): Node {
  const { op, length, sizes, graph } = node;
  if (args.every((arg, i) => arg === node.args[i])) return node;
  if (op === "broadcast") return broadcast(args[0], length);
  if (isElementwise(op)) return map(op, ...args);
  if (op === "sum") return sum(args[0], sizes[0] === 1);
  if (op === "slice") return slice(args[0], sizes[0], length);
  if (op === "gather") return gather(args[0], args[1]);
  if (op === "transpose") return transpose(args[0], sizes[0], sizes[1]);
  if (op === "concat") return place(args, sizes, length);
  return graph.make(op, args, length, sizes);
}

/** The same nodes in a graph of their own, so that work on them leaves the first graph as it was. Data are shared. */
export function copyOf(roots: readonly Node[]): Node[] {
  const graph = new Graph(roots[0].graph.tooLargeMessage);
  const copy = ({ op, args, length, sizes, values }: Node, copied: (arg: Node) => Node): Node => {
    if (op === "constant") return graph.constant(values?.[0] as number);
    return args.length === 0
      ? graph.leaf(op, length, values)
      : graph.make(op, args.map(copied), length, sizes);
  };
  return roots.map(mapNodes(reachable(roots), copy));
}

/**
 * Once a scan has run, the history of its carries gives any value inside its loop for all steps at once. This returns
 * a function from `roots`, and from the looped nodes that they depend on, to those ordinary vectors.
 */
export function replay(finished: Node, roots: readonly Node[]): (node: Node) => Node {
  const replayed = new Map(
    partsOfScan(finished).carries.map((carry, k) => [carry, statesBefore(finished, k)]),
  );
  const lookUp = (node: Node): Node => replayed.get(node) ?? node;
  for (const node of loopedNodes(roots)) {
    if (node.op !== "carry") replayed.set(node, remake(node, node.args.map(lookUp)));
  }
  return lookUp;
}
