// How lanes draw from each family. A lane takes from its generator just what the distribution's own `sample` would, so
// compiled code makes the very draws that the function makes.
import { kernelModule } from "#kernels/lanes";
import * as L from "../../../../assembly/compiler/program/lanes/layout";
import { LARGEST_FINITE, SMALLEST_POSITIVE } from "../../../../assembly/math/constants";
import { load } from "../../../engine/modules.js";
import { type Expression, literal, operation } from "../program.js";

/** Gives each of `count` lanes in a list a draw, at an offset in the lane. */
export type DrawKernel = (list: number, count: number, at: number) => void;

export interface LaneDraw {
  readonly kernel: DrawKernel;
  /** The parameters that the kernel reads from each lane. */
  readonly args: readonly Expression[];
  /** For a vector, its length. The statement's one argument is then the index of a value, and 0 makes a new draw. */
  readonly width?: number;
  /** Turns what the kernel gives into the draw. */
  value?(noise: Expression): Expression;
}

type Formula = (noise: Expression, a: Expression, b: Expression) => Expression;

const abs = (x: Expression): Expression => operation("abs", x);
const exp = (x: Expression): Expression => operation("exp", x);
const log = (x: Expression): Expression => operation("log", x);
const over = (x: Expression, divisor: Expression): Expression =>
  operation("mul", operation("div", 1, divisor), x);
const affine: Formula = (x, location, scale) => operation("add", location, operation("mul", scale, x));
const keptPositive = (x: Expression): Expression =>
  operation("min", operation("max", x, SMALLEST_POSITIVE), LARGEST_FINITE);

/** The families whose draw is a formula in one standard draw. That is then computed in SIMD, with what follows it. */
const FORMULAS: Record<string, [kernel: string, Formula] | undefined> = {
  normal: ["normalLanes", affine],
  halfNormal: ["normalLanes", (z, sd) => operation("mul", sd, abs(z))],
  logNormal: ["normalLanes", (z, mu, sigma) => keptPositive(exp(affine(z, mu, sigma)))],
  laplace: ["laplaceLanes", affine],
  exponential: ["laplaceLanes", (x, rate) => over(abs(x), rate)],
  gumbel: [
    "laplaceLanes",
    (x, location, scale) => operation("sub", location, operation("mul", scale, log(abs(x)))),
  ],
  weibull: [
    "laplaceLanes",
    (x, shape, scale) => keptPositive(operation("mul", scale, exp(over(log(abs(x)), shape)))),
  ],
  pareto: [
    "laplaceLanes",
    (x, shape, scale) => keptPositive(operation("mul", scale, exp(over(abs(x), shape)))),
  ],
  bernoulli: ["uniformLanes", (u, p) => operation("lt", u, p)],
  logistic: ["openUniformLanes", (u, a, b) => affine(log(operation("div", u, operation("sub", 1, u))), a, b)],
};

const DRAWN_IN_KERNEL: Record<string, number | undefined> = {
  beta: L.BETA,
  betaBinomial: L.BETA_BINOMIAL,
  binomial: L.BINOMIAL,
  cauchy: L.CAUCHY,
  gamma: L.GAMMA,
  geometricTrials: L.GEOMETRIC,
  inverseGamma: L.INVERSE_GAMMA,
  logUniform: L.LOG_UNIFORM,
  negativeBinomialTrials: L.NEGATIVE_BINOMIAL,
  poisson: L.POISSON,
  studentT: L.STUDENT_T,
  triangular: L.TRIANGULAR,
  uniform: L.UNIFORM,
  uniformInteger: L.UNIFORM_INTEGER,
};

const is = (expression: Expression, value: number): boolean =>
  expression.kind === "number" && expression.value === value;

function pertDraw([lower, mode, upper, weight]: readonly Expression[]): LaneDraw {
  const width = operation("sub", upper, lower);
  const shapes = [operation("sub", mode, lower), operation("sub", upper, mode)].map((gap) =>
    affine(operation("div", gap, width), literal(1), weight),
  );
  const value = (share: Expression): Expression => operation("min", affine(share, lower, width), upper);
  return { ...(laneDraw("beta", shapes) as LaneDraw), value };
}

/** The kernel that gives each lane a run of such draws. It takes their number as its one parameter. */
export function fillOf(kernel: DrawKernel): DrawKernel | undefined {
  const { normalLanes, fillNormalLanes, uniformLanes, fillUniformLanes } = load(kernelModule);
  return kernel === normalLanes ? fillNormalLanes : kernel === uniformLanes ? fillUniformLanes : undefined;
}

/** Nothing, for a family that has no kernel here. */
export function laneDraw(family: string, args: readonly Expression[]): LaneDraw | undefined {
  const kernels = load(kernelModule);
  const [a, b] = args;
  if ((family === "normal" || family === "uniform") && is(a, 0) && is(b, 1))
    return { kernel: kernels[`${family}Lanes`], args: [] };
  if (family === "pert") return pertDraw(args);
  if (family === "chiSquared") return laneDraw("gamma", [operation("div", a, 2), literal(0.5)]);
  if (family === "halfCauchy") return { ...(laneDraw("cauchy", [literal(0), a]) as LaneDraw), value: abs };
  const [formula, kind] = [FORMULAS[family], DRAWN_IN_KERNEL[family]];
  if (formula) return { kernel: kernels[formula[0]], args: [], value: (noise) => formula[1](noise, a, b) };
  if (kind === undefined) return undefined;
  return { kernel: (list, count, at) => kernels.drawLanes(list, count, at, kind), args };
}
