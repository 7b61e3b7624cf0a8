import { checkPositive } from "../core/checks.js";
import { FermiacError } from "../core/errors.js";

/** Exactly one of a rate and its reciprocal, the scale. */
export type RateOrScale = { rate: number; scale?: undefined } | { scale: number; rate?: undefined };

/** @internal */
export function scaleFrom(where: string, { rate, scale }: RateOrScale): number {
  if ((rate === undefined) === (scale === undefined)) {
    throw new FermiacError(
      "invalid-option",
      `${where}: give exactly one of rate and scale, which is 1 / rate.`,
    );
  }
  if (rate === undefined) return checkPositive(where, "scale", scale);
  return checkPositive(where, "1 / rate", 1 / checkPositive(where, "rate", rate));
}
