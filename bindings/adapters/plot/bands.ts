// Nested bands between quantiles, as the fan chart and the fitted curve draw them.
import { areaY, line, type Markish } from "@observablehq/plot";
import type { Key } from "./legend.js";
import { formatPercentile } from "./style.js";

const BAND_OPACITY = 0.18;

/**
 * Pairs the first probability with the last, and so on inward. One left over in the middle is a line. Each of the `rows`
 * holds the quantiles at one of the `places`. Bands that overlap others need outlines, since their colours mix to grey.
 */
export function bandMarks(
  places: ArrayLike<number>,
  rows: readonly number[][],
  color: string,
  isOutlined = false,
): Markish[] {
  const { length } = rows[0];
  const x = (_: unknown, i: number): number => places[i];
  const bands = Array.from({ length: length >> 1 }, (_, i) =>
    areaY(rows, {
      x,
      y1: `${i}`,
      y2: `${length - 1 - i}`,
      fill: color,
      fillOpacity: isOutlined ? BAND_OPACITY / 2 : BAND_OPACITY,
      className: "band",
    }),
  );
  const middle = { x, y: `${length >> 1}`, stroke: color, strokeWidth: 2, className: "middle" };
  const edges = isOutlined && length > 1 ? [0, length - 1] : [];
  const outlines = edges.map((i) => line(rows, { x, y: `${i}`, stroke: color, strokeWidth: 0.8 }));
  return [bands, outlines, length % 2 === 1 ? line(rows, middle) : null];
}

/** The keys of those marks, from the middle outward. */
export function bandKeys(probabilities: readonly number[], color: string): Key[] {
  const names = probabilities.map(formatPercentile);
  const half = names.length >> 1;
  const bands = names.slice(0, half).map(
    (name, i): Key => ({
      label: `${name}–${names[names.length - 1 - i]}`,
      color,
      shape: "block",
      opacity: 1 - (1 - BAND_OPACITY) ** (i + 1),
    }),
  );
  const middle = { label: probabilities[half] === 0.5 ? "Median" : names[half], color };
  return [...(names.length % 2 === 1 ? [middle] : []), ...bands.reverse()];
}
