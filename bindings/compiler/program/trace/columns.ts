// Values that are known, but differ between the passes of a loop that are traced together.
import { indices } from "../../graph/arrange.js";
import { OPERATIONS, type Operation } from "../operations.js";
import { Column, type Scalar } from "./trace.js";

/** Thrown where passes go different ways. Those with the same key as the first are traced apart from the others. */
export class Divergence {
  constructor(readonly keys: Float64Array) {}
}

export const isKnown = (value: unknown): value is number | Column =>
  typeof value === "number" || value instanceof Column;

export function allEqual(values: ArrayLike<number>): boolean {
  for (let i = 1; i < values.length; i++) if (!Object.is(values[i], values[0])) return false;
  return true;
}

/** The value that all the passes share. */
export function sharedValue({ values }: Column): number {
  if (!allEqual(values)) throw new Divergence(values);
  return values[0];
}

/** Whether a test holds, which must be the same for all the passes. */
export function sharedTruth({ values }: Column): boolean {
  const holds = values[0] !== 0;
  for (let i = 1; i < values.length; i++)
    if ((values[i] !== 0) !== holds) throw new Divergence(indices(values.length, (k) => +(values[k] !== 0)));
  return holds;
}

/** An operation on known values, for each of `count` passes. */
export function computeColumn(op: Operation, args: readonly Scalar[], count: number): Float64Array {
  const out = new Float64Array(count);
  const compute = OPERATIONS[op];
  const arrays = args.map((arg) => (arg instanceof Column ? arg.values : Float64Array.of(arg as number)));
  if (arrays.length > 3) return out.map((_, i) => compute(...arrays.map((array) => array[i % array.length])));
  const [a, b = a, c = a] = arrays;
  // A single number is read at index i & 0 and a column at i & -1.
  const [p, q, r] = [a, b, c].map(({ length }) => (length === 1 ? 0 : -1));
  // The arithmetic of indices and their checks is most of the work, and has loops that make no call.
  if (op === "add") for (let i = 0; i < count; i++) out[i] = a[i & p] + b[i & q];
  else if (op === "sub") for (let i = 0; i < count; i++) out[i] = a[i & p] - b[i & q];
  else if (op === "mul") for (let i = 0; i < count; i++) out[i] = a[i & p] * b[i & q];
  else if (op === "le") for (let i = 0; i < count; i++) out[i] = +(a[i & p] <= b[i & q]);
  else for (let i = 0; i < count; i++) out[i] = compute(a[i & p], b[i & q], c[i & r]);
  return out;
}
