// Constants, and the functions of one or two reals that follow from a program's operations.
import {
  abs,
  add,
  div,
  eq,
  exp,
  expm1,
  floor,
  ge,
  gt,
  keep,
  type Library,
  le,
  log,
  log1m,
  log1p,
  logGamma,
  logistic,
  lt,
  mapElements,
  max,
  min,
  mul,
  type Numeric,
  ne,
  neg,
  op,
  pow,
  rejectUnless,
  type Scalar,
  select,
  softplus,
  sqrt,
  square,
  sub,
  vectorized,
} from "../code/index.js";
import { truncate } from "./operators.js";

const unary = (name: Parameters<typeof op>[0]): Library[string] => vectorized((x) => op(name, x));
const arctangent = (x: Scalar): Scalar => op("arctangent", x);
const normalCdf = (x: Scalar): Scalar => exp(op("logNormalCdf", x));

/** An odd function, from its values at and above 0. */
function odd(x: Scalar, f: (size: Scalar) => Scalar): Scalar {
  const sign = keep(select(lt(x, 0), -1, 1));
  return mul(sign, f(keep(mul(sign, x))));
}

/** log(1 - exp(x)), by the two formulas of Mächler (2012). */
export function log1mExp(given: Scalar): Scalar {
  const x = keep(given);
  return select(gt(x, -Math.LN2), log(neg(expm1(x))), log1m(exp(x)));
}

export const logDiffExp = (a: Scalar, b: Scalar): Scalar =>
  select(eq(b, -Infinity), a, add(a, log1mExp(sub(b, a))));

export const logit = (p: Scalar): Scalar => sub(log(p), log1m(p));
export const arctanh = (x: Scalar): Scalar => mul(0.5, sub(log1p(x), log1m(x)));
const logBeta = (a: Scalar, b: Scalar): Scalar => sub(add(logGamma(a), logGamma(b)), logGamma(add(a, b)));

function logChoose(n: Scalar, k: Scalar): Scalar {
  return sub(logGamma(add(n, 1)), add(logGamma(add(k, 1)), logGamma(add(sub(n, k), 1))));
}

function arctangent2(y: Scalar, x: Scalar): Scalar {
  const side = keep(select(lt(y, 0), -Math.PI, Math.PI));
  const flat = add(arctangent(div(y, x)), select(lt(x, 0), side, 0));
  const steep = select(eq(y, 0), 0, sub(mul(side, 0.5), arctangent(div(x, y))));
  return select(lt(abs(y), abs(x)), flat, steep);
}

/** Extends `f` to negative x by its reflection formula, which is given f(1 - x). Fast code need not compute both. */
function reflected(f: (x: Scalar) => Scalar, below: (x: Scalar, mirror: Scalar) => Scalar): Library[string] {
  return vectorized((x) => {
    const isUsual = keep(ge(x, 0));
    const anywhere = select(isUsual, f(x), below(x, f(sub(1, x))));
    return typeof isUsual === "number" ? anywhere : op("shortcut", anywhere, f(x), isUsual);
  });
}

/** Halves go away from 0. */
function round(x: Scalar): Scalar {
  return odd(x, (size) => add(floor(size), ge(sub(size, floor(size)), 0.5)));
}

/** Ignores a NaN if the other is a number, as C does. */
const ignoringNaN = (pick: typeof min): Library[string] =>
  vectorized((a, b) => select(ne(a, a), b, select(ne(b, b), a, pick(a, b))));

/**
 * With no argument, Stan's `log2` and `log10` are the log of their base. A quotient of logs can be off in the last bit,
 * so a known power of the base is made exact, as it may become a size.
 */
const logTo =
  (base: number, logOfBase: number) =>
  (given?: Numeric): Numeric =>
    mapElements([given ?? 0], (x) => {
      const value = given === undefined ? logOfBase : div(log(x), logOfBase);
      return typeof value === "number" && base ** Math.round(value) === x ? Math.round(value) : value;
    });

