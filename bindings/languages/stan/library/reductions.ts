// Functions that reduce a container to a number, or that run along it.
import { LEAST_SHIFT } from "../../../compiler/graph/elementwise.js";
import {
  abs,
  add,
  allocate,
  assign,
  type Container,
  checkSizes,
  computed,
  div,
  exp,
  forEachIndex,
  gt,
  increase,
  isContainer,
  keep,
  type Library,
  log,
  log1m,
  logAddExp,
  loop,
  mapElements,
  max,
  min,
  mul,
  type Numeric,
  op,
  type Reader,
  rejectUnless,
  type Scalar,
  sqrt,
  square,
  sub,
  sumOver,
  sumOverIndices,
  total,
  variable,
  vector,
} from "../code/index.js";

const each = (x: Container, apply: Reader): Container => mapElements([x], apply) as Container;

function reduce(x: Container, initial: number, step: (state: Scalar, element: Scalar) => Scalar): Scalar {
  const state = variable(initial);
  forEachIndex(x.dims, (...index) => assign(state, step(state, x.at(...index))));
  return state;
}

/** The largest term is subtracted before exp and added back after log, so that nothing overflows. */
export function logSumExp(given: Container): Scalar {
  if (given.dims.length === 1 && given.length === 2) return keep(logAddExp(given.at(0), given.at(1)));
  const x = computed(given);
  const shift = reduce(x, LEAST_SHIFT, (most, element) => op("larger", most, element));
  const decays = sumOverIndices(x.dims, (...index) => op("decay", sub(x.at(...index), shift)));
  return keep(add(shift, op("logOfDecays", decays)));
}

export function logSoftmax(given: Container): Container {
  const x = computed(given);
  const normalizer = logSumExp(x);
  return each(x, (element) => sub(element, normalizer));
}

export const softmax = (x: Container): Container => each(logSoftmax(x), exp);

export function dotProduct(a: Container, b: Container): Scalar {
  checkSizes(a.length, b.length);
  return sumOver(a.length, (i) => mul(a.at(i), b.at(i)));
}

export const dotSelf = (x: Container): Scalar => total(each(x, square));

export function cumulativeSum(x: Container): Container {
  const [sums, sum] = [allocate(x.base, x.dims), variable(0)];
  loop(x.length, (i) => {
    increase(sum, x.at(i));
    sums.set([i], sum);
  });
  return sums;
}

function mean(x: Container): Scalar {
  rejectUnless(gt(x.size, 0), "the argument must not be empty");
  return div(total(x), x.size);
}

function variance(given: Container): Scalar {
  const x = computed(given);
  const center = keep(mean(x));
  return div(total(each(x, (element) => square(sub(element, center)))), max(1, sub(x.size, 1)));
}

function extreme(pick: typeof min, ofNone: number): (x: Numeric, y?: Scalar) => Scalar {
  return (x, y) => {
    if (!isContainer(x)) return pick(x, y as Scalar);
    return x.values ? x.values.reduce((a, b) => pick(a, b) as number, ofNone) : reduce(x, ofNone, pick);
  };
}

function logMix(theta: Numeric, first: Numeric, second?: Scalar): Scalar {
  if (!isContainer(theta))
    return logAddExp(add(log(theta), first as Scalar), add(log1m(theta), second as Scalar));
  const [logs, densities] = [computed(each(theta, log)), first as Container];
  const mix = (one: Container): Scalar => logSumExp(mapElements([logs, one], add) as Container);
  return densities.dims.length === 1
    ? mix(densities)
    : sumOver(densities.length, (n) => mix(densities.item(n)));
}

const squaredDistance = (a: Numeric, b: Numeric): Scalar =>
  total(mapElements([a, b], (x, y) => square(sub(x, y))));

/** The sums of a × b along each row, or down each column. */
const products =
  (along: "rows" | "columns") =>
  (a: Container, b?: Container): Container => {
    const terms = (b ? mapElements([a, b], mul) : each(a, square)) as Container;
    const at = (i: Scalar, j: Scalar): Scalar =>
      a.base === "matrix" ? terms.at(i, j) : terms.at(a.base === "vector" ? i : j);
    return along === "rows"
      ? vector(a.rows, (i) => sumOver(a.columns, (j) => at(i, j)))
      : vector(a.columns, (j) => sumOver(a.rows, (i) => at(i, j)));
  };

/** For an array of vectors, applies `f` to each. */
const onVectors =
  (f: (x: Container) => Container) =>
  (x: Container): Container => {
    if (x.dims.length === 1) return f(x);
    const result = allocate(x.base, x.dims);
    loop(x.length, (n) => {
      const item = onVectors(f)(x.item(n));
      forEachIndex(item.dims, (...index) => result.set([n, ...index], item.at(...index)));
    });
    return result;
  };

export const REDUCTIONS: Library = {
  // A sum of data is often a size, which is best known.
  sum: (x: Container) => x.values?.reduce((a, b) => a + b, 0) ?? total(x),
  prod: (x: Container) => reduce(x, 1, mul),
  min: extreme(min, Infinity),
  max: extreme(max, -Infinity),
  mean,
  variance,
  sd: (x: Container) => sqrt(variance(x)),
  norm1: (x: Container) => total(each(x, abs)),
  norm2: (x: Container) => sqrt(dotSelf(x)),
  distance: (a: Numeric, b: Numeric) => sqrt(squaredDistance(a, b)),
  squared_distance: squaredDistance,
  dot_product: dotProduct,
  dot_self: dotSelf,
  rows_dot_product: products("rows"),
  rows_dot_self: products("rows"),
  columns_dot_product: products("columns"),
  columns_dot_self: products("columns"),
  cumulative_sum: cumulativeSum,
  log_sum_exp: (x: Numeric, y?: Numeric) =>
    y === undefined ? logSumExp(x as Container) : mapElements([x, y], logAddExp),
  log_mix: logMix,
  softmax: onVectors(softmax),
  log_softmax: onVectors(logSoftmax),
};
