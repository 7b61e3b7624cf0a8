// Applies the transforms to whole variables, arrays included, and checks that values meet their constraints.
import {
  abs,
  add,
  allocate,
  applyIntrinsic,
  BASE_RANK,
  type Call,
  type Container,
  checkSizes,
  computed,
  copy,
  eq,
  forEachIndex,
  ge,
  gt,
  isContainer,
  keep,
  type Library,
  le,
  loop,
  loopFrom,
  mapElements,
  min,
  type Numeric,
  not,
  type Part,
  type Reader,
  rejectOutside,
  report,
  type Scalar,
  sub,
  total,
  when,
} from "../code/index.js";
import { transpose } from "./matrices.js";
import { dotSelf } from "./reductions.js";
import { ELEMENT_TRANSFORMS, type Jacobian, TRANSFORMS } from "./transforms.js";

/** How far a sum, a length or a symmetry may be off, as in Stan. */
const TOLERANCE = 1e-8;

const arrayDims = (x: Container): readonly Scalar[] => x.dims.slice(0, x.dims.length - BASE_RANK[x.base]);

/** Visits each vector or matrix of an array, or the one that is given. */
function eachItem(x: Container, visit: (item: Container, index: Scalar[]) => void): void {
  const outer = arrayDims(x);
  forEachIndex(outer, (...index) =>
    visit(
      index.reduce((part: Container, i) => part.item(i), x),
      index,
    ),
  );
}

/** Applies `f`, whose result has the sizes `dims`, to each vector or matrix of an array. */
function mapItems(x: Container, dims: readonly Scalar[], f: (item: Container) => Container): Container {
  const base = dims.length === 2 ? "matrix" : "vector";
  if (!x.isArray) return copy(f(x)).withBase(base);
  const result = allocate(base, [...arrayDims(x), ...dims]);
  eachItem(x, (item, outer) => {
    const own = f(item);
    forEachIndex(dims, (...index) => result.set([...outer, ...index], own.at(...index)));
  });
  return result;
}

/** Computes each element once, now, since that may add to the Jacobian. */
function mapOnce(args: readonly Numeric[], apply: Reader): Numeric {
  const result = mapElements(args, apply);
  return isContainer(result) ? copy(result) : keep(result);
}

/** The sizes of the unconstrained form of one vector or matrix. */
export const freeDims = (name: string, dims: readonly Scalar[]): readonly Scalar[] =>
  TRANSFORMS[name]?.freeDims(...dims) ?? dims;

/** `args` are the bounds, or else the sizes of one constrained vector or matrix. */
export function constrain(name: string, jacobian: Jacobian, y: Numeric, args: readonly Numeric[]): Numeric {
  const [elementwise, whole] = [ELEMENT_TRANSFORMS[name], TRANSFORMS[name]];
  if (elementwise)
    return mapOnce([y, ...args], (free, ...bounds) => elementwise.constrain(jacobian, free, ...bounds));
  const dims = args as Scalar[];
  return whole
    ? mapItems(computed(y as Container), dims, (item) => whole.constrain(jacobian, item, ...dims))
    : y;
}

export function unconstrain(name: string, x: Numeric, bounds: readonly Numeric[]): Numeric {
  const [elementwise, whole] = [ELEMENT_TRANSFORMS[name], TRANSFORMS[name]];
  if (elementwise) return mapOnce([x, ...bounds], elementwise.unconstrain);
  if (!whole || !isContainer(x)) return x;
  return mapItems(computed(x), whole.freeDims(...x.dims.slice(arrayDims(x).length)), whole.unconstrain);
}

/** Rejects unless `test` holds. `problem` follows the name of what is checked. */
type Demand = (test: Scalar, ...problem: Part[]) => void;
type Check = (x: Container, demand: Demand) => void;

const subscript = (index: readonly Scalar[]): Part[] =>
  index.length === 0 ? [] : [...index.flatMap((i, axis) => [axis === 0 ? "[" : ",", add(i, 1)]), "]"];

function near(demand: Demand, what: Part[], value: Scalar, wanted: Scalar): void {
  const kept = keep(value);
  demand(
    le(abs(sub(kept, wanted)), TOLERANCE),
    " must have ",
    ...what,
    " equal to ",
    wanted,
    ", but it is ",
    kept,
  );
}

function element(
  demand: Demand,
  x: Container,
  index: Scalar[],
  holds: (value: Scalar) => Scalar,
  ...what: Part[]
): void {
  demand(
    holds(x.at(...index)),
    " must have ",
    ...what,
    ", but its element ",
    ...subscript(index),
    " is ",
    x.at(...index),
  );
}

const rows =
  (what: string, check: (row: Container, demand: Demand, which: Part[]) => void): Check =>
  (x, demand) =>
    loop(x.rows, (i) => check(x.item(i), demand, [` in ${what} `, add(i, 1)]));

const sumsTo =
  (wanted: number) =>
  (x: Container, demand: Demand, which: Part[] = []): void =>
    near(demand, ["a sum", ...which], total(x), wanted);

function simplex(x: Container, demand: Demand, which: Part[] = []): void {
  sumsTo(1)(x, demand, which);
  loop(x.length, (i) => element(demand, x, [i], (value) => ge(value, 0), "no negative element", ...which));
}

const unit = (x: Container, demand: Demand, which: Part[] = []): void =>
  near(demand, ["a squared length", ...which], dotSelf(x), 1);

