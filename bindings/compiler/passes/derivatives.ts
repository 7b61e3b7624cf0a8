// The derivative of each operation, for reverse-mode differentiation. A node's adjoint `g` is the gradient of the
// final result with respect to that node. A rule gives what `g` contributes to the adjoint of one of its arguments.
//
// A guarded gradient has one more rule: a product with an exact 0 is 0, whether that is the adjoint or the partial
// derivative. So nothing comes back from a branch not taken, nor passes through a factor that is 0.
import { SMALLEST_NORMAL } from "../../../assembly/math/constants";
import { BY_A, BY_B, BY_LOG_ODDS } from "../../../assembly/math/special/beta-tail-slopes";
import { NEAR } from "../../../assembly/math/special/saddle-point";
import { add, broadcast, div, map, mul, neg, select, strongMul, sub } from "../graph/algebra.js";
import { gather, indices, NARROW, scatter, slice, transpose } from "../graph/arrange.js";
import { matmul } from "../graph/compound.js";
import type { ElementwiseOp } from "../graph/elementwise.js";
import { chainPartials, externalAdjoint } from "../graph/external.js";
import { isConstant, type Node } from "../graph/node.js";
import { linearized, solverOf } from "../graph/solver.js";

/** `which` is the position of the argument. */
type Rule = (g: Node, result: Node, args: readonly Node[], which: number) => Node | undefined;

/** a - b, and 0 where both are the same infinity. */
export function difference(a: Node, b: Node): Node {
  return select(map("ne", a, b), sub(a, b), 0);
}

/** `g` where the condition holds, and exactly 0 elsewhere, even where `g` is NaN. */
const masked = (condition: Node, g: Node): Node => select(condition, g, 0);

/** g / divisor. In a scan's loop it multiplies by the reciprocal, so that the slow division is done outside. */
const divided = (g: Node, divisor: Node): Node => (g.looped ? mul(g, div(1, divisor)) : div(g, divisor));

/** For x > 0: 12 steps of the recurrence, then the asymptotic series (Abramowitz and Stegun, 6.4.6 and 6.4.12). */
function trigamma(x: Node): Node {
  const steps = 12;
  const inverse = div(1, add(x, steps));
  const square = map("square", inverse);
  const bernoulli = [5 / 66, -1 / 30, 1 / 42, -1 / 30, 1 / 6];
  const series = bernoulli.reduce((sum, b) => mul(add(sum, b), square), mul(square, -691 / 2730));
  let total = mul(inverse, add(add(series, mul(inverse, 0.5)), 1));
  for (let k = 0; k < steps; k++) total = add(total, div(1, map("square", add(x, k))));
  return total;
}

/** The exponentials among a product's factors that are as long as it is. The search goes `depth` products down. */
function exponentialFactors(node: Node, depth = 4): Node[] {
  if (node.op === "exp") return [node];
  if (depth === 0 || (node.op !== "mul" && node.op !== "div")) return [];
  return node.args
    .filter((arg, which) => arg.length === node.length && (node.op === "mul" || which === 0))
    .flatMap((arg) => exponentialFactors(arg, depth - 1));
}

/**
 * 1 / root, where `root` is √a, but 0 where `a` is 0 because an exponential in it underflows, as a spectral density's
 * often do. The slope of that exponential is as small as it is, so the whole slope is about the size of the root.
 */
function reciprocalOfRoot(root: Node, a: Node): Node {
  const factors = exponentialFactors(a);
  if (factors.length === 0) return div(1, root);
  // A root that is not 0 is far above the smallest normal number.
  const least = factors.reduce((x, y) => map("min", x, y));
  return select(map("lt", add(root, least), SMALLEST_NORMAL), 0, div(1, root));
}

