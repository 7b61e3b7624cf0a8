// Stan's arrays, vectors and matrices. A container is its sizes and a way to read each element, so slicing, transposing
// and element-wise arithmetic copy nothing: they fuse into the loop that reads the result.
import type { Expression, Program } from "../../../compiler/program/program.js";
import { add, expressionOf, mul, ne, type Range, type Scalar, withRange } from "./scalars.js";
import {
  currentContext,
  dataArray,
  emit,
  here,
  inContext,
  keep,
  loop,
  newSlot,
  report,
  sumOver,
  when,
} from "./writer.js";

/** What an array holds, or what a container that is no array is. */
export type Base = "scalar" | "vector" | "row_vector" | "matrix";

export const BASE_RANK: Record<Base, number> = { scalar: 0, vector: 1, row_vector: 1, matrix: 2 };

/** Takes an index for each dimension. Indices count from 0, and are not checked. */
export type Reader = (...index: Scalar[]) => Scalar;

export class Container {
  /** Each call writes the code for an element again. Errors in it are attributed to where the container was made. */
  readonly at: Reader;

  /**
   * @param dims - An array's dimensions, and then those of its base: `array[2] matrix[3, 4]` has [2, 3, 4].
   * @param cheap - Whether reading an element computes nothing.
   * @param array - The program's array that holds exactly these elements, with the last index changing fastest.
   * @param values - Those elements, if they are known already.
   */
  constructor(
    readonly base: Base,
    readonly dims: readonly Scalar[],
    read: Reader,
    readonly cheap = false,
    readonly array?: Expression,
    readonly values?: Float64Array,
  ) {
    const context = currentContext();
    this.at = cheap ? read : (...index) => inContext(context, () => read(...index));
  }

  /** The first dimension. */
  get length(): Scalar {
    return this.dims[0];
  }

  /** The number of scalars. */
  get size(): Scalar {
    return mul(...this.dims);
  }

  get rows(): Scalar {
    return this.base === "row_vector" ? 1 : this.dims[0];
  }

  get columns(): Scalar {
    return this.base === "row_vector" ? this.dims[0] : (this.dims[1] ?? 1);
  }

  get isArray(): boolean {
    return this.dims.length > BASE_RANK[this.base];
  }

  /** Some of the same elements, or all in another order. `source` gives the index here of each one. */
  view(base: Base, dims: readonly Scalar[], source: (...index: Scalar[]) => Scalar[]): Container {
    return new Container(base, dims, (...index) => this.at(...source(...index)), this.cheap);
  }

  /** Element i of an array, or row i of a matrix. It must have two dimensions or more. */
  item(i: Scalar): Container {
    return this.view(this.isArray ? this.base : "row_vector", this.dims.slice(1), (...rest) => [i, ...rest]);
  }

  withBase(base: Base): Container {
    return base === this.base
      ? this
      : new Container(base, this.dims, this.at, this.cheap, this.array, this.values);
  }
}

/** An array of tuples is held as a tuple of arrays. */
export class Tuple {
  constructor(readonly items: readonly Value[]) {}
}

/** A user's function, as the argument of a solver. Calling it writes its body in place. */
export type Callback = (...args: Value[]) => Value;

export type Numeric = Scalar | Container;
export type Value = Numeric | Tuple | Callback;

export const isContainer = (value: unknown): value is Container => value instanceof Container;

export const vector = (length: Scalar, read: Reader): Container =>
  new Container("vector", [keep(length)], read);

export const matrix = (rows: Scalar, columns: Scalar, read: Reader): Container =>
  new Container("matrix", [keep(rows), keep(columns)], read);

/** The place of an element among all, with the last index changing fastest. */
export function offsetOf(dims: readonly Scalar[], index: readonly Scalar[]): Scalar {
  return index.reduce((offset, i, axis) => add(mul(offset, dims[axis]), i), 0);
}

export function elementOf(array: Expression, index: Scalar): Expression {
  return { kind: "element", array, index: expressionOf(index), type: "number", at: here() };
}

/** A container whose elements are in an array of the program, and can be set. */
export class Stored extends Container {
  constructor(
    base: Base,
    dims: readonly Scalar[],
    override readonly array: Expression,
  ) {
    super(base, dims, (...index) => elementOf(array, offsetOf(dims, index)), true, array);
  }

