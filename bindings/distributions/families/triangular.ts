// The triangular distribution. An upper tail is the lower tail of its mirror image.

import { kernelModule } from "#kernels/elementary";
import * as kernel from "../../../assembly/distributions/families/triangular";
import { log } from "../../../assembly/math/log";
import { checkFinite, checkPositive } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import * as formula from "../formulas.js";
import type { Term } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";
import { discrete } from "./discrete.js";

// The cdf and the quantile are sums of positive terms, so they keep their digits when the mode is at an end.

function triangularCdf(lower: number, mode: number, upper: number, x: number): number {
  const width = upper - lower;
  if (x < mode) return ((x - lower) / width) * ((x - lower) / (mode - lower));
  if (x === upper) return 1;
  return (mode - lower + (x - mode) * (1 + (upper - x) / (upper - mode))) / width;
}

/** `triangularCdf` as a formula, times the width. It is for x strictly between the ends. */
function areaBelow<T extends Term<T>>(lower: T, mode: T, upper: T, x: T): T {
  const rising = x.sub(lower).mul(x.sub(lower).div(mode.sub(lower)));
  const falling = x.sub(mode).mul(upper.sub(x).div(upper.sub(mode)).add(1));
  return x.lt(mode).select(rising, mode.sub(lower).add(falling));
}

function triangularQuantile(lower: number, mode: number, upper: number, p: number): number {
  const width = upper - lower;
  const rising = (mode - lower) / width;
  if (p <= rising) return lower + width * Math.sqrt(p) * Math.sqrt(rising);
  return mode + (width * (p - rising)) / (1 + Math.sqrt((1 - p) / (1 - rising)));
}

/** @internal */
export const triangularFamily: BuiltInFamily<"lower" | "mode" | "upper"> = {
  name: "triangular",
  parameters: { lower: "real", mode: "real", upper: "real" },
  bounds: ({ lower, upper }) => [lower, upper],
  supportOf: ({ lower, upper }) => ({ lower, upper }),
  create: triangular,

  module: kernelModule,
  point: kernel.triangularPoint,
  block: kernel.triangularBlock,
  fill: kernel.triangularFill,
  kernelValues: ({ lower, mode, upper }) => [lower, mode, upper, Math.LN2 - log(upper - lower)],
  sample(rng) {
    const { lower, mode, upper } = this.parameters;
    return kernel.triangularDraw(stateOf("sample", rng), lower, mode, upper);
  },

  mean: ({ lower, mode, upper }) => lower / 3 + mode / 3 + upper / 3,
  variance({ lower, mode, upper }) {
    const rise = mode - lower;
    const fall = upper - mode;
    return (rise * rise + rise * fall + fall * fall) / 18;
  },
  tail: ({ lower, mode, upper }, x, above) =>
    above ? triangularCdf(-upper, -mode, -lower, -x) : triangularCdf(lower, mode, upper, x),
  inverseTail: ({ lower, mode, upper }, p, above) =>
    above ? -triangularQuantile(-upper, -mode, -lower, p) : triangularQuantile(lower, mode, upper, p),

  logDensity(x, { lower, mode, upper }) {
    const falling = x.eq(mode).select(1, upper.sub(x).div(upper.sub(mode)));
    const height = x.lt(mode).select(x.sub(lower).div(mode.sub(lower)), falling);
    return height.log().sub(upper.sub(lower).mul(0.5).log());
  },
  logTailOf(x, { lower, mode, upper }, above) {
    const [left, right] = [
      areaBelow(lower, mode, upper, x),
      areaBelow(upper.neg(), mode.neg(), lower.neg(), x.neg()),
    ];
    return above ? formula.logShare(right, left) : formula.logShare(left, right);
  },
  // A blend of the smaller and the larger of two uniforms (Stein and Keblis, 2009).
  fromNoise(noise, { lower, mode, upper }) {
    const [u, v] = [noise.uniform(), noise.uniform()];
    const fromSmaller = u.min(v).mul(upper.sub(mode));
    return lower.add(fromSmaller.add(u.max(v).mul(mode.sub(lower))));
  },
};

/** @internal Checks a three-point estimate, and says whether its points differ. */
export function hasSpread(where: string, lower: number, mode: number, upper: number): boolean {
  const width = checkFinite(where, "upper", upper) - checkFinite(where, "lower", lower);
  if (width !== 0) checkPositive(where, "upper - lower", width);
  if (checkFinite(where, "mode", mode) < lower || mode > upper)
    throw invalid(where, "mode", mode, `from ${lower} to ${upper}`);
  return width > 0;
}

/**
 * The triangular distribution, whose density rises from `lower` to `mode` and falls to `upper`. If the three are equal,
 * it is that constant.
 *
 * @param lower - The least value.
 * @param mode - The likeliest value, which may be either end.
 * @param upper - The greatest value.
 * @example
 * ```ts
 * import { triangular } from "fermiac";
 *
 * console.log(triangular(100, 140, 260).quantile(0.8));
 * ```
 */
export function triangular(lower: number, mode: number, upper: number): UnivariateDistribution {
  if (!hasSpread("triangular", lower, mode, upper)) return discrete([mode]);
  return new BuiltIn(triangularFamily, triangularFamily.sample, { lower, mode, upper });
}
