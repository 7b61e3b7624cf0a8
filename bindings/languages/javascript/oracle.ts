// Checks compiled code against the function that it came from, at a few points.
import { FermiacError, show } from "../../core/errors.js";
import { Rng } from "../../random/rng.js";
import { Refusal } from "./refusal.js";

/** Sums are taken in another order, and `exp` and `log` round differently. */
const TOLERANCE = 1e-9;
/** What cancellation in the function, as in log(1 - p), can cost far from the mode. */
const LOOSE_TOLERANCE = 1e-3;
/** A relative change of a few units in the last place. */
const NUDGE = 1e-15;
/** Checking ends once this many points have given finite values. */
const ENOUGH = 4;

/** Nothing says where the function is defined, so these try the usual ranges: chances, reals, scales and counts. */
const RANGES: readonly ((u: number) => number)[] = [
  (u) => 0.1 + 0.8 * u,
  (u) => 4 * u - 2,
  (u) => 0.3 * u,
  (u) => 1 + 4 * u,
  (u) => Math.floor(3 * u),
  (u) => 2 * u - 1,
  (u) => 1 + Math.floor(2 * u),
  (u) => 100 * u,
];

/** `trial` numbers the point, and is the seed of any draws. */
export type Evaluate = (point: Float64Array, trial: number) => ArrayLike<number>;

function trialPoints(dimension: number): Float64Array[] {
  const rng = new Rng(1);
  return RANGES.map((range) => Float64Array.from({ length: dimension }, () => range(rng.uniform())));
}

/** What a function returns at the first point where it does not throw. */
export function someResult(
  evaluate: (point: Float64Array) => unknown,
  dimension: number,
  examples: readonly Float64Array[],
): unknown {
  for (const point of [...examples, ...trialPoints(dimension)]) {
    try {
      return evaluate(point);
    } catch {
      // A trial point may be one that no method would give it.
    }
  }
  return undefined;
}

function outcomeOf(evaluate: Evaluate, point: Float64Array, trial: number): number[] | Error {
  try {
    return Array.from(evaluate(point.slice(), trial));
  } catch (error) {
    return error instanceof Error ? error : new Error(`${error}`);
  }
}

const allFinite = (outcome: number[] | Error): outcome is number[] =>
  Array.isArray(outcome) && outcome.every(Number.isFinite);

function agree(expected: number[] | Error, actual: number[] | Error): boolean {
  // Reading past an array's end gives NaN in JavaScript, and an error here.
  if (!Array.isArray(expected) || !Array.isArray(actual)) return !allFinite(expected) && !allFinite(actual);
  const isClose = (value: number, i: number): boolean =>
    value === actual[i] ||
    Object.is(value, actual[i]) ||
    Math.abs(value - actual[i]) / (1 + Math.abs(value)) <= TOLERANCE;
  return expected.length === actual.length && expected.every(isClose);
}

function describe(outcome: number[] | Error): string {
  return Array.isArray(outcome)
    ? `gives ${show(outcome.length === 1 ? outcome[0] : outcome)}`
    : `throws "${outcome.message}"`;
}

function disagreement(point: Float64Array, expected: number[] | Error, actual: number[] | Error): Refusal {
  return new Refusal(
    `At ${show(point.length === 1 ? point[0] : point)} it ${describe(expected)}, but its compiled form ${describe(actual)}. Check that it has no randomness or state of its own, and that the variables in uses have not changed since compile was called.`,
  );
}

/**
 * Throws a `Refusal` if `compiled` differs from `original`. Vector code avoids some overflow and cancellation that the
 * function has, so where the two differ, `stepwise` decides: it does the function's own operations in their own order.
 */
export function checkAgainst(
  original: Evaluate,
  compiled: Evaluate,
  stepwise: Evaluate,
  dimension: number,
  examples: readonly Float64Array[],
): void {
  let informative = 0;
  let unexplained: Refusal | undefined;
  for (const [trial, point] of [...examples, ...trialPoints(dimension)].entries()) {
    const actual = outcomeOf(compiled, point, trial);
    // The function itself might never return from here.
    if (actual instanceof FermiacError && actual.code === "too-large") continue;
    const expected = outcomeOf(original, point, trial);
    // A factory also refuses parameters that are too large to draw with, where the density itself is sound.
    if ((expected as Partial<FermiacError>).code === "invalid-option" && allFinite(actual)) {
      unexplained ??= disagreement(point, expected, actual);
      continue;
    }
    if (agree(expected, actual)) informative += +allFinite(expected);
    else if (
      !agree(expected, outcomeOf(stepwise, point, trial)) ||
      !onlyRounding(original, point, trial, expected, actual)
    ) {
      throw disagreement(point, expected, actual);
    }
    if (informative === ENOUGH) return;
  }
  if (unexplained && informative === 0) throw unexplained;
}

/** Whether the function has itself lost its digits at this point: it overflows, or jumps when the point barely moves. */
function onlyRounding(
  original: Evaluate,
  point: Float64Array,
  trial: number,
  expected: number[] | Error,
  actual: number[] | Error,
): boolean {
  if (!allFinite(expected)) return Array.isArray(expected);
  if (!allFinite(actual)) return false;
  const isWithin = (value: number, i: number): boolean =>
    Math.abs(value - actual[i]) / (1 + Math.abs(value)) <= LOOSE_TOLERANCE;
  return (
    expected.every(isWithin) ||
    !agree(
      expected,
      outcomeOf(
        original,
        point.map((x) => x * (1 + NUDGE)),
        trial,
      ),
    )
  );
}
