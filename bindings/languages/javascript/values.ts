// What an expression gives while it is being translated. Only run-time values reach the program. The others are
// resolved here, so a variable that holds one cannot be assigned again.
import type { Function as FunctionNode } from "acorn";
import type { Expression } from "../../compiler/program/program.js";
import type { Scope } from "./scope.js";
import { BOOLEAN, NUMBER, scalarType, type Type } from "./types.js";

export interface Runtime {
  readonly kind: "runtime";
  readonly expression: Expression;
  readonly type: Type;
  /** If it was read from a variable that was declared with no value, that declaration. */
  readonly bare?: object;
  /** For a number that was written as 1 / (1 + exp(-z)): the variable that holds -z. */
  readonly logOddsAgainst?: Runtime;
  /** For an array or an object that has just been made from constants: the same, as the function itself makes it. */
  readonly constant?: object;
}

/** A function written in JavaScript, which is translated where it is called. */
export interface Closure {
  readonly kind: "closure";
  readonly node: FunctionNode;
  readonly scope: Scope;
}

/** An object, array or function from outside, as it is. */
export interface Host {
  readonly kind: "host";
  readonly value: object;
}

/** Something that the translator gives a meaning of its own, such as `Math.exp`. */
export interface Builtin {
  readonly kind: "builtin";
  call?(args: readonly Argument[]): Value;
  member?(name: string): Value;
  /** For one that can be kept in an array or a field. */
  toRuntime?(): Runtime;
  /** For a distribution that is known now: itself. */
  readonly constant?: object;
}

export type Value = Runtime | Closure | Host | Builtin;

/** A call's argument may also be an array that is spread. */
export type Argument = Value | { readonly kind: "spread"; readonly array: Runtime };

export function conditional(test: Expression, ifTrue: Expression, ifFalse: Expression): Expression {
  if (test.kind === "number") return test.value !== 0 ? ifTrue : ifFalse;
  return { kind: "conditional", test, ifTrue, ifFalse };
}

export const runtime = (expression: Expression, type: Type): Runtime => ({
  kind: "runtime",
  expression,
  type,
});
export const numberValue = (expression: Expression): Runtime => runtime(expression, scalarType(NUMBER));
export const booleanValue = (expression: Expression): Runtime => runtime(expression, scalarType(BOOLEAN));
