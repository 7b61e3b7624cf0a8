// Turns anyone's numbers into `Draws`: one array, an object of columns, or an array of rows.
import { log } from "../../assembly/math/log";
import {
  checkCount,
  checkOptions,
  checkStorable,
  isArrayLike,
  toDoubles,
  toWeights,
} from "../core/checks.js";
import { FermiacError, invalid, show } from "../core/errors.js";
import { suggestion } from "../core/suggest.js";
import { streamFor } from "../random/method-seed.js";
import { Chains } from "./chains.js";
import { ImportanceResult } from "./importance-result.js";
import { Sample } from "./sample.js";

/** Numbers, among which a boolean counts as 0 or 1. */
type Numbers = ArrayLike<number | boolean>;

/** Draws with names: an object of equally long columns, or an array of rows. A value may be an array, such as a path. */
export type DrawsTable = ArrayLike<object> | object;

/** The options of `drawsFrom`. Without `weights`, `logWeights` or `chains`, the draws count as independent. */
export interface DrawsFromOptions {
  /** For objects, the fields to keep. For an array of numbers or of arrays, what to call the columns. */
  names?: readonly string[];
  /** An importance weight for each draw, on any scale. */
  weights?: ArrayLike<number>;
  /** The logs of such weights. */
  logWeights?: ArrayLike<number>;
  /** The draws are this many equally long Markov chains, end to end. Give 1 for any autocorrelated series. */
  chains?: number;
}

type Weighted = DrawsFromOptions & ({ weights: ArrayLike<number> } | { logWeights: ArrayLike<number> });
type Chained = DrawsFromOptions & { chains: number };

/** A field of the data: its value in each draw, and how the user would write that value's place. */
interface Field {
  readonly name: string;
  at(row: number): unknown;
  place(row: number): string;
}

const where = "drawsFrom";
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null;
/** A row may have a field called `length`, so that alone does not make an array. */
const isList = (value: unknown): value is ArrayLike<unknown> =>
  isArrayLike(value) && (Array.isArray(value) || 0 in value || ArrayBuffer.isView(value));

function chosenKeys(record: object, names: readonly string[] | undefined): readonly string[] {
  const keys = Object.keys(record);
  const missing = names?.find((name) => !(name in record));
  if (missing === undefined) return names ?? keys;
  const message = `${where}: the data have no ${show(missing)}.${suggestion(missing, keys)} They have ${show(keys)}.`;
  throw new FermiacError("unknown-name", message);
}

function columnFields(data: Record<string, unknown>, names?: readonly string[]): [number, Field[]] {
  let count: number | undefined;
  const fields = chosenKeys(data, names).map((name, _, [first]): Field => {
    const column = data[name];
    if (!isList(column)) throw invalid(where, `the column ${show(name)}`, column, "an array");
    count ??= column.length;
    if (column.length !== count)
      throw invalid(where, `the length of ${show(name)}`, column.length, `${count}, as for ${show(first)}`);
    return { name, at: (row) => column[row], place: (row) => `${name}[${row}]` };
  });
  return [count ?? 0, fields];
}

function rowFields(rows: ArrayLike<unknown>, names?: readonly string[]): Field[] {
  const first = rows[0];
  const place = (row: number): string => `data[${row}]`;
  if (!isRecord(first) || (isList(first) && !names)) {
    if (names && names.length !== 1)
      throw invalid(where, "names", names, "one name, for one array of numbers");
    return [{ name: names?.[0] ?? "x", at: (row) => rows[row], place }];
  }
  const isArrays = isList(first);
  return (isArrays ? (names as string[]) : chosenKeys(first, names)).map((name, index, { length }) => ({
    name,
    at(row): unknown {
      const values = rows[row];
      if (!isRecord(values) || (isArrays && values.length !== length))
        throw invalid(
          where,
          place(row),
          values,
          isArrays ? `an array of ${length}, one for each name` : "an object",
        );
      return values[isArrays ? index : name];
    },
    place: (row) => `${place(row)}${isArrays ? `[${index}]` : `.${name}`}`,
  }));
}

const isNumeric = (value: unknown): boolean =>
  typeof value === "boolean" || (typeof value === "number" && !Number.isNaN(value));

function notNumeric(place: string, value: unknown): FermiacError {
  const hint =
    typeof value === "string" ? " (convert text with Number, or leave its field out with names)" : "";
  return invalid(where, place, value, `a number or a boolean${hint}`);
}

/** Lays the fields out as rows. A field of arrays takes a column for each element. */
function tabulate(count: number, fields: readonly Field[]): { names: string[]; draws: Float64Array } {
  const lengths = fields
    .map((field) => field.at(0))
    .map((value) => (isList(value) ? value.length : undefined));
  const width = lengths.reduce((total: number, length) => total + (length ?? 1), 0);
  checkStorable(where, count * width, "Pass fewer draws.");
  const names = fields.flatMap(({ name }, k) =>
    lengths[k] === undefined ? [name] : Array.from({ length: lengths[k] }, (_, i) => `${name}[${i}]`),
  );
  if (width === 0 || new Set(names).size < width)
    throw invalid(where, "the names", names, "one or more, all different");
  const draws = new Float64Array(count * width);
  for (let row = 0, at = 0; row < count; row++) {
    for (let k = 0; k < fields.length; k++) {
      const [value, length] = [fields[k].at(row), lengths[k]];
      if (length === undefined) {
        if (!isNumeric(value)) throw notNumeric(fields[k].place(row), value);
        draws[at++] = Number(value);
        continue;
      }
      if (!isList(value) || value.length !== length)
        throw invalid(where, fields[k].place(row), value, `an array of ${length}, as in the first draw`);
      for (let i = 0; i < length; i++) {
        if (!isNumeric(value[i])) throw notNumeric(`${fields[k].place(row)}[${i}]`, value[i]);
        draws[at++] = Number(value[i]);
      }
    }
  }
  return { names, draws };
}

