// Normalises priors. Bounds or an ordering cut a prior short, so this finds the share of its mass that is left.

import { logGammaOrNaN } from "../../../../assembly/compiler/special";
import { log } from "../../../../assembly/math/log";
import { logComplement } from "../../../../assembly/math/special/logs";
import { normalSurvival } from "../../../../assembly/math/special/normal-tail";
import { knownValues, type Node } from "../../../compiler/graph/node.js";
import { show, type Warning } from "../../../core/errors.js";
import { flatFamily } from "../../../distributions/families/flat.js";
import type { UnivariateDistribution } from "../../../distributions/univariate.js";
import { sizeOf } from "../expression/tensor.js";
import type { TracedDistribution } from "./distribution.js";
import { dirichletDraws, ellipticalDraws, lkjCholeskyDraws } from "./joint-draws.js";
import { type EvaluatedDistribution, element, evaluated, nodesOf, univariateOf, within } from "./library.js";
import type { Parameter } from "./parameter.js";

/** The chance of an order is integrated over this many quantiles of each element, out to 8 normal deviates. */
const GRID_POINTS = 1024;
const GRID_REACH = 8;
/** The most ordered elements with different priors for which that integral is taken. */
const MAX_UNLIKE_ORDERED = 30;

export interface Normalization {
  readonly logOffset: number;
  readonly warnings: readonly Warning[];
}

function knownNumbers(traced: TracedDistribution): EvaluatedDistribution | undefined {
  return nodesOf(traced).every(knownValues)
    ? evaluated(traced, (node) => knownValues(node) as Float64Array)
    : undefined;
}

function logMassOf(distribution: UnivariateDistribution, lower: number, upper: number): number {
  const left = distribution.cdf(lower) < 0.5;
  const outer = left ? distribution.logCdf(upper) : distribution.logSurvival(lower);
  const inner = left ? distribution.logCdf(lower) : distribution.logSurvival(upper);
  return inner < outer ? outer + logComplement(inner - outer) : -Infinity;
}

/** The log mass between the bounds, for each element or one for all, if everything is data. */
export function knownLogMass(
  traced: TracedDistribution,
  lower: Node,
  upper: Node,
  discrete = false,
): Float64Array | undefined {
  const [numbers, from, to] = [knownNumbers(traced), knownValues(lower), knownValues(upper)];
  if (!numbers || !from || !to) return undefined;
  const count = Math.max(...[...nodesOf(traced), lower, upper].map((node) => knownValues(node)?.length ?? 1));
  const out = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const distribution = univariateOf(numbers, i);
    if (!distribution) return undefined;
    out[i] = logMassOf(
      distribution,
      discrete ? Math.ceil(element(from, i)) - 1 : element(from, i),
      element(to, i),
    );
  }
  return out;
}

/** Whether every element has the same distribution. */
export function isExchangeable(traced: TracedDistribution): boolean {
  const isUniform = ({ op, length, values }: Node): boolean =>
    length === 1 || op === "broadcast" || !!values?.every((value) => value === values[0]);
  const isJoint = ({ family, parts }: TracedDistribution): boolean =>
    family === ellipticalDraws.storedName ||
    family === "product" ||
    (family === "locationScale" && isJoint(parts[0]));
  return !isJoint(traced) && nodesOf(traced).every(isUniform);
}

/** P(X₁ < X₂ < ...) for independent variables, by the trapezoid rule. `chain` holds P(X₁ < ... < Xₖ ≤ x) on a grid. */
function chanceOfOrder(elements: readonly UnivariateDistribution[]): number {
  const quantiles = (d: UnivariateDistribution): number[] =>
    Array.from({ length: GRID_POINTS }, (_, j) => {
      const z = GRID_REACH * ((2 * j) / (GRID_POINTS - 1) - 1);
      return z < 0 ? d.quantile(normalSurvival(-z)) : d.inverseSurvival(normalSurvival(z));
    });
  const grid = Float64Array.from([-Infinity, Infinity, ...elements.flatMap(quantiles)]).sort();
  let chain = new Float64Array(grid.length).fill(1);
  for (const d of elements) {
    const [below, above] = [grid.map((x) => d.cdf(x)), grid.map((x) => d.survival(x))];
    const next = new Float64Array(grid.length);
    for (let j = 1; j < grid.length; j++) {
      const mass = below[j] < 0.5 ? below[j] - below[j - 1] : above[j - 1] - above[j];
      next[j] = next[j - 1] + (mass * (chain[j - 1] + chain[j])) / 2;
    }
    chain = next;
  }
  return chain[grid.length - 1];
}

