// Predictions against the data, in two ways: each observation beside its own intervals, and the data's distribution
// beside those of simulated data sets.
import { dot, line, ruleX } from "@observablehq/plot";
import { toDoubles, toFiniteVector } from "../../core/checks.js";
import { invalid, show } from "../../core/errors.js";
import { ordered } from "../../results/diagnostics/order.js";
import { elementsOf } from "../../results/table.js";
import { rangeOf } from "./axis.js";
import { cumulativeCurve } from "./cumulative.js";
import { drawFigure, type Panel } from "./figure.js";
import { checkLevels } from "./intervals.js";
import type { Key } from "./legend.js";
import { checkLabel, type Figure, type PlotFormat, type PlotOptions, settingsOf } from "./options.js";
import { checkDraws, type NamedDraws, quantilesOf, someRows, warningKeys } from "./results.js";
import { ALARM, formatNumber, INK, MAIN } from "./style.js";
import { evenlySpaced } from "./thin.js";

/** The options of `predictionPlot`. */
export interface PredictionPlotOptions<Format extends PlotFormat = PlotFormat> extends PlotOptions<Format> {
  /**
   * The data: one value for each element of the predicted array. NaN marks one that is missing. Default: those of the
   * model that made the predictions.
   */
  observed?: ArrayLike<number>;
  /** The name of the predicted array. Default: the last one that is as long as `observed`, or else the model's longest observation. */
  parameter?: string;
  /** Where each observation lies on the horizontal axis. Default: in the order of their predicted medians. */
  x?: ArrayLike<number>;
  /** What to call that axis. */
  xLabel?: string;
  /** The probabilities that the thick and the thin central interval hold. Default `[0.5, 0.95]`. */
  probabilities?: readonly [inner: number, outer: number];
}

interface Observation {
  x: number;
  value: number;
  /** The outer and inner lower ends, the median, then the inner and outer upper ends. */
  quantiles: number[];
  /** Its value in each of a few simulated data sets. */
  simulated: number[];
}

const where = "predictionPlot";
const MOST_INTERVALS = 300;
const SIMULATED_SETS = 30;
/** So many curves need fewer points each than one alone. */
const CURVE_POINTS = 60;

/** Observations follow the parameters, so the last array of the right length is the likeliest. */
function usualArray({ names }: NamedDraws, length: number): string {
  const sizes = new Map<string, number>();
  for (const [stem] of names.filter((name) => name.includes("[")).map((name) => name.split("[")))
    sizes.set(stem, (sizes.get(stem) ?? 0) + 1);
  const fitting = [...sizes].filter(([, size]) => size === length);
  return (fitting.at(-1) ?? [...sizes].at(-1) ?? names)[0];
}

/** The array to draw, and its data: those given, or else those that came with a model's predictions. */
function dataOf(
  predicted: NamedDraws,
  { observed, parameter }: PredictionPlotOptions,
): [string, Float64Array] {
  if (observed !== undefined) {
    const values = toDoubles(where, "observed", observed);
    return [parameter ?? usualArray(predicted, values.length), values];
  }
  const own = [...((predicted as { observed?: ReadonlyMap<string, Float64Array> }).observed ?? [])];
  const [found] = own
    .filter(([name]) => name === (parameter ?? name))
    .sort(([, a], [, b]) => b.length - a.length);
  if (found) return found;
  const has =
    own.length > 0
      ? `only for ${show(own.map(([name]) => name))}`
      : "only from a model that has observed them";
  throw invalid(where, "observed", observed, `the data, since predictions bring their own ${has}`);
}

const isOutside = ({ value, quantiles }: Observation): boolean =>
  value < quantiles[0] || value > quantiles[4];

function intervalsPanel(
  heading: string,
  all: Observation[],
  level: string,
  x: Panel["x"],
  width: number,
): Panel {
  const shown = evenlySpaced(all.length, MOST_INTERVALS).map((i) => all[i]);
  const thick = Math.max(1, Math.min(6, (0.45 * width) / shown.length));
  const interval = (end: number): object => ({
    x: "x",
    y1: ({ quantiles }: Observation) => quantiles[end],
    y2: ({ quantiles }: Observation) => quantiles[4 - end],
    stroke: MAIN,
  });
  const point = { x: "x", y: "value", r: Math.max(1.5, thick / 2) };
  return {
    heading,
    note: `${all.length - all.filter(isOutside).length} of ${all.length} inside their ${level}`,
    x,
    y: {
      range: rangeOf(
        shown.map(({ value, quantiles }) => [value, ...quantiles]),
        0.04,
      ),
    },
    marks: [
      ruleX(shown, {
        ...interval(0),
        strokeWidth: Math.max(1, thick / 3),
        strokeOpacity: 0.35,
        className: "outer",
      }),
      ruleX(shown, { ...interval(1), strokeWidth: thick, strokeOpacity: 0.6, className: "inner" }),
      dot(
        shown.filter((each) => !isOutside(each)),
        { ...point, fill: INK, className: "inside" },
      ),
      dot(shown.filter(isOutside), { ...point, fill: ALARM, className: "outside" }),
    ],
  };
}

