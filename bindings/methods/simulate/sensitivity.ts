// How much each input matters to an output, from the draws at hand. Each figure's error is that of the mean of its
// influence function, so it follows the design of the draws.
import { sortWithOrder } from "#kernels/diagnostics";
import { clamp } from "../../math/doubles.js";
import { mean } from "../../math/moments.js";
import type { Draws } from "../../results/draws.js";
import { criticalT } from "../../results/intervals.js";

/** How much one input matters to an output. */
export interface Sensitivity<Name extends string = string> {
  /** The input's name. */
  name: Name;
  /** The share of the output's variance that knowing this input would remove, from 0 to 1. */
  firstOrder: number;
  /** The standard error of `firstOrder`. */
  standardError: number;
  /** A 95% confidence interval for `firstOrder`. */
  interval: [lower: number, upper: number];
  /** Spearman's correlation of the input and the output. */
  rankCorrelation: number;
  /** Its standard error. */
  rankCorrelationError: number;
  /** The output's mean where the input is in its lowest tenth, or at its least value if that is more common. */
  low: number;
  /** Its standard error. */
  lowError: number;
  /** The same as `low`, at the other end of the input. */
  high: number;
  /** Its standard error. */
  highError: number;
  /** The output's mean over all the draws. */
  mean: number;
}

/** Values in ascending order, the draw that each came from, and the index past each run of equal values. */
interface Sorted {
  readonly values: Float64Array;
  readonly order: Int32Array;
  readonly ends: Int32Array;
}

const END_SHARE = 0.1;
/** A line is fitted only to a bin of at least this many draws. */
const LEAST_FOR_LINE = 5;

function sort(draws: Float64Array): Sorted {
  const { length } = draws;
  const [values, order, ends] = [new Float64Array(length), new Int32Array(length), new Int32Array(length)];
  sortWithOrder(draws, values, order, length);
  let runs = 0;
  for (let i = 1; i <= length; i++) if (values[i] !== values[i - 1]) ends[runs++] = i;
  return { values, order, ends: ends.subarray(0, runs) };
}

/** Each draw's rank, with ties sharing their mean, shifted and scaled to a mean of 0 and a variance of 1. */
function standardRanks({ order, ends }: Sorted): { ranks: Float64Array; sd: number } {
  const { length } = order;
  const ranks = new Float64Array(length);
  let [start, squares] = [0, 0];
  for (const end of ends) {
    const rank = (start + end) / (2 * length) - 0.5;
    squares += (end - start) * rank * rank;
    while (start < end) ranks[order[start++]] = rank;
  }
  const sd = Math.sqrt(squares / length);
  for (let i = 0; i < length; i++) ranks[i] /= sd;
  return { ranks, sd };
}

/** Adds what each draw does to a correlation by raising the ranks of those above it. */
function addRankInfluence(
  { order, ends }: Sorted,
  slopeAt: (draw: number) => number,
  out: Float64Array,
): void {
  let [start, below] = [0, 0];
  for (const end of ends) {
    let tied = 0;
    for (let i = start; i < end; i++) tied += slopeAt(order[i]);
    while (start < end) out[order[start++]] -= (below + tied / 2) / order.length;
    below += tied;
  }
}

/**
 * Fits the output by a line in each of about `bins` bins of the input. Returns the squared residuals, each scaled by
 * its leverage so that fitting the noise does not make it too small.
 */
function fitInBins(
  input: Sorted,
  y: Float64Array,
  bins: number,
): { squares: Float64Array; fitted: Float64Array; terms: number } {
  const { values: x, order, ends } = input;
  const [squares, fitted] = [new Float64Array(y.length), new Float64Array(y.length)];
  const size = Math.max(LEAST_FOR_LINE, y.length / bins);
  let [start, terms] = [0, 0];
  for (let run = 0; run < ends.length; run++) {
    const end = ends[run];
    // A common value gets a bin to itself, and the last bin takes in what would be too few for another.
    const isFull = end - start >= size || (ends[run + 1] - end >= size && end - start > 1);
    if (end < y.length && (!isFull || y.length - end < 2)) continue;
    const count = end - start;
    const span = x[end - 1] - x[start];
    const hasLine = span > 0 && span < Infinity && count >= LEAST_FOR_LINE;
    const placeOf = (i: number): number => (hasLine ? (x[i] - x[start]) / span : 0);
    let [meanX, meanY, xx, xy] = [0, 0, 0, 0];
    for (let i = start; i < end; i++) {
      meanX += placeOf(i) / count;
      meanY += y[order[i]] / count;
    }
    for (let i = start; i < end; i++) {
      xx += (placeOf(i) - meanX) * (placeOf(i) - meanX);
      xy += (placeOf(i) - meanX) * (y[order[i]] - meanY);
    }
    for (let i = start; i < end; i++) {
      const offset = placeOf(i) - meanX;
      const pull = hasLine ? offset / xx : 0;
      fitted[i] = meanY + pull * xy;
      const residual = y[order[i]] - fitted[i];
      squares[order[i]] = (residual * residual) / Math.max(1e-9, 1 - 1 / count - pull * offset);
    }
    terms += hasLine ? 2 : 1;
    start = end;
  }
  return { squares, fitted, terms };
}

