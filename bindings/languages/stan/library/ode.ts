// Stan's solvers of differential equations. One solver serves them all, at the tolerances that each name defaults to.
import { transpose } from "../../../compiler/graph/arrange.js";
import type { Intrinsic } from "../../../compiler/program/intrinsics/intrinsic.js";
import { odeNode } from "../../../compiler/solvers/ode-node.js";
import {
  add,
  applyIntrinsic,
  type BuiltIn,
  type Callback,
  type Container,
  computed,
  eq,
  failUnless,
  fold,
  gt,
  type Library,
  le,
  loop,
  lt,
  min,
  rejectUnless,
  type Scalar,
  sub,
  type Value,
} from "../code/index.js";
import { asVector, packCallback, unpackCallback } from "./callbacks.js";

type Controls = readonly [relativeTolerance: Scalar, absoluteTolerance: Scalar, maxSteps: Scalar];

/** What a name in Stan stands for: its default controls, and whether it takes the steps of Boost's odeint. */
interface Method {
  readonly defaults: Controls;
  readonly asOdeint: boolean;
}

const RK45: Method = { defaults: [1e-6, 1e-6, 1e6], asOdeint: true };
const CASH_KARP: Method = { defaults: [1e-6, 1e-6, 1e6], asOdeint: false };
const MULTISTEP: Method = { defaults: [1e-10, 1e-10, 1e8], asOdeint: false };

/** Its arguments are the initial state, the start and the times. Its sizes are the states, the times, the controls and `asOdeint`. */
export const ode: Intrinsic = {
  length: ([states, times]) => states * times,
  build(given) {
    const [initial, start, times, ...passed] = given.args;
    const [states, , relativeTolerance, absoluteTolerance, maxSteps, asOdeint] = given.sizes;
    const { call, inert } = unpackCallback(given, 3, 6);
    const solution = odeNode("stanModel", {
      slope: (t, y, standIns) => (asOdeint ? call([t, y], standIns) : call([t, y])),
      ...(asOdeint ? { method: "odeint", passed } : { method: "auto" }),
      initial,
      start,
      times,
      inert,
      relativeTolerance,
      absoluteTolerances: new Array(states).fill(absoluteTolerance),
      maxSteps,
      maxStepSize: 0,
      // The solve may be in a branch that is not taken, so the program rejects for itself.
      rejects: false,
    });
    return transpose(solution, states, times.length);
  },
};

function solve(
  { defaults, asOdeint }: Method,
  [callback, first, from, when]: Value[],
  given: readonly Value[],
  passed: Value[],
): Container {
  const [f, initial, start] = [callback as Callback, first as Container, from as Scalar];
  const controls = given.length > 0 ? (given as Controls) : defaults;
  const times = computed(when as Container);
  const [states, count] = [initial.length, times.length];
  failUnless(gt(states, 0), "the initial state must not be empty");
  failUnless(gt(count, 0), "the times must not be empty");
  for (const [k, name] of [
    "the relative tolerance",
    "the absolute tolerance",
    "the limit on steps",
  ].entries())
    rejectUnless(gt(controls[k], 0), `${name} must be positive`, controls[k]);
  if (count !== 0)
    rejectUnless(lt(start, times.at(0)), "the first time must be after the initial time", times.at(0));
  loop(sub(count, 1), (i) =>
    rejectUnless(
      le(times.at(i), times.at(add(i, 1))),
      "each time must be at or after the one before",
      times.at(add(i, 1)),
    ),
  );
  const { program, args, sizes } = packCallback(f, [[], [states]], passed);
  const operands = [initial, asVector(start), times, ...args];
  const solution = applyIntrinsic(
    "ode",
    operands,
    [states, count, ...controls, +asOdeint, ...sizes],
    "vector",
    [count, states],
    program,
  );
  rejectUnless(
    eq(solution.at(0, 0), solution.at(0, 0)),
    "the solver passed max_num_steps, or met a value that is not finite",
  );
  return solution;
}

// Each form starts with the function, the initial state, the start and the times.
const withDefaults =
  (method: Method): BuiltIn =>
  (...args: Value[]) =>
    solve(method, args, [], args.slice(4));

const withControls =
  (method: Method): BuiltIn =>
  (...args: Value[]) =>
    solve(method, args, args.slice(4, 7), args.slice(7));

/** The old forms pass on parameters, reals and integers, and then may take the controls. */
const older =
  (method: Method): BuiltIn =>
  (...args: Value[]) =>
    solve(method, args, args.slice(7), args.slice(4, 7));

/** The state and its derivatives are solved for together, so they take the tightest of the tolerances for each. */
function adjoint(...args: Value[]): Container {
  const [forward, , backward, , quadrature, absolute, maxSteps] = args.slice(4) as Scalar[];
  const tightest = (least: Scalar, each: Value): Scalar =>
    fold((each as Container).length, least, (x, i) => min(x, (each as Container).at(i)));
  const controls = [
    min(forward, min(backward, quadrature)),
    tightest(tightest(absolute, args[5]), args[7]),
    maxSteps,
  ];
  return solve(MULTISTEP, args, controls, args.slice(15));
}

export const ODE_SOLVERS: Library = {
  ode_rk45: withDefaults(RK45),
  ode_ckrk: withDefaults(CASH_KARP),
  ode_adams: withDefaults(MULTISTEP),
  ode_bdf: withDefaults(MULTISTEP),
  ode_rk45_tol: withControls(RK45),
  ode_ckrk_tol: withControls(CASH_KARP),
  ode_adams_tol: withControls(MULTISTEP),
  ode_bdf_tol: withControls(MULTISTEP),
  ode_adjoint_tol_ctl: adjoint,
  integrate_ode: older(RK45),
  integrate_ode_rk45: older(RK45),
  integrate_ode_adams: older(MULTISTEP),
  integrate_ode_bdf: older(MULTISTEP),
};
