// Whole values of any type: how they are declared, chosen between, listed and passed.
import type { Expression } from "../../../compiler/program/program.js";
import {
  allocate,
  arrayOf,
  assign,
  BASE_RANK,
  type Base,
  type Container,
  capture,
  checkSizes,
  choose,
  copy,
  emit,
  expressionOf,
  forEachIndex,
  isContainer,
  keep,
  known,
  type Numeric,
  newSlot,
  type Scalar,
  type Slot,
  Stored,
  Tuple,
  type Value,
  variable,
  when,
} from "../code/index.js";
import type { Type } from "../syntax/tree.js";

export const baseOf = ({ base }: Type): Base =>
  base === "int" || base === "real" || base === "tuple" ? "scalar" : base;

/** The containers and scalars of a value, in order. */
export function leavesOf(value: Value): Numeric[] {
  return value instanceof Tuple ? value.items.flatMap(leavesOf) : [value as Numeric];
}

/** Applies `apply` to the matching leaves of values that have one type. */
export function mapLeaves(values: readonly Value[], apply: (...leaves: Numeric[]) => Numeric): Value {
  const [first] = values;
  if (!(first instanceof Tuple)) return apply(...(values as Numeric[]));
  const itemsAt = (k: number): Value[] => values.map((value) => (value as Tuple).items[k]);
  return new Tuple(first.items.map((_, k) => mapLeaves(itemsAt(k), apply)));
}

/** Makes a value of a type, given each leaf's base and its number of dimensions. */
export function build(type: Type, leaf: (base: Base, rank: number) => Numeric, outerRank = 0): Value {
  const rank = outerRank + type.rank;
  if (type.items) return new Tuple(type.items.map((item) => build(item, leaf, rank)));
  return leaf(baseOf(type), rank + BASE_RANK[baseOf(type)]);
}

/** The same numbers, labelled with the bases that a type gives them. */
export function withType(value: Value, type: Type): Value {
  if (value instanceof Tuple)
    return new Tuple(value.items.map((item, k) => withType(item, type.items?.[k] as Type)));
  return isContainer(value) ? value.withBase(baseOf(type)) : value;
}

export const dimsOf = (x: Numeric): readonly Scalar[] => (isContainer(x) ? x.dims : []);

export const elementAt = (x: Numeric, index: readonly Scalar[]): Scalar =>
  isContainer(x) ? x.at(...index) : x;

/** The variables and arrays that a Stan assignment may change, and the variables that may hold such an array. */
export const changing = /* @__PURE__ */ new WeakSet<object>();

/** A scalar as it is now. */
export const frozen = (x: Scalar): Scalar =>
  typeof x !== "number" && changing.has(x) ? variable(x) : keep(x);

/** A value as it is now, computed once. */
export function snapshot(x: Numeric): Numeric {
  if (!isContainer(x)) return frozen(x);
  if (x.values) return x;
  const dims = x.dims.map(frozen);
  if (x.array && !changing.has(x.array)) return new Stored(x.base, dims, x.array);
  return copy(x.view(x.base, dims, (...index) => index));
}

/** A container that takes whichever array it is given, without a copy. */
function borrowing(base: Base, dims: readonly Slot[], array: Slot): Stored {
  changing.add(array);
  return new Stored(base, dims, array);
}

/** `{a, b}`, `[a, b]` or `[[a, b], [c, d]]`. */
export function listOf(items: readonly Numeric[]): Container {
  if (items.every((item) => typeof item === "number"))
    return known("scalar", [items.length], Float64Array.from(items));
  const dims = dimsOf(items[0]);
  const list = allocate(isContainer(items[0]) ? items[0].base : "scalar", [items.length, ...dims]);
  for (const [i, item] of items.entries()) {
    for (const [axis, size] of dimsOf(item).entries()) checkSizes(dims[axis], size, "the sizes in a list");
    forEachIndex(dims, (...index) => list.set([i, ...index], elementAt(item, index)));
  }
  return list;
}

/** Variables of the program that can hold any value of a type, whatever its sizes. */
export class Holder {
  readonly slots: Slot[] = [];
  readonly value: Value;

  constructor(type: Type, slotFor: (type: "number" | "array") => Slot = newSlot) {
    const add = (kind: "number" | "array"): Slot => this.slots[this.slots.push(slotFor(kind)) - 1];
    this.value = build(type, (base, rank) => {
      const dims = Array.from({ length: rank }, () => add("number"));
      return rank === 0 ? add("number") : borrowing(base, dims, add("array"));
    });
  }

  /** What goes in each slot. */
  static partsOf(value: Value): Expression[] {
    return leavesOf(value).flatMap((x) =>
      isContainer(x) ? [...x.dims.map(expressionOf), arrayOf(x)] : expressionOf(x),
    );
  }

  set(value: Value): void {
    for (const [k, part] of Holder.partsOf(value).entries()) assign(this.slots[k], part);
  }
}

/**
 * A place for whichever of several values a run arrives at, and a way to put one there. Where their sizes are known and
 * equal they share one array, since vector code can choose between elements but not between arrays.
 */
export function junction(values: readonly Value[]): { result: Value; set(value: Value): void } {
  const result = mapLeaves(values, (first, ...others) => {
    if (!isContainer(first)) return newSlot();
    const agree = first.dims.every(
      (size, axis) => typeof size === "number" && others.every((other) => dimsOf(other)[axis] === size),
    );
    const slots = (): Slot[] => first.dims.map(() => newSlot());
    return agree ? allocate(first.base, first.dims) : borrowing(first.base, slots(), newSlot("array"));
  });
  const put = (place: Numeric, x: Numeric): Numeric => {
    if (!(place instanceof Stored && isContainer(x))) assign(place as Slot, x as Scalar);
    else if (typeof place.length === "number")
      forEachIndex(x.dims, (...index) => place.set(index, x.at(...index)));
    else {
      for (const [axis, size] of x.dims.entries()) assign(place.dims[axis] as Slot, size);
      assign(place.array as Slot, arrayOf(x));
    }
    return place;
  };
  return { result, set: (value) => void mapLeaves([result, value], put) };
}

/** `test ? a : b`, for any type. */
export function either(type: Type, test: Scalar, ifTrue: () => Value, ifFalse: () => Value): Value {
  if (typeof test === "number") return test !== 0 ? ifTrue() : ifFalse();
  if (type.rank === 0 && (type.base === "int" || type.base === "real"))
    return choose(test, ifTrue as () => Scalar, ifFalse as () => Scalar);
  const condition = keep(test);
  const sides = [capture(ifTrue), capture(ifFalse)];
  const { result, set } = junction(sides.map(([, value]) => value));
  const [first, second] = sides.map(([statements, value]) => (): void => {
    statements.forEach(emit);
    set(value);
  });
  when(condition, first, second);
  return result;
}

/** A value that is known, as plain data. */
export type Constant =
  | number
  | { readonly base: Base; readonly dims: readonly number[]; readonly values: Float64Array }
  | { readonly items: readonly Constant[] };

export function fromConstant(constant: Constant): Value {
  if (typeof constant === "number") return constant;
  if ("items" in constant) return new Tuple(constant.items.map(fromConstant));
  return known(constant.base, constant.dims, constant.values);
}

/** The numbers of each leaf, row by row. */
export function numbersOf(constant: Constant): ArrayLike<number>[] {
  if (typeof constant === "number") return [[constant]];
  return "items" in constant ? constant.items.flatMap(numbersOf) : [constant.values];
}
