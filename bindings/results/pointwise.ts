// The log likelihood of each observation under each draw. The whole matrix may be too large to hold, so it is read a
// block of observations at a time.
import type { Warning } from "../core/errors.js";

/** @internal */
export interface PointwiseLikelihood {
  /** One for each observation. */
  readonly names: readonly string[];
  /** The numbers that were observed, end to end, if they are known. */
  readonly observed?: Float64Array;
  readonly warnings?: readonly Warning[];
  /** Writes a row for each draw, which holds the `count` observations from `first` on. */
  fill(first: number, count: number, out: Float64Array): void;
}
