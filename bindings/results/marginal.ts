// The distribution of one quantity, as the summaries and plots see it. Stored draws supply it, and so can a sketch.
import type { Warning } from "../core/errors.js";
import { type Ordered, ordered, quantileOf } from "./diagnostics/order.js";
import type { Draws, Estimate } from "./draws.js";

/** @internal A mean, its error, and how many independent draws would give that error. */
export interface Average extends Estimate {
  ess: number;
  /** For a probability: 1 less the estimate, where that is known to more digits than a subtraction would keep. */
  complement?: number;
  /** Reasons not to trust it, where finding them comes with the mean. */
  warnings?: Warning[];
}

/** @internal */
export interface Marginal {
  readonly order: Ordered;
  /** True for independent draws of equal weight, whose effective sample size is known and not estimated. */
  readonly independent?: boolean;
  /** Those of an error that comes from the spread between groups. Default: infinite. */
  readonly degreesOfFreedom?: number;
  quantile(probability: number): number;
  /** The mean of a function of the quantity. */
  average(f: (value: number) => number): Average;
  /** The mean of a function that is 0 or 1, if there is a better estimate of it than `average`. */
  share?(indicator: (value: number) => number): Average;
  /** The effective sample size to assume where too few draws differ from the rest to estimate one. */
  fallbackEss(): number;
  /** Reasons not to trust the error of `average(f)`. */
  meanWarnings?(f: (value: number) => number): Warning[];
  /** For a sketch: the most by which it may have moved a value near this one. */
  resolution?(value: number): number;
}

/** @internal The marginal of one value for each of the draws in `source`. It sorts them only if asked to. */
export function marginalOf(source: Draws, values: Float64Array): Marginal {
  let order: Ordered | undefined;
  const mapped = (f: (value: number) => number): Float64Array => {
    const out = new Float64Array(values.length);
    for (let i = 0; i < out.length; i++) out[i] = f(values[i]);
    return out;
  };
  return {
    get order(): Ordered {
      order ??= ordered(values, source.drawWeights);
      return order;
    },
    independent: source.isIndependent,
    degreesOfFreedom: source.degreesOfFreedom,
    quantile(probability): number {
      return quantileOf(this.order, probability);
    },
    average: (f) => source.average(mapped(f)),
    share: (indicator) => source.share(mapped(indicator)),
    fallbackEss: () => source.fallbackEss(),
    meanWarnings: (f) => source.meanWarnings(mapped(f)),
  };
}
