// The accept loop of a random walk on a JavaScript target, on both engines. Its noise comes from a kernel, and
// staying in JavaScript saves crossing the boundary at every step. The chain is the one that the kernel would give.
import { ACCEPTED, INVALID, UNBOUNDED } from "../../assembly/mcmc/metropolis-rule";
import type { Point } from "../density/point.js";

export interface CallbackWalk {
  logDensity: (x: Point) => unknown;
  /** The reused argument, or nothing if the callback takes a number. */
  point: Float64Array | undefined;
  /** The error for a value that is not a number, at the step that starts at `at`. */
  refuse(value: unknown, row: Float64Array, at: number): Error;
  steps: Float64Array;
  logUniforms: Float64Array;
}

export function followCallback(
  { logDensity, point, refuse, steps, logUniforms }: CallbackWalk,
  row: Float64Array,
  tally: Float64Array,
  rows: Float64Array,
  count: number,
): void {
  const dimension = row.length - 1;
  let current = row[dimension];
  let accepted = 0;
  for (let i = 0, at = 0, out = 0; i < count; i++, at += dimension) {
    if (point) for (let axis = 0; axis < dimension; axis++) point[axis] = row[axis] + steps[at + axis];
    const value = logDensity(point ?? row[0] + steps[at]);
    if (typeof value !== "number") throw refuse(value, row, at);
    if (logUniforms[i] < value - current) {
      // Added afresh, since the callback may have changed its argument.
      for (let axis = 0; axis < dimension; axis++) rows[out++] = row[axis] += steps[at + axis];
      current = value;
      accepted++;
    } else {
      if (Number.isNaN(value)) tally[INVALID]++;
      for (let axis = 0; axis < dimension; axis++) rows[out++] = row[axis];
    }
    rows[out++] = current;
  }
  row[dimension] = current;
  tally[ACCEPTED] += accepted;
  if (current === Infinity) tally[UNBOUNDED] = 1;
}
