// The maps from unconstrained numbers to Stan's constrained types, and back. They are those of the Stan Reference
// Manual 2.39, "Constraint Transforms", so an unconstrained point means the same here as there.
import {
  add,
  allocate,
  assign,
  type Container,
  choose,
  computed,
  div,
  eq,
  exp,
  failUnless,
  ge,
  gt,
  increase,
  keep,
  log,
  logistic,
  loop,
  loopFrom,
  lt,
  mapElements,
  min,
  mul,
  neg,
  op,
  type Reader,
  rejectUnless,
  type Scalar,
  select,
  softplus,
  sqrt,
  square,
  sub,
  variable,
  vector,
} from "../code/index.js";
import { arctanh } from "./elementary.js";
import { timesOwnTranspose, transpose } from "./matrices.js";
import { dotSelf, logSumExp } from "./reductions.js";
import { cholesky } from "./solvers.js";

/** Adds a term to the log of the Jacobian's determinant. */
export type Jacobian = (term: Scalar) => void;

/** A transform of each element by itself. The bounds are cheap to repeat. */
export interface ElementTransform {
  constrain(jacobian: Jacobian, y: Scalar, ...bounds: Scalar[]): Scalar;
  unconstrain(x: Scalar, ...bounds: Scalar[]): Scalar;
}

/** A transform of a whole vector or matrix, whose sizes are `dims`. */
export interface Transform {
  /** The sizes of the unconstrained vector or matrix. */
  freeDims(...dims: Scalar[]): Scalar[];
  constrain(jacobian: Jacobian, y: Container, ...dims: Scalar[]): Container;
  unconstrain(x: Container): Container;
}

/** `sign` is 1 for a lower bound and -1 for an upper. An infinite bound is none. */
const oneSided = (sign: number): ElementTransform => ({
  constrain(jacobian, y, bound) {
    const isNone = keep(eq(bound, -sign * Infinity));
    jacobian(select(isNone, 0, y));
    return select(isNone, y, sign > 0 ? add(exp(y), bound) : sub(bound, exp(y)));
  },
  unconstrain: (x, bound) => select(eq(bound, -sign * Infinity), x, log(mul(sub(x, bound), sign))),
});

const [LOWER, UPPER] = [oneSided(1), oneSided(-1)];

function byBounds(
  lower: Scalar,
  upper: Scalar,
  one: (side: ElementTransform, bound: Scalar) => Scalar,
  both: () => Scalar,
): Scalar {
  return choose(
    eq(upper, Infinity),
    () => one(LOWER, lower),
    () => choose(eq(lower, -Infinity), () => one(UPPER, upper), both),
  );
}

export const ELEMENT_TRANSFORMS: Readonly<Record<string, ElementTransform>> = {
  lower_bound: LOWER,
  upper_bound: UPPER,
  lower_upper_bound: {
    constrain(jacobian, y, lower, upper) {
      rejectUnless(lt(lower, upper), "the upper bound must be above the lower", upper);
      return byBounds(
        lower,
        upper,
        (side, bound) => side.constrain(jacobian, y, bound),
        () => {
          const width = keep(sub(upper, lower));
          jacobian(sub(log(width), add(softplus(y), softplus(neg(y)))));
          return add(lower, mul(width, logistic(y)));
        },
      );
    },
    unconstrain: (x, lower, upper) =>
      byBounds(
        lower,
        upper,
        (side, bound) => side.unconstrain(x, bound),
        () => sub(log(sub(x, lower)), log(sub(upper, x))),
      ),
  },
  offset_multiplier: {
    constrain(jacobian, y, offset, multiplier) {
      rejectUnless(gt(multiplier, 0), "the multiplier must be positive", multiplier);
      jacobian(log(multiplier));
      return add(offset, mul(multiplier, y));
    },
    unconstrain: (x, offset, multiplier) => div(sub(x, offset), multiplier),
  },
};

const each = (x: Container, apply: Reader): Container => mapElements([x], apply) as Container;

const ordered = (positive: boolean): Transform => ({
  freeDims: (size) => [size],
  constrain(jacobian, y) {
    const [x, last] = [allocate("vector", y.dims), variable(0)];
    const start = positive ? 0 : min(1, y.length);
    loop(start, (i) => {
      assign(last, y.at(i));
      x.set([i], last);
    });
    loopFrom(start, y.length, (i) => {
      jacobian(y.at(i));
      increase(last, exp(y.at(i)));
      x.set([i], last);
    });
    return x;
  },
  unconstrain: (x) =>
    vector(x.length, (i) =>
      select(eq(i, 0), positive ? log(x.at(i)) : x.at(i), log(sub(x.at(i), x.at(sub(i, 1))))),
    ),
});

