// Stan's ints and reals, as expressions of a program. Whatever is known while translating is computed on the spot.
import { OPERATIONS, type Operation } from "../../../compiler/program/operations.js";
import { type Expression, literal, operation } from "../../../compiler/program/program.js";

/** An int or a real. A plain number is one that is known already, as most sizes are. */
export type Scalar = number | Expression;

/** The least and the greatest that a scalar can be. One that has a range is never NaN. */
export type Range = readonly [number, number];

const ranges = /* @__PURE__ */ new WeakMap<Expression, Range>();

export const expressionOf = (x: Scalar): Expression => (typeof x === "number" ? literal(x) : x);

export function rangeOf(x: Scalar): Range | undefined {
  if (typeof x !== "number") return ranges.get(x);
  return Number.isNaN(x) ? undefined : [x, x];
}

/** Records a promise about a scalar. Comparisons that it settles, such as most checks of indices, then cost nothing. */
export function withRange<Given extends Scalar>(x: Given, range: Range | undefined): Given {
  if (range && typeof x !== "number") ranges.set(x, range);
  return x;
}

function compareRanges(name: Operation, [a, b]: Range, [c, d]: Range): number | undefined {
  if (name === "lt") return b < c ? 1 : a >= d ? 0 : undefined;
  if (name === "le") return b <= c ? 1 : a > d ? 0 : undefined;
  return (name === "eq" || name === "ne") && (b < c || a > d) ? +(name === "ne") : undefined;
}

function combineRanges(name: Operation, [a, b]: Range, [c, d]: Range): Range | undefined {
  if (name !== "add" && name !== "sub" && name !== "mul") return undefined;
  const apply = OPERATIONS[name];
  const corners = [apply(a, c), apply(a, d), apply(b, c), apply(b, d)];
  return corners.every(Number.isFinite) ? [Math.min(...corners), Math.max(...corners)] : undefined;
}

/** Any operation of a program. */
export function op(name: Operation, ...args: Scalar[]): Scalar {
  if (args.every((arg) => typeof arg === "number")) return OPERATIONS[name](...args);
  const [a, b] = args;
  if (b === 0 && (name === "add" || name === "sub")) return a;
  if (b === 1 && (name === "mul" || name === "div")) return a;
  if ((a === 0 && name === "add") || (a === 1 && name === "mul")) return b;
  const [first, second] = args.map(rangeOf);
  if (!first || !second) return operation(name, ...args);
  return (
    compareRanges(name, first, second) ??
    withRange(operation(name, ...args), combineRanges(name, first, second))
  );
}

/** Only the chosen side is computed. If a side must write statements, use `choose`. */
export function select(test: Scalar, ifTrue: Scalar, ifFalse: Scalar): Scalar {
  if (typeof test === "number") return test !== 0 ? ifTrue : ifFalse;
  if (Object.is(ifTrue, ifFalse)) return ifTrue;
  return { kind: "conditional", test, ifTrue: expressionOf(ifTrue), ifFalse: expressionOf(ifFalse) };
}

export const add = (...terms: Scalar[]): Scalar => terms.reduce((a, b) => op("add", a, b), 0);
export const mul = (...factors: Scalar[]): Scalar => factors.reduce((a, b) => op("mul", a, b), 1);
export const sub = (a: Scalar, b: Scalar): Scalar => op("sub", a, b);
export const div = (a: Scalar, b: Scalar): Scalar => op("div", a, b);
export const pow = (a: Scalar, b: Scalar): Scalar => (b === 2 ? square(a) : op("power", a, b));
export const min = (a: Scalar, b: Scalar): Scalar => op("min", a, b);
export const max = (a: Scalar, b: Scalar): Scalar => op("max", a, b);
export const neg = (x: Scalar): Scalar => op("mul", x, -1);
export const abs = (x: Scalar): Scalar => op("abs", x);
export const floor = (x: Scalar): Scalar => op("floor", x);
export const square = (x: Scalar): Scalar => op("square", x);
export const sqrt = (x: Scalar): Scalar => op("sqrt", x);
export const exp = (x: Scalar): Scalar => op("exp", x);
export const expm1 = (x: Scalar): Scalar => op("expm1", x);
export const log = (x: Scalar): Scalar => op("log", x);
export const log1p = (x: Scalar): Scalar => op("log1p", x);
export const log1m = (x: Scalar): Scalar => log1p(neg(x));
export const logGamma = (x: Scalar): Scalar => op("logGammaOrNaN", x);
export const logistic = (x: Scalar): Scalar => op("logistic", x);
export const softplus = (x: Scalar): Scalar => op("softplus", x);
export const logAddExp = (a: Scalar, b: Scalar): Scalar => op("logAddExp", a, b);

// Comparisons give 0 or 1.
export const lt = (a: Scalar, b: Scalar): Scalar => op("lt", a, b);
export const le = (a: Scalar, b: Scalar): Scalar => op("le", a, b);
export const gt = (a: Scalar, b: Scalar): Scalar => op("lt", b, a);
export const ge = (a: Scalar, b: Scalar): Scalar => op("le", b, a);
export const eq = (a: Scalar, b: Scalar): Scalar => op("eq", a, b);
export const ne = (a: Scalar, b: Scalar): Scalar => op("ne", a, b);
export const not = (x: Scalar): Scalar => eq(x, 0);
/** Each test must be 0 or 1. All are computed. */
export const and = (...tests: Scalar[]): Scalar => (tests.includes(0) ? 0 : mul(...tests));
export const or = (...tests: Scalar[]): Scalar => not(and(...tests.map(not)));
