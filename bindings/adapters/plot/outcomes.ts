// What the histogram and the cumulative curve share: their options, range, percentile marks, threshold and legend.
import { type Markish, ruleX } from "@observablehq/plot";
import { checkFinite, toFiniteVector } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { shareAtMost, shareBelow } from "../../results/diagnostics/order.js";
import type { Marginal } from "../../results/marginal.js";
import { type Axis, type Range, rangeOf } from "./axis.js";
import { drawFigure, emptyPanel, type Panel } from "./figure.js";
import type { Flag } from "./flags.js";
import type { Key } from "./legend.js";
import { type Mass, massesOf } from "./masses.js";
import type { Figure, ParameterPlotOptions, PlotFormat, Settings } from "./options.js";
import { chooseParameters } from "./results.js";
import { checkProbabilities, type Series, type Source, seriesOf } from "./series.js";
import { formatNear, formatNumber, formatPercentile, formatShare } from "./style.js";

/** The options of `cumulativePlot`, which `histogramPlot` has too. */
export interface OutcomePlotOptions<Format extends PlotFormat = PlotFormat>
  extends ParameterPlotOptions<Format> {
  /** The quantiles to mark, up to nine. Default `[0.05, 0.5, 0.95]`. */
  probabilities?: ArrayLike<number>;
  /** A value to mark, such as a budget. The legend gives the probability of exceeding it. */
  threshold?: number;
  /** The ends of the axis. Default: those of the draws, less any tail so long that it would squash the rest. */
  range?: readonly [lower: number, upper: number];
}

/** @internal */
export const OUTCOME_OPTIONS = ["parameters", "probabilities", "threshold", "range"];

/** @internal One quantity, ready to draw. */
export interface Outcome extends Series {
  readonly marginal: Marginal;
  readonly masses: readonly Mass[];
  readonly isDiscrete: boolean;
  /** One for each of the probabilities. */
  readonly quantiles: readonly number[];
}

/** @internal */
export interface Scene {
  readonly outcomes: readonly Outcome[];
  readonly probabilities: readonly number[];
  readonly threshold: number | undefined;
  readonly range: Range;
}

/** @internal What differs between the two plots. `range` is for one whose marks reach past the scene's. */
export interface Drawing extends Pick<Panel, "y" | "marks"> {
  range?: Range;
  keys?: Key[];
}

/** The probabilities that may be cut from a tail, from the least. The first always is, for draws with weights. */
const CUTS = [1e-4, 0.001, 0.005, 0.01, 0.02];
/** A tail may be this many times as long as the central 80% is wide. */
const LONGEST_TAIL = 2;

/** The range of the finite draws, less any tail so long that it would squash the rest. */
function extentOf({ marginal, masses, isDiscrete, quantiles }: Outcome): number[] {
  const marked = [...quantiles, ...masses.map(({ value }) => value)];
  if (isDiscrete) return marked;
  const { sorted, cumulative } = marginal.order;
  // Masses are set aside, or a loss that is mostly 0 would have no width.
  const rest = 1 - masses.reduce((total, { share }) => total + share, 0);
  const at = (probability: number): number => {
    let level = probability * rest;
    for (const { value, share } of masses) if (shareBelow(marginal.order, value) <= level) level += share;
    return marginal.quantile(Math.min(1, level));
  };
  const finite = rangeOf([sorted]);
  const [low, high] = [0.1, 0.9].map((p) => Math.max(finite[0], Math.min(finite[1], at(p))));
  const reach = LONGEST_TAIL * (high - low) || Infinity;
  const lows = [...(cumulative ? [] : [finite[0]]), ...CUTS.map(at), low];
  const highs = [...(cumulative ? [] : [finite[1]]), ...CUTS.map((cut) => at(1 - cut)), high];
  const end = (ends: number[], from: number): number =>
    ends.slice(0, -1).find((x) => Math.abs(x - from) <= reach) ??
    ends.slice(-2).find(Number.isFinite) ??
    from;
  return [end(lows, low), end(highs, high), ...marked];
}

function rangeFor(
  where: string,
  outcomes: readonly Outcome[],
  { range, threshold }: OutcomePlotOptions,
): Range {
  if (range !== undefined) {
    const [lower, upper, ...more] = toFiniteVector(where, "range", range);
    if (lower < upper && more.length === 0) return [lower, upper];
    throw invalid(where, "range", range, "two rising numbers");
  }
  const ends = rangeOf(outcomes.map(extentOf));
  const width = ends[1] - ends[0];
  const isNear = threshold !== undefined && threshold > ends[0] - width && threshold < ends[1] + width;
  return isNear ? rangeOf([ends, [threshold]]) : ends;
}

/** @internal */
export const isWithin = ([lower, upper]: Range, x: number): boolean => x >= lower && x <= upper;

const shareAbove = ({ marginal }: Outcome, x: number): number => 1 - shareAtMost(marginal.order, x);

/** The percentiles as text. Those that fall on one value share a label. */
function percentileFlags({ quantiles }: Outcome, { probabilities, range }: Scene): Flag[] {
  return [...new Set(quantiles)].map((x) => {
    const ends = new Set([quantiles.indexOf(x), quantiles.lastIndexOf(x)]);
    const names = Array.from(ends, (i) => formatPercentile(probabilities[i]));
    return { x, text: `${names.join("–")}: ${formatNear(x, range)}` };
  });
}