/** An operation without a rule, such as `floor` or a comparison, contributes nothing. */
const RULES: Partial<Record<ElementwiseOp, Rule>> = {
  broadcast: (g) => g,
  add: (g) => g,
  sub: (g, _, _args, which) => (which ? neg(g) : g),
  mul: (g, _, args, which) => mul(g, args[1 - which]),
  div: (g, result, [, b], which) => (which ? neg(mul(mul(g, div(1, b)), result)) : mul(g, div(1, b))),
  weigh: (g, _, [a, b], which) => (which ? masked(map("ne", a, 0), mul(g, a)) : mul(g, b)),
  strongMul: (g, _, args, which) => mul(g, args[1 - which]),
  flush: (g) => g,
  unshift: (g, _, _args, which) => (which ? neg(g) : g),
  square: (g, _, [a]) => mul(mul(g, a), 2),
  sqrt: (g, result, [a]) => mul(mul(g, reciprocalOfRoot(result, a)), 0.5),
  abs: (g, _, [a]) => mul(g, sub(map("lt", 0, a), map("lt", a, 0))),
  min: (g, _, [a, b], which) => masked(which ? map("lt", b, a) : map("le", a, b), g),
  max: (g, _, [a, b], which) => masked(which ? map("lt", a, b) : map("le", b, a), g),
  select: (g, _, [condition], which) => {
    if (which === 0) return undefined;
    return masked(which === 1 ? condition : map("eq", condition, 0), g);
  },
  exp: (g, result) => mul(g, result),
  decay: (g, result) => mul(g, result),
  expm1: (g, _, [a]) => mul(g, map("exp", a)),
  log(g, _, [a]) {
    // Looking past a flush lets other uses of the value share this division.
    const reciprocal = div(1, a.op === "flush" ? a.args[0] : a);
    // Counts weigh the log of their mean, and a count of 0 may have a mean of 0.
    return g.values && g.length > 1 ? map("weigh", g, reciprocal) : mul(g, reciprocal);
  },
  logOfDecays: (g, _, [a]) => divided(g, map("larger", a, 1)),
  log1p: (g, _, [a]) => divided(g, add(a, 1)),
  sin: (g, _, [a]) => mul(g, map("cos", a)),
  cos: (g, _, [a]) => neg(mul(g, map("sin", a))),
  tanh: (g, result) => mul(g, sub(1, map("square", result))),
  arctangent: (g, _, [a]) => divided(g, add(map("square", a), 1)),
  power: (g, result, [a, b], which) =>
    mul(g, which ? map("weigh", result, map("log", a)) : map("weigh", b, map("power", a, sub(b, 1)))),
  logGammaOrNaN: (g, _, [a]) => mul(g, map("digamma", a)),
  digamma: (g, _, [a]) => mul(g, trigamma(a)),
  logNormalCdf: (g, _, [a]) => mul(g, map("inverseMillsRatio", a)),
  normalQuantile: (g, result) =>
    mul(g, mul(map("exp", mul(map("square", result), 0.5)), Math.sqrt(2 * Math.PI))),
  normalQuantileOfLog: (g, result) => div(g, map("inverseMillsRatio", result)),
  softplus: (g, _, [a]) => mul(g, map("logistic", a)),
  logistic: (g, result, [a]) => mul(g, mul(result, map("logistic", neg(a)))),
  logAddExp: (g, _, [a, b], which) =>
    mul(g, map("logistic", which ? neg(difference(a, b)) : difference(a, b))),
  logScaledFactorial: (g, _, [a]) => mul(g, map("scaledFactorialSlope", a)),
  // These take one quantity in several forms, and its gradient goes through the log alone.
  devianceOfGap(g, _, [count, gap, logMean], which) {
    if (which > 0) return which === 2 ? mul(g, gap) : undefined;
    const near = map("lt", map("abs", gap), mul(count, NEAR));
    return mul(g, select(near, neg(map("log1p", div(gap, count))), sub(map("log", count), logMean)));
  },
  gammaTail: (g, result, args, which) =>
    which === 0 || which === 2 ? mul(g, map("gammaTailSlope", ...args, result, +(which === 0))) : undefined,
  betaTail(g, result, args, which) {
    const by = [BY_A, BY_B, undefined, undefined, BY_LOG_ODDS][which];
    return by === undefined ? undefined : mul(g, map("betaTailSlope", ...args, result, by));
  },
  betaBinomialTail: (g, result, args, which) =>
    which < 2 ? undefined : mul(g, map("betaBinomialTailSlope", ...args, result, +(which === 2))),
  // The kernel numbers the three parameters as they stand here.
  betaNegativeBinomialTail: (g, _, args, which) =>
    which > 0 && which < 4 ? mul(g, map("betaNegativeBinomialTailSlope", ...args, which)) : undefined,
  logMillsRatio(g, result, [a]) {
    // Far out the difference cancels, and Laplace's continued fraction converges in a few terms.
    const fraction = [1, 2, 3, 4, 5, 6].reduceRight((rest, k) => div(k, add(a, rest)), a.graph.constant(0));
    return mul(g, select(map("lt", a, 30), sub(a, map("exp", neg(result))), neg(fraction)));
  },
  logScaledBessel: (g, _, [a]) => mul(g, map("scaledBesselSlope", a)),
  skewNormalTail(g, result, [z, shape], which) {
    const logPhi = sub(mul(map("square", z), -0.5), result);
    if (which === 0)
      return mul(
        mul(g, map("exp", add(logPhi, map("logNormalCdf", mul(z, shape))))),
        -Math.sqrt(2 / Math.PI),
      );
    const height = map("exp", sub(logPhi, mul(map("square", mul(z, shape)), 0.5)));
    return mul(g, div(height, mul(add(map("square", shape), 1), Math.PI)));
  },
  vonMisesArc(g, result, [start, length, kappa], which) {
    if (which === 2) return mul(g, map("vonMisesArcSlope", start, length, kappa));
    const heightAt = (t: Node): Node =>
      map("exp", sub(mul(mul(map("square", map("sin", mul(t, 0.5))), kappa), -2), result));
    return mul(g, sub(heightAt(add(start, length)), which === 0 ? heightAt(start) : 0));
  },
};

