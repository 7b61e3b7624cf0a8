// Fits a function of named inputs to a program's one array in and one array out, as `simulate` needs.
import {
  type Expression,
  literal,
  operation,
  type Program,
  type Statement,
} from "../../compiler/program/program.js";
import { isArrayLike } from "../../core/checks.js";
import { FermiacError, show } from "../../core/errors.js";
import type { Field, SampleCall } from "../../distributions/density/compiled.js";
import type { Translation } from "./layout.js";
import { refuse } from "./refusal.js";

export const widthOf = (fields: readonly Field[]): number =>
  fields.reduce((total, { length }) => total + Math.max(1, length), 0);

/** The object that has these values, end to end, in its fields. */
export function objectOf(fields: readonly Field[], values: Float64Array): Record<string, unknown> {
  let end = 0;
  return Object.fromEntries(
    fields.map(({ name, length }) => {
      const start = end;
      end += Math.max(1, length);
      return [name, length === 0 ? values[start] : values.slice(start, end)];
    }),
  );
}

export const inputsOf = ({ inputs, constants }: SampleCall, values: Float64Array): object => ({
  ...constants,
  ...objectOf(inputs, values),
});

/** The numbers of what a function returned, end to end. `fields` orders those of an object. */
export function numbersOf(result: unknown, fields?: readonly Field[]): number[] {
  if (isArrayLike(result)) return Array.from(result, Number);
  return fields?.flatMap(({ name }) => numbersOf(Object(result)[name])) ?? [Number(result)];
}

/** The same error, with the inputs that caused it. */
export function withInputs(error: unknown, inputs: object): unknown {
  if (!(error instanceof FermiacError) || Object.keys(inputs).length === 0) return error;
  const listed = Object.entries(inputs).map(([name, value]) => `${name} = ${show(value)}`);
  return new FermiacError(error.code, `${error.message} The inputs were ${listed.join(", ")}.`, {
    cause: error,
  });
}

function withReturns(body: readonly Statement[], replace: (value: Expression) => Statement[]): Statement[] {
  const inner = (statements: readonly Statement[]): Statement[] => withReturns(statements, replace);
  return body.flatMap((statement) => {
    if (statement.kind === "return") return replace(statement.value);
    if (statement.kind === "if")
      return { ...statement, ifTrue: inner(statement.ifTrue), ifFalse: inner(statement.ifFalse) };
    return "body" in statement ? { ...statement, body: inner(statement.body) } : statement;
  });
}

/** A program that returns an object, changed to return its `outputs` end to end. */
export function withOutputs(
  program: Program,
  { fields = [] }: Translation,
  outputs: readonly Field[],
): Program {
  const [main, ...others] = program.functions;
  const variables = [...program.variables];
  const at = program.places.length;
  const declare = (type: "number" | "array"): Extract<Expression, { kind: "variable" }> => ({
    kind: "variable",
    variable: variables.push({ name: "a result", type }) - 1,
  });
  const assign = ({ variable }: { variable: number }, value: Expression): Statement => ({
    kind: "assign",
    variable,
    value,
  });
  const out = declare("array");
  const store = (index: Expression, value: Expression): Statement => ({
    kind: "store",
    array: out,
    index,
    value,
    at,
  });

  function copy(record: Expression, { name, length }: Field, start: number): Statement[] {
    const index = fields.findIndex((field) => field.name === name && field.isArray === length > 0);
    if (index < 0) refuse(`It does not always return ${name} as ${length > 0 ? "an array" : "a number"}.`);
    const type = length > 0 ? "array" : "number";
    const field: Expression = { kind: "element", array: record, index: literal(index), type, at };
    if (length === 0) return [store(literal(start), field)];
    const [array, i] = [declare("array"), declare("number")];
    const message = `the length of ${name} changed from ${length}. An output must always have the same shape.`;
    const differs = operation("ne", { kind: "length", array }, length);
    return [
      assign(array, field),
      { kind: "if", test: differs, ifTrue: [{ kind: "fail", message, at }], ifFalse: [] },
      assign(i, literal(0)),
      {
        kind: "loop",
        label: 0,
        test: operation("lt", i, length),
        body: [store(operation("add", i, start), { kind: "element", array, index: i, type: "number", at })],
        update: [assign(i, operation("add", i, 1))],
        at,
      },
    ];
  }

  const body = withReturns(main.body, (value) => {
    const record = declare("array");
    const copies = outputs.flatMap((field, k) => copy(record, field, widthOf(outputs.slice(0, k))));
    return [assign(record, value), ...copies, { kind: "return", value: out }];
  });
  const allocate: Statement = {
    kind: "allocate",
    variable: out.variable,
    length: literal(widthOf(outputs)),
    fill: literal(0),
    at,
  };
  return {
    ...program,
    functions: [{ ...main, body: [allocate, ...body] }, ...others],
    variables,
    places: [...program.places, `the end of ${main.name}`],
  };
}
