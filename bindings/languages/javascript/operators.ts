// JavaScript's conversions and operators, in a program's operations.
import type { BinaryOperator } from "acorn";
import { OPERATIONS, type Operation } from "../../compiler/program/operations.js";
import { type Expression, literal, operation } from "../../compiler/program/program.js";
import { Restart, refuse } from "./refusal.js";
import { BOOLEAN, describe, NULLISH, NUMBER, STRING, Type } from "./types.js";
import { booleanValue, conditional, numberValue, type Runtime, runtime, type Value } from "./values.js";
import type { ProgramWriter } from "./writer.js";

const ARITHMETIC: Partial<Record<BinaryOperator, Operation>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
  "%": "remainder",
  "**": "power",
  "&": "bitAnd",
  "|": "bitOr",
  "^": "bitXor",
  "<<": "shiftLeft",
  ">>": "shiftRight",
  ">>>": "shiftRightUnsigned",
};

/** An operation, done now if its arguments are literals. A branch on a setting from outside then disappears. */
export function fold(op: Operation, ...given: (Expression | number)[]): Expression {
  const values = given.map((arg) =>
    typeof arg === "number" ? arg : arg.kind === "number" ? arg.value : undefined,
  );
  const [a, b, c] = values as number[];
  return values.includes(undefined) ? operation(op, ...given) : literal(OPERATIONS[op](a, b, c));
}

export const not = (test: Expression): Expression => fold("eq", test, 0);

/** What a scalar may hold, or 0 for anything else. */
function holds(value: Value): number {
  const shape = value.kind === "runtime" ? value.type.assume({ kind: "scalar", holds: NUMBER }) : undefined;
  if (shape?.kind === "opaque") refuse(`This is ${describe(shape)}.`);
  if (shape?.kind !== "scalar") return 0;
  shape.read = true;
  return shape.holds;
}

/** An expression that is cheap to repeat, and has no effects between its uses. */
function repeatable(w: ProgramWriter, value: Runtime): Expression {
  return value.expression.kind === "variable" ? value.expression : w.keep(value).expression;
}

function isAnyOf(w: ProgramWriter, x: Expression, values: readonly unknown[]): Expression {
  return values.map((value) => fold("eq", x, w.codes.of(value))).reduce((a, b) => fold("max", a, b));
}

export function toNumber(w: ProgramWriter, value: Value): Expression {
  const held = holds(value);
  if (value.kind !== "runtime" || held === 0) {
    const shape = value.kind === "runtime" ? value.type.shape : undefined;
    return refuse(
      `A number is needed here, but this is ${shape ? describe(shape) : "an array, an object or a function"}.`,
    );
  }
  if (held & STRING)
    refuse("Strings can only be compared or used as keys. Convert them to numbers beforehand.");
  if (!(held & NULLISH)) return value.expression;
  const x = repeatable(w, value);
  return conditional(
    isAnyOf(w, x, [null]),
    literal(0),
    conditional(isAnyOf(w, x, [undefined]), literal(Number.NaN), x),
  );
}

/** 1 for a truthy value, and 0 for any other. */
export function truth(w: ProgramWriter, value: Value): Expression {
  const held = holds(value);
  if (value.kind !== "runtime" || held === 0) return literal(1);
  if (held === BOOLEAN) return value.expression;
  if (!(held & (NULLISH | STRING))) return fold("lt", 0, fold("abs", value.expression));
  const x = repeatable(w, value);
  return conditional(isAnyOf(w, x, [null, undefined, ""]), literal(0), fold("lt", 0, fold("abs", x)));
}

/** 1 if the value is one of `null` and `undefined` that are listed. */
export function isNullish(
  w: ProgramWriter,
  value: Value,
  which: readonly unknown[] = [null, undefined],
): Expression {
  if (value.kind === "runtime" && value.bare && value.type.programType === "number")
    throw new Restart(value.bare);
  if (value.kind !== "runtime" || !value.type.shape || !(holds(value) & NULLISH)) return literal(0);
  return isAnyOf(w, repeatable(w, value), which);
}

