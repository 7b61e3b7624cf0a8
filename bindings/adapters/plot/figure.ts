// Draws a whole figure: a legend above a grid of panels, as one SVG. Each plot describes its panels, and ends here.
import { gridY, type Markish, plot, ruleY } from "@observablehq/plot";
import { type Axis, scaleOf } from "./axis.js";
import { offscreenDocument } from "./document.js";
import { drawFlags, FLAGS_HEIGHT, type Flag } from "./flags.js";
import { drawLegend, type Key } from "./legend.js";
import type { Figure, PlotFormat, Settings } from "./options.js";
import { FONT_SIZE } from "./style.js";
import { append, create, svgText } from "./svg.js";
import { BOLD, fitText, textWidth } from "./text-width.js";

/** One chart in a figure. */
export interface Panel {
  heading: string;
  /** A figure or a caveat, shown beside the heading. */
  note?: string;
  x: Axis;
  y: Axis;
  marks: Markish[];
  /** Labels for places on a linear x axis, the most important first. */
  flags?: readonly Flag[];
}

export interface Layout {
  /** What a screen reader calls the figure. */
  description: string;
  keys: readonly Key[];
  /** Row by row. `null` leaves a gap. */
  panels: readonly (Panel | null)[];
  panelHeight: number;
  /** Default: as many as fit, up to two. */
  columns?: number;
}

/** The size and margins that every panel of a figure shares, in pixels. */
interface Cell {
  document: Document;
  width: number;
  height: number;
  marginLeft: number;
  marginRight: number;
}

const HEADING_HEIGHT = 24;
const TICKS_HEIGHT = 20;
const LABEL_HEIGHT = 14;
/** Between a tick's label and its panel. */
const LABEL_GAP = 11;
const LEAST_MARGIN = 12;
const LEAST_PANEL_WIDTH = 300;
const PIXELS_PER_X_TICK = 85;
const PIXELS_PER_Y_TICK = 36;

/** A panel for a quantity that cannot be drawn. */
export function emptyPanel(heading: string, note: string): Panel {
  const axis: Axis = { range: [0, 1], hidden: true };
  return { heading, note, x: axis, y: axis, marks: [] };
}

/** Chooses ticks once to learn how wide their labels are, then again with room for labels that wide. */
function horizontalScale(x: Axis, pixels: number): ReturnType<typeof scaleOf> {
  const { labelWidth } = scaleOf(x, pixels / PIXELS_PER_X_TICK);
  return scaleOf(x, pixels / Math.max(PIXELS_PER_X_TICK, 1.6 * labelWidth));
}

/** Finds margins that fit every panel's labels, so that panels line up. An x label at either end overhangs by half. */
function cellFor(document: Document, panels: readonly Panel[], width: number, height: number): Cell {
  const beside = Math.max(...panels.map(({ y }) => scaleOf(y, height / PIXELS_PER_Y_TICK).labelWidth));
  const below = Math.max(...panels.map(({ x }) => horizontalScale(x, width).labelWidth));
  const marginRight = Math.ceil(Math.min(width / 4, Math.max(LEAST_MARGIN, below / 2 + 2)));
  const marginLeft = Math.ceil(Math.min(width / 2, Math.max(marginRight, beside + LABEL_GAP)));
  return { document, width, height, marginLeft, marginRight };
}

const headroomOf = (panel: Panel | null): number =>
  HEADING_HEIGHT + (panel?.flags?.length ? FLAGS_HEIGHT : 0);

function drawPanel(group: Element, panel: Panel, cell: Cell): void {
  const { heading, note, x, y, marks, flags = [] } = panel;
  const top = headroomOf(panel);
  const { width, height, marginLeft, marginRight } = cell;
  const inner = width - marginLeft - marginRight;
  const vertical = scaleOf(y, height / PIXELS_PER_Y_TICK).scale;
  const drawn = plot({
    ...cell,
    height: top + height + TICKS_HEIGHT,
    marginTop: top,
    marginBottom: TICKS_HEIGHT,
    x: horizontalScale(x, inner).scale,
    y: vertical,
    marks: [
      y.hidden || y.noGrid ? null : gridY(vertical.ticks as number[], { strokeOpacity: 0.09 }),
      ruleY([y.range[0]], { strokeOpacity: 0.35 }),
      ...marks,
    ],
  });
  for (const child of Array.from(drawn.children)) if (child.localName !== "style") group.appendChild(child);
  const [lower, upper] = x.range;
  drawFlags(group, flags, (at) => marginLeft + inner * ((at - lower) / (upper - lower)), width, top);

  const remark = note && fitText(note, Math.max(0.6 * inner, inner - BOLD * textWidth(`${heading} `)));
  const name = fitText(heading, (remark ? inner - textWidth(` ${remark}`) : inner + marginRight) / BOLD);
  const bold = { "text-anchor": "start", "font-weight": 600 };
  append(group, "text", { class: "heading", x: marginLeft, y: 15, ...bold }, name);
  const faint = { "fill-opacity": 0.7 };
  if (remark) {
    const place = { class: "note", x: marginLeft + inner, y: 15, "text-anchor": "end" };
    append(group, "text", { ...place, ...faint }, remark);
  }
  if (x.label) {
    const place = { x: marginLeft + inner / 2, y: top + height + TICKS_HEIGHT + 10 };
    append(group, "text", { ...place, ...faint }, fitText(x.label, inner + 2 * marginRight));
  }
}

/** Draws the figure in the format that the settings ask for. */
export function drawFigure<Format extends PlotFormat>(settings: Settings, layout: Layout): Figure<Format> {
  const { where, width, title, panelHeight = layout.panelHeight } = settings;
  const { panels, description } = layout;
  const given = (settings.document as Document | undefined) ?? (globalThis.document as Document | undefined);
  const document = given ?? offscreenDocument(where);
  const asText = settings.format ? settings.format === "text" : !given;
  const svg = create(document, "svg", {
    class: "fermiac-plot",
    role: "img",
    "aria-label": title ? `${title}. ${description}` : description,
    fill: "currentColor",
    "font-family": "system-ui, sans-serif",
    "font-size": FONT_SIZE,
    "text-anchor": "middle",
    // An element takes the page's colours, but a file may be shown on anything.
    ...(asText ? { color: "#1f2430" } : { style: "max-width: 100%; height: auto" }),
  });
  if (asText) append(svg, "rect", { width: "100%", height: "100%", fill: "#fff" });
  let top = drawLegend(svg, title, layout.keys, width);

  const columns = layout.columns ?? (panels.length > 1 && width >= 2 * LEAST_PANEL_WIDTH ? 2 : 1);
  const filled = panels.filter((panel) => panel !== null);
  const cell = cellFor(document, filled, Math.floor(width / columns), panelHeight);
  for (let first = 0; first < panels.length; first += columns) {
    const row = panels.slice(first, first + columns);
    for (const [column, panel] of row.entries()) {
      const transform = `translate(${column * cell.width},${top})`;
      if (panel) drawPanel(append(svg, "g", { class: "panel", transform }), panel, cell);
    }
    const isLabelled = row.some((panel) => panel?.x.label);
    top += Math.max(...row.map(headroomOf)) + panelHeight + TICKS_HEIGHT + (isLabelled ? LABEL_HEIGHT : 0);
  }
  svg.setAttribute("width", `${width}`);
  svg.setAttribute("height", `${top + 4}`);
  svg.setAttribute("viewBox", `0 0 ${width} ${top + 4}`);
  return (asText ? svgText(svg) : svg) as Figure<Format>;
}
