// Reads values back out of a drawn figure as a person would: by position against the axes' tick labels.
import { XMLValidator } from "fast-xml-parser";
import { parseCsv, parseWeightedCsv } from "fermiac/csv";
import { DOMParser } from "linkedom";
import { expect } from "vitest";

const all = (root, selector: string): Element[] => Array.from(root.querySelectorAll(selector));
const numbersIn = (text: string) => (text.match(/-?[\d.]+/g) ?? []).map(Number);
const attribute = (node: Element, name: string) => Number(node.getAttribute(name));

const SCALES = { "%": 0.01, k: 1e3, M: 1e6, B: 1e9, T: 1e12 };

function axisOf(panel: Element, name: "x" | "y", log: boolean) {
  const ticks = all(panel, `[aria-label="${name}-axis tick label"] text`).map((tick) => {
    const [, digits, suffix] = /^(.*?)([%kMBT]?)$/.exec(
      tick.textContent.replaceAll("−", "-").replaceAll(",", ""),
    );
    const value = Number(digits) * (SCALES[suffix] ?? 1);
    return [numbersIn(tick.getAttribute("transform"))[name === "x" ? 0 : 1], log ? Math.log(value) : value];
  });
  return (pixel: number) => {
    const [[p0, v0], [p1, v1]] = [ticks[0], ticks.at(-1)];
    const value = v0 + ((pixel - p0) * (v1 - v0)) / (p1 - p0);
    return log ? Math.exp(value) : value;
  };
}

export function read(svg: string, { logX = false } = {}) {
  const root = new DOMParser().parseFromString(svg, "image/svg+xml");
  const panels = all(root, ".panel").map((panel) => {
    const [x, y] = [axisOf(panel, "x", logX), axisOf(panel, "y", false)];
    const vertices = (path: Element) =>
      (path.getAttribute("d").match(/-?[\d.]+,-?[\d.]+/g) ?? []).map(numbersIn).map(([a, b]) => [x(a), y(b)]);
    return {
      heading: panel.querySelector(".heading").textContent,
      note: panel.querySelector(".note")?.textContent,
      yLabels: all(panel, '[aria-label="y-axis tick label"] text').map((tick) => tick.textContent),
      xLabels: all(panel, '[aria-label="x-axis tick label"] text').map((tick) => tick.textContent),
      flags: all(panel, ".flag").map((flag) => flag.textContent),
      flagPixels: all(panel, ".flag").map((flag) => attribute(flag, "x")),
      /** The left, right and top of each rectangle. */
      boxes: (mark: string) =>
        all(panel, `.${mark} rect`).map((box) => [
          x(attribute(box, "x")),
          x(attribute(box, "x") + attribute(box, "width")),
          y(attribute(box, "y")),
        ]),
      paths: (mark: string) => all(panel, `.${mark} path`).map(vertices),
      dots: (mark: string) =>
        all(panel, `.${mark} circle`).map((dot) => [x(attribute(dot, "cx")), y(attribute(dot, "cy"))]),
      spans: (mark: string) =>
        all(panel, `.${mark} line`).map((rule) => [x(attribute(rule, "x1")), x(attribute(rule, "x2"))]),
      tips: (mark: string) => all(panel, `.${mark} line`).map((rule) => y(attribute(rule, "y2"))),
      barTops: () => all(panel, ".bars").map((set) => all(set, "rect").map((bar) => y(attribute(bar, "y")))),
      barPixels: () =>
        all(panel, ".bars").map((set) => all(set, "rect").map((bar) => attribute(bar, "height"))),
    };
  });
  return { panels, legend: all(root, ".legend text").map((text) => text.textContent) };
}

/** Positions are written to a tenth of a pixel, so `within` is that much on the axis, or a few times it. */
export function expectClose(actual: number[], expected: number[], within: number) {
  expect(actual).toHaveLength(expected.length);
  for (const [i, value] of expected.entries()) {
    expect(Math.abs(actual[i] - value), `at ${i}: ${actual[i]} for ${value}`).toBeLessThanOrEqual(within);
  }
}

export function expectSound(svg: string) {
  expect(XMLValidator.validate(svg)).toBe(true);
  expect(svg).toMatch(/^<svg xmlns="http:\/\/www.w3.org\/2000\/svg"[^>]* viewBox="0 0 \d+ \d+"/);
  expect(svg).not.toMatch(/ (d|transform|width|height|c?[xy][12]?)="[^"]*(NaN|Infinity)/);
}

export const upTo = (length: number) => Array.from({ length }, (_, i) => i);

type Columns = Record<string, (draw: number, chain: number) => number>;

function csvOf(columns: Columns, samples: number, chain: number) {
  const rows = upTo(samples).map((draw) => Object.values(columns).map((value) => value(draw, chain)));
  return [Object.keys(columns), ...rows].map((row) => row.join(",")).join("\n");
}

/** Chains that hold exactly the given values. */
export const chainsOf = (columns: Columns, samples: number, chains = 2) =>
  parseCsv(upTo(chains).map((chain) => csvOf({ lp__: () => 0, ...columns }, samples, chain)));

export const weightedOf = (columns: Columns, weight: (draw: number) => number, samples: number) =>
  parseWeightedCsv(csvOf({ ...columns, ".log_weight": (draw) => Math.log(weight(draw)) }, samples, 0));
