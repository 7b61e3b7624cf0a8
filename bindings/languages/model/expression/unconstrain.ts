// Turns a parameter's values back into unconstrained numbers. These are the inverses of the transforms in
// constraints.ts, on plain numbers. A value outside the support gives a result that is not finite.
import { SMALLEST_NORMAL } from "../../../../assembly/math/constants";
import { cholesky } from "../../../../assembly/math/linear/cholesky";
import { log, log1p } from "../../../../assembly/math/log";
import type { Constraint } from "./constraints.js";

/** How far a given simplex, or the squares in a row of a correlation factor, may be from summing to 1. */
export const SUM_TOLERANCE = 1e-6;

/** A draw that has rounded to the edge of its support is put this far out on the unconstrained scale. */
const FARTHEST = 700;

function fromInterval(x: number, lower = -Infinity, upper = Infinity): number {
  if (lower === -Infinity) return upper === Infinity ? x : log(upper - x);
  return upper === Infinity ? log(x - lower) : log(x - lower) - log(upper - x);
}

function fromSimplex(shares: readonly number[]): number[] {
  const free = new Array<number>(shares.length - 1);
  let rest = shares[free.length];
  for (let k = free.length - 1; k >= 0; k--) {
    free[k] = log(shares[k]) - log(rest) + log(free.length - k);
    rest += shares[k];
  }
  return Math.abs(rest - 1) <= SUM_TOLERANCE ? free : free.fill(Number.NaN);
}

function gapsOf(values: readonly number[]): number[] {
  return values.slice(1).map((value, k) => value - values[k]);
}

function fromOrdered(row: number[], lower?: number, upper?: number): number[] {
  if (lower !== undefined && upper !== undefined) {
    return fromSimplex(gapsOf([lower, ...row, upper]).map((gap) => gap / (upper - lower)));
  }
  if (lower !== undefined) return gapsOf([lower, ...row]).map(log);
  if (upper !== undefined)
    return gapsOf([...row, upper])
      .reverse()
      .map(log);
  return [row[0], ...gapsOf(row).map(log)];
}

function fromCorrelationRow(row: number[], i: number): number[] {
  const free = new Array<number>(i);
  let rest = row[i] * row[i];
  for (let j = i - 1; j >= 0; j--) {
    rest += row[j] * row[j];
    const partial = row[j] / Math.sqrt(rest);
    free[j] = (log1p(partial) - log1p(-partial)) / 2;
  }
  return Math.abs(rest - 1) <= SUM_TOLERANCE && row[i] > 0 ? free : free.fill(Number.NaN);
}

function fromCovariance(values: Float64Array, size: number): number[] {
  const factor = values.slice();
  const isSymmetric = values.every((value, at) => {
    const mirror = values[(at % size) * size + Math.floor(at / size)];
    return Math.abs(value - mirror) <= SUM_TOLERANCE * (Math.abs(value) + Math.abs(mirror));
  });
  if (!(isSymmetric && cholesky(factor, size))) factor.fill(Number.NaN);
  const rows = Array.from({ length: size }, (_, i) => [...factor.subarray(i * size, i * size + i + 1)]);
  return [...rows.map((row, i) => log(row[i])), ...rows.flatMap((row) => row.slice(0, -1))];
}

/** The unconstrained numbers for a parameter's values. A bound has one value, or one for each element. */
export function unconstrain(
  { kind, shape, lower, upper }: Constraint<Float64Array>,
  values: Float64Array,
): ArrayLike<number> {
  if (kind === "interval") {
    if (!lower && !upper) return values;
    const at = (bound: Float64Array | undefined, i: number): number | undefined =>
      bound?.[bound.length === 1 ? 0 : i];
    return values.map((x, i) => fromInterval(x, at(lower, i), at(upper, i)));
  }
  const width = shape[shape.length - 1];
  if (kind === "covariance") return fromCovariance(values, width);
  const rows = Array.from({ length: values.length / width }, (_, i) => [
    ...values.subarray(i * width, (i + 1) * width),
  ]);
  if (kind === "ordered") return rows.flatMap((row) => fromOrdered(row, lower?.[0], upper?.[0]));
  return kind === "simplex" ? rows.flatMap(fromSimplex) : rows.flatMap(fromCorrelationRow);
}

/** As `unconstrain`, for values that were drawn, and may have rounded to the edge of the support. */
export function unconstrainDraw(constraint: Constraint<Float64Array>, values: Float64Array): Float64Array {
  const inside =
    constraint.kind === "simplex" ? values.map((share) => Math.max(share, SMALLEST_NORMAL)) : values;
  return Float64Array.from(unconstrain(constraint, inside), (x) =>
    Math.abs(x) === Infinity ? Math.sign(x) * FARTHEST : x,
  );
}
