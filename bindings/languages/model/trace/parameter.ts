// Reads the options of `m.param`, and settles the parameter's shape and constraint.
import { checkBoolean, checkCount, checkOptions } from "../../../core/checks.js";
import { invalid } from "../../../core/errors.js";
import { type Bounds, narrowed, readBound } from "../distributions/composite.js";
import type { ModelDistribution } from "../distributions/distribution.js";
import type { Constraint } from "../expression/constraints.js";
import type { Expression } from "../expression/expression.js";
import { type AxisLevels, Factor, isStrings, type Levels, readAxes } from "../expression/levels.js";
import {
  commonShape,
  type Dimensions,
  describe,
  modelError,
  sameShape,
  shapeError,
  sizeOf,
} from "../expression/tensor.js";

/** A parameter's shape, and constraints beyond the support of its prior. */
export interface ParameterOptions extends Bounds {
  /** A length, or `[rows, columns]`. By default it is the shape of the prior's parameters. */
  size?: number | readonly number[];
  /**
   * In place of `size`: an element for each level of a factor or of some strings, named as in `V[wild]`. A pair of
   * those makes a matrix, in which a length leaves its axis unnamed.
   */
  levels?: Levels | readonly [Levels | number, Levels | number];
  /** The elements of a vector, or of each row, rise. */
  ordered?: boolean;
  /** The elements of a vector, or of each row, are positive and sum to 1. A Dirichlet prior implies it. */
  simplex?: boolean;
}

const OPTIONS = ["size", "levels", "lower", "upper", "ordered", "simplex"];
/** @internal */
export const MAX_DIMENSION = 2 ** 24;

function readSize(where: string, size: unknown): Dimensions {
  const lengths: unknown[] = Array.isArray(size) ? size : [size];
  if (lengths.length > 2) throw invalid(where, "size", size, "a length, or [rows, columns]");
  const shape = lengths.map((length) => checkCount(where, "size", length, 1, MAX_DIMENSION));
  checkCount(where, "the number of elements", sizeOf(shape), 1, MAX_DIMENSION);
  return shape;
}

/** @internal Throws unless values of the shape `given` can each take one draw of a distribution of shape `own`. */
export function checkFits(
  where: string,
  distribution: ModelDistribution,
  own: Dimensions,
  given: Dimensions,
): void {
  const offset = given.length - own.length;
  const fits = (length: number, axis: number): boolean =>
    length === given[axis + offset] || (length === 1 && axis < own.length - distribution.eventRank);
  if (own.every(fits)) return;
  const problem = `it is ${describe({ shape: given })}, but m.${distribution.name} describes ${describe({ shape: own })}.`;
  throw shapeError(where, problem);
}

/** @internal Checks the options' names, and turns any levels into a size. */
export function readSized(
  where: string,
  options: ParameterOptions,
): { sized: ParameterOptions; levels?: AxisLevels } {
  checkOptions(where, options, OPTIONS);
  if (options.size instanceof Factor || isStrings(options.size))
    throw modelError(where, "size takes lengths. For an element for each level, write { levels: column }.");
  if (options.levels === undefined) return { sized: options };
  if (options.size !== undefined)
    throw modelError(
      where,
      "give size or levels, not both. For a matrix, write { levels: [column, length] }.",
    );
  const { shape, levels } = readAxes(where, options.levels);
  return { sized: { ...options, size: shape }, levels };
}

/** @internal Joins the prior's support with the options. `bounded` says that the options gave a bound. */
export function readConstraint(
  where: string,
  prior: ModelDistribution,
  options: ParameterOptions,
): Constraint<Expression> & { bounded: boolean } {
  const own = prior.validate(where);
  if (prior.discrete) {
    throw modelError(
      where,
      `m.${prior.name} is discrete, and parameters must be continuous. Sum over its values with m.mixture or logSumExp.`,
    );
  }
  const given = [readBound(prior, where, "lower", options), readBound(prior, where, "upper", options)];
  const bounded = given.some(Boolean);
  const { kind: natural, lower, upper } = narrowed(where, prior.support(), given[0], given[1]);
  const bounds = [lower, upper].flatMap((bound) => (bound ? [bound.tensor] : []));
  const shape =
    options.size === undefined
      ? commonShape(where, [{ shape: own }, ...bounds])
      : readSize(where, options.size);
  checkFits(where, prior, own, shape);
  if (sizeOf(shape) === 0) throw shapeError(where, "it has no elements.");
  if (!sameShape(commonShape(where, [{ shape }, ...bounds]), shape)) {
    const described = bounds.map(describe).join(" and ");
    throw shapeError(where, `it is ${describe({ shape })}, but its bounds are ${described}.`);
  }

  const ordered = checkBoolean(where, "ordered", options.ordered ?? false);
  const simplex = checkBoolean(where, "simplex", options.simplex ?? false);
  const kind = simplex ? "simplex" : ordered ? "ordered" : natural;
  if (kind === "interval") return { kind, shape, lower, upper, bounded };
  if (shape.length === 0)
    throw modelError(where, `only a vector or a matrix can be ${kind}. Give it a size.`);
  if (kind === "ordered" && natural === "interval") {
    if (bounds.some((bound) => bound.shape.length > 0))
      throw modelError(where, "the bounds of an ordered vector must be scalars.");
    return { kind, shape, lower, upper, bounded };
  }
  if (ordered || bounded || (natural !== "interval" && natural !== kind)) {
    throw modelError(where, "a simplex or a correlation factor takes no other constraint.");
  }
  return { kind, shape, bounded };
}