  set(index: readonly Scalar[], value: Scalar): void {
    const offset = expressionOf(offsetOf(this.dims, index));
    emit({ kind: "store", array: this.array, index: offset, value: expressionOf(value), at: here() });
  }
}

export function allocate(base: Base, dims: readonly Scalar[], fill: Scalar = 0): Stored {
  const [array, sizes] = [newSlot("array"), dims.map(keep)];
  const length = expressionOf(mul(...sizes));
  emit({ kind: "allocate", variable: array.variable, length, fill: expressionOf(fill), at: here() });
  return new Stored(base, sizes, array);
}

const ranges = /* @__PURE__ */ new WeakMap<Float64Array, Range | undefined>();

function rangeOfAll(values: Float64Array): Range | undefined {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    least = Math.min(least, values[i]);
    greatest = Math.max(greatest, values[i]);
  }
  return least <= greatest ? [least, greatest] : undefined;
}

/** A container of numbers that are known already, with the last index changing fastest. */
export function known(base: Base, dims: readonly number[], values: Float64Array): Container {
  if (!ranges.has(values)) ranges.set(values, rangeOfAll(values));
  const [array, range] = [dataArray(values), ranges.get(values)];
  const read: Reader = (...index) => {
    const offset = offsetOf(dims, index);
    return (
      (typeof offset === "number" ? values[offset] : undefined) ?? withRange(elementOf(array, offset), range)
    );
  };
  return new Container(base, dims, read, true, array, values);
}

/** Writes nested loops over every index, with the last changing fastest. */
export function forEachIndex(dims: readonly Scalar[], body: (...index: Scalar[]) => void): void {
  if (dims.length === 0) body();
  else loop(dims[0], (i) => forEachIndex(dims.slice(1), (...rest) => body(i, ...rest)));
}

export function sumOverIndices(dims: readonly Scalar[], term: Reader): Scalar {
  if (dims.length === 0) return term();
  return sumOver(dims[0], (i) => sumOverIndices(dims.slice(1), (...rest) => term(i, ...rest)));
}

/** A new container with the same elements, which can be set. */
export function copy(x: Container): Stored {
  const result = allocate(x.base, x.dims);
  forEachIndex(x.dims, (...index) => result.set(index, x.at(...index)));
  return result;
}

/** Computes the elements now, unless they are cheap. Use it before reading them twice, and on anything that draws. */
export const computed = (x: Container): Container => (x.cheap ? x : copy(x));

/** The program's array of a container's elements, row by row. It must not be changed. */
export const arrayOf = (x: Container): Expression => x.array ?? copy(x).array;

/** Applies an intrinsic of the program layer to whole containers. The result has this base and these dimensions. */
export function applyIntrinsic(
  intrinsic: string,
  args: readonly Container[],
  sizes: readonly Scalar[],
  base: Base,
  dims: readonly Scalar[],
  program?: Program,
): Container {
  const result = newSlot("array");
  const operands = { args: args.map(arrayOf), sizes: sizes.map(expressionOf), ...(program && { program }) };
  emit({ kind: "apply", variable: result.variable, intrinsic, ...operands, at: here() });
  return new Stored(base, dims.map(keep), result);
}

/** Fails unless two sizes are equal. `what` names them, as in "the columns of A and the rows of B". */
export function checkSizes(a: Scalar, b: Scalar, what = "the sizes of the arguments"): void {
  if (a !== b) when(ne(a, b), () => report("error", `${what} must match, but are `, a, " and ", b, "."));
}

/**
 * Applies a function of scalars to each element. A scalar goes with every element, and so does each element of a
 * container of fewer dimensions. The arguments that `apply` gets are cheap to repeat.
 */
export function mapElements(args: readonly Numeric[], apply: Reader): Numeric {
  const operands = args.map((arg) => (isContainer(arg) ? arg : keep(arg)));
  const [widest, ...others] = operands.filter(isContainer).sort((a, b) => b.dims.length - a.dims.length);
  if (!widest) return apply(...(operands as Scalar[]));
  for (const { dims } of others)
    for (const [axis, size] of dims.entries()) checkSizes(widest.dims[axis], size);
  return new Container(widest.base, widest.dims, (...index) =>
    apply(...operands.map((x) => (isContainer(x) ? keep(x.at(...index.slice(0, x.dims.length))) : x))),
  );
}

/** The sum of all elements. */
export const total = (x: Numeric): Scalar => (isContainer(x) ? sumOverIndices(x.dims, x.at) : x);
