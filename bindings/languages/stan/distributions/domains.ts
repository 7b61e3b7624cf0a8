// The checks that Stan's distributions make of their arguments. One that fails rejects the point.
import type { Range } from "../../../distributions/family.js";
import {
  abs,
  and,
  type Container,
  capture,
  checkSizes,
  computed,
  emit,
  expressionOf,
  forEachIndex,
  isContainer,
  keep,
  le,
  loop,
  lt,
  type Numeric,
  not,
  rejectUnless,
  type Scalar,
  sub,
  when,
} from "../code/index.js";
import { checkConstraint } from "../library/constraints.js";
import { checkSquare } from "../library/matrices.js";
import { cholesky } from "../library/solvers.js";

/** Stan allows a symmetry to be off by this much. */
const TOLERANCE = 1e-8;

/** An interval: its words, then each end with the comparison that a value must pass there. */
type Interval = readonly [words: string, lower: number, above: typeof lt, upper: number, below: typeof lt];

const DOMAINS = {
  number: ["a number", -Infinity, le, Infinity, le],
  real: ["finite", -Infinity, lt, Infinity, lt],
  integer: ["finite", -Infinity, lt, Infinity, lt],
  logOfNonNegative: ["below infinity", -Infinity, le, Infinity, lt],
  positive: ["positive and finite", 0, lt, Infinity, lt],
  nonNegative: ["finite and at least 0", 0, le, Infinity, lt],
  /** Infinity is allowed, as a cdf needs. */
  count: ["at least 0", 0, le, Infinity, le],
  atLeastOne: ["at least 1", 1, le, Infinity, le],
  probability: ["from 0 to 1", 0, le, 1, le],
  angle: ["from -π to π", -Math.PI, le, Math.PI, le],
  openProbability: ["strictly between 0 and 1", 0, lt, 1, lt],
} satisfies Record<Range, Interval> & Record<string, Interval>;

export type Domain = keyof typeof DOMAINS;

/**
 * Vector code tests only the bounds, and only of values that could be outside them. It leaves NaN and the ends
 * themselves to show in a result that is not finite.
 */
export function checkDomain(name: string, given: Numeric, domain: Domain): void {
  if (isContainer(given)) {
    forEachIndex(given.dims, (...index) => checkDomain(name, given.at(...index), domain));
    return;
  }
  const [words, lower, above, upper, below] = DOMAINS[domain];
  const value = keep(given);
  const isOneSided = upper === Infinity && below === le;
  const test = not(and(above(lower, value), isOneSided ? 1 : below(value, upper)));
  const reject = (): void => rejectUnless(0, `${name} must be ${words}`, value);
  if (typeof test === "number") when(test, reject);
  else {
    const unless = { value: expressionOf(value), lower, upper };
    emit({ kind: "if", test, ifTrue: capture(reject)[0], ifFalse: [], unless });
  }
}

/** `x`, cheap to read, once each element has been checked. */
export function checked(name: string, x: Container, domain: Domain): Container {
  const stored = computed(x);
  checkDomain(name, stored, domain);
  return stored;
}

/** `x`, cheap to read, once it is known to be of a constrained type such as "simplex". */
export function checkedAs(constraint: string, name: string, x: Container): Container {
  const stored = computed(x);
  checkConstraint([name], constraint, stored, []);
  return stored;
}

/** The lower factor of a matrix that must be symmetric and positive definite. */
export function factorOf(name: string, given: Container): Container {
  const x = computed(given);
  loop(checkSquare(x), (i) =>
    loop(i, (j) =>
      rejectUnless(le(abs(sub(x.at(i, j), x.at(j, i))), TOLERANCE), `${name} must be symmetric`),
    ),
  );
  return cholesky(x);
}

export function checkedFactor(name: string, x: Container): Container {
  checkSquare(x);
  return checkedAs("cholesky_factor_cov", name, x);
}

/** The number of vectors in two arguments that are each a vector or an array of them, and their size. */
export function countVectors(a: Container, b: Container): [count: Scalar, size: Scalar] {
  const [first, second] = [a, b].map(({ dims }) => dims[dims.length - 1]);
  checkSizes(first, second, "the sizes of the vectors");
  const arrays = [a, b].filter(({ dims }) => dims.length > 1);
  if (arrays.length === 2) checkSizes(a.length, b.length, "the sizes of the arrays");
  return [arrays[0]?.length ?? 1, first];
}

/** Vector n of an array, or the one vector that stands for them all. */
export const vectorAt = (x: Container, n: Scalar): Container => (x.dims.length > 1 ? x.item(n) : x);
