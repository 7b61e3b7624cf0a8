// The median, quantiles, standard deviation and correlation of plain arrays.
import { checkProbability, toDoubles } from "../core/checks.js";
import { invalid } from "../core/errors.js";
import type { Values } from "../engine/arrays.js";
import { WasmBuffer } from "../engine/wasm-buffer.js";
import { clamp } from "./doubles.js";
import { sampleCovariance } from "./moments.js";

/** Up to this many quantiles are selected one by one. More are read from one sort. */
const MOST_SELECTED = 16;
/** Selection takes about 2 log₂ n rounds. Input that forces far more would make it quadratic, and is sorted instead. */
const MOST_ROUNDS = 100;

/** Moves the value of this rank to its sorted place, with none greater before it (Hoare's FIND, 1961). */
function select(values: Float64Array, rank: number): void {
  for (let low = 0, high = values.length - 1, round = 0; low < high; round++) {
    if (round === MOST_ROUNDS) return void values.subarray(low, high + 1).sort();
    const pivot = values[rank];
    let [i, j] = [low, high];
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (pivot < values[j]) j--;
      if (i > j) break;
      const value = values[i];
      values[i++] = values[j];
      values[j--] = value;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
}

/** @internal Hyndman and Fan's type 7, in the arithmetic of `Draws`. It reorders values that are not yet sorted. */
export function interpolated(values: Float64Array, probability: number, isSorted: boolean): number {
  const position = 1 + (values.length - 1) * probability;
  const rank = Math.floor(position) - 1;
  const share = position - 1 - rank;
  if (!isSorted) select(values, rank);
  if (share === 0) return values[rank];
  let next = values[rank + 1];
  if (!isSorted) for (let i = rank + 2; i < values.length; i++) if (values[i] < next) next = values[i];
  return next === values[rank] ? next : (1 - share) * values[rank] + share * next;
}

function quantilesOf(where: string, values: Values, probabilities: readonly number[]): number[] {
  const doubles = values instanceof WasmBuffer ? values.toArray() : toDoubles(where, "values", values);
  if (doubles.length === 0) throw invalid(where, "values", [], "at least one number");
  if (doubles.includes(Number.NaN)) return probabilities.map(() => Number.NaN);
  const copy = doubles === values ? doubles.slice() : doubles;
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
