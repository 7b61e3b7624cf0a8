// Finds the table of numbers in a CSV file, among its comments and whatever a spreadsheet has added.
import { checkBoolean, checkChoice, checkCount, checkOptions } from "../../core/checks.js";
import { invalid, show } from "../../core/errors.js";
import { isTuple, plainHeadings } from "./arviz.js";
import { checkMethod } from "./cmdstan.js";
import { isErrorValue, takeComments } from "./comments.js";
import { linesOf } from "./decode.js";
import { badCsv } from "./errors.js";
import { checkHeadings, checkIsDraws, filled, findHeader } from "./header.js";
import { isNumber, NumberReader } from "./numbers.js";
import { DELIMITERS, detectDelimiter, type Row, rowsOf } from "./rows.js";

/** What to assume where a file does not say. All are detected by default. */
export interface CsvOptions {
  /** What separates cells. A space stands for any run of spaces. */
  delimiter?: "," | ";" | "\t" | "|" | " ";
  /** The decimal mark. */
  decimal?: "." | ",";
  /** The encoding of bytes that have no byte-order mark and are not UTF-8, such as `"windows-1252"`. */
  encoding?: string;
  /** The headings of columns to leave out, such as a column of remarks. */
  ignore?: readonly string[];
  /** How many chains each file holds. If no column says which is which, they are taken to follow one another. */
  chains?: number;
  /** Names the column `theta.1` as Stan does, `theta[1]`, and not `theta[0]`. A file from `toCsv` keeps its own names. */
  indicesFromOne?: boolean;
}

/** @internal The table of numbers in one file. Lines count from 1. */
export interface Sheet {
  readonly where: string;
  /** From comments of the form `# key = value`. */
  readonly settings: ReadonlyMap<string, string>;
  /** Each comment, by its line. */
  readonly comments: ReadonlyMap<number, string>;
  /** Whether Fermiac wrote it. Its names are then never taken for another tool's conventions. */
  readonly isOwn: boolean;
  /** Whether the caller asked for dotted indices to count from 1. */
  readonly indicesFromOne: boolean;
  /** Whether its headings were ArviZ's tuples. */
  readonly hasTuples: boolean;
  readonly headings: readonly string[];
  readonly headerLine: number;
  /** One value for each heading, row after row. */
  readonly values: Float64Array;
  /** The line of each row. */
  readonly lines: readonly number[];
  /** The name of each row, which R and pandas put in a first column with no heading. */
  readonly labels: readonly string[] | undefined;
}

/** @internal What tools call the column that says which chain a row is from. */
export const CHAIN_HEADING = /^\.?chain(s|__|[_. ]?(id|idx|index|no|num|number))?$/i;
/** Headings with a special meaning, which are recognised in upper or lower case. */
const RESERVED =
  /^(\.(chain|iteration|draw|log_weight)|(lp|accept_stat|stepsize|treedepth|n_leapfrog|divergent|energy)__)$/i;

function checkCsvOptions(where: string, options: CsvOptions): void {
  checkOptions(where, options, ["delimiter", "decimal", "encoding", "ignore", "chains", "indicesFromOne"]);
  const { ignore = [], delimiter, decimal, chains } = options;
  if (!Array.isArray(ignore)) throw invalid(where, "ignore", ignore, "an array of headings");
  if (delimiter !== undefined) checkChoice(where, "delimiter", delimiter, DELIMITERS);
  if (decimal !== undefined) checkChoice(where, "decimal", decimal, [".", ","]);
  if (chains !== undefined) checkCount(where, "chains", chains);
  if (options.indicesFromOne !== undefined) checkBoolean(where, "indicesFromOne", options.indicesFromOne);
}

/**
 * R's `write.table` gives the names of the rows no heading at all. They are told from a column whose name was lost by
 * their quotation marks, or by counting from 1.
 */
function lacksLabelHeading(
  header: Row,
  body: readonly Row[],
  text: readonly string[],
  delimiter: string,
): boolean {
  const isLonger = ({ cells, width }: Row): boolean =>
    cells.length === header.cells.length + 1 && width > header.width;
  if (header.cells[0] === "" || 2 * body.filter(isLonger).length <= body.length) return false;
  if (body.every(({ line }) => /^"[^"]*"[^"]+$/.test(text[line - 1]))) return true;
  const mayBeDecimals = delimiter === "," && header.cells.length === 1;
  return !mayBeDecimals && body.length > 1 && body.every(({ cells }, row) => cells[0] === `${row + 1}`);
}

/** In one column, an empty cell looks like an empty line, and an error value like a comment. */
function checkNoGaps(sheet: Sheet, text: readonly string[]): void {
  const { where, comments, headerLine, headings, lines } = sheet;
  const column = `column ${show(headings[0])}`;
  const isDoubleSpaced = lines.length > 1 && lines.every((line, row) => line === headerLine + 2 * (row + 1));
  const used = new Set(lines);
  for (let line = headerLine + 1; line <= text.length; line++) {
    const comment = comments.get(line);
    if (comment !== undefined && isErrorValue(comment))
      throw badCsv(
        where,
        line,
        `${column} holds ${show(comment.trim())}, which is not a number. Write NaN, or remove the line.`,
      );
    if (comment !== undefined || used.has(line)) continue;
    if (text[line - 1] === '""' || (line < lines[lines.length - 1] && !isDoubleSpaced))
      throw badCsv(where, line, `${column} is empty. Write NaN if a draw is missing, or remove the line.`);
  }
}

