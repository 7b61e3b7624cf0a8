// Stan's distributions: each `_lpdf`, `_lpmf`, `_cdf`, `_lcdf`, `_lccdf` and `_rng`.
import type { Library } from "../code/index.js";
import { CATEGORIES } from "./categories.js";
import { COVARIANCE_DISTRIBUTIONS } from "./covariances.js";
import { ELLIPTICAL } from "./elliptical.js";
import { HIDDEN_MARKOV } from "./hidden-markov.js";
import { POISSON_BINOMIAL } from "./poisson-binomial.js";
import { regressionsOf } from "./regressions.js";
import { TABLE, VON_MISES_DRAWS } from "./table.js";
import { functionsOf } from "./univariate.js";
import { wiener } from "./wiener.js";

const UNIVARIATE: Library = Object.assign(
  {},
  ...Object.entries(TABLE).map(([name, entry]) => functionsOf(name, entry)),
);

export const DISTRIBUTIONS: Library = {
  ...UNIVARIATE,
  ...functionsOf("von_mises", VON_MISES_DRAWS),
  ...regressionsOf(UNIVARIATE),
  ...CATEGORIES,
  ...POISSON_BINOMIAL,
  ...ELLIPTICAL,
  ...HIDDEN_MARKOV,
  ...COVARIANCE_DISTRIBUTIONS,
  wiener_lpdf: wiener,
};
