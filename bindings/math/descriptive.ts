// The median, quantiles, standard deviation and correlation of plain arrays.
import { selectRank } from "#kernels/reduce";
import { selectRank as selectInPlace } from "../../assembly/math/reduce/select";
import { checkProbability, copyNumbers, toDoubles } from "../core/checks.js";
import { invalid } from "../core/errors.js";
import type { Values } from "../engine/arrays.js";
import { WasmBuffer } from "../engine/wasm-buffer.js";
import { clamp } from "./doubles.js";
import { sampleCovariance } from "./moments.js";

/** Up to this many quantiles are selected one by one. More are read from one sort. */
const MOST_SELECTED = 16;
/**
 * Arrays up to this long are selected in a kernel's memory. Their copy is kept for the next, as making room for it costs
 * about as much as a selection.
 */
const MOST_SHORT = 16_384;

let spare: Float64Array | undefined;

/** @internal Hyndman and Fan's type 7, in the arithmetic of `Draws`. It reorders values that are not yet sorted. */
export function interpolated(values: Float64Array, probability: number, isSorted: boolean): number {
  const position = 1 + (values.length - 1) * probability;
  const rank = Math.floor(position) - 1;
  const share = position - 1 - rank;
  const select = values.length <= MOST_SHORT ? selectRank : selectInPlace;
  if (!isSorted && !select(values, values.length, rank))
    return interpolated(values.sort(), probability, true);
  // A sort puts NaN last.
  if (Number.isNaN(values[values.length - 1])) return Number.NaN;
  if (share === 0) return values[rank];
  const next = values[rank + 1];
  return next === values[rank] ? next : (1 - share) * values[rank] + share * next;
}

/** A copy that lasts until the next call. */
function workingCopy(where: string, values: Values): Float64Array {
  if (values instanceof WasmBuffer) return values.toArray();
  const isTyped = values instanceof Float64Array;
  if (!(isTyped || Array.isArray(values)) || values.length > MOST_SHORT)
    return isTyped ? values.slice() : toDoubles(where, "values", values);
  if (spare?.length !== values.length) spare = new Float64Array(values.length);
  if (!isTyped) return copyNumbers(where, "values", values, 0, spare);
  spare.set(values);
  return spare;
}

function quantilesOf(where: string, values: Values, probabilities: readonly number[]): number[] {
  const copy = workingCopy(where, values);
  if (copy.length === 0) throw invalid(where, "values", [], "at least one number");
  const isSorted = probabilities.length > MOST_SELECTED;
  if (isSorted) copy.sort();
  return probabilities.map((probability) => interpolated(copy, probability, isSorted));
}

/**
 * A quantile, by the linear interpolation that R and NumPy use by default. It is NaN if any value is.
 *
 * @param values - At least one number, in any order. They are left as they are.
 * @param probability - From 0 to 1.
 * @example
 * ```ts
 * import { quantile } from "fermiac";
 *
 * console.log(quantile([4, 1, 3, 2, 5], 0.25), quantile([4, 1, 3, 2, 5], [0, 1])); // 2 [1, 5]
 * ```
 */
export function quantile(values: Values, probability: number): number;
/**
 * Several quantiles.
 *
 * @param values - At least one number, in any order.
 * @param probabilities - Each from 0 to 1.
 */
export function quantile(values: Values, probabilities: ArrayLike<number>): number[];
export function quantile(values: Values, probability: number | ArrayLike<number>): number | number[] {
  const where = "quantile";
  const isList = typeof probability === "object";
  const wanted = isList ? Array.from(toDoubles(where, "probabilities", probability)) : [probability];
  for (const each of wanted) checkProbability(where, "probability", each);
  const quantiles = quantilesOf(where, values, wanted);
  return isList ? quantiles : quantiles[0];
}

/**
 * The middle value, or the mean of the middle two. It is NaN if any value is.
 *
 * @param values - At least one number, in any order. They are left as they are.
 * @example
 * ```ts
 * import { median } from "fermiac";
 *
 * console.log(median([9, 1, 4, 2])); // 3
 * ```
 */
export function median(values: Values): number {
  return quantilesOf("median", values, [0.5])[0];
}

function deviation(where: string, name: string, values: Values, weights: Values | undefined): number {
  return Math.sqrt(Math.max(0, sampleCovariance(where, [name, `the ${name}`], values, values, weights)));
}

/**
 * The sample standard deviation: the square root of `variance`, whose divisor is n - 1.
 *
 * @param values - At least one number.
 * @param weights - One for each value, as in `variance`.
 * @example
 * ```ts
 * import { sd } from "fermiac";
 *
 * console.log(sd([1, 3, 5])); // 2
 * ```
 */
export function sd(values: Values, weights?: Values): number {
  return deviation("sd", "values", values, weights);
}

/**
 * Pearson's correlation of two series. It is NaN if either is constant.
 *
 * @param x - The first series.
 * @param y - The second, of the same length.
 * @param weights - One for each pair, as in `variance`.
 * @example
 * ```ts
 * import { correlation } from "fermiac";
 *
 * console.log(correlation([1, 2, 3], [1, 3, 2])); // 0.5
 * ```
 */
export function correlation(x: Values, y: Values, weights?: Values): number {
  const where = "correlation";
  const together = sampleCovariance(where, ["x", "y"], x, y, weights);
  const scale = deviation(where, "x", x, weights) * deviation(where, "y", y, weights);
  return scale > 0 ? clamp(together / scale, -1, 1) : Number.NaN;
}
