// Shortens the sum of squared residuals of a multilevel linear model, which has too many groups for least-squares.ts.
// Within a group the coefficients are the same in every row. So rotations, which keep the sum, leave the group with one
// row for each coefficient that varies by group. What remains of its other rows is an ordinary least-squares problem.
import { add, map, mul, sum } from "../graph/algebra.js";
import { concat, gather, indices } from "../graph/arrange.js";
import { matmul } from "../graph/compound.js";
import type { Node } from "../graph/node.js";
import { Expansion, upperFactorOf, writeColumn } from "./least-squares.js";

const MIN_ROWS = 200;
/** The rows must become at least this many times fewer. */
const MIN_SAVING = 3;
/** Bounds rows × columns, and so the memory and the time that compiling takes. */
const MAX_ENTRIES = 2 ** 23;

/** Numbers the distinct combinations of some indices. It gives each row's number, and the first row of each. */
function groupsOf(gathers: readonly Node[]): { groupOf: Float64Array; firsts: number[] } {
  let groupOf: Float64Array = new Float64Array(gathers[0].length);
  let firsts: number[] = [];
  for (const {
    args: [source, index],
  } of gathers) {
    const numbers = new Map<number, number>();
    firsts = [];
    groupOf = groupOf.map((group, row) => {
      const key = group * source.length + (index.values as Float64Array)[row];
      if (!numbers.has(key)) numbers.set(key, firsts.push(row) - 1);
      return numbers.get(key) as number;
    });
  }
  return { groupOf, firsts };
}

/**
 * Takes each row of `table` into its group's `pivots` rows of the result, by Givens rotations. That leaves 0 in the
 * table's first `pivots` columns. The table is stored by column, and the result by row.
 */
function rotateIntoGroups(
  table: Float64Array,
  groupOf: Float64Array,
  groups: number,
  pivots: number,
): Float64Array {
  const rows = groupOf.length;
  const width = table.length / rows;
  const kept = new Float64Array(groups * pivots * width);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < pivots; k++) {
      const start = (groupOf[row] * pivots + k) * width;
      const pivot = kept[start + k];
      const entry = table[k * rows + row];
      if (entry === 0) continue;
      // Scaling first keeps the squares in range.
      const scale = Math.max(Math.abs(pivot), Math.abs(entry));
      const length = scale * Math.sqrt((pivot / scale) * (pivot / scale) + (entry / scale) * (entry / scale));
      const cos = pivot / length;
      const sin = entry / length;
      for (let j = k; j < width; j++) {
        const upper = kept[start + j];
        kept[start + j] = cos * upper + sin * table[j * rows + row];
        table[j * rows + row] = cos * table[j * rows + row] - sin * upper;
      }
    }
  }
  return kept;
}

/** Results so far, since the prior, the likelihood and the posterior are compiled from the same nodes. */
const reduced = /* @__PURE__ */ new WeakMap<Node, Node>();

/** Σ residuals² over fewer rows, or `undefined` if the residuals are not of that form or it would not pay. */
export function groupedSumOfSquares(residuals: Node): Node | undefined {
  const { graph, length: rows } = residuals;
  if (rows < MIN_ROWS || reduced.has(residuals)) return reduced.get(residuals);
  const columns = new Expansion(true).columnsOf(residuals) ?? [];
  const [local, shared] = [columns.filter(({ picked }) => picked), columns.filter(({ picked }) => !picked)];
  const [pivots, width] = [local.length, columns.length];
  if (pivots === 0 || rows * width > MAX_ENTRIES) return undefined;
  const { groupOf, firsts } = groupsOf(local.map(({ picked }) => picked as Node));
  const count = firsts.length * pivots;
  if (MIN_SAVING * (count + shared.length) > rows) return undefined;

  const table = new Float64Array(rows * width);
  for (const [k, column] of [...local, ...shared].entries())
    writeColumn(column, 0, table.subarray(k * rows, (k + 1) * rows));
  const kept = rotateIntoGroups(table, groupOf, firsts.length, pivots);
  const size = shared.length;
  const rest = size > 0 ? upperFactorOf(table.subarray(pivots * rows), size) : new Float64Array(0);
  if (!kept.every(Number.isFinite) || !rest.every(Number.isFinite)) return undefined;

  const sampleRows = graph.data(indices(count, (i) => firsts[Math.floor(i / pivots)]));
  const terms = local.map(({ coefficient, picked }, k) => {
    const column = graph.data(indices(count, (i) => kept[i * width + k]));
    return mul(mul(gather(picked as Node, sampleRows), column), coefficient);
  });
  let total = graph.constant(0);
  if (size > 0) {
    const coefficients = concat(shared.map(({ coefficient }) => coefficient));
    const matrix = indices(count * size, (at) => kept[Math.floor(at / size) * width + pivots + (at % size)]);
    terms.push(matmul(graph.data(matrix), coefficients, count, size, 1));
    total = sum(map("square", matmul(graph.data(rest), coefficients, size, size, 1)));
  }
  total = add(
    total,
    sum(
      map(
        "square",
        terms.reduce((a, b) => add(a, b)),
      ),
    ),
  );
  reduced.set(residuals, total);
  return total;
}
