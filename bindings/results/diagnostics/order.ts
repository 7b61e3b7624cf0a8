// Sorts draws, with or without weights, and reads quantiles and intervals from them.
import { sortWithOrder } from "#kernels/diagnostics";
import { quantileOfSorted } from "../../../assembly/results/diagnostics/sort";
import { invalid } from "../../core/errors.js";
import { neighbor } from "../../math/doubles.js";

/** @internal Draws in ascending order. */
export interface Ordered {
  /** The values. If any was NaN, all are. */
  readonly sorted: Float64Array;
  /** For weighted draws, the share of the weight up to and including each. Those of weight 0 are left out. */
  readonly cumulative?: Float64Array;
}

/** @internal Sorts a copy of the draws, and drops those of weight 0. */
export function ordered(all: Float64Array, allWeights?: Float64Array): Ordered {
  const gaps = allWeights?.includes(0);
  const values = gaps ? all.filter((_, i) => allWeights?.[i] !== 0) : all;
  const weights = gaps ? allWeights?.filter((weight) => weight !== 0) : allWeights;
  const sorted = new Float64Array(values.length);
  if (values.includes(Number.NaN)) return { sorted: sorted.fill(Number.NaN) };
  const order = new Int32Array(values.length);
  sortWithOrder(values, sorted, order, values.length);
  if (!weights) return { sorted };
  const cumulative = new Float64Array(values.length);
  let total = 0;
  for (let i = 0; i < order.length; i++) {
    total += weights[order[i]];
    cumulative[i] = total;
  }
  for (let i = 0; i < order.length; i++) cumulative[i] /= total;
  return { sorted, cumulative };
}

/**
 * @internal A quantile. It interpolates between unweighted draws. With weights, it is the first draw whose cumulative
 * weight reaches the probability.
 */
export function quantileOf({ sorted, cumulative }: Ordered, probability: number): number {
  if (!cumulative) return quantileOfSorted(sorted, sorted.length, probability);
  return sorted[countBelow(cumulative, probability)];
}

/** @internal The first draw at which the weight so far reaches `share`, counting up from the least or down from the top. */
export function valueAtShare({ sorted, cumulative }: Ordered, share: number, fromTop = false): number {
  const last = sorted.length - 1;
  if (cumulative) return sorted[countBelow(cumulative, fromTop ? 1 - share : share)];
  const rank = Math.max(0, Math.ceil(share * sorted.length) - 1);
  return sorted[fromTop ? last - rank : rank];
}

/** @internal How many of the ascending values are below `bound`. */
export function countBelow(ascending: Float64Array, bound: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** @internal The share of the weight in the first `count` draws. */
export function shareUpTo({ sorted, cumulative }: Ordered, count: number): number {
  return cumulative && count > 0 ? cumulative[count - 1] : count / sorted.length;
}

/** @internal The share of the weight below `bound`. */
export function shareBelow(order: Ordered, bound: number): number {
  return shareUpTo(order, countBelow(order.sorted, bound));
}

/** @internal The share of the weight at or below `bound`. */
export function shareAtMost(order: Ordered, bound: number): number {
  return shareBelow(order, neighbor(bound, 1));
}

/** @internal The least and the greatest draw, which must be finite. */
export function checkFiniteDraws(where: string, { sorted }: Ordered): [number, number] {
  const ends: [number, number] = [sorted[0], sorted[sorted.length - 1]];
  for (const end of ends) if (!Number.isFinite(end)) throw invalid(where, "every draw", end, "finite");
  return ends;
}

/** @internal The shortest interval between two draws that holds at least this probability. */
export function shortestInterval(order: Ordered, probability: number): [number, number] {
  const { sorted } = order;
  const count = sorted.length;
  // Cumulative weights are rounded, so an interval that holds exactly the probability must still pass.
  const needed = probability * (1 - 1e-12);
  let best: [number, number] = [sorted[0], sorted[count - 1]];
  for (let low = 0, high = 0; low < count; low++) {
    while (high < count && (high < low || shareUpTo(order, high + 1) - shareUpTo(order, low) < needed))
      high++;
    if (high === count) break;
    if (sorted[high] - sorted[low] < best[1] - best[0]) best = [sorted[low], sorted[high]];
  }
  return best;
}
