// Stan's special functions. Those that follow from a program's operations are written with them, and the rest are
// intrinsics.
import type { Intrinsic } from "../../../../compiler/program/intrinsics/intrinsic.js";
import {
  abs,
  add,
  and,
  applyIntrinsic,
  type Container,
  div,
  eq,
  exp,
  floor,
  fold,
  ge,
  gt,
  isContainer,
  keep,
  type Library,
  le,
  log,
  log1m,
  logGamma,
  logistic,
  lt,
  mapElements,
  mul,
  type Numeric,
  neg,
  op,
  pow,
  rejectUnless,
  type Scalar,
  select,
  square,
  sub,
  sumOver,
  vector,
  vectorized,
} from "../../code/index.js";
import { asVector } from "../callbacks.js";
import { logit } from "../elementary.js";
import { numerical } from "../intrinsics.js";
import { besselI, besselJ, besselK, besselY, logBesselI } from "./bessel.js";
import { betaQuantileLogOdds, hypergeometricSeries, lambertW, owensT } from "./routines.js";

/** Applies a routine, which gives a value and its derivatives, to each element of arguments of one size. */
function pointwise(routine: (...args: number[]) => number[]): Intrinsic {
  const partsAt = (input: Float64Array, count: number, i: number): number[] =>
    routine(input[i], input[count + i], input[2 * count + i]);
  const intrinsic = numerical(
    ([count]) => count,
    (out, input, count) => {
      for (let i = 0; i < count; i++) out[i] = partsAt(input, count, i)[0];
    },
    (out, input, _result, weights, count) => {
      out.fill(0);
      for (let i = 0; i < count; i++) {
        if (weights[i] === 0) continue;
        const parts = partsAt(input, count, i);
        for (let k = 1; k < parts.length; k++) out[(k - 1) * count + i] = weights[i] * parts[k];
      }
    },
  );
  return { ...intrinsic, isElementwise: true };
}

const ROUTINES = { besselI, besselJ, besselK, besselY, logBesselI, betaQuantileLogOdds, lambertW, owensT };

export const SPECIAL_INTRINSICS: Readonly<Record<string, Intrinsic>> = {
  ...Object.fromEntries(Object.entries(ROUTINES).map(([name, routine]) => [name, pointwise(routine)])),
  hypergeometric: numerical(
    () => 1,
    (out, input, upper) => out.set(hypergeometricSeries(input, upper).subarray(0, 1)),
    (out, input, _result, [weight], upper) =>
      out.set(
        hypergeometricSeries(input, upper)
          .subarray(1)
          .map((slope) => weight && weight * slope),
      ),
  ),
};

function byRoutine(name: keyof typeof ROUTINES, ...args: Numeric[]): Numeric {
  const spread = args.map((_, k) => mapElements(args, (...elements) => elements[k]));
  const [first] = spread;
  if (!isContainer(first)) return applyIntrinsic(name, spread.map(asVector), [1], "vector", [1]).at(0);
  return applyIntrinsic(name, spread as Container[], [first.size], first.base, first.dims);
}

const polynomial = (coefficients: readonly number[], x: Scalar): Scalar =>
  coefficients.reduceRight<Scalar>((higher, coefficient) => add(mul(higher, x), coefficient), 0);

/** Near 0 it is the Maclaurin series, as 1 - erfc would cancel. */
function erf(x: Scalar): Scalar {
  let factor = 2 / Math.sqrt(Math.PI);
  const series = Array.from({ length: 9 }, (_, k) => {
    if (k > 0) factor /= -k;
    return factor / (2 * k + 1);
  });
  const far = sub(1, mul(2, exp(op("logNormalCdf", mul(abs(x), -Math.SQRT2)))));
  return select(
    lt(abs(x), 0.2),
    mul(x, polynomial(series, keep(square(x)))),
    mul(select(lt(x, 0), -1, 1), far),
  );
}

const sineOfHalfTurns = (x: Scalar): Scalar => op("sin", mul(x, Math.PI));

/** Below 0 it is Euler's reflection formula. A known factorial is exact. */
function gamma(given: Scalar): Scalar {
  const x = keep(given);
  if (typeof x === "number" && Number.isInteger(x) && x > 0 && x < 172)
    return x === 1 ? 1 : mul(x - 1, gamma(x - 1));
  const upper = keep(exp(logGamma(select(gt(x, 0), x, sub(1, x)))));
  const reflected = select(eq(floor(x), x), Number.NaN, div(Math.PI, mul(sineOfHalfTurns(x), upper)));
  return select(gt(x, 0), upper, reflected);
}

/** Ten steps of the recurrence, and then the asymptotic series (DLMF 5.15.8). Below 0 it is reflected. */
function trigamma(x: Scalar): Scalar {
  const y = keep(select(gt(x, 0), x, sub(1, x)));
  const steps = Array.from({ length: 10 }, (_, k) => div(1, square(add(y, k))));
  const t = keep(div(1, add(y, steps.length)));
  const series = polynomial(
    [1, 1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6],
    keep(square(t)),
  );
  const upper = keep(add(mul(t, add(series, mul(t, 0.5))), ...steps));
  const reflected = select(eq(floor(x), x), Infinity, sub(square(div(Math.PI, sineOfHalfTurns(x))), upper));
  return select(gt(x, 0), upper, reflected);
}

