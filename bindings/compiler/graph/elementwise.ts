// The element-wise operations of a graph, each defined by what it does to single numbers. Their names are hashed into
// checkpoints, so they cannot change.

import {
  arctangent,
  digamma,
  inverseMillsRatio,
  logGammaOrNaN,
  logNormalCdf,
  normalQuantile,
  normalQuantileOfLog,
  power,
  tanh,
} from "../../../assembly/compiler/special";
import {
  betaBinomialTail,
  betaBinomialTailSlope,
} from "../../../assembly/distributions/families/beta-binomial-tail";
import {
  betaNegativeBinomialTail,
  betaNegativeBinomialTailSlope,
} from "../../../assembly/distributions/families/beta-negative-binomial-tail";
import {
  hypergeometricTail,
  logHypergeometricMass,
} from "../../../assembly/distributions/families/hypergeometric-tail";
import { LARGEST_FINITE, SMALLEST_NORMAL } from "../../../assembly/math/constants";
import { exp, expm1 } from "../../../assembly/math/exp";
import { log, log1p } from "../../../assembly/math/log";
import { betaTail, betaTailSlope } from "../../../assembly/math/special/beta-tail-slopes";
import { gammaTail, gammaTailSlope } from "../../../assembly/math/special/gamma-tail-slopes";
import { softplus } from "../../../assembly/math/special/logs";
import { betaGap, devianceOfGap, productLess } from "../../../assembly/math/special/saddle-point";
import { logScaledFactorial, scaledFactorialSlope } from "../../../assembly/math/special/scaled-factorial";
import { logMillsRatio, skewNormalTail } from "../../../assembly/math/special/skew-normal-tail";
import {
  logScaledBessel,
  scaledBesselSlope,
  vonMisesArc,
  vonMisesArcSlope,
} from "../../../assembly/math/special/von-mises-integrals";
import { cos, sin } from "../../../assembly/math/trig";
import { invLogit } from "../../math/logistic.js";

export const ELEMENTWISE = {
  broadcast: (a) => a,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  /** a × b, but 0 where a is 0 even if b is infinite or NaN, as 0 × log 0 needs. */
  weigh: (a, b) => (a === 0 ? 0 : a * b),
  /** a × b, but 0 where either is 0 (a "strong zero"). */
  strongMul: (a, b) => (a === 0 || b === 0 ? 0 : a * b),
  /** 0 in place of a subnormal number. Its derivative is taken as 1. */
  flush: (a) => (Math.abs(a) < SMALLEST_NORMAL ? 0 : a),
  square: (a) => a * a,
  sqrt: (a) => Math.sqrt(a),
  abs: (a) => Math.abs(a),
  floor: (a) => Math.floor(a),
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  lt: (a, b) => +(a < b),
  le: (a, b) => +(a <= b),
  eq: (a, b) => +(a === b),
  ne: (a, b) => +(a !== b),
  select: (condition, a, b) => (condition !== 0 ? a : b),
  exp,
  expm1,
  log,
  log1p,
  sin,
  cos,
  tanh,
  arctangent,
  power,
  logGammaOrNaN,
  digamma,
  logNormalCdf,
  inverseMillsRatio,
  normalQuantile,
  normalQuantileOfLog,
  softplus,
  logistic: invLogit,
  logAddExp: (a, b) => Math.max(a, b) + softplus(a === b ? 0 : -Math.abs(a - b)),
  /** A faster `max` for the shift in log-sum-exp. It may ignore a NaN in b, and has no gradient, as the shift cancels. */
  larger: (a, b) => Math.max(a, b),
  /** a less the shift b, but 0 where both are Infinity. */
  unshift: (a, b) => (a === b ? 0 : a - b),
  /** A faster `exp` for an argument of at most 0. Emitted code gives 0 in place of a subnormal result. */
  decay: exp,
  /** The `log` in log-sum-exp. Its argument is at least 1, or is 0 if every term was -Infinity. */
  logOfDecays: log,
  /** A faster `log` for an argument that is known to be positive, finite and not subnormal. */
  logOfNormal: log,
  /** Arguments: an accurate formula, a faster one, and whether that one will do. See passes/shortcuts.ts. */
  shortcut: (accurate) => accurate,
  // The pieces of accurate densities. The first two only lend their digits to a deviance, and have no gradient.
  betaGap,
  productLess,
  devianceOfGap,
  logScaledFactorial,
  scaledFactorialSlope,
  logMillsRatio,
  logScaledBessel,
  scaledBesselSlope,
  logHypergeometricMass,
  // The logs of tails, and their derivatives.
  gammaTail,
  gammaTailSlope,
  betaTail,
  betaTailSlope,
  betaBinomialTail,
  betaBinomialTailSlope,
  betaNegativeBinomialTail,
  betaNegativeBinomialTailSlope,
  hypergeometricTail,
  skewNormalTail,
  vonMisesArc,
  vonMisesArcSlope,
} satisfies Record<string, (...args: number[]) => number>;

export type ElementwiseOp = keyof typeof ELEMENTWISE;

/** Log-sum-exp subtracts the largest term, but never less than this, since -Infinity less -Infinity is NaN. */
export const LEAST_SHIFT = /* @__PURE__ */ (() => -LARGEST_FINITE)();

export function isElementwise(op: string): op is ElementwiseOp {
  return op in ELEMENTWISE;
}

/** The operations that take one or two instructions, and call no special function. */
export const ARITHMETIC: readonly ElementwiseOp[] = [
  "add",
  "sub",
  "mul",
  "div",
  "square",
  "abs",
  "min",
  "max",
  "select",
];
