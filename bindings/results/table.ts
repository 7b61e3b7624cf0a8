// Reads columns out of stored draws, which lie a row for each draw. A model is sampled on an unconstrained scale, so
// its "reported" values, the named ones that users see, are computed from the sampled points.
import { FermiacError, invalid, show } from "../core/errors.js";
import { indexOfName } from "../core/names.js";
import type { Shape } from "../core/point.js";
import { suggestion } from "../core/suggest.js";
import type { ParameterSpace } from "../distributions/density/table-density.js";
import { headingOf } from "./csv-names.js";
import { withoutQuotes } from "./level-names.js";

/** A parameter's name, or its index in `names`. */
export type Parameter = string | number;

/** @internal Rows of `width` values, in one array for each chain. */
export interface Table {
  readonly parts: readonly Float64Array[];
  readonly width: number;
}

/** `eachColumn` copies this many columns in one pass over the rows, since they share a cache line. */
const COLUMNS_PER_PASS = 8;
/** It copies fewer if they would hold more values than this, to spare memory. */
const VALUES_PER_PASS = 2 ** 21;

/** @internal Turns rows that start with a sampled point into rows that start with the reported values. */
export function reported(table: Table, space: ParameterSpace | undefined, first?: number): Table {
  if (!space) return table;
  const width = space.names.length;
  const parts = table.parts.map((rows) => {
    const count = rows.length / table.width;
    const values = new Float64Array(count * width);
    space.constrain(rows, table.width, values, width, count, first);
    return values;
  });
  return { parts, width };
}

/** @internal The shape of the reported values. */
export function reportedShape(names: readonly string[], sampled: Shape): Shape {
  return { dimension: names.length, scalar: sampled.scalar && names.length === 1 };
}

/** @internal The number of draws in all chains together. */
export function countRows({ parts, width }: Table): number {
  return (parts.length * parts[0].length) / width;
}

/** @internal A copy of one column, chain after chain. */
export function columnOf(table: Table, column: number): Float64Array {
  const { parts, width } = table;
  const out = new Float64Array(countRows(table));
  let next = 0;
  for (const rows of parts) for (let at = column; at < rows.length; at += width) out[next++] = rows[at];
  return out;
}

/** Copies `columns` neighbouring columns into `out`, one after another, each `count` long. */
function gather(
  { parts, width }: Table,
  first: number,
  columns: number,
  count: number,
  out: Float64Array,
): void {
  let row = 0;
  for (const rows of parts) {
    for (let at = first; at < rows.length; at += width, row++) {
      for (let column = 0; column < columns; column++) out[column * count + row] = rows[at + column];
    }
  }
}

/** @internal Each named column in turn, in an array that is reused. */
export function* eachColumn(table: Table, names: readonly string[]): Generator<[string, Float64Array]> {
  const count = countRows(table);
  const most = Math.min(COLUMNS_PER_PASS, names.length, Math.ceil(VALUES_PER_PASS / count));
  const block = new Float64Array(most * count);
  for (let first = 0; first < names.length; first += most) {
    const columns = Math.min(most, names.length - first);
    gather(table, first, columns, count, block);
    for (let i = 0; i < columns; i++) yield [names[first + i], block.subarray(i * count, (i + 1) * count)];
  }
}

const csvNames = /* @__PURE__ */ new WeakMap<readonly string[], readonly string[]>();

function csvNamesOf(names: readonly string[]): readonly string[] {
  const headings = csvNames.get(names) ?? names.map((name) => headingOf(names, name));
  csvNames.set(names, headings);
  return headings;
}

/**
 * @internal The index of a name, or -1. It may be given as its CSV heading, such as `theta.1` for `theta[0]`, or
 * without the quotes around its levels, if only one name then matches.
 */
export function findParameter(names: readonly string[], name: string): number {
  let index = indexOfName(names, name);
  if (index < 0) index = indexOfName(csvNamesOf(names), name);
  if (index >= 0) return index;
  const matches = names.filter((each) => withoutQuotes(each) === name);
  return matches.length === 1 ? indexOfName(names, matches[0]) : -1;
}

/** @internal Finds a parameter by its index or its name. */
export function indexOfParameter(names: readonly string[], parameter: Parameter): number {
  const index = typeof parameter === "string" ? findParameter(names, parameter) : parameter;
  if (Number.isInteger(index) && index >= 0 && index < names.length) return index;
  const first = names.find((name) => name.startsWith(`${String(parameter)}[`));
  const near = typeof parameter === "string" ? suggestion(parameter, names) : "";
  const hint = first ? ` Name one of its elements, such as ${show(first)}.` : near;
  throw new FermiacError(
    "unknown-name",
    `There is no parameter ${show(parameter)}.${hint} The parameters are ${show(names)}.`,
  );
}

/** @internal The names of an array's elements, such as `path[0]` and `path[1]` for `path`. */
export function elementsOf(where: string, names: readonly string[], name: string): string[] {
  if (typeof name !== "string") throw invalid(where, "name", name, "the name of an array");
  const elements = names.filter((each) => each.startsWith(`${name}[`));
  if (elements.length > 0) return elements;
  const arrays = [...new Set(names.flatMap((each) => /^[^[]+(?=\[)/.exec(each) ?? []))];
  const hint = names.includes(name) ? " It is one number, so use quantile." : suggestion(name, arrays);
  const known = arrays.length > 0 ? `The arrays are ${show(arrays)}.` : "These draws have none.";
  throw new FermiacError("unknown-name", `${where}: there is no array ${show(name)}.${hint} ${known}`);
}