/** A total over `size` elements, of values that are given for each or once for all. */
function totalOver(size: number, values: Float64Array | undefined): number {
  return values ? values.reduce((a, b) => a + b) * (size / values.length) : Number.NaN;
}

function logMassOfBounds({ law: prior, constraint: { shape, lower, upper }, bounded }: Parameter): number {
  const size = sizeOf(shape);
  if (prior.family === flatFamily.name) {
    const [from, to] = [lower, upper].map((bound) => bound && knownValues(bound));
    if (!from || !to) return Number.NaN;
    const count = Math.max(from.length, to.length);
    return totalOver(
      size,
      Float64Array.from({ length: count }, (_, i) => log(element(to, i) - element(from, i))),
    );
  }
  if (!bounded) return 0;
  const { graph } = (lower ?? upper) as Node;
  return totalOver(
    size,
    knownLogMass(prior, lower ?? graph.constant(-Infinity), upper ?? graph.constant(Infinity)),
  );
}

function logChanceOfOrder({ law: prior, constraint: { shape, lower, upper } }: Parameter): number {
  const width = shape[shape.length - 1];
  const rows = sizeOf(shape) / width;
  if (isExchangeable(prior)) return -rows * logGammaOrNaN(width + 1);
  const numbers = knownNumbers(prior);
  if (!numbers || sizeOf(shape) > MAX_UNLIKE_ORDERED) return Number.NaN;
  let total = 0;
  for (let row = 0; row < rows; row++) {
    const elements = Array.from({ length: width }, (_, k) => univariateOf(numbers, row * width + k));
    if (elements.includes(undefined)) return Number.NaN;
    const [from, to] = [lower?.values?.[0] ?? -Infinity, upper?.values?.[0] ?? Infinity];
    total += log(chanceOfOrder((elements as UnivariateDistribution[]).map((d) => within(d, from, to))));
  }
  return total;
}

/** The log of the integral of a parameter's prior over its constraint. It is NaN unless that is a known constant. */
function logMassOfPrior(parameter: Parameter): number {
  const { law: prior, constraint } = parameter;
  const { kind, shape } = constraint;
  if (prior.family === dirichletDraws.storedName || prior.family === lkjCholeskyDraws.storedName) return 0;
  if (kind === "covariance") return 0;
  if (kind === "interval") return logMassOfBounds(parameter);
  if (kind === "ordered") return logMassOfBounds(parameter) + logChanceOfOrder(parameter);
  const width = shape[shape.length - 1];
  if (prior.family === flatFamily.name) return (-sizeOf(shape) / width) * logGammaOrNaN(width);
  return prior.family === "mixture" && prior.parts.every(({ family }) => family === dirichletDraws.storedName)
    ? 0
    : Number.NaN;
}

export function normalizePriors(parameters: readonly Parameter[]): Normalization {
  let logOffset = 0;
  const warnings: Warning[] = [];
  for (const parameter of parameters) {
    const logMass = logMassOfPrior(parameter);
    if (Number.isFinite(logMass)) logOffset -= logMass;
    else {
      const cause =
        parameter.law.family === flatFamily.name
          ? "is flat, and has no fixed finite range. Give it a distribution, such as m.normal or m.uniform"
          : "is cut by constraints, and the mass that is left is not a known constant. Bound it with m.truncated";
      warnings.push({ code: "improper-prior", message: `The prior of ${show(parameter.name)} ${cause}.` });
    }
  }
  return { logOffset, warnings };
}
