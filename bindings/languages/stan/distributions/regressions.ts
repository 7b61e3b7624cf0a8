// The generalised linear models: a distribution whose location is alpha + x × beta.
import {
  add,
  type Container,
  checkSizes,
  computed,
  isContainer,
  keep,
  type Library,
  mapElements,
  type Numeric,
  type Scalar,
  sumOver,
} from "../code/index.js";
import { multiply } from "../library/matrices.js";
import { categoricalLogit, orderedLogistic } from "./categories.js";
import { commonLength } from "./formulas.js";

const predictor = (x: Container, alpha: Numeric, beta: Container): Numeric =>
  mapElements([multiply(x, beta), alpha], add);

function categoricalLogitGlm(y: Numeric, x: Container, given: Container, beta: Container): Scalar {
  checkSizes(given.length, beta.columns, "the size of alpha and the columns of beta");
  const [alpha, products] = [computed(given), multiply(x, beta) as Container];
  const logits = (row: Container): Container => mapElements([row, alpha], add) as Container;
  if (x.base !== "matrix") return categoricalLogit(y, logits(products));
  return sumOver(commonLength([products, y]) as Scalar, (n) =>
    categoricalLogit(isContainer(y) ? keep(y.at(n)) : y, logits(products.item(n))),
  );
}

/** `univariate` has the distributions of one variable. */
export function regressionsOf(univariate: Library): Library {
  const of = univariate as unknown as Record<string, (...args: Numeric[]) => Numeric>;
  const withPredictor =
    (name: string) =>
    (y: Numeric, x: Container, alpha: Numeric, beta: Container, ...rest: Numeric[]): Numeric =>
      of[name](y, predictor(x, alpha, beta), ...rest);
  return {
    normal_id_glm_lpdf: withPredictor("normal_lpdf"),
    bernoulli_logit_glm_lpmf: withPredictor("bernoulli_logit_lpmf"),
    bernoulli_logit_glm_rng: (x: Container, alpha: Container, beta: Container) =>
      of.bernoulli_logit_rng(predictor(x, alpha, beta)),
    binomial_logit_glm_lpmf: (y: Numeric, trials: Numeric, x: Container, alpha: Numeric, beta: Container) =>
      of.binomial_logit_lpmf(y, trials, predictor(x, alpha, beta)),
    poisson_log_glm_lpmf: withPredictor("poisson_log_lpmf"),
    neg_binomial_2_log_glm_lpmf: withPredictor("neg_binomial_2_log_lpmf"),
    categorical_logit_glm_lpmf: categoricalLogitGlm,
    ordered_logistic_glm_lpmf: (y: Numeric, x: Container, beta: Container, cuts: Container) =>
      orderedLogistic(y, multiply(x, beta), cuts),
  };
}
