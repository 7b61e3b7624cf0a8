// The multivariate normal and Student t, and the Gaussian processes that are made from them.
import { LOG_SQRT_TWO_PI } from "../../../../assembly/math/constants";
import { upperFactorOf } from "../../../compiler/passes/least-squares.js";
import { multivariateStudentTLogDensity } from "../../../distributions/joint-formulas.js";
import {
  add,
  allocate,
  type Container,
  checkSizes,
  computed,
  copy,
  div,
  draw,
  forEachIndex,
  keep,
  known,
  type Library,
  log,
  loop,
  mapElements,
  matrix,
  mul,
  neg,
  type Scalar,
  type Stored,
  sqrt,
  sub,
  sumOver,
  total,
  vector,
} from "../code/index.js";
import { multiply, timesOwnTranspose, transpose } from "../library/matrices.js";
import { dotSelf } from "../library/reductions.js";
import { logDeterminantOfFactor, solveRows } from "../library/solvers.js";
import { checkDomain, checked, checkedFactor, countVectors, factorOf, vectorAt } from "./domains.js";
import { sumOfFormula } from "./formulas.js";

/** A covariance, as the map that makes rows of offsets independent with variance 1, and half its log determinant. */
interface Spread {
  whiten(rows: Container): Container;
  readonly logScale: Scalar;
}

const byFactor = (lower: Container): Spread => ({
  whiten: (rows) => solveRows(lower, rows),
  logScale: keep(mul(0.5, logDeterminantOfFactor(lower))),
});

function byPrecision(precision: Container): Spread {
  const lower = factorOf("the precision", precision);
  return { whiten: (rows) => multiply(rows, lower) as Container, logScale: neg(byFactor(lower).logScale) };
}

/** y - mu, with a row for each vector. */
function offsetsOf(y: Container, mu: Container): Container {
  const [count, size] = countVectors(y, mu);
  const [values, means] = [checked("y", y, "number"), checked("the mean", mu, "real")];
  return matrix(count, size, (n, k) => sub(vectorAt(values, n).at(k), vectorAt(means, n).at(k)));
}

/** Many vectors of data with one mean reduce to sufficient statistics: their own mean, and a factor of their scatter. */
function sufficientStatistics({ values, dims }: Container): [centre: Container, root: Container] | undefined {
  const [count, size] = dims as number[];
  if (!values || dims.length < 2 || count <= 2 * size || size === 0) return undefined;
  const centre = new Float64Array(size);
  for (let i = 0; i < values.length; i++) centre[i % size] += values[i] / count;
  const columns = values.map((_, at) => {
    const k = Math.floor(at / count);
    return values[(at % count) * size + k] - centre[k];
  });
  const root = upperFactorOf(columns, size);
  return root.every(Number.isFinite)
    ? [known("vector", [size], centre), known("matrix", [size, size], root)]
    : undefined;
}

function normal(y: Container, mu: Container, spread: Spread): Scalar {
  const statistics = mu.dims.length === 1 && sufficientStatistics(y);
  if (statistics) {
    const [centre, root] = statistics;
    return sub(mul(y.length, normal(centre, mu, spread)), mul(0.5, dotSelf(spread.whiten(root))));
  }
  const offsets = offsetsOf(y, mu);
  const logNormalizer = add(spread.logScale, mul(offsets.columns, LOG_SQRT_TWO_PI));
  return sub(mul(-0.5, dotSelf(spread.whiten(offsets))), mul(offsets.rows, logNormalizer));
}

function studentT(y: Container, df: Scalar, mu: Container, lower: Container): Scalar {
  checkDomain("df", df, "positive");
  const { whiten, logScale } = byFactor(lower);
  const rows = whiten(offsetsOf(y, mu));
  const squares = vector(rows.rows, (n) => dotSelf(rows.item(n)));
  return sumOfFormula([squares, logScale, rows.columns, df], multivariateStudentTLogDensity);
}

