// Columns of strings, and the names that they give to the elements of a parameter. A level is always found by its
// text, so neither the order of the rows nor a missing level can change what an element means.
import { hasInstance } from "../../../core/brands.js";
import { isArrayLike } from "../../../core/checks.js";
import { FermiacError, invalid, show } from "../../../core/errors.js";
import { indexOfName } from "../../../core/names.js";
import { suggestion } from "../../../core/suggest.js";
import type { Expression } from "./expression.js";
import { type Dimensions, shapeError } from "./tensor.js";

/** @internal The levels of each axis. An axis that goes by position has none. */
export type AxisLevels = readonly (readonly string[])[];

/** The names along one axis: those of a factor, or the different strings of an array in order of first appearance. */
export type Levels = Factor | readonly string[];

/** @internal What a factor is made from. */
export interface FactorSource {
  readonly name: string;
  readonly levels: readonly string[];
  /** It throws if new rows lack the column. */
  values(): readonly string[];
  /** The numbers that `compute` gives, as data. It is not called if new rows lack the column. */
  asData(compute: () => Float64Array): Expression;
}

/**
 * A column of strings in a model's data. Its different values are its levels. It sizes a parameter, whose elements it
 * then names and indexes.
 *
 * @example
 * ```ts
 * import { model } from "fermiac";
 *
 * const counts = model((m) => {
 *   const site = m.data("site", ["north", "south", "north"]);
 *   const rate = m.param("rate", m.exponential(), { levels: site });
 *   m.observe("y", m.poisson(rate.at(site)), [3, 1, 4]);
 * });
 * console.log(counts.names); // rate[north], rate[south]
 * ```
 */
export class Factor<Level extends string = string> {
  /** @internal */
  static readonly brand: string = "fermiac.Factor";
  /** @internal */
  static readonly [Symbol.hasInstance] = hasInstance;

  readonly #source: FactorSource;

  /** @internal */
  constructor(source: FactorSource) {
    this.#source = source;
  }

  /** The different values in the model's first data, in order of first appearance. New data do not change them. */
  get levels(): readonly Level[] {
    return this.#source.levels as readonly Level[];
  }

  /** The string in each row. */
  get values(): readonly Level[] {
    return this.#source.values() as readonly Level[];
  }

  /** @internal */
  get name(): string {
    return this.#source.name;
  }

  /**
   * 1 in each row that has this level, and 0 in the others.
   *
   * @param level - One of `levels`.
   */
  is(level: Level): Expression {
    const where = `is, on ${show(this.name)}`;
    const [wanted] = positionsIn(where, this.levels, [level]);
    return this.#source.asData(() => positionsIn(where, this.levels, this).map((at) => +(at === wanted)));
  }

  /**
   * The position of each row's level, from 0, as `m.categorical` and `m.orderedLogistic` observe it.
   *
   * @param levels - The levels in the order to count them. Default: this factor's own.
   */
  codes(levels: Levels = this): Expression {
    const where = `codes, on ${show(this.name)}`;
    const order = readLevels(where, levels);
    return this.#source.asData(() => positionsIn(where, order, this));
  }
}

/** @internal Whether it is an array that starts with a string. */
export function isStrings(given: unknown): given is readonly string[] {
  return Array.isArray(given) && typeof given[0] === "string";
}

/** @internal A frozen copy of an array of strings. `placeOf` says where an item is, for an error. */
export function readStrings(
  where: string,
  given: readonly unknown[],
  placeOf: (at: number) => string,
): readonly string[] {
  const bad = given.findIndex((value) => typeof value !== "string");
  if (bad >= 0) throw invalid(where, placeOf(bad), given[bad], "a string");
  return Object.freeze(given.slice() as string[]);
}

/** @internal The different strings, in order of first appearance. */
export function readLevels(where: string, given: unknown): readonly string[] {
  if (given instanceof Factor) return given.levels;
  if (!isStrings(given))
    throw invalid(where, "levels", given, "a column of strings. To make numbers levels, use map(String)");
  return Object.freeze([...new Set(readStrings(where, given, (at) => `levels[${at}]`))]);
}

/** @internal The levels of a vector, or of a matrix's two axes, and the shape that they give. */
export function readAxes(where: string, given: unknown): { shape: Dimensions; levels: AxisLevels } {
  const isPair = Array.isArray(given) && given.length === 2 && given.some((axis) => typeof axis === "object");
  const axes: unknown[] = isPair ? given : [given];
  const levels = axes.map((axis) => (isPair && typeof axis === "number" ? [] : readLevels(where, axis)));
  return { shape: levels.map(({ length }, i) => length || (axes[i] as number)), levels };
}

/** @internal The position among `levels` of each string. */
export function positionsIn(
  where: string,
  levels: readonly string[],
  given: Factor | readonly string[],
): Float64Array {
  const values = given instanceof Factor ? given.values : given;
  return Float64Array.from(values, (value, row) => {
    const at = indexOfName(levels, value);
    if (at >= 0) return at;
    const place = given instanceof Factor ? `, in row ${row} of ${show(given.name)},` : "";
    const hint = typeof value === "string" ? suggestion(value, levels) : "";
    const message = `${where}: the level ${show(value)}${place} is not one that the model was made with.${hint} Those are ${show(levels)}. To use another, make the model again with it among the levels, and fit that.`;
    throw new FermiacError("unknown-name", message);
  });
}

/** @internal Leaves out the levels if no axis has any. */
export function someLevels(...axes: (readonly string[] | undefined)[]): AxisLevels | undefined {
  return axes.some((axis) => axis?.length) ? axes.map((axis) => axis ?? []) : undefined;
}

/** @internal */
export function sameLevels(a: readonly string[], b: readonly string[]): boolean {
  return a === b || (a.length === b.length && a.every((level, i) => level === b[i]));
}

/** @internal The levels of an element-wise result. It throws if its operands name one element differently. */
export function commonLevels(
  where: string,
  shape: Dimensions,
  operands: readonly AxisLevels[],
): AxisLevels | undefined {
  const axes = shape.map((length, axis) => {
    const named = operands.map((each) => each.at(axis - shape.length) ?? []);
    const [first, ...others] = named.filter((levels) => levels.length === length);
    const odd = others.find((levels) => !sameLevels(first, levels));
    if (!odd) return first;
    throw shapeError(where, `the levels do not match: ${show(first)} and ${show(odd)}. Index each with at.`);
  });
  return someLevels(...axes);
}

/** @internal Turns values that are given by level, as in `{ wild: 1 }`, into arrays in the order of the levels. */
export function inLevelOrder(where: string, name: string, given: unknown, axes: AxisLevels): unknown {
  if (axes.length === 0 || typeof given !== "object" || given === null) return given;
  const [levels, ...inner] = axes;
  // A level may be called "length".
  const isArray = Array.isArray(given) || ArrayBuffer.isView(given);
  if (isArray || levels.length === 0)
    return isArrayLike(given) ? Array.from(given, (row) => inLevelOrder(where, name, row, inner)) : given;
  positionsIn(`${where}, for ${name}`, levels, Object.keys(given));
  return levels.map((level) => {
    if (!Object.hasOwn(given, level))
      throw shapeError(where, `${name} has no value for the level ${show(level)}.`);
    return inLevelOrder(where, name, (given as Record<string, unknown>)[level], inner);
  });
}
