import { exp } from "../../assembly/math/exp";
import { checkNumber, checkProbability } from "../core/checks.js";
import { searchQuantile } from "./quantile-search.js";
import { type Support, UnivariateDistribution } from "./univariate.js";

export const REAL_LINE: Support = /* @__PURE__ */ Object.freeze({ lower: -Infinity, upper: Infinity });
export const HALF_LINE: Support = /* @__PURE__ */ Object.freeze({ lower: 0, upper: Infinity });

/**
 * Builds the six cumulative functions on one formula for the log of a tail. Arguments and the ends of the support
 * are dealt with here, so the formulas see only points inside it.
 */
export abstract class TailDefined extends UnivariateDistribution {
  /** log P(X > x) if `upper`, else log P(X ≤ x). */
  protected abstract logTail(x: number, upper: boolean): number;

  /** The tail itself, for those with a formula that needs no logs. */
  protected tail(x: number, upper: boolean): number {
    return exp(this.logTail(x, upper));
  }

  /** The point whose tail is p, for 0 < p ≤ ½. */
  protected inverseTail(p: number, upper: boolean): number {
    return searchQuantile(this, p, upper);
  }

  cdf(x: number): number {
    return this.#cdfOutside("cdf", x) ?? this.tail(x, false);
  }

  survival(x: number): number {
    const outside = this.#cdfOutside("survival", x);
    return outside === undefined ? this.tail(x, true) : 1 - outside;
  }

  override logCdf(x: number): number {
    const outside = this.#cdfOutside("logCdf", x);
    return outside === undefined ? this.logTail(x, false) : Math.log(outside);
  }

  override logSurvival(x: number): number {
    const outside = this.#cdfOutside("logSurvival", x);
    return outside === undefined ? this.logTail(x, true) : Math.log(1 - outside);
  }

  quantile(p: number): number {
    return this.#invert(checkProbability("quantile", "p", p), false);
  }

  inverseSurvival(p: number): number {
    return this.#invert(checkProbability("inverseSurvival", "p", p), true);
  }

  #cdfOutside(where: string, x: number): 0 | 1 | undefined {
    const { lower, upper } = this.support;
    if (checkNumber(where, "x", x) >= upper) return 1;
    return x < lower || x === -Infinity || (x === lower && !this.discrete) ? 0 : undefined;
  }

  #invert(p: number, fromAbove: boolean): number {
    const { lower, upper } = this.support;
    if (p === 0 || p === 1) return (p === 0) === fromAbove ? upper : lower;
    // 1 - p is exact from a half up.
    const x = p > 0.5 ? this.inverseTail(1 - p, !fromAbove) : this.inverseTail(p, fromAbove);
    return Math.min(upper, Math.max(lower, x)) + 0;
  }
}
