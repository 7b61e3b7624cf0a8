// Finds order statistics without a sort, by Hoare's FIND (1961).
import { Doubles } from "../../engine/arrays";

/** Selection takes about 2 log₂ n rounds. Input that forces far more would make it quadratic. */
const MOST_ROUNDS = 100;

/**
 * Lomuto's partition: moves the values below `pivot`, or with `orEqual` those not above it, to the front of the range,
 * and returns where they end. It always swaps, since a branch on random data is guessed wrong half of the time. @inline
 */
function partition(values: Doubles, low: i32, end: i32, pivot: f64, orEqual: bool): i32 {
  let next = low;
  for (let i = low; i < end; i++) {
    const value = values[i];
    values[i] = values[next];
    values[next] = value;
    next += (orEqual ? value <= pivot : value < pivot) ? 1 : 0;
  }
  return next;
}

/**
 * Moves the values of this rank and the next to their sorted places. Returns false if one is NaN or that takes too long,
 * and then the caller must sort.
 */
export function selectRank(values: Doubles, count: i32, rank: i32): bool {
  for (let i = 0; i < count; i++) if (!(values[i] <= Infinity)) return false;
  let low = 0;
  let end = count;
  // The next rank's value lies before this.
  let limit = count;
  for (let round = 0; low <= rank && end - low > 1; round++) {
    if (round === MOST_ROUNDS) return false;
    const quarter = (end - low) >> 2;
    const a = values[low + quarter];
    const b = values[end - 1 - quarter];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), values[(low + end) >> 1]));
    const below = partition(values, low, end, pivot, false);
    if (rank < below) end = below;
    else if (below > low) low = below;
    // The pivot is the least value, so its ties come next.
    else low = partition(values, low, end, pivot, true);
    if (end > rank + 1) limit = end;
  }
  for (let i = rank + 2; i < limit; i++) {
    const value = values[i];
    if (value < values[rank + 1]) {
      values[i] = values[rank + 1];
      values[rank + 1] = value;
    }
  }
  return true;
}
