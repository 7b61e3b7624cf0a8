// Bessel functions. Each gives its value, and then its derivatives by the order and by x.
import { digamma } from "../../../../../assembly/compiler/special";
import { exp } from "../../../../../assembly/math/exp";
import { log, log1p } from "../../../../../assembly/math/log";
import { logGamma } from "../../../../../assembly/math/log-gamma";
import { EULER_GAMMA } from "../../../../../assembly/math/special/gamma-tail-slopes";
import { cos, sin } from "../../../../../assembly/math/trig";

const ROUNDING = 1e-17;
/** From here up, Hankel's expansion of orders 0 and 1 reaches rounding before it diverges. */
const HANKEL_FROM = 25;
/** The work grows with the order, so a higher one gives NaN. */
const MAX_ORDER = 1e6;
/** From here up, the first term of the uniform expansion gives log I to rounding. */
const UNIFORM_FROM = 1e7;
const FAILED = [Number.NaN, 0, Number.NaN];

/** J and Y of order 0 or 1, by DLMF 10.17.3 and 10.17.4. */
function hankel(order: number, x: number): [j: number, y: number] {
  const sums = [1, 0];
  for (let k = 1, term = 1; Math.abs(term) > ROUNDING; k++) {
    term *= (4 * order * order - (2 * k - 1) * (2 * k - 1)) / (8 * k * x);
    sums[k & 1] += k & 2 ? -term : term;
  }
  const [plus, minus] = [sin(x) + cos(x), sin(x) - cos(x)];
  const [cosine, sine] = order === 0 ? [plus, minus] : [minus, -plus];
  const scale = 1 / Math.sqrt(Math.PI * x);
  return [scale * (sums[0] * cosine - sums[1] * sine), scale * (sums[0] * sine + sums[1] * cosine)];
}

/** J of every order to well past n and x, by Miller's backward recurrence on their ratios (DLMF 10.74(iv)). */
function miller(n: number, x: number): Float64Array {
  const reach = Math.max(n, x);
  const j = new Float64Array(Math.ceil(reach + 20 + Math.sqrt(40 * reach)));
  for (let k = j.length - 2; k > 0; k--) j[k] = x / (2 * k - x * j[k + 1] || ROUNDING);
  j[0] = 1;
  let sum = 1;
  for (let k = 1; k < j.length; k++) {
    j[k] *= j[k - 1];
    if (k % 2 === 0) sum += 2 * j[k];
  }
  return j.map((value) => value / sum);
}

/** From orders 0 and 1 to order n. It is stable for Y, and for J while the order is below x. */
function recurUpwards(n: number, x: number, zeroth: number, first: number): number[] {
  let [below, value] = [-first, zeroth];
  for (let k = 0; k < n && Number.isFinite(value); k++)
    [below, value] = [value, ((2 * k) / x) * value - below];
  return [value, 0, below - (n / x) * value];
}

/** Changes the signs of the value and the slope for an odd order. */
const alternate = (n: number, parts: number[]): number[] =>
  n % 2 === 0 ? parts : parts.map((part) => -part);

/** A function of the order's parity at -x, from its parts at x. */
const mirrored = (n: number, [value, , slope]: number[]): number[] => alternate(n, [value, 0, -slope]);

export function besselJ(n: number, x: number): number[] {
  if (!(Math.abs(n) <= MAX_ORDER && Number.isFinite(x))) return FAILED;
  if (n < 0) return alternate(n, besselJ(-n, x));
  if (x < 0) return mirrored(n, besselJ(n, -x));
  if (x > Math.max(HANKEL_FROM, n)) return recurUpwards(n, x, hankel(0, x)[0], hankel(1, x)[0]);
  const j = miller(n, x);
  return [j[n], 0, n === 0 ? -j[1] : (j[n - 1] - j[n + 1]) / 2];
}

