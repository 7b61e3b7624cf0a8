// The cumulative curve, or S-curve: the probability of being at most each value. A mass is a vertical step.
import { dot, line } from "@observablehq/plot";
import { type Ordered, shareAtMost, shareBelow, valueAtShare } from "../../results/diagnostics/order.js";
import type { Range } from "./axis.js";
import { type Figure, type PlotFormat, settingsOf } from "./options.js";
import {
  type Drawing,
  drawOutcomes,
  isWithin,
  OUTCOME_OPTIONS,
  type OutcomePlotOptions,
  type Scene,
  thresholdLabels,
} from "./outcomes.js";
import type { Scenarios } from "./series.js";
import { INK } from "./style.js";
import type { Pair } from "./thin.js";

/** The curve is read at this many values evenly spaced across, and as many evenly spaced upward. */
const POINTS = 300;

/** @internal The corners of the empirical cdf, thinned. Any step that is tall enough to see is exact. */
export function cumulativeCurve(order: Ordered, range: Range, points = POINTS): Pair[] {
  const [lower, upper] = range;
  const across = Array.from({ length: points }, (_, i) => lower + (i / points) * (upper - lower));
  const upward = Array.from({ length: points }, (_, i) => valueAtShare(order, (i + 0.5) / points));
  const places = [...new Set([...across, ...upward, upper])]
    .filter((x) => isWithin(range, x))
    .sort((a, b) => a - b);
  return places.flatMap((x): Pair[] => {
    const [before, after] = [shareBelow(order, x), shareAtMost(order, x)];
    return after - before > 0.5 / points
      ? [
          [x, before],
          [x, after],
        ]
      : [[x, after]];
  });
}

function drawCurves(scene: Scene): Drawing {
  const { outcomes, probabilities, range } = scene;
  const marks = outcomes.map(({ marginal, quantiles, color }) => {
    const points = quantiles.map((x, i): Pair => [x, probabilities[i]]).filter(([x]) => isWithin(range, x));
    return [
      line(cumulativeCurve(marginal.order, range), { stroke: color, strokeWidth: 2, className: "curve" }),
      dot(points, { r: 3.5, fill: color, className: "quantiles" }),
    ];
  });
  const label = thresholdLabels(scene).join(", ");
  return { y: { range: [0, 1], percent: true }, marks, keys: label ? [{ label, color: INK }] : [] };
}

/**
 * The probability of being at most each value, with marks at the percentiles and at a threshold if you give one. Several
 * outputs or scenarios share the axis.
 *
 * @param result - Any `Draws`, or an object of several to compare.
 * @param options - Which `parameters` to show, what to mark, and the figure's size and format.
 * @example
 * ```ts
 * import { drawsFrom, logNormal, Rng } from "fermiac";
 * import { cumulativePlot } from "fermiac/plot";
 *
 * const plan = (mu: number) => drawsFrom({ days: logNormal(mu, 0.3).fill(new Float64Array(5000), new Rng(1)) });
 * console.log(cumulativePlot({ usual: plan(4.5), rushed: plan(4.3) }, { threshold: 100, format: "text" }));
 * ```
 */
export function cumulativePlot<Format extends PlotFormat = undefined>(
  result: Scenarios,
  options: OutcomePlotOptions<Format> = {},
): Figure<Format> {
  const settings = settingsOf("cumulativePlot", options, OUTCOME_OPTIONS);
  return drawOutcomes(settings, "Cumulative probability", result, options, drawCurves);
}
