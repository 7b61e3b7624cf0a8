// The skew normal distribution (Azzalini, 1985).

import { kernelModule } from "#kernels/uncommon";
import * as kernel from "../../../assembly/distributions/families/skew-normal";
import { LOG_SQRT_TWO_PI } from "../../../assembly/math/constants";
import { log } from "../../../assembly/math/log";
import { skewNormalTail } from "../../../assembly/math/special/skew-normal-tail";
import { checkFinite, checkPositive } from "../../core/checks.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import { solveLogConcave } from "../quantile-search.js";
import { standardize } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";
import { normalLogDensity } from "./normal.js";

function standardMean(shape: number): number {
  return Math.sign(shape) * Math.sqrt(2 / Math.PI / (1 + 1 / (shape * shape)));
}

/** @internal */
export const skewNormalFamily: BuiltInFamily<"location" | "scale" | "shape"> = {
  name: "skewNormal",
  parameters: { location: "real", scale: "positive", shape: "real" },
  create: skewNormal,

  module: kernelModule,
  point: kernel.skewNormalPoint,
  block: kernel.skewNormalBlock,
  fill: kernel.skewNormalFill,
  kernelValues: ({ location, scale, shape }) => [
    location,
    scale,
    LOG_SQRT_TWO_PI - Math.LN2 + log(scale),
    shape,
  ],
  sample(rng) {
    const { location, scale, shape } = this.parameters;
    return kernel.skewNormalDraw(stateOf("sample", rng), location, scale, shape);
  },

  mean: ({ location, scale, shape }) => location + scale * standardMean(shape),
  variance: ({ scale, shape }) => scale * scale * (1 - standardMean(shape) * standardMean(shape)),
  logTail({ location, scale, shape }, x, upper) {
    const side = upper ? 1 : -1;
    return skewNormalTail((side * (x - location)) / scale, side * shape);
  },
  inverseTail: (_parameters, p, upper, self) => solveLogConcave(self, p, upper),

  logDensity: (x, { location, scale, shape }) =>
    normalLogDensity(x, location, scale)
      .add(standardize(x, location, scale).mul(shape).logNormalCdf())
      .add(Math.LN2),
  logTailOf(x, { location, scale, shape }, upper) {
    const side = upper ? 1 : -1;
    return x.apply(
      "m.skewNormal",
      "skewNormalTail",
      standardize(x, location, scale).mul(side),
      shape.mul(side),
    );
  },
  fromNoise(noise, { location, scale, shape }) {
    const z = noise.normal();
    return location.add(noise.normal().lt(z.mul(shape)).select(z, z.neg()).mul(scale));
  },
};

/**
 * The skew normal distribution, with density 2 φ(z) Φ(shape × z) / scale at z = (x - location) / scale.
 *
 * @param location - The mean if `shape` is 0.
 * @param scale - The standard deviation if `shape` is 0. It is above 0.
 * @param shape - Above 0 the upper tail is the longer, and below 0 the lower.
 * @example
 * ```ts
 * import { skewNormal } from "fermiac";
 *
 * console.log(skewNormal(10, 2, 4).quantile(0.95));
 * ```
 */
export function skewNormal(location: number, scale: number, shape: number): UnivariateDistribution {
  checkFinite("skewNormal", "location", location);
  checkPositive("skewNormal", "scale", scale);
  checkFinite("skewNormal", "shape", shape);
  return new BuiltIn(skewNormalFamily, skewNormalFamily.sample, { location, scale, shape });
}
