// Probabilities, quantiles and tail means, each with its error. They serve every kind of draws alike, since the marginal
// reduces autocorrelation, weights and groups to an effective sample size.
import { checkNumber, checkOptions } from "../core/checks.js";
import { invalid, type Warning } from "../core/errors.js";
import { binomialLowerShare, clopperPearson } from "./binomial-limits.js";
import { valueAtShare } from "./diagnostics/order.js";
import { quantileError } from "./diagnostics/standard-errors.js";
import type { Estimate } from "./draws.js";
import { criticalT } from "./intervals.js";
import type { Marginal } from "./marginal.js";

/** A Monte Carlo estimate with a confidence interval. */
export interface IntervalEstimate extends Estimate {
  /** Where the value would lie with endless draws, at 95% confidence by default. It need not be symmetric. */
  interval: [lower: number, upper: number];
  /** Reasons not to trust this estimate, beyond those of the draws themselves. */
  warnings: Warning[];
}

/** The options of an estimate that has a confidence interval. */
export interface ConfidenceOptions {
  /** How often such an interval holds the true value. Default 0.95. */
  confidence?: number;
}

/** The options of `probability`. Give a lower bound, an upper bound or one of each. */
export interface ProbabilityOptions extends ConfidenceOptions {
  /** The quantity is greater than this. */
  above?: number;
  /** The quantity is this or greater. */
  atLeast?: number;
  /** The quantity is less than this. */
  below?: number;
  /** The quantity is this or less. */
  atMost?: number;
}

/** The options of `tailMean`. */
export interface TailMeanOptions extends ConfidenceOptions {
  /** Which side of the quantile to average. Default: `"lower"` for a probability below 0.5, and otherwise `"upper"`. */
  tail?: "lower" | "upper";
}

/** One step of a path, as `bands` summarises it. */
export interface Band {
  /** The element's name, such as `"wealth[12]"`. */
  name: string;
  /** Its place in the path, from 0. */
  index: number;
  /** Its mean. */
  mean: number;
  /** Its quantiles, in the order of the probabilities. */
  quantiles: number[];
  /** The Monte Carlo standard error of each quantile. */
  standardErrors: number[];
}

/** An event seen in fewer effective draws than this cannot show its own effective sample size. */
const LEAST_EVENTS = 10;
/** A tail's mean is skewed, and needs this many effective draws for its interval to hold. */
const LEAST_TAIL_DRAWS = 30;

/** @internal Checks a level of confidence, and gives it its default. */
export function checkConfidence(where: string, confidence: unknown = 0.95): number {
  if (typeof confidence === "number" && confidence > 0 && confidence < 1) return confidence;
  throw invalid(where, "confidence", confidence, "a number between 0 and 1, such as 0.95");
}

/** @internal The function that is 1 within the bounds of `probability`, and 0 outside. */
export function indicatorOf(where: string, options: ProbabilityOptions): (value: number) => number {
  checkOptions(where, options, ["above", "atLeast", "below", "atMost", "confidence"]);
  const [above, atLeast, below, atMost] = (["above", "atLeast", "below", "atMost"] as const).map((name) =>
    options[name] === undefined ? Number.NaN : checkNumber(where, name, options[name]),
  );
  const [lower, upper] = [options.above ?? options.atLeast, options.below ?? options.atMost];
  if (lower === undefined && upper === undefined) {
    return (value) => {
      if (value === 0 || value === 1 || Number.isNaN(value)) return value;
      throw invalid(where, "an event with no bound such as { above: 10 }", value, "true or false");
    };
  }
  if ((lower as number) > (upper as number))
    throw invalid(where, "the lower bound", lower, `at most the upper one, ${upper}`);
  // A bound that was left out is NaN, which fails every comparison.
  return (x) => (Number.isNaN(x) ? x : +!(x <= above || x < atLeast || x >= below || x > atMost));
}

function fewEvents(cause: string): Warning {
  return {
    code: "few-events",
    message: `${cause} Take more samples, or use importance sampling for a rare event.`,
  };
}

const unknown = (estimate: number): IntervalEstimate => ({
  estimate,
  standardError: Number.NaN,
  interval: [Number.NaN, Number.NaN],
  warnings: [{ code: "non-finite-draws", message: "Some draws are NaN or infinite, so this has no error." }],
});

const hasFewEvents = (share: number, ess: number): boolean =>
  !(ess < Infinity && ess * Math.min(share, 1 - share) >= LEAST_EVENTS);

/** The effective sample size of an event, held to a cautious figure if the event is too rare to show its own. */
function trustedEss(marginal: Marginal, share: number, ess: number): number {
  if (!hasFewEvents(share, ess)) return ess;
  return ess > 0 ? Math.min(ess, marginal.fallbackEss()) : marginal.fallbackEss();
}

/** Shrinks a sample size so that its intervals widen as Student's t would widen them (Korn and Graubard, 1998). */
function allowingForGroups({ degreesOfFreedom = Infinity }: Marginal, ess: number, tail: number): number {
  return ess * (criticalT(tail, Infinity) / criticalT(tail, Math.max(1, degreesOfFreedom))) ** 2;
}

