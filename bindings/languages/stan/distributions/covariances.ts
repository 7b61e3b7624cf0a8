// Distributions over correlation and covariance matrices, and over their Cholesky factors.
import { logNormalFamily } from "../../../distributions/families/log-normal.js";
import { logBallConstant, wishartLogDensity } from "../../../distributions/joint-formulas.js";
import {
  add,
  allocate,
  type Container,
  checkSizes,
  computed,
  div,
  draw,
  gt,
  keep,
  type Library,
  log,
  logGamma,
  loop,
  loopFrom,
  matrix,
  max,
  mul,
  rejectUnless,
  type Scalar,
  sqrt,
  sub,
  sumOver,
  vector,
} from "../code/index.js";
import { multiply, timesOwnTranspose, transpose } from "../library/matrices.js";
import { dotSelf } from "../library/reductions.js";
import { cholesky, logDeterminantOfFactor, solveRows } from "../library/solvers.js";
import { checkDomain, checkedAs, checkedFactor, factorOf } from "./domains.js";
import { formula } from "./formulas.js";
import { summed } from "./univariate.js";

/** The sum over the diagonal of power(i) × log L[i, i], from row `first`. */
const logPowersOfDiagonal = (lower: Container, first: number, power: (i: Scalar) => Scalar): Scalar =>
  sumOver(max(0, sub(lower.rows, first)), (k) => {
    const i = keep(add(k, first));
    return mul(power(i), log(lower.at(i, i)));
  });

/** In the factor of an LKJ matrix, the i entries of row i have density ∝ (1 - their squares)^(this - 1). */
const rowShape = (size: Scalar, eta: Scalar, i: Scalar): Scalar => add(eta, mul(0.5, sub(sub(size, 1), i)));

/** The density of the correlation matrix that has this factor (Lewandowski, Kurowicka and Joe, 2009). */
function lkj(lower: Container, eta: Scalar): Scalar {
  checkDomain("eta", eta, "positive");
  const constant = sumOver(max(0, sub(lower.rows, 1)), (k) =>
    formula([rowShape(lower.rows, eta, add(k, 1)), mul(0.5, add(k, 1)), eta], logBallConstant),
  );
  return add(constant, mul(sub(eta, 1), logDeterminantOfFactor(lower)));
}

const lkjOfMatrix = (x: Container, eta: Scalar): Scalar =>
  lkj(cholesky(checkedAs("corr_matrix", "y", x)), eta);

function lkjOfFactor(given: Container, eta: Scalar): Scalar {
  const lower = checkedFactor("y", given);
  return add(
    lkj(lower, eta),
    logPowersOfDiagonal(lower, 1, (i) => sub(sub(lower.rows, 1), i)),
  );
}

/** Log-normal standard deviations and an LKJ correlation matrix. As in Stan, there is no Jacobian for that change. */
function lkjOfCovariance(given: Container, mu: Container, sigma: Container, eta: Scalar): Scalar {
  const lower = factorOf("y", given);
  const sds = computed(vector(lower.rows, (i) => sqrt(dotSelf(lower.item(i)))));
  const correlations = computed(matrix(lower.rows, lower.rows, (i, j) => div(lower.at(i, j), sds.at(i))));
  const ofSds = summed({ arguments: logNormalFamily.parameters }, (sd, mu, sigma) =>
    logNormalFamily.logDensity(sd, { mu, sigma }),
  );
  return add(ofSds(sds, mu, sigma), lkj(correlations, eta));
}

/** The onion method: each row is a uniform direction, with a squared length that is a beta. */
function drawLkjFactor(size: Scalar, eta: Scalar): Container {
  checkDomain("the size", size, "atLeastOne");
  checkDomain("eta", eta, "positive");
  const lower = allocate("matrix", [max(1, size), max(1, size)]);
  lower.set([0, 0], 1);
  loopFrom(1, size, (i) => {
    const rest = draw("beta", rowShape(size, eta, i), mul(0.5, i));
    const direction = computed(vector(i, () => draw("normal", 0, 1)));
    const scale = keep(sqrt(div(sub(1, rest), dotSelf(direction))));
    loop(i, (j) => lower.set([i, j], mul(scale, direction.at(j))));
    lower.set([i, i], sqrt(rest));
  });
  return lower;
}

function checkDegrees(df: Scalar, size: Scalar): void {
  checkDomain("df", df, "real");
  rejectUnless(gt(df, sub(size, 1)), "df must be above the size of the matrix less 1", df);
}

/** The density of the matrix that has this factor, under a Wishart or its inverse whose scale has the factor `scale`. */
function wishart(inverse: boolean, lower: Container, df: Scalar, scale: Container): Scalar {
  const size = lower.rows;
  checkSizes(size, scale.rows, "the sizes of y and of the scale");
  checkDegrees(df, size);
  const [over, under] = inverse ? [scale, lower] : [lower, scale];
  const trace = dotSelf(solveRows(under, transpose(over)));
  const logRatio = sub(logDeterminantOfFactor(over), logDeterminantOfFactor(under));
  const logGammas = sumOver(size, (i) => logGamma(mul(0.5, sub(df, i))));
  return formula([trace, logRatio, logDeterminantOfFactor(lower), logGammas, df, size], wishartLogDensity);
}

/** Bartlett's decomposition. The inverse takes its chi-squares in the other order, so that its factor is lower too. */
function drawWishartFactor(inverse: boolean, df: Scalar, scale: Container): Container {
  const size = scale.rows;
  checkDegrees(df, size);
  const standard = allocate("matrix", scale.dims);
  loop(size, (i) => {
    loop(i, (j) => standard.set([i, j], draw("normal", 0, 1)));
    standard.set([i, i], sqrt(draw("chiSquared", sub(df, inverse ? sub(sub(size, 1), i) : i))));
  });
  return inverse ? solveRows(standard, scale, true) : (multiply(scale, standard) as Container);
}

function wisharts(name: string, inverse: boolean): Library {
  return {
    [`${name}_lpdf`]: (y: Container, df: Scalar, scale: Container) =>
      wishart(inverse, factorOf("y", y), df, factorOf("the scale", scale)),
    [`${name}_rng`]: (df: Scalar, scale: Container) =>
      timesOwnTranspose(drawWishartFactor(inverse, df, factorOf("the scale", scale))),
    [`${name}_cholesky_lpdf`]: (y: Container, df: Scalar, scale: Container) => {
      const lower = checkedFactor("y", y);
      const logJacobian = add(
        mul(lower.rows, Math.LN2),
        logPowersOfDiagonal(lower, 0, (i) => sub(lower.rows, i)),
      );
      return add(wishart(inverse, lower, df, checkedFactor("the scale", scale)), logJacobian);
    },
    [`${name}_cholesky_rng`]: (df: Scalar, scale: Container) =>
      drawWishartFactor(inverse, df, checkedFactor("the scale", scale)),
  };
}

export const COVARIANCE_DISTRIBUTIONS: Library = {
  lkj_corr_lpdf: lkjOfMatrix,
  lkj_corr_rng: (size: Scalar, eta: Scalar) => timesOwnTranspose(drawLkjFactor(size, eta)),
  lkj_corr_cholesky_lpdf: lkjOfFactor,
  lkj_corr_cholesky_rng: drawLkjFactor,
  lkj_cov_lpdf: lkjOfCovariance,
  ...wisharts("wishart", false),
  ...wisharts("inv_wishart", true),
};