/** One draw for each vector of `mu`. With `df`, it is from Student's t. */
function drawElliptical(mu: Container, lower: Container, df?: Scalar): Container {
  const [count, size] = countVectors(mu, mu);
  checkSizes(size, lower.rows, "the sizes of the mean and of the matrix");
  if (df !== undefined) checkDomain("df", df, "positive");
  const [means, result] = [checked("the mean", mu, "real"), allocate("vector", mu.dims)];
  loop(count, (n) => {
    const stretch = df === undefined ? 1 : keep(sqrt(div(df, draw("chiSquared", df))));
    const noise = computed(vector(size, () => mul(stretch, draw("normal", 0, 1))));
    loop(size, (i) => {
      const step = sumOver(add(i, 1), (j) => mul(lower.at(i, j), noise.at(j)));
      result.set(mu.dims.length > 1 ? [n, i] : [i], add(vectorAt(means, n).at(i), step));
    });
  });
  return result;
}

/** Row k of y is normal about 0, with the kernel's matrix over weight k as its covariance. */
function gaussianProcesses(y: Container, lower: Container, given: Container): Scalar {
  checkSizes(y.rows, given.length, "the rows of y and the size of the weights");
  const weights = checked("each weight", given, "positive");
  const scaled = matrix(y.rows, y.columns, (k, n) => mul(y.at(k, n), sqrt(weights.at(k))));
  const logJacobian = mul(0.5, y.columns, total(mapElements([weights], log)));
  return add(
    normal(
      scaled,
      vector(y.columns, () => 0),
      byFactor(lower),
    ),
    logJacobian,
  );
}

/** The Kalman filter, for states θ that move to G θ + N(0, W) and columns of y that are F' θ + N(0, V). */
function dynamicLinearModel(y: Container, ...given: Container[]): Scalar {
  const [F, G, V, W, m0, C0] = given.map(computed);
  const product = (a: Container, b: Container): Container => multiply(a, b) as Container;
  const combine = (op: typeof sub, a: Container, b: Container): Container =>
    computed(mapElements([a, b], op) as Container);
  const set = (to: Stored, from: Container): void =>
    forEachIndex(to.dims, (...index) => to.set(index, from.at(...index)));
  const noise = allocate("matrix", [V.length, V.length]);
  if (V.base === "matrix") set(noise, V);
  else loop(V.length, (k) => noise.set([k, k], V.at(k)));
  const [mean, covariance] = [copy(m0), copy(C0)];
  return sumOver(y.columns, (t) => {
    const priorMean = product(G, mean);
    const prior = combine(add, product(product(G, covariance), transpose(G)), W);
    const cross = product(prior, F);
    const lower = factorOf("the forecast's covariance", combine(add, product(transpose(F), cross), noise));
    const [observed, forecast] = [transpose(transpose(y).item(t)), product(transpose(F), priorMean)];
    const gain = solveRows(lower, cross);
    set(mean, combine(add, priorMean, product(gain, solveRows(lower, combine(sub, observed, forecast)))));
    set(covariance, combine(sub, prior, timesOwnTranspose(gain)));
    return normal(observed, forecast, byFactor(lower));
  });
}

/** The functions that take a matrix, or that take its Cholesky factor if their names have this suffix. */
function inForm(suffix: string, lowerOf: (x: Container) => Container): Library {
  return {
    [`multi_normal${suffix}_lpdf`]: (y: Container, mu: Container, x: Container) =>
      normal(y, mu, byFactor(lowerOf(x))),
    [`multi_normal${suffix}_rng`]: (mu: Container, x: Container) => drawElliptical(mu, lowerOf(x)),
    [`multi_student_t${suffix}_lpdf`]: (y: Container, df: Scalar, mu: Container, x: Container) =>
      studentT(y, df, mu, lowerOf(x)),
    [`multi_student_t${suffix}_rng`]: (df: Scalar, mu: Container, x: Container) =>
      drawElliptical(mu, lowerOf(x), df),
    [`multi_gp${suffix}_lpdf`]: (y: Container, x: Container, weights: Container) =>
      gaussianProcesses(y, lowerOf(x), weights),
  };
}

export const ELLIPTICAL: Library = {
  ...inForm("", (x) => factorOf("the covariance", x)),
  ...inForm("_cholesky", (x) => checkedFactor("the Cholesky factor", x)),
  multi_normal_prec_lpdf: (y: Container, mu: Container, precision: Container) =>
    normal(y, mu, byPrecision(precision)),
  gaussian_dlm_obs_lpdf: dynamicLinearModel,
};
