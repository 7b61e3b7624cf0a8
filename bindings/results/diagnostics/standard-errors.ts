// Monte Carlo standard errors that allow for autocorrelation (Vehtari et al., 2021).
import { checkProbability } from "../../core/checks.js";
import { betaQuantile } from "../binomial-limits.js";
import { quantileEss, squaredDeviations } from "./convergence.js";
import { type Ordered, ordered, valueAtShare } from "./order.js";
import { type ChainValues, errorOfMean, meanOfSeries, standardized, toSeries } from "./series.js";

/** The chance that a standard normal is below -1, to the digits that R's `posterior` uses. */
const ONE_SD_BELOW = 0.1586553;

/**
 * The Monte Carlo standard error of the mean.
 *
 * @param chains - One quantity's draws: an array for each chain, all equally long, or one array for a single chain.
 * @example
 * ```ts
 * import { mcseMean, Rng } from "fermiac";
 *
 * const rng = new Rng(1);
 * const chains = [0, 1].map(() => Array.from({ length: 500 }, () => rng.normal()));
 * console.log(mcseMean(chains)); // about 1 / √1000
 * ```
 */
export function mcseMean(chains: ChainValues): number {
  const { sd, ess } = meanOfSeries(toSeries("mcseMean", chains));
  return errorOfMean(sd, ess);
}

/**
 * The Monte Carlo standard error of the standard deviation, by the delta method. It does not assume normality.
 *
 * @param chains - One quantity's draws: an array for each chain, all equally long, or one array for a single chain.
 * @example
 * ```ts
 * import { mcseSd, Rng } from "fermiac";
 *
 * const rng = new Rng(1);
 * const chains = [0, 1].map(() => Array.from({ length: 500 }, () => rng.normal()));
 * console.log(mcseSd(chains));
 * ```
 */
export function mcseSd(chains: ChainValues): number {
  const series = toSeries("mcseSd", chains);
  const { sd } = standardized(series.values);
  if (sd === 0) return 0;
  const squares = squaredDeviations(series);
  const toPopulation = 1 - 1 / series.values.length;
  return (toPopulation * sd * errorOfMean(squares.sd, squares.ess)) / (2 * squares.mean);
}

/**
 * The Monte Carlo standard error of a quantile. It is half the gap between the two sorted draws that lie one standard
 * deviation of rank to either side of it.
 *
 * @param chains - One quantity's draws: an array for each chain, all equally long, or one array for a single chain.
 * @param probability - Which quantile, from 0 to 1.
 * @example
 * ```ts
 * import { mcseQuantile, Rng } from "fermiac";
 *
 * const rng = new Rng(1);
 * const chains = [0, 1].map(() => Array.from({ length: 500 }, () => rng.normal()));
 * console.log(mcseQuantile(chains, 0.5));
 * ```
 */
export function mcseQuantile(chains: ChainValues, probability: number): number {
  const where = "mcseQuantile";
  const series = toSeries(where, chains);
  const { sorted } = ordered(series.values);
  const ess = quantileEss(series, sorted, checkProbability(where, "probability", probability));
  if (Number.isNaN(ess)) return standardized(sorted).sd === 0 ? 0 : Number.NaN;
  return quantileError({ sorted }, probability, ess);
}

/** @internal The standard error of a quantile whose effective sample size is known. */
export function quantileError(order: Ordered, probability: number, ess: number): number {
  const [a, b] = [ess * probability + 1, ess * (1 - probability) + 1];
  const [below, above] = [ONE_SD_BELOW, 1 - ONE_SD_BELOW].map((level) => betaQuantile(a, b, level));
  const { sorted, cumulative } = order;
  const lower = cumulative
    ? valueAtShare(order, below)
    : sorted[Math.max(Math.floor(below * sorted.length), 1) - 1];
  const upper = valueAtShare(order, above);
  return upper === lower ? 0 : (upper - lower) / 2;
}
