// A model's named data: numbers, columns of strings and rows of objects, with what `withData` has put in their place.
import type { Graph } from "../../../compiler/graph/graph.js";
import { type Node, reachable } from "../../../compiler/graph/node.js";
import { isArrayLike } from "../../../core/checks.js";
import { FermiacError, invalid, show } from "../../../core/errors.js";
import { refusingOtherNames } from "../../../core/strict-names.js";
import { suggestion } from "../../../core/suggest.js";
import { checkDomain } from "../distributions/distribution.js";
import { Expression } from "../expression/expression.js";
import { Factor, isStrings, readLevels, readStrings } from "../expression/levels.js";
import { type Dimensions, isDatum, modelError, readNumbers, sizeOf } from "../expression/tensor.js";
import { shaped } from "./space.js";

/** A number, an array of numbers, or an array of rows. `true` and `false` count as 1 and 0. */
export type ModelData =
  number | boolean | ArrayLike<number | boolean> | ArrayLike<ArrayLike<number | boolean>>;

/** The columns of rows of objects: a `Factor` for one of strings, and an expression for one of numbers or of arrays. */
export type DataColumns<Row> = {
  readonly [Key in keyof Row]-?: Column<NonNullable<Row[Key]>>;
};

// biome-ignore lint/suspicious/noExplicitAny: only the run knows the kind of a column that has no type.
type Column<Cell> = unknown extends Cell ? any : [Cell] extends [string] ? Factor<Cell> : Expression;

/** `never` for an array's type, and `unknown` for that of a row, though both may have a `length`. */
export type UnlessArray<Row> = number extends keyof Row
  ? never
  : keyof Row extends "length"
    ? never
    : unknown;

/** @internal What replaces a model's data when its function runs again. */
export interface Replacements {
  /** By name, the latest last. */
  readonly values: ReadonlyMap<string, unknown>;
  /** The names that the latest call gave. Observations from before it may no longer fit. */
  readonly latest: ReadonlySet<string>;
  /** Set if the model is only to predict: the shape of each observation's distribution before that call. */
  readonly shapesBefore?: ReadonlyMap<string, Dimensions>;
  /** The levels that each factor had in the fit, if that was of a model with other data. */
  readonly levels?: ReadonlyMap<string, readonly string[]>;
}

/** @internal */
export const NO_REPLACEMENTS: Replacements = { values: new Map(), latest: new Set() };

type Row = Readonly<Record<string, unknown>>;

/** A row may have a column called "length". */
function isRow(value: unknown): value is Row {
  if (typeof value !== "object" || !value || value instanceof Expression || value instanceof Factor)
    return false;
  return !Array.isArray(value) && !ArrayBuffer.isView(value) && !(isArrayLike(value) && 0 in value);
}

const isRows = (given: unknown): given is readonly Row[] => Array.isArray(given) && isRow(given[0]);
const isAbsent = (cell: unknown): boolean => cell === undefined || cell === null;

function checkRows(where: string, name: string, given: unknown): readonly Row[] {
  if (!Array.isArray(given)) throw invalid(where, name, given, "an array of objects, one for each row");
  const bad = given.findIndex((row) => !isRow(row));
  if (bad >= 0) throw invalid(where, `${name}[${bad}]`, given[bad], "an object of values by column");
  return given;
}

/** @internal A copy of data for `withData`. A later call reads them again, and must not see the caller's changes. */
export function copyOfData(where: string, name: string, given: unknown): unknown {
  if (isStrings(given) || (Array.isArray(given) && given.length === 0)) return (given as unknown[]).slice();
  if (!isRows(given)) {
    const { shape, values } = readNumbers(where, name, given);
    return shaped(shape, values);
  }
  const keys = Object.keys(given[0]);
  const copy = (cell: unknown): unknown =>
    Array.isArray(cell) || ArrayBuffer.isView(cell) ? Array.from(cell as unknown[]) : cell;
  return checkRows(where, name, given).map((row) =>
    Object.fromEntries([...keys, ...Object.keys(row)].map((key) => [key, copy(row[key])])),
  );
}

/** @internal */
export class NamedData {
  /** The levels of each factor that was read. */
  readonly factors = new Map<string, readonly string[]>();
  readonly #graph: Graph;
  readonly #replacements: Replacements;
  readonly #declared = new Set<string>();
  /** The rows that each column is in. */
  readonly #columns = new Map<string, string>();
  /** A node with no values stands for each column that new rows lack. It gives the words for that. */
  readonly #lacking = new Map<Node, string>();

  constructor(graph: Graph, replacements: Replacements) {
    this.#graph = graph;
    this.#replacements = replacements;
  }

  /** Whether `m.data` was given this name. */
  declares(name: string): boolean {
    return this.#declared.has(name);
  }

  /** Whether data or a column have this name. */
  has(name: string): boolean {
    return this.#declared.has(name) || this.#columns.has(name);
  }

