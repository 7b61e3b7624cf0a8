import { invalid } from "../core/errors.js";
import { BuiltInUnivariate } from "./built-in.js";
import { normalGuess, searchIntegers } from "./quantile-search.js";

/** The greatest mean of a count. Past it, draws could reach 2^53, where doubles skip integers. */
export const MAX_MEAN_COUNT = 1e15;

export function checkTrials(where: string, n: number): number {
  if (Number.isSafeInteger(n) && n >= 0) return n;
  throw invalid(where, "n", n, "a whole number from 0 to 2^53 - 1");
}

/** A built-in distribution of integers. */
export abstract class BuiltInDiscrete extends BuiltInUnivariate {
  override get discrete(): boolean {
    return true;
  }

  protected inverseTail(p: number, upper: boolean): number {
    return searchIntegers(this, p, upper, normalGuess(this, p, upper));
  }
}
