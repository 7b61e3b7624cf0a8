// The filter plot, which shows a particle filter's estimate of the state over time.
import { areaY, dot, line, type Markish } from "@observablehq/plot";
import { checkCount, isArrayLike } from "../../core/checks.js";
import { invalid, type Warning } from "../../core/errors.js";
import type { Point } from "../../core/point.js";
import { rangeOf } from "./axis.js";
import { drawFigure, type Panel } from "./figure.js";
import type { Key } from "./legend.js";
import { warningRug } from "./marks.js";
import { checkTimes, type Figure, type PlotFormat, type PlotOptions, settingsOf } from "./options.js";
import { ACCENT, ALARM, INK, MAIN } from "./style.js";
import { bucketsOf, evenlySpaced, extremes, type Pair, rugOf } from "./thin.js";

/** What a filter, a smoother or a forecast says of one step. */
interface Step {
  step: number;
  mean: Point;
  sd: Point;
  quantiles: readonly Point[];
  warnings?: readonly Warning[];
}

/** For each step, a number for the first coordinate or an array for all of them. NaN and null leave gaps. */
type Overlay = ArrayLike<number | ArrayLike<number> | null | undefined>;

/** The options of `filterPlot`. */
export interface FilterPlotOptions<Format extends PlotFormat = PlotFormat> extends PlotOptions<Format> {
  /** Drawn as dots, so they must be on the scale of the state. They may stop before the steps do. */
  observations?: Overlay;
  /** The true states, drawn as a dashed line. */
  truth?: Overlay;
  /** A rising position for each step, such as its year. Default: the step's number. */
  times?: ArrayLike<number>;
  /** Which coordinates of a vector state to draw. Default: the first 8. */
  coordinates?: readonly number[];
  /** A name for each coordinate of the state. */
  names?: readonly string[];
}

interface Timeline {
  steps: readonly Step[];
  times: Float64Array;
  /** A long series is thinned to this many buckets of neighbouring steps. */
  buckets: number;
  /** The positions of the steps that have warnings. */
  warned: number[];
}

const where = "filterPlot";
const USUAL_COORDINATES = 8;
const MOST_COORDINATES = 100;
const BAND_OPACITY = 0.2;

function coordinateOf(value: unknown, axis: number): number {
  const found = isArrayLike(value) ? value[axis] : axis === 0 ? value : undefined;
  return typeof found === "number" ? found : Number.NaN;
}

function stepsOf(result: unknown): readonly Step[] {
  const steps = Array.isArray(result) ? result : (result as { steps?: unknown } | null)?.steps;
  if (Array.isArray(steps) && steps.length > 0 && steps.every((step) => Array.isArray(step?.quantiles)))
    return steps;
  const expected =
    "what filterSeries, filter.run, filter.smooth or filter.forecast returns, with at least one step";
  throw invalid(where, "the result", result, expected);
}

function timesOf(steps: readonly Step[], given: unknown): Float64Array {
  if (given === undefined) return Float64Array.from(steps, ({ step }) => step);
  return checkTimes(where, given, steps.length);
}

function coordinatesOf(dimension: number, given: unknown): number[] {
  if (given === undefined) return Array.from({ length: Math.min(dimension, USUAL_COORDINATES) }, (_, i) => i);
  if (!Array.isArray(given) || given.length === 0 || given.length > MOST_COORDINATES) {
    throw invalid(where, "coordinates", given, `an array of 1 to ${MOST_COORDINATES} indices`);
  }
  return given.map((axis) => checkCount(where, "a coordinate", axis, 0, dimension - 1));
}

/** One step's bands: its outermost two quantiles, then the next two, and so on. Failing those, the mean ± 2 sd. */
function bandsOf({ mean, sd, quantiles }: Step, axis: number): Pair[] {
  const [centre, reach] = [coordinateOf(mean, axis), 2 * coordinateOf(sd, axis)];
  if (quantiles.length < 2) return [[centre - reach, centre + reach]];
  const rising = quantiles.map((point) => coordinateOf(point, axis)).sort((a, b) => a - b);
  return rising.slice(0, rising.length >> 1).map((lower, i) => [lower, rising[rising.length - 1 - i]]);
}

/** Each band as rows of time, lower end and upper end. A bucket of steps gets a band that covers them all. */
function envelopes({ steps, times, buckets }: Timeline, axis: number): number[][][] {
  const bands = steps.map((step) => bandsOf(step, axis));
  return bands[0].map((_, band) =>
    bucketsOf(steps.length, buckets).flatMap(([start, end]) => {
      const ends = bands.slice(start, end).flatMap((ofStep) => ofStep[band] ?? []);
      const [lower, upper] = [Math.min, Math.max].map((pick) => ends.reduce((a, b) => pick(a, b), ends[0]));
      return [...new Set([start, end - 1])].map((i) => [times[i], lower, upper]);
    }),
  );
}