/** For a small x, order 0 is Neumann's series in J (DLMF 10.23.16), and order 1 is minus its derivative. */
export function besselY(n: number, x: number): number[] {
  if (!(Math.abs(n) <= MAX_ORDER && x > 0 && x < Infinity)) return FAILED;
  if (n < 0) return alternate(n, besselY(-n, x));
  if (x > HANKEL_FROM) return recurUpwards(n, x, hankel(0, x)[1], hankel(1, x)[1]);
  const [j, lead] = [miller(1, x), log(x / 2) + EULER_GAMMA];
  let [zeroth, first] = [lead * j[0], lead * j[1] - j[0] / x];
  for (let k = 1; 2 * k + 1 < j.length; k++) {
    const weight = (k % 2 === 0 ? 1 : -1) / k;
    zeroth -= 2 * weight * j[2 * k];
    first += weight * (j[2 * k - 1] - j[2 * k + 1]);
  }
  return recurUpwards(n, x, (2 / Math.PI) * zeroth, (2 / Math.PI) * first);
}

/** log I of any order v ≥ 0. The terms of DLMF 10.25.2 are summed outwards from the largest. */
export function logBesselI(v: number, x: number): number[] {
  if (!(v >= 0 && x >= 0)) return FAILED;
  if (x === 0) return v === 0 ? [0, 0, 0] : [-Infinity, 0, Infinity];
  if (x === Infinity) return [x, 0, 1];
  const radius = Math.sqrt(v * v + x * x);
  if (radius > UNIFORM_FROM) {
    const [angle, bend] = [-log1p((v + (v * v) / (radius + x)) / x), 0.5 / (radius * radius)];
    return [radius + v * angle - 0.5 * log(2 * Math.PI * radius), angle - v * bend, radius / x - x * bend];
  }
  const [peak, quarter, logHalf] = [Math.floor((radius - v) / 2), (x * x) / 4, log(x / 2)];
  const atPeak = digamma(peak + v + 1);
  let [sum, byOrder, byX] = [1, atPeak, 2 * peak + v];
  for (const step of [1, -1]) {
    for (let k = peak + step, term = 1, psi = atPeak; k >= 0 && term > ROUNDING; k += step) {
      term *= step > 0 ? quarter / (k * (k + v)) : ((k + 1) * (k + 1 + v)) / quarter;
      psi += step > 0 ? 1 / (k + v) : -1 / (k + 1 + v);
      sum += term;
      byOrder += term * psi;
      byX += term * (2 * k + v);
    }
  }
  const logPeak = (2 * peak + v) * logHalf - logGamma(peak + 1) - logGamma(peak + v + 1);
  return [logPeak + log(sum), logHalf - byOrder / sum, byX / sum / x];
}

export function besselI(order: number, x: number): number[] {
  const n = Math.abs(order);
  if (x < 0) return mirrored(n, besselI(n, -x));
  if (x === 0) return [+(n === 0), 0, n === 1 ? 0.5 : 0];
  const [logValue, , slope] = logBesselI(n, x);
  return [exp(logValue), 0, exp(logValue) * slope];
}

/** The trapezoid rule on DLMF 10.32.9, with a step that resolves the integrand's peak. */
export function besselK(order: number, x: number): number[] {
  const n = Math.abs(order);
  if (!(n <= MAX_ORDER && x > 0 && x < Infinity)) return FAILED;
  const step = Math.min(0.15, 0.4 / Math.sqrt(n + x));
  let [value, slope] = [exp(-x) / 2, exp(-x) / 2];
  for (let k = 1; value < Infinity; k++) {
    const growth = exp(k * step);
    const cosh = (growth + 1 / growth) / 2;
    const term = (exp(n * k * step - x * cosh) + exp(-n * k * step - x * cosh)) / 2;
    value += term;
    slope += term * cosh;
    if (x * cosh > n + 1 && !(term * cosh > ROUNDING * slope)) break;
  }
  return [step * value, 0, -step * slope];
}