/** The length of the nth Helmert contrast, which is n ones and then -n. */
const contrastNorm = (n: Scalar): Scalar => sqrt(mul(n, add(n, 1)));

/** The sum of the normalised Helmert contrasts, weighted by y. It sums to 0, and has the length of y. */
function fromContrasts(y: Container): Container {
  const [x, later] = [allocate("vector", [add(y.length, 1)]), variable(0)];
  loop(y.length, (k) => {
    const n = keep(sub(y.length, k));
    const weight = keep(div(y.at(sub(n, 1)), contrastNorm(n)));
    x.set([n], sub(later, mul(weight, n)));
    increase(later, weight);
  });
  x.set([0], later);
  return x;
}

function toContrasts(x: Container): Container {
  const [y, earlier] = [allocate("vector", [sub(x.length, 1)]), variable(0)];
  loop(y.length, (i) => {
    const n = keep(add(i, 1));
    increase(earlier, x.at(i));
    y.set([i], div(sub(earlier, mul(n, x.at(n))), contrastNorm(n)));
  });
  return y;
}

/** Applies `f` to each row of a matrix. It changes a row's length by `growth`. */
function byRows(x: Container, growth: number, f: (row: Container) => Container): Container {
  const result = allocate("matrix", [x.rows, add(x.columns, growth)]);
  loop(x.rows, (i) => {
    const row = f(x.item(i));
    loop(result.columns, (j) => result.set([i, j], row.at(j)));
  });
  return result;
}

const byColumns: typeof byRows = (x, growth, f) => transpose(byRows(transpose(x), growth, f));
const bothWays: typeof byRows = (x, growth, f) => byRows(byColumns(x, growth, f), growth, f);

/** Moves the first row and column of a matrix to its end, or back. Stan's basis for a matrix needs that. */
function rotated(x: Container, back = false): Container {
  const source = (i: Scalar, size: Scalar): Scalar =>
    back ? sub(select(eq(i, 0), size, i), 1) : select(eq(add(i, 1), size), 0, add(i, 1));
  return x.view("matrix", x.dims, (i, j) => [source(i, x.rows), source(j, x.columns)]);
}

/** The inverse of the isometric log-ratio transform. */
function toSimplex(jacobian: Jacobian, y: Container): Container {
  const logs = fromContrasts(y);
  const normalizer = logSumExp(logs);
  jacobian(sub(mul(0.5, log(logs.length)), mul(logs.length, normalizer)));
  return each(logs, (x) => exp(sub(x, normalizer)));
}

const fromSimplex = (x: Container): Container => toContrasts(computed(each(x, log)));

const pairs = (n: Scalar): Scalar => div(mul(n, sub(n, 1)), 2);

/** The place of element (i, j) among those below the diagonal, taken row by row or column by column. */
const byRow = (i: Scalar, j: Scalar): Scalar => add(pairs(i), j);
const byColumn = (i: Scalar, j: Scalar, size: Scalar): Scalar =>
  add(sub(pairs(size), pairs(sub(size, j))), sub(sub(i, j), 1));

/**
 * The Cholesky factor of a correlation matrix, from the inverse tanh of its partial correlations z. `power` is how
 * often 1 - z² counts in the Jacobian, in halves, beyond the once for the tanh.
 */
function correlationFactor(
  jacobian: Jacobian,
  y: Container,
  size: Scalar,
  place: typeof byColumn,
  power: Reader,
): Container {
  const factor = allocate("matrix", [size, size]);
  loop(size, (i) => {
    // The length that is left for the rest of the row.
    const left = variable(1);
    loop(i, (j) => {
      const free = keep(y.at(place(i, j, size)));
      const logSech = keep(sub(add(free, Math.LN2), softplus(mul(free, 2))));
      jacobian(mul(logSech, add(power(i, j), 2)));
      factor.set([i, j], mul(op("tanh", free), left));
      assign(left, mul(left, exp(logSech)));
    });
    factor.set([i, i], left);
  });
  return factor;
}

function partialCorrelations(factor: Container, place: typeof byColumn): Container {
  const y = allocate("vector", [pairs(factor.rows)]);
  loop(factor.rows, (i) => {
    const left = variable(1);
    loop(i, (j) => {
      y.set([place(i, j, factor.rows)], arctanh(keep(div(factor.at(i, j), sqrt(left)))));
      assign(left, sub(left, square(factor.at(i, j))));
    });
  });
  return y;
}

