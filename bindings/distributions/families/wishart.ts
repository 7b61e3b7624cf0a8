// The Wishart distribution and its inverse.
import { invertLower } from "#kernels/math";
import { kernelModule } from "#kernels/uncommon";
import * as kernel from "../../../assembly/distributions/families/wishart";
import { LOG_PI } from "../../../assembly/math/constants";
import { log } from "../../../assembly/math/log";
import { logGamma } from "../../../assembly/math/log-gamma";
import { checkFinite, checkOptions, isArrayLike } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { covarianceFactor, type Matrix, toSquareMatrix } from "../../math/covariance.js";
import type { DistributionFamily } from "../built-in.js";
import type { Distribution } from "../distribution.js";
import { diagonalOf } from "../elliptical.js";
import { BuiltInMultivariate } from "../multivariate.js";

/** The parameters of a Wishart distribution, or of its inverse. */
export interface WishartParameters {
  /** The degrees of freedom, above the size of the matrix less 1. */
  df: number;
  /** A symmetric, positive definite matrix of at most 500 rows. */
  scale: Matrix;
}

const MAX_SIZE = 500;

const wishartFamily: DistributionFamily = {
  module: kernelModule,
  name: "wishart",
  point: kernel.wishartPoint,
  block: kernel.wishartBlock,
  fill: kernel.wishartFill,
};

/** The moments of entry (i, j), from the scale's entry there and the product of its entries (i, i) and (j, j). */
type EntryMoments = (
  entry: number,
  diagonals: number,
  df: number,
  size: number,
) => [mean: number, variance: number];

function make(
  where: string,
  parameters: WishartParameters,
  momentsOf: EntryMoments,
): Distribution<Float64Array> {
  checkOptions(where, parameters, ["df", "scale"]);
  const { df, scale } = parameters;
  const size = !isArrayLike(scale) ? 0 : isArrayLike(scale[0]) ? scale.length : Math.sqrt(scale.length);
  if (!(Number.isInteger(size) && size > 0 && size <= MAX_SIZE))
    throw invalid(where, "scale", scale, `a square matrix of 1 to ${MAX_SIZE} rows`);
  if (!(checkFinite(where, "df", df) > size - 1)) throw invalid(where, "df", df, `above ${size - 1}`);
  const matrix = toSquareMatrix(where, "scale", scale, size);
  const factor = covarianceFactor(where, "scale", matrix, size);
  const isInverse = where !== wishartFamily.name;
  const logNormalizer = diagonalOf(factor, size).reduce(
    (sum, entry, i) =>
      sum + (isInverse ? -df : df) * log(entry) + logGamma((df - i) / 2) + (df * Math.LN2 + i * LOG_PI) / 2,
    0,
  );
  const values = new Float64Array(4 + 2 * matrix.length);
  values.set([size, df, +isInverse, logNormalizer]);
  values.set(factor, 4);
  invertLower(factor, values.subarray(4 + matrix.length), size);
  const diagonal = diagonalOf(matrix, size);
  const [mean, variance] = [0, 1].map((k) =>
    matrix.map(
      (entry, at) => momentsOf(entry, diagonal[at % size] * diagonal[Math.floor(at / size)], df, size)[k],
    ),
  );
  return new BuiltInMultivariate({
    family: wishartFamily,
    name: where,
    values,
    args: [{ df, scale: matrix }],
    mean,
    variance,
  });
}

/**
 * The Wishart distribution of positive definite matrices, with mean df × scale. A point is a matrix's rows end to end,
 * and its density is that of the lower triangle.
 *
 * @param parameters - The `df` and the `scale`.
 * @example
 * ```ts
 * import { Rng, wishart } from "fermiac";
 *
 * console.log(wishart({ df: 5, scale: [[2, 1], [1, 3]] }).sample(new Rng(1)));
 * ```
 */
export function wishart(parameters: WishartParameters): Distribution<Float64Array> {
  return make("wishart", parameters, (entry, diagonals, df) => [
    df * entry,
    df * (entry * entry + diagonals),
  ]);
}

/**
 * The distribution of a matrix whose inverse is a Wishart with the inverse of this scale. Its mean is
 * scale / (df - size - 1). Points are as for `wishart`.
 *
 * @param parameters - The `df` and the `scale`.
 * @example
 * ```ts
 * import { inverseWishart, Rng } from "fermiac";
 *
 * console.log(inverseWishart({ df: 5, scale: [[2, 1], [1, 3]] }).sample(new Rng(1)));
 * ```
 */
export function inverseWishart(parameters: WishartParameters): Distribution<Float64Array> {
  return make("inverseWishart", parameters, (entry, diagonals, df, size) => {
    const spare = df - size;
    if (spare <= 1) return [Number.NaN, Number.NaN];
    const spread = (spare + 1) * entry * entry + (spare - 1) * diagonals;
    return [
      entry / (spare - 1),
      spare > 3 ? spread / (spare * (spare - 1) * (spare - 1) * (spare - 3)) : Infinity,
    ];
  });
}
