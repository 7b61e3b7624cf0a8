// Stan's distributions of one variable, each as one of the library's families.
import { asymmetricLaplaceFamily } from "../../../distributions/families/asymmetric-laplace.js";
import { bernoulliFamily, bernoulliLogitFamily } from "../../../distributions/families/bernoulli.js";
import { betaFamily } from "../../../distributions/families/beta.js";
import { betaBinomialFamily } from "../../../distributions/families/beta-binomial.js";
import { betaNegativeBinomialFamily } from "../../../distributions/families/beta-negative-binomial.js";
import { binomialFamily, binomialLogitFamily } from "../../../distributions/families/binomial.js";
import { cauchyFamily } from "../../../distributions/families/cauchy.js";
import { chiSquaredFamily } from "../../../distributions/families/chi-squared.js";
import { exGaussianFamily } from "../../../distributions/families/ex-gaussian.js";
import { exponentialFamily } from "../../../distributions/families/exponential.js";
import { frechetFamily } from "../../../distributions/families/frechet.js";
import { gammaFamily } from "../../../distributions/families/gamma.js";
import { gumbelFamily } from "../../../distributions/families/gumbel.js";
import { hypergeometricFamily } from "../../../distributions/families/hypergeometric.js";
import { inverseGammaFamily } from "../../../distributions/families/inverse-gamma.js";
import { laplaceFamily } from "../../../distributions/families/laplace.js";
import { logLogisticFamily } from "../../../distributions/families/log-logistic.js";
import { logNormalFamily } from "../../../distributions/families/log-normal.js";
import { logisticFamily } from "../../../distributions/families/logistic.js";
import { lomaxFamily } from "../../../distributions/families/lomax.js";
import {
  negativeBinomialLogFamily,
  negativeBinomialMeanFamily,
} from "../../../distributions/families/negative-binomial.js";
import { normalFamily } from "../../../distributions/families/normal.js";
import { paretoFamily } from "../../../distributions/families/pareto.js";
import { poissonFamily, poissonLogFamily } from "../../../distributions/families/poisson.js";
import { skewNormalFamily } from "../../../distributions/families/skew-normal.js";
import { studentTFamily } from "../../../distributions/families/student-t.js";
import { uniformFamily } from "../../../distributions/families/uniform.js";
import { uniformIntegerFamily } from "../../../distributions/families/uniform-integer.js";
import { vonMisesFamily } from "../../../distributions/families/von-mises.js";
import { weibullFamily } from "../../../distributions/families/weibull.js";
import type { Entry } from "./univariate.js";

