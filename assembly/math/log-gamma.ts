// log Γ by Stirling's series (Abramowitz and Stegun, 6.1.41), after the recurrence lifts a small argument.
import { LOG_SQRT_TWO_PI } from "./constants";
import { log } from "./log";

/** From here up, the series below is exact to rounding. */
export const STIRLING_FROM: f64 = 15;

/** log Γ(x) minus (x - ½) log x - x + log √(2π), for x ≥ STIRLING_FROM. */
export function stirlingSeries(x: f64): f64 {
  const z = 1 / (x * x);
  const higher = 1.0 / 1680.0 - z * (1.0 / 1188.0 - z * (691.0 / 360360.0));
  return (1.0 / 12.0 - z * (1.0 / 360.0 - z * (1.0 / 1260.0 - z * higher))) / x;
}

/** log Γ(x) for x > 0. The error is about 1e-14 absolute near the zeros at 1 and 2, and relative elsewhere. */
export function logGamma(x: f64): f64 {
  let product: f64 = 1;
  for (; x < STIRLING_FROM; x += 1) product *= x;
  return (x - 0.5) * log(x) - x + LOG_SQRT_TWO_PI + stirlingSeries(x) - log(product);
}
