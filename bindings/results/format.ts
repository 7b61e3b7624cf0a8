// Prints results as aligned tables, for `toString` and `console.log`.
import type { Warning } from "../core/errors.js";
import type { SummaryRow } from "./diagnostics/summary.js";

/** @internal A printed table stops after this many rows. */
export const MOST_ROWS = 100;

/** @internal `value` to `digits` significant digits, or to more if it takes more to show a difference as small as `sd`. */
export function toDigits(value: number, sd = Infinity, digits = 4): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const needed = sd > 0 ? Math.ceil(Math.log10(Math.abs(value) / sd)) + 2 : 0;
  const text = value.toPrecision(Math.min(15, Math.max(digits, needed)));
  if (Math.abs(value) < 1e-4) return Number(text).toExponential();
  return text.includes("e+") && Math.abs(value) < 1e7 ? value.toFixed(0) : text;
}

/** @internal Lines of aligned cells: the first column to the left, and the rest to the right. */
export function alignColumns(header: readonly string[], body: readonly string[][]): string[] {
  const cells = [header, ...body];
  const widths = header.map((_, column) => Math.max(...cells.map((line) => line[column].length)));
  return cells.map((line) =>
    widths.map((width, i) => (i === 0 ? line[i].padEnd(width) : line[i].padStart(width))).join("  "),
  );
}

/** @internal */
export function formatWarning({ code, message }: Warning): string {
  return `Warning (${code}): ${message}`;
}

/** @internal The heading, a row for each parameter, then the warnings. R-hat is left out if no row has one. */
export function formatSummary(
  heading: string,
  rows: readonly SummaryRow[],
  warnings: readonly Warning[],
  most: number = MOST_ROWS,
): string {
  const header = ["name", "mean", "sd", "q5", "q50", "q95", "mcse", "essBulk", "essTail", "rHat"];
  const body = rows
    .slice(0, most)
    .map((row) => [
      row.name,
      toDigits(row.mean, row.sd),
      toDigits(row.sd),
      ...[row.q5, row.q50, row.q95].map((value) => toDigits(value, row.sd)),
      toDigits(row.mcse, Infinity, 2),
      row.essBulk.toFixed(0),
      row.essTail.toFixed(0),
      row.rHat < 1000 ? row.rHat.toFixed(3) : toDigits(row.rHat),
    ]);
  if (rows.every((row) => Number.isNaN(row.rHat))) header.pop();
  return formatTable(heading, header, body, rows.length, warnings);
}

/** @internal The heading, the first of `count` rows, each of which starts with a name, then the warnings. */
export function formatTable(
  heading: string,
  header: readonly string[],
  body: readonly string[][],
  count: number,
  warnings: readonly Warning[],
): string {
  return [
    heading,
    ...alignColumns(
      header,
      body.map(([name, ...cells]) => [name.replace(/\p{Cc}/gu, " "), ...cells]),
    ),
    ...(count > body.length ? [`… and ${count - body.length} more, which summary() lists`] : []),
    ...warnings.map(formatWarning),
  ].join("\n");
}