/** The mean of the output at one end of the input. Equal values of the input are all in, or all out. */
function endMean(
  draws: Draws,
  input: Sorted,
  y: Float64Array,
  fitted: Float64Array,
  isHigh: boolean,
): [number, number] {
  const { order, ends } = input;
  const { length } = y;
  const sizeOf = (runs: number): number =>
    isHigh ? length - (ends[ends.length - 1 - runs] ?? 0) : (ends[runs - 1] ?? 0);
  let runs = 1;
  while (runs < ends.length && sizeOf(runs + 1) <= END_SHARE * length) runs++;
  const size = sizeOf(runs);
  const chosen = isHigh ? order.subarray(length - size) : order.subarray(0, size);
  const estimate = chosen.reduce((sum, draw) => sum + y[draw], 0) / size;
  // Among untied values the cut is itself an estimate, and moving it trades draws like those beside it.
  const centre = size - sizeOf(runs - 1) === 1 ? fitted[isHigh ? length - size : size - 1] : estimate;
  const influence = new Float64Array(length);
  for (const draw of chosen) influence[draw] = ((y[draw] - centre) * length) / size;
  return [estimate, size > 1 ? draws.average(influence).standardError : Number.NaN];
}

/** @internal A row for each of the `inputs` that varies, largest first. The output must vary. */
export function sensitivityOf(draws: Draws, output: Float64Array, inputs: readonly string[]): Sensitivity[] {
  const { length } = output;
  const centre = mean(output);
  const deviations = output.map((value) => value - centre);
  const scale = deviations.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const y = deviations.map((value) => value / scale);
  const variance = y.reduce((sum, value) => sum + value * value, 0) / (length - 1);
  const sortedY = sort(output);
  const rankY = standardRanks(sortedY);
  const critical = criticalT(0.025, draws.degreesOfFreedom);
  const bins = Math.max(2, Math.round(Math.sqrt(length) / 2));

  const rows = inputs.flatMap((name): Sensitivity[] => {
    const input = sort(draws.get(name));
    if (input.ends.length === 1) return [];
    const { squares, fitted, terms } = fitInBins(input, y, bins);
    const unexplained = mean(squares) / variance;
    const influence = squares.map((square, i) => (square - unexplained * y[i] * y[i]) / variance);
    // Three errors are left out of the influence function: the noise in the fit, what bins are too wide to follow, and
    // the allowance for leverage, which is too large for points that are spread evenly.
    const errors = [
      draws.average(influence).standardError,
      (unexplained * Math.sqrt(2 * terms)) / length,
      mean(fitInBins(input, y, bins / 2).squares) / variance - unexplained,
      draws.isIndependent ? 0 : (unexplained * terms) / length,
    ];
    const standardError = Math.sqrt(errors.reduce((sum, error) => sum + error * error, 0));
    const shareAt = (errorsOff: number): number => clamp(1 - unexplained + errorsOff * standardError, 0, 1);

    const rankX = standardRanks(input);
    const [a, b] = [rankX.ranks, rankY.ranks];
    const rankCorrelation = clamp(mean(a.map((rank, i) => rank * b[i])), -1, 1);
    const rankInfluence = a.map(
      (rank, i) => rank * b[i] - (rankCorrelation / 2) * (rank * rank + b[i] * b[i]),
    );
    addRankInfluence(input, (i) => (b[i] - rankCorrelation * a[i]) / rankX.sd, rankInfluence);
    addRankInfluence(sortedY, (i) => (a[i] - rankCorrelation * b[i]) / rankY.sd, rankInfluence);

    const [low, high] = [false, true].map((isHigh) => endMean(draws, input, y, fitted, isHigh));
    return [
      {
        name,
        firstOrder: shareAt(0),
        standardError,
        interval: [shareAt(-critical), shareAt(critical)],
        rankCorrelation,
        rankCorrelationError: draws.average(rankInfluence).standardError,
        low: centre + scale * low[0],
        lowError: scale * low[1],
        high: centre + scale * high[0],
        highError: scale * high[1],
        mean: centre,
      },
    ];
  });
  return rows.sort((a, b) => b.firstOrder - a.firstOrder);
}
