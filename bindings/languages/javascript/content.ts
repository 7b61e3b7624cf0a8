// Compares translated functions by what they compute.
import type { Expression, Variable } from "../../compiler/program/program.js";
import type { Kind, Translation } from "./layout.js";
import { isFraction } from "./outline.js";

/** Names and places in the source, which only errors use. */
const WORDS = ["name", "at", "message"];
/** Longer data are not parameters. */
const MAX_VARYING_LENGTH = 256;

/** A copy of plain data, with each object replaced if `replace` gives something for it. */
function rewrite<Value>(value: Value, replace: (part: object) => unknown): Value {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => rewrite(item, replace)) as Value;
  return (replace(value) ??
    Object.fromEntries(Object.entries(value).map(([key, part]) => [key, rewrite(part, replace)]))) as Value;
}

function withoutWords(part: object): unknown {
  const kept = Object.entries(part).filter(([key]) => !WORDS.includes(key));
  return Object.fromEntries(kept.map(([key, value]) => [key, rewrite(value, withoutWords)]));
}

/** What a checkpoint hashes. */
export function contentOf({ program: { functions, data }, parameters, distributions }: Translation): unknown {
  return [rewrite(functions, withoutWords), data, parameters, ...distributions];
}

interface Generalised {
  readonly translation: Translation;
  /** The values of the parameters that have been added after the function's own. */
  readonly values: readonly unknown[];
  /** It is equal for two functions that differ only in those values. */
  readonly key: string;
}

/**
 * Turns a function's fractional numbers, and its short arrays of them, into parameters, so that one compiled form
 * serves any values. This is for a function that has no outline, and so is translated each time.
 */
export function generalised(original: Translation): Generalised {
  const { program } = original;
  const [variables, parameters, data] = [[...program.variables], [...original.parameters], [...program.data]];
  const values: unknown[] = [];
  const parameter = (value: unknown, type: Variable["type"], kind: Kind): Expression => {
    const variable = variables.push({ name: "a constant", type, global: true }) - 1;
    parameters.push({ variable, kind });
    values.push(value);
    return { kind: "variable", variable };
  };
  const arrays = program.data.map((array, index) => {
    const items = array.length <= MAX_VARYING_LENGTH ? Array.from<unknown>(array) : [];
    if (!(items.every((item) => typeof item === "number") && items.some(isFraction))) return undefined;
    data[index] = [];
    return parameter(array, "array", { element: "number" });
  });
  const replace = (part: object): Expression | undefined => {
    const expression = part as Expression;
    if (expression.kind === "data") return arrays[expression.index];
    // A square root is worth keeping as one.
    if (
      expression.kind === "operation" &&
      expression.op === "power" &&
      expression.args[1].kind === "number" &&
      expression.args[1].value === 0.5
    )
      return { ...expression, args: [rewrite(expression.args[0], replace), expression.args[1]] };
    return expression.kind === "number" && isFraction(expression.value)
      ? parameter(expression.value, "number", "number")
      : undefined;
  };
  const functions = rewrite(program.functions, replace);
  const translation = { ...original, parameters, program: { ...program, functions, variables, data } };
  const key = JSON.stringify(translation, (_, value) => {
    if (value instanceof Float64Array) return Array.from(value);
    return typeof value === "number" && !(Number.isFinite(value) && !Object.is(value, -0))
      ? `${value} ${1 / value}`
      : value;
  });
  return { translation, values, key };
}
