// Makes the sum of squared residuals of a linear model cost the same for any number of rows. Where the residuals are
// A c, for data A with few columns and any scalars c, that sum is |R c|², with R from a QR decomposition of A that is
// done once. Unlike the normal equations, this does not square the condition number.
import { absorbRows } from "#kernels/runtime";
import { viewOf, workspace } from "../../engine/resident.js";
import { scoped } from "../../engine/scope.js";
import { map, mul, neg, sum } from "../graph/algebra.js";
import { concat, slice } from "../graph/arrange.js";
import { matmul } from "../graph/compound.js";
import type { Node } from "../graph/node.js";

const MIN_ROWS = 24;
const MAX_COLUMNS = 256;
/** Bounds rows × columns², and so the decomposition to about a second. */
const MAX_WORK = 4e9;
const BLOCK_ROWS = 128;
/** About what a gathered and scattered value costs, in entries of a matrix product. */
const GATHER_COST = 6;

/** One column of A and its entry in c. */
export interface Column {
  readonly coefficient: Node;
  /** The column is the product of these, or all ones. */
  readonly factors: readonly Float64Array[];
  /** For a coefficient picked by group: the column is 0 except in the rows where `index` equals `level`. */
  readonly group?: { readonly index: Float64Array; readonly level: number };
  /** Stands for all the groups' columns at once: a gather whose values multiply the coefficient, row by row. */
  readonly picked?: Node;
}

/** Writes a node as A c, if it has that form. `cost` counts the operations that each row would take otherwise. */
export class Expansion {
  cost = 0;
  #visits = 0;

  constructor(readonly keepsGathers = false) {}

  columnsOf(node: Node): Column[] | undefined {
    const { op, args, sizes, values, graph, length } = node;
    const [a, b] = args;
    if (this.#visits++ > 4 * MAX_COLUMNS) return undefined;
    this.cost++;
    if (length === 1) return [{ coefficient: node, factors: [] }];
    if (values) return [{ coefficient: graph.constant(1), factors: [values] }];
    if (op === "broadcast") return this.columnsOf(a);
    if (op === "mul") return this.#product(a, b);
    if (op === "add" || op === "sub") {
      const first = this.columnsOf(a);
      const second = first && this.columnsOf(b);
      const negated = (column: Column): Column => ({ ...column, coefficient: neg(column.coefficient) });
      return second && [...first, ...(op === "add" ? second : second.map(negated))];
    }
    if (op === "gather" && this.keepsGathers)
      return [{ coefficient: graph.constant(1), factors: [], picked: node }];
    if (a?.length > MAX_COLUMNS) return undefined;
    const each = (column: (k: number) => Omit<Column, "coefficient">): Column[] =>
      Array.from({ length: a.length }, (_, k) => ({ coefficient: slice(a, k, 1), ...column(k) }));
    const known = b?.values;
    if (op === "gather" && known) {
      this.cost += GATHER_COST;
      return each((level) => ({ factors: [], group: { index: known, level } }));
    }
    if (op === "matmul" && sizes[0] === 1 && known) {
      this.cost += a.length;
      return each((k) => ({ factors: [known.subarray(k * length, (k + 1) * length)] }));
    }
    return undefined;
  }

  #product(a: Node, b: Node): Column[] | undefined {
    const { values } = b;
    if (b.length === 1) {
      return this.columnsOf(a)?.map((column) => ({ ...column, coefficient: mul(column.coefficient, b) }));
    }
    return (
      values && this.columnsOf(a)?.map((column) => ({ ...column, factors: [...column.factors, values] }))
    );
  }
}

/** Fills `out` with a column's values, from row `start` on. */
export function writeColumn(
  { factors, group }: Omit<Column, "coefficient">,
  start: number,
  out: Float64Array,
): void {
  if (factors.length === 0) out.fill(1);
  else out.set(factors[0].subarray(start, start + out.length));
  for (let k = 1; k < factors.length; k++)
    for (let i = 0; i < out.length; i++) out[i] *= factors[k][start + i];
  if (group) for (let i = 0; i < out.length; i++) if (group.index[start + i] !== group.level) out[i] = 0;
}

/** R, row by row. A is fed in a block of rows at a time, so that it is never stored whole. */
function upperFactor(columns: readonly Omit<Column, "coefficient">[], rows: number): Float64Array {
  const size = columns.length;
  return scoped(() => {
    const upper = workspace(size * size);
    const block = workspace(size * BLOCK_ROWS);
    viewOf(upper).fill(0);
    for (let start = 0; start < rows; start += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, rows - start);
      const view = viewOf(block);
      for (let k = 0; k < size; k++)
        writeColumn(columns[k], start, view.subarray(k * count, (k + 1) * count));
      absorbRows(upper, block, size, count);
    }
    return viewOf(upper).slice();
  });
}

/** R for a matrix that is given as its `size` columns, one after another. */
export function upperFactorOf(columns: Float64Array, size: number): Float64Array {
  const rows = columns.length / size;
  const column = (k: number): Float64Array => columns.subarray(k * rows, (k + 1) * rows);
  return upperFactor(
    Array.from({ length: size }, (_, k) => ({ factors: [column(k)] })),
    rows,
  );
}

/**
 * Moves a coefficient's constant factor into its column, which spares the multiplication at run time. The coefficient
 * of a group that has no rows is dropped, as it need not be finite.
 */
function absorbConstants(columns: readonly Column[], upper: Float64Array): Node[] {
  return columns.map(({ coefficient, group }, k) => {
    if (group && columns.every((_, row) => upper[row * columns.length + k] === 0))
      return coefficient.graph.constant(0);
    const factor = coefficient.op === "mul" ? coefficient.args[1].values : undefined;
    if (!factor) return coefficient;
    for (let at = k; at < upper.length; at += columns.length) upper[at] *= factor[0];
    return coefficient.args[0];
  });
}

/** Results so far, since the prior, the likelihood and the posterior are compiled from the same nodes. */
const reduced = /* @__PURE__ */ new WeakMap<Node, Node>();

/** Σ residuals² as |R c|², or `undefined` if the residuals are not of that form or it would not pay. */
export function reducedSumOfSquares(residuals: Node): Node | undefined {
  const { graph, length: rows } = residuals;
  if (rows < MIN_ROWS || reduced.has(residuals)) return reduced.get(residuals);
  const expansion = new Expansion();
  const columns = expansion.columnsOf(residuals);
  if (!columns) return undefined;
  const size = columns.length;
  if (size > MAX_COLUMNS || 2 * size * size > rows * expansion.cost || rows * size * size > MAX_WORK)
    return undefined;
  const upper = upperFactor(columns, rows);
  const coefficients = concat(absorbConstants(columns, upper));
  if (!upper.every(Number.isFinite)) return undefined;
  const total = sum(map("square", matmul(graph.data(upper), coefficients, size, size, 1)));
  reduced.set(residuals, total);
  return total;
}
