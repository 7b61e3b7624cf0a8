// Writes the statements of a program. Translation never waits, so there is one program being written at a time, and
// these functions add to it.
import type {
  Data,
  Expression,
  FunctionDefinition,
  Program,
  Statement,
  Type,
  Variable,
} from "../../../compiler/program/program.js";
import { FermiacError } from "../../../core/errors.js";
import {
  add,
  and,
  expressionOf,
  le,
  lt,
  not,
  rangeOf,
  type Scalar,
  select,
  sub,
  withRange,
} from "./scalars.js";

/** Calls are written out in place, so a few functions that each call the next twice could make billions. */
const MAX_STATEMENTS = 500_000;

/** A variable of the program. */
export type Slot = Extract<Expression, { kind: "variable" }>;

class Writer {
  readonly functions: FunctionDefinition[] = [];
  readonly variables: Variable[] = [];
  readonly data = new Map<Data, number>();
  readonly places = new Map<string, number>();
  statements: Statement[] = [];
  /** What is being translated, from the outside in: a block, then the functions that it calls. */
  context: readonly string[] = [];
  count = 0;
}

let writer: Writer;

/** Runs `write`, which must define the main function first, and returns the program. */
export function writeProgram(write: () => void): Program {
  const outer = writer;
  writer = new Writer();
  try {
    write();
    const { functions, variables, data, places } = writer;
    return { functions, variables, data: [...data.keys()], places: [...places.keys()] };
  } finally {
    writer = outer;
  }
}

function numberIn<Key>(numbers: Map<Key, number>, key: Key): number {
  if (!numbers.has(key)) numbers.set(key, numbers.size);
  return numbers.get(key) as number;
}

/** The number of the current place, for a statement's `at`. */
export const here = (): number => numberIn(writer.places, [...writer.context].reverse().join(", in "));

export const currentContext = (): readonly string[] => writer.context;

/** Runs `work` with errors attributed to `context`. */
export function inContext<Result>(context: readonly string[], work: () => Result): Result {
  const outer = writer.context;
  writer.context = context;
  try {
    return work();
  } finally {
    writer.context = outer;
  }
}

export const newLabel = (): number => ++writer.count;

export const dataArray = (values: Data): Expression => ({
  kind: "data",
  index: numberIn(writer.data, values),
});

export function emit(statement: Statement): void {
  if (++writer.count > MAX_STATEMENTS)
    throw new FermiacError("too-large", "The Stan program is too large, once its calls are written out.");
  writer.statements.push(statement);
}

/** Runs `work`, and returns the statements that it writes, with its result. */
export function capture<Result>(work: () => Result): [Statement[], Result] {
  const outer = writer.statements;
  const own: Statement[] = [];
  writer.statements = own;
  try {
    return [own, work()];
  } finally {
    writer.statements = outer;
  }
}

export function newSlot(type: Type = "number", global = false): Slot {
  return { kind: "variable", variable: writer.variables.push({ name: "a variable", type, global }) - 1 };
}

/** Adds a function to the program, and returns its number. `body` is told that number too, for recursion. */
export function defineFunction(
  name: string,
  types: readonly Type[],
  returns: Type,
  body: (parameters: Slot[], index: number) => void,
): number {
  const slots = types.map((type) => newSlot(type));
  const header = { name, parameters: slots.map(({ variable }) => variable), returns };
  const index = writer.functions.push({ ...header, body: [] }) - 1;
  writer.functions[index] = { ...header, body: capture(() => body(slots, index))[0] };
  return index;
}

export function assign({ variable }: Slot, value: Scalar): void {
  emit({ kind: "assign", variable, value: expressionOf(value) });
}

/** A new variable, which `assign` can change. */
export function variable(initial: Scalar): Slot {
  const slot = newSlot();
  assign(slot, initial);
  return slot;
}

export const increase = (slot: Slot, amount: Scalar): void => assign(slot, add(slot, amount));

/** Computes a scalar now, so that it is cheap to use many times. A variable is returned as it is, and not copied. */
export function keep(x: Scalar): Scalar {
  return typeof x === "number" || x.kind === "variable" ? x : withRange(variable(x), rangeOf(x));
}

/** Writes `if`. */
export function when(test: Scalar, ifTrue: () => void, ifFalse?: () => void): void {
  if (typeof test === "number") {
    (test !== 0 ? ifTrue : ifFalse)?.();
    return;
  }
  const [first, second] = [ifTrue, ifFalse].map((side) => (side ? capture(side)[0] : []));
  if (first.length + second.length > 0) emit({ kind: "if", test, ifTrue: first, ifFalse: second });
}

