// A fitted curve with its band, over the data, and the wider band in which new observations should fall.
import { dot, line } from "@observablehq/plot";
import { checkFunction, toDoubles, toFiniteVector } from "../../core/checks.js";
import { FermiacError, invalid, show } from "../../core/errors.js";
import type { Point } from "../../core/point.js";
import { quantileOf } from "../../results/diagnostics/order.js";
import type { Draws } from "../../results/draws.js";
import { type Range, rangeOf } from "./axis.js";
import { bandKeys, bandMarks } from "./bands.js";
import { drawFigure } from "./figure.js";
import type { Key } from "./legend.js";
import { checkLabel, type Figure, type PlotFormat, type PlotOptions, settingsOf } from "./options.js";
import { checkDraws, hasMethod, someRows, warningKeys } from "./results.js";
import { checkProbabilities } from "./series.js";
import { formatPercentile, INK, MAIN } from "./style.js";
import { evenlySpaced, type Pair } from "./thin.js";

/** The distribution of an observation. Every univariate distribution is one. */
export interface CurveOutcome {
  /** The height of the curve. */
  readonly mean: number;
  /**
   * The value that an observation is at most with this probability.
   * @param probability - From 0 to 1.
   */
  quantile(probability: number): number;
}

/** The options of `curvePlot`. */
export interface CurvePlotOptions<Draw = never, Format extends PlotFormat = PlotFormat>
  extends PlotOptions<Format> {
  /** The curve's height at `x`, for one draw. Or the distribution of an observation there, which adds a band for those. */
  curve: (draw: Draw, x: number) => number | CurveOutcome;
  /** The data's inputs. */
  x?: ArrayLike<number>;
  /** The data, one value for each `x`. NaN marks one that is missing. */
  observed?: ArrayLike<number>;
  /** Where the curve starts and ends. Default: the range of `x`. */
  range?: readonly [lower: number, upper: number];
  /** The bands' edges, paired from the outside in. Default `[0.025, 0.5, 0.975]`. */
  probabilities?: ArrayLike<number>;
  /** What to call the horizontal axis. */
  xLabel?: string;
  /** What to call the curve. */
  yLabel?: string;
}

const where = "curvePlot";
const GRID_POINTS = 101;
const MOST_DRAWS = 2000;
const MOST_DOTS = 2000;
const GOLDEN_RATIO = 0.6180339887498949;

function gridOf(x: Float64Array | undefined, given: unknown): number[] {
  const ends = given === undefined ? x && rangeOf([x]) : toFiniteVector(where, "range", given);
  if (!(ends?.length === 2 && ends[0] < ends[1]))
    throw invalid(where, "range", given, "two rising numbers, unless x is given");
  return Array.from(
    { length: GRID_POINTS },
    (_, i) => ends[0] + (i / (GRID_POINTS - 1)) * (ends[1] - ends[0]),
  );
}

/** At each place, the curve's heights over some draws, and simulated observations if `curve` gives distributions. */
function evaluate(
  result: Draws,
  curve: CurvePlotOptions["curve"],
  grid: readonly number[],
): Record<"heights" | "observations", number[][]> {
  const rows = someRows(result, MOST_DRAWS);
  const [heights, observations] = [0, 1].map(() => grid.map((): number[] => []));
  let [row, next] = [0, 0];
  function visit(draw: unknown): number {
    for (; rows[next] === row; next++) {
      // A draw keeps one evenly spread probability at every place, which makes the band smooth.
      const probability = ((next + 0.5) * GOLDEN_RATIO) % 1;
      for (const [i, x] of grid.entries()) {
        const value = curve(draw as never, x);
        const isOutcome = hasMethod(value, "quantile");
        const height = isOutcome ? (value as CurveOutcome).mean : value;
        if (typeof height !== "number") {
          const message = `${where}: curve gave ${show(value)} at x = ${x}. It must return a number or a distribution.`;
          throw new FermiacError("bad-callback", message);
        }
        heights[i].push(height);
        if (isOutcome) observations[i].push((value as CurveOutcome).quantile(probability));
      }
    }
    return row++;
  }
  result.evaluate(visit, undefined, where);
  return { heights, observations };
}

/** They are NaN if any value is, which leaves a gap. */
function quantilesAt(values: number[], probabilities: readonly number[]): number[] {
  const sorted = Float64Array.from(values).sort();
  return probabilities.map((p) =>
    Number.isNaN(sorted.at(-1) ?? Number.NaN) ? Number.NaN : quantileOf({ sorted }, p),
  );
}

