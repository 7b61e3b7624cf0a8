// Copies values from outside into a program's data, and finds their types.
//
// `null`, `undefined` and strings become codes: multiples of a power of two so large that no data hold them. Comparing
// any two scalars is then comparing two doubles.

import type { Data } from "../../compiler/program/program.js";
import { classOf, isObjectOfFields } from "../../core/realms.js";
import { asData } from "./parameters.js";
import { arrayType, BOOLEAN, NULLISH, NUMBER, recordType, STRING, scalarType, Type } from "./types.js";

export const CODE_UNIT = /* @__PURE__ */ (() => 2 ** 960)();
/** Deeper data are taken to refer to themselves. */
const MAX_DEPTH = 16;

export class Codes {
  readonly #codes = new Map<unknown, number>();

  of(value: unknown): number {
    if (typeof value === "number" || typeof value === "boolean") return +value;
    if (!this.#codes.has(value)) this.#codes.set(value, (this.#codes.size + 1) * CODE_UNIT);
    return this.#codes.get(value) as number;
  }

  /** The values that have codes, the first of which has the code CODE_UNIT. */
  get values(): unknown[] {
    return [...this.#codes.keys()];
  }

  valueOf(code: number): unknown {
    return this.values[code / CODE_UNIT - 1];
  }
}

/** What kind of scalar a value is, or 0 if it is none. */
export function holdsOf(value: unknown): number {
  if (typeof value === "number") return NUMBER;
  if (typeof value === "boolean") return BOOLEAN;
  return typeof value === "string" ? STRING : value === null || value === undefined ? NULLISH : 0;
}

const isTyped = (value: unknown): boolean =>
  ArrayBuffer.isView(value) && !/^(Big|DataView)/.test(classOf(value));

export const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || isTyped(value);

/** What these values may hold between them, or 0 if some value is not a scalar. */
function holdsOfAll(values: ArrayLike<unknown>): number {
  let holds = 0;
  for (let i = 0; i < values.length; i++) {
    const own = holdsOf(values[i]);
    if (own === 0) return 0;
    holds |= own;
  }
  return holds;
}

/** The one type of all these values. Working on a whole column at a time keeps this quick for a million rows. */
export function typeOfAll(given: readonly unknown[], depth = 0): Type {
  if (given.length === 0) return new Type();
  const holds = holdsOfAll(given);
  if (holds) return scalarType(holds);
  const values = given.map(asData);
  const fieldsOf = (names: Iterable<string>): Type =>
    recordType(
      Array.from(names, (name) => [
        name,
        typeOfAll(
          values.map((value) => (value as Record<string, unknown>)[name]),
          depth + 1,
        ),
      ]),
    );
  if (depth < MAX_DEPTH && values.every(isObjectOfFields)) {
    const names = new Set<string>();
    for (const value of values) for (const name of Object.keys(value)) names.add(name);
    return fieldsOf(names);
  }
  if (depth < MAX_DEPTH && values.every(isList)) {
    if (values.every(isTyped)) return arrayType(classOf(values[0]));
    // Tables of numbers are large, and need not be copied into one list.
    if (values.every((list) => holdsOfAll(list) === NUMBER))
      return new Type({ kind: "array", storage: "Array", element: scalarType(NUMBER) });
    const elements: unknown[] = [];
    for (const list of values) for (let i = 0; i < list.length; i++) elements.push(list[i]);
    const element = typeOfAll(elements, depth + 1);
    // Rows such as [x, [a, b]] and [x, "wild"] have a type for each place.
    const { shape } = element;
    const isMixed = shape?.kind === "scalar" && (shape.holds & STRING) !== 0 && (shape.holds & NUMBER) !== 0;
    const isTuple =
      (isMixed || shape?.kind === "opaque") &&
      values.every(({ length }) => length === values[0].length && length <= MAX_DEPTH);
    return isTuple
      ? fieldsOf(Object.keys(values[0]))
      : new Type({ kind: "array", storage: "Array", element });
  }
  return new Type({ kind: "opaque" });
}

export function toData(value: unknown, { shape }: Type, codes: Codes): number | Data {
  if (shape?.kind === "record") {
    const fields: (number | Data)[] = [];
    const record = asData(value) as Record<string, unknown>;
    for (const [name, type] of shape.fields) fields.push(toData(record[name], type, codes));
    return fields;
  }
  if (shape?.kind !== "array") return shape?.kind === "scalar" ? codes.of(value) : 0;
  const element = shape.element.shape;
  if (element?.kind === "scalar" && element.holds === NUMBER)
    return Array.isArray(value) ? value.slice() : new Float64Array(value as ArrayLike<number>);
  return Array.from(value as ArrayLike<unknown>, (item) => toData(item, shape.element, codes));
}
