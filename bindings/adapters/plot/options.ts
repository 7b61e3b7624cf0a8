// The options that every plot takes.
import { checkChoice, checkCount, checkOptions, toFiniteVector } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import type { Parameter } from "../../results/table.js";

/** What a plot returns. `undefined` means an element where there is a `document`, and text elsewhere. */
export type PlotFormat = "element" | "text" | undefined;

/** `SVGSVGElement` if the project has the DOM's types. Naming it directly would be an error in one that has not. */
type SvgElement = typeof globalThis extends { SVGSVGElement: { prototype: infer Svg } } ? Svg : unknown;

/**
 * An `<svg>` element or the text of an SVG file. Without a `format` the compiler cannot know which, so it lets you
 * use the value as either.
 */
export type Figure<Format extends PlotFormat = undefined> = Format extends "text"
  ? string
  : Format extends "element"
    ? SvgElement
    : string & SvgElement;

/** The options of every plot. */
export interface PlotOptions<Format extends PlotFormat = PlotFormat> {
  /** The figure's width in pixels, from 240 to 10,000. Default 720. */
  width?: number;
  /** The height of each panel in pixels, from 60 to 10,000. */
  panelHeight?: number;
  /** A heading for the whole figure. */
  title?: string;
  /** What to return. Default: `"element"` where there is a `document`, and otherwise `"text"`. */
  format?: Format;
  /** The DOM document to draw with. Default: the page's, or in Node one from linkedom. */
  document?: object;
}

/** The options of a plot that shows parameters. */
export interface ParameterPlotOptions<Format extends PlotFormat = PlotFormat> extends PlotOptions<Format> {
  /** Names or indices. `"theta"` stands for all of `theta[0]`, `theta[1]` and so on. Default: the first few, or for a plot with one axis, the first. */
  parameters?: Parameter | readonly Parameter[];
}

/** @internal The common options, checked. */
export interface Settings extends PlotOptions {
  where: string;
  width: number;
}

const MAX_PIXELS = 10_000;

/** @internal Text that may be left out. */
export function checkLabel(where: string, name: string, text: unknown): string | undefined {
  if (text === undefined || typeof text === "string") return text;
  throw invalid(where, name, text, "a string");
}

/** @internal The times of `length` steps. */
export function checkTimes(where: string, given: unknown, length: number): Float64Array {
  const times = toFiniteVector(where, "times", given);
  if (times.length === length && times.every((time, i) => i === 0 || time > times[i - 1])) return times;
  throw invalid(where, "times", given, `${length} rising numbers, one for each step`);
}

/** @internal Checks the options that every plot takes. `own` names the others that this plot accepts. */
export function settingsOf(where: string, options: PlotOptions, own: readonly string[]): Settings {
  checkOptions(where, options, [...own, "width", "panelHeight", "title", "format", "document"]);
  const { width = 720, panelHeight, title, format, document } = options;
  // Fractions are rounded down and not refused, since a width measured from a page is seldom whole.
  const pixels = (name: string, value: number, least: number): number =>
    checkCount(where, name, typeof value === "number" ? Math.floor(value) : value, least, MAX_PIXELS);
  checkLabel(where, "title", title);
  if (format !== undefined) checkChoice(where, "format", format, ["element", "text"]);
  if (document !== undefined && typeof (document as Document | null)?.createElementNS !== "function") {
    throw invalid(where, "document", document, "a DOM document");
  }
  return {
    where,
    width: pixels("width", width, 240),
    panelHeight: panelHeight === undefined ? undefined : pixels("panelHeight", panelHeight, 60),
    title,
    format,
    document,
  };
}
