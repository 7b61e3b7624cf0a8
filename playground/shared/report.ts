// A result's summary and warnings.
import type { SummaryRow, Warning } from "fermiac";
import { element } from "./dom.js";
import { fixed, toScale, whole } from "./format.js";

export type Column = [heading: string, read: (row: SummaryRow, index: number) => string];

const MOST_ROWS = 200;

export const MEAN: Column = ["Mean", ({ mean, sd }) => toScale(mean, sd)];
export const MCSE: Column = ["MCSE", ({ mcse, sd }) => toScale(mcse, sd)];
export const SD: Column = ["SD", ({ sd }) => toScale(sd, sd)];
export const INTERVAL: Column[] = [
  ["5%", ({ q5, sd }) => toScale(q5, sd)],
  ["95%", ({ q95, sd }) => toScale(q95, sd)],
];
export const MIXING: Column[] = [
  ["ESS", ({ essBulk }) => whole(essBulk)],
  ["R-hat", ({ rHat }) => fixed(rHat, 3)],
];

/** The scrolling box stays from one call to the next, so that it keeps its place and the keyboard's focus. */
export function showSummary(box: HTMLElement, rows: readonly SummaryRow[], columns: readonly Column[]): void {
  const headings = ["Name", ...columns.map(([heading]) => heading)];
  const head = element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, heading)));
  const body = rows.slice(0, MOST_ROWS).map((row, index) => {
    const cells = columns.map(([, read]) => element("td", {}, read(row, index)));
    return element("tr", {}, element("th", { scope: "row" }, row.name), ...cells);
  });
  const table = element("table", {}, element("thead", {}, head), element("tbody", {}, ...body));
  if (rows.length > MOST_ROWS)
    table.createCaption().append(`The first ${MOST_ROWS} of ${whole(rows.length)}`);
  const region = { class: "scroll", tabindex: "0", role: "region", "aria-label": "Summary" };
  (box.firstElementChild ?? box.appendChild(element("div", region))).replaceChildren(table);
}

export function showWarnings(box: HTMLElement, warnings: readonly Warning[]): void {
  const items = warnings.map(({ code, message }) =>
    element("li", {}, element("code", {}, code), ` ${message}`),
  );
  box.replaceChildren(
    items.length > 0
      ? element("ul", { class: "warnings", "aria-label": "Warnings" }, ...items)
      : element("p", { class: "all-clear" }, "No warnings"),
  );
}
