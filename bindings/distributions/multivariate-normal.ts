import { invertLower } from "#kernels/math";
import { kernelModule } from "#kernels/multivariate";
import {
  multivariateNormalBlock,
  multivariateNormalFill,
  multivariateNormalPoint,
} from "../../assembly/distributions/multivariate-normal";
import { LOG_SQRT_TWO_PI } from "../../assembly/math/constants";
import { log } from "../../assembly/math/log";
import { checkOptions, toFiniteVector } from "../core/checks.js";
import { covarianceFactor, type Matrix, toSquareMatrix } from "../core/covariance.js";
import type { Shape } from "../density/point.js";
import { type Rng, stateOf } from "../random/rng.js";
import { checkedPoint, type DistributionFamily, packed } from "./built-in.js";
import { Distribution } from "./distribution.js";

const family: DistributionFamily = {
  module: kernelModule,
  name: "multivariateNormal",
  point: multivariateNormalPoint,
  block: multivariateNormalBlock,
  fill: multivariateNormalFill,
};

function kernelValues(mean: Float64Array, factor: Float64Array): Float64Array {
  const size = mean.length;
  const inverse = new Float64Array(size * size);
  invertLower(factor, inverse, size);
  const values = new Float64Array(1 + size + size * (size + 1));
  for (let axis = 0; axis < size; axis++) values[0] += LOG_SQRT_TWO_PI + log(factor[axis * size + axis]);
  values.set(mean, 1);
  let at = 1 + size;
  for (const matrix of [inverse, factor]) {
    for (let row = 0; row < size; at += ++row)
      values.set(matrix.subarray(row * size, row * size + row + 1), at);
  }
  return values;
}

class MultivariateNormal extends Distribution<Float64Array> {
  readonly #mean: Float64Array;
  readonly #variance: Float64Array;
  readonly #packed: Float64Array;

  constructor(mean: Float64Array, covariance: Float64Array) {
    super();
    const factor = covarianceFactor("multivariateNormal", "covariance", covariance, mean.length);
    this.#mean = mean;
    this.#variance = mean.map((_, axis) => covariance[axis * mean.length + axis]);
    this.#packed = packed(family, mean.length, kernelValues(mean, factor));
  }

  get shape(): Shape {
    return { dimension: this.#mean.length, scalar: false };
  }

  pack(): Float64Array {
    return this.#packed;
  }

  sample(rng: Rng): Float64Array {
    const point = new Float64Array(this.#mean.length);
    multivariateNormalFill(this.#packed, stateOf("sample", rng), point, 1);
    return point;
  }

  logDensity(x: ArrayLike<number>): number {
    const value = multivariateNormalPoint(this.#packed, checkedPoint(x, this.#mean.length), 0);
    // Infinite coordinates can cancel.
    return Number.isNaN(value) ? -Infinity : value;
  }

  get mean(): Float64Array {
    return this.#mean.slice();
  }

  get variance(): Float64Array {
    return this.#variance.slice();
  }
}

/** The multivariate normal distribution. The covariance must be symmetric and positive definite. */
export function multivariateNormal(parameters: {
  mean: ArrayLike<number>;
  covariance: Matrix;
}): Distribution<Float64Array> {
  const where = "multivariateNormal";
  checkOptions(where, parameters, ["mean", "covariance"]);
  const mean = toFiniteVector(where, "mean", parameters.mean);
  return new MultivariateNormal(
    mean,
    toSquareMatrix(where, "covariance", parameters.covariance, mean.length),
  );
}
