// How far a model is from a recording of CmdStan's.
import type { Recording } from "./recording.js";

export interface Differentiable {
  logDensity(x: ArrayLike<number>): number;
  gradient(x: ArrayLike<number>): Float64Array;
}

/** The error relative to `scale`. Equal infinities agree, and so do two NaNs. */
export function relativeError(actual: number, expected: number, scale: number): number {
  if (actual === expected || Object.is(actual, expected)) return 0;
  const error = Math.abs(actual - expected) / scale;
  return Number.isNaN(error) ? Infinity : error;
}

export const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), 0);

/** The worst error of any partial derivative, relative to itself, or to 1 if it is smaller. */
export function gradientError(model: Differentiable, { points }: Recording): number {
  return largest(
    points.flatMap(({ unconstrained, gradient }) => {
      const ours = model.gradient(unconstrained);
      return gradient.map((slope, i) => relativeError(ours[i], slope, Math.max(1, Math.abs(slope))));
    }),
  );
}

/** The worst error of the log density once a constant is allowed for, relative to its size. */
export function densityError(model: Differentiable, { points }: Recording): number {
  const [first, ...others] = points;
  const constant = model.logDensity(first.unconstrained) - first.logDensity;
  return largest(
    others.map(({ unconstrained, logDensity }) => {
      const scale = Math.max(1, Math.abs(logDensity), Math.abs(first.logDensity));
      return relativeError(model.logDensity(unconstrained) - constant, logDensity, scale);
    }),
  );
}
