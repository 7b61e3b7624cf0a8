// Integrals of exp(κ (cos t - 1)): over the circle, which gives a Bessel function, and over any arc.
import { exp } from "../exp";
import { GAUSS_PAIRS, gaussNode, gaussWeight } from "../gauss-legendre";
import { log } from "../log";
import { sin } from "../trig";

/** From here up, the asymptotic series reaches rounding before it diverges. */
const ASYMPTOTIC_FROM: f64 = 22;
const ROUNDING: f64 = 1e-17;
/** Quadrature stops once the integrand has fallen by exp of this. */
const NEGLIGIBLE: f64 = -42;
/** No panel spans a greater fall in the log of the integrand than about this. */
const PANEL_FALL: f64 = 6;

/** log(I₀(κ) exp(-κ)), or its derivative, by DLMF 10.25.2 and 10.40.1. */
function scaledBessel(kappa: f64, slope: bool): f64 {
  if (!(kappa >= 0)) return NaN;
  const large = kappa >= ASYMPTOTIC_FROM;
  let term: f64 = 1;
  let sum: f64 = 1;
  // The sum of each term times its order, with the order's own factor of κ taken out.
  let weighted: f64 = 0;
  for (let k: f64 = 1; term > ROUNDING * sum; k += 1) {
    weighted += term * (large ? ((k - 0.5) * (k - 0.5)) / 2 : kappa / (2 * k));
    term *= large ? ((k - 0.5) * (k - 0.5)) / (2 * k * kappa) : (kappa * kappa) / (4 * k * k);
    sum += term;
  }
  if (slope) return large ? -(0.5 + weighted / sum / kappa) / kappa : weighted / sum - 1;
  return large ? log(sum) - 0.5 * (log(2 * Math.PI) + log(kappa)) : log(sum) - kappa;
}

/** log(I₀(κ) exp(-κ)), for κ ≥ 0. */
export function logScaledBessel(kappa: f64): f64 {
  return scaledBessel(kappa, false);
}

/** Its derivative, I₁(κ) / I₀(κ) - 1. */
export function scaledBesselSlope(kappa: f64): f64 {
  return scaledBessel(kappa, true);
}

/** cos t - 1, which keeps its digits near 0. @inline */
export function cosineLessOne(t: f64): f64 {
  const half = sin(0.5 * t);
  return -2 * half * half;
}

/**
 * The integral from `from` over `length`, within 0 to π, as a multiple of the integrand's value at `from`. With
 * `weighted`, the integrand is multiplied by cos t - 1.
 */
function fallingIntegral(from: f64, length: f64, kappa: f64, weighted: bool): f64 {
  const level = cosineLessOne(from);
  let sum: f64 = 0;
  let drop: f64 = 0;
  for (let done: f64 = 0; done < length && kappa * drop > NEGLIGIBLE; ) {
    const steepness = kappa * Math.abs(sin(from + done)) + Math.sqrt(PANEL_FALL * kappa);
    const width = Math.min(length - done, PANEL_FALL / (steepness + 4));
    for (let node = 0; node < 2 * GAUSS_PAIRS; node++) {
      const u = done + 0.5 * width * (node & 1 ? 1 + gaussNode(node >> 1) : 1 - gaussNode(node >> 1));
      drop = -2 * sin(from + 0.5 * u) * sin(0.5 * u);
      sum += 0.5 * width * gaussWeight(node >> 1) * exp(kappa * drop) * (weighted ? level + drop : 1);
    }
    done = width < length - done ? done + width : length;
  }
  return sum;
}

/** The log of the integral over an arc, or its derivative by κ. The arc is cut where the integrand turns. */
function overArc(start: f64, length: f64, kappa: f64, slope: bool): f64 {
  if (!(Math.abs(start) < Infinity && length >= 0 && length < 7 && kappa >= 0 && kappa < Infinity))
    return NaN;
  let at = start - 2 * Math.PI * Math.floor(start / (2 * Math.PI) + 0.5);
  let highest: f64 = -Infinity;
  let sum: f64 = 0;
  let weighted: f64 = 0;
  for (let left = length; left > 0; ) {
    if (at >= Math.PI) at = -Math.PI;
    const piece = Math.min(left, at < 0 ? -at : Math.PI - at);
    const nearest = at < 0 ? -at - piece : at;
    const height = kappa * cosineLessOne(nearest);
    const earlier = height > highest ? exp(highest - height) : 1;
    const own = height > highest ? 1 : exp(height - highest);
    highest = Math.max(highest, height);
    sum = earlier * sum + own * fallingIntegral(nearest, piece, kappa, false);
    if (slope) weighted = earlier * weighted + own * fallingIntegral(nearest, piece, kappa, true);
    left -= piece;
    at = at < 0 ? 0 : Math.PI;
  }
  return slope ? weighted / sum : highest + log(sum);
}

/** The log of the integral from `start` to start + length, which is at most a full turn. */
export function vonMisesArc(start: f64, length: f64, kappa: f64): f64 {
  return overArc(start, length, kappa, false);
}

/** Its derivative by κ. */
export function vonMisesArcSlope(start: f64, length: f64, kappa: f64): f64 {
  return overArc(start, length, kappa, true);
}
