// Functions that measure, fill, cut, join and reshape containers. Most give views, and copy nothing.
import {
  add,
  allocate,
  and,
  Container,
  checkSizes,
  computed,
  div,
  eq,
  failUnless,
  floor,
  forEachIndex,
  ge,
  gt,
  isContainer,
  keep,
  type Library,
  le,
  lt,
  max,
  mul,
  type Numeric,
  offsetOf,
  rejectUnless,
  type Scalar,
  select,
  sub,
  Tuple,
  type Value,
  vector,
} from "../code/index.js";
import { transpose } from "./matrices.js";

/** The index of the element that is `offset` along, with the last index changing fastest. */
function indexAt(dims: readonly Scalar[], offset: Scalar): Scalar[] {
  if (dims.length === 1) return [offset];
  const [at, last] = [keep(offset), dims[dims.length - 1]];
  const outer = keep(floor(div(at, last)));
  return [...indexAt(dims.slice(0, -1), outer), sub(at, mul(outer, last))];
}

/** All the elements in Stan's order, which is by columns for a matrix and by rows for an array. */
export function flattened(x: Container): Container {
  const size = keep(x.size);
  if (x.base === "matrix") return x.view("vector", [size], (k) => indexAt([x.columns, x.rows], k).reverse());
  return x.dims.length === 1 ? x : x.view("vector", [size], (k) => indexAt(x.dims, k));
}

/** A vector or a row vector as a matrix of one column or row. */
function asMatrix(x: Container): Container {
  if (x.dims.length === 2) return x;
  return x.view("matrix", [x.rows, x.columns], (i, j) => [x.base === "vector" ? i : j]);
}

/** Applies `f` to each array that makes up an array of tuples, or else to the one container. */
function onArrays(f: (...parts: Numeric[]) => Container, ...values: Value[]): Value {
  const [first] = values;
  if (!(first instanceof Tuple)) return f(...(values as Numeric[]));
  return new Tuple(
    first.items.map((_, k) => onArrays(f, ...values.map((value) => (value as Tuple).items[k]))),
  );
}

const leaves = (x: Value): Numeric[] => (x instanceof Tuple ? x.items.flatMap(leaves) : [x as Numeric]);

function sized(...dims: Scalar[]): Scalar[] {
  for (const size of dims) rejectUnless(ge(size, 0), "a size must be at least 0", size);
  return dims;
}

const filled = (value: Scalar, ...dims: Scalar[]): Container =>
  new Container("scalar", sized(...dims), () => value, true);

/** `count` elements along each of the first axes, from a start that counts from 1. */
function cut(x: Container, ...spans: [start: Scalar, count: Scalar][]): Container {
  const before = spans.map(([start, count], axis) => {
    const end = keep(sub(add(start, count), 1));
    failUnless(and(ge(start, 1), ge(count, 0)), "the part must start from 1, and have a size of at least 0");
    failUnless(le(end, x.dims[axis]), "the end of the part must be within the container", end);
    return keep(sub(start, 1));
  });
  const dims = x.dims.map((size, axis) => spans[axis]?.[1] ?? size);
  return x.view(x.base, dims, (...index) => index.map((i, axis) => add(before[axis] ?? 0, i)));
}

const segment = (x: Value, start: Scalar, count: Scalar): Value =>
  onArrays((a) => cut(a as Container, [start, count]), x);
const lengthOf = (x: Value): Scalar => (leaves(x)[0] as Container).length;

/** One after the other along an axis. Each is copied by its own loop, which vectorises better than a choice would. */
function joined(axis: number, ...given: Numeric[]): Container {
  const [a, b] = given.map((x) => (isContainer(x) ? x : filled(x, 1)));
  // An empty array has no inner sizes in Stan.
  const dims = a.dims.map((size, k) => {
    if (k === axis) return add(size, b.dims[k]);
    if (!a.isArray) checkSizes(size, b.dims[k]);
    else
      failUnless(
        select(mul(a.length, b.length), eq(size, b.dims[k]), 1),
        "the sizes of the elements must match",
      );
    return a.isArray ? select(eq(a.length, 0), b.dims[k], size) : size;
  });
  const result = allocate(a.base, dims);
  for (const [part, start] of [
    [a, 0],
    [b, a.dims[axis]],
  ] as const) {
    const placed = (index: Scalar[]): Scalar[] => index.map((i, k) => (k === axis ? add(start, i) : i));
    forEachIndex(part.dims, (...index) => result.set(placed(index), part.at(...index)));
  }
  return result;
}

/** `along` is the base of the vectors that are joined end to end. Any others are joined as matrices. */
const append =
  (along: "vector" | "row_vector") =>
  (a: Numeric, b: Numeric): Container => {
    if ([a, b].every((x) => !isContainer(x) || x.base === along)) return joined(0, a, b);
    return joined(along === "vector" ? 0 : 1, asMatrix(a as Container), asMatrix(b as Container));
  };

function toMatrix(x: Container, rows?: Scalar, columns?: Scalar, byColumns: Scalar = 1): Container {
  if (rows === undefined || columns === undefined) return asMatrix(x);
  const flat = flattened(x);
  checkSizes(flat.length, mul(...sized(rows, columns)), "the numbers of elements");
  return flat.view("matrix", [rows, columns], (i, j) => [
    select(byColumns, offsetOf([columns, rows], [j, i]), offsetOf([rows, columns], [i, j])),
  ]);
}

