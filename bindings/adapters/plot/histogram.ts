// The histogram: the share of the draws in each bin, with any mass at one value drawn apart as a stem.
import { dot, line, type Markish, rect, ruleX } from "@observablehq/plot";
import { checkCount } from "../../core/checks.js";
import { shareAtMost, shareBelow } from "../../results/diagnostics/order.js";
import { type Range, roundStep } from "./axis.js";
import { spacingOf } from "./masses.js";
import { type Figure, type PlotFormat, settingsOf } from "./options.js";
import {
  type Drawing,
  drawOutcomes,
  isWithin,
  OUTCOME_OPTIONS,
  type Outcome,
  type OutcomePlotOptions,
  type Scene,
  thresholdLabels,
} from "./outcomes.js";
import type { Scenarios } from "./series.js";
import { ACCENT, MAIN } from "./style.js";

/** The options of `histogramPlot`. */
export interface HistogramPlotOptions<Format extends PlotFormat = PlotFormat>
  extends OutcomePlotOptions<Format> {
  /** About how many bins, up to 500. Their width is rounded. Default: from the number of draws, 8 to 60. */
  bins?: number;
}

/** A mass may make the axis this many times as tall as the bins need. A taller one ends in an arrow. */
const MOST_HEADROOM = 2;

/** Twice the cube root of the number of draws is the Rice rule. A sketch stands for very many. */
function usualBins({ marginal }: Outcome): number {
  return marginal.resolution ? 60 : Math.max(8, Math.min(60, 2 * Math.cbrt(marginal.order.sorted.length)));
}

/** Edges at round numbers, or through the threshold so that no bin straddles it. */
function edgesOf({ outcomes, range, threshold }: Scene, wanted: number | undefined): number[] {
  const binned = outcomes.filter(({ isDiscrete }) => !isDiscrete);
  if (binned.length === 0) return [];
  const [lower, upper] = range;
  let width = roundStep((upper - lower) / (wanted ?? Math.min(...binned.map(usualBins))));
  const hasThreshold = threshold !== undefined && isWithin(range, threshold);
  let origin = hasThreshold ? threshold : 0;
  // Bins of rounded values must each hold equally many of them, or some would stand out for no reason.
  const spacing = Math.min(...binned.map(({ marginal }) => spacingOf(marginal.order, upper - lower)));
  if (spacing > 0) {
    const value = binned[0].marginal.order.sorted.find(Number.isFinite) as number;
    width = spacing * Math.max(1, Math.round(width / spacing));
    // A bin ends with the threshold, or else starts with 0.
    origin = value + spacing * (Math.floor((origin - value) / spacing + 1e-6) + (hasThreshold ? 0.5 : -0.5));
  }
  const first = Math.floor((lower - origin) / width);
  const count = Math.max(1, Math.ceil((upper - origin) / width) - first);
  return Array.from({ length: count + 1 }, (_, i) => origin + (first + i) * width);
}

/** The share in each bin, without the masses. A bin holds its upper edge, as "at most the threshold" does. */
function sharesOf({ marginal: { order }, masses, isDiscrete }: Outcome, edges: readonly number[]): number[] {
  if (isDiscrete) return [];
  const upTo = edges.map((edge, i) => {
    const held = masses.filter(({ value }) => (i === 0 ? value < edge : value <= edge));
    return (
      (i === 0 ? shareBelow : shareAtMost)(order, edge) - held.reduce((total, { share }) => total + share, 0)
    );
  });
  return upTo.slice(1).map((share, bin) => Math.max(0, share - upTo[bin]));
}

