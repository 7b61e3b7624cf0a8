// Where each number of a variable lies in a flat array: in an unconstrained point, or in a row of CmdStan's output.
import { add, BASE_RANK, mul, type Scalar } from "../code/index.js";
import { freeDims } from "../library/constraints.js";
import type { Constraint, SizedType } from "../syntax/tree.js";
import { baseOf } from "./values.js";

/** A declared type whose sizes are known. */
export interface Shape extends Omit<SizedType, "dims" | "items"> {
  readonly dims: readonly number[];
  readonly items?: readonly Shape[];
}

/** A scalar or a container that is not a tuple. In an array of tuples, its first dimensions are that array's. */
export interface Leaf {
  readonly shape: Shape;
  readonly constraint: Constraint;
  readonly dims: readonly number[];
  readonly offset: number;
  readonly strides: readonly number[];
  /** The name of an element, such as `x[1,2]` or `pairs[3]:1[2]`. */
  nameOf(index: readonly number[]): string;
}

export const NO_CONSTRAINT: Constraint = { name: "none", args: [] };

export const productOf = (dims: readonly number[]): number => dims.reduce((a, b) => a * b, 1);

export const subscriptOf = (index: readonly number[]): string =>
  index.length > 0 ? `[${index.map((i) => i + 1)}]` : "";

/** The sizes of a shape's vector or matrix, without those of its array. */
export const baseDims = (shape: Shape): readonly number[] =>
  shape.dims.slice(shape.dims.length - BASE_RANK[baseOf(shape)]);

/**
 * CmdStan's output has the first index changing fastest. So has a matrix in an unconstrained point, but there an array
 * has its last index changing fastest.
 */
export function layOut(
  name: string,
  shape: Shape,
  constraint: Constraint,
  form: "output" | "unconstrained",
  offset: number,
): { leaves: Leaf[]; size: number } {
  const isFree = form === "unconstrained";
  const outer = shape.dims.slice(0, shape.rank);
  const inner = isFree ? (freeDims(constraint.name, baseDims(shape)) as number[]) : baseDims(shape);
  const dims = [...outer, ...inner];
  const stridesFor = (unit: number): number[] =>
    dims.map((_, axis) => {
      if (!isFree) return unit * productOf(dims.slice(0, axis));
      return unit * productOf(axis < outer.length ? dims.slice(axis + 1) : dims.slice(outer.length, axis));
    });
  if (!shape.items) {
    const nameOf = (index: readonly number[]): string => name + subscriptOf(index);
    return {
      leaves: [{ shape, constraint, dims, offset, strides: stridesFor(1), nameOf }],
      size: productOf(dims),
    };
  }
  let unit = 0;
  const items = shape.items.flatMap((item, k) => {
    const { leaves, size } = layOut(
      `:${k + 1}`,
      item,
      constraint.items?.[k] ?? NO_CONSTRAINT,
      form,
      offset + unit,
    );
    unit += size;
    return leaves;
  });
  const leaves = items.map((leaf) => ({
    ...leaf,
    dims: [...dims, ...leaf.dims],
    strides: [...stridesFor(unit), ...leaf.strides],
    nameOf: (index: readonly number[]) =>
      name + subscriptOf(index.slice(0, dims.length)) + leaf.nameOf(index.slice(dims.length)),
  }));
  return { leaves, size: unit * productOf(dims) };
}

export function positionOf(
  { offset, strides }: Pick<Leaf, "offset" | "strides">,
  index: readonly Scalar[],
): Scalar {
  return add(...index.map((i, axis) => mul(i, strides[axis])), offset);
}

/** Visits every index, with the last changing fastest. The array is reused. */
export function eachIndex(dims: readonly number[], visit: (index: readonly number[]) => void): void {
  const index = dims.map(() => 0);
  for (let left = productOf(dims); left > 0; left--) {
    visit(index);
    for (let axis = dims.length - 1; axis >= 0 && ++index[axis] === dims[axis]; axis--) index[axis] = 0;
  }
}