/** @internal The probability of an event, with Clopper and Pearson's interval at its effective sample size. */
export function probabilityOf(
  marginal: Marginal,
  indicator: (value: number) => number,
  confidence: number,
): IntervalEstimate {
  const average = marginal.share?.(indicator) ?? marginal.average(indicator);
  const { standardError, ess, warnings = [] } = average;
  if (Number.isNaN(average.estimate)) return unknown(Number.NaN);
  const estimate = Math.min(1, average.estimate);
  // Doubles are finer near 0 than near 1, so the interval is found for the rarer of the event and its opposite.
  const isRare = estimate < 0.5;
  const rarer = isRare ? estimate : (average.complement ?? 1 - estimate);
  const tail = (1 - confidence) / 2;
  const [low, high] = clopperPearson(
    rarer,
    allowingForGroups(marginal, trustedEss(marginal, rarer, ess), tail),
    tail,
  );
  if (!marginal.independent && hasFewEvents(rarer, ess) && ess !== Infinity) {
    const cause = `The event ${isRare ? "happened" : "failed"} in fewer than ${LEAST_EVENTS} effective draws, so the interval assumes that the sampler reaches it as readily as it does the rest.`;
    warnings.push(fewEvents(cause));
  }
  return { estimate, standardError, interval: isRare ? [low, high] : [1 - high, 1 - low], warnings };
}

/** The effective sample size of the share of draws on one side of a quantile. */
function essAt(marginal: Marginal, probability: number, quantile: number): number {
  if (marginal.independent) return marginal.fallbackEss();
  const isGreatest = quantile === marginal.order.sorted.at(-1);
  const { ess } = marginal.average((x) => +(isGreatest ? x < quantile : x <= quantile));
  return trustedEss(marginal, probability, ess);
}

/** @internal A quantile, with an interval between the two draws whose ranks the binomial distribution allows. */
export function quantileEstimateOf(
  marginal: Marginal,
  probability: number,
  confidence: number,
): IntervalEstimate {
  const estimate = marginal.quantile(probability);
  if (Number.isNaN(estimate)) return unknown(estimate);
  const { order } = marginal;
  const ess = essAt(marginal, probability, estimate);
  const tail = (1 - confidence) / 2;
  const trials = allowingForGroups(marginal, ess, tail);
  const [below, above] = [probability, 1 - probability].map((side) => binomialLowerShare(side, trials, tail));
  const lower = below > 0 ? valueAtShare(order, below) : -Infinity;
  const upper = above > 0 ? valueAtShare(order, above, true) : Infinity;
  const beyond = ess * Math.min(probability, 1 - probability);
  const isShort = below === 0 || above === 0 || (!marginal.independent && beyond < LEAST_EVENTS);
  const cause = `Only about ${+beyond.toPrecision(2)} effective draws lie beyond the ${probability} quantile, too few to judge its error by.`;
  const slack = (x: number): number => (Number.isFinite(x) && marginal.resolution?.(x)) || 0;
  return {
    estimate,
    standardError: quantileError(order, probability, ess),
    interval: [lower - slack(lower), upper + slack(upper)],
    warnings: isShort ? [fewEvents(cause)] : [],
  };
}

/**
 * @internal The mean beyond a quantile q: q + E[max(X - q, 0)] / (1 - p) for the upper tail (Rockafellar and Uryasev,
 * 2002). This form is right where there is a mass at q, and an error in q changes it only at second order.
 */
export function tailMeanOf(
  marginal: Marginal,
  probability: number,
  isUpper: boolean,
  confidence: number,
): IntervalEstimate {
  const [sign, size] = isUpper ? [1, 1 - probability] : [-1, probability];
  const quantile = valueAtShare(marginal.order, probability);
  if (!Number.isFinite(quantile)) return unknown(quantile);
  const excess = (x: number): number => Math.max(sign * (x - quantile), 0) / size;
  const { estimate: mean, standardError, ess } = marginal.average(excess);
  const estimate = quantile + sign * mean;
  if (!Number.isFinite(estimate)) return unknown(estimate);

  const trials = trustedEss(marginal, Math.min(size, 0.5), ess);
  // The skewness of the estimate lengthens the far side of the interval, by the Cornish-Fisher expansion.
  const sd = standardError * Math.sqrt(ess);
  const cubes = sd > 0 ? marginal.average((x) => ((excess(x) - mean) / sd) ** 3).estimate : 0;
  const t = criticalT(
    (1 - confidence) / 2,
    Math.min(marginal.degreesOfFreedom ?? Infinity, Math.max(1, trials * size - 1)),
  );
  const lean = (sign * (cubes / Math.sqrt(trials)) * (2 * t * t + 1)) / 6;
  const slack = marginal.resolution?.(estimate) ?? 0;
  const reach = (side: number): number => (t + Math.max(0, side * lean)) * standardError + slack;

  const cause = `Only about ${+(trials * size).toPrecision(2)} effective draws lie in this tail, too few to judge the error of its mean by.`;
  // The interval allows for skewness, which is all that a warning of few events would add.
  const doubts = (): Warning[] =>
    ((sd > 0 && marginal.meanWarnings?.(excess)) || []).filter(({ code }) => code !== "few-events");
  return {
    estimate,
    standardError,
    interval: [estimate - reach(-1), estimate + reach(1)],
    warnings: trials * size < LEAST_TAIL_DRAWS ? [fewEvents(cause)] : doubts(),
  };
}

/** @internal The figures of one step of a path. */
export function bandOf(marginal: Marginal, probabilities: readonly number[]): Omit<Band, "name" | "index"> {
  const quantiles = probabilities.map((probability) => marginal.quantile(probability));
  const standardErrors = probabilities.map((probability, i) =>
    quantileError(marginal.order, probability, essAt(marginal, probability, quantiles[i])),
  );
  return { mean: marginal.average((x) => x).estimate, quantiles, standardErrors };
}
