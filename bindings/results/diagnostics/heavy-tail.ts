// Judges, from the largest of some independent values, whether the standard error of their mean can be trusted.
import { log } from "../../../assembly/math/log";
import type { Warning } from "../../core/errors.js";
import { mean } from "../../math/moments.js";
import { fitTail, largestOf, tailLength } from "./pareto.js";
import { listed } from "./warnings.js";

/** @internal A variance is too unsteady to go by if FEW_VALUES values hold over MOST_SHARE of it. */
export const FEW_VALUES = 9;
/** @internal */
export const MOST_SHARE = 0.9;
/** A tail of fewer values than this is not judged. */
const LEAST_FITTED = 20;
/** The far end of a tail is this share of it. */
const FAR_SHARE = 0.1;
/** A tail thins if its far end is lighter than the whole by this many standard errors. */
const THINNING_ERRORS = 2.5;
/** Its far end stands apart if that is this many times as heavy as the whole. */
const APART_RATIO = 5;

/** @internal A tail too heavy for a standard error to hold. */
export interface HeavyTail {
  /** Pareto k. */
  readonly k: number;
  /** False if it thins toward its end, as at a bounded peak, or its end stands apart, as rare events do. */
  readonly isPowerLaw: boolean;
}

/**
 * The k above which a tail of `length` values is reported: two standard errors above a log-normal's, as k is noisy.
 * With a thousand values it is 0.38, which a k of 0.5 exceeds 99 times in 100.
 */
function heavyTailLimit(length: number): number {
  return 0.3 + 2.6 / Math.sqrt(length);
}

/** Hill's estimate of k from the last `count` values, measured from `origin`. */
function hillShape(ascending: Float64Array, count: number, origin: number): number {
  const [threshold, ...last] = ascending.subarray(-count - 1);
  return last.reduce((sum, value) => sum + log((value - origin) / (threshold - origin)), 0) / count;
}

/**
 * @internal Describes a tail, given in ascending order, if its variance may be infinite as far as it reaches. `base` is
 * a value at the low end of all the values, if one is known.
 */
export function heavyTail(ascending: Float64Array, base = Infinity): HeavyTail | undefined {
  const { k, scale, fitted } = fitTail(ascending);
  if (fitted < LEAST_FITTED || !(k > heavyTailLimit(ascending.length))) return undefined;
  // Measured from this origin, the fitted distribution is a pure power law, whose k is the same at every depth.
  const count = Math.ceil(FAR_SHARE * fitted);
  const far = hillShape(ascending, count, ascending[0] - scale / k);
  const lighter = 1 - THINNING_ERRORS / Math.sqrt(count);
  if (far < lighter * k) return far < heavyTailLimit(Infinity) ? undefined : { k, isPowerLaw: false };
  // The fitted origin hides some of the bend in a peak's tail, which shows more plainly from the base.
  const ratio =
    base < ascending[0] ? hillShape(ascending, count, base) / hillShape(ascending, fitted, base) : 1;
  return { k, isPowerLaw: ratio >= lighter && ratio <= APART_RATIO };
}

const tailOf = (sizes: Float64Array): Float64Array => largestOf(sizes, tailLength(sizes.length) + 1).largest;

function tailWarnings(subject: string, tail: Float64Array, remedy: string): Warning[] {
  const k = heavyTail(tail)?.k;
  if (k === undefined) return [];
  const message = `Pareto k of ${subject} is ${k.toFixed(2)}. From about 0.5 a variance is infinite, so the standard error may be far too small. ${remedy}`;
  return [{ code: "high-pareto-k", message }];
}

/** @internal Warns if weights, whose Pareto k is known, are too heavy-tailed for their mean to have a standard error. */
export function weightVarianceWarnings(weights: Float64Array, k: number, remedy: string): Warning[] {
  return k > heavyTailLimit(tailLength(weights.length) + 1)
    ? tailWarnings("the weights", tailOf(weights), remedy)
    : [];
}

/**
 * @internal Reasons to distrust the standard error of an expectation. `sizes` are the absolute values of the
 * independent terms whose spread gave that error, and `isConstant` says that the function never varied.
 */
export function expectationWarnings(sizes: Float64Array, isConstant: boolean, remedy: string): Warning[] {
  const { length } = sizes;
  if (isConstant) {
    const message = `f gave the same value at all ${length} draws, so its standard error is 0. If f marks a rare event, none was seen. ${remedy}`;
    return [{ code: "constant-integrand", message }];
  }
  const tail = tailOf(sizes);
  const top = tail[tail.length - 1];
  const squares = (values: Float64Array): number => values.reduce((sum, x) => sum + (x / top) * (x / top), 0);
  const heavy = tailWarnings("this expectation", tail, remedy);
  if (heavy.length > 0 || !(squares(tail.subarray(-FEW_VALUES)) > MOST_SHARE * squares(tail))) return heavy;
  if (tail.length <= 2 * FEW_VALUES) return [];
  const message = `At most ${FEW_VALUES} of the ${length} draws stand out in this expectation, too few to judge its error by. ${remedy}`;
  return [{ code: "few-events", message }];
}

/** @internal The same for the mean of values with no weights. */
export function unweightedWarnings(values: Float64Array, remedy: string): Warning[] {
  const centre = mean(values);
  const isConstant = values.every((value) => value === values[0]);
  return expectationWarnings(
    values.map((value) => Math.abs(value - centre)),
    isConstant,
    remedy,
  );
}

/** @internal Names the columns of independent draws whose variance looks infinite. */
export function heavyTailWarnings(columns: Iterable<[name: string, values: Float64Array]>): Warning[] {
  const heavy = Array.from(columns, ([name, values]) => {
    const centre = mean(values);
    if (!Number.isFinite(centre)) return [];
    const tail = heavyTail(tailOf(values.map((value) => Math.abs(value - centre))));
    return tail?.isPowerLaw ? [`${name} (Pareto k ${tail.k.toFixed(2)})`] : [];
  }).flat();
  const message = `The tail is so heavy in ${listed(heavy)} that the variance may be infinite, so the mean's standard error may be far too small. Report quantiles and probabilities, which are sound.`;
  return heavy.length > 0 ? [{ code: "heavy-tail", message }] : [];
}
