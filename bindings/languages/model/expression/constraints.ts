// Transforms unconstrained numbers, on which samplers work, into a parameter's support. Each transform also gives the
// log of its Jacobian determinant, which the log density needs. unconstrain.ts has the inverses.
import { log } from "../../../../assembly/math/log";
import { indices } from "../../../compiler/graph/arrange.js";
import { type Node, REARRANGEMENTS } from "../../../compiler/graph/node.js";
import { Expression, lift, type Operand } from "./expression.js";
import { concatenated, transposed } from "./indexing.js";
import { type Dimensions, sizeOf, take } from "./tensor.js";

/** `ordered` and `simplex` hold along a vector, or along each row of a matrix. */
type ConstraintKind = "interval" | "ordered" | "simplex" | "choleskyCorrelation" | "covariance";

/** The values that a parameter may take. Its keys and kinds are hashed into checkpoints. */
export interface Constraint<Bound> {
  readonly kind: ConstraintKind;
  readonly shape: Dimensions;
  readonly lower?: Bound;
  readonly upper?: Bound;
}

interface Constrained {
  readonly value: Expression;
  /** Every element of these adds to the log Jacobian. */
  readonly jacobian: Expression[];
}

/** The shape of the unconstrained numbers. */
export function freeShape({ kind, shape }: Constraint<unknown>): Dimensions {
  if (kind === "choleskyCorrelation") return [(shape[0] * (shape[0] - 1)) / 2];
  if (kind === "covariance") return [(shape[0] * (shape[0] + 1)) / 2];
  return kind === "simplex" ? [...shape.slice(0, -1), shape[shape.length - 1] - 1] : shape;
}

function operand(like: Expression, value: Operand): Expression {
  return new Expression(lift(like.tensor.graph, "m.param", "a bound", value));
}

function lastAxisSlice(x: Expression, start: number, end?: number): Expression {
  return x.transpose().slice(start, end).transpose();
}

function lastAxisJoin(a: Expression, b: Expression): Expression {
  return new Expression(transposed(concatenated("m.param", [transposed(a.tensor), transposed(b.tensor)])));
}

/** A scaled logistic between two bounds, and exp away from one. */
function interval(free: Expression, lower?: Expression, upper?: Expression): Constrained {
  if (lower && upper) {
    const width = upper.sub(lower);
    const share = free.logistic();
    // log(share) + log(1 - share), from the one exp that the share needs too.
    const logSlope = free.sub(free.softplus().mul(2));
    return { value: lower.add(width.mul(share)), jacobian: [logSlope.add(width.log())] };
  }
  if (!lower && !upper) return { value: free, jacobian: [] };
  return { value: lower ? lower.add(free.exp()) : (upper as Expression).sub(free.exp()), jacobian: [free] };
}

/** Whether a bound is written with infinite elements, which stand for no bound. */
function hasOpenEnds(node: Node | undefined): boolean {
  if (!node || node.values) return !!node?.values?.some((value) => Math.abs(value) === Infinity);
  const { op, args } = node;
  if (op === "min" || op === "max") return args.every(hasOpenEnds);
  return (op === "select" || REARRANGEMENTS.includes(op)) && args.some(hasOpenEnds);
}

/** Gives each element the transform for those of its bounds that are finite. */
function partlyOpen(free: Expression, lower?: Expression, upper?: Expression): Constrained {
  const chosen = (bounded: Expression, a: Constrained, b: Constrained): Constrained => ({
    value: bounded.select(a.value, b.value),
    jacobian: [bounded.select(a.jacobian[0] ?? 0, b.jacobian[0] ?? 0)],
  });
  // Finite stand-ins keep NaN out of the transforms that are not chosen.
  const [hasLower, hasUpper] = [lower?.gt(-Infinity), upper?.lt(Infinity)];
  const least = lower && hasLower?.select(lower, upper && hasUpper ? hasUpper.select(upper.sub(1), 0) : 0);
  const most = upper && hasUpper?.select(upper, least?.add(1) ?? 0);
  const above = (from?: Expression): Constrained =>
    hasUpper ? chosen(hasUpper, interval(free, from, most), interval(free, from)) : interval(free, from);
  return hasLower ? chosen(hasLower, above(least), above()) : above();
}

