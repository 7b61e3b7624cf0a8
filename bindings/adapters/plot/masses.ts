// Finds the values that hold probability of their own, such as ruin at 0. A histogram would spread them over a bin.
import { type Ordered, shareUpTo } from "../../results/diagnostics/order.js";
import type { Marginal } from "../../results/marginal.js";

export interface Mass {
  readonly value: number;
  readonly share: number;
}

/** A quantity is discrete if it takes at most this many values, and they repeat. */
const MOST_DISCRETE = 40;
/** Otherwise it has at most this many masses. */
const MOST_MASSES = 4;
/** A mass has at least this share, and this many times that of the values near it. A larger one need stand out less. */
const THRESHOLDS = [
  { share: 0.002, ratio: 25 },
  { share: 0.05, ratio: 5 },
];
/** How many values on each side count as near. */
const NEIGHBOURS = 5;

/** Where each run of equal values starts, and then where the last ends. */
function runsOf(sorted: Float64Array): number[] {
  const starts = [0];
  for (let i = 1; i <= sorted.length; i++) if (sorted[i] !== sorted[i - 1]) starts.push(i);
  return starts;
}

/** The masses in rising order. With `isDiscrete`, they are all that there is. */
export function massesOf({ order, resolution }: Marginal): { masses: Mass[]; isDiscrete: boolean } {
  const { sorted } = order;
  const starts = runsOf(sorted);
  const count = starts.length - 1;
  const shareOf = (run: number): number => shareUpTo(order, starts[run + 1]) - shareUpTo(order, starts[run]);
  // A sketch lists each value once, however often it came up.
  const isSketch = resolution !== undefined;
  const isDiscrete = count === 1 || (count <= MOST_DISCRETE && (isSketch || sorted.length >= 3 * count));

  function standsOut(run: number): boolean {
    const share = shareOf(run);
    if (share < THRESHOLDS[0].share || !(isSketch || starts[run + 1] - starts[run] > 2)) return false;
    const first = Math.max(0, run - NEIGHBOURS);
    const near = Array.from({ length: Math.min(count, run + NEIGHBOURS + 1) - first }, (_, i) =>
      shareOf(first + i),
    );
    const usual = near.sort((a, b) => a - b)[(near.length - 1) >> 1];
    return THRESHOLDS.some((least) => share >= least.share && share >= least.ratio * usual);
  }

  const masses: Mass[] = [];
  for (let run = 0; run < count; run++) {
    const value = sorted[starts[run]];
    if (Number.isFinite(value) && (isDiscrete || standsOut(run))) masses.push({ value, share: shareOf(run) });
  }
  if (isDiscrete) return { masses, isDiscrete };
  const largest = [...masses].sort((a, b) => b.share - a.share).slice(0, MOST_MASSES);
  return { masses: masses.filter((mass) => largest.includes(mass)), isDiscrete };
}

/** The spacing of values that were rounded to it, such as 1 for counts. It is 0 for any others. */
export function spacingOf({ sorted }: Ordered, range: number): number {
  const finite = sorted.filter(Number.isFinite);
  let gap = Infinity;
  for (let i = 1; i < finite.length; i++)
    if (finite[i] > finite[i - 1]) gap = Math.min(gap, finite[i] - finite[i - 1]);
  // A finer spacing is lost inside the bins.
  if (!(gap > 1e-4 * range && gap < Infinity)) return 0;
  const isOnGrid = (x: number): boolean =>
    Math.abs((x - finite[0]) / gap - Math.round((x - finite[0]) / gap)) < 1e-3;
  return finite.every(isOnGrid) ? gap : 0;
}