/**
 * A fitted curve over the data: its median at each `x`, inside a band that shows how well it is known.
 *
 * @param result - Draws of the curve's parameters.
 * @param options - The `curve`, the data as `x` and `observed`, and the figure's size and format.
 * @example
 * ```ts
 * import { model, normal, nuts } from "fermiac";
 * import { curvePlot } from "fermiac/plot";
 *
 * const [x, observed] = [[1, 2, 3, 4, 5], [2.1, 3.8, 6.3, 7.9, 10.2]];
 * const target = model((m) => m.observe(m.normal(m.param("slope", m.normal(0, 5)).mul(x), 0.3), observed));
 * const fit = nuts({ target, seed: 1 });
 * console.log(curvePlot(fit, { curve: ({ slope }, at) => normal(slope * at, 0.3), x, observed, format: "text" }));
 * ```
 */
export function curvePlot<P extends Point, Draw, Format extends PlotFormat = undefined>(
  result: Draws<P, Draw>,
  options: CurvePlotOptions<Draw, Format>,
): Figure<Format> {
  checkDraws(where, result);
  if (!hasMethod(result, "evaluate"))
    throw invalid(where, "the result", result, "Draws, as from nuts or drawsFrom");
  const settings = settingsOf(where, options, [
    "curve",
    "x",
    "observed",
    "range",
    "probabilities",
    "xLabel",
    "yLabel",
  ]);
  const curve = checkFunction(where, "curve", options.curve);
  const probabilities = checkProbabilities(where, options.probabilities ?? [0.025, 0.5, 0.975], 2, 21);
  const [label, heading = ""] = (["xLabel", "yLabel"] as const).map((name) =>
    checkLabel(where, name, options[name]),
  );
  const x = options.x === undefined ? undefined : toFiniteVector(where, "x", options.x);
  const observed = toDoubles(where, "observed", options.observed ?? []);
  if (options.observed !== undefined && observed.length !== x?.length)
    throw invalid(where, "x", options.x, `${observed.length} numbers, one for each observed value`);
  const grid = gridOf(x, options.range);
  const { heights, observations } = evaluate(result.untyped, curve, grid);

  const bands = heights.map((values) => quantilesAt(values, probabilities));
  const outermost = [probabilities[0], probabilities[probabilities.length - 1]];
  const limits = observations.map((values) => quantilesAt(values, outermost));
  const dots = evenlySpaced(observed.length, MOST_DOTS).map(
    (i): Pair => [(x as Float64Array)[i], observed[i]],
  );
  const range: Range = rangeOf([grid, dots.map(([at]) => at)], 0.02);
  const gaps = bands.filter((row) => !row.every(Number.isFinite)).length;
  const keys: Key[] = bandKeys(probabilities, MAIN).map((key) => ({
    ...key,
    label: `${key.label} of the curve`,
  }));
  if (observations[0].length > 0)
    keys.push({
      label: `${outermost.map(formatPercentile).join("–")} of new data`,
      color: MAIN,
      shape: "dashes",
    });
  if (dots.length > 0) keys.push({ label: "Observed", color: INK, shape: "dot" });
  if (dots.length < observed.length) keys.push({ label: `${dots.length} of ${observed.length} drawn` });
  if (gaps > 0) keys.push({ label: "The curve is NaN or infinite in places" });
  const dashed = { stroke: MAIN, strokeWidth: 1, strokeDasharray: "4 2", className: "limit" };
  const panel = {
    heading,
    x: { range, label },
    y: { range: rangeOf([...bands, ...limits, dots.map(([, value]) => value)], 0.04) },
    marks: [
      dot(dots, {
        r: dots.length > 200 ? 1.5 : 2.5,
        fill: INK,
        fillOpacity: dots.length > 200 ? 0.3 : 0.8,
        className: "observed",
      }),
      bandMarks(grid, bands, MAIN),
      [0, 1].map((side) =>
        line(
          limits.map((row, i): Pair => [grid[i], row[side]]),
          dashed,
        ),
      ),
    ],
  };
  return drawFigure(settings, {
    description: `Fitted curve${heading && ` of ${heading}`}`,
    keys: [...keys, ...warningKeys(result.warnings)],
    panels: [panel],
    panelHeight: 280,
  });
}
