// How one of Stan's built-in functions is written.
import { mapElements, type Numeric, type Reader, type Value } from "./containers.js";
import type { Scalar } from "./scalars.js";

/** What a built-in function can learn from `this`, beyond its arguments. */
export interface Call {
  /** For each argument, whether it is an int or an array of them. */
  readonly integers: readonly boolean[];
  /** For a function whose name ends in `_jacobian`. */
  addJacobian(term: Scalar): void;
}

/**
 * Writes the code for a call, and returns its value. stanc3 has checked the types, so one function serves every
 * overload. Scalar arguments are cheap to repeat. A container that is returned needs only the right dimensions, as its
 * base is set from the call's type.
 */
export type BuiltIn = (this: Call, ...args: never[]) => Value;

/** Built-in functions by their names in Stan. */
export type Library = Readonly<Record<string, BuiltIn>>;

/** A function of scalars that Stan also applies to each element of containers. */
export const vectorized =
  (apply: Reader) =>
  (...args: Numeric[]): Numeric =>
    mapElements(args, apply);
