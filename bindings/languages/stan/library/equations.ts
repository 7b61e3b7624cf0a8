// Stan's algebraic solvers and `integrate_1d`.
import type { Intrinsic } from "../../../compiler/program/intrinsics/intrinsic.js";
import { integralNode, rootNode } from "../../../compiler/solvers/equations.js";
import {
  applyIntrinsic,
  type BuiltIn,
  type Callback,
  type Container,
  eq,
  failUnless,
  ge,
  gt,
  type Library,
  le,
  rejectUnless,
  type Scalar,
  type Value,
} from "../code/index.js";
import { asVector, packCallback, unpackCallback } from "./callbacks.js";

const FUNCTION_TOLERANCE = 1e-6;
/** The square root of the doubles' precision. */
const INTEGRAL_TOLERANCE = 2 ** -26;

/** Its argument is the guess. Its sizes are the number of unknowns, the tolerance and the limit on steps. */
export const root: Intrinsic = {
  length: ([unknowns]) => unknowns,
  build(given) {
    const [, tolerance, maxSteps] = given.sizes;
    const { call, inert } = unpackCallback(given, 1, 3);
    return rootNode("stanModel", {
      residuals: (y) => call([y]),
      guess: given.args[0],
      tolerance,
      maxSteps,
      inert,
    });
  },
};

/** Its arguments are the limits, and its size is the relative tolerance. */
export const integral: Intrinsic = {
  length: () => 1,
  build(given) {
    const [[lower, upper], [relativeTolerance]] = [given.args, given.sizes];
    const { call, inert } = unpackCallback(given, 2, 1);
    return integralNode("stanModel", {
      integrand: (x, gap) => call([x, gap]),
      lower,
      upper,
      relativeTolerance,
      inert,
    });
  },
};

/** A root is found to all its digits, so the first of the three controls, which is a tolerance on the step, is not used. */
function solve(
  f: Callback,
  guess: Container,
  controls: readonly Value[],
  defaultSteps: number,
  passed: Value[],
): Container {
  const [, tolerance = FUNCTION_TOLERANCE, maxSteps = defaultSteps] = controls as Scalar[];
  failUnless(gt(guess.length, 0), "the initial guess must not be empty");
  rejectUnless(ge(tolerance, 0), "the function tolerance must be at least 0", tolerance);
  rejectUnless(gt(maxSteps, 0), "the limit on steps must be positive", maxSteps);
  const { program, args, sizes } = packCallback(f, [[guess.length]], passed);
  const all = [guess.length, tolerance, maxSteps, ...sizes];
  const solution = applyIntrinsic("root", [guess, ...args], all, "vector", [guess.length], program);
  rejectUnless(eq(solution.at(0), solution.at(0)), "no root was found from the initial guess");
  return solution;
}

const withDefaults: BuiltIn = (f: Callback, guess: Container, ...passed: Value[]) =>
  solve(f, guess, [], 200, passed);

const withControls: BuiltIn = (f: Callback, guess: Container, ...rest: Value[]) =>
  solve(f, guess, rest.slice(0, 3), 200, rest.slice(3));

/** The old forms pass on parameters, reals and integers, and then may take the controls. */
const older =
  (defaultSteps: number): BuiltIn =>
  (f: Callback, guess: Container, ...rest: Value[]) =>
    solve(f, guess, rest.slice(3), defaultSteps, rest.slice(0, 3));

function integrate(f: Callback, lower: Scalar, upper: Scalar, ...rest: Value[]): Scalar {
  const tolerance = (rest[3] ?? INTEGRAL_TOLERANCE) as Scalar;
  rejectUnless(le(lower, upper), "the lower limit must be at most the upper", lower);
  const { program, args, sizes } = packCallback(f, [[], []], rest.slice(0, 3));
  const operands = [asVector(lower), asVector(upper), ...args];
  const value = applyIntrinsic("integral", operands, [tolerance, ...sizes], "vector", [1], program).at(0);
  rejectUnless(eq(value, value), "the integral did not reach its tolerance");
  return value;
}

export const EQUATION_SOLVERS: Library = {
  solve_newton: withDefaults,
  solve_powell: withDefaults,
  solve_newton_tol: withControls,
  solve_powell_tol: withControls,
  algebra_solver: older(1000),
  algebra_solver_newton: older(200),
  integrate_1d: integrate,
};
