// Reads a distribution that is stated as people estimate one: by percentiles, or by its mean and standard deviation.
import { checkOptions, checkPositive } from "../core/checks.js";
import { invalid } from "../core/errors.js";

/** Values by their percentiles, such as `{ p5: 30, p95: 90 }` or `{ "p2.5": 1, p50: 4, "p97.5": 9 }`. */
export interface Percentiles {
  /** The value that this percentage of the distribution lies below. */
  readonly [percentile: `p${number}`]: number | undefined;
}

/** The mean and standard deviation of a distribution's own values. */
export interface MeanAndSd {
  /** The mean. */
  readonly mean: number;
  /** The standard deviation, above 0. */
  readonly sd: number;
}

/** A distribution in place of its parameters: any two percentiles, or else its mean and standard deviation. */
export type Stated =
  | (Percentiles & { readonly mean?: undefined; readonly sd?: undefined })
  | (MeanAndSd & { readonly [percentile: `p${number}`]: undefined });

/** @internal A value, and the chance of being below it. */
export type Quantile = readonly [x: number, p: number];

/** @internal The check that a family's values pass, such as `checkPositive`. */
export type CheckValue = (where: string, name: string, value: unknown) => number;

/** @internal Whether an argument is meant as a `Stated`, rightly written or not. */
export function isStated(given: unknown): given is Stated {
  return Object.keys(given ?? 0).some((key) => /^(p\d|mean$|sd$)/.test(key));
}

/** @internal At least one percentile, in rising order. */
export function readPercentiles(where: string, given: Percentiles, check: CheckValue): Quantile[] {
  const percentOf = (key: string): number => (key[0] === "p" ? +key.slice(1) : 0);
  const entries = Object.entries(given).sort(([a], [b]) => percentOf(a) - percentOf(b));
  return entries.map(([key, x], i) => {
    const p = percentOf(key) / 100;
    if (!(p > 0 && p < 1)) throw invalid(where, "each key", key, "a percentile, such as p5 or p95");
    const [before, least] = entries[i - 1] ?? ["", -Infinity];
    if (!(check(where, key, x) > least && p > percentOf(before) / 100))
      throw invalid(where, key, x, `above ${before}`);
    return [x, p];
  });
}

/** @internal What a family makes of a statement. `check` is for the mean and for each percentile. */
export function fitStated<Fit>(
  where: string,
  given: Stated,
  check: CheckValue,
  byMoments: (mean: number, sd: number) => Fit,
  byQuantiles: (low: Quantile, high: Quantile) => Fit,
): Fit {
  if ("mean" in given || "sd" in given) {
    checkOptions(where, given, ["mean", "sd"]);
    return byMoments(check(where, "mean", given.mean), checkPositive(where, "sd", given.sd));
  }
  const quantiles = readPercentiles(where, given, check);
  if (quantiles.length !== 2) throw invalid(where, "the percentiles", given, "exactly two");
  return byQuantiles(quantiles[0], quantiles[1]);
}

/** @internal The location and scale that take a standard quantile function through two points. */
export function lineThrough(
  [x, p]: Quantile,
  [y, q]: Quantile,
  standard: (p: number) => number,
): [location: number, scale: number] {
  const [a, b] = [standard(p), standard(q)];
  const scale = (y - x) / (b - a);
  return [(x + y) / 2 - (scale * (a + b)) / 2, scale];
}
