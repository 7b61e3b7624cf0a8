// The negative binomial distribution: by successes and their chance, and by its mean or log mean and a dispersion.

import { kernelModule } from "#kernels/discrete";
import * as kernel from "../../../assembly/distributions/families/negative-binomial";
import { exp } from "../../../assembly/math/exp";
import { logBetaTail } from "../../../assembly/math/special/incomplete-beta";
import { checkPositive, checkProbability } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import { MAX_MEAN_COUNT } from "../counts.js";
import type { BuiltInFamily, Family } from "../family.js";
import * as formula from "../formulas.js";
import { shortcut } from "../shortcut.js";
import { HALF_LINE } from "../tail-defined.js";
import { logChanceOfTrials, logFactorial, type Noise, type Term, timesOrZero } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";
import { poisson } from "./poisson.js";

/** @internal The log of the number of orders in which the failures can come before the last success. */
export function logOrderings<T extends Term<T>>(failures: T, successes: T): T {
  return failures.add(successes).logGamma().sub(successes.logGamma()).sub(logFactorial(failures));
}

/** The binomial chance of the counts, times the chance that the last trial is one of the successes. */
function accurateLogMass<T extends Term<T>>(x: T, successes: T, chance: formula.Chance<T>, excess?: T): T {
  return formula
    .logBinomialTerm(successes, x, chance, excess)
    .add(successes.log().sub(successes.add(x).log()));
}

/** `mean` is exp(logMean), if that is known more precisely. */
function logMassByMean<T extends Term<T>>(x: T, logMean: T, dispersion: T, mean?: T): T {
  const logit = logMean.sub(dispersion.log());
  const textbook = (): T =>
    timesOrZero(x, logit)
      .sub(logit.softplus().mul(x.add(dispersion)))
      .add(logOrderings(x, dispersion));
  return shortcut(x, [x, dispersion], textbook, () => {
    const chance = formula.chanceByLogit(logit.neg());
    const expected = mean ?? logMean.exp();
    const excess = expected.lt(Infinity).select(expected.sub(x).mul(chance[0]), dispersion);
    return accurateLogMass(x, dispersion, chance, excess);
  });
}

function logTailByMean<T extends Term<T>>(x: T, logMean: T, dispersion: T, mean: T, upper: boolean): T {
  const logOdds = dispersion.log().sub(logMean);
  if (formula.isAtZero(x, logOdds))
    return formula.logTailAtZero(logOdds.neg().softplus().mul(dispersion), upper);
  return formula.logBetaTail(
    dispersion,
    x.add(1),
    formula.chanceByOdds(dispersion.div(mean), logOdds),
    upper,
    logOdds,
  );
}

/** A Poisson count whose mean is a gamma. */
function noiseByMean<T extends Term<T>>(noise: Noise<T>, mean: T, dispersion: T): T {
  return noise.poisson(noise.gamma(dispersion).mul(mean.div(dispersion)));
}

/** Past this dispersion over the mean, the extra variance is less than what rounding the chance of success would lose. */
const NEARLY_POISSON = 1e8;

function limitByMean(mean: number, dispersion: number): UnivariateDistribution | undefined {
  return dispersion > NEARLY_POISSON * mean ? poisson(mean) : undefined;
}

function createByMean(mean: number, dispersion: number): UnivariateDistribution {
  return negativeBinomial(dispersion, dispersion / (dispersion + mean));
}

