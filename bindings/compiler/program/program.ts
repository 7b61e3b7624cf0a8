// A program: the form in which a source language with loops and branches hands a function to the compiler. It has
// numbers, arrays that can be assigned to, branches, loops and calls. It is plain data, so it can be hashed and sent to
// a worker.
//
// A front end resolves everything else. Booleans are 0 and 1, integers are whole doubles, strings are numbered, and a
// record is an array with one place for each field.
import type { Operation } from "./operations.js";

/** An array is held by reference, so a store shows through every variable that holds it. */
export type Type = "number" | "array";

export interface Variable {
  /** Used only in errors. */
  readonly name: string;
  readonly type: Type;
  /** One variable for the whole program, which any function may use. Otherwise each call has its own. */
  readonly global?: boolean;
}

/** Values that are known when the program is compiled. Storing into them is an error. */
export type Data = Float64Array | readonly (number | Data)[];

/** An expression has no effects, though it fails if an index is out of range. `at` indexes the program's `places`. */
export type Expression =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "variable"; readonly variable: number }
  | { readonly kind: "data"; readonly index: number }
  | { readonly kind: "operation"; readonly op: Operation; readonly args: readonly Expression[] }
  /** Only the chosen side is evaluated. As in every test, any number but 0 is true, NaN included. */
  | {
      readonly kind: "conditional";
      readonly test: Expression;
      readonly ifTrue: Expression;
      readonly ifFalse: Expression;
    }
  /** Indices count from 0. The front end promises that the element has this `type`. */
  | {
      readonly kind: "element";
      readonly array: Expression;
      readonly index: Expression;
      readonly type: Type;
      readonly at: number;
    }
  | { readonly kind: "length"; readonly array: Expression };

export type Statement =
  | { readonly kind: "assign"; readonly variable: number; readonly value: Expression }
  /** Makes an array of `length` elements, each equal to `fill`. */
  | {
      readonly kind: "allocate";
      readonly variable: number;
      readonly length: Expression;
      readonly fill: Expression;
      readonly at: number;
    }
  /** Sets an element. An index equal to the length appends one. */
  | {
      readonly kind: "store";
      readonly array: Expression;
      readonly index: Expression;
      readonly value: Expression;
      readonly at: number;
    }
  /** Calls `functions[callee]`, and puts what it returns in `variable`. */
  | {
      readonly kind: "call";
      readonly variable?: number;
      readonly callee: number;
      readonly args: readonly Expression[];
      readonly at: number;
    }
  | {
      readonly kind: "if";
      readonly test: Expression;
      readonly ifTrue: readonly Statement[];
      readonly ifFalse: readonly Statement[];
      /** Marks a branch that only fails or rejects, and that vector code can test for in a cheaper way. */
      readonly unless?: Bounds;
    }
  /** Runs `body` and then `update` while `test` holds. A `continue` goes to `update`. */
  | {
      readonly kind: "loop";
      readonly label: number;
      readonly test: Expression;
      readonly body: readonly Statement[];
      readonly update: readonly Statement[];
      readonly at: number;
    }
  /** Statements that a `break` can leave, as for a `switch` or an inlined function's early return. */
  | { readonly kind: "block"; readonly label: number; readonly body: readonly Statement[] }
  /** Names the label of a loop or block around it. */
  | { readonly kind: "break" | "continue"; readonly label: number }
  | { readonly kind: "return"; readonly value: Expression }
  /** A random draw from a family of distributions, with at most four parameters. Such a program has no gradient. */
  | {
      readonly kind: "draw";
      readonly variable: number;
      readonly family: string;
      readonly args: readonly Expression[];
    }
  /** Stops the program with an error. With `refused`, the message says what that value should have been. */
  | { readonly kind: "fail"; readonly message: string; readonly refused?: Expression; readonly at: number }
  | Application
  | Report;

/** Puts in `variable` a new array of numbers, the result of an intrinsic. See intrinsics/intrinsic.ts. */
export interface Application {
  readonly kind: "apply";
  readonly variable: number;
  readonly intrinsic: string;
  /** Arrays of numbers, which it does not change. */
  readonly args: readonly Expression[];
  /** Numbers that have no gradient, such as the sides of a matrix or a tolerance. */
  readonly sizes: readonly Expression[];
  readonly program?: Program;
  readonly at: number;
}

/** Prints a message, or stops the program: with an error, or by a rejection, which makes every output -Infinity. */
export interface Report {
  readonly kind: "report";
  readonly effect: "print" | "reject" | "error";
  /** The message: text, numbers and arrays of numbers. */
  readonly parts: readonly (string | Expression)[];
  readonly at: number;
}

/** A promise that a branch is not taken if `value` is from `lower` to `upper` and the program's result is finite. */
export interface Bounds {
  readonly value: Expression;
  readonly lower: number;
  readonly upper: number;
}

export interface FunctionDefinition {
  readonly name: string;
  readonly parameters: readonly number[];
  readonly returns: Type;
  /** Running off the end returns NaN, or an empty array. Those are also what a variable holds before it is assigned. */
  readonly body: readonly Statement[];
}

export interface Program {
  /** The first is the main function, which nothing calls. It takes one array of numbers, and returns a number or such an array. */
  readonly functions: readonly FunctionDefinition[];
  readonly variables: readonly Variable[];
  readonly data: readonly Data[];
  /** Where each thing that can fail stands in the source, in words for an error, such as "line 3, `y[i]`". */
  readonly places: readonly string[];
}

export const literal = (value: number): Expression => ({ kind: "number", value });

export const operation = (op: Operation, ...args: (Expression | number)[]): Expression => ({
  kind: "operation",
  op,
  args: args.map((arg) => (typeof arg === "number" ? literal(arg) : arg)),
});

/** The type of an expression's value. */
export function typeOf(program: Program, expression: Expression): Type {
  switch (expression.kind) {
    case "variable":
      return program.variables[expression.variable].type;
    case "data":
      return "array";
    case "element":
      return expression.type;
    case "conditional":
      return typeOf(program, expression.ifTrue);
    default:
      return "number";
  }
}

/** Calls `visit` on each statement, those nested in others included. */
export function forEachStatement(body: readonly Statement[], visit: (statement: Statement) => void): void {
  for (const statement of body) {
    visit(statement);
    if (statement.kind === "if") forEachStatement([...statement.ifTrue, ...statement.ifFalse], visit);
    else if (statement.kind === "loop") forEachStatement([...statement.body, ...statement.update], visit);
    else if (statement.kind === "block") forEachStatement(statement.body, visit);
  }
}
