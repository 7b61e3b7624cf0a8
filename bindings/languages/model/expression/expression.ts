// The values that a model's function computes with. Their methods compute nothing yet, but add nodes to the model's
// graph. This file has the methods that deal in shapes, and arithmetic.ts has the element-wise ones.

import type { ElementwiseOp } from "../../../compiler/graph/elementwise.js";
import type { Graph } from "../../../compiler/graph/graph.js";
import type { Node } from "../../../compiler/graph/node.js";
import { isArrayLike } from "../../../core/checks.js";
import { invalid, show } from "../../../core/errors.js";
import { Arithmetic } from "./arithmetic.js";
import {
  columnsAt,
  diagonalOf,
  elementsAt,
  requireRank,
  reshaped,
  sliceOf,
  stacked,
  transposed,
} from "./indexing.js";
import {
  type AxisLevels,
  commonLevels,
  Factor,
  isStrings,
  type Levels,
  positionsIn,
  readAxes,
  someLevels,
} from "./levels.js";
import { choleskyOf, productOf, solveRows } from "./linear-algebra.js";
import { cumulativeSumOf, logSumExpOf, sumOf } from "./reductions.js";
import {
  describe,
  isDatum,
  mapTensors,
  modelError,
  readNumbers,
  sameShape,
  shapeError,
  sizeOf,
  subscript,
  type Tensor,
} from "./tensor.js";

/** An expression, a number, an array of either, or an array of rows. `true` and `false` count as 1 and 0. */
export type Operand =
  | Expression
  | number
  | boolean
  | ArrayLike<number | boolean>
  | readonly (
      | Expression
      | number
      | boolean
      | ArrayLike<number | boolean>
      | readonly (Expression | number | boolean)[]
    )[];

/** Positions, or for an axis that has levels, a level, an array of them or a factor. */
export type Index = Operand | string | Levels;

function holdsExpression(given: unknown, depth = 0): boolean {
  if (given instanceof Expression) return true;
  if (depth === 2 || !Array.isArray(given)) return false;
  for (let i = 0; i < given.length; i++) {
    if (typeof given[i] === "object" && holdsExpression(given[i], depth + 1)) return true;
  }
  return false;
}

/** @internal Any operand as a tensor of `graph`. Numbers are copied, and must not be NaN. */
export function lift(graph: Graph, where: string, name: string, given: unknown): Tensor {
  if (given instanceof Expression) {
    if (given.tensor.graph === graph) return given.tensor;
    const problem = `${name} belongs to another model. Make every expression inside this model's function.`;
    throw modelError(where, problem);
  }
  if (given instanceof Factor) {
    const problem = `${show(given.name)} is a column of strings, not of numbers. Index with it, as in V.at(column), or use its is(level) or codes().`;
    throw modelError(where, problem);
  }
  if (isDatum(given) && !Number.isNaN(given)) return { graph, shape: [], node: graph.constant(+given) };
  if (holdsExpression(given)) {
    const parts = (given as unknown[]).map((part, i) => lift(graph, where, `${name}[${i}]`, part));
    return stacked(where, parts);
  }
  const { shape, values } = readNumbers(where, name, given);
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) throw invalid(where, name + subscript(shape, i), values[i], "a number");
  }
  return { graph, shape, node: graph.data(values) };
}

/**
 * A scalar, vector or matrix in a model. It stands for values that are not known until the model runs, so
 * JavaScript's operators do not work on it: write `a.add(b)`, not `a + b`.
 *
 * @example
 * ```ts
 * import { model } from "fermiac";
 *
 * const line = model((m) => {
 *   const [intercept, slope] = m.param("beta", m.normal(0, 10), { size: 2 });
 *   m.observe(m.normal(slope.mul([1, 2, 3]).add(intercept), 0.5), [2.1, 3.9, 6.2]);
 * });
 * console.log(line.logDensity([0, 2]));
 * ```
 */
export class Expression extends Arithmetic {
  /** @internal */
  readonly tensor: Tensor;
  /** @internal The names along each axis, if any has them. */
  readonly levels: AxisLevels | undefined;

  /** @internal */
  constructor(tensor: Tensor, levels?: AxisLevels) {
    super();
    this.tensor = tensor;
    this.levels = levels;
  }

