// Confidence intervals from the resamples of one statistic, and the reasons not to trust them.
import { normalInverseSurvival, normalSurvival } from "../../../assembly/math/special/normal-tail";
import type { Warning } from "../../core/errors.js";
import { countBelow, quantileOf } from "../../results/diagnostics/order.js";

/**
 * A kind of bootstrap interval: Efron's (1987) bias-corrected and accelerated one, the resamples' own percentiles, or
 * those percentiles reflected about the estimate.
 */
export type IntervalMethod = "bca" | "percentile" | "basic";

/** @internal */
export const INTERVAL_METHODS: readonly IntervalMethod[] = ["bca", "percentile", "basic"];

/** @internal One statistic. */
export interface Resamples {
  /** What a warning calls it. */
  readonly name: string;
  readonly sorted: Float64Array;
  readonly estimate: number;
  readonly acceleration: number;
}

/** A resample this near the estimate, relatively, is the same value summed in another order. */
const TIE = 1e-14;
/** An end of the interval with fewer resamples beyond it moves much from seed to seed. */
const LEAST_BEYOND = 10;
/** The acceleration is 1/6 if one observation is all that matters, and this if it holds some 80% of the variance. */
const MOST_ACCELERATION = 0.12;

/** The shares of the resamples that are below the estimate, and above it. */
function sidesOf({ sorted, estimate }: Resamples): [below: number, above: number] {
  const slack = TIE * Math.abs(estimate) + Number.MIN_VALUE;
  return [
    countBelow(sorted, estimate - slack) / sorted.length,
    1 - countBelow(sorted, estimate + slack) / sorted.length,
  ];
}

/** The probabilities at which BCa reads the resamples. There are none if the estimate lies outside them. */
function bcaLevels(resamples: Resamples, tail: number): number[] | undefined {
  const [below, above] = sidesOf(resamples);
  // Ties count half, as in SciPy.
  const bias = normalInverseSurvival((1 + above - below) / 2);
  const { acceleration } = resamples;
  if (!Number.isFinite(bias + acceleration)) return undefined;
  const z = normalInverseSurvival(tail);
  return [bias - z, bias + z].map((shifted) => {
    const divisor = 1 - acceleration * shifted;
    return divisor > 0 ? normalSurvival(-bias - shifted / divisor) : +(shifted > 0);
  });
}

/** Whether one value makes up over half of the resamples. If so, it is their median. */
function hasMajority(sorted: Float64Array): boolean {
  const first = countBelow(sorted, sorted[sorted.length >> 1]);
  return sorted[first] === sorted[first + (sorted.length >> 1)];
}

/** What is wrong with resamples that cannot stand for the statistic's sampling distribution, if anything is. */
function degeneracyOf(resamples: Resamples): string | undefined {
  const { sorted } = resamples;
  const [below, above] = sidesOf(resamples);
  if (below + above === 0 || sorted[0] === sorted.at(-1))
    return "is the same in every resample, so its interval has no width. For a count of 0 or of all, use drawsFrom(data).probability";
  if (below === 0 || above === 0)
    return `is never ${below === 0 ? "below" : "above"} its estimate in a resample, as with a minimum, a maximum or a count of distinct values. The bootstrap fails for these, so fit a model`;
  if (hasMajority(sorted))
    return "has one value in over half of the resamples, as a quantile of tied data does, so its interval is coarse and may be too narrow. For a quantile, use drawsFrom(data).quantileEstimate";
  if (Math.abs(resamples.acceleration) > MOST_ACCELERATION)
    return "depends mostly on one observation, so its interval may be far too narrow. Check that observation, or use a statistic such as the median";
  return undefined;
}

/** @internal Where BCa is not defined, this gives the percentile interval and says so. */
export function intervalOf(
  resamples: Resamples,
  method: IntervalMethod,
  confidence: number,
): { interval: [number, number]; warnings: Warning[] } {
  const { name, sorted, estimate } = resamples;
  const tail = (1 - confidence) / 2;
  const corrected = method === "bca" ? bcaLevels(resamples, tail) : undefined;
  const levels = corrected ?? [tail, 1 - tail];
  const [low, high] = levels.map((level) => quantileOf({ sorted }, level));

  const warnings: Warning[] = [];
  const degeneracy = degeneracyOf(resamples);
  if (degeneracy) warnings.push({ code: "degenerate-bootstrap", message: `${name} ${degeneracy}.` });
  if (method === "bca" && !corrected) {
    const message = `${name} has no BCa interval, since it lies outside its resamples or is not finite with an observation left out. Its percentile interval is given instead.`;
    warnings.push({ code: "degenerate-bootstrap", message });
  }
  const beyond = sorted.length * Math.min(levels[0], 1 - levels[1]);
  if (!degeneracy && beyond < LEAST_BEYOND) {
    const message = `${name} has only ${Math.floor(beyond)} resamples beyond an end of its interval, so that end depends on the seed. Raise samples.`;
    warnings.push({ code: "few-events", message });
  }
  if (!Number.isFinite(sorted[0] - sorted[sorted.length - 1])) {
    const message = `${name} is infinite in some resamples, so it has no standard error. Read its interval.`;
    warnings.push({ code: "non-finite-draws", message });
  }
  return { interval: method === "basic" ? [2 * estimate - high, 2 * estimate - low] : [low, high], warnings };
}
