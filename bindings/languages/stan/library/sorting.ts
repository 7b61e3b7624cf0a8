// Sorting, ranks and quantiles.
import type { Intrinsic } from "../../../compiler/program/intrinsics/intrinsic.js";
import {
  add,
  and,
  applyIntrinsic,
  type Container,
  choose,
  computed,
  eq,
  failUnless,
  floor,
  gt,
  isContainer,
  keep,
  type Library,
  le,
  loop,
  lt,
  mapElements,
  min,
  mul,
  type Numeric,
  rejectUnless,
  type Scalar,
  select,
  sub,
  sumOver,
} from "../code/index.js";
import { numerical } from "./intrinsics.js";

/** The sorted values, and then where each came from, counting from 1. Equal values keep their order. */
export const sort: Intrinsic = numerical(
  ([count]) => 2 * count,
  (out, x, count, direction) => {
    const order = Array.from(x.keys()).sort((i, j) => direction * (x[i] - x[j]) || i - j);
    for (let k = 0; k < count; k++) {
      out[k] = x[order[k]];
      out[count + k] = order[k] + 1;
    }
  },
  (out, _x, result, weights, count) => {
    for (let k = 0; k < count; k++) out[result[count + k] - 1] = weights[k];
  },
);

const RISING = 1;
const FALLING = -1;

/** A matrix with a row of values and a row of indices. */
const sorted = (x: Container, direction: number): Container =>
  applyIntrinsic("sort", [x], [x.length, direction], "matrix", [2, x.length]);

function sortedValues(given: Container, direction: number): Container {
  const x = computed(given);
  loop(x.length, (i) => rejectUnless(eq(x.at(i), x.at(i)), "no element may be NaN"));
  return sorted(x, direction).item(0);
}

/** The number of elements below element `index`. */
function rank(given: Container, index: Scalar): Scalar {
  const x = computed(given);
  failUnless(and(le(1, index), le(index, x.length)), "the index must be from 1 to the size", index);
  const own = keep(x.at(sub(index, 1)));
  return sumOver(x.length, (i) => lt(x.at(i), own));
}

/** Type 7 of Hyndman and Fan (1996). With no values, it is 0 or an empty array. */
function quantile(x: Container, chances: Numeric): Numeric {
  const [values, last] = [sortedValues(x, RISING), keep(sub(x.length, 1))];
  const at = (p: Scalar): Scalar => {
    rejectUnless(and(le(0, p), le(p, 1)), "the probability must be from 0 to 1", p);
    const below = keep(floor(mul(last, p)));
    const share = keep(sub(mul(last, p), below));
    const between = add(
      mul(sub(1, share), values.at(below)),
      mul(share, values.at(min(add(below, 1), last))),
    );
    return select(eq(share, 0), values.at(below), between);
  };
  const hasValues = gt(x.length, 0);
  if (!isContainer(chances))
    return choose(
      hasValues,
      () => at(chances),
      () => 0,
    );
  return mapElements([chances.view("scalar", [keep(select(hasValues, chances.length, 0))], (i) => [i])], at);
}

export const SORTING: Library = {
  sort_asc: (x: Container) => sortedValues(x, RISING),
  sort_desc: (x: Container) => sortedValues(x, FALLING),
  sort_indices_asc: (x: Container) => sorted(x, RISING).item(1),
  sort_indices_desc: (x: Container) => sorted(x, FALLING).item(1),
  rank,
  quantile,
};
