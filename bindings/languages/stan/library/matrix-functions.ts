// QR, the singular value decomposition, the pseudo-inverse, and powers and exponentials of matrices.
import * as kernels from "#kernels/matrix-functions";
import type { Intrinsic } from "../../../compiler/program/intrinsics/intrinsic.js";
import {
  add,
  applyIntrinsic,
  type Container,
  computed,
  copy,
  forEachIndex,
  ge,
  keep,
  type Library,
  loop,
  max,
  min,
  mul,
  rejectUnless,
  type Scalar,
  select,
  Tuple,
} from "../code/index.js";
import { numerical } from "./intrinsics.js";
import { checkSquare, identity, multiply, transpose } from "./matrices.js";

export const MATRIX_INTRINSICS: Readonly<Record<string, Intrinsic>> = {
  qr: numerical(([rows, columns, width]) => rows * (columns + width), kernels.qr, kernels.qrAdjoint),
  svd: numerical(([rows, columns]) => (rows + columns + 1) * columns, kernels.svd, kernels.svdAdjoint),
  pseudoInverse: numerical(
    ([rows, columns]) => rows * columns,
    kernels.pseudoInverse,
    kernels.pseudoInverseAdjoint,
  ),
  exponential: numerical(([size]) => size * size, kernels.exponential, kernels.exponentialAdjoint),
};

/** Q has `width` columns, and R has `height` rows. */
function qr(x: Container, width: Scalar, height = width): [q: Container, r: Container] {
  const { rows, columns } = x;
  const all = applyIntrinsic("qr", [transpose(x)], [rows, columns, width], "matrix", [
    add(columns, width),
    rows,
  ]);
  return [
    all.view("matrix", [rows, width], (i, j) => [add(columns, j), i]),
    all.view("matrix", [height, columns], (i, j) => [j, i]),
  ];
}

const fullQr = (x: Container): Container[] => qr(x, x.rows);
const thinQr = (x: Container): Container[] => qr(x, keep(min(x.rows, x.columns)));

/** The kernels take a matrix by the lines along its longer side. These are its columns if it is tall. */
function longLines(x: Container): { isTall: Scalar; long: Scalar; short: Scalar; lines: Container } {
  const [isTall, long, short] = [ge, max, min].map((f) => keep(f(x.rows, x.columns)));
  const lines = x.view("matrix", [short, long], (k, i) => [select(isTall, i, k), select(isTall, k, i)]);
  return { isTall, long, short, lines };
}

function svd(x: Container): [u: Container, values: Container, v: Container] {
  const { isTall, long, short, lines } = longLines(x);
  const all = applyIntrinsic("svd", [lines], [long, short], "vector", [mul(add(long, short, 1), short)]);
  const vectors = (length: Scalar, start: Scalar): Container =>
    all.view("matrix", [length, short], (i, k) => [add(start, mul(k, length), i)]);
  const second = keep(mul(long, short));
  return [
    vectors(x.rows, select(isTall, 0, second)),
    all.view("vector", [short], (k) => [add(second, mul(short, short), k)]),
    vectors(x.columns, select(isTall, second, 0)),
  ];
}

function pseudoInverse(x: Container): Container {
  const { isTall, long, short, lines } = longLines(x);
  const inverse = applyIntrinsic("pseudoInverse", [lines], [long, short], "matrix", [short, long]);
  return inverse.view("matrix", [x.columns, x.rows], (i, j) => [select(isTall, i, j), select(isTall, j, i)]);
}

const product = (a: Container, b: Container): Container => multiply(a, b) as Container;

const exponential = (x: Container): Container =>
  applyIntrinsic("exponential", [x], [checkSquare(x)], "matrix", x.dims);

/** A known exponent is reached by squaring. */
function power(given: Container, exponent: Scalar): Container {
  const [x, size] = [computed(given), checkSquare(given)];
  rejectUnless(ge(exponent, 0), "the exponent must be at least 0", exponent);
  if (exponent === 1) return x;
  if (typeof exponent === "number" && exponent > 1) {
    const even = power(product(x, x), exponent >> 1);
    return exponent % 2 === 0 ? even : product(even, x);
  }
  const result = copy(identity(size));
  loop(exponent, () => {
    const next = product(result, x);
    forEachIndex(x.dims, (...index) => result.set(index, next.at(...index)));
  });
  return result;
}

export const MATRIX_FUNCTIONS: Library = {
  qr: (x: Container) => new Tuple(fullQr(x)),
  qr_Q: (x: Container) => fullQr(x)[0],
  // The rows of R that the thin form lacks are zeros, so the full Q is not needed.
  qr_R: (x: Container) => qr(x, keep(min(x.rows, x.columns)), x.rows)[1],
  qr_thin: (x: Container) => new Tuple(thinQr(x)),
  qr_thin_Q: (x: Container) => thinQr(x)[0],
  qr_thin_R: (x: Container) => thinQr(x)[1],
  svd: (x: Container) => new Tuple(svd(x)),
  svd_U: (x: Container) => svd(x)[0],
  singular_values: (x: Container) => svd(x)[1],
  svd_V: (x: Container) => svd(x)[2],
  generalized_inverse: pseudoInverse,
  matrix_exp: exponential,
  matrix_exp_multiply: (a: Container, b: Container) => product(exponential(a), b),
  scale_matrix_exp_multiply: (t: Scalar, a: Container, b: Container) =>
    product(exponential(multiply(t, a) as Container), b),
  matrix_power: power,
};