/** As `select`, for sides that may write statements. */
export function choose(test: Scalar, ifTrue: () => Scalar, ifFalse: () => Scalar): Scalar {
  if (typeof test === "number") return test !== 0 ? ifTrue() : ifFalse();
  const [[first, a], [second, b]] = [capture(ifTrue), capture(ifFalse)];
  if (first.length + second.length === 0) return select(test, a, b);
  const result = variable(0);
  const finish = (statements: Statement[], value: Scalar) => (): void => {
    statements.forEach(emit);
    assign(result, value);
  };
  when(test, finish(first, a), finish(second, b));
  return result;
}

/** Writes a loop for i from `start` up to, but not including, `end`. `label` is for `break` and `continue`. */
export function loopFrom(start: Scalar, end: Scalar, body: (i: Scalar, label: number) => void): void {
  if (lt(start, end) === 0) return;
  const [i, label, limit] = [newSlot(), newLabel(), keep(end)];
  const test = expressionOf(lt(i, limit));
  const [update] = capture(() => increase(i, 1));
  const [first, last] = [rangeOf(start), rangeOf(sub(limit, 1))];
  const [statements] = capture(() => body(withRange({ ...i }, first && last && [first[0], last[1]]), label));
  if (statements.length === 0) return;
  assign(i, start);
  emit({ kind: "loop", label, test, body: statements, update, at: here() });
}

/** Writes a loop for i from 0 to `count` - 1. */
export function loop(count: Scalar, body: (i: Scalar) => void): void {
  if (count === 1) body(0);
  else loopFrom(0, count, (i) => body(i));
}

/** Writes `while`. The test may write statements. */
export function loopWhile(test: () => Scalar, body: (label: number) => void): void {
  const label = newLabel();
  const [before, holds] = capture(test);
  const [statements] = capture(() => {
    before.forEach(emit);
    if (before.length > 0) when(not(holds), () => emit({ kind: "break", label }));
    body(label);
  });
  const condition = expressionOf(before.length > 0 ? 1 : holds);
  emit({ kind: "loop", label, test: condition, body: statements, update: [], at: here() });
}

/** Starts from `initial`, and takes a `step` for each i below `count`. */
export function fold(count: Scalar, initial: Scalar, step: (state: Scalar, i: Scalar) => Scalar): Scalar {
  if (count === 0) return initial;
  if (count === 1) return keep(step(keep(initial), 0));
  const state = variable(initial);
  loop(count, (i) => assign(state, step(state, i)));
  return state;
}

export const sumOver = (count: Scalar, term: (i: Scalar) => Scalar): Scalar =>
  fold(count, 0, (total, i) => add(total, term(i)));

/** A random draw from one of the library's families, by the name that it is stored under. */
export function draw(family: string, ...parameters: Scalar[]): Scalar {
  const result = newSlot();
  emit({ kind: "draw", variable: result.variable, family, args: parameters.map(expressionOf) });
  return result;
}

/** A piece of a message: text, a scalar, or an array of the program. */
export type Part = string | Scalar;

/** A rejection makes a density -Infinity, and is an error anywhere else. An error starts "At <place>: ". */
export function report(effect: "print" | "reject" | "error", ...parts: Part[]): void {
  const pieces = parts.map((part) => (typeof part === "object" ? part : `${part}`));
  emit({ kind: "report", effect, parts: pieces, at: here() });
}

const sentence = (message: string, value?: Scalar): Part[] =>
  value === undefined ? [`${message}.`] : [`${message}, but it is `, value, "."];

/** For a mistake in the program, such as sizes that differ. */
export function failUnless(test: Scalar, message: string, value?: Scalar): void {
  when(not(test), () => report("error", ...sentence(message, value)));
}

/** For a value outside its domain. */
export function rejectUnless(test: Scalar, message: string, value?: Scalar): void {
  when(not(test), () => report("reject", ...sentence(message, value)));
}

/**
 * Rejects a value that is NaN or outside two bounds. Where the bounds are known, this costs nothing for a value that
 * keeps to them by the way that it was made, as an exp does.
 */
export function rejectOutside(value: Scalar, lower: Scalar, upper: Scalar, ...message: Part[]): void {
  const test = not(
    and(lower === -Infinity ? 1 : le(lower, value), upper === Infinity ? 1 : le(value, upper)),
  );
  const reject = (): void => report("reject", ...message, ", but it is ", value, ".");
  if (typeof test === "number" || typeof lower !== "number" || typeof upper !== "number") when(test, reject);
  else {
    const unless = { value: expressionOf(value), lower, upper };
    emit({ kind: "if", test, ifTrue: capture(reject)[0], ifFalse: [], unless });
  }
}
