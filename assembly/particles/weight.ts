// Weights too small for a normal double count as 0, which spares their exponential its steps for the ends of the range.
import { exp } from "../math/exp";

/** Its nearest power of 2 is 2^-1023, whose bits are those of 0. */
export const ZERO_LOG_WEIGHT: f64 = -709;

/** The exponential of a log weight that is at most 0. @inline */
export function weightOf(logWeight: f64): f64 {
  return logWeight * Math.LOG2E < -1022.5 ? 0 : exp(logWeight);
}