/** x (x + step) (x + 2 step) ..., with n factors. */
const factorial = (step: number): Library[string] =>
  vectorized((x, n) => {
    rejectUnless(ge(n, 0), "the number of factors must be at least 0", n);
    return fold(n, 1, (product, k) => mul(product, add(x, mul(k, step))));
  });

const gammaTail = (upper: number): Library[string] =>
  vectorized((a, x) => select(eq(x, 0), upper, exp(op("gammaTail", a, x, log(x), upper))));

function incompleteBeta(a: Scalar, b: Scalar, x: Scalar): Scalar {
  const inside = exp(op("betaTail", a, b, x, sub(1, x), logit(x)));
  return select(eq(x, 0), 0, select(eq(x, 1), 1, inside));
}

function normalQuantile(p: Scalar): Scalar {
  rejectUnless(and(le(0, p), le(p, 1)), "the probability must be from 0 to 1", p);
  return op("normalQuantile", p);
}

const series = (a: Container, b: Container, z: Scalar): Scalar =>
  applyIntrinsic("hypergeometric", [a, b, asVector(z)], [a.length, b.length], "vector", [1]).at(0);

const listOf = (...items: Scalar[]): Container =>
  vector(items.length, (i) => items.reduce((found, item, k) => select(eq(i, k), item, found)));

/** Below 0 it uses Pfaff's transformation, and at 1 Gauss's sum (DLMF 15.8.1 and 15.4.20). */
function gaussHypergeometric(first: Scalar, second: Scalar, c: Scalar, z: Scalar): Scalar {
  const goesOn = (x: Scalar): Scalar => sub(1, and(le(x, 0), eq(floor(x), x)));
  // If either parameter makes it a polynomial, that one is a, which the transformation keeps.
  const [a, b] = [select(goesOn(second), first, second), select(goesOn(second), second, first)].map(keep);
  const [isNegative, isOne] = [and(lt(z, 0), goesOn(c)), and(eq(z, 1), goesOn(a))].map(keep);
  const argument = keep(select(isNegative, div(z, sub(z, 1)), select(isOne, 0, z)));
  const sum = series(listOf(a, keep(select(isNegative, sub(c, b), b))), listOf(c), argument);
  const excess = keep(sub(c, add(a, b)));
  const atOne = div(mul(gamma(c), gamma(excess)), mul(gamma(sub(c, a)), gamma(sub(c, b))));
  // The second factor is 1 there, and gives the slope by z.
  const sloped = mul(atOne, add(1, select(gt(excess, 1), div(mul(sub(z, 1), a, b), sub(excess, 1)), 0)));
  const elsewhere = mul(sum, select(isNegative, exp(mul(neg(a), log1m(z))), 1));
  return select(isOne, select(gt(excess, 0), sloped, Number.NaN), elsewhere);
}

export const SPECIAL_FUNCTIONS: Library = {
  erf: vectorized(erf),
  inv_erfc: vectorized((x) => mul(normalQuantile(keep(mul(x, 0.5))), -Math.SQRT1_2)),
  inv_Phi: vectorized(normalQuantile),
  std_normal_qf: vectorized(normalQuantile),
  std_normal_log_qf: vectorized((logP) => {
    rejectUnless(le(logP, 0), "the log probability must be at most 0", logP);
    return op("normalQuantileOfLog", logP);
  }),
  owens_t: (h: Numeric, a: Numeric) => byRoutine("owensT", h, a),

  tgamma: vectorized(gamma),
  trigamma: vectorized(trigamma),
  lmgamma: vectorized((k, x) =>
    add(
      mul(k, sub(k, 1), log(Math.PI), 0.25),
      sumOver(k, (j) => logGamma(sub(x, mul(j, 0.5)))),
    ),
  ),
  rising_factorial: factorial(1),
  falling_factorial: factorial(-1),
  log_rising_factorial: vectorized((x, n) => sub(logGamma(add(x, n)), logGamma(x))),
  log_falling_factorial: vectorized((x, n) => sub(logGamma(add(x, 1)), logGamma(add(sub(x, n), 1)))),
  gamma_p: gammaTail(0),
  gamma_q: gammaTail(1),
  inc_beta: incompleteBeta,
  inv_inc_beta: (a: Scalar, b: Scalar, p: Scalar) =>
    logistic(byRoutine("betaQuantileLogOdds", a, b, p) as Scalar),

  lambert_w0: (x: Numeric) => byRoutine("lambertW", 0, x),
  lambert_wm1: (x: Numeric) => byRoutine("lambertW", -1, x),
  bessel_first_kind: (n: Numeric, x: Numeric) => byRoutine("besselJ", n, x),
  bessel_second_kind: (n: Numeric, x: Numeric) => byRoutine("besselY", n, x),
  modified_bessel_first_kind: (n: Numeric, x: Numeric) => byRoutine("besselI", n, x),
  modified_bessel_second_kind: (n: Numeric, x: Numeric) => byRoutine("besselK", n, x),
  log_modified_bessel_first_kind: (v: Numeric, x: Numeric) => byRoutine("logBesselI", v, x),

  hypergeometric_1F0(a: Scalar, z: Scalar) {
    rejectUnless(lt(abs(z), 1), "z must be between -1 and 1", z);
    return pow(sub(1, z), neg(a));
  },
  hypergeometric_2F1: gaussHypergeometric,
  hypergeometric_3F2: series,
  hypergeometric_pFq: series,
};
