// The asymmetric Laplace distribution. An upper tail is the lower tail of its mirror image.

import { kernelModule } from "#kernels/uncommon";
import * as kernel from "../../../assembly/distributions/families/asymmetric-laplace";
import { log, log1p } from "../../../assembly/math/log";
import { logComplement } from "../../../assembly/math/special/logs";
import { checkFinite, checkPositive } from "../../core/checks.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import * as formula from "../formulas.js";
import { exponentialNoise, standardize } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";
import { checkOpenProbability } from "./beta.js";

/** @internal */
export const asymmetricLaplaceFamily: BuiltInFamily<"location" | "scale" | "p"> = {
  name: "asymmetricLaplace",
  parameters: { location: "real", scale: "positive", p: "probability" },
  create: asymmetricLaplace,

  module: kernelModule,
  point: kernel.asymmetricLaplacePoint,
  block: kernel.asymmetricLaplaceBlock,
  fill: kernel.asymmetricLaplaceFill,
  kernelValues: ({ location, scale, p }) => [location, scale, log(scale) - log(p) - log1p(-p), p],
  sample(rng) {
    const { location, scale, p } = this.parameters;
    return kernel.asymmetricLaplaceDraw(stateOf("sample", rng), location, scale, p);
  },

  mean: ({ location, scale, p }) => location + (scale * (1 - 2 * p)) / (p * (1 - p)),
  variance: ({ scale, p }) => (scale / p) * (scale / p) + (scale / (1 - p)) * (scale / (1 - p)),
  logTail({ location, scale, p }, x, upper) {
    const z = (x - location) / scale;
    const beyond = z < 0 ? log(p) + (1 - p) * z : log1p(-p) - p * z;
    return z < 0 === upper ? logComplement(beyond) : beyond;
  },
  inverseTail({ location, scale, p }, tail, upper) {
    const [logBelow, logAbove] = upper ? [log1p(-tail), log(tail)] : [log(tail), log1p(-tail)];
    return (
      location + scale * (logBelow < log(p) ? (logBelow - log(p)) / (1 - p) : (log1p(-p) - logAbove) / p)
    );
  },

  logDensity(x, { location, scale, p }) {
    const z = standardize(x, location, scale);
    return z.mul(z.lt(0).sub(p)).add(p.log().add(p.neg().log1p()).sub(scale.log()));
  },
  logTailOf(x, { location, scale, p }, upper) {
    const z = standardize(x, location, scale);
    const isBelow = z.lt(0);
    const beyond = z.mul(isBelow.sub(p)).add(isBelow.select(p.log(), p.neg().log1p()));
    return isBelow.eq(+upper).select(formula.logComplement(beyond), beyond);
  },
  fromNoise: (noise, { location, scale, p }) =>
    location.add(
      exponentialNoise(noise)
        .div(p)
        .add(exponentialNoise(noise).div(p.sub(1)))
        .mul(scale),
    ),
};

/**
 * The asymmetric Laplace distribution, which is the likelihood of quantile regression. In units of `scale`, its log
 * density falls at a rate of p above `location`, and of 1 - p below it.
 *
 * @param location - The mode, which is also the quantile at p.
 * @param scale - The width, above 0.
 * @param p - The chance of a value below `location`, strictly between 0 and 1.
 * @example
 * ```ts
 * import { asymmetricLaplace } from "fermiac";
 *
 * console.log(asymmetricLaplace(0, 1, 0.9).cdf(0));
 * ```
 */
export function asymmetricLaplace(location: number, scale: number, p: number): UnivariateDistribution {
  checkFinite("asymmetricLaplace", "location", location);
  checkPositive("asymmetricLaplace", "scale", scale);
  checkOpenProbability("asymmetricLaplace", "p", p);
  return new BuiltIn(asymmetricLaplaceFamily, asymmetricLaplaceFamily.sample, { location, scale, p });
}