function equals(w: ProgramWriter, a: Value, b: Value, strict: boolean): Expression {
  const [left, right] = [holds(a), holds(b)];
  const isNullLiteral = (value: Value): boolean =>
    holds(value) === NULLISH && (value as Runtime).expression.kind === "number";
  if (isNullLiteral(a) || isNullLiteral(b)) {
    const [nothing, other] = isNullLiteral(a) ? [a, b] : [b, a];
    const { value } = (nothing as Runtime).expression as { value: number };
    return isNullish(w, other, strict ? [w.codes.valueOf(value)] : undefined);
  }
  if (left === 0 || right === 0) refuse("Arrays, objects and functions cannot be compared.");
  if (!strict && (left | right) & STRING && (left | right) & (NUMBER | BOOLEAN))
    refuse("Use === to compare what may be a string or a number.");
  if (strict && left + right === NUMBER + BOOLEAN) return literal(0);
  const same = fold("eq", (a as Runtime).expression, (b as Runtime).expression);
  return strict || !(left & right & NULLISH)
    ? same
    : fold("max", same, fold("min", isNullish(w, a), isNullish(w, b)));
}

export function binary(w: ProgramWriter, operator: BinaryOperator, a: Value, b: Value): Runtime {
  if (/^[=!]==?$/.test(operator)) {
    const same = equals(w, a, b, operator.length === 3);
    return booleanValue(operator[0] === "=" ? same : not(same));
  }
  const op = ARITHMETIC[operator];
  if (!op && !/^[<>]=?$/.test(operator)) refuse(`The operator ${operator} cannot be compiled.`);
  const [x, y] = [toNumber(w, a), toNumber(w, b)];
  if (op) return numberValue(fold(op, x, y));
  return booleanValue(fold(operator.length === 1 ? "lt" : "le", ...(operator[0] === "<" ? [x, y] : [y, x])));
}

/** Translates only the side that is chosen if the test is a literal, and otherwise both. */
export function choose(w: ProgramWriter, test: Expression, ifTrue: () => Value, ifFalse: () => Value): Value {
  if (test.kind === "number") return test.value !== 0 ? ifTrue() : ifFalse();
  const sides = [ifTrue, ifFalse].map((side) => w.capture(() => w.toRuntime(side())));
  const type = new Type();
  for (const [, value] of sides) type.accept(value.type);
  const [[first, a], [second, b]] = sides;
  if (first.length + second.length === 0) return runtime(conditional(test, a.expression, b.expression), type);
  const result = w.variable("a choice", type);
  for (const [statements, { expression }] of sides)
    statements.push({ kind: "assign", variable: w.use(result), value: expression });
  w.emit({ kind: "if", test, ifTrue: first, ifFalse: second });
  return result;
}

/** Marks a chance that is written as 1 / (1 + exp(-z)). A density is then found from z, which is quicker. */
export function withLogOdds(w: ProgramWriter, value: Value): Value {
  const argsOf = (x: Expression | undefined, op: Operation): readonly Expression[] =>
    x?.kind === "operation" && x.op === op ? x.args : [];
  const isOne = (x: Expression | undefined): boolean => x?.kind === "number" && x.value === 1;
  if (value.kind !== "runtime") return value;
  const [top, bottom] = argsOf(value.expression, "div");
  const terms = argsOf(bottom, "add");
  const [exponent] = isOne(top) && terms.some(isOne) ? terms.flatMap((term) => argsOf(term, "exp")) : [];
  if (!exponent) return value;
  const logOddsAgainst = w.keep(numberValue(exponent));
  const expression = fold("div", 1, fold("add", 1, fold("exp", logOddsAgainst.expression)));
  return { ...value, expression, logOddsAgainst };
}
