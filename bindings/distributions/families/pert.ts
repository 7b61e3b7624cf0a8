// The PERT distribution of a three-point estimate: a beta on the interval, whose shapes put its mode where it is stated.

import { kernelModule } from "#kernels/gamma";
import { betaDraw } from "../../../assembly/distributions/families/beta";
import * as kernel from "../../../assembly/distributions/families/pert";
import { log } from "../../../assembly/math/log";
import { logBeta } from "../../../assembly/math/log-gamma";
import { logBetaTail } from "../../../assembly/math/special/incomplete-beta";
import { checkFinite } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily, Values } from "../family.js";
import * as formula from "../formulas.js";
import type { Term } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";
import { beta, betaLogDensity } from "./beta.js";
import { discrete } from "./discrete.js";
import { hasSpread } from "./triangular.js";

type Name = "lower" | "mode" | "upper" | "weight";

function shapesOf({ lower, mode, upper, weight }: Values<Name>): [a: number, b: number] {
  return [1 + weight * ((mode - lower) / (upper - lower)), 1 + weight * ((upper - mode) / (upper - lower))];
}

function asBeta<T extends Term<T>>({ lower, mode, upper, weight }: Values<Name, T>): Values<"a" | "b", T> {
  const perUnit = weight.div(upper.sub(lower));
  return { a: mode.sub(lower).mul(perUnit).add(1), b: upper.sub(mode).mul(perUnit).add(1) };
}

/** @internal */
export const pertFamily: BuiltInFamily<Name> = {
  name: "pert",
  parameters: { lower: "real", mode: "real", upper: "real", weight: "nonNegative" },
  defaults: { weight: 4 },
  bounds: ({ lower, upper }) => [lower, upper],
  supportOf: ({ lower, upper }) => ({ lower, upper }),
  atEnds(parameters) {
    const { a, b } = asBeta(parameters);
    const width = parameters.upper.sub(parameters.lower);
    return [
      [a, b.div(width).log()],
      [b, a.div(width).log()],
    ];
  },
  create: pert,

  module: kernelModule,
  point: kernel.pertPoint,
  block: kernel.pertBlock,
  fill: kernel.pertFill,
  kernelValues(parameters) {
    const { lower, upper } = parameters;
    const [a, b] = shapesOf(parameters);
    return [a, b, logBeta(a, b), lower, upper, log(upper - lower)];
  },
  sample(rng) {
    const [a, b] = shapesOf(this.parameters);
    const share = betaDraw(stateOf("sample", rng), a, b);
    return kernel.stretched(share, this.parameters.lower, this.parameters.upper);
  },

  mean: ({ lower, mode, upper, weight }) => mode + (upper - mode - (mode - lower)) / (weight + 2),
  variance: (parameters) =>
    beta(...shapesOf(parameters)).variance * (parameters.upper - parameters.lower) ** 2,
  logTail(parameters, x, above) {
    const { lower, upper } = parameters;
    const [a, b] = shapesOf(parameters);
    return logBetaTail(a, b, (x - lower) / (upper - lower), (upper - x) / (upper - lower), above);
  },
  // Each tail is measured from its own end, where the doubles of a share are dense.
  inverseTail(parameters, p, above) {
    const { lower, upper } = parameters;
    const [a, b] = shapesOf(parameters);
    const width = upper - lower;
    return above ? upper - width * beta(b, a).quantile(p) : lower + width * beta(a, b).quantile(p);
  },

  logDensity(x, parameters) {
    const { lower, mode, upper } = parameters;
    const width = upper.sub(lower);
    const [p, q] = [x.sub(lower), upper.sub(x)].map((distance) => distance.div(width));
    const logDensity = betaLogDensity(p, asBeta(parameters), q).sub(width.log());
    return logDensity.add(mode.lt(lower).max(upper.lt(mode)).select(-Infinity, 0));
  },
  logTailOf(x, parameters, above) {
    const { lower, upper } = parameters;
    const { a, b } = asBeta(parameters);
    const [p, q] = [x.sub(lower), upper.sub(x)].map((distance) => distance.div(upper.sub(lower)));
    return formula.logBetaTail(a, b, [p, q, p.log(), q.log()], above);
  },
  fromNoise(noise, parameters) {
    const { lower, upper } = parameters;
    const { a, b } = asBeta(parameters);
    return lower.add(noise.beta(a, b).mul(upper.sub(lower)));
  },
};

/**
 * The PERT distribution of a three-point estimate. It is a beta from `lower` to `upper`, with mean
 * (lower + weight × mode + upper) / (weight + 2). If the three points are equal, it is that constant.
 *
 * @param lower - The minimum.
 * @param mode - The likeliest value, which may be either end.
 * @param upper - The maximum.
 * @param weight - How closely the values gather at the mode, at least 0. At 0 they are uniform.
 * @example
 * ```ts
 * import { pert } from "fermiac";
 *
 * console.log(pert(100, 140, 260).quantile(0.8));
 * ```
 */
export function pert(lower: number, mode: number, upper: number, weight = 4): UnivariateDistribution {
  if (checkFinite("pert", "weight", weight) < 0) throw invalid("pert", "weight", weight, "at least 0");
  if (!hasSpread("pert", lower, mode, upper)) return discrete([mode]);
  return new BuiltIn(pertFamily, pertFamily.sample, { lower, mode, upper, weight });
}