function drawHistogram(scene: Scene, bins: number | undefined): Drawing {
  const { outcomes, threshold = Infinity } = scene;
  const edges = edgesOf(scene, bins);
  const range: Range = edges.length > 0 ? [edges[0], edges[edges.length - 1]] : scene.range;
  const shares = outcomes.map((outcome) => sharesOf(outcome, edges));
  const masses = outcomes.map((outcome) => outcome.masses.filter(({ value }) => isWithin(range, value)));
  const tallest = (isStem: (outcome: Outcome) => boolean): number =>
    Math.max(0, ...masses.flatMap((own, i) => (isStem(outcomes[i]) ? own.map(({ share }) => share) : [])));
  const needed = Math.max(
    ...shares.flat(),
    tallest(({ isDiscrete }) => isDiscrete),
  );
  const stem = tallest(() => true);
  const top =
    1.06 * ((stem > MOST_HEADROOM * needed && needed > 0 ? 1.1 * needed : Math.max(needed, stem)) || 1);
  const isAlone = outcomes.length === 1;

  const marks = outcomes.map(({ color, quantiles }, i): Markish => {
    const colorAt = (x: number): string => (isAlone && x > threshold ? ACCENT : color);
    // Stems of several outcomes at one value stand side by side.
    const dx = 5 * (i - (outcomes.length - 1) / 2);
    const stems = [false, true].map((isAbove) => {
      const own = masses[i].filter(({ value }) => value > threshold === isAbove);
      const tip = { x: "value", y: ({ share }: { share: number }) => Math.min(share, 0.975 * top), dx };
      const paint = colorAt(isAbove ? Infinity : -Infinity);
      return [
        ruleX(own, { x: "value", y1: 0, y2: tip.y, dx, stroke: paint, strokeWidth: 3, className: "masses" }),
        dot(
          own.filter(({ share }) => share < top),
          { ...tip, r: 4, fill: paint },
        ),
        dot(
          own.filter(({ share }) => share >= top),
          { ...tip, r: 5, fill: paint, symbol: "triangle" },
        ),
      ];
    });
    const gap = isAlone ? 0.04 * (edges[1] - edges[0]) : 0;
    const columns = [false, true].map((isAbove) =>
      rect(
        shares[i]
          .map((share, bin) => [edges[bin] + gap, edges[bin + 1] - gap, share])
          .filter(([from, to]) => (from + to) / 2 > threshold === isAbove),
        {
          x1: "0",
          x2: "1",
          y1: 0,
          y2: "2",
          fill: colorAt(isAbove ? Infinity : -Infinity),
          fillOpacity: isAlone ? 0.65 : 0.16,
          className: "bars",
        },
      ),
    );
    if (isAlone) return [columns, stems];
    const outline = shares[i].flatMap((share, bin) => [
      [edges[bin], share],
      [edges[bin + 1], share],
    ]);
    const ticks = quantiles.filter((x) => isWithin(range, x));
    return [
      columns,
      line(outline, { stroke: color, className: "outline" }),
      ruleX(ticks, { y1: 0, y2: 0.05 * top, stroke: color, strokeWidth: 2, className: "percentiles" }),
      stems,
    ];
  });
  const keys = thresholdLabels(scene).map((label, side) => ({
    label,
    color: [MAIN, ACCENT][side],
    shape: "block" as const,
    opacity: 0.65,
  }));
  return { range, y: { range: [0, top], percent: true }, marks, keys };
}

/**
 * A histogram with marks at its percentiles, and at a threshold if you give one. Several outputs or scenarios share the
 * axis. A value that has probability of its own, such as ruin at 0, stands apart as a stem.
 *
 * @param result - Any `Draws`, or an object of several to compare.
 * @param options - Which `parameters` to show, what to mark, and the figure's size and format.
 * @example
 * ```ts
 * import { drawsFrom, logNormal, Rng } from "fermiac";
 * import { histogramPlot } from "fermiac/plot";
 *
 * const cost = logNormal(14, 0.3).fill(new Float64Array(10_000), new Rng(1));
 * console.log(histogramPlot(drawsFrom({ cost }), { threshold: 1.5e6, format: "text" }));
 * ```
 */
export function histogramPlot<Format extends PlotFormat = undefined>(
  result: Scenarios,
  options: HistogramPlotOptions<Format> = {},
): Figure<Format> {
  const where = "histogramPlot";
  const settings = settingsOf(where, options, [...OUTCOME_OPTIONS, "bins"]);
  const bins = options.bins === undefined ? undefined : checkCount(where, "bins", options.bins, 1, 500);
  return drawOutcomes(settings, "Histogram", result, options, (scene) => drawHistogram(scene, bins));
}
