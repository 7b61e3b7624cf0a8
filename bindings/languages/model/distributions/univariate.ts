// A family of distributions of one variable, applied element by element.

import type { Graph } from "../../../compiler/graph/graph.js";
import { invalid } from "../../../core/errors.js";
import type { End, Family } from "../../../distributions/family.js";
import { logDensityAtEnd } from "../../../distributions/formulas.js";
import { REAL_LINE } from "../../../distributions/tail-defined.js";
import { Expression, type Operand } from "../expression/expression.js";
import {
  commonShape,
  type Dimensions,
  expand,
  goesByColumn,
  mapColumns,
  type Tensor,
} from "../expression/tensor.js";
import {
  checkDomain,
  known,
  ModelDistribution,
  type Support,
  spread,
  type TracedDistribution,
} from "./distribution.js";

/** Values in the order of a family's parameters, by their names. */
export function byName(family: Family, values: readonly Expression[]): Record<string, Expression> {
  return Object.fromEntries(Object.keys(family.parameters).map((name, i) => [name, values[i]]));
}

export class Univariate extends ModelDistribution {
  readonly discrete: boolean;
  readonly family: Family;
  readonly #given: readonly unknown[];
  #lifted: Expression[] | undefined;

  constructor(graph: Graph, family: Family, given: readonly unknown[]) {
    super(graph, family.name);
    this.discrete = family.discrete ?? false;
    this.family = family;
    this.#given = given;
  }

  /** For a caller that makes its own checks of the parameters. */
  static unchecked(graph: Graph, family: Family, parameters: readonly Operand[]): Univariate {
    const distribution = new Univariate(graph, family, parameters);
    distribution.#lifted = parameters.map((parameter) => distribution.operand(parameter));
    return distribution;
  }

  /** Parameters are read at the first use, when an error can name the parameter or observation. */
  validate(where: string): Dimensions {
    const context = `${where}: m.${this.name}`;
    this.#lifted ??= Object.entries(this.family.parameters).map(([name, range], i) => {
      const value = this.operand(this.#given[i] as Operand, context, name);
      checkDomain(context, name, value, range);
      return value;
    });
    const shape = commonShape(
      context,
      this.#lifted.map(({ tensor }) => tensor),
    );
    const ends = this.support();
    // The ends of a discrete support may meet, so there only parameters named lower and upper are compared.
    const { lower, upper } = this.discrete ? this.parameters : ends;
    if (lower && upper && known(lower.lt(upper))?.includes(0))
      throw invalid(context, "upper", known(upper), "above lower");
    const { mode } = this.parameters;
    if (mode && lower && upper && known(mode.ge(lower).mul(mode.le(upper)))?.includes(0))
      throw invalid(context, "mode", known(mode), "from lower to upper");
    return shape;
  }

  get parameters(): Record<string, Expression> {
    return byName(this.family, this.#lifted as Expression[]);
  }

  support(): Support {
    const fixed = this.family.support ?? REAL_LINE;
    const ends = this.family.bounds?.(this.parameters) ?? [fixed.lower, fixed.upper];
    const [lower, upper] = ends.map((end) =>
      end === undefined || end === Infinity || end === -Infinity ? undefined : this.operand(end),
    );
    return { kind: "interval", lower, upper };
  }

  betweenEnds(x: Expression): Expression {
    const { lower, upper } = this.support();
    const open = this.family.atEnds !== undefined;
    let inside = this.discrete ? x.floor().eq(x) : this.operand(1);
    if (lower) inside = inside.mul(open ? x.gt(lower) : x.ge(lower));
    if (upper) inside = inside.mul(open ? x.lt(upper) : x.le(upper));
    return inside;
  }

  /** 1 where the family's formula holds. */
  #inside(x: Expression): Expression {
    const inside = this.betweenEnds(x);
    return known(x)?.every(Number.isFinite) === false ? inside.mul(x.abs().lt(Infinity)) : inside;
  }

  /** Each end of the support at which the formula does not hold, with 1 where x is at it. */
  #ends(x: Expression): [at: Expression, end: End<Expression>][] {
    const ends = this.family.atEnds?.(this.parameters);
    if (!ends) return [];
    const { lower, upper } = this.support();
    return ends.map(([shape, logFactor], side) => [
      x.eq((side ? upper : lower) as Expression),
      [this.operand(shape), this.operand(logFactor)],
    ]);
  }

  /** An end can be observed only if its density is known to be finite. */
  contains(x: Expression): Expression {
    const ends = known(x) ? this.#ends(x).filter(([, [shape]]) => known(shape)) : [];
    return ends.reduce((inside, [at, [shape]]) => at.select(shape.eq(1), inside), this.#inside(x));
  }

  override masked(x: Expression): Expression {
    // A value that is positive by construction may round to an end, but its log does not.
    const op = x.tensor.node?.op;
    const unbounded = this.family.support?.upper === Infinity;
    if (this.family.atEnds && (op === "logistic" || (op === "exp" && unbounded)))
      return this.logDensityInside(x);
    const within = this.#inside(x).select(this.logDensityInside(x), -Infinity);
    return this.#ends(x).reduce((rest, [at, end]) => at.select(logDensityAtEnd(end), rest), within);
  }

  logDensityInside(x: Expression): Expression {
    const tensors = [x, ...Object.values(this.parameters)].map((value) => value.tensor);
    const shape = commonShape(`m.${this.name}`, tensors);
    const formula = (operands: readonly Tensor[]): Tensor => {
      const [value, ...parameters] = operands.map((tensor) => new Expression(tensor));
      return this.family.logDensity(value, byName(this.family, parameters)).tensor;
    };
    // A formula looks at how its parameters were made, which a matrix shows only in its columns.
    if (goesByColumn(tensors, shape)) return new Expression(mapColumns(tensors, shape, formula));
    return new Expression(expand(formula(tensors), shape));
  }

  override logTail(x: Expression, upper: boolean): Expression | undefined {
    const tail = this.family.logTailOf?.(this.discrete ? x.floor() : x, this.parameters, upper);
    if (!tail) return undefined;
    // A formula may leave out a value that it knows.
    const shape = commonShape(
      `m.${this.name}`,
      [x, ...Object.values(this.parameters)].map(({ tensor }) => tensor),
    );
    return new Expression(expand(this.withinSupport(x, tail, upper).tensor, shape));
  }

  /** `tail` for x inside the support, and 0 or -Infinity beyond. */
  withinSupport(x: Expression, tail: Expression, upper: boolean): Expression {
    const ends = this.support();
    const above = x[this.discrete ? "lt" : "le"](ends.lower ?? -Infinity).select(upper ? 0 : -Infinity, tail);
    return x.ge(ends.upper ?? Infinity).select(upper ? -Infinity : 0, above);
  }

  traced(shape: Dimensions): TracedDistribution {
    return {
      family: this.family.storedName ?? this.name,
      args: Object.values(this.parameters).map((value) => spread(value, shape)),
      parts: [],
    };
  }
}
