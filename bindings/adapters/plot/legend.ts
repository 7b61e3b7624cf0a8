// Draws a figure's title and legend in SVG. Observable Plot's own legends are HTML, which an SVG file cannot hold.
import { FONT_SIZE } from "./style.js";
import { append } from "./svg.js";
import { BOLD, fitText, textWidth } from "./text-width.js";

/** One entry of a legend. */
export interface Key {
  label: string;
  /** The colour of its swatch. Without one, the label stands alone as a remark. */
  color?: string;
  shape?: "line" | "dashes" | "dot" | "block";
  opacity?: number;
  /** Figures that follow the label, in fainter text. A key that has some takes a line of its own. */
  details?: readonly string[];
}

const LINE_HEIGHT = 18;
const TITLE_SIZE = 14;
const SWATCH = 14;
const INDENT = 4;

function drawSwatch(group: Element, { color, shape, opacity = 1 }: Key, x: number, y: number): void {
  if (!color) return;
  if (shape === "dot") append(group, "circle", { cx: x + SWATCH / 2, cy: y, r: 3, fill: color, opacity });
  else {
    const thickness = { "stroke-width": shape === "block" ? 9 : 2 };
    const dashes = { "stroke-dasharray": shape === "dashes" ? "4 2" : "none" };
    append(group, "path", { d: `M${x},${y}h${SWATCH}`, stroke: color, opacity, ...thickness, ...dashes });
  }
}

/** Draws the title and the keys, wrapped to `width`, and returns the height that they take. */
export function drawLegend(
  svg: Element,
  title: string | undefined,
  keys: readonly Key[],
  width: number,
): number {
  const group = append(svg, "g", { class: "legend", "text-anchor": "start" });
  let bottom = 4;
  if (title) {
    const room = ((width - INDENT) * FONT_SIZE) / (TITLE_SIZE * BOLD);
    const font = { "font-size": TITLE_SIZE, "font-weight": 600 };
    append(group, "text", { x: INDENT, y: 18, ...font }, fitText(title, room));
    bottom += 22;
  }
  let x = Infinity;
  for (const key of keys) {
    const indent = key.color ? SWATCH + 5 : 0;
    const label = fitText(key.label, width - INDENT - indent);
    const length = indent + textWidth(label);
    if (x + length > width || key.details?.length) [x, bottom] = [INDENT, bottom + LINE_HEIGHT];
    const middle = bottom - LINE_HEIGHT / 2;
    drawSwatch(group, key, x, middle);
    append(group, "text", { x: x + indent, y: middle + 4, "fill-opacity": key.color ? 1 : 0.7 }, label);
    x += length + 12;
    for (const detail of key.details ?? []) {
      if (x + textWidth(detail) > width) [x, bottom] = [INDENT + indent, bottom + LINE_HEIGHT];
      append(group, "text", { x, y: bottom - LINE_HEIGHT / 2 + 4, "fill-opacity": 0.7 }, detail);
      x += textWidth(detail) + 8;
    }
    if (key.details?.length) x = Infinity;
  }
  return bottom + 2;
}
