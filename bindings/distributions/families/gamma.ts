// The gamma distribution. The kernels take its scale, and a model's formulas take its rate.

import { kernelModule } from "#kernels/gamma";
import * as kernel from "../../../assembly/distributions/families/gamma";
import { keptPositive } from "../../../assembly/distributions/range";
import { log } from "../../../assembly/math/log";
import { logGammaTailOfRatio, roughGammaQuantile } from "../../../assembly/math/special/incomplete-gamma";
import { acceptsStep, gammaCentre, gammaFromStep, gammaSpread } from "../../../assembly/random/gamma-variate";
import { checkPositive } from "../../core/checks.js";
import { checkRng, stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily, Values } from "../family.js";
import * as formula from "../formulas.js";
import { solveTail } from "../quantile-search.js";
import { checkNames, type RateOrScale, scaleFrom } from "../rate-or-scale.js";
import { checkShape, nearestShape } from "../shape-search.js";
import { shortcut } from "../shortcut.js";
import { fitStated, isStated, type Stated } from "../stated.js";
import { HALF_LINE } from "../tail-defined.js";
import { type Term, timesOrZero } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";

type Parameters<T> = Values<"shape" | "rate", T>;

/** @internal For x above 0, and a shape of any size. */
export function accurateGammaLogDensity<T extends Term<T>>(x: T, { shape, rate }: Parameters<T>): T {
  const gap = x.apply("m.gamma", "productLess", x, rate, shape);
  return formula.logPoissonTerm(shape, gap, x.log().add(rate.log())).add(shape.log()).sub(x.log());
}

/** @internal */
export function logTailOfGamma<T extends Term<T>>(x: T, { shape, rate }: Parameters<T>, upper: boolean): T {
  return formula.logGammaTail(shape, x.mul(rate), x.log().add(rate.log()), upper);
}

/** @internal */
export const gammaFamily: BuiltInFamily<"shape" | "rate", "shape" | "scale"> = {
  name: "gamma",
  parameters: { shape: "positive", rate: "positive" },
  named: true,
  support: HALF_LINE,
  atEnds: ({ shape, rate }) => [[shape, rate.log()]],
  create: (shape, rate) => gamma({ shape, rate }),

  module: kernelModule,
  point: kernel.gammaPoint,
  block: kernel.gammaBlock,
  fill: kernel.gammaFill,
  kernelValues: ({ shape, scale }) => [shape, scale, kernel.gammaLogNormalizer(shape, log(scale))],
  sample(rng) {
    const { shape, scale } = this.parameters;
    if (shape < 1) return kernel.gammaPowerDraw(stateOf("sample", rng), shape, scale, 1);
    // A copy of the kernel's loop, for speed: the generator's own methods draw their numbers in blocks.
    checkRng("sample", rng);
    const centre = gammaCentre(shape);
    const spread = gammaSpread(centre);
    let step: number;
    do step = spread * rng.normal();
    while (!acceptsStep(centre, step, rng.uniform()));
    return keptPositive(scale * gammaFromStep(centre, step));
  },

  mean: ({ shape, scale }) => shape * scale,
  variance: ({ scale }, mean) => mean * scale,
  logTail: ({ shape, scale }, x, upper) => logGammaTailOfRatio(shape, x, scale, upper),
  inverseTail: ({ shape, scale }, p, upper, self) =>
    solveTail(self, p, upper, scale * roughGammaQuantile(shape, p, upper), false),

  logDensity: (x, { shape, rate }) =>
    shortcut(
      x,
      [shape],
      () =>
        timesOrZero(shape.sub(1), x.log()).sub(x.mul(rate)).add(shape.mul(rate.log()).sub(shape.logGamma())),
      () => accurateGammaLogDensity(x, { shape, rate }),
    ),
  logTailOf: logTailOfGamma,
  fromNoise: (noise, { shape, rate }) => noise.gamma(shape).div(rate),
};

const PARAMETER_NAMES = ["shape", "rate", "scale"];

function statedGamma(stated: Stated): UnivariateDistribution {
  return fitStated(
    "gamma",
    stated,
    checkPositive,
    (mean, sd) => gamma({ shape: (mean / sd) * (mean / sd), scale: sd * (sd / mean) }),
    ([x, p], [y, q]) => {
      // With the scale that meets the higher percentile, the chance below the lower one falls as the shape grows.
      const enough = (shape: number): boolean => {
        const high = gamma({ shape, scale: 1 }).quantile(q);
        return high > 0 && logGammaTailOfRatio(shape, high, y / x, false) <= log(p);
      };
      const shape = checkShape("gamma", nearestShape(enough));
      return gamma({ shape, scale: y / gamma({ shape, scale: 1 }).quantile(q) });
    },
  );
}

/**
 * The gamma distribution with these percentiles, or this mean and standard deviation.
 *
 * @param stated - Any two percentiles, or the `mean` and `sd`.
 * @example
 * ```ts
 * import { gamma } from "fermiac";
 *
 * console.log(gamma({ mean: 12, sd: 4 }).quantile(0.9));
 * ```
 */
export function gamma(stated: Stated): UnivariateDistribution;
/**
 * The gamma distribution, with density proportional to x^(shape - 1) exp(-rate × x).
 *
 * @param parameters - The `shape`, and either the `rate` or its reciprocal, the `scale`. All are above 0.
 * @example
 * ```ts
 * import { gamma } from "fermiac";
 *
 * console.log(gamma({ shape: 3, rate: 0.5 }).cdf(6));
 * ```
 */
export function gamma(parameters: { shape: number } & RateOrScale): UnivariateDistribution;
export function gamma(parameters: Stated | ({ shape: number } & RateOrScale)): UnivariateDistribution {
  const own = parameters as { shape: number } & RateOrScale;
  if (own?.shape === undefined && isStated(parameters)) return statedGamma(parameters);
  checkNames("gamma", own, PARAMETER_NAMES);
  const shape = checkPositive("gamma", "shape", own.shape);
  return new BuiltIn(gammaFamily, gammaFamily.sample, { shape, scale: scaleFrom("gamma", own) });
}
