// The density whose integral is wanted: a target, or a prior times a likelihood.
import { FermiacError } from "../core/errors.js";
import type { Point } from "../density/point.js";
import type { TableDensity } from "../density/table-density.js";
import { checkDimension, resolveTarget } from "../density/target.js";

export interface Factors {
  /** The target or the prior. */
  first: TableDensity<Point>;
  /** The likelihood, if there is one. */
  second: TableDensity<Point> | undefined;
}

export function resolveFactors(
  where: string,
  { target, prior, likelihood }: { target?: unknown; prior?: unknown; likelihood?: unknown },
): Factors {
  if (prior === undefined && likelihood === undefined) {
    return { first: resolveTarget(where, "target", target), second: undefined };
  }
  if (target !== undefined) {
    const message = `${where}: pass either target, or prior and likelihood. With a prior, give the log likelihood as likelihood.`;
    throw new FermiacError("invalid-option", message);
  }
  const first = resolveTarget(where, "prior", prior);
  const second = resolveTarget(where, "likelihood", likelihood);
  if (first.shape) checkDimension(where, "likelihood", second, "prior", first.shape);
  return { first, second };
}
