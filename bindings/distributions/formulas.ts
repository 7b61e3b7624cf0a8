// Pieces of densities and tails that keep their digits at any size, as formulas for a model. The densities are in
// Loader's (2000) saddle-point form, as those of assembly/math/special/saddle-point.ts are.
import type { End } from "./family.js";
import { knownValuesOf, type Term } from "./term.js";

const WHERE = "a distribution";

/** Below this, the log of 1 - exp(-h) is log h to rounding. */
const LEAST_LOG_HAZARD = -40;

/** log(x! eˣ / xˣ). */
export function logScaledFactorial<T extends Term<T>>(x: T): T {
  return x.apply(WHERE, "logScaledFactorial", x);
}

/** count log(count / mean) + mean - count. `gap` is mean - count, and only lends its digits: it has no gradient. */
export function deviance<T extends Term<T>>(count: T, gap: T, logMean: T): T {
  return count.apply(WHERE, "devianceOfGap", count, gap, logMean);
}

/** log(mean^count exp(-mean) / count!). The count need not be whole. */
export function logPoissonTerm<T extends Term<T>>(count: T, gap: T, logMean: T): T {
  return deviance(count, gap, logMean).add(logScaledFactorial(count)).neg();
}

/** A chance p, q = 1 - p, and their logs, which still serve where one of them has underflowed. */
export type Chance<T> = readonly [p: T, q: T, logP: T, logQ: T];

export function chanceOf<T extends Term<T>>(p: T): Chance<T> {
  return [p, p.apply(WHERE, "sub", 1, p), p.log(), p.neg().log1p()];
}

export function chanceByLogit<T extends Term<T>>(logit: T): Chance<T> {
  return [logit.logistic(), logit.neg().logistic(), logit.neg().softplus().neg(), logit.softplus().neg()];
}

/** From odds, p and q keep more digits than they would from the log of the odds alone. */
export function chanceByOdds<T extends Term<T>>(odds: T, logOdds: T): Chance<T> {
  const [, , logP, logQ] = chanceByLogit(logOdds);
  return [odds.reciprocal().add(1).reciprocal(), odds.add(1).reciprocal(), logP, logQ];
}

/**
 * The log of the binomial chance of these successes and failures, which need not be whole. `excess` is how far the
 * successes are above their mean.
 */
export function logBinomialTerm<T extends Term<T>>(
  successes: T,
  failures: T,
  [p, q, logP, logQ]: Chance<T>,
  excess = p.apply(WHERE, "betaGap", successes, failures, p, q),
): T {
  const total = successes.add(failures);
  const logTotal = total.log();
  return logPoissonTerm(successes, excess.neg(), logTotal.add(logP))
    .add(logPoissonTerm(failures, excess, logTotal.add(logQ)))
    .add(logScaledFactorial(total));
}

/** log(Γ(x + step) / Γ(x)). */
export function logGammaRatio<T extends Term<T>>(x: T, step: T): T {
  const raised = x.add(step);
  const scaled = logScaledFactorial(raised).sub(logScaledFactorial(x));
  const leading = step.mul(x.log()).add(x.log().sub(raised.log()));
  return deviance(raised, step.neg(), x.log()).add(leading).add(scaled);
}

/** log(x / y), even where the quotient is out of range or close to 1. */
export function logRatio<T extends Term<T>>(x: T, y: T): T {
  const excess = x.sub(y);
  return excess.abs().lt(y.mul(0.5)).select(excess.div(y).log1p(), x.log().sub(y.log()));
}

/** log(1 + z² / df), even where z² overflows. */
export function logOnePlusSquare<T extends Term<T>>(z: T, logDf: T | number): T {
  return z.abs().log().mul(2).sub(logDf).softplus();
}

/** log(1 - eˣ) for x ≤ 0. */
export function logComplement<T extends Term<T>>(x: T): T {
  return x.lt(-Math.LN2).select(x.exp().neg().log1p(), x.expm1().neg().log());
}

/** log(1 - exp(-h)), from log h, even where h underflows. */
export function logFailureOfHazard<T extends Term<T>>(logHazard: T): T {
  return logHazard.lt(LEAST_LOG_HAZARD).select(logHazard, logComplement(logHazard.exp().neg()));
}

/** log(Φ(upper) - Φ(lower)). It is found in the lower tail, where nothing cancels. Either end may be infinite. */
export function logNormalMassBetween<T extends Term<T>>(lower: T, upper: T): T {
  const mirrored = upper.neg().lt(lower);
  const [near, far] = [mirrored.select(lower.neg(), upper), mirrored.select(upper.neg(), lower)];
  return near.logNormalCdf().add(logComplement(far.logNormalCdf().sub(near.logNormalCdf())));
}

/** The log density at an end of a support. */
export function logDensityAtEnd<T extends Term<T>>([shape, logFactor]: End<T>): T {
  return shape.eq(1).select(logFactor, shape.lt(1).select(Infinity, -Infinity));
}

/** Whether `logTailAtZero` serves. If `parameter` is data too, speed does not matter, but underflow does. */
export function isAtZero<T extends Term<T>>(count: T, parameter: T): boolean {
  return !knownValuesOf(parameter) && !!knownValuesOf(count)?.every((value) => value === 0);
}

/** A tail at a count of 0, whose chance is exp(-hazard). Hurdle models need just this one, and it is quick. */
export function logTailAtZero<T extends Term<T>>(hazard: T, upper: boolean): T {
  return upper ? logComplement(hazard.neg()) : hazard.neg();
}

/** log(part / (part + rest)), which keeps its digits near 0 too. */
export function logShare<T extends Term<T>>(part: T, rest: T): T {
  const total = part.add(rest);
  return part.lt(rest).select(part.log().sub(total.log()), rest.div(total).neg().log1p());
}

/** The log of a standard gamma's chance of exceeding x if `upper`, else of its cdf. The gradient goes through `logX`. */
export function logGammaTail<T extends Term<T>>(shape: T, x: T, logX: T, upper: boolean): T {
  return x.apply(WHERE, "gammaTail", shape, x, logX, +upper);
}

/** The log of a beta's chance of exceeding p if `upper`, else of its cdf. The gradient goes through `logOdds`. */
export function logBetaTail<T extends Term<T>>(
  a: T | number,
  b: T | number,
  [p, q, logP, logQ]: Chance<T>,
  upper: boolean,
  logOdds = logP.sub(logQ),
): T {
  return upper
    ? p.apply(WHERE, "betaTail", b, a, q, p, logOdds.neg())
    : p.apply(WHERE, "betaTail", a, b, p, q, logOdds);
}
