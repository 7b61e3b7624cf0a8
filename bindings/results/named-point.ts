// Builds the argument that `expectation` and `predict` pass to a user's function: one draw, readable by index or name.
import { FermiacError, show } from "../core/errors.js";
import type { Point, Shape } from "../core/point.js";
import { refusingOtherNames } from "../core/strict-names.js";
import { levelOf } from "./level-names.js";
import { countRows, type Table } from "./table.js";

// biome-ignore lint/suspicious/noExplicitAny: a name holds a number or an array, which only the run knows.
type ByName = { readonly [name: string]: any };

/**
 * One draw: a number in one dimension, and otherwise an array of the values in the order of `names`. The array also has
 * each name as a property, and `theta` for the slice that holds `theta[0]`, `theta[1]` and so on. `V.wild` reads
 * `V[wild]`. A parameter comes before an array's own member of that name, such as `length`. Reading any other name is an error.
 */
export type Draw<P extends Point> = P extends number ? number : Float64Array & ByName;

/** The index of each name. A stem such as `theta` gets the start and end of its elements. */
function positionsOf(names: readonly string[]): Map<string, number | [number, number]> {
  const positions = new Map<string, number | [number, number]>();
  for (const [index, name] of names.entries()) {
    const stem = /^([^[]+)\[.*\]$/s.exec(name)?.[1];
    const range = stem === undefined ? undefined : positions.get(stem);
    if (Array.isArray(range) && range[1] === index) range[1]++;
    else if (stem !== undefined && range === undefined) positions.set(stem, [index, index + 1]);
    positions.set(name, index);
  }
  return positions;
}

/** The members that a `Float64Array` inherits. */
function arrayMembers(): PropertyDescriptorMap {
  const prototypes = [Object.getPrototypeOf(Float64Array.prototype), Float64Array.prototype];
  return Object.assign({}, ...prototypes.map((prototype) => Object.getOwnPropertyDescriptors(prototype)));
}

/** Reads the elements of one array from a point. If they have levels, they can be read by those. */
function sliceReader(
  where: string,
  names: readonly string[],
  start: number,
): (point: Float64Array) => unknown {
  const levels = names.map(levelOf) as string[];
  const hasLevels = levels.every((level) => level !== undefined);
  if (hasLevels && names.some((name) => name.endsWith('"]'))) {
    // An array would take a level such as "1" for a position.
    const checked = refusingOtherNames(where, {}, levels);
    return (point) =>
      Object.setPrototypeOf(Object.fromEntries(levels.map((level, i) => [level, point[start + i]])), checked);
  }
  const Slice = hasLevels ? namedPointClass(where, levels) : Float64Array;
  return (point) => new Slice(bufferOf(point), Float64Array.BYTES_PER_ELEMENT * start, names.length);
}

function namedPointClass(where: string, names: readonly string[]): Float64ArrayConstructor {
  const positions = positionsOf(names.every((name, index) => name === `x[${index}]`) ? [] : names);
  class NamedPoint extends Float64Array {}
  // Copies of the array's own members come before the check of names, which would slow them.
  const checked = refusingOtherNames(where, Float64Array.prototype, names);
  Object.setPrototypeOf(NamedPoint.prototype, Object.create(checked, arrayMembers()));
  // Slices have other indices, so they must not inherit the names.
  Object.defineProperty(NamedPoint, Symbol.species, { value: Float64Array });
  // With no names it passes for a plain array, which a checkpoint can save.
  if (positions.size === 0) NamedPoint.prototype.constructor = Float64Array;
  for (const [name, position] of positions) {
    const read =
      typeof position === "number" ? undefined : sliceReader(where, names.slice(...position), position[0]);
    Object.defineProperty(NamedPoint.prototype, name, {
      get(this: Float64Array): unknown {
        return read ? read(this) : this[position as number];
      },
    });
  }
  return NamedPoint as unknown as Float64ArrayConstructor;
}

/** A callback that has seen many classes is slow, so one list of names keeps its class for each use. */
const classes = /* @__PURE__ */ new WeakMap<
  readonly string[],
  Map<string, new (length: number) => Float64Array>
>();

/** @internal Makes arrays whose values can also be read by name. Reading any other name is an error. */
export function namedPoints(where: string, names: readonly string[]): () => Float64Array {
  const byUse = classes.get(names) ?? new Map();
  const NamedPoint = byUse.get(where) ?? namedPointClass(where, names);
  classes.set(names, byUse.set(where, NamedPoint));
  return () => new NamedPoint(names.length);
}

/** A parameter may have taken the name `buffer`. */
function bufferOf(point: Float64Array): ArrayBuffer {
  return Reflect.get(Float64Array.prototype, "buffer", point) as ArrayBuffer;
}

/** @internal Reads the draw in any row, counted over all chains, into the array that `pointFor` gives. */
export function drawReader(table: Table, shape: Shape, pointFor: () => Float64Array): (row: number) => Point {
  const { parts, width } = table;
  const length = countRows(table) / parts.length;
  let point: Float64Array | undefined;
  let values = new Float64Array(0);
  return (row) => {
    const part = Math.floor(row / length);
    const rows = parts[part];
    const at = (row - part * length) * width;
    if (shape.scalar) return rows[at];
    const next = pointFor();
    // The check of names makes V8 slow to write to a point, so a plain view of it is written.
    if (next !== point) values = new Float64Array(bufferOf(next));
    point = next;
    for (let axis = 0; axis < shape.dimension; axis++) values[axis] = rows[at + axis];
    return point;
  };
}

/** @internal The error for a user's function that returned `value` at `point`. */
export function badReturn(where: string, value: unknown, point: Point, expected: string): FermiacError {
  // A parameter may have taken the name `length`.
  const values = typeof point === "number" ? point : new Float64Array(point);
  return new FermiacError(
    "bad-callback",
    `${where} gave ${show(value)} at ${show(values)}. It must return ${expected}.`,
  );
}
