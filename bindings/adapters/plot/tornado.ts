// The tornado: how far each input moves the output's mean, widest first.
import { type Markish, rect, ruleX, ruleY, text } from "@observablehq/plot";
import { checkCount } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { type Range, rangeOf } from "./axis.js";
import { drawFigure } from "./figure.js";
import type { Key } from "./legend.js";
import { checkLabel, type Figure, type PlotFormat, type PlotOptions, settingsOf } from "./options.js";
import { usualName } from "./outcomes.js";
import { hasMethod } from "./results.js";
import type { Source } from "./series.js";
import { ACCENT, formatNear, INK, MAIN } from "./style.js";
import { fitText, textWidth } from "./text-width.js";

/** One input's effect on an output, as a simulation's `sensitivity` gives it. */
export interface TornadoRow {
  /** The input's name. */
  readonly name: string;
  /** The output's mean when the input is low. */
  readonly low: number;
  /** Its mean when the input is high. */
  readonly high: number;
  /** Its mean overall, from which the bars start. */
  readonly mean: number;
  /** The input's share of the output's variance. */
  readonly firstOrder?: number;
  /** The standard error of `low`. */
  readonly lowError?: number;
  /** The standard error of `high`. */
  readonly highError?: number;
}

/** The options of `tornadoPlot`. */
export interface TornadoPlotOptions<Format extends PlotFormat = PlotFormat> extends PlotOptions<Format> {
  /** The output. Default: the first that is one number. For rows, it is only the heading. */
  parameter?: string;
  /** The most inputs to show, up to 100. Default 12. */
  count?: number;
}

const where = "tornadoPlot";
const ROW_HEIGHT = 26;
/** Half the height of a bar, in rows. */
const HALF_BAR = 0.34;
const LABEL_GAP = 4;
const LEAST_NAME_WIDTH = 110;
/** A whisker reaches this many standard errors each way. */
const WHISKER = 1.96;

function checkRows(rows: unknown): TornadoRow[] {
  const isRow = (row: TornadoRow): boolean =>
    typeof row?.name === "string" && [row.low, row.high, row.mean].every((x) => typeof x === "number");
  if (Array.isArray(rows) && rows.length > 0 && rows.every(isRow)) return rows;
  throw invalid(
    where,
    "the result",
    rows,
    "a simulation with random inputs, or rows of { name, low, high, mean }",
  );
}

const swingOf = ({ low, high, mean }: TornadoRow): number =>
  Math.max(low, high, mean) - Math.min(low, high, mean);

/** One side of every row. If both of a row's bars go the same way, each takes half of its height. */
function sideMarks(rows: readonly TornadoRow[], side: "low" | "high", fill: string, range: Range): Markish[] {
  const bars = rows.map((row, y) => {
    const end = row[side];
    const isShared = (row.low - row.mean) * (row.high - row.mean) > 0;
    const [top, bottom] = isShared ? (side === "low" ? [-1, 0] : [0, 1]) : [-1, 1];
    const reach = WHISKER * (row[`${side}Error`] || 0);
    const other = row[side === "low" ? "high" : "low"];
    const isRight = end === row.mean ? other < end || (other === end && side === "high") : end > row.mean;
    const [y1, y2] = [y + top * HALF_BAR, y + bottom * HALF_BAR];
    return {
      start: row.mean,
      end,
      from: end - reach,
      to: end + reach,
      y1,
      y2,
      y: isShared ? y + (top + bottom) * 0.22 : y,
      isRight,
    };
  });
  const label = (isRight: boolean): Markish =>
    text(
      bars.filter((bar) => bar.isRight === isRight),
      {
        x: (bar) => (isRight ? bar.to : bar.from),
        y: "y",
        text: (bar) => formatNear(bar.end, range),
        textAnchor: isRight ? "start" : "end",
        dx: isRight ? LABEL_GAP : -LABEL_GAP,
        fillOpacity: 0.75,
      },
    );
  return [
    rect(bars, { x1: "start", x2: "end", y1: "y1", y2: "y2", fill, fillOpacity: 0.8, className: side }),
    ruleY(bars, { y: (bar) => (bar.y1 + bar.y2) / 2, x1: "from", x2: "to", strokeOpacity: 0.7 }),
    label(false),
    label(true),
  ];
}

