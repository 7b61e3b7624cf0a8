// Sums, means and variances, with optional weights. A value of weight zero is ignored, even NaN or an infinity.
import { addCentredSums, addSum, addWeightedSum } from "#kernels/reduce";
import { LOWEST, SUM_W, SUM_X, SUM_XY, SUM_Y } from "../../assembly/math/reduce/slots";
import { FermiacError, invalid } from "../core/errors.js";
import { readBlocks, type Values } from "../engine/arrays.js";
import { compensatedSum, newTotal } from "./total.js";

interface Sums {
  values: number;
  weights: number;
}

function sums(where: string, name: string, values: Values, weights: Values | undefined): Sums {
  const total = newTotal();
  if (weights === undefined) {
    const count = readBlocks(where, { [name]: values }, ([x], size) => addSum(total, x, size));
    return { values: compensatedSum(total, SUM_X), weights: count };
  }
  readBlocks(where, { [name]: values, weights }, ([x, w], size) => addWeightedSum(total, x, w, size));
  if (total[LOWEST] < 0) throw invalid(where, "every weight", total[LOWEST], "at least 0");
  if (!Number.isFinite(total[SUM_W])) throw invalid(where, "the sum of the weights", total[SUM_W], "finite");
  return { values: compensatedSum(total, SUM_X), weights: compensatedSum(total, SUM_W) };
}

/** As `sums`, for callers that go on to divide by the total weight. */
function divisibleSums(where: string, name: string, values: Values, weights: Values | undefined): Sums {
  const result = sums(where, name, values, weights);
  if (result.weights > 0) return result;
  if (values.length === 0) throw invalid(where, name, [], "at least one number");
  throw new FermiacError("nothing-survives", `${where}: every weight is 0. At least one must be above 0.`);
}

/**
 * The sum Σ x, or the weighted sum Σ w x. The error does not grow with the number of values.
 *
 * @param values - The numbers to add.
 * @param weights - One for each value, none negative. A value of weight 0 is ignored.
 * @example
 * ```ts
 * import { sum } from "fermiac";
 *
 * console.log(sum([1, 2, 3]), sum([1, 2, 3], [1, 0, 2])); // 6 7
 * ```
 */
export function sum(values: Values, weights?: Values): number {
  return sums("sum", "values", values, weights).values;
}

/**
 * The mean, or the weighted mean Σ w x / Σ w.
 *
 * @param values - At least one number.
 * @param weights - One for each value, none negative and not all 0.
 * @example
 * ```ts
 * import { mean } from "fermiac";
 *
 * console.log(mean([1, 2, 6]), mean([0, 10], [3, 1])); // 3 2.5
 * ```
 */
export function mean(values: Values, weights?: Values): number {
  const total = divisibleSums("mean", "values", values, weights);
  return total.values / total.weights;
}

/** @internal The corrected two-pass algorithm (Chan, Golub and LeVeque, 1983). */
export function sampleCovariance(
  where: string,
  names: [string, string],
  x: Values,
  y: Values,
  weights: Values | undefined,
): number {
  const xSums = divisibleSums(where, names[0], x, weights);
  const ySums = y === x ? xSums : divisibleSums(where, names[1], y, weights);
  const total = newTotal();
  const arrays = { [names[0]]: x, [names[1]]: y, ...(weights && { weights }) };
  const [xCentre, yCentre] = [xSums.values / xSums.weights, ySums.values / ySums.weights];
  const count = readBlocks(where, arrays, ([xs, ys, w = xs], size) => {
    addCentredSums(total, xs, ys, w, size, xCentre, yCentre, weights ? xSums.weights : 0);
  });
  const scale = weights ? 1 : count;
  const average = (slot: number): number => compensatedSum(total, slot) / scale;
  // Σ w² / (Σ w)², which is 1 / n for equal weights.
  const bias = average(SUM_W) / scale;
  return bias < 1 ? (average(SUM_XY) - average(SUM_X) * average(SUM_Y)) / (1 - bias) : Number.NaN;
}

/**
 * The sample variance, with divisor n - 1. It is NaN for a single value.
 *
 * @param values - At least one number.
 * @param weights - One for each value. They count as reliabilities, so the divisor is Σ w - Σ w² / Σ w and their
 * overall scale does not matter.
 * @example
 * ```ts
 * import { variance } from "fermiac";
 *
 * console.log(variance([1, 3, 5])); // 4
 * ```
 */
export function variance(values: Values, weights?: Values): number {
  return Math.max(0, sampleCovariance("variance", ["values", "the values"], values, values, weights));
}

/**
 * The sample covariance of two series, with the divisor of `variance`.
 *
 * @param x - The first series.
 * @param y - The second, of the same length.
 * @param weights - One for each pair, as in `variance`.
 * @example
 * ```ts
 * import { covariance } from "fermiac";
 *
 * console.log(covariance([1, 2, 3], [2, 4, 6])); // 2
 * ```
 */
export function covariance(x: Values, y: Values, weights?: Values): number {
  return sampleCovariance("covariance", ["x", "y"], x, y, weights);
}

/**
 * Kish's effective sample size of weights, (Σ w)² / Σ w².
 *
 * @param weights - None negative and not all 0. For log weights, call `normalizeLogWeights` first.
 * @example
 * ```ts
 * import { effectiveSampleSize } from "fermiac";
 *
 * console.log(effectiveSampleSize([1, 1, 0, 0])); // 2
 * ```
 */
export function effectiveSampleSize(weights: Values): number {
  const where = "effectiveSampleSize";
  const weightSum = divisibleSums(where, "the weights", weights, weights).weights;
  const total = newTotal();
  readBlocks(where, { weights }, ([w], size) => addCentredSums(total, w, w, w, size, 0, 0, weightSum));
  return 1 / compensatedSum(total, SUM_W);
}
