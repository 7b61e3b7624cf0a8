// Arithmetic on probabilities that are held as logs.
import { SMALLEST_NORMAL } from "../math/constants";
import { exp, expm1 } from "../math/exp";
import { log, log1p } from "../math/log";

/** log(1 - p), from log p (Mächler, 2012). */
export function logComplement(logP: f64): f64 {
  return logP > -Math.LN2 ? log(-expm1(Math.min(logP, 0))) : log1p(-exp(logP));
}

/** log(1 + exp(x)). */
export function softplus(x: f64): f64 {
  return Math.max(x, 0) + log1p(exp(-Math.abs(x)));
}

/** log(x / y), even where the quotient is out of range. */
export function logRatio(x: f64, y: f64): f64 {
  const ratio = x / y;
  return ratio >= SMALLEST_NORMAL && ratio < Infinity ? log(ratio) : log(x) - log(y);
}