export const TABLE: Readonly<Record<string, Entry>> = {
  // On the real line.
  cauchy: { family: cauchyFamily },
  double_exponential: { family: laplaceFamily },
  exp_mod_normal: { family: exGaussianFamily },
  gumbel: { family: gumbelFamily },
  logistic: { family: logisticFamily },
  normal: { family: normalFamily },
  skew_double_exponential: {
    family: asymmetricLaplaceFamily,
    parameters: (location, scale, p) => [location, scale.mul(0.5), p],
  },
  skew_normal: { family: skewNormalFamily },
  std_normal: { family: normalFamily, arguments: {}, parameters: () => [0, 1] },
  student_t: { family: studentTFamily },

  // Bounded below.
  chi_square: { family: chiSquaredFamily, variate: "count" },
  exponential: { family: exponentialFamily, variate: "count" },
  frechet: { family: frechetFamily, variate: "positive" },
  gamma: { family: gammaFamily, variate: "count" },
  inv_chi_square: {
    family: inverseGammaFamily,
    arguments: { df: "positive" },
    parameters: (df) => [df.mul(0.5), 0.5],
  },
  inv_gamma: { family: inverseGammaFamily },
  loglogistic: {
    family: logLogisticFamily,
    variate: "positive",
    arguments: { scale: "positive", shape: "positive" },
    parameters: (scale, shape) => [shape, scale],
    only: ["density", "cdf", "rng"],
  },
  lognormal: { family: logNormalFamily, variate: "count" },
  pareto: {
    family: paretoFamily,
    arguments: { minimum: "positive", shape: "positive" },
    parameters: (minimum, shape) => [shape, minimum],
  },
  pareto_type_2: {
    family: lomaxFamily,
    variate: "number",
    arguments: { location: "real", scale: "positive", shape: "positive" },
    parameters: (_location, scale, shape) => [shape, scale],
    shift: (location) => location,
    order: [["location", "at most", "y"]],
  },
  rayleigh: {
    family: weibullFamily,
    variate: "positive",
    arguments: { scale: "positive" },
    parameters: (scale) => [2, scale.mul(Math.SQRT2)],
  },
  scaled_inv_chi_square: {
    family: inverseGammaFamily,
    arguments: { df: "positive", scale: "positive" },
    parameters: (df, scale) => [df.mul(0.5), df.mul(0.5).mul(scale.square())],
  },
  weibull: { family: weibullFamily },

  // On an interval.
  beta: { family: betaFamily, variate: "probability" },
  beta_proportion: {
    family: betaFamily,
    variate: "probability",
    arguments: { mean: "openProbability", precision: "positive" },
    parameters: (mean, precision) => [mean.mul(precision), mean.neg().add(1).mul(precision)],
    only: ["density", "lcdf", "lccdf", "rng"],
  },
  uniform: { family: uniformFamily, order: [["lower", "below", "upper"]] },
  // The density repeats with each turn, and the cdf starts at -π.
  von_mises: {
    family: vonMisesFamily,
    variate: "real",
    variateOfTails: "angle",
    only: ["density", "cdf", "lcdf", "lccdf"],
  },

  // Counts.
  bernoulli: { family: bernoulliFamily, variate: "probability" },
  bernoulli_logit: {
    family: bernoulliLogitFamily,
    variate: "probability",
    arguments: { logit: "number" },
    only: ["density", "rng"],
  },
  beta_binomial: { family: betaBinomialFamily },
  beta_neg_binomial: { family: betaNegativeBinomialFamily, variate: "count" },
  binomial: { family: binomialFamily, variate: "count", order: [["y", "at most", "n"]] },
  binomial_logit: {
    family: binomialLogitFamily,
    variate: "count",
    order: [["y", "at most", "n"]],
    only: ["density"],
  },
  discrete_range: {
    family: uniformIntegerFamily,
    parameters: (lower, upper) => [lower, upper.add(1)],
    order: [["lower", "at most", "upper"]],
  },
  hypergeometric: { family: hypergeometricFamily, only: ["density", "rng"] },
  neg_binomial: {
    family: negativeBinomialMeanFamily,
    variate: "count",
    arguments: { shape: "positive", rate: "positive" },
    parameters: (shape, rate) => [shape.div(rate), shape],
  },
  neg_binomial_2: {
    family: negativeBinomialMeanFamily,
    variate: "count",
    arguments: { mean: "positive", dispersion: "positive" },
  },
  neg_binomial_2_log: { family: negativeBinomialLogFamily, variate: "count", only: ["density", "rng"] },
  poisson: { family: poissonFamily, variate: "count" },
  poisson_log: { family: poissonLogFamily, variate: "count", only: ["density", "rng"] },
  yule_simon: {
    family: betaNegativeBinomialFamily,
    variate: "atLeastOne",
    arguments: { shape: "positive" },
    parameters: (shape) => [1, shape, 1],
    shift: () => 1,
  },
};

/** Stan's von_mises_rng stays within half a turn of its location, once that is brought to between 0 and 2π. */
export const VON_MISES_DRAWS: Entry = {
  family: vonMisesFamily,
  parameters: (_location, concentration) => [0, concentration],
  shift: (location) =>
    location.sub(
      location
        .div(2 * Math.PI)
        .floor()
        .mul(2 * Math.PI),
    ),
  only: ["rng"],
};