function readLogWeights({ weights, logWeights }: DrawsFromOptions, count: number): Float64Array {
  const name = weights === undefined ? "logWeights" : "weights";
  const logs =
    weights === undefined
      ? toDoubles(where, name, logWeights).slice()
      : toWeights(where, name, weights).map((weight) => log(weight));
  if (logs.length !== count)
    throw invalid(where, `the length of ${name}`, logs.length, `${count}, one for each draw`);
  const bad = logs.findIndex((value) => !(value < Infinity));
  if (bad >= 0) throw invalid(where, `${name}[${bad}]`, logs[bad], "finite or -Infinity");
  return logs;
}

/** A chain's row ends with its log density, which is not known here. */
function chainRows(draws: Float64Array, width: number, chains: number): Float64Array[] {
  const count = draws.length / width;
  if (count % chains !== 0)
    throw invalid(where, "chains", chains, `a divisor of the number of draws, ${count}`);
  const length = count / chains;
  return Array.from({ length: chains }, (_, chain) => {
    const rows = new Float64Array(length * (width + 1)).fill(Number.NaN);
    for (let row = 0, at = chain * length * width; row < length; row++)
      for (let column = 0; column < width; column++) rows[row * (width + 1) + column] = draws[at++];
    return rows;
  });
}

/**
 * Gives your own numbers every summary and plot that a sampler's draws have. They are copied.
 *
 * @param data - An array of numbers, which is named `x`; an object of equally long columns; or an array of rows.
 * @param options - The names to use, and the draws' weights or chains if they have any.
 * @example
 * ```ts
 * import { drawsFrom } from "fermiac";
 *
 * const jobs = drawsFrom([{ cost: 12, late: false }, { cost: 19, late: true }, { cost: 14, late: false }]);
 * console.log(jobs.quantile("cost", 0.5), jobs.probability("late").interval);
 * ```
 */
export function drawsFrom<Data extends Numbers | DrawsTable>(
  data: Data,
  options: Weighted,
): ImportanceResult<PointOf<Data>>;
/**
 * Your own Markov chains, with their diagnostics.
 *
 * @param data - The chains' draws, end to end.
 * @param options - `chains` says how many there are.
 */
export function drawsFrom<Data extends Numbers | DrawsTable>(
  data: Data,
  options: Chained,
): Chains<PointOf<Data>>;
/**
 * Your own independent draws.
 *
 * @param data - An array of numbers, an object of columns, or an array of rows.
 * @param options - The names to use.
 */
export function drawsFrom<Data extends Numbers | DrawsTable>(
  data: Data,
  options?: DrawsFromOptions,
): Sample<PointOf<Data>>;
export function drawsFrom(data: unknown, options: DrawsFromOptions = {}): ImportanceResult | Chains | Sample {
  checkOptions(where, options, ["names", "weights", "logWeights", "chains"]);
  const given = (["weights", "logWeights", "chains"] as const).filter((key) => options[key] !== undefined);
  if (given.length > 1)
    throw new FermiacError("invalid-option", `${where}: give only one of ${given.join(" and ")}.`);
  const wanted = options.names;
  if (wanted !== undefined && !(Array.isArray(wanted) && wanted.every((name) => typeof name === "string")))
    throw invalid(where, "names", wanted, "an array of strings");
  const expected = "an array of numbers or of rows, or an object of columns, with at least one draw";
  if (!isRecord(data)) throw invalid(where, "data", data, expected);
  const [count, fields] = isList(data) ? [data.length, rowFields(data, wanted)] : columnFields(data, wanted);
  if (count === 0) throw invalid(where, "data", data, expected);

  const { names, draws } = tabulate(count, fields);
  const scalar = isList(data) && !isRecord(data[0]);
  if (given.length === 0) return new Sample({ names, draws, scalar });
  const common = { names, shape: { dimension: names.length, scalar }, space: undefined };
  if (options.chains === undefined) {
    const logWeights = readLogWeights(options, count);
    return new ImportanceResult({
      ...common,
      where,
      draws,
      logWeights,
      normalized: false,
      stream: streamFor(where, undefined),
    });
  }
  const rows = chainRows(draws, names.length, checkCount(where, "chains", options.chains));
  return new Chains({
    ...common,
    rows,
    statistics: [],
    acceptanceRate: Number.NaN,
    warnings: [],
    imported: true,
  });
}

/** What a callback gets: the number itself from an array of numbers, and otherwise an array with names. */
type PointOf<Data> = Data extends Numbers ? number : Float64Array;
