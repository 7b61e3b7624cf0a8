// Chooses the range and ticks of an axis. Ticks are chosen here, not by Observable Plot, so that margins can be sized
// to their labels before anything is drawn.
import type { ScaleOptions } from "@observablehq/plot";
import { formatNumber } from "./style.js";
import { textWidth } from "./text-width.js";

export type Range = [lower: number, upper: number];

export interface Axis {
  range: Range;
  label?: string;
  log?: boolean;
  /** Ticks fall on whole numbers only. */
  whole?: boolean;
  /** In place of numbers: labels for the positions 0, 1, 2 and so on. */
  names?: readonly string[];
  hidden?: boolean;
  /** The values are shares, to be written as percentages. */
  percent?: boolean;
  /** No line crosses the panel at each tick. */
  noGrid?: boolean;
}

/** The range of the finite values, widened by `padding` of itself at each end, and never a single point. */
export function rangeOf(lists: readonly Iterable<number>[], padding = 0): Range {
  let [lower, upper] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      if (value < lower && value > -Infinity) lower = value;
      if (value > upper && value < Infinity) upper = value;
    }
  }
  if (lower > upper) return [0, 1];
  const margin = lower < upper ? padding * upper - padding * lower : Math.abs(lower) / 2 || 1;
  return [lower - margin, upper + margin];
}

/** The number near `rough` that is 1, 2 or 5 times a power of ten. */
export function roundStep(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => 1.4 * factor * power >= rough) ?? 10);
}

/** About `count` ticks, at round numbers. */
function linearTicks([lower, upper]: Range, count: number, whole = false): number[] {
  const step = roundStep(Math.max((upper - lower) / count, whole ? 1 : 0));
  const first = Math.ceil(lower / step);
  const length = Math.min(2 * count + 1, Math.floor(upper / step) - first + 1);
  return Array.from({ length }, (_, i) => (first + i) * step);
}

function ticksOf({ range, log, whole, names }: Axis, count: number): number[] {
  if (names) return names.map((_, position) => position);
  if (!log) return linearTicks(range, count, whole);
  const powers = linearTicks([Math.log10(range[0]), Math.log10(range[1])], count, true);
  return powers.length > 1 ? powers.map((power) => 10 ** power) : linearTicks(range, count, true);
}

/** How Observable Plot should draw an axis with about `count` ticks, and the width of its longest label. */
export function scaleOf(axis: Axis, count: number): { scale: ScaleOptions; labelWidth: number } {
  const wanted = Math.max(2, Math.round(count));
  let ticks = axis.hidden ? [] : ticksOf(axis, wanted);
  // One tick alone gives no scale.
  if (ticks.length === 1) ticks = ticksOf(axis, 2 * wanted);
  const largest = Math.max(0, ...ticks.map(Math.abs));
  const tickFormat = (value: number): string =>
    axis.names?.[value] ??
    (axis.percent ? `${formatNumber(100 * value, 12)}%` : formatNumber(value, 14, largest));
  const scale: ScaleOptions = { type: axis.log ? "log" : "linear", domain: axis.range, label: null };
  return {
    scale: axis.hidden ? { ...scale, axis: null } : { ...scale, ticks, tickFormat, tickSize: 3 },
    labelWidth: Math.max(0, ...ticks.map((tick) => textWidth(tickFormat(tick)))),
  };
}