function repMatrix(x: Numeric, m: Scalar, n?: Scalar): Container {
  if (!isContainer(x)) return filled(x, m, n as Scalar);
  const dims = x.base === "vector" ? sized(x.length, m) : sized(m, x.length);
  return computed(x).view("matrix", dims, (i, j) => [x.base === "vector" ? i : j]);
}

function repArray(x: Numeric, dims: Scalar[]): Container {
  if (!isContainer(x)) return filled(x, ...dims);
  return computed(x).view(x.base, [...sized(...dims), ...x.dims], (...index) => index.slice(dims.length));
}

function oneHot(size: Scalar, k: Scalar): Container {
  rejectUnless(and(ge(k, 1), le(k, size)), "the index must be from 1 to the size", k);
  return vector(size, (i) => eq(add(i, 1), k));
}

function linspaced(size: Scalar, low: Scalar, high: Scalar): Container {
  rejectUnless(le(low, high), "the upper end must be at least the lower", high);
  const [last] = sized(size).map((n) => keep(sub(n, 1)));
  const step = keep(div(sub(high, low), max(last, 1)));
  return vector(size, (i) => select(eq(i, last), high, add(low, mul(i, step))));
}

/** As in Eigen, the steps are equal and whole, or else each value is repeated equally often. So it may stop short. */
function linspacedInts(size: Scalar, low: Scalar, high: Scalar): Container {
  rejectUnless(le(low, high), "the upper end must be at least the lower", high);
  const gap = keep(sub(high, low));
  const step = floor(div(gap, sub(size, 1)));
  const repeats = floor(div(add(size, gap), add(gap, 1)));
  const offset = (i: Scalar): Scalar => select(lt(add(gap, 1), size), floor(div(i, repeats)), mul(i, step));
  return vector(sized(size)[0], (i) => select(eq(size, 1), high, add(low, offset(i))));
}

const zeros = (size: Scalar): Container => filled(0, size);
const ones = (size: Scalar): Container => filled(1, size);
const same = (x: Container): Container => x;

export const ARRANGEMENT: Library = {
  size(x: Value) {
    const [first] = leaves(x);
    return !isContainer(first) ? 1 : first.isArray ? first.length : first.size;
  },
  num_elements: (x: Value) => add(...leaves(x).map((leaf) => (isContainer(leaf) ? leaf.size : 1))),
  rows: (x: Container) => x.rows,
  cols: (x: Container) => x.columns,
  dims(x: Numeric) {
    if (!isContainer(x)) return filled(0, 0);
    const isVector = x.base === "vector" || x.base === "row_vector";
    const last = x.dims[x.dims.length - 1];
    const dims = isVector
      ? [...x.dims.slice(0, -1), ...(x.base === "vector" ? [last, 1] : [1, last])]
      : x.dims;
    return vector(dims.length, (i) => dims.reduce((found, size, k) => select(eq(i, k), size, found)));
  },

  rep_vector: filled,
  rep_row_vector: filled,
  rep_matrix: repMatrix,
  rep_array: (x: Value, ...dims: Scalar[]) => onArrays((leaf) => repArray(leaf, dims), x),
  zeros_vector: zeros,
  zeros_row_vector: zeros,
  zeros_array: zeros,
  zeros_int_array: zeros,
  ones_vector: ones,
  ones_row_vector: ones,
  ones_array: ones,
  ones_int_array: ones,
  one_hot_vector: oneHot,
  one_hot_row_vector: oneHot,
  one_hot_array: oneHot,
  one_hot_int_array: oneHot,
  linspaced_vector: linspaced,
  linspaced_row_vector: linspaced,
  linspaced_array: linspaced,
  linspaced_int_array: linspacedInts,
  uniform_simplex(size: Scalar) {
    rejectUnless(gt(size, 0), "the size must be positive", size);
    return filled(keep(div(1, size)), size);
  },

  segment,
  head: (x: Value, count: Scalar) => segment(x, 1, count),
  tail: (x: Value, count: Scalar) => segment(x, keep(add(sub(lengthOf(x), count), 1)), count),
  block: (x: Container, i: Scalar, j: Scalar, rows: Scalar, columns: Scalar) =>
    cut(x, [i, rows], [j, columns]),
  row: (x: Container, i: Scalar) => cut(x, [i, 1]).item(0),
  col: (x: Container, j: Scalar) => transpose(cut(x, [1, x.rows], [j, 1])).item(0),
  sub_row: (x: Container, i: Scalar, j: Scalar, count: Scalar) => cut(x, [i, 1], [j, count]).item(0),
  sub_col: (x: Container, i: Scalar, j: Scalar, count: Scalar) =>
    transpose(cut(x, [i, count], [j, 1])).item(0),
  reverse: (x: Value) =>
    onArrays(
      (a) =>
        (a as Container).view((a as Container).base, (a as Container).dims, (i, ...rest) => [
          sub(sub(lengthOf(x), 1), i),
          ...rest,
        ]),
      x,
    ),

  append_row: append("vector"),
  append_col: append("row_vector"),
  append_array: (a: Value, b: Value) => onArrays((x, y) => joined(0, x, y), a, b),

  to_vector: flattened,
  to_row_vector: flattened,
  to_array_1d: flattened,
  to_array_2d: same,
  to_matrix: toMatrix,
};