function wrongWidth(header: Row, row: Row, delimiter: string): string {
  const mayBeDecimal = delimiter === "," && header.cells.length === 1 && isNumber(row.cells.join(","));
  const remedy = mayBeDecimal
    ? 'If the comma is a decimal mark, set decimal: ",".'
    : `Mend or remove the row, or set delimiter if it is not ${show(delimiter)}.`;
  return `there are ${row.cells.length} cells, but the header on line ${header.line} has ${header.cells.length}. ${remedy}`;
}

/** Gives a number to each label of a chain, such as `chain:1` or `A`, in the order that they come. */
function labelNumbers(): (label: string) => number {
  const numbers = new Map<string, number>();
  return (label) => {
    if (!numbers.has(label)) numbers.set(label, numbers.size);
    return numbers.get(label) as number;
  };
}

/** @internal */
export function readSheet(where: string, source: unknown, options: CsvOptions): Sheet {
  checkCsvOptions(where, options);
  const text = linesOf(where, source, options.encoding);
  const { settings, byLine: comments } = takeComments(text);
  checkMethod(
    where,
    settings.get("method"),
    [...comments].find(([, comment]) => /\bmethod\s*=/.test(comment))?.[0],
  );
  const isOwn = settings.has("fermiac_csv_version");
  const delimiter = options.delimiter ?? detectDelimiter(text, options.decimal);
  const rows = rowsOf(where, text, delimiter);
  const [header, ...body] = rows.slice(findHeader(where, rows));
  const isOneColumn = filled(header).length === 1;
  if (lacksLabelHeading(header, body, text, delimiter)) header.cells.unshift("");
  if (!isOwn) checkIsDraws(where, header, body[0]);

  const ignore = new Set(options.ignore);
  // For each column, its heading: "" if it has none, and `undefined` if it is left out.
  const columns = plainHeadings(header.cells).map((heading, column) => {
    if (heading === undefined || ignore.has(heading) || ignore.has(header.cells[column])) return undefined;
    return RESERVED.test(heading) ? heading.toLowerCase() : heading;
  });
  const headings = columns.filter((heading): heading is string => Boolean(heading));
  checkHeadings(where, header.line, headings);
  const firstFilled = body[0].cells.findIndex((cell) => cell !== "");
  const labelColumn = header.cells.slice(0, firstFilled + 1).every((cell) => cell === "") ? firstFilled : -1;

  const reader = new NumberReader(where, delimiter, options.decimal);
  const readers = columns.map((heading, column): ((cell: string, line: number) => number) => {
    const read = (cell: string, line: number): number => reader.read(cell, line, header.cells[column]);
    if (
      CHAIN_HEADING.test(heading ?? "") &&
      !body.some(({ cells }) => !cells[column] || isNumber(cells[column]))
    )
      return labelNumbers();
    // pandas writes NaN as an empty cell, and some of a sampler's statistics are always NaN.
    const mayBeEmpty = isTuple(header.cells[column]) && heading?.endsWith("__");
    return mayBeEmpty ? (cell, line) => read(cell || "NaN", line) : read;
  });
  const values = new Float64Array(body.length * headings.length);
  let next = 0;
  for (const row of body) {
    const { line, cells, width } = row;
    if (cells.length > columns.length || columns.slice(width).some((heading) => heading !== undefined))
      throw badCsv(where, line, wrongWidth(header, row, delimiter));
    if (header.cells.every((heading, column) => heading === cells[column]))
      throw badCsv(
        where,
        line,
        "the header comes again, as when files are joined. Pass them apart, in an array.",
      );
    for (let column = 0; column < columns.length; column++) {
      if (columns[column]) values[next++] = readers[column](cells[column] ?? "", line);
      else if (columns[column] === "" && column > Math.max(0, labelColumn) && cells[column])
        throw badCsv(where, line, `column ${column + 1} has a value but no name. Name it in the header.`);
    }
  }
  reader.finish();
  const sheet = {
    where,
    settings,
    comments,
    isOwn,
    indicesFromOne: options.indicesFromOne ?? false,
    hasTuples: header.cells.some(isTuple),
    headings,
    headerLine: header.line,
    values,
    lines: body.map((row) => row.line),
    labels: labelColumn < 0 ? undefined : body.map(({ cells }) => cells[labelColumn] ?? ""),
  };
  if (isOneColumn && labelColumn < 0) checkNoGaps(sheet, text);
  return sheet;
}

/** @internal These columns of these rows, row after row. An absent column is NaN. */
export function select(
  { headings, values }: Sheet,
  rows: readonly number[],
  columns: readonly number[],
): Float64Array {
  const out = new Float64Array(rows.length * columns.length);
  let next = 0;
  for (const row of rows) {
    for (const column of columns)
      out[next++] = column < 0 ? Number.NaN : values[row * headings.length + column];
  }
  return out;
}

/** @internal One column of every row. */
export function columnIn(sheet: Sheet, column: number): Float64Array {
  return select(sheet, [...sheet.lines.keys()], [column]);
}