/**
 * A tornado: the mean of an output when each input is low, and when it is high. Beside an input's name is its share of
 * the output's variance, and a whisker is the 95% interval of a bar's end.
 *
 * @param result - A simulation, or rows such as its `sensitivity` gives.
 * @param options - The output, as `parameter`; how many inputs to show; and the figure's size and format.
 * @example
 * ```ts
 * import { tornadoPlot } from "fermiac/plot";
 *
 * const rows = [
 *   { name: "build", low: 170, high: 290, mean: 220 },
 *   { name: "discount", low: 235, high: 205, mean: 220 },
 * ];
 * console.log(tornadoPlot(rows, { parameter: "cost", format: "text" }));
 * ```
 */
export function tornadoPlot<Format extends PlotFormat = undefined>(
  result: readonly TornadoRow[] | { sensitivity(output: never): readonly TornadoRow[] },
  options: TornadoPlotOptions<Format> = {},
): Figure<Format> {
  const settings = settingsOf(where, options, ["parameter", "count"]);
  const count = checkCount(where, "count", options.count ?? 12, 1, 100);
  const simulation = hasMethod(result, "sensitivity")
    ? (result as Source & { sensitivity(output: string): unknown })
    : undefined;
  const heading =
    checkLabel(where, "parameter", options.parameter) ?? (simulation ? usualName(simulation) : "");
  const all = checkRows(simulation ? simulation.sensitivity(heading) : result);
  const finite = all.filter((row) => Number.isFinite(swingOf(row)));
  const rows = finite.sort((a, b) => swingOf(b) - swingOf(a)).slice(0, count);

  const names = rows.map(({ name, firstOrder }) => {
    const share = Number.isFinite(firstOrder)
      ? ` (${Math.max(0, Math.round(100 * (firstOrder as number)))}%)`
      : "";
    return fitText(name, Math.max(settings.width / 3, LEAST_NAME_WIDTH) - textWidth(share)) + share;
  });
  const whiskers = (end: number, error = 0): number[] => [end, end - WHISKER * error, end + WHISKER * error];
  const ends = rangeOf(
    rows.map((row) => [row.mean, ...whiskers(row.low, row.lowError), ...whiskers(row.high, row.highError)]),
  );
  // The range is widened to leave room for a number at the end of the longest bar.
  const widthOf = (labels: string[]): number => Math.max(0, ...labels.map(textWidth));
  const label =
    2 * LABEL_GAP + widthOf(rows.flatMap(({ low, high }) => [low, high].map((x) => formatNear(x, ends))));
  const range = rangeOf([ends], label / Math.max(label / 2, settings.width - widthOf(names) - 3 * label));
  const means = [...new Set(rows.map(({ mean }) => mean))];
  const keys: Key[] = [
    { label: "Input low", color: MAIN, shape: "block", opacity: 0.8 },
    { label: "Input high", color: ACCENT, shape: "block", opacity: 0.8 },
    ...(rows.some(({ firstOrder }) => firstOrder !== undefined)
      ? [{ label: "In brackets: share of variance" }]
      : []),
    ...(rows.length < all.length ? [{ label: `Widest ${rows.length} of ${all.length} inputs` }] : []),
  ];
  const panel = {
    heading,
    x: { range },
    y: { range: [rows.length - 0.4, -0.6] as Range, names, noGrid: true },
    flags: means.length === 1 ? [{ x: means[0], text: `Mean: ${formatNear(means[0], ends)}` }] : [],
    marks: [
      sideMarks(rows, "low", MAIN, ends),
      sideMarks(rows, "high", ACCENT, ends),
      ruleX(means, { stroke: INK }),
    ],
  };
  return drawFigure(settings, {
    description: `Tornado of ${heading || "an output"}`,
    keys,
    panels: [panel],
    panelHeight: ROW_HEIGHT * (rows.length + 0.5),
  });
}