const massText = ({ value, share }: Mass, range: Range): string =>
  `${formatShare(share)} at ${formatNear(value, range)}`;

/** Says how much of each tail is out of the picture. */
function cutNote(outcomes: readonly Outcome[], range: Range): string | undefined {
  const most = (share: (outcome: Outcome) => number): number => Math.max(...outcomes.map(share));
  const shares = [
    most(({ marginal }) => shareBelow(marginal.order, range[0])),
    most((each) => shareAbove(each, range[1])),
  ];
  const parts = ["left", "right"].flatMap((side, i) =>
    shares[i] > 2 * CUTS[0] ? [`${formatShare(shares[i])} off the ${side}`] : [],
  );
  return parts.length === 0 ? undefined : `${outcomes.length > 1 ? "up to " : ""}${parts.join(", ")}`;
}

/** With several outcomes, flags would crowd each other, so the legend holds their figures. */
function keyOf(outcome: Outcome, scene: Scene): Key {
  const { threshold, range } = scene;
  const figures = [
    ...(threshold === undefined
      ? []
      : [`${formatShare(shareAbove(outcome, threshold))} above ${formatNumber(threshold)}`]),
    ...percentileFlags(outcome, scene).map(({ text }) => text),
    ...(outcome.isDiscrete ? [] : outcome.masses.map((mass) => massText(mass, range))),
  ];
  return { label: outcome.label, details: figures, color: outcome.color };
}

/** @internal A simulation's first output, or else the first name that is not an element of an array. */
export const usualName = ({ names, outputs = names }: Source): string =>
  [...outputs, ...names].find((name) => names.includes(name) && !name.includes("[")) ?? names[0];

/** @internal Reads the options, has `draw` make the marks, and adds all that the two plots share. */
export function drawOutcomes<Format extends PlotFormat>(
  settings: Settings,
  kind: string,
  result: unknown,
  options: OutcomePlotOptions,
  draw: (scene: Scene) => Drawing,
): Figure<Format> {
  const { where } = settings;
  const probabilities = checkProbabilities(where, options.probabilities ?? [0.05, 0.5, 0.95], 0, 9);
  const threshold =
    options.threshold === undefined ? undefined : checkFinite(where, "threshold", options.threshold);
  const { series, heading, warnings } = seriesOf(
    where,
    result,
    (source) =>
      chooseParameters(where, source, { parameters: options.parameters ?? usualName(source) }).names,
  );
  const remarks: Key[] = [];
  const outcomes = series.flatMap((each): Outcome[] => {
    const marginal = each.source.marginal(where, each.name);
    if (!Number.isNaN(marginal.order.sorted[0]))
      return [
        {
          ...each,
          marginal,
          ...massesOf(marginal),
          quantiles: probabilities.map((p) => marginal.quantile(p)),
        },
      ];
    remarks.push({ label: `${each.label} has NaN draws` });
    return [];
  });
  const layout = { description: `${kind} of ${heading}`, panelHeight: 240 };
  if (outcomes.length === 0)
    return drawFigure(settings, {
      ...layout,
      keys: warnings,
      panels: [emptyPanel(heading, "has NaN draws")],
    });

  const scene = { outcomes, probabilities, threshold, range: rangeFor(where, outcomes, options) };
  const { y, marks, keys = [], range = scene.range } = draw(scene);
  const x: Axis = {
    range: rangeOf([range], 0.02),
    whole: outcomes.every(
      ({ isDiscrete, masses }) => isDiscrete && masses.every(({ value }) => Number.isInteger(value)),
    ),
  };
  const [only] = series.length === 1 ? outcomes : [];
  const limit: Flag[] =
    threshold === undefined ? [] : [{ x: threshold, text: formatNumber(threshold), bold: true }];
  const masses = (only && !only.isDiscrete ? only.masses : []).map((mass) => ({
    x: mass.value,
    text: massText(mass, scene.range),
    bold: true,
  }));
  const percentiles = only ? percentileFlags(only, scene) : [];
  const shown = (flags: Flag[]): Flag[] => flags.filter((flag) => isWithin(range, flag.x));
  const rules = (flags: Flag[], style: object): Markish => ruleX(shown(flags), { x: "x", ...style });
  const panel: Panel = {
    heading,
    note: cutNote(outcomes, range),
    x,
    y,
    // A mass's own label stands for any other at its value.
    flags: shown([
      ...masses,
      ...[...limit, ...percentiles].filter((flag) => masses.every((mass) => mass.x !== flag.x)),
    ]),
    marks: [
      rules(percentiles, { strokeDasharray: "3 3", strokeOpacity: 0.6, className: "percentiles" }),
      rules(limit, { strokeWidth: 1.5, className: "threshold" }),
      ...marks,
    ],
  };
  const own = only ? keys : outcomes.map((outcome) => keyOf(outcome, scene));
  return drawFigure(settings, { ...layout, keys: [...own, ...remarks, ...warnings], panels: [panel] });
}

/** @internal The two sides of the threshold, for the legend of one outcome. */
export function thresholdLabels({ outcomes, threshold }: Scene): string[] {
  if (threshold === undefined) return [];
  const above = shareAbove(outcomes[0], threshold);
  const value = formatNumber(threshold);
  return [`${formatShare(1 - above)} at most ${value}`, `${formatShare(above)} above ${value}`];
}
