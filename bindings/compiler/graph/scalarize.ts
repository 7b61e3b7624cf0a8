// Writes an operation on arrays out element by element (scalarisation), so that each element has a node of its own.
// Such a node is a scalar, or a vector that holds the element for every step of a scan or every member of a batch.
import { add, div, map, mul, sub } from "./algebra.js";
import { untransposed } from "./arrange.js";
import { isElementwise, LEAST_SHIFT } from "./elementwise.js";
import type { Graph } from "./graph.js";
import { isConstant, loopedNodes, type Node, type Op, partsOfScan } from "./node.js";

export type Elements = readonly Node[];

function tabulate(length: number, elementAt: (i: number) => Node): Node[] {
  return Array.from({ length }, (_, i) => elementAt(i));
}

/** Linear algebra on the elements of row-major matrices. */
export class ScalarAlgebra {
  /** With `skipZeros`, a product with a constant 0 is left out of a sum, even if its other factor may be NaN. */
  constructor(
    readonly graph: Graph,
    readonly skipZeros: boolean,
  ) {}

  /** left × right, for `rows` × `inner` and `inner` × `columns`. */
  matmul(left: Elements, right: Elements, [rows, inner, columns]: readonly number[]): Elements {
    return tabulate(rows * columns, (at) => {
      const start = Math.floor(at / columns) * inner;
      return this.#dot(inner, (k) => [left[start + k], right[k * columns + (at % columns)]]);
    });
  }

  /** The lower Cholesky factor. */
  cholesky(matrix: Elements, size: number): Elements {
    const lower = matrix.map(() => this.graph.constant(0));
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        const known = this.#dot(j, (k) => [lower[i * size + k], lower[j * size + k]]);
        const rest = sub(matrix[i * size + j], known);
        lower[i * size + j] = j < i ? div(rest, lower[j * size + j]) : map("sqrt", rest);
      }
    }
    return lower;
  }

  /** Solves L x = b, or Lᵀ x = b, by substitution, for each row b of `sides`. */
  solve(lower: Elements, sides: Elements, size: number, transposed: boolean): Elements {
    const x = [...sides];
    const order = (step: number): number => (transposed ? size - 1 - step : step);
    const entry = (i: number, k: number): Node => lower[transposed ? k * size + i : i * size + k];
    for (let start = 0; start < x.length; start += size) {
      for (let step = 0; step < size; step++) {
        const i = order(step);
        const known = this.#dot(step, (k) => [entry(i, order(k)), x[start + order(k)]]);
        x[start + i] = div(sub(x[start + i], known), entry(i, i));
      }
    }
    return x;
  }

  /** The sum of `length` products. */
  #dot(length: number, factorsAt: (k: number) => [Node, Node]): Node {
    let total = this.graph.constant(0);
    for (let k = 0; k < length; k++) {
      const [a, b] = factorsAt(k);
      if (!this.skipZeros || !(isConstant(a, 0) || isConstant(b, 0))) total = add(total, mul(a, b));
    }
    return total;
  }
}

/** Unrolls every step of a scan. `outer` gives the elements of the nodes outside its loop. */
function scanElements(scan: Node, outer: (node: Node) => Elements): Elements {
  const { carries, firsts, nexts } = partsOfScan(scan);
  const [steps] = scan.sizes;
  const body = loopedNodes(nexts);
  const history = [firsts.map((first) => outer(first)[0])];
  for (let t = 0; t < steps; t++) {
    const current = new Map(carries.map((carry, k) => [carry, history[t][k]]));
    const read = (node: Node): Node => current.get(node) ?? outer(node)[node.length === 1 ? 0 : t];
    for (const node of body)
      if (isElementwise(node.op)) current.set(node, map(node.op, ...node.args.map(read)));
    history.push(nexts.map(read));
  }
  return carries.flatMap((_, k) => history.map((state) => state[k]));
}

// biome-ignore format: a table
const STRUCTURAL: readonly Op[] = [
  "scan", "sum", "slice", "transpose", "choleskyFactor", "solve", "matmul", "largest", "gather", "scatter", "concat",
];

export function canScalarize(op: Op): boolean {
  return isElementwise(op) || STRUCTURAL.includes(op);
}

/** The elements of a node, made in `graph`. `elementsOf` gives those of its arguments. */
export function scalarize(graph: Graph, node: Node, elementsOf: (node: Node) => Elements): Elements {
  const { op, length, sizes } = node;
  if (op === "scan") return scanElements(node, elementsOf);
  const args = node.args.map(elementsOf);
  const [a, b] = args;
  if (op === "broadcast") return tabulate(length, () => a[0]);
  if (isElementwise(op))
    return tabulate(length, (i) => map(op, ...args.map((arg) => arg[arg.length === 1 ? 0 : i])));
  if (op === "sum") return [a.reduce((total, element) => add(total, element))];
  if (op === "slice") return a.slice(sizes[0], sizes[0] + length);
  if (op === "transpose") return tabulate(length, (at) => a[untransposed(at, sizes[0], sizes[1])]);
  const algebra = new ScalarAlgebra(graph, true);
  if (op === "choleskyFactor") return algebra.cholesky(a, sizes[0]);
  if (op === "solve") return algebra.solve(a, b, sizes[0], sizes[2] === 1);
  if (op === "matmul") return algebra.matmul(a, b, sizes);
  if (op === "largest") {
    const rowOf = (row: number): Elements => a.slice(row * sizes[1], (row + 1) * sizes[1]);
    return tabulate(length, (row) =>
      rowOf(row).reduce((most, element) => map("max", most, element), graph.constant(LEAST_SHIFT)),
    );
  }
  const out = tabulate(length, () => graph.constant(0));
  const index = node.args[1]?.values as Float64Array;
  if (op === "gather") for (let i = 0; i < length; i++) out[i] = a[index[i]];
  else if (op === "scatter")
    for (const [i, element] of a.entries()) out[index[i]] = add(out[index[i]], element);
  else if (op === "concat") {
    for (const [k, part] of args.entries())
      for (const [i, element] of part.entries()) out[sizes[k] + i] = element;
  } else throw new Error(`The operation ${op} cannot be written element by element.`);
  return out;
}
