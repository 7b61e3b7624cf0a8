// Distributions over the categories 1 to K, over their counts, and over their chances.
import { logNormalMassBetween } from "../../../distributions/formulas.js";
import { logMultisets } from "../../../distributions/joint-formulas.js";
import { logFactorial, timesOrZero } from "../../../distributions/term.js";
import {
  add,
  allocate,
  and,
  assign,
  type Container,
  checkSizes,
  computed,
  div,
  draw,
  expm1,
  gt,
  isContainer,
  keep,
  type Library,
  le,
  log,
  logGamma,
  loop,
  loopFrom,
  mapElements,
  min,
  mul,
  type Numeric,
  neg,
  rejectUnless,
  type Scalar,
  select,
  softplus,
  sub,
  sumOver,
  total,
  variable,
  vector,
} from "../code/index.js";
import { cumulativeSum, logSoftmax, logSumExp, softmax } from "../library/reductions.js";
import { checkDomain, checked, checkedAs, countVectors, vectorAt } from "./domains.js";
import { commonLength, formula, sumOfFormula } from "./formulas.js";

/** The index from 0 of a category that must be from 1 to `count`. */
export function indexOf(category: Scalar, count: Scalar): Scalar {
  const inRange = and(le(1, category), le(category, count));
  rejectUnless(inRange, "y must be from 1 to the number of categories", category);
  return keep(sub(category, 1));
}

/** The sum of a term over the observations. Each argument is a scalar, or has an element for each. */
function sumOverObservations(args: readonly Numeric[], term: (...elements: Scalar[]) => Scalar): Scalar {
  return commonLength(args) === 0 ? 0 : total(mapElements(args, term));
}

const logsOf = (x: Container): Container => mapElements([x], log) as Container;

const checkedChances = (theta: Container): Container => checkedAs("simplex", "theta", theta);

function categorical(y: Numeric, theta: Container): Scalar {
  const chances = checkedChances(theta);
  if (!isContainer(y)) return log(chances.at(indexOf(y, chances.length)));
  const logs = computed(logsOf(chances));
  return sumOverObservations([y], (category) => logs.at(indexOf(category, logs.length)));
}

export function categoricalLogit(y: Numeric, given: Container): Scalar {
  const logits = checked("each logit", given, "real");
  const chosen = sumOverObservations([y], (category) => logits.at(indexOf(category, logits.length)));
  return sub(chosen, mul(isContainer(y) ? y.length : 1, logSumExp(logits)));
}

/** 1 more than the number of thresholds that `value` has reached. */
const categoryAt = (value: Scalar, count: Scalar, threshold: (k: Scalar) => Scalar): Scalar =>
  add(
    1,
    sumOver(count, (k) => le(threshold(k), value)),
  );

/** The uniform is scaled by the last total, so that a category with no chance is never drawn. */
export function drawCategory(chances: Container): Scalar {
  const totals = cumulativeSum(chances);
  const last = keep(sub(totals.length, 1));
  return categoryAt(keep(mul(draw("uniform", 0, 1), totals.at(last))), last, totals.at);
}

const checkedCutpoints = (cuts: Container): Container =>
  checkedAs("ordered", "the vector of cutpoints", checked("each cutpoint", cuts, "real"));

/** Given the edges of all categories, makes the log chance of one of them at a predictor. */
type Link = (edges: Container, count: Scalar) => (category: Scalar, predictor: Scalar) => Scalar;

/** logistic(a) - logistic(b) = logistic(a) logistic(-b) (1 - e^(b - a)), which does not cancel. */
const logitLink: Link = (edges, count) => {
  const logWidths = allocate("vector", [count]);
  loopFrom(1, sub(count, 1), (k) =>
    logWidths.set([k], log(neg(expm1(sub(edges.at(k), edges.at(add(k, 1))))))),
  );
  return (k, predictor) =>
    sub(
      logWidths.at(k),
      add(softplus(sub(predictor, edges.at(add(k, 1)))), softplus(sub(edges.at(k), predictor))),
    );
};

const probitLink: Link = (edges) => (k, predictor) =>
  formula([sub(edges.at(k), predictor), sub(edges.at(add(k, 1)), predictor)], logNormalMassBetween);

function ordered(link: Link, y: Numeric, predictor: Numeric, given: Container): Scalar {
  if (given.dims.length > 1) {
    const at = (x: Numeric, n: Scalar): Scalar => (isContainer(x) ? keep(x.at(n)) : x);
    return sumOver(commonLength([y, predictor, given]) as Scalar, (n) =>
      ordered(link, at(y, n), at(predictor, n), given.item(n)),
    );
  }
  const cuts = checkedCutpoints(given);
  const count = keep(add(cuts.length, 1));
  const edges = allocate("vector", [add(count, 1)], Infinity);
  edges.set([0], -Infinity);
  loop(cuts.length, (k) => edges.set([add(k, 1)], cuts.at(k)));
  const logChance = link(edges, count);
  return sumOverObservations([y, predictor], (category, eta) => {
    checkDomain("the predictor", eta, "real");
    return logChance(indexOf(category, count), eta);
  });
}

