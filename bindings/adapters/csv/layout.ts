// Works out which columns of a CSV file are parameters, statistics or positions. It follows the conventions of CmdStan,
// CmdStanPy, R's `posterior` and `coda`, ArviZ and pandas.
import { FermiacError, show } from "../../core/errors.js";
import {
  CSV_VERSION,
  countFromOne,
  FROM_ONE_SETTING,
  fromCsvName,
  namesFor,
  STAN_COLUMNS,
  stemsFromOne,
} from "../../results/csv-names.js";
import { checkColumns } from "./cmdstan.js";
import { badCsv } from "./errors.js";
import { CHAIN_HEADING, columnIn, type Sheet } from "./sheet.js";

/** @internal The number of the column that holds each thing, or -1 if none does. */
export interface Layout {
  readonly names: readonly string[];
  /** In the order of `names`. */
  readonly parameters: readonly number[];
  /** By the names that `Chains.statistic` takes. The log density is always there, and first. */
  readonly statistics: ReadonlyMap<string, number>;
  readonly chain: number;
  readonly iteration: number;
  readonly logWeight: number;
  /** The columns that only number the rows. */
  readonly counters: readonly number[];
}

/** What pandas and readr call the row names of a file that they have read and written again. */
const OLD_LABELS = /^(Unnamed: \d+(\.\d+)?|\.\.\.\d+)$/;
/** The same from R's `read.csv` and pandas' `reset_index`, and a running count of draws. A parameter could be so named. */
const MAYBE_COUNTER = /^(X(\.\d)?|index|level_0|draw)$/i;

/** Whether the values go up by 1 from 0 or 1, perhaps starting again for each chain. */
function isCount(values: Float64Array): boolean {
  const [first] = values;
  const follows = (value: number, row: number): boolean =>
    value === values[row - 1] + 1 || (value === first && (row === 0 || values[row - 1] >= first + 2));
  return values.length > 2 && (first === 0 || first === 1) && values.every(follows);
}

/** A heading with a dot or underscores is surely a position. A bare one is, if its column holds whole numbers. */
function positionsOf(sheet: Sheet): Pick<Layout, "chain" | "iteration" | "counters"> {
  const { headings, isOwn } = sheet;
  const marked = (dotted: string, python: string): number =>
    headings.includes(dotted) || isOwn ? headings.indexOf(dotted) : headings.indexOf(python);
  const bare = (pattern: RegExp): number =>
    headings.findIndex(
      (heading, column) => !isOwn && pattern.test(heading) && columnIn(sheet, column).every(Number.isInteger),
    );
  let chain = marked(".chain", "chain__");
  let iteration = marked(".iteration", "iter__");
  const hasMarks = chain >= 0 || iteration >= 0;
  if (chain < 0) chain = bare(CHAIN_HEADING);
  // CmdStan does not number its rows, so in its files such a column is a generated quantity.
  if (!hasMarks && (chain >= 0 || !sheet.settings.has("method"))) iteration = bare(/^iter(ation)?s?$/i);
  if (!hasMarks && iteration < 0 && chain >= 0) iteration = bare(/^draw$/i);
  // ArviZ always writes these two, so a bad value in either is an error, and does not make it a parameter.
  if (!hasMarks && headings.includes("chain") && headings.includes("draw")) {
    chain = headings.indexOf("chain");
    if (iteration < 0) iteration = headings.indexOf("draw");
  }
  const isCounter = (heading: string, column: number): boolean =>
    heading === ".draw" ||
    (!isOwn &&
      (heading === "draw__" ||
        OLD_LABELS.test(heading) ||
        (MAYBE_COUNTER.test(heading) && isCount(columnIn(sheet, column)))));
  const counters = [...headings.keys()].filter((column) => isCounter(headings[column], column));
  return { chain, iteration, counters };
}

/** The names that the headings of the parameters stand for. */
function namesOf(sheet: Sheet, headings: readonly string[]): string[] {
  const { where, settings, headerLine, isOwn, hasTuples, indicesFromOne } = sheet;
  const names = isOwn
    ? namesFor(headings, settings.get(FROM_ONE_SETTING))
    : headings.map((heading) => fromCsvName(heading, indicesFromOne ? 1 : 0));
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) throw badCsv(where, headerLine, `two columns stand for ${show(name)}. Rename one.`);
    seen.add(name);
  }
  if (names.length === 0)
    throw badCsv(where, headerLine, "no column is a parameter. Add one whose name does not end in __.");
  return isOwn || hasTuples ? names : countFromOne(names, stemsFromOne(indicesFromOne ? names : headings));
}

/** @internal */
export function layoutOf(sheet: Sheet): Layout {
  const { where, settings, headings } = sheet;
  const version = settings.get("fermiac_csv_version");
  if (version !== undefined && Number(version) !== CSV_VERSION) {
    const message = `${where}: the file has format version ${show(version)}, and this release reads version ${CSV_VERSION}. Use the release that wrote it, or a later one.`;
    throw new FermiacError("unsupported-version", message);
  }
  const { chain, iteration, counters } = positionsOf(sheet);
  const logWeight = headings.indexOf(".log_weight");
  const parameters: number[] = [];
  const statistics = new Map([["logDensity", -1]]);
  for (const [column, heading] of headings.entries()) {
    if ([chain, iteration, logWeight, ...counters].includes(column)) continue;
    if (heading.endsWith("__")) {
      const known = STAN_COLUMNS.find(([name]) => name === heading);
      statistics.set(known?.[1] ?? fromCsvName(heading.slice(0, -2)), column);
    } else parameters.push(column);
  }
  const names = namesOf(
    sheet,
    parameters.map((column) => headings[column]),
  );
  checkColumns(sheet, names);
  return { names, parameters, statistics, chain, iteration, logWeight, counters };
}
