// Writes draws as CmdStan does: comments, a header, then a line for each draw.
import { FermiacError } from "../core/errors.js";
import {
  CSV_VERSION,
  FROM_ONE_SETTING,
  fromOneSetting,
  headingOf,
  STAN_COLUMNS,
  toCsvName,
} from "./csv-names.js";

/** @internal A column to write: its heading, a function that gives its value in a row, and for a parameter, the names of all. */
export type CsvColumn = readonly [
  heading: string,
  valueAt: (row: number) => number,
  names?: readonly string[],
];

/** Keeps the text under the longest string that engines allow, 2^29 characters. */
const MAX_CELLS = 20_000_000;

/** @internal The shortest text that reads back exactly, in spellings that CmdStan, R and NumPy all take. */
export function cell(value: number): string {
  if (Math.abs(value) === Infinity) return value > 0 ? "inf" : "-inf";
  return Object.is(value, -0) ? "-0" : String(value);
}

/** @internal A column for each parameter. `values` gives the reader of the parameter with that index. */
export function parameterColumns(
  names: readonly string[],
  values: (index: number) => (row: number) => number,
): CsvColumn[] {
  return names.map((name, index) => [headingOf(names, name), values(index), names]);
}

/** @internal A column for each of a sampler's statistics. Those that CmdStan has come first, in its order. */
export function statisticColumns(
  statistics: readonly string[],
  values: (name: string) => (row: number) => number,
): CsvColumn[] {
  const known = STAN_COLUMNS.filter(([, name]) => statistics.includes(name));
  const others = statistics.filter((name) => !known.some(([, statistic]) => statistic === name));
  return [...known, ...others.map((name) => [`${toCsvName(name)}__`, name])].map(([column, name]) => [
    column,
    values(name),
  ]);
}

/** @internal The text of a file of `count` rows. Each setting becomes a comment, `# key = value`. */
export function writeCsv(
  settings: Record<string, number>,
  columns: readonly CsvColumn[],
  count: number,
): string {
  if (count * columns.length > MAX_CELLS) {
    const message = `toCsv: the text would hold ${count * columns.length} numbers, over the limit of ${MAX_CELLS}. Write one chain at a time, or keep fewer draws.`;
    throw new FermiacError("too-large", message);
  }
  const comments = Object.entries({ fermiac_csv_version: CSV_VERSION, ...settings });
  const lines = comments.map(([key, value]) => `# ${key} = ${value}`);
  const fromOne = fromOneSetting(columns.find(([, , names]) => names)?.[2] ?? []);
  if (fromOne) lines.push(`# ${FROM_ONE_SETTING} = ${fromOne}`);
  lines.push(columns.map(([heading]) => heading).join(","));
  for (let row = 0; row < count; row++)
    lines.push(columns.map(([, valueAt]) => cell(valueAt(row))).join(","));
  return `${lines.join("\n")}\n`;
}
