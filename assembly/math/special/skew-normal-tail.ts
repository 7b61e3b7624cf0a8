// The tails of the skew normal. The usual Φ(z) - 2 T(z, a), with Owen's T, cancels in the short tail. Here each tail is a
// sum of positive parts: a normal's mass, and the mass of a wedge of the plane, which is found by quadrature.
import { LOG_PI, LOG_SQRT_TWO_PI } from "../constants";
import { exp } from "../exp";
import { GAUSS_PAIRS, gaussNode, gaussWeight } from "../gauss-legendre";
import { log, log1p } from "../log";
import { logGammaTail } from "./incomplete-gamma";
import { logComplement } from "./logs";
import { millsRatio, normalLogSurvival } from "./normal-tail";

/** Panel k ends where the integrand has fallen by exp(-this × k²), so four of them reach rounding. */
const PANEL_FALL: f64 = 2.5;
const PANELS = 4;

/** log(Mills's ratio), for any z. Far above 0, a difference of the logs of the tail and the density would cancel. */
export function logMillsRatio(z: f64): f64 {
  if (z === Infinity) return -z;
  return z > 0 ? log(millsRatio(z)) : normalLogSurvival(z) + 0.5 * z * z + LOG_SQRT_TWO_PI;
}

/**
 * log 2 P(X > h, Y > a X) for independent standard normals, with h ≥ 0 and a ≥ 0. That chance is an integral of
 * exp(-s² / 2) times Mills's ratio at s × sine, where s is the distance along the line y = a x.
 */
function logTwiceWedge(h: f64, a: f64): f64 {
  const secant = a > 1e8 ? a : Math.sqrt(1 + a * a);
  const sine = a / secant;
  const start = h * secant;
  if (start * start === Infinity) return -Infinity;
  let sum: f64 = 0;
  let from: f64 = 0;
  for (let panel = 1; panel <= PANELS; panel++) {
    const fall = PANEL_FALL * ((panel * panel) as f64);
    const half = fall / (start + Math.sqrt(start * start + 2 * fall)) - 0.5 * from;
    for (let node = 0; node < 2 * GAUSS_PAIRS; node++) {
      const u = from + half + (node & 1 ? half : -half) * gaussNode(node >> 1);
      sum += half * gaussWeight(node >> 1) * exp(-u * (start + 0.5 * u)) * millsRatio(sine * (start + u));
    }
    from += 2 * half;
  }
  return log(sum) - 0.5 * start * start - log(secant) - LOG_PI;
}

/** log P(Z > z), for a standard skew normal Z with this shape. Its cdf is the same tail with both signs changed. */
export function skewNormalTail(z: f64, shape: f64): f64 {
  if (!(Math.abs(z) < Infinity && Math.abs(shape) < Infinity)) return z > 0 ? -z : z < 0 ? 0 : NaN;
  const wedge = logTwiceWedge(Math.abs(z), Math.abs(shape));
  // The tail on the side that the skew shortens is the wedge itself.
  if (z >= 0 ? shape <= 0 : shape >= 0) return z >= 0 ? wedge : logComplement(wedge);
  const halfNormal = Math.LN2 + normalLogSurvival(Math.abs(z));
  if (halfNormal === -Infinity) return z > 0 ? halfNormal : 0;
  const beyond = halfNormal + log1p(-exp(wedge - halfNormal));
  if (beyond < -Math.LN2) return z >= 0 ? beyond : logComplement(beyond);
  // The rest is small, so it is summed: the mass within |z| of 0, and the wedge.
  const rest = log(exp(logGammaTail(0.5, 0.5 * z * z, false)) + exp(wedge));
  return z >= 0 ? logComplement(rest) : rest;
}
