// Recognises Fermiac's own functions among those that a compiled function uses.
import { locationScale } from "../../distributions/derived/location-scale.js";
import { metalog } from "../../distributions/derived/metalog.js";
import { truncated } from "../../distributions/derived/truncated.js";
import {
  asymmetricLaplace,
  bernoulli,
  beta,
  betaBinomial,
  betaNegativeBinomial,
  binomial,
  categorical,
  cauchy,
  chiSquared,
  dirichlet,
  discrete,
  empirical,
  exGaussian,
  exponential,
  frechet,
  gamma,
  geometric,
  gumbel,
  halfCauchy,
  halfNormal,
  halfStudentT,
  hypergeometric,
  inverseGamma,
  laplace,
  logistic,
  logLogistic,
  logNormal,
  logUniform,
  lomax,
  mixture,
  multinomial,
  multivariateNormal,
  multivariateStudentT,
  negativeBinomial,
  normal,
  pareto,
  pert,
  poisson,
  product,
  skewNormal,
  studentT,
  triangular,
  uniform,
  uniformInteger,
  vonMises,
  weibull,
} from "../../distributions/index.js";
import {
  correlation,
  covariance,
  effectiveSampleSize,
  logSumExp,
  mean,
  median,
  normalizeLogWeights,
  quantile,
  sd,
  sum,
  variance,
  vectorExp,
  vectorLog,
} from "../../math/index.js";

/** They are listed, since an import of a whole module would stay in the bundles of those who do not compile. */
// biome-ignore format: a list of names
const KNOWN: Record<string, unknown> = {
  bernoulli, beta, betaBinomial, binomial, categorical, cauchy, chiSquared, dirichlet, discrete, empirical, exponential,
  gamma, geometric, gumbel, halfCauchy, halfNormal, halfStudentT, inverseGamma, laplace, locationScale, logistic,
  logNormal, logUniform, metalog, mixture, multinomial, multivariateNormal, multivariateStudentT, negativeBinomial, normal,
  pareto, pert, poisson, product, studentT, triangular, truncated, uniform, uniformInteger, weibull,
  asymmetricLaplace, betaNegativeBinomial, exGaussian, frechet, hypergeometric, logLogistic, lomax, skewNormal, vonMises,
  correlation, covariance, effectiveSampleSize, logSumExp, mean, median, normalizeLogWeights, quantile, sd, sum, variance,
  vectorExp, vectorLog,
};

/** The build starts each public function with a check for extra arguments, as in `checkExtra("normal(mean, sd)", ...)`. */
const CHECK = /[\w$)]\(\s*(["'`])(\w+)\([\w, ]+\)\1\s*,/;

/**
 * The name that Fermiac exports a function under, if it is a factory or a reduction. This build's are known as
 * themselves. Another build's, such as those of `fermiac/plain`, are known by the call that their check quotes, since a
 * minifier may have renamed them. The comparison with the user's function would find a false match.
 */
export function exportedName(fn: object): string | undefined {
  const name =
    Object.keys(KNOWN).find((key) => KNOWN[key] === fn) ??
    CHECK.exec(Function.prototype.toString.call(fn))?.[2];
  return name && Object.hasOwn(KNOWN, name) ? name : undefined;
}