/** @internal */
export const negativeBinomialFamily: BuiltInFamily<"successes" | "p"> = {
  name: "negativeBinomial",
  storedName: "negativeBinomialTrials",
  parameters: { successes: "positive", p: "probability" },
  discrete: true,
  support: HALF_LINE,
  supportOf: ({ p }) => ({ lower: 0, upper: p === 1 ? 0 : Infinity }),
  create: negativeBinomial,

  module: kernelModule,
  point: kernel.negativeBinomialPoint,
  block: kernel.negativeBinomialBlock,
  fill: kernel.negativeBinomialFill,
  kernelValues: ({ successes, p }) => [successes, p],
  sample(rng) {
    return kernel.negativeBinomialDraw(stateOf("sample", rng), this.parameters.successes, this.parameters.p);
  },

  mean: ({ successes, p }) => (successes * (1 - p)) / p,
  variance: ({ p }, mean) => mean / p,
  logTail: ({ successes, p }, x, upper) => logBetaTail(successes, Math.floor(x) + 1, p, 1 - p, upper),

  logDensity(x, { successes, p }) {
    const textbook = () => logChanceOfTrials(successes, x, p).add(logOrderings(x, successes));
    return shortcut(x, [x, successes], textbook, () =>
      x.eq(0).select(successes.mul(p.log()), accurateLogMass(x, successes, formula.chanceOf(p))),
    );
  },
  logTailOf: (x, { successes, p }, upper) =>
    formula.isAtZero(x, p)
      ? formula.logTailAtZero(successes.mul(p.log()).neg(), upper)
      : formula.logBetaTail(successes, x.add(1), formula.chanceOf(p), upper),
  fromNoise: (noise, { successes, p }) =>
    noiseByMean(noise, successes.mul(p.apply("sub", "sub", 1, p).div(p)), successes),
};

/** @internal */
export const negativeBinomialMeanFamily: Family<"mean" | "dispersion"> = {
  name: "negativeBinomial",
  parameters: { mean: "nonNegative", dispersion: "positive" },
  named: true,
  discrete: true,
  support: HALF_LINE,
  create: createByMean,
  limit: limitByMean,
  logDensity: (x, { mean, dispersion }) => logMassByMean(x, mean.log(), dispersion, mean),
  logTailOf: (x, { mean, dispersion }, upper) => logTailByMean(x, mean.log(), dispersion, mean, upper),
  fromNoise: (noise, { mean, dispersion }) => noiseByMean(noise, mean, dispersion),
};

/** @internal */
export const negativeBinomialLogFamily: Family<"logMean" | "dispersion"> = {
  name: "negativeBinomialLog",
  parameters: { logMean: "logOfNonNegative", dispersion: "positive" },
  named: true,
  discrete: true,
  support: HALF_LINE,
  create: (logMean, dispersion) => createByMean(exp(logMean), dispersion),
  limit: (logMean, dispersion) => limitByMean(exp(logMean), dispersion),
  logDensity: (x, { logMean, dispersion }) => logMassByMean(x, logMean, dispersion),
  logTailOf: (x, { logMean, dispersion }, upper) =>
    logTailByMean(x, logMean, dispersion, logMean.exp(), upper),
  fromNoise: (noise, { logMean, dispersion }) => noiseByMean(noise, logMean.exp(), dispersion),
};

/** The limit on the mean counts this many more successes, since with few the tail reaches far past the mean. */
const TAIL_SUCCESSES = 10;

/**
 * The number of failures before a given number of successes.
 *
 * @param successes - How many successes end the trials. It is above 0, and need not be a whole number.
 * @param p - The chance of success in each trial.
 * @example
 * ```ts
 * import { negativeBinomial } from "fermiac";
 *
 * console.log(negativeBinomial(3, 0.4).mean);
 * ```
 */
export function negativeBinomial(successes: number, p: number): UnivariateDistribution {
  const where = "negativeBinomial";
  const reach = checkPositive(where, "successes", successes) + TAIL_SUCCESSES;
  if (reach * (1 - checkProbability(where, "p", p)) > MAX_MEAN_COUNT * p)
    throw invalid(
      where,
      "p",
      p,
      `at least ${reach / (MAX_MEAN_COUNT + reach)}, so that draws stay below 2^53`,
    );
  return new BuiltIn(negativeBinomialFamily, negativeBinomialFamily.sample, { successes, p });
}
