// Carries the curvature at a mode over to the reported values, by the delta method.
import { checkStorable } from "../../../core/checks.js";
import { clamp } from "../../../math/doubles.js";
import { addScaled, relativeMove } from "./objective.js";
import type { Problem } from "./problem.js";
import { type Flaw, reportedAt, valueOnAxis } from "./profile.js";
import type { Search } from "./search.js";

export interface Errors {
  readonly values: Float64Array;
  readonly standardErrors: Float64Array;
  /** The indices of the values that each kind of flaw touches. */
  readonly touched: Record<Flaw["kind"], number[]>;
  covariance(): number[][];
}

/** A value's derivative is taken over the first share of a standard error, or the second of the point if that is less. */
const ERROR_SHARE = 1e-3;
const POINT_SHARE = 1e-5;
/** A value is touched by a flaw that moves it by over this share of its standard error, and by more than rounding. */
const TOUCHED = 1e-2;
const ROUNDING = 1e-7;
/** Derivatives are taken this many at a time, since a model may track very many values. */
const BLOCK_VALUES = 1e6;

/** Vectors whose outer products add up to the covariance of the points: a standard error along each sound step. */
export function factorOf({ polish }: Search, flaws: readonly Flaw[]): Float64Array[] {
  if (!polish) return [];
  const scaled = polish.steps.map((step, i) => step.map((move) => move / Math.sqrt(polish.bends[i])));
  return scaled.filter((_, i) => !flaws.some(({ step }) => step === i));
}

/** How much each reported value changes along each vector, to first order. */
function changesAlong(problem: Problem, point: Float64Array, vectors: Float64Array[]): Float64Array[] {
  if (!problem.target.space) return vectors;
  const lengths = vectors.map((vector) => {
    const move = relativeMove(vector, point, 1);
    return clamp(ERROR_SHARE, ROUNDING / move, POINT_SHARE / move);
  });
  const points: Float64Array[] = [];
  for (let k = 0; k < 2 * vectors.length; k++) {
    points.push(point.slice());
    addScaled(points[k], (k % 2 ? -1 : 1) * lengths[k >> 1], vectors[k >> 1]);
  }
  const rows = reportedAt(problem, points);
  return lengths.map((length, k) => {
    const [ahead, behind] = [rows[2 * k], rows[2 * k + 1]];
    for (let i = 0; i < ahead.length; i++) ahead[i] = (ahead[i] - behind[i]) / (2 * length);
    return ahead;
  });
}

/** Without a `measured` curvature every error is NaN. */
export function errorsAt(
  problem: Problem,
  search: Search,
  flaws: readonly Flaw[],
  measured: boolean,
): Errors {
  const { point } = search;
  const [values, again] = reportedAt(problem, [point, point]);
  const factor = measured ? factorOf(search, flaws) : [];
  const variances = new Float64Array(values.length);
  const block = Math.ceil(BLOCK_VALUES / values.length);
  for (let first = 0; first < factor.length; first += block)
    for (const change of changesAlong(problem, point, factor.slice(first, first + block)))
      for (let i = 0; i < variances.length; i++) variances[i] += change[i] * change[i];
  const errors = variances.map(Math.sqrt);

  const touched = {
    ridge: new Set<number>(),
    bound: new Set<number>(),
    infinity: new Set<number>(),
    irregular: new Set<number>(),
  };
  for (const [axis, x] of point.entries())
    if (x === problem.lower[axis] || x === problem.upper[axis]) touched.bound.add(axis);
  for (const { kind, axis, toward } of flaws) {
    touched[kind].add(valueOnAxis(problem, point, axis).index);
    const [moved] = reportedAt(problem, [toward]);
    const least = (i: number): number => TOUCHED * errors[i] + ROUNDING * Math.abs(values[i]);
    for (const [i, value] of values.entries())
      if (value === again[i] && Math.abs(moved[i] - value) > least(i)) touched[kind].add(i);
  }

  // A value that differs between two calls at one point is drawn at random, and has no error.
  const standardErrors = errors.map((error, i) => (measured && values[i] === again[i] ? error : Number.NaN));
  for (const [kind, indices] of Object.entries(touched))
    for (const i of indices)
      standardErrors[i] = kind === "ridge" || kind === "infinity" ? Infinity : Number.NaN;
  const sorted = (kind: Flaw["kind"]): number[] => [...touched[kind]].sort((a, b) => a - b);
  return {
    values,
    standardErrors,
    touched: {
      ridge: sorted("ridge"),
      bound: sorted("bound"),
      infinity: sorted("infinity"),
      irregular: sorted("irregular"),
    },
    covariance(): number[][] {
      checkStorable("covariance", values.length ** 2, "Track fewer values.");
      const changes = changesAlong(problem, point, factor);
      return Array.from(standardErrors, (first, i) =>
        Array.from(standardErrors, (second, j) => {
          if (!Number.isFinite(first + second)) return i === j ? first : Number.NaN;
          return changes.reduce((sum, change) => sum + change[i] * change[j], 0);
        }),
      );
    },
  };
}
