// The interval plot, or forest plot, which compares many parameters on one axis.
import { dot, ruleX, ruleY } from "@observablehq/plot";
import { checkProbability, toDoubles } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { rangeOf } from "./axis.js";
import { drawFigure } from "./figure.js";
import type { Key } from "./legend.js";
import { type Figure, type ParameterPlotOptions, type PlotFormat, settingsOf } from "./options.js";
import { checkDraws, chooseParameters, type NamedDraws, quantilesOf } from "./results.js";
import { formatNumber, INK, MAIN } from "./style.js";
import { fitText } from "./text-width.js";

/** The options of `intervalPlot`. */
export interface IntervalPlotOptions<Format extends PlotFormat = PlotFormat>
  extends ParameterPlotOptions<Format> {
  /** The probabilities that the thick and the thin central interval hold. Default `[0.5, 0.95]`. */
  probabilities?: readonly [inner: number, outer: number];
}

const ROW_HEIGHT = 20;

/** @internal */
export function checkLevels(where: string, given: unknown): number[] {
  const name = "probabilities";
  const levels = Array.from(toDoubles(where, name, given), (level) => checkProbability(where, name, level));
  if (levels.length === 2 && levels[0] < levels[1]) return levels;
  throw invalid(where, name, given, "two rising probabilities, such as [0.5, 0.95]");
}

/**
 * The median and two central intervals of each parameter, on one scale.
 *
 * @param result - The draws of any sampler, or a model's predictive draws.
 * @param options - Which `parameters` to show, the intervals' `probabilities`, and the figure's size and format.
 * @example
 * ```ts
 * import { metropolis, normal } from "fermiac";
 * import { intervalPlot } from "fermiac/plot";
 *
 * const chains = metropolis({ target: normal(0, 1), initial: 0, samples: 200, seed: 1 });
 * console.log(intervalPlot(chains, { probabilities: [0.5, 0.9], format: "text" }));
 * ```
 */
export function intervalPlot<Format extends PlotFormat = undefined>(
  result: NamedDraws,
  options: IntervalPlotOptions<Format> = {},
): Figure<Format> {
  const where = "intervalPlot";
  checkDraws(where, result);
  const settings = settingsOf(where, options, ["parameters", "probabilities"]);
  const { names, remarks } = chooseParameters(where, result, options, 40, 500);
  const [inner, outer] = checkLevels(where, options.probabilities ?? [0.5, 0.95]);
  const levels = [-outer, -inner, 0, inner, outer].map((level) => (1 + level) / 2);
  const rows = names.map((name) => quantilesOf(result, name, levels));
  const blank = rows.filter((row) => !row.every(Number.isFinite)).length;
  if (blank > 0) remarks.push({ label: `${blank} with NaN or infinite draws` });
  const range = rangeOf(rows, 0.03);
  const y = (_: unknown, row: number): number => row;
  const key = (level: number, shape: Key["shape"]): Key => ({
    label: `${formatNumber(100 * level, 6)}% interval`,
    color: MAIN,
    shape,
  });
  const panel = {
    heading: "",
    x: { range },
    y: {
      range: [names.length - 0.4, -0.6] as [number, number],
      names: names.map((name) => fitText(name, settings.width / 3)),
    },
    marks: [
      range[0] < 0 && range[1] > 0 ? ruleX([0], { strokeOpacity: 0.3 }) : null,
      ruleY(rows, { y, x1: "0", x2: "4", stroke: MAIN, strokeWidth: 1.5, className: "outer" }),
      ruleY(rows, { y, x1: "1", x2: "3", stroke: MAIN, strokeWidth: 6, className: "inner" }),
      dot(rows, { y, x: "2", r: 3.6, fill: INK, className: "median" }),
    ],
  };
  return drawFigure(settings, {
    description: `Medians and intervals of ${names.join(", ")}`,
    keys: [
      { label: "Median", color: INK, shape: "dot" },
      key(inner, "block"),
      key(outer, "line"),
      ...remarks,
    ],
    panels: [panel],
    panelHeight: ROW_HEIGHT * (names.length + 0.5),
  });
}
