// Every family of one variable. A model has a method for each.

import type { Family } from "../family.js";
import { bernoulliFamily, bernoulliLogitFamily } from "./bernoulli.js";
import { betaFamily } from "./beta.js";
import { betaBinomialFamily } from "./beta-binomial.js";
import { binomialFamily, binomialLogitFamily } from "./binomial.js";
import { cauchyFamily } from "./cauchy.js";
import { chiSquaredFamily } from "./chi-squared.js";
import { exponentialFamily } from "./exponential.js";
import { flatFamily } from "./flat.js";
import { gammaFamily } from "./gamma.js";
import { geometricFamily } from "./geometric.js";
import { gumbelFamily } from "./gumbel.js";
import { halfCauchyFamily } from "./half-cauchy.js";
import { halfNormalFamily } from "./half-normal.js";
import { halfStudentTFamily } from "./half-student-t.js";
import { inverseGammaFamily } from "./inverse-gamma.js";
import { laplaceFamily } from "./laplace.js";
import { logNormalFamily } from "./log-normal.js";
import { logUniformFamily } from "./log-uniform.js";
import { logisticFamily } from "./logistic.js";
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
import { studentTFamily } from "./student-t.js";
import { triangularFamily } from "./triangular.js";
import { uniformFamily } from "./uniform.js";
import { uniformIntegerFamily } from "./uniform-integer.js";
import { weibullFamily } from "./weibull.js";

/** @internal */
export const FAMILIES: readonly Family[] = [
  bernoulliFamily,
  bernoulliLogitFamily,
  betaBinomialFamily,
  betaFamily,
  binomialFamily,
  binomialLogitFamily,
  cauchyFamily,
  chiSquaredFamily,
  exponentialFamily,
  flatFamily,
  gammaFamily,
  geometricFamily,
  gumbelFamily,
  halfCauchyFamily,
  halfNormalFamily,
  halfStudentTFamily,
  inverseGammaFamily,
  laplaceFamily,
  logNormalFamily,
  logUniformFamily,
  logisticFamily,
  negativeBinomialFamily,
  negativeBinomialLogFamily,
  negativeBinomialMeanFamily,
  normalFamily,
  paretoFamily,
  pertFamily,
  pointMassFamily,
  poissonFamily,
  poissonLogFamily,
  studentTFamily,
  triangularFamily,
  uniformFamily,
  uniformIntegerFamily,
  weibullFamily,
];