function isMasked(g: Node): boolean {
  return g.op === "select" && isConstant(g.args[2], 0);
}

/**
 * What an element-wise node contributes to its argument `which`, as long as the node itself. `valuesOf` gives the
 * node from which to read a forward value. Without `guarded`, masks on `g` are taken off and put back around the
 * result. That costs less, and is enough for a branch whose work is all element-wise.
 */
export function elementwiseContribution(
  node: Node,
  g: Node,
  which: number,
  valuesOf: (node: Node) => Node,
  guarded: boolean,
): Node | undefined {
  const contributionOf = (adjoint: Node): Node | undefined =>
    RULES[node.op as ElementwiseOp]?.(adjoint, valuesOf(node), node.args.map(valuesOf), which);
  if (guarded) {
    const partial = contributionOf(node.graph.constant(1));
    return partial && broadcast(strongMul(g, partial), node.length);
  }
  const masks: Node[] = [];
  let inner = g;
  for (; isMasked(inner); inner = inner.args[1]) masks.push(inner.args[0]);
  let contribution = contributionOf(inner);
  if (!contribution) return undefined;
  for (const mask of masks.reverse()) contribution = masked(mask, contribution);
  return broadcast(contribution, node.length);
}

/** The sum of two adjoints. If both are masked, so is the sum, wherever neither mask holds. */
export function addAdjoints(a: Node | undefined, b: Node): Node {
  if (!a) return b;
  if (!isMasked(a) || !isMasked(b)) return add(a, b);
  if (a.args[0] === b.args[0])
    return broadcast(masked(a.args[0], addAdjoints(a.args[1], b.args[1])), a.length);
  return masked(add(map("abs", a.args[0]), map("abs", b.args[0])), add(a, b));
}

const strongMatmul: typeof matmul = (left, right, rows, inner, columns) =>
  left.graph.make("strongMatmul", [left, right], rows * columns, [rows, inner, columns]);

function matmulContribution(
  { args: [left, right], sizes: [rows, inner, columns] }: Node,
  g: Node,
  which: number,
  guarded: boolean,
): Node {
  const product = guarded ? strongMatmul : matmul;
  if (which === 0) {
    if (rows === 1) return product(right, g, inner, columns, 1);
    if (columns > NARROW && !guarded)
      return g.graph.make("matmulTransposed", [g, right], rows * inner, [rows, columns, inner]);
    return product(g, transpose(right, inner, columns), rows, columns, inner);
  }
  if (columns === 1) return product(g, left, 1, rows, inner);
  return product(transpose(left, rows, inner), g, inner, rows, columns);
}

function solveContribution(node: Node, g: Node, which: number, guarded: boolean): Node {
  const { graph, length } = node;
  const [size, count, transposed] = node.sizes;
  const sides = graph.make(guarded ? "strongSolve" : "solve", [node.args[0], g], length, [
    size,
    count,
    1 - transposed,
  ]);
  if (which === 1) return sides;
  const [left, right] = transposed ? [node, sides] : [sides, node];
  const minusLower = graph.data(indices(size * size, (i) => (i % size <= i / size ? -1 : 0)));
  const outer = (guarded ? strongMatmul : matmul)(transpose(left, count, size), right, size, count, size);
  return (guarded ? strongMul : mul)(outer, minusLower);
}

/** What a node that is not element-wise, a slice or a scan contributes to its argument `which`. */
export function structuralContribution(
  node: Node,
  g: Node,
  which: number,
  guarded: boolean,
): Node | undefined {
  const { op, args, sizes, graph, length } = node;
  const { length: size } = args[which];
  if (op === "sum") return broadcast(g, size);
  if (op === "concat") return slice(g, sizes[which], size);
  if (op === "gather") return scatter(g, args[1], size);
  if (op === "scatter") return gather(g, args[1]);
  if (op === "external") {
    const chained = chainPartials(node, g, guarded ? strongMul : mul);
    if (chained) return chained;
    // With a weight of 1, the same run can give the node's value too. See lower.ts.
    const gradient = slice(externalAdjoint(node, length === 1 ? graph.constant(1) : g), 0, size);
    return length === 1 ? (guarded ? strongMul : mul)(gradient, g) : gradient;
  }
  if (op === "solver") {
    return solverOf(node).gradient(linearized(node), g, (row, matrix, columns) =>
      (guarded ? strongMatmul : matmul)(row, matrix, 1, row.length, columns),
    );
  }
  if (op === "transpose") return transpose(g, sizes[1], sizes[0]);
  if (op === "matmul") return matmulContribution(node, g, which, guarded);
  if (op === "solve") return solveContribution(node, g, which, guarded);
  if (op === "choleskyFactor")
    return graph.make(guarded ? "strongCholeskyAdjoint" : "choleskyAdjoint", [node, g], length, sizes);
  if (op === "largest") return undefined;
  throw new Error(`${op} has no derivative.`);
}
