// The beta distribution.

import { kernelModule } from "#kernels/gamma";
import * as kernel from "../../../assembly/distributions/families/beta";
import { log, log1p } from "../../../assembly/math/log";
import { logBeta } from "../../../assembly/math/log-gamma";
import { logBetaTail } from "../../../assembly/math/special/incomplete-beta";
import { checkFinite, checkPositive } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily, Values } from "../family.js";
import * as formula from "../formulas.js";
import { normalGuess, solveTail } from "../quantile-search.js";
import { checkShape, LEAST_SHAPE, MOST_SHAPE, nearestShape } from "../shape-search.js";
import { shortcut } from "../shortcut.js";
import { fitStated, isStated, type Stated } from "../stated.js";
import { UNIT_INTERVAL } from "../tail-defined.js";
import { logBetaOf, type Term, timesOrZero } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";

/** @internal `y` is 1 - x, if that is known to more digits. */
export function betaLogDensity<T extends Term<T>>(x: T, { a, b }: Values<"a" | "b", T>, y?: T): T {
  const logY = (): T => (y ? y.log() : x.neg().log1p());
  const textbook = (): T =>
    timesOrZero(a.sub(1), x.log())
      .add(timesOrZero(b.sub(1), logY()))
      .sub(logBetaOf(a, b));
  return shortcut(x, [a, b], textbook, () => {
    const chance: formula.Chance<T> = y ? [x, y, x.log(), logY()] : formula.chanceOf(x);
    const logScale = a.log().add(b.log()).sub(a.add(b).log());
    return formula.logBinomialTerm(a, b, chance).add(logScale).sub(x.log().add(logY()));
  });
}

/** @internal */
export const betaFamily: BuiltInFamily<"a" | "b"> = {
  name: "beta",
  parameters: { a: "positive", b: "positive" },
  support: UNIT_INTERVAL,
  atEnds: ({ a, b }) => [
    [a, b.log()],
    [b, a.log()],
  ],
  create: beta,

  module: kernelModule,
  point: kernel.betaPoint,
  block: kernel.betaBlock,
  fill: kernel.betaFill,
  kernelValues: ({ a, b }) => [a, b, logBeta(a, b)],
  sample(rng) {
    return kernel.betaDraw(stateOf("sample", rng), this.parameters.a, this.parameters.b);
  },

  mean: ({ a, b }) => a / (a + b),
  variance: ({ a, b }, mean) => (mean * (b / (a + b))) / (a + b + 1),
  logTail: ({ a, b }, x, upper) => logBetaTail(a, b, x, 1 - x, upper),
  inverseTail({ a, b }, p, upper, self) {
    const aboveHalf = logBetaTail(a, b, 0.5, 0.5, upper) > log(p) === upper;
    // Doubles are dense near 0 and sparse near 1, so a high quantile is found as its mirror image.
    const side = aboveHalf ? beta(b, a) : self;
    const x = solveTail(side, p, upper !== aboveHalf, normalGuess(side, p, upper !== aboveHalf), false);
    return aboveHalf ? 1 - x : x;
  },

  logDensity: (x, shapes) => betaLogDensity(x, shapes),
  logTailOf: (x, { a, b }, upper) => formula.logBetaTail(a, b, formula.chanceOf(x), upper),
  fromNoise: (noise, { a, b }) => noise.beta(a, b),
};

/** @internal */
export function checkOpenProbability(where: string, name: string, value: unknown): number {
  if (typeof value === "number" && value > 0 && value < 1) return value;
  throw invalid(where, name, value, "a number strictly between 0 and 1");
}

function statedBeta(stated: Stated): UnivariateDistribution {
  return fitStated(
    "beta",
    stated,
    checkOpenProbability,
    (mean, sd) => {
      const most = Math.sqrt(mean * (1 - mean));
      if (!(sd < most)) throw invalid("beta", "sd", sd, `below ${most}, the most that this mean allows`);
      const total = ((most - sd) / sd) * ((most + sd) / sd);
      return beta(mean * total, (1 - mean) * total);
    },
    ([x, p], [y, q]) => {
      // Each a has one b that meets the lower percentile. The larger they are, the more lies below the higher one.
      const partnerOf = (a: number): number =>
        nearestShape((b) => logBetaTail(a, b, x, 1 - x, false) >= log(p));
      const enough = (a: number, b: number): boolean =>
        b === MOST_SHAPE || (b > LEAST_SHAPE && logBetaTail(a, b, y, 1 - y, true) <= log1p(-q));
      const a = nearestShape((a) => enough(a, partnerOf(a)));
      return beta(checkShape("beta", a), checkShape("beta", partnerOf(a)));
    },
  );
}

/**
 * The beta distribution with these percentiles, or this mean and standard deviation. Its values are between 0 and 1.
 *
 * @param stated - Any two percentiles, or the `mean` and `sd`.
 * @example
 * ```ts
 * import { beta } from "fermiac";
 *
 * console.log(beta({ p10: 0.02, p90: 0.1 }).mean);
 * ```
 */
export function beta(stated: Stated): UnivariateDistribution;
/**
 * The beta distribution, with density proportional to x^(a - 1) (1 - x)^(b - 1).
 *
 * @param a - The first shape, above 0.
 * @param b - The second shape, above 0.
 * @example
 * ```ts
 * import { beta } from "fermiac";
 *
 * console.log(beta(8, 4).quantile(0.05));
 * ```
 */
export function beta(a: number, b: number): UnivariateDistribution;
export function beta(a: number | Stated, b?: number): UnivariateDistribution {
  if (b === undefined && isStated(a)) return statedBeta(a);
  const shapes = { a: checkPositive("beta", "a", a), b: checkPositive("beta", "b", b) };
  checkFinite("beta", "a + b", shapes.a + shapes.b);
  return new BuiltIn(betaFamily, betaFamily.sample, shapes);
}