/** Visits a lower trapezoid row by row, with the place of each element. The diagonal is visited apart. */
function eachLower(
  rows: Scalar,
  columns: Scalar,
  below: (i: Scalar, j: Scalar, k: Scalar) => void,
  diagonal: (i: Scalar, k: Scalar) => void,
): void {
  const before = (i: Scalar): Scalar =>
    add(pairs(add(min(i, columns), 1)), mul(sub(i, min(i, columns)), columns));
  loop(rows, (i) => loop(min(i, columns), (j) => below(i, j, add(before(i), j))));
  loop(columns, (i) => diagonal(i, add(before(i), i)));
}

const trapezoid = (rows: Scalar, columns: Scalar): Scalar => sub(mul(rows, columns), pairs(columns));

/** `power` is how often each diagonal element counts in the Jacobian. */
function covarianceFactor(
  jacobian: Jacobian,
  y: Container,
  rows: Scalar,
  columns: Scalar,
  power: Reader,
): Container {
  failUnless(ge(rows, columns), "a Cholesky factor must have at least as many rows as columns");
  const factor = allocate("matrix", [rows, columns]);
  eachLower(
    rows,
    columns,
    (i, j, k) => factor.set([i, j], y.at(k)),
    (i, k) => {
      jacobian(mul(y.at(k), power(i)));
      factor.set([i, i], exp(y.at(k)));
    },
  );
  return factor;
}

function fromCovarianceFactor(factor: Container): Container {
  const { rows, columns } = factor;
  const y = allocate("vector", [trapezoid(rows, columns)]);
  eachLower(
    rows,
    columns,
    (i, j, k) => y.set([k], factor.at(i, j)),
    (i, k) => y.set([k], log(factor.at(i, i))),
  );
  return y;
}

export const TRANSFORMS: Readonly<Record<string, Transform>> = {
  ordered: ordered(false),
  positive_ordered: ordered(true),
  unit_vector: {
    freeDims: (size) => [size],
    constrain(jacobian, y) {
      const squaredLength = dotSelf(y);
      rejectUnless(gt(squaredLength, 0), "the unconstrained values of a unit vector must not all be 0");
      jacobian(mul(squaredLength, -0.5));
      const length = keep(sqrt(squaredLength));
      return each(y, (element) => div(element, length));
    },
    unconstrain: (x) => x,
  },
  sum_to_zero: {
    freeDims: (...dims) => dims.map((size) => sub(size, 1)),
    constrain: (_, y) => (y.base === "matrix" ? rotated(bothWays(y, 1, fromContrasts)) : fromContrasts(y)),
    unconstrain: (x) => (x.base === "matrix" ? bothWays(rotated(x, true), -1, toContrasts) : toContrasts(x)),
  },
  simplex: { freeDims: (size) => [sub(size, 1)], constrain: toSimplex, unconstrain: fromSimplex },
  stochastic_row: {
    freeDims: (rows, columns) => [rows, sub(columns, 1)],
    constrain: (jacobian, y) => byRows(y, 1, (row) => toSimplex(jacobian, row)),
    unconstrain: (x) => byRows(x, -1, fromSimplex),
  },
  stochastic_column: {
    freeDims: (rows, columns) => [sub(rows, 1), columns],
    constrain: (jacobian, y) => byColumns(y, 1, (column) => toSimplex(jacobian, column)),
    unconstrain: (x) => byColumns(x, -1, fromSimplex),
  },
  cholesky_factor_corr: {
    freeDims: (size) => [pairs(size)],
    constrain: (jacobian, y, size) =>
      correlationFactor(jacobian, y, size, byRow, (i, j) => sub(sub(i, j), 1)),
    unconstrain: (x) => partialCorrelations(x, byRow),
  },
  corr_matrix: {
    freeDims: (size) => [pairs(size)],
    constrain: (jacobian, y, size) =>
      timesOwnTranspose(correlationFactor(jacobian, y, size, byColumn, (_, j) => sub(sub(size, j), 2))),
    unconstrain: (x) => partialCorrelations(cholesky(x), byColumn),
  },
  cholesky_factor_cov: {
    freeDims: (rows, columns) => [trapezoid(rows, columns)],
    constrain: (jacobian, y, rows, columns) => covarianceFactor(jacobian, y, rows, columns, () => 1),
    unconstrain: fromCovarianceFactor,
  },
  cov_matrix: {
    freeDims: (size) => [trapezoid(size, size)],
    constrain(jacobian, y, size) {
      jacobian(mul(size, Math.LN2));
      return timesOwnTranspose(covarianceFactor(jacobian, y, size, size, (i) => add(sub(size, i), 1)));
    },
    unconstrain: (x) => fromCovarianceFactor(cholesky(x)),
  },
};
