// Every family of one variable. A model has a method for each.

import type { Family } from "../family.js";
import { asymmetricLaplaceFamily } from "./asymmetric-laplace.js";
import { bernoulliFamily, bernoulliLogitFamily } from "./bernoulli.js";
import { betaFamily } from "./beta.js";
import { betaBinomialFamily } from "./beta-binomial.js";
import { betaNegativeBinomialFamily } from "./beta-negative-binomial.js";
import { binomialFamily, binomialLogitFamily } from "./binomial.js";
import { cauchyFamily } from "./cauchy.js";
import { chiSquaredFamily } from "./chi-squared.js";
import { exGaussianFamily } from "./ex-gaussian.js";
import { exponentialFamily } from "./exponential.js";
import { flatFamily } from "./flat.js";
import { frechetFamily } from "./frechet.js";
import { gammaFamily } from "./gamma.js";
import { geometricFamily } from "./geometric.js";
import { gumbelFamily } from "./gumbel.js";
import { halfCauchyFamily } from "./half-cauchy.js";
import { halfNormalFamily } from "./half-normal.js";
import { halfStudentTFamily } from "./half-student-t.js";
import { hypergeometricFamily } from "./hypergeometric.js";
import { inverseGammaFamily } from "./inverse-gamma.js";
import { laplaceFamily } from "./laplace.js";
import { logLogisticFamily } from "./log-logistic.js";
import { logNormalFamily } from "./log-normal.js";
import { logUniformFamily } from "./log-uniform.js";
import { logisticFamily } from "./logistic.js";
import { lomaxFamily } from "./lomax.js";
import {
  negativeBinomialFamily,
  negativeBinomialLogFamily,
  negativeBinomialMeanFamily,
} from "./negative-binomial.js";
import { normalFamily } from "./normal.js";
import { paretoFamily } from "./pareto.js";
import { pertFamily } from "./pert.js";
import { pointMassFamily } from "./point-mass.js";
import { poissonFamily, poissonLogFamily } from "./poisson.js";
import { skewNormalFamily } from "./skew-normal.js";
import { studentTFamily } from "./student-t.js";
import { triangularFamily } from "./triangular.js";
import { uniformFamily } from "./uniform.js";
import { uniformIntegerFamily } from "./uniform-integer.js";
import { vonMisesFamily } from "./von-mises.js";
import { weibullFamily } from "./weibull.js";

/** @internal */
export const FAMILIES: readonly Family[] = [
  asymmetricLaplaceFamily,
  bernoulliFamily,
  bernoulliLogitFamily,
  betaBinomialFamily,
  betaFamily,
  betaNegativeBinomialFamily,
  binomialFamily,
  binomialLogitFamily,
  cauchyFamily,
  chiSquaredFamily,
  exGaussianFamily,
  exponentialFamily,
  flatFamily,
  frechetFamily,
  gammaFamily,
  geometricFamily,
  gumbelFamily,
  halfCauchyFamily,
  halfNormalFamily,
  halfStudentTFamily,
  hypergeometricFamily,
  inverseGammaFamily,
  laplaceFamily,
  logLogisticFamily,
  logNormalFamily,
  logUniformFamily,
  logisticFamily,
  lomaxFamily,
  negativeBinomialFamily,
  negativeBinomialLogFamily,
  negativeBinomialMeanFamily,
  normalFamily,
  paretoFamily,
  pertFamily,
  pointMassFamily,
  poissonFamily,
  poissonLogFamily,
  skewNormalFamily,
  studentTFamily,
  triangularFamily,
  uniformFamily,
  uniformIntegerFamily,
  vonMisesFamily,
  weibullFamily,
];