function distributionsPanel(heading: string, all: Observation[]): Panel {
  const data = ordered(Float64Array.from(all, ({ value }) => value));
  const sets = all[0].simulated.map((_, set) =>
    ordered(Float64Array.from(all, ({ simulated }) => simulated[set])),
  );
  // The median of the sets' extremes keeps one wild set from squashing the rest.
  const usual = (at: number): number =>
    sets.map(({ sorted }) => sorted.at(at) as number).sort((a, b) => a - b)[sets.length >> 1];
  const range = rangeOf([data.sorted, [usual(0), usual(-1)]], 0.03);
  const faint = { stroke: MAIN, strokeWidth: 1, strokeOpacity: 0.25, className: "simulated" };
  return {
    heading: "Cumulative share",
    note: `the data, and ${sets.length} simulated sets`,
    x: { range, label: heading },
    y: { range: [0, 1], percent: true },
    marks: [
      sets.map((set) => line(cumulativeCurve(set, range, CURVE_POINTS), faint)),
      line(cumulativeCurve(data, range), { strokeWidth: 2, className: "observed" }),
    ],
  };
}

/**
 * Checks a model's predictions against the data. One panel puts each observation beside its own predictive intervals.
 * The other compares the distribution of the data with those of simulated data sets.
 *
 * @param predicted - Draws of the observations, as from a model's `posteriorPredictive` or `priorPredictive`.
 * @param options - The `observed` values if they are not the model's own, optionally their `x`, and the figure's size and format.
 * @example
 * ```ts
 * import { model, nuts } from "fermiac";
 * import { predictionPlot } from "fermiac/plot";
 *
 * const observed = [3, 1, 4, 1, 5, 9, 2, 6];
 * const target = model((m) => m.observe("y", m.poisson(m.param("rate", m.exponential({ rate: 0.1 }))), observed));
 * const predicted = target.posteriorPredictive(nuts({ target, seed: 1 }), { seed: 2 });
 * console.log(predictionPlot(predicted, { format: "text" }));
 * ```
 */
export function predictionPlot<Format extends PlotFormat = undefined>(
  predicted: NamedDraws,
  options: PredictionPlotOptions<Format> = {},
): Figure<Format> {
  checkDraws(where, predicted);
  const settings = settingsOf(where, options, ["observed", "parameter", "x", "xLabel", "probabilities"]);
  const [name, observed] = dataOf(predicted, options);
  const elements = predicted.names.includes(name) ? [name] : elementsOf(where, predicted.names, name);
  const places = options.x === undefined ? undefined : toFiniteVector(where, "x", options.x);
  for (const [option, { length } = observed] of [
    ["observed", observed],
    ["x", places],
  ] as const) {
    if (length !== elements.length)
      throw invalid(where, `the length of ${option}`, length, `${elements.length}, as for ${name}`);
  }
  const [inner, outer] = checkLevels(where, options.probabilities ?? [0.5, 0.95]);
  const levels = [-outer, -inner, 0, inner, outer].map((level) => (1 + level) / 2);
  const rows = someRows(predicted, SIMULATED_SETS);
  const all = elements.flatMap((element, i): Observation[] => {
    const [values, quantiles] = [predicted.get(element), quantilesOf(predicted, element, levels)];
    if (!Number.isFinite(observed[i]) || Number.isNaN(quantiles[2])) return [];
    return [
      {
        x: places?.[i] ?? quantiles[2],
        value: observed[i],
        quantiles,
        simulated: rows.map((row) => values[row]),
      },
    ];
  });
  if (all.length === 0)
    throw invalid(where, "observed", observed, "finite somewhere that the predictions are not NaN");
  all.sort((a, b) => a.x - b.x);
  if (!places) for (const [rank, observation] of all.entries()) observation.x = rank + 1;

  const label =
    checkLabel(where, "xLabel", options.xLabel) ??
    (places ? undefined : "Observations, in order of prediction");
  const x = { range: rangeOf([all.map((each) => each.x)], 0.03), whole: !places, label };
  const [thick, thin] = [inner, outer].map((level) => `${formatNumber(100 * level, 6)}% interval`);
  const keys: Key[] = [
    { label: "Observed", color: INK, shape: "dot" },
    { label: thick, color: MAIN, shape: "block", opacity: 0.7 },
    { label: thin, color: MAIN, opacity: 0.35 },
    { label: "Outside it", color: ALARM, shape: "dot" },
    ...(all.length > MOST_INTERVALS ? [{ label: `${MOST_INTERVALS} of ${all.length} intervals drawn` }] : []),
    ...(all.length < elements.length ? [{ label: `${elements.length - all.length} missing or NaN` }] : []),
    ...warningKeys((predicted as { warnings?: [] }).warnings ?? []),
  ];
  return drawFigure(settings, {
    description: `Predictions of ${name} against the data`,
    keys,
    panels: [intervalsPanel(name, all, thin, x, settings.width), distributionsPanel(name, all)],
    panelHeight: 190,
    columns: 1,
  });
}
