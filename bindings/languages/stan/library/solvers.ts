// Linear systems, inverses and determinants.
import {
  add,
  applyIntrinsic,
  type Container,
  checkSizes,
  computed,
  exp,
  gt,
  type Library,
  log,
  mul,
  rejectUnless,
  type Scalar,
  sub,
  sumOver,
  Tuple,
  when,
} from "../code/index.js";
import { checkSquare, identity, transpose } from "./matrices.js";

/** The lower factor. It rejects a matrix that is not positive definite. */
export function cholesky(x: Container): Container {
  const size = checkSquare(x);
  const factor = applyIntrinsic("cholesky", [x], [size], "matrix", x.dims);
  // A failure spoils every later row.
  const last = sub(size, 1);
  when(gt(size, 0), () => rejectUnless(gt(factor.at(last, last), 0), "the matrix must be positive definite"));
  return factor;
}

/** Solves L x = b, or L' x = b, for each row b of a matrix, or for a vector. */
export function solveRows(lower: Container, rows: Container, transposed = false): Container {
  const size = checkSquare(lower);
  checkSizes(size, rows.dims[rows.dims.length - 1], "the sizes of the matrix and of what it divides");
  const count = rows.dims.length === 2 ? rows.length : 1;
  return applyIntrinsic("solveTriangular", [lower, rows], [size, count, +transposed], rows.base, rows.dims);
}

/** L \ b, or L' \ b, for a vector or a matrix b. */
export const solveLower = (lower: Container, b: Container, transposed = false): Container =>
  transpose(solveRows(lower, transpose(b), transposed));

/** b / (L L'). */
const overProduct = (b: Container, lower: Container): Container =>
  solveRows(lower, solveRows(lower, b), true);

export const logDeterminantOfFactor = (lower: Container): Scalar =>
  mul(
    2,
    sumOver(lower.rows, (i) => log(lower.at(i, i))),
  );

/** a \ b. */
export function divideLeft(a: Container, b: Container): Container {
  const size = checkSquare(a);
  checkSizes(size, b.rows, "the sizes of the matrix and of what it divides");
  return applyIntrinsic("solveGeneral", [a, b], [size, b.columns], b.base, b.dims);
}

/** b / a. */
export const divideRight = (b: Container, a: Container): Container =>
  transpose(divideLeft(transpose(a), transpose(b)));

/** The log of the determinant's size, and its sign. */
const logDeterminant = (x: Container): Container =>
  applyIntrinsic("logDeterminant", [x], [checkSquare(x)], "vector", [2]);

/** The eigenvectors as rows, and then the eigenvalues in rising order. */
function eigensystem(x: Container): [vectors: Container, values: Container] {
  const size = checkSquare(x);
  const all = applyIntrinsic("eigenSymmetric", [x], [size], "matrix", [add(size, 1), size]);
  return [all.view("matrix", x.dims, (i, j) => [j, i]), all.item(size)];
}

export const SOLVERS: Library = {
  cholesky_decompose: cholesky,
  mdivide_left: divideLeft,
  mdivide_right: divideRight,
  mdivide_left_tri_low: (lower: Container, b: Container) => solveLower(lower, b),
  mdivide_right_tri_low: (b: Container, lower: Container) => solveRows(lower, b, true),
  mdivide_left_spd: (a: Container, b: Container) => transpose(overProduct(transpose(b), cholesky(a))),
  mdivide_right_spd: (b: Container, a: Container) => overProduct(b, cholesky(a)),
  inverse: (x: Container) => divideLeft(x, identity(x.rows)),
  inverse_spd: (x: Container) => overProduct(identity(x.rows), cholesky(x)),
  chol2inv: (lower: Container) => overProduct(identity(lower.rows), computed(lower)),
  log_determinant: (x: Container) => logDeterminant(x).at(0),
  log_determinant_spd: (x: Container) => logDeterminantOfFactor(cholesky(x)),
  determinant(x: Container) {
    const parts = logDeterminant(x);
    return mul(exp(parts.at(0)), parts.at(1));
  },
  eigenvectors_sym: (x: Container) => eigensystem(x)[0],
  eigenvalues_sym: (x: Container) => eigensystem(x)[1],
  eigendecompose_sym: (x: Container) => new Tuple(eigensystem(x)),
};