/** Stick breaking on the log scale, centred so that zeros give equal shares. The Jacobian is the shares' product. */
function simplex(free: Expression): Constrained {
  const breaks = free.shape[free.shape.length - 1];
  const logits = free.sub(indices(breaks, (k) => log(breaks - k)));
  const batch = free.shape.slice(0, -1);
  const zero = operand(free, new Float64Array(sizeOf(batch))).reshape(...batch, 1);
  const logSticks = logits.softplus().cumulativeSum().neg();
  const logShares = lastAxisJoin(
    logSticks.add(logits),
    zero.add(breaks > 0 ? lastAxisSlice(logSticks, -1) : 0),
  );
  return { value: logShares.exp(), jacobian: [logShares] };
}

/** Running sums of positive gaps. Between two bounds, the gaps are a simplex times the width. */
function ordered(free: Expression, lower?: Expression, upper?: Expression): Constrained {
  if (lower && upper) {
    const { value: gaps, jacobian } = simplex(free);
    const width = upper.sub(lower);
    const shares = lastAxisSlice(gaps, 0, -1).cumulativeSum();
    return {
      value: lower.add(width.mul(shares)),
      jacobian: [...jacobian, width.log().mul(sizeOf(free.shape))],
    };
  }
  if (lower) return { value: lower.add(free.exp().cumulativeSum()), jacobian: [free] };
  if (upper) {
    const count = free.shape[free.shape.length - 1];
    const reversed = free
      .exp()
      .cumulativeSum()
      .transpose()
      .at(indices(count, (k) => count - 1 - k));
    return { value: upper.sub(reversed.transpose()), jacobian: [free] };
  }
  const logGaps = lastAxisSlice(free, 1);
  return {
    value: lastAxisJoin(lastAxisSlice(free, 0, 1), logGaps.exp()).cumulativeSum(),
    jacobian: [logGaps],
  };
}

/** Each row is built from partial correlations tanh(free) (Lewandowski, Kurowicka and Joe, 2009). */
function choleskyCorrelation(free: Expression, size: number): Constrained {
  const count = free.length;
  /** Values below the diagonal, with `diagonal` on it and 0 above. */
  const triangle = (values: Expression, diagonal: number): Expression => {
    const padded = lastAxisJoin(values, operand(free, [diagonal, 0]));
    const position = (i: number, j: number): number => (j < i ? (i * (i - 1)) / 2 + j : count + +(j > i));
    const positions = indices(size * size, (at) => position(Math.floor(at / size), at % size));
    return new Expression(take(padded.tensor, [size, size], positions));
  };
  // log(1 - tanh²)
  const logRest = free.sub(free.mul(2).softplus()).add(Math.LN2).mul(2);
  const rests = triangle(logRest, 0);
  const logScales = rests.cumulativeSum().sub(rests).mul(0.5);
  const below = triangle(operand(free, new Float64Array(count).fill(1)), 0);
  return { value: triangle(free.tanh(), 1).mul(logScales.exp()), jacobian: [logRest, logScales.mul(below)] };
}

/** L L', where the free numbers are the logs of L's diagonal and then its entries below that, row by row. */
function covariance(free: Expression, size: number): Constrained {
  const logDiagonal = free.slice(0, size);
  const entries = lastAxisJoin(lastAxisJoin(logDiagonal.exp(), free.slice(size)), operand(free, [0]));
  const position = (i: number, j: number): number =>
    j > i ? free.length : j === i ? i : size + (i * (i - 1)) / 2 + j;
  const positions = indices(size * size, (at) => position(Math.floor(at / size), at % size));
  const factor = new Expression(take(entries.tensor, [size, size], positions));
  const jacobian = logDiagonal.mul(indices(size, (i) => size + 1 - i)).add(Math.LN2);
  return { value: factor.matmul(factor.transpose()), jacobian: [jacobian] };
}

/** How many terms `constrain` gives for the log Jacobian. */
export function countJacobianTerms({ kind, lower, upper }: Constraint<unknown>): number {
  if (kind === "interval") return lower || upper ? 1 : 0;
  return kind === "choleskyCorrelation" || (kind === "ordered" && lower && upper) ? 2 : 1;
}

export function constrain(
  { kind, shape, lower, upper }: Constraint<Expression>,
  free: Expression,
): Constrained {
  if (kind === "simplex") return simplex(free);
  if (kind === "choleskyCorrelation") return choleskyCorrelation(free, shape[0]);
  if (kind === "covariance") return covariance(free, shape[0]);
  if (kind === "ordered") return ordered(free, lower, upper);
  const open = [lower, upper].some((bound) => hasOpenEnds(bound?.tensor.node));
  return (open ? partlyOpen : interval)(free, lower, upper);
}
