// The rules by which Boost's odeint, and so Stan's `ode_rk45`, chooses explicit steps. Where a program's tolerances are
// loose, its answer depends on the very steps taken, and taking the same ones gives Stan's answer to rounding.
import { addProduct, both, firstOf, loadPair, secondOf, sumOfPair } from "../../engine/pairs";
import { exp } from "../../math/exp";
import { log } from "../../math/log";
import { Solve } from "./solve";

export const ODEINT_FIRST_STEP: f64 = 0.1;

/** The error of the step that was just tried, as a multiple of the tolerance. */
export function odeintError(s: Solve): f64 {
  const absolute = both(s.absoluteTolerances[0]);
  const relative = both(s.relativeTolerance);
  const step = both(s.step);
  let worst = both(0);
  // The fast maximum drops a NaN, which a sum keeps.
  let total = both(0);
  for (let i = 0, end = s.size; i < end; i += 2) {
    const size = addProduct(f64x2.abs(loadPair(s.values, i)), step, f64x2.abs(loadPair(s.slopes, i)));
    const ratio = f64x2.div(f64x2.abs(loadPair(s.errors, i)), addProduct(absolute, relative, size));
    worst = f64x2.pmax(worst, ratio);
    total = f64x2.add(total, ratio);
  }
  return isNaN(sumOfPair(total)) ? NaN : max(firstOf(worst), secondOf(worst));
}

/** What the next step's length is, as a multiple of the last. */
export function odeintFactor(error: f64): f64 {
  if (error < 0.5) return 0.9 * exp(-log(max(error, 1.0 / 3125)) / 5);
  return error <= 1 ? 1 : 0.9 * exp(-log(error) / 3);
}
