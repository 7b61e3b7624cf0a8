// Shards for a job that ends in independent units of work, such as groups of particles or blocks of draws.
import type { Shards } from "./job.js";

/** @internal A `Place` is the start of a unit: all that a worker needs to go on from there, as plain data. */
export interface UnitWork<State, Place, Piece> {
  /** Nothing while the job is still tuning, which cannot be split. */
  placeOf(state: State): Place | undefined;
  /** The large fields that tuning does not touch. */
  readonly untouched?: readonly (keyof State & string)[];
  /** The place one unit on, found without doing the unit. Nothing if no unit starts here. */
  after(place: Place): Place | undefined;
  /** Does these units, inside a scope. */
  work(from: Place, units: number): Piece;
  merge(state: State, piece: Piece, from: Place, to: Place): void;
}

/** @internal */
export function unitShards<State, Place, Piece>(
  job: UnitWork<State, Place, Piece>,
): Shards<State, [Place, number], Piece> {
  return {
    isSerial: (state) => job.placeOf(state) === undefined,
    untouched: job.untouched,
    split(state) {
      let next = job.placeOf(state) as Place;
      return (wanted) => {
        const from = next;
        let units = 0;
        for (; units < wanted; units++) {
          const after = job.after(next);
          if (!after) break;
          next = after;
        }
        const to = next;
        if (units === 0) return undefined;
        return {
          steps: units,
          lanes: 1,
          follows: false,
          task: () => [from, units],
          merge: ([piece]) => void job.merge(state, piece, from, to),
        };
      };
    },
    work: ([from, units]) => job.work(from, units),
  };
}
