// Computes part of a long vector without the rest, by moving the slice down through the operations that made it.
import { broadcast, map } from "../graph/algebra.js";
import { concat, gather, indices, NARROW, place, slice, transpose } from "../graph/arrange.js";
import { matmul } from "../graph/compound.js";
import { isElementwise } from "../graph/elementwise.js";
import type { Node } from "../graph/node.js";

/** Beyond these, a node is computed whole and then sliced, which is slower but keeps the stack and the graph small. */
const MAX_DEPTH = 200;
const MAX_PARTS = 20_000;
const MAX_TRANSPOSED_ROWS = 16 * NARROW;

type PartOf = (node: Node, start: number, length: number) => Node;

function ofGather([values, index]: readonly Node[], start: number, length: number, partOf: PartOf): Node {
  const positions = (index.values as Float64Array).subarray(start, start + length);
  const least = positions.reduce((a, b) => Math.min(a, b));
  const most = positions.reduce((a, b) => Math.max(a, b));
  return gather(
    partOf(values, least, most - least + 1),
    values.graph.data(positions.map((at) => at - least)),
  );
}

function ofConcat({ args, sizes, graph }: Node, start: number, length: number, partOf: PartOf): Node {
  const [parts, offsets]: [Node[], number[]] = [[], []];
  for (const [k, arg] of args.entries()) {
    const [from, to] = [Math.max(start, sizes[k]), Math.min(start + length, sizes[k] + arg.length)];
    if (from >= to) continue;
    parts.push(partOf(arg, from - sizes[k], to - from));
    offsets.push(from - start);
  }
  return parts.length > 0 ? place(parts, offsets, length) : broadcast(graph.constant(0), length);
}

/** The part from the whole rows that hold it, each of which is `width` long. */
function fromRows(
  width: number,
  start: number,
  length: number,
  rowsOf: (first: number, count: number) => Node,
): Node {
  const first = Math.floor(start / width);
  return slice(rowsOf(first, Math.ceil((start + length) / width) - first), start - first * width, length);
}

function ofProduct(
  { args: [left, right], sizes }: Node,
  start: number,
  length: number,
  partOf: PartOf,
): Node {
  const [, inner, columns] = sizes;
  const [row, column] = [Math.floor(start / columns), start % columns];
  if (right.values && column + length <= columns) {
    const positions = indices(
      inner * length,
      (i) => Math.floor(i / length) * columns + column + (i % length),
    );
    const some = gather(right, right.graph.data(positions));
    return matmul(partOf(left, row * inner, inner), some, 1, inner, length);
  }
  return fromRows(columns, start, length, (first, count) =>
    matmul(partOf(left, first * inner, count * inner), right, count, inner, columns),
  );
}

function moveDown(node: Node, start: number, length: number, partOf: PartOf): Node | undefined {
  const { op, args, sizes } = node;
  if (op === "slice") return partOf(args[0], sizes[0] + start, length);
  if (op === "gather" && args[1].values) return ofGather(args, start, length, partOf);
  if (op === "concat") return ofConcat(node, start, length, partOf);
  if (op === "matmul") return ofProduct(node, start, length, partOf);
  if (op === "transpose" && sizes[0] <= MAX_TRANSPOSED_ROWS) {
    const [rows, columns] = sizes;
    return fromRows(rows, start, length, (first, count) => {
      const pieces = Array.from({ length: rows }, (_, row) => partOf(args[0], row * columns + first, count));
      return transpose(concat(pieces), rows, count);
    });
  }
  if (op === "broadcast" || !isElementwise(op)) return undefined;
  const operands = args.map((arg) => (arg.length === 1 ? arg : partOf(arg, start, length)));
  return broadcast(map(op, ...operands), length);
}

/** The same values as `slice(root, start, length)`. Work that cannot be split, such as a scan, is still done whole. */
export function narrowed(root: Node, start: number, length: number): Node {
  const made = new Map<string, Node>();
  let depth = 0;
  const partOf: PartOf = (node, from, count) => {
    if (count === node.length) return node;
    const key = `${node.id} ${from} ${count}`;
    let part = made.get(key);
    if (!part) {
      depth++;
      if (depth < MAX_DEPTH && made.size < MAX_PARTS) part = moveDown(node, from, count, partOf);
      depth--;
      part ??= slice(node, from, count);
      made.set(key, part);
    }
    return part;
  };
  return partOf(root, start, length);
}
