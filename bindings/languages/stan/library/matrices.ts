// Products of matrices, and the functions that are made from them.
import {
  add,
  applyIntrinsic,
  type Container,
  checkSizes,
  computed,
  eq,
  ge,
  isContainer,
  type Library,
  mapElements,
  matrix,
  min,
  mul,
  type Numeric,
  type Scalar,
  select,
  sumOver,
  total,
  vector,
} from "../code/index.js";
import { dotProduct } from "./reductions.js";

export function transpose(x: Container): Container {
  if (x.base !== "matrix") return x.withBase(x.base === "vector" ? "row_vector" : "vector");
  return x.view("matrix", [x.columns, x.rows], (i, j) => [j, i]);
}

export function checkSquare(x: Container): Scalar {
  checkSizes(x.rows, x.columns, "the rows and columns of the matrix");
  return x.rows;
}

/** Stan's `*`. */
export function multiply(a: Numeric, b: Numeric): Numeric {
  if (!isContainer(a) || !isContainer(b)) return mapElements([a, b], mul);
  if (a.base === "vector") {
    const [column, row] = [computed(a), computed(b)];
    return matrix(a.length, b.length, (i, j) => mul(column.at(i), row.at(j)));
  }
  checkSizes(a.columns, b.rows, "the columns on the left and the rows on the right");
  if (a.base === "row_vector" && b.base === "vector") return dotProduct(a, b);
  const sizes = [a.rows, a.columns, b.columns];
  if (b.base === "vector") return applyIntrinsic("matmul", [a, b], sizes, "vector", [a.rows]);
  return applyIntrinsic(
    "matmul",
    [a, b],
    sizes,
    a.base,
    a.base === "matrix" ? [a.rows, b.columns] : [b.columns],
  );
}

const product = (a: Container, b: Container): Container => multiply(a, b) as Container;

/** x x'. */
export function timesOwnTranspose(given: Container): Container {
  const x = computed(given);
  return product(x, transpose(x));
}

export const lowerTriangle = (x: Container): Container => {
  const stored = computed(x);
  return matrix(x.rows, x.columns, (i, j) => select(ge(i, j), stored.at(i, j), 0));
};

export const identity = (size: Scalar): Container => matrix(size, size, eq);

export const diagonal = (x: Container): Container =>
  x.view("vector", [min(x.rows, x.columns)], (i) => [i, i]);

/** b' a b, which is a scalar if b is a vector. */
function quadraticForm(a: Container, given: Container): Numeric {
  const b = computed(given);
  checkSquare(a);
  return multiply(transpose(b), multiply(a, b));
}

/** Multiplies each element by `left` at its row and `right` at its column. */
function scaled(x: Container, left?: Container, right?: Container): Container {
  if (left) checkSizes(left.length, x.rows, "the size of the vector and the rows of the matrix");
  if (right) checkSizes(right.length, x.columns, "the size of the vector and the columns of the matrix");
  return matrix(x.rows, x.columns, (i, j) => mul(left?.at(i) ?? 1, x.at(i, j), right?.at(j) ?? 1));
}

const trace = (x: Numeric): Scalar => (isContainer(x) ? sumOver(diagonal(x).length, (i) => x.at(i, i)) : x);

export const MATRICES: Library = {
  transpose,
  crossprod: (x: Container) => timesOwnTranspose(transpose(x)),
  tcrossprod: timesOwnTranspose,
  multiply_lower_tri_self_transpose: (x: Container) => timesOwnTranspose(lowerTriangle(x)),
  quad_form: quadraticForm,
  quad_form_sym: quadraticForm,
  quad_form_diag(x: Container, given: Container) {
    const v = computed(given);
    return scaled(x, v, v);
  },
  diag_pre_multiply: (v: Container, x: Container) => scaled(x, computed(v)),
  diag_post_multiply: (x: Container, v: Container) => scaled(x, undefined, computed(v)),
  trace,
  trace_dot: (a: Container, b: Container) => total(mapElements([a, transpose(b)], mul)),
  trace_quad_form: (a: Container, b: Container) => trace(quadraticForm(a, b)),
  trace_gen_quad_form: (d: Container, a: Container, b: Container) => trace(multiply(d, quadraticForm(a, b))),
  diagonal,
  identity_matrix: identity,
  diag_matrix(given: Container) {
    const v = computed(given);
    return matrix(v.length, v.length, (i, j) => select(eq(i, j), v.at(i), 0));
  },
  add_diag(x: Container, given: Numeric) {
    const { length } = diagonal(x);
    const d = isContainer(given) ? computed(given) : vector(length, () => given);
    checkSizes(d.length, length, "the sizes of the diagonal and of what is added to it");
    return matrix(x.rows, x.columns, (i, j) => add(x.at(i, j), select(eq(i, j), d.at(i), 0)));
  },
  symmetrize_from_lower_tri(x: Container) {
    checkSquare(x);
    return x.view("matrix", x.dims, (i, j) => [select(ge(i, j), i, j), min(i, j)]);
  },
};