const ordered: Check = (x, demand) =>
  loopFrom(1, x.length, (i) =>
    element(demand, x, [i], (value) => gt(value, x.at(sub(i, 1))), "rising elements"),
  );

const choleskyFactor: Check = (x, demand) =>
  loop(min(x.rows, x.columns), (i) => {
    element(demand, x, [i, i], (value) => gt(value, 0), "a positive diagonal");
    loopFrom(add(i, 1), x.columns, (j) =>
      element(demand, x, [i, j], (value) => eq(value, 0), "only 0 above its diagonal"),
    );
  });

const covariance: Check = (x, demand) => {
  loop(x.rows, (i) =>
    loop(i, (j) => near(demand, ["its element ", ...subscript([i, j])], x.at(i, j), x.at(j, i))),
  );
  const factor = applyIntrinsic("cholesky", [x], [x.rows], "matrix", x.dims);
  loop(x.rows, (i) => demand(gt(factor.at(i, i), 0), " must be positive definite"));
};

const all =
  (...checks: Check[]): Check =>
  (x, demand) => {
    for (const check of checks) check(x, demand);
  };
const columns =
  (check: Parameters<typeof rows>[1]): Check =>
  (x, demand) =>
    rows("column", check)(transpose(x), demand);

const CHECKS: Readonly<Record<string, Check>> = {
  ordered,
  positive_ordered: all(ordered, (x, demand) =>
    loop(min(1, x.length), (i) => element(demand, x, [i], (value) => ge(value, 0), "no negative element")),
  ),
  unit_vector: unit,
  sum_to_zero: (x, demand) =>
    (x.base === "matrix" ? all(rows("row", sumsTo(0)), columns(sumsTo(0))) : sumsTo(0))(x, demand),
  simplex,
  stochastic_row: rows("row", simplex),
  stochastic_column: columns(simplex),
  cholesky_factor_cov: choleskyFactor,
  cholesky_factor_corr: all(choleskyFactor, rows("row", unit)),
  cov_matrix: covariance,
  corr_matrix: all(covariance, (x, demand) =>
    loop(x.rows, (i) => near(demand, ["its element ", ...subscript([i, i])], x.at(i, i), 1)),
  ),
};

function checkBound(label: readonly Part[], x: Numeric, side: "least" | "most", bound: Numeric): void {
  const dims = isContainer(x) ? x.dims : [];
  if (isContainer(bound))
    for (const [axis, size] of bound.dims.entries())
      checkSizes(dims[axis], size, "the sizes of a variable and of its bound");
  forEachIndex(dims, (...index) => {
    const [value, limit] = [x, bound].map((part) => (isContainer(part) ? part.at(...index) : part));
    const [lower, upper] = side === "least" ? [limit, Infinity] : [-Infinity, limit];
    rejectOutside(value, lower, upper, ...label, ...subscript(index), ` must be at ${side} `, limit);
  });
}

/** Rejects a value that breaks a constraint, in a message that starts with `label` and has the index. */
export function checkConstraint(
  label: readonly Part[],
  name: string,
  x: Numeric,
  bounds: readonly Numeric[],
): void {
  if (name.startsWith("lower")) checkBound(label, x, "least", bounds[0]);
  if (name.includes("upper")) checkBound(label, x, "most", bounds[bounds.length - 1]);
  if (!CHECKS[name]) return;
  eachItem(computed(x as Container), (item, index) =>
    CHECKS[name](item, (test, ...problem) =>
      when(not(test), () => report("reject", ...label, ...subscript(index), ...problem, ".")),
    ),
  );
}

/** The sizes of one constrained vector or matrix, from the arguments of a function such as `simplex_constrain`. */
function sizesFor(name: string, y: Container, given: readonly Scalar[]): Scalar[] {
  const free = y.dims.slice(arrayDims(y).length);
  // Without sizes, the transform takes a fixed number from each.
  if (given.length === 0)
    return free.map((size, axis) =>
      keep(
        sub(
          size,
          freeDims(
            name,
            free.map(() => 0),
          )[axis],
        ),
      ),
    );
  const dims = [given[0], given[1] ?? given[0]];
  checkSizes(
    y.dims[y.dims.length - 1],
    freeDims(name, dims)[0],
    "the size of the vector and the number of free values",
  );
  return dims;
}

function functionsFor(name: string): [string, Library[string]][] {
  const apply = (jacobian: Jacobian, y: Numeric, args: Numeric[]): Numeric =>
    constrain(name, jacobian, y, TRANSFORMS[name] ? sizesFor(name, y as Container, args as Scalar[]) : args);
  return [
    [`${name}_constrain`, (y: Numeric, ...args: Numeric[]) => apply(() => undefined, y, args)],
    [
      `${name}_jacobian`,
      function (this: Call, y: Numeric, ...args: Numeric[]) {
        return apply(this.addJacobian, y, args);
      },
    ],
    [
      `${name}_unconstrain`,
      (given: Numeric, ...bounds: Numeric[]) => {
        const x = isContainer(given) ? computed(given) : given;
        checkConstraint(["the argument"], name, x, bounds);
        return unconstrain(name, x, bounds);
      },
    ],
  ];
}

export const CONSTRAINTS: Library = Object.fromEntries(
  Object.keys({ ...ELEMENT_TRANSFORMS, ...TRANSFORMS }).flatMap(functionsFor),
);