export const ELEMENTARY: Library = {
  pi: () => Math.PI,
  e: () => Math.E,
  sqrt2: () => Math.SQRT2,
  not_a_number: () => Number.NaN,
  positive_infinity: () => Infinity,
  negative_infinity: () => -Infinity,
  machine_precision: () => Number.EPSILON,

  is_nan: (x: Scalar) => ne(x, x),
  is_inf: (x: Scalar) => eq(abs(x), Infinity),
  step: (x: Scalar) => sub(1, lt(x, 0)),
  int_step: (x: Scalar) => gt(x, 0),
  abs: unary("abs"),
  floor: unary("floor"),
  ceil: vectorized((x) => neg(floor(neg(x)))),
  round: vectorized(round),
  trunc: vectorized(truncate),
  to_int: vectorized((x) => {
    rejectUnless(lt(abs(add(x, 0.5)), 2 ** 31 + 0.5), "the argument must be in the range of an int", x);
    return truncate(x);
  }),
  fmin: ignoringNaN(min),
  fmax: ignoringNaN(max),
  fdim: vectorized((a, b) => select(le(a, b), 0, sub(a, b))),
  fmod: vectorized((a, b) => op("remainder", a, b)),
  fma: vectorized((a, b, c) => add(mul(a, b), c)),
  ldexp: vectorized((x, n) => mul(x, pow(2, n))),

  square: unary("square"),
  sqrt: unary("sqrt"),
  cbrt: vectorized((x) => odd(x, (size) => pow(size, 1 / 3))),
  hypot: vectorized((a, b) => sqrt(add(square(a), square(b)))),
  inv: vectorized((x) => div(1, x)),
  inv_sqrt: vectorized((x) => div(1, sqrt(x))),
  inv_square: vectorized((x) => div(1, square(x))),
  exp: unary("exp"),
  exp2: vectorized((x) => pow(2, x)),
  expm1: unary("expm1"),
  log: unary("log"),
  log2: logTo(2, Math.LN2),
  log10: logTo(10, Math.LN10),
  log1p: unary("log1p"),
  log1m: vectorized(log1m),
  lmultiply: vectorized((a, b) => op("weigh", a, log(b))),

  sin: unary("sin"),
  cos: unary("cos"),
  tan: vectorized((x) => div(op("sin", x), op("cos", x))),
  asin: vectorized((x) => arctangent(div(x, sqrt(mul(sub(1, x), add(1, x)))))),
  acos: vectorized((x) => mul(2, arctangent(sqrt(div(sub(1, x), add(1, x)))))),
  atan: unary("arctangent"),
  atan2: vectorized(arctangent2),
  sinh: vectorized((x) => mul(0.5, sub(expm1(x), expm1(neg(x))))),
  cosh: vectorized((x) => mul(0.5, add(exp(x), exp(neg(x))))),
  tanh: unary("tanh"),
  asinh: vectorized((x) =>
    odd(x, (size) => log1p(add(size, div(square(size), add(1, sqrt(add(1, square(size)))))))),
  ),
  acosh: vectorized((x) => log1p(add(sub(x, 1), mul(sqrt(sub(x, 1)), sqrt(add(x, 1)))))),
  atanh: vectorized(arctanh),

  logit: vectorized(logit),
  inv_logit: unary("logistic"),
  log_inv_logit: vectorized((x) => neg(softplus(neg(x)))),
  log1m_inv_logit: vectorized((x) => neg(softplus(x))),
  log_inv_logit_diff: vectorized((a, b) => sub(log1mExp(sub(b, a)), add(softplus(neg(a)), softplus(b)))),
  inv_cloglog: vectorized((x) => neg(expm1(neg(exp(x))))),
  log1p_exp: unary("softplus"),
  log1m_exp: vectorized(log1mExp),
  log_diff_exp: vectorized(logDiffExp),
  binary_log_loss: vectorized((y, p) => neg(select(y, log(p), log1m(p)))),
  Phi: vectorized(normalCdf),
  Phi_approx: vectorized((x) => logistic(mul(x, add(mul(0.07056, square(x)), 1.5976)))),
  erfc: vectorized((x) => mul(2, normalCdf(mul(x, -Math.SQRT2)))),

  lgamma: reflected(logGamma, (x, mirror) => sub(log(div(Math.PI, abs(op("sin", mul(x, Math.PI))))), mirror)),
  digamma: reflected(
    (x) => op("digamma", x),
    (x, mirror) => sub(mirror, div(mul(op("cos", mul(x, Math.PI)), Math.PI), op("sin", mul(x, Math.PI)))),
  ),
  lbeta: vectorized(logBeta),
  beta: vectorized((a, b) => exp(logBeta(a, b))),
  lchoose: vectorized(logChoose),
  choose: vectorized((n, k) => select(gt(k, n), 0, floor(add(exp(logChoose(n, k)), 0.5)))),
};
