// Gives a translated function its arguments. A program has one input, an array of numbers, and a layout says where in
// that array each argument lies.
import {
  type Data,
  type Expression,
  literal,
  operation,
  type Program,
  type Statement,
} from "../../compiler/program/program.js";
import { isArrayLike } from "../../core/checks.js";
import { show } from "../../core/errors.js";
import type { Point } from "../../core/point.js";
import type { Distribution } from "../../distributions/distribution.js";
import { refuse } from "./refusal.js";

/** What a function does with an argument. It is `undefined` for one that is unused, or only handed on. */
export type Kind =
  undefined | "number" | { readonly element: Kind } | { readonly fields: readonly [string, Kind][] };

/** A translated function, as plain data. */
export interface Translation {
  /** Its main function does not yet read its input. `withArguments` adds that. */
  readonly program: Program;
  readonly parameters: readonly { readonly variable: number; readonly kind: Kind }[];
  /** What it returns in words, unless that is a number or an array of them. */
  readonly badResult: string | undefined;
  /** If it returns an object of numbers, booleans and arrays of them: its fields, in the program's order. */
  readonly fields?: readonly {
    readonly name: string;
    readonly isArray: boolean;
    readonly isBoolean: boolean;
  }[];
  /** Whether it uses an rng. */
  readonly draws: boolean;
  /** Those from outside that its `draw` statements call. Only these are not plain data. */
  readonly distributions: readonly Distribution<Point>[];
}

/** A place in the input for a number, or a list of layouts for an array or an object's fields. `null` is not read. */
export type Layout = null | number | readonly Layout[];

/** The layout of an argument. `place` gives each of its numbers a place. */
export function layoutOf(kind: Kind, value: unknown, place: (x: number | boolean) => number): Layout {
  if (kind === undefined || kind === "number") {
    if (typeof value === "number" || typeof value === "boolean") return place(value);
    if (kind === undefined) return null;
  } else if ("element" in kind) {
    if (isArrayLike(value)) return Array.from(value, (item) => layoutOf(kind.element, item, place));
  } else if (typeof value === "object" && value !== null)
    return kind.fields.map(([name, field]) => layoutOf(field, Reflect.get(value, name), place));
  const used =
    kind === "number"
      ? "a number"
      : "element" in kind
        ? "an array"
        : `an object with ${kind.fields.map(([name]) => name).join(", ")}`;
  return refuse(
    `It uses an argument, or part of one, as ${used}, but is given ${isArrayLike(value) ? "an array" : typeof value === "number" ? "a number" : show(value)}.`,
  );
}

/** A short argument is copied without a loop, so that lanes can keep its numbers in variables. */
const MAX_WRITTEN_OUT = 64;

/** The program, with its arguments taken from its input. */
export function withArguments({ program, parameters }: Translation, layouts: readonly Layout[]): Program {
  const [main, ...others] = program.functions;
  const variables = [...program.variables];
  const counter = variables.push({ name: "an index", type: "number" }) - 1;
  const data: Data[] = [...program.data];
  const at = program.places.length;
  const start: Statement[] = [];
  const read = (variable: number): Expression => ({ kind: "variable", variable });
  const element = (array: Expression, index: Expression): Expression => ({
    kind: "element",
    array,
    index,
    type: "number",
    at,
  });
  const input = read(main.parameters[0]);
  const count = (value: Expression): Statement => ({ kind: "assign", variable: counter, value });

  function expressionOf(layout: Layout): Expression {
    if (layout === null) return literal(Number.NaN);
    if (typeof layout === "number") return element(input, literal(layout));
    const variable = variables.push({ name: "an argument", type: "array" }) - 1;
    const store = (index: Expression, value: Expression): Statement => ({
      kind: "store",
      array: read(variable),
      index,
      value,
      at,
    });
    start.push({ kind: "allocate", variable, length: literal(layout.length), fill: literal(0), at });
    if (layout.length > MAX_WRITTEN_OUT && layout.every((part) => typeof part === "number")) {
      // A loop keeps the code the same size for any length.
      const places: Expression = { kind: "data", index: data.push(Float64Array.from(layout)) - 1 };
      start.push(count(literal(0)), {
        kind: "loop",
        label: 0,
        test: operation("lt", read(counter), layout.length),
        body: [store(read(counter), element(input, element(places, read(counter))))],
        update: [count(operation("add", read(counter), 1))],
        at,
      });
    } else for (const [i, part] of layout.entries()) start.push(store(literal(i), expressionOf(part)));
    return read(variable);
  }

  for (const [i, { variable }] of parameters.entries())
    if (layouts[i] !== null) start.push({ kind: "assign", variable, value: expressionOf(layouts[i]) });
  return {
    functions: [{ ...main, body: [...start, ...main.body] }, ...others],
    variables,
    data,
    places: [...program.places, `the start of ${main.name}`],
  };
}
