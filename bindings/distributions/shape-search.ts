// Finds the shape at which a family meets what was stated of it, where there is no formula for that.
import { FermiacError } from "../core/errors.js";
import { leastDouble } from "../math/bisection.js";

/** The shapes over which the families' tails are known to be accurate. */
export const LEAST_SHAPE = 1e-15;
export const MOST_SHAPE = 1e15;

/** The least shape that is `enough`, or an end of the range. Once true, that must stay true. */
export function nearestShape(enough: (shape: number) => boolean): number {
  return leastDouble(enough, LEAST_SHAPE, MOST_SHAPE);
}

/** Refuses a result of `nearestShape` that is only an end of the range. */
export function checkShape(where: string, shape: number): number {
  if (shape > LEAST_SHAPE && shape < MOST_SHAPE) return shape;
  const fault = shape > 1 ? "narrow" : "wide";
  const message = `${where}: that is too ${fault} to fit. It would take a shape outside ${LEAST_SHAPE} to ${MOST_SHAPE.toExponential()}.`;
  throw new FermiacError("invalid-option", message);
}
