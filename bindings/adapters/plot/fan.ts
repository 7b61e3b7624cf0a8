// The fan chart: how the percentiles of a path spread out over its steps.
import { line, type Markish, ruleY } from "@observablehq/plot";
import { checkCount, checkFinite } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { elementsOf } from "../../results/table.js";
import { type Range, rangeOf } from "./axis.js";
import { bandKeys, bandMarks } from "./bands.js";
import { drawFigure } from "./figure.js";
import type { Key } from "./legend.js";
import { massesOf } from "./masses.js";
import {
  checkLabel,
  checkTimes,
  type Figure,
  type PlotFormat,
  type PlotOptions,
  settingsOf,
} from "./options.js";
import { hasMethod, type NamedDraws, someRows } from "./results.js";
import { checkProbabilities, type Scenarios, type Series, type Source, seriesOf } from "./series.js";
import { formatNear, formatNumber, formatShare, INK } from "./style.js";
import { evenlySpaced, type Pair } from "./thin.js";

/** The options of `fanPlot`. */
export interface FanPlotOptions<Format extends PlotFormat = PlotFormat> extends PlotOptions<Format> {
  /** The name of an array, such as `"wealth"`, or several to share the axis. Default: the first array. */
  parameters?: string | readonly string[];
  /** The bands' edges, paired from the outside in. Default `[0.05, 0.25, 0.5, 0.75, 0.95]`, or for several fans, `[0.05, 0.5, 0.95]`. */
  probabilities?: ArrayLike<number>;
  /** The time of each step, in rising order. Default: 0, 1, 2 and so on. */
  times?: ArrayLike<number>;
  /** What to call the horizontal axis. */
  xLabel?: string;
  /** A level to mark, such as a target. */
  threshold?: number;
  /** How many single paths to draw over each fan, up to 50. Default 0. */
  paths?: number;
}

const where = "fanPlot";
/** A longer path is drawn at this many of its steps. */
const MOST_STEPS = 400;

/** The name of the first array, or failing that, a name for `elementsOf` to refuse. */
const firstArray = ({ names }: Source): string =>
  (names.find((name) => name.includes("[")) ?? names[0]).split("[")[0];

/** The steps that are drawn, with their names, times and quantiles. */
function fanOf(
  series: Series,
  probabilities: readonly number[],
  given: unknown,
): Series & { names: string[]; times: number[]; rows: number[][] } {
  const elements = elementsOf(where, series.source.names, series.name);
  if (elements.length < 2)
    throw invalid(where, `the length of ${series.name}`, elements.length, "at least 2");
  const times =
    given === undefined ? elements.map((_, step) => step) : checkTimes(where, given, elements.length);
  const steps = [...evenlySpaced(elements.length - 1, MOST_STEPS - 1), elements.length - 1];
  const names = steps.map((step) => elements[step]);
  const rows = names.map((name) => {
    const marginal = series.source.marginal(where, name);
    return probabilities.map((probability) => marginal.quantile(probability));
  });
  return { ...series, names, times: steps.map((step) => times[step]), rows };
}

/** Single paths. They are broken where they leave the range, which the bands alone set. */
function pathMarks(
  { source, names, times, color }: ReturnType<typeof fanOf>,
  count: number,
  [lower, upper]: Range,
): Markish[] {
  if (count === 0) return [];
  if (!hasMethod(source, "get")) throw invalid(where, "paths", count, "0 for a result that kept no draws");
  const draws = source as unknown as NamedDraws;
  const rows = someRows(draws, count);
  const steps = names.map((name) => {
    const values = draws.get(name);
    return rows.map((row) => (values[row] >= lower && values[row] <= upper ? values[row] : Number.NaN));
  });
  return rows.map((_, path) =>
    line(
      steps.map((values, i): Pair => [times[i], values[path]]),
      { stroke: color, strokeWidth: 0.7, strokeOpacity: 0.6, className: "path" },
    ),
  );
}

/**
 * A fan chart: the median of a path at each step, inside bands between its percentiles. Several paths or scenarios share
 * the axis. It says how many paths end at one value, such as ruin at 0.
 *
 * @param result - Any `Draws` that hold an array, or an object of several to compare.
 * @param options - Which arrays to show, the bands' `probabilities`, the steps' `times`, and the figure's size and format.
 * @example
 * ```ts
 * import { drawsFrom, Rng } from "fermiac";
 * import { fanPlot } from "fermiac/plot";
 *
 * const rng = new Rng(1);
 * const walk = (at = 0) => Array.from({ length: 30 }, () => (at += rng.normal()));
 * const walks = drawsFrom({ position: Array.from({ length: 1000 }, () => walk()) });
 * console.log(fanPlot(walks, { paths: 5, format: "text" }));
 * ```
 */
export function fanPlot<Format extends PlotFormat = undefined>(
  result: Scenarios,
  options: FanPlotOptions<Format> = {},
): Figure<Format> {
  const settings = settingsOf(where, options, [
    "parameters",
    "probabilities",
    "times",
    "xLabel",
    "threshold",
    "paths",
  ]);
  const { parameters, threshold } = options;
  if (threshold !== undefined) checkFinite(where, "threshold", threshold);
  const paths = checkCount(where, "paths", options.paths ?? 0, 0, 50);
  const label = checkLabel(where, "xLabel", options.xLabel) ?? (options.times ? undefined : "Step");
  const { series, heading, warnings } = seriesOf(where, result, (source) =>
    [parameters ?? firstArray(source)].flat(),
  );
  if (series.length === 0) throw invalid(where, "parameters", parameters, "at least one name");
  const isAlone = series.length === 1;
  const usual = isAlone ? [0.05, 0.25, 0.5, 0.75, 0.95] : [0.05, 0.5, 0.95];
  const probabilities = checkProbabilities(where, options.probabilities ?? usual, 1, 21);
  const fans = series.map((each) => fanOf(each, probabilities, options.times));

  const limits = threshold === undefined ? [] : [threshold];
  const range = rangeOf([limits, ...fans.flatMap(({ rows }) => rows)], 0.03);
  const endings = fans.map(({ source, names }) => {
    const { masses, isDiscrete } = massesOf(source.marginal(where, names[names.length - 1]));
    return isDiscrete
      ? []
      : masses.map(({ value, share }) => `${formatShare(share)} end at ${formatNear(value, range)}`);
  });
  const gaps = fans.flatMap(({ rows }) => rows).filter((row) => !row.every(Number.isFinite)).length;
  const keys: Key[] = [
    ...(isAlone ? [] : fans.map(({ label, color }, i) => ({ label, color, details: endings[i] }))),
    ...bandKeys(probabilities, isAlone ? fans[0].color : INK),
    ...limits.map((limit): Key => ({ label: formatNumber(limit), color: INK, shape: "dashes" })),
    ...(gaps > 0 ? [{ label: `${gaps} steps with NaN or infinite draws` }] : []),
  ];
  const panel = {
    heading,
    note: isAlone ? endings[0].join(", ") : undefined,
    x: {
      range: rangeOf(fans.map(({ times }) => times)),
      whole: fans[0].times.every(Number.isInteger),
      label,
    },
    y: { range },
    marks: [
      fans.map((fan) => [bandMarks(fan.times, fan.rows, fan.color, !isAlone), pathMarks(fan, paths, range)]),
      ruleY(limits, { strokeDasharray: "4 2", className: "threshold" }),
    ],
  };
  return drawFigure(settings, {
    description: `Fan chart of ${heading}`,
    keys: [...keys, ...warnings],
    panels: [panel],
    panelHeight: 260,
  });
}