function statePanel(heading: string, timeline: Timeline, axis: number, options: FilterPlotOptions): Panel {
  const { steps, times, buckets, warned } = timeline;
  const column = (values: Overlay = []): number[] => Array.from(values, (value) => coordinateOf(value, axis));
  const inTime = (values: number[]): Pair[] =>
    extremes(values, buckets).map(([i, value]) => [times[i], value]);
  const means = inTime(column(steps.map(({ mean }) => mean)));
  const truth = inTime(column(options.truth));
  const observed = column(options.observations);
  const dots = evenlySpaced(observed.length, 2 * buckets).map((i): Pair => [times[i], observed[i]]);
  const bands = envelopes(timeline, axis);
  const heights = [means, truth, dots, bands[0]].map((rows) => rows.flatMap((row) => row.slice(1)));
  const range = rangeOf(heights, 0.06);
  const rug = rugOf(warned, steps.length, buckets).map((i) => times[i]);
  const band = (rows: number[][]): Markish =>
    areaY(rows, { x: "0", y1: "1", y2: "2", fill: MAIN, fillOpacity: BAND_OPACITY, className: "band" });
  return {
    heading,
    x: { range: rangeOf([times]), whole: !options.times, label: options.times ? undefined : "Step" },
    y: { range },
    marks: [
      bands.map(band),
      dot(dots, { r: 2, fill: ACCENT, className: "observations" }),
      line(truth, { strokeDasharray: "4 2", strokeWidth: 1, className: "truth" }),
      line(means, { stroke: MAIN, strokeWidth: 1.8, className: "mean" }),
      warningRug(rug, range),
    ],
  };
}

function keysOf({ steps, warned }: Timeline, { observations, truth }: FilterPlotOptions): Key[] {
  const bands = steps[0].quantiles.length >> 1;
  const label = ["Mean ± 2 sd", "Quantile band"][bands] ?? "Quantile bands";
  const keys: Key[] = [
    { label: "Mean", color: MAIN },
    { label, color: MAIN, shape: "block", opacity: BAND_OPACITY },
  ];
  if (observations) keys.push({ label: "Observed", color: ACCENT, shape: "dot" });
  if (truth) keys.push({ label: "Truth", color: INK, shape: "dashes" });
  if (warned.length > 0) keys.push({ label: `${warned.length} with warnings`, color: ALARM });
  return keys;
}

/**
 * The mean of a filtered, smoothed or forecast state over time, inside bands between its quantiles.
 *
 * @param result - What `filterSeries`, or a filter's `run`, `smooth` or `forecast`, returns.
 * @param options - The `observations` and `truth` to draw over it, the `times` of the steps, and the figure's size and
 * format.
 * @example
 * ```ts
 * import { filterSeries, stateSpace } from "fermiac";
 * import { filterPlot } from "fermiac/plot";
 *
 * const model = stateSpace((m) => ({
 *   initial: m.normal(0, 1),
 *   transition: (x) => m.normal(x, 0.5),
 *   observation: (_y, x) => m.normal(x, 1),
 * }));
 * const observations = [0.3, 0.9, 1.4, 1.1];
 * const result = filterSeries({ model, observations, particles: 200, seed: 1 });
 * console.log(filterPlot(result, { observations, format: "text" }));
 * ```
 */
export function filterPlot<Format extends PlotFormat = undefined>(
  result: { steps: readonly Step[] } | readonly Step[],
  options: FilterPlotOptions<Format> = {},
): Figure<Format> {
  const steps = stepsOf(result);
  const settings = settingsOf(where, options, ["observations", "truth", "times", "coordinates", "names"]);
  for (const name of ["observations", "truth"] as const) {
    const values = options[name];
    if (values === undefined || (isArrayLike(values) && values.length <= steps.length)) continue;
    throw invalid(where, name, values, `an array of at most ${steps.length} values, one for each step`);
  }
  const dimension = typeof steps[0].mean === "number" ? 1 : steps[0].mean.length;
  const usualName = (_: unknown, axis: number): string => (dimension === 1 ? "State" : `State[${axis}]`);
  const { names = Array.from({ length: dimension }, usualName) } = options;
  if (!Array.isArray(names) || names.length !== dimension || names.some((name) => typeof name !== "string")) {
    throw invalid(where, "names", names, `an array of ${dimension}, with a string for each coordinate`);
  }
  const axes = coordinatesOf(dimension, options.coordinates);
  const timeline: Timeline = {
    steps,
    times: timesOf(steps, options.times),
    buckets: Math.ceil(settings.width / 2),
    warned: steps.flatMap(({ warnings }, i) => (warnings?.length ? [i] : [])),
  };
  const isPartial = !options.coordinates && axes.length < dimension;
  const remarks = isPartial ? [{ label: `First ${axes.length} of ${dimension} coordinates` }] : [];
  return drawFigure(settings, {
    description: `${axes.map((axis) => names[axis]).join(", ")} over ${steps.length} steps`,
    keys: [...keysOf(timeline, options), ...remarks],
    panels: axes.map((axis) => statePanel(names[axis], timeline, axis, options)),
    columns: 1,
    panelHeight: axes.length > 1 ? 140 : 240,
  });
}