export const orderedLogistic = (y: Numeric, predictor: Numeric, cuts: Container): Scalar =>
  ordered(logitLink, y, predictor, cuts);

const drawOrdered =
  (noise: string) =>
  (predictor: Scalar, given: Container): Scalar => {
    const cuts = checkedCutpoints(given);
    checkDomain("the predictor", predictor, "real");
    return categoryAt(draw(noise, predictor, 1), cuts.length, cuts.at);
  };

/** The log of the number of orders in which the counts can come. */
function logOrderings(counts: Container): Scalar {
  return sub(logGamma(add(total(counts), 1)), sumOfFormula([counts], logFactorial));
}

function multinomial(given: Container, logChances: Container): Scalar {
  const counts = checked("each count", given, "count");
  return add(logOrderings(counts), sumOfFormula([counts, logChances], timesOrZero));
}

/** Each category takes a binomial share of the trials that are left, from the last category down. */
function drawMultinomial(given: Container, trials: Scalar): Container {
  checkDomain("the number of trials", trials, "count");
  const chances = computed(given);
  const [totals, counts, left] = [cumulativeSum(chances), allocate("scalar", chances.dims), variable(trials)];
  loop(chances.length, (step) => {
    const k = keep(sub(sub(chances.length, 1), step));
    const count = draw(
      "binomial",
      left,
      select(gt(totals.at(k), 0), min(1, div(chances.at(k), totals.at(k))), 0),
    );
    counts.set([k], count);
    assign(left, sub(left, count));
  });
  return counts;
}

/** The log of the multivariate beta function. */
const logBeta = (shapes: Container): Scalar =>
  sub(
    sumOfFormula([shapes], (shape) => shape.logGamma()),
    logGamma(total(shapes)),
  );

function dirichlet(theta: Container, given: Container): Scalar {
  const [count] = countVectors(theta, given);
  const alpha = checked("each concentration", given, "positive");
  const kernel = sumOver(count, (n) =>
    sumOfFormula([checkedChances(vectorAt(theta, n)), vectorAt(alpha, n)], (x, shape) =>
      timesOrZero(shape.sub(1), x.log()),
    ),
  );
  return sub(
    kernel,
    alpha.dims.length > 1 ? sumOver(count, (n) => logBeta(alpha.item(n))) : mul(count, logBeta(alpha)),
  );
}

/** Gammas over their sum. One with a small shape would underflow, so take the log of Gamma(shape + 1) × U^(1 / shape). */
function drawDirichlet(given: Container): Container {
  const alpha = checked("each concentration", given, "positive");
  const logGammas = vector(alpha.length, (k) =>
    sub(log(draw("gamma", add(alpha.at(k), 1), 1)), div(draw("exponential", 1), alpha.at(k))),
  );
  return softmax(computed(logGammas));
}

function dirichletMultinomial(y: Container, given: Container): Scalar {
  checkSizes(y.length, given.length);
  const [counts, alpha] = [
    checked("each count", y, "count"),
    checked("each concentration", given, "positive"),
  ];
  return sub(
    sumOfFormula([alpha, counts], logMultisets),
    formula([total(alpha), total(counts)], logMultisets),
  );
}

export const CATEGORIES: Library = {
  categorical_lpmf: categorical,
  categorical_rng: (theta: Container) => drawCategory(checkedChances(theta)),
  categorical_logit_lpmf: categoricalLogit,
  categorical_logit_rng: (logits: Container) => drawCategory(softmax(checked("each logit", logits, "real"))),
  ordered_logistic_lpmf: orderedLogistic,
  ordered_logistic_rng: drawOrdered("logistic"),
  ordered_probit_lpmf: (y: Numeric, predictor: Numeric, cuts: Container) =>
    ordered(probitLink, y, predictor, cuts),
  ordered_probit_rng: drawOrdered("normal"),
  multinomial_lpmf: (y: Container, theta: Container) => multinomial(y, logsOf(checkedChances(theta))),
  multinomial_rng: (theta: Container, trials: Scalar) => drawMultinomial(checkedChances(theta), trials),
  multinomial_logit_lpmf: (y: Container, logits: Container) =>
    multinomial(y, logSoftmax(checked("each logit", logits, "real"))),
  multinomial_logit_rng: (logits: Container, trials: Scalar) =>
    drawMultinomial(softmax(checked("each logit", logits, "real")), trials),
  dirichlet_lpdf: dirichlet,
  dirichlet_rng: drawDirichlet,
  dirichlet_multinomial_lpmf: dirichletMultinomial,
  dirichlet_multinomial_rng: (alpha: Container, trials: Scalar) =>
    drawMultinomial(drawDirichlet(alpha), trials),
};
