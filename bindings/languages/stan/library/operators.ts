// Stan's operators, under the names of the functions that do the same. Products of matrices are in matrices.ts.
import {
  add,
  and,
  div,
  eq,
  floor,
  ge,
  gt,
  isContainer,
  keep,
  type Library,
  le,
  lt,
  mapElements,
  mul,
  type Numeric,
  ne,
  neg,
  not,
  op,
  or,
  pow,
  rejectUnless,
  type Scalar,
  select,
  sub,
  vectorized,
} from "../code/index.js";
import { multiply } from "./matrices.js";
import { divideRight } from "./solvers.js";

/** Rounds towards 0. */
export function truncate(x: Scalar): Scalar {
  const kept = keep(x);
  return select(lt(kept, 0), sub(0, floor(neg(kept))), floor(kept));
}

function checkedDivisor(divisor: Scalar): Scalar {
  rejectUnless(ne(divisor, 0), "an int must not be divided by 0");
  return divisor;
}

function integerQuotient(a: Scalar, b: Scalar): Scalar {
  const quotient = div(a, checkedDivisor(b));
  return and(ge(a, 0), gt(b, 0)) === 1 ? floor(quotient) : truncate(quotient);
}

export const OPERATORS: Library = {
  add: vectorized(add),
  plus: (x: Numeric) => x,
  subtract: vectorized(sub),
  minus(x: Numeric) {
    // An int has no -0.
    return mapElements([x], this.integers[0] ? (n) => sub(0, n) : neg);
  },
  multiply,
  divide(a: Numeric, b: Numeric) {
    if (isContainer(a) && isContainer(b)) return divideRight(a, b);
    return mapElements([a, b], this.integers.every(Boolean) ? integerQuotient : div);
  },
  modulus: (a: Scalar, b: Scalar) => op("remainder", a, checkedDivisor(b)),
  elt_multiply: vectorized(mul),
  elt_divide(a: Numeric, b: Numeric) {
    return mapElements([a, b], this.integers.every(Boolean) ? integerQuotient : div);
  },
  pow: vectorized(pow),
  logical_eq: eq,
  logical_neq: ne,
  logical_lt: lt,
  logical_lte: le,
  logical_gt: gt,
  logical_gte: ge,
  logical_negation: not,
  logical_and: (a: Scalar, b: Scalar) => and(ne(a, 0), ne(b, 0)),
  logical_or: (a: Scalar, b: Scalar) => or(ne(a, 0), ne(b, 0)),
};