  /** Whether other data have been replaced since these were given. */
  isOlder({ tensor: { label = "" } }: Expression): boolean {
    const { latest } = this.#replacements;
    return latest.size > 0 && !latest.has(label) && !latest.has(this.#columns.get(label) as string);
  }

  /** Words on a column that these nodes depend on and that new rows lack, or with no nodes on any such column. */
  lacking(nodes?: readonly Node[]): string | undefined {
    if (this.#lacking.size === 0) return undefined;
    if (!nodes) return [...this.#lacking.values()].join(", and ");
    return this.#lacking.get(reachable(nodes).find((node) => this.#lacking.has(node)) as Node);
  }

  declare(where: string, name: string, first: unknown): Expression | Factor | Record<string, unknown> {
    this.#claim(where, name, this.#columns.has(name));
    this.#declared.add(name);
    const given = this.#replacements.values.get(name) ?? first;
    if (isRows(first)) return this.#table(where, name, checkRows(where, name, first), given);
    if (!isStrings(first)) return this.#numbers(where, name, given);
    if (!Array.isArray(given)) throw invalid(where, name, given, "an array of strings");
    const [original, values] = [first, given].map((each) => readStrings(where, each, (i) => `${name}[${i}]`));
    return this.#factor(where, name, name, original, values);
  }

  /** Throws if a replacement was for no data. */
  checkReplaced(): void {
    for (const name of this.#replacements.values.keys()) {
      if (this.has(name)) continue;
      const hint = suggestion(name, [...this.#declared, ...this.#columns.keys()]);
      const message = `withData: the model has no data ${show(name)}.${hint} Name data with m.data(name, values) or m.observe(name, distribution, values).`;
      throw new FermiacError("unknown-name", message);
    }
  }

  #claim(where: string, name: string, isTaken: boolean): void {
    if (isTaken && this.#replacements.values.has(name))
      throw modelError(
        where,
        `withData cannot tell which ${show(name)} is meant, as two data have that name.`,
      );
  }

  #numbers(where: string, label: string, given: unknown): Expression {
    const { shape, values } = readNumbers(where, label, given);
    const data = new Expression({ graph: this.#graph, shape, node: this.#graph.data(values), label });
    checkDomain(where, label, data, "real");
    return data;
  }

  #standIn(label: string, shape: Dimensions, words: string): Expression {
    const node = this.#graph.input(sizeOf(shape));
    this.#lacking.set(node, words);
    return new Expression({ graph: this.#graph, shape, node, label });
  }

  /** `values` is the number of rows and the words for it, if new rows lack the column. */
  #factor(
    where: string,
    key: string,
    name: string,
    original: readonly string[],
    values: readonly string[] | { rows: number; words: string },
  ): Factor {
    const levels = this.#replacements.levels?.get(key) ?? readLevels(where, original);
    this.factors.set(key, levels);
    return new Factor({
      name,
      levels,
      values(): readonly string[] {
        if ("words" in values) throw modelError("withData", `${values.words}, which the model needs.`);
        return values;
      },
      asData: (compute) =>
        "words" in values
          ? this.#standIn(name, [values.rows], values.words)
          : this.#numbers(where, name, compute()),
    });
  }

  /** A column is read when the model asks for it, so the others may hold anything. */
  #table(where: string, name: string, first: readonly Row[], given: unknown): Record<string, unknown> {
    const rows = checkRows(where, name, given);
    const keys = new Set<string>();
    for (const row of first) for (const key of Object.keys(row)) keys.add(key);
    const columns: Record<string, unknown> = Object.create(refusingOtherNames(where, {}, [...keys]));
    for (const key of keys) {
      this.#claim(where, key, this.has(key) && key !== name);
      this.#columns.set(key, name);
      let column: Expression | Factor | undefined;
      const get = (): unknown => (column ??= this.#column(where, name, key, first, rows));
      Object.defineProperty(columns, key, { get, enumerable: true });
    }
    return columns;
  }

  #column(
    where: string,
    name: string,
    key: string,
    first: readonly Row[],
    rows: readonly Row[],
  ): Expression | Factor {
    const order = [...this.#replacements.values.keys()];
    const isLatest = key !== name && this.#replacements.latest.has(key);
    const isReplaced = isLatest || order.indexOf(key) > order.indexOf(name);
    const cells = isReplaced ? this.#replacements.values.get(key) : rows.map((row) => row[key]);
    const placeOf = (at: number): string => (isReplaced ? `${key}[${at}]` : `${name}[${at}].${key}`);
    const original = first.map((row) => row[key]);
    const example = original.find((cell) => !isAbsent(cell));
    const isLacking = !isReplaced && rows !== first && rows.length > 0 && (cells as []).every(isAbsent);
    const words = `the new rows of ${show(name)} have no ${show(key)}`;
    if (typeof example === "string") {
      if (!Array.isArray(cells)) throw invalid(where, key, cells, "an array of strings");
      const values = isLacking ? { rows: rows.length, words } : readStrings(where, cells, placeOf);
      return this.#factor(where, `${name}[${key}]`, key, readStrings(where, original, placeOf), values);
    }
    if (isLacking)
      return this.#standIn(key, isArrayLike(example) ? [rows.length, example.length] : [rows.length], words);
    if (!isReplaced) {
      const fits = isArrayLike(example) ? isArrayLike : isDatum;
      const bad = (cells as unknown[]).findIndex((cell) => !fits(cell));
      const expected = isArrayLike(example) ? "an array of numbers" : "a number";
      if (bad >= 0) throw invalid(where, placeOf(bad), (cells as unknown[])[bad], expected);
    }
    return this.#numbers(where, key, cells);
  }
}
