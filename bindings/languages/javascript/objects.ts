// Makes, reads and writes arrays and objects.
import { type Expression, literal, operation } from "../../compiler/program/program.js";
import { CODE_UNIT } from "./data.js";
import { toNumber } from "./operators.js";
import { refuse } from "./refusal.js";
import {
  type ArrayShape,
  arrayType,
  BOOLEAN,
  describe,
  NUMBER,
  type RecordShape,
  recordType,
  type ScalarShape,
  STRING,
  Type,
} from "./types.js";
import { type Argument, numberValue, type Runtime, type Value } from "./values.js";
import type { ProgramWriter } from "./writer.js";

/** Keeps the low bits of a whole number, with a sign. */
const signed =
  (bits: number) =>
  (x: Expression): Expression =>
    operation("shiftRight", operation("shiftLeft", x, 32 - bits), 32 - bits);

/** How each class of typed array changes a number that is stored in it. */
export const STORAGE: Record<string, ((x: Expression) => Expression) | undefined> = {
  Float64Array: (x) => x,
  Float32Array: (x) => operation("toFloat32", x),
  Int32Array: (x) => operation("bitOr", x, 0),
  Int16Array: signed(16),
  Int8Array: signed(8),
  Uint32Array: (x) => operation("shiftRightUnsigned", x, 0),
  Uint16Array: (x) => operation("bitAnd", x, 0xffff),
  Uint8Array: (x) => operation("bitAnd", x, 0xff),
};

/** An element or field, which can be read or written. */
export interface Place {
  readonly container: Expression;
  readonly index: Expression;
  readonly type: Type;
  readonly storage: string;
}

export function arrayShapeOf(value: Runtime): ArrayShape {
  const shape = value.type.assume(arrayType().shape as ArrayShape);
  return shape.kind === "array" ? shape : refuse(`An array is needed here, but this is ${describe(shape)}.`);
}

export function lengthOf(array: Runtime): Runtime {
  arrayShapeOf(array);
  return numberValue({ kind: "length", array: array.expression });
}

function fieldOf(record: Runtime, name: string): Place {
  const shape = record.type.assume({ kind: "record", fields: new Map(), open: true });
  if (shape.kind === "record" && shape.open && !shape.fields.has(name)) shape.fields.set(name, new Type());
  const type = shape.kind === "record" ? shape.fields.get(name) : undefined;
  if (!type)
    return refuse(
      `This is ${describe(shape)}, and its ${name} cannot be compiled.${shape.kind === "record" ? " Give an object all its fields when it is made." : ""}`,
    );
  return {
    container: record.expression,
    index: literal([...(shape as RecordShape).fields.keys()].indexOf(name)),
    type,
    storage: "Array",
  };
}

/** A field that is picked by a string at run time, through a table from each string's code to its field. */
function fieldByString(w: ProgramWriter, record: Runtime, { fields }: RecordShape, key: Runtime): Place {
  const type = new Type();
  for (const field of fields.values()) type.accept(field);
  const names = new Map([...fields.keys()].map((name, index) => [name as unknown, index]));
  const table: number[] = [];
  w.defer(() => {
    for (const value of w.codes.values) table.push(names.get(value) ?? Number.NaN);
  });
  const code = operation("sub", operation("mul", key.expression, 1 / CODE_UNIT), 1);
  return {
    container: record.expression,
    index: w.element(w.data(table), code, new Type()).expression,
    type,
    storage: "Array",
  };
}

/** What a value is in JavaScript, if that is known now. */
function constantOf(w: ProgramWriter, value: Argument): { value: unknown } | undefined {
  if (value.kind === "host") return value;
  if ("constant" in value && value.constant) return { value: value.constant };
  if (value.kind !== "runtime" || value.expression.kind !== "number") return undefined;
  const holds = (value.type.shape as ScalarShape | undefined)?.holds;
  const number = value.expression.value;
  return { value: holds === NUMBER ? number : holds === BOOLEAN ? number !== 0 : w.codes.valueOf(number) };
}

/** All of them, or nothing. */
export function constantsOf(w: ProgramWriter, values: Iterable<Argument>): unknown[] | undefined {
  const constants = Array.from(values, (value) => constantOf(w, value));
  return constants.includes(undefined) ? undefined : constants.map((constant) => constant?.value);
}

/** The name that a key stands for, if it is known now. */
export function nameOf(w: ProgramWriter, key: Value): string | undefined {
  if (key.kind !== "runtime" || key.expression.kind !== "number") return undefined;
  return `${isString(key) ? w.codes.valueOf(key.expression.value) : key.expression.value}`;
}

export function isString(value: Value): boolean {
  const shape = value.kind === "runtime" ? value.type.shape : undefined;
  return shape?.kind === "scalar" && (shape.holds & STRING) !== 0;
}

export function placeIn(w: ProgramWriter, container: Runtime, key: Value): Place {
  const { shape } = container.type;
  const name = nameOf(w, key);
  if (name !== undefined && (isString(key) || shape?.kind === "record")) return fieldOf(container, name);
  if (shape?.kind === "record" && isString(key)) return fieldByString(w, container, shape, key as Runtime);
  const { element, storage } = arrayShapeOf(container);
  return { container: container.expression, index: toNumber(w, key), type: element, storage };
}

export function read(w: ProgramWriter, { container, index, type }: Place): Runtime {
  return w.element(container, index, type);
}

export function write(w: ProgramWriter, { container, index, type, storage }: Place, given: Value): void {
  const convert = STORAGE[storage];
  if (!convert && storage !== "Array") refuse(`The class ${storage} cannot be written to.`);
  const value = convert ? numberValue(convert(toNumber(w, given))) : w.toRuntime(given);
  type.accept(value.type);
  w.emit({ kind: "store", array: container, index, value: value.expression, at: w.at });
}

/** A typed array starts with zeros, and any other with nothing in its places. */
export function newArray(w: ProgramWriter, length: Expression, storage = "Array"): Runtime {
  const array = w.variable("an array", arrayType(storage));
  const fill = storage === "Array" ? w.unassigned(arrayShapeOf(array).element) : literal(0);
  w.emit({ kind: "allocate", variable: w.use(array), length, fill, at: w.at });
  return array;
}

export function newRecord(w: ProgramWriter, fields: ReadonlyMap<string, Runtime>): Runtime {
  const record = w.variable("an object", recordType(Array.from(fields.keys(), (name) => [name, new Type()])));
  w.emit({
    kind: "allocate",
    variable: w.use(record),
    length: literal(fields.size),
    fill: literal(0),
    at: w.at,
  });
  for (const [name, value] of fields) write(w, fieldOf(record, name), value);
  return record;
}

/** An array of these values. If they are of different kinds, as in `[i, row]`, each place is a field. */
export function newList(w: ProgramWriter, values: readonly Runtime[]): Runtime {
  const kinds = new Set(values.map(({ type }) => type.shape?.kind));
  if (kinds.size > 1 && !(kinds.size === 2 && kinds.has(undefined) && kinds.has("scalar")))
    return newRecord(w, new Map(values.map((value, i) => [`${i}`, value])));
  const array = newArray(w, literal(values.length));
  for (const [i, value] of values.entries()) write(w, placeIn(w, array, numberValue(literal(i))), value);
  return array;
}
