// The root of a system of equations, and the integral of a function of one variable, as nodes of a graph. Each function
// is lifted and compiled as a slope is, and given to another kernel.
import { kernelModule } from "#kernels/equations";
import type { Node } from "../graph/node.js";
import type { Kernel, OdeSettings } from "./ode-code.js";
import { odeNode } from "./ode-node.js";

const ROOT: Kernel = { module: kernelModule, entry: "solveForRoot", findsSwitches: false };
const INTEGRAL: Kernel = { module: kernelModule, entry: "solveForIntegral", findsSwitches: false };

const UNUSED: OdeSettings = {
  relativeTolerance: 0,
  absoluteTolerances: [0],
  maxSteps: 0,
  maxStepSize: 0,
  method: "auto",
  rejects: false,
};

export interface RootProblem {
  residuals(unknowns: Node): Node;
  readonly guess: Node;
  /** The most that the length of the residuals may be at a root. */
  readonly tolerance: number;
  readonly maxSteps: number;
  /** See `OdeProblem`. */
  readonly inert: readonly Node[];
}

/** The values at which the residuals are 0, or NaN if none are found. */
export function rootNode(where: string, { residuals, guess, tolerance, maxSteps, inert }: RootProblem): Node {
  const zero = guess.graph.constant(0);
  const settings = { ...UNUSED, absoluteTolerances: [tolerance], maxSteps, inert };
  return odeNode(
    where,
    { ...settings, slope: (_, y) => residuals(y), initial: guess, start: zero, times: zero },
    ROOT,
  );
}

export interface IntegralProblem {
  /** `gap` is the nearer limit less x, or NaN if a limit is infinite. A range that holds 0 is split there. */
  integrand(x: Node, gap: Node): Node;
  readonly lower: Node;
  readonly upper: Node;
  readonly relativeTolerance: number;
  readonly inert: readonly Node[];
}

/** The integral, or NaN if it does not converge. */
export function integralNode(where: string, { integrand, lower, upper, ...settings }: IntegralProblem): Node {
  const times = lower.graph.constant(0);
  return odeNode(
    where,
    { ...UNUSED, ...settings, slope: integrand, initial: lower, start: upper, times },
    INTEGRAL,
  );
}