  /** `[]` for a scalar, `[length]` for a vector, and `[rows, columns]` for a matrix. */
  get shape(): readonly number[] {
    return [...this.tensor.shape];
  }

  /** The length of a vector, the rows of a matrix, or 1 for a scalar. */
  get length(): number {
    return this.tensor.shape[0] ?? 1;
  }

  /** @internal */
  get self(): Expression {
    return this;
  }

  /** @internal An expression of the same shape with other values. */
  withNode(node: Node): Expression {
    return new Expression({ ...this.tensor, node });
  }

  /** @internal */
  apply(where: string, op: string, ...operands: Operand[]): Expression {
    const tensors = operands.map((operand) => this.#lift(where, operand));
    const result = mapTensors(where, op as ElementwiseOp, tensors);
    const named = operands.flatMap((each) =>
      each instanceof Expression && each.levels ? [each.levels] : [],
    );
    return new Expression(result, named.length > 0 ? commonLevels(where, result.shape, named) : undefined);
  }

  /**
   * The same values, with names by which `at` finds them and results show them. Element-wise operations keep the names.
   *
   * @param levels - A factor or strings, or for a matrix a pair of those, in which a length leaves its axis unnamed.
   */
  withLevels(levels: Levels | readonly [Levels | number, Levels | number]): Expression {
    const named = readAxes("withLevels", levels);
    if (sameShape(named.shape, this.shape)) return new Expression(this.tensor, named.levels);
    throw shapeError("withLevels", `it is ${describe(this.tensor)}, but the levels name ${describe(named)}.`);
  }

  /**
   * Elements of a vector, rows of a matrix, or with two indices elements of a matrix.
   *
   * @param index - A number, which counts from the end if negative, or data such as each observation's group. If the
   * elements have levels, it may be a factor or strings.
   * @param column - The column of a matrix, in the same form. It broadcasts against `index`.
   */
  at(index: Index, column?: Index): Expression {
    const second = column === undefined ? undefined : this.#index("at", column, 1);
    const picked = elementsAt("at", this.tensor, this.#index("at", index, 0), second);
    const columns = second ? undefined : this.levels?.[1];
    return new Expression(picked, picked.shape.length > 1 ? someLevels([], columns) : someLevels(columns));
  }

  /** A row of a matrix, or for an array of indices a matrix of those rows. */
  row(index: Index): Expression {
    requireRank("row", this.tensor, 2);
    return this.at(index);
  }

  /** A column of a matrix, or for an array of indices a matrix of those columns. */
  column(index: Index): Expression {
    const picked = columnsAt("column", this.tensor, this.#index("column", index, 1));
    const rows = this.levels?.[0];
    return new Expression(picked, picked.shape.length > 1 ? someLevels(rows, []) : someLevels(rows));
  }

  /** The elements or rows from `start` up to, but without, `end`. Negative bounds count from the end. */
  slice(start?: number, end?: number): Expression {
    return new Expression(sliceOf(this.tensor, start, end));
  }

  /** The same elements, row after row, as a vector or a matrix of another shape. */
  reshape(...shape: number[] | [readonly number[]]): Expression {
    return new Expression(reshaped(this.tensor, shape.flat()));
  }

  /** Rows as columns. */
  transpose(): Expression {
    return new Expression(transposed(this.tensor), this.levels && [...this.levels].reverse());
  }

  /** The diagonal of a matrix, or the diagonal matrix of a vector. */
  diagonal(): Expression {
    return new Expression(diagonalOf(this.tensor));
  }

  /** The sum of all elements, or of each column (`axis` 0) or each row (`axis` 1). */
  sum(axis?: number): Expression {
    return new Expression(sumOf(this.tensor, axis));
  }

  /** The mean, with `axis` as for `sum`. */
  mean(axis?: number): Expression {
    const total = this.sum(axis);
    return total.div(sizeOf(this.shape) / sizeOf(total.shape));
  }

  /** log Σ exp without overflow, with `axis` as for `sum`. */
  logSumExp(axis?: number): Expression {
    return new Expression(logSumExpOf(this.tensor, axis));
  }

  /** The log of `softmax`. */
  logSoftmax(): Expression {
    requireRank("softmax", this.tensor, 1, 2);
    return this.sub(this.logSumExp(-1).reshape(...this.shape.slice(0, -1), 1));
  }

  /** exp, scaled so that a vector, or each row of a matrix, sums to 1. */
  softmax(): Expression {
    return this.logSoftmax().exp();
  }

  /** Running sums along a vector, or along each row of a matrix. */
  cumulativeSum(): Expression {
    return new Expression(cumulativeSumOf(this.tensor));
  }

  /** The product of matrices and vectors. A vector is a row on the left and a column on the right. */
  matmul(other: Operand): Expression {
    const right = this.#lift("matmul", other);
    const rows = this.tensor.shape.slice(1).map(() => this.levels?.[0]);
    const columns = right.shape
      .slice(1)
      .map(() => (other instanceof Expression ? other.levels?.[1] : undefined));
    return new Expression(productOf("matmul", this.tensor, right), someLevels(...rows, ...columns));
  }

  /** The inner product of two vectors. Given a matrix, it is `matmul`. */
  dot(other: Operand): Expression {
    return new Expression(productOf("dot", this.tensor, this.#lift("dot", other)));
  }

  /** The matrix of x[i] × other[j]. */
  outer(other: Operand): Expression {
    const right = this.#lift("outer", other);
    for (const side of [this.tensor, right]) requireRank("outer", side, 1);
    return this.reshape(this.length, 1).mul(new Expression(right));
  }

  /** The lower factor L of a symmetric positive definite matrix L Lᵀ. It is NaN for any other matrix. */
  cholesky(): Expression {
    return new Expression(choleskyOf("cholesky", this.tensor));
  }

  /** L⁻¹ b for this lower-triangular L, and a vector or matrix b. */
  solveLower(b: Operand): Expression {
    const sides = transposed(this.#lift("solveLower", b));
    return new Expression(transposed(solveRows("solveLower", this.tensor, sides, false)));
  }

  /** A⁻¹ b for this symmetric positive definite A, and a vector or matrix b. */
  solve(b: Operand): Expression {
    const lower = choleskyOf("solve", this.tensor);
    const half = solveRows("solve", lower, transposed(this.#lift("solve", b)), false);
    return new Expression(transposed(solveRows("solve", lower, half, true)));
  }

  /** The elements of a vector or the rows of a matrix, so that `const [a, b] = beta` works. */
  *[Symbol.iterator](): Generator<Expression> {
    for (let i = 0; i < this.length; i++) yield this.at(i);
  }

  /** Refuses to take part in JavaScript's arithmetic, which would silently give NaN or a string. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === "string") return `an expression: ${describe(this.tensor)}`;
    const problem = `JavaScript's +, -, *, /, <, > or a Math function was used on an expression, ${describe(this.tensor)}. Use its methods, as in a.add(b), a.mul(b), a.exp() and a.lt(b).select(c, d).`;
    throw modelError("model", problem);
  }

  #lift(where: string, operand: unknown): Tensor {
    const { graph, label } = this.tensor;
    const subject = isArrayLike(operand) ? "data" : "operand";
    return lift(graph, label === undefined ? where : `${where} with "${label}"`, subject, operand);
  }

  #positions(where: string, index: string | Levels, axis: number): Tensor {
    const levels = this.levels?.[axis] ?? [];
    const subject = `${where}, on ${describe(this.tensor)}`;
    if (levels.length === 0) {
      const problem =
        "it has no levels for strings to index. Give m.param the option levels, or use withLevels.";
      throw modelError(subject, problem);
    }
    const positions = positionsIn(subject, levels, typeof index === "string" ? [index] : index);
    return this.#lift(where, typeof index === "string" ? positions[0] : positions);
  }

  #index(where: string, index: Index, axis: number): Tensor {
    if (typeof index === "string" || index instanceof Factor || isStrings(index))
      return this.#positions(where, index, axis);
    // NumPy and R read booleans as a mask, so neither meaning is safe to assume.
    if (Array.isArray(index) && index.length === this.tensor.shape[axis] && typeof index[0] === "boolean")
      throw invalid(
        where,
        "index",
        index,
        "positions. For a mask use select, and for groups 0 and 1 use flags.map(Number)",
      );
    const length = this.tensor.shape[axis];
    const fromEnd = typeof index === "number" && index < 0 && index >= -length;
    return this.#lift(where, fromEnd ? index + length : index);
  }
}
