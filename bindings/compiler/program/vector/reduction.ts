// Turns a cycle of additions, such as `total += term` in a loop, into sums of vectors. A loop inside another gives a
// total for each outer pass, and if its terms are data times the same numbers each time, a matrix product.
import { add, broadcast, sub, sum } from "../../graph/algebra.js";
import { indices, NARROW, scatter } from "../../graph/arrange.js";
import { matmul } from "../../graph/compound.js";
import type { Node } from "../../graph/node.js";
import type { Trace } from "../trace/trace.js";
import { type Batches, membersOfAll } from "./batches.js";
import { InOrder } from "./in-order.js";
import type { Vectors } from "./vectors.js";

/** Fewer terms than this are not worth code of their own. */
const MANY_TERMS = 1000;

/** Whether a cycle only adds, and nothing else reads its partial sums. */
export function isReduction(
  trace: Trace,
  all: Batches,
  uses: Int32Array,
  batches: readonly number[],
): boolean {
  const own = new Set(batches);
  const args = trace.args.values;
  const isShared = (reference: number): boolean =>
    reference >= 0 && uses[reference] > 1 && own.has(all.batchOf[reference]);
  return batches.every((batch) => {
    const ids = all.members[batch];
    const op = trace.opOf(ids[0]);
    return (
      (op === "add" || op === "sub") &&
      !ids.some((id) => isShared(args[trace.arity * id]) || isShared(args[trace.arity * id + 1]))
    );
  });
}

/** Terms from one batch with one sign, and the total that each belongs to. */
interface Terms {
  readonly references: number[];
  readonly totals: number[];
}

/** The totals as data times a vector, if each has the same number of terms, and those have that form. */
function asProduct(
  vectors: Vectors,
  references: Int32Array,
  totals: Float64Array,
  rows: number,
): Node | undefined {
  const columns = references.length / rows;
  if (references[0] < 0 || !Number.isInteger(columns) || vectors.trace.opOf(references[0]) !== "mul")
    return undefined;
  const factors = [0, 1].map((which) => vectors.argsOf(references, which));
  const [data, vector] = factors[0][0] < 0 ? factors : factors.reverse();
  for (let row = 0, i = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, i++)
      if (totals[i] !== row || data[i] >= 0 || vector[i] !== vector[column]) return undefined;
  }
  const matrix = vectors.graph.data(vectors.constantsOf(data));
  return matmul(matrix, vectors.readAll(vector.subarray(0, columns)), rows, columns, 1);
}

function totalsOf(vectors: Vectors, terms: Terms, count: number): Node {
  const references = new Int32Array(terms.references).reverse();
  if (count === 1) return sum(vectors.readAll(references));
  // The totals were numbered from the last.
  const totals = indices(references.length, (i) => count - 1 - terms.totals[references.length - 1 - i]);
  return (
    asProduct(vectors, references, totals, count) ??
    scatter(vectors.readAll(references), vectors.graph.data(totals), count)
  );
}

/**
 * Totals of products that are no matrix product, since their lengths differ, are often dot products of runs. This builds
 * them so if they are, and says whether it did.
 */
export function buildRuns(
  vectors: Vectors,
  uses: Int32Array,
  [batch, ...others]: readonly number[],
): boolean {
  const { trace } = vectors;
  const { batchOf, members } = vectors.batches;
  const ids = members[batch];
  const terms = vectors.argsOf(ids, 1);
  const products = batchOf[terms[0]];
  if (
    others.length > 0 ||
    terms[0] < 0 ||
    trace.opOf(terms[0]) !== "mul" ||
    members[products].length !== ids.length
  )
    return false;
  const lengths = new Set<number>();
  for (let i = 1, start = 0; i <= ids.length; i++) {
    if (batchOf[terms[i - 1]] !== products || uses[terms[i - 1]] > 1) return false;
    if (i < ids.length && trace.args.values[trace.arity * ids[i]] === ids[i - 1]) continue;
    lengths.add(i - start);
    start = i;
  }
  if (lengths.size === 1 || ids.length < MANY_TERMS) return false;
  const runs = new InOrder(vectors, uses, [batch, products]);
  if (runs.density < NARROW) return false;
  runs.build();
  return true;
}

export function buildReduction(vectors: Vectors, batches: readonly number[]): void {
  const { trace, graph, positionOf } = vectors;
  const { batchOf } = vectors.batches;
  const args = trace.args.values;
  const own = new Uint8Array(vectors.batches.members.length);
  for (const batch of batches) own[batch] = 1;
  const ids = membersOfAll(vectors.batches, batches);
  // Going backwards, each partial sum learns its total and its sign from the one addition that reads it. Until the
  // end its position holds those, as ±(total + 1), or 0 if it is a total itself.
  for (let i = 0; i < ids.length; i++) positionOf[ids[i]] = 0;
  const groups = new Map<number, Terms>();
  let count = 0;
  for (let i = ids.length - 1; i >= 0; i--) {
    const id = ids[i];
    positionOf[id] ||= ++count;
    for (let which = 1; which >= 0; which--) {
      const reference = args[trace.arity * id + which];
      const signed = which === 1 && trace.opOf(id) === "sub" ? -positionOf[id] : positionOf[id];
      if (reference >= 0 && own[batchOf[reference]]) positionOf[reference] = signed;
      else if (reference >= 0 || trace.constants.values[~reference] !== 0) {
        const key = Math.sign(signed) * (reference < 0 ? 1 : batchOf[reference] + 2);
        const terms = groups.get(key) ?? { references: [], totals: [] };
        if (terms.totals.push(Math.abs(signed) - 1) === 1) groups.set(key, terms);
        terms.references.push(reference);
      }
    }
  }
  let result = graph.constant(0);
  for (const [key, terms] of groups) result = (key > 0 ? add : sub)(result, totalsOf(vectors, terms, count));
  for (let i = 0; i < ids.length; i++) positionOf[ids[i]] = count - Math.abs(positionOf[ids[i]]);
  for (const batch of batches) vectors.set(batch, broadcast(result, count));
}
