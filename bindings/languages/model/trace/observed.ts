// Checks observations against their distribution. After other data have been replaced they may no longer fit it, and
// then the model keeps only their shape, which is all that a prediction needs.
import { FermiacError, invalid } from "../../../core/errors.js";
import { checkDomain, known, type ModelDistribution } from "../distributions/distribution.js";
import type { Expression } from "../expression/expression.js";
import { type Dimensions, sizeOf, subscript } from "../expression/tensor.js";
import { checkFits } from "./parameter.js";

/** @internal The shape that has one element for each draw of the distribution. */
export function batchShape(distribution: ModelDistribution, shape: Dimensions): Dimensions {
  return shape.slice(0, shape.length - distribution.eventRank);
}

function checkSupport(
  where: string,
  name: string,
  distribution: ModelDistribution,
  observed: Expression,
): void {
  const at = known(distribution.contains(observed))?.indexOf(0) ?? -1;
  if (at < 0) return;
  const batch = batchShape(distribution, observed.shape);
  const width = sizeOf(observed.shape) / sizeOf(batch);
  const values = known(observed)?.subarray(at * width, (at + 1) * width);
  const kind = distribution.discrete ? ", whose values are whole numbers" : "";
  const expected = `in the support of m.${distribution.name}${kind}`;
  throw invalid(where, name + subscript(batch, at), width === 1 ? values?.[0] : values, expected);
}

/** @internal The error for observations that a distribution of shape `own` cannot have given, if there is one. */
export function misfitOf(
  where: string,
  name: string,
  distribution: ModelDistribution,
  own: Dimensions,
  observed: Expression,
): FermiacError | undefined {
  try {
    checkFits(where, distribution, own, observed.shape);
    checkDomain(where, name, observed, "real");
    checkSupport(where, name, distribution, observed);
    return undefined;
  } catch (error) {
    if (error instanceof FermiacError) return error;
    throw error;
  }
}

/**
 * @internal The shape to predict: the distribution's `own`, and that of the old observations along any axis over which
 * it is only repeated. A length of 1 is its own if it was longer `before`.
 */
export function shapeToPredict(own: Dimensions, observed: Dimensions, before: Dimensions = []): Dimensions {
  const rank = Math.max(own.length, observed.length);
  return Array.from({ length: rank }, (_, axis) => {
    const [now, old, earlier] = [own, observed, before].map((shape) => shape.at(axis - rank) ?? 1);
    return now === 1 && earlier === 1 ? old : now;
  });
}
