// Factorises a copula's matrix so that scenarios share all that they can. Inputs that no chain of correlations joins are
// factorised apart. Within a group, Cholesky's factor makes each input depend only on those before it.
import { cholesky } from "#kernels/math";
import { semidefiniteFactor } from "../../../math/semidefinite.js";

/** @internal Inputs that are joined by correlations. */
export interface Group {
  /** Their rows of the matrix. */
  readonly places: readonly number[];
  /** The lower-triangular factor of their part of it. */
  readonly factor: Float64Array;
}

/** The connected components of the entries that are not 0, each in the given order. */
function componentsOf(matrix: Float64Array, order: readonly number[]): number[][] {
  const left = new Set(order);
  const components: number[][] = [];
  for (const start of left) {
    const found = new Set([start]);
    for (const i of found) {
      left.delete(i);
      for (const j of left) if (matrix[i * order.length + j] !== 0) found.add(j);
    }
    components.push(order.filter((i) => found.has(i)));
  }
  return components;
}

function factorOf(matrix: Float64Array, size: number, places: readonly number[]): Float64Array | undefined {
  const { length } = places;
  const part = new Float64Array(length * length).map(
    (_, at) => matrix[places[Math.floor(at / length)] * size + places[at % length]],
  );
  const factor = part.slice();
  return cholesky(factor, length) ? factor : semidefiniteFactor(part, length);
}

/**
 * @internal `order` lists all the rows. A group that is not positive semidefinite takes its part of `repaired`, and with
 * none there is no result.
 */
export function factorGroups(
  matrix: Float64Array,
  order: readonly number[],
  repaired?: Float64Array,
): Group[] | undefined {
  const groups: Group[] = [];
  for (const places of componentsOf(matrix, order)) {
    const factor =
      factorOf(matrix, order.length, places) ?? (repaired && factorOf(repaired, order.length, places));
    if (!factor) return undefined;
    groups.push({ places, factor });
  }
  return groups;
}
