// Models unlike the reference posteriors, with the size at which each is timed.
import type { Rng } from "fermiac";
import * as latent from "./applied-latent.js";
import * as regressions from "./applied-regressions.js";

type Maker = (rng: Rng, size: number) => regressions.Example<unknown>;

export const applied: Record<string, [make: Maker, size: number]> = {
  "Poisson regression": [regressions.poissonRegression, 2000],
  "negative binomial regression": [regressions.negativeBinomialRegression, 2000],
  "probit regression": [regressions.probitRegression, 2000],
  "robust regression": [regressions.robustRegression, 2000],
  "beta regression": [regressions.betaRegression, 2000],
  "ordinal regression": [regressions.ordinalRegression, 2000],
  "softmax regression": [regressions.softmaxRegression, 2000],
  "softmax regression, 12 classes": [(rng, rows) => regressions.softmaxRegression(rng, rows, 12), 2000],
  "neural network": [regressions.neuralNetwork, 2000],
  "censored survival": [regressions.survivalRegression, 2000],
  "varying slopes": [regressions.varyingSlopes, 2000],
  "item response": [regressions.itemResponse, 2000],
  "hidden Markov": [latent.regimes, 1000],
  "stochastic volatility": [latent.stochasticVolatility, 1000],
  "mixture of five": [latent.clusters, 2000],
  "Gaussian process": [latent.smoothCurve, 100],
  "latent Gaussian process": [latent.smoothCounts, 50],
  "predators and prey": [latent.predatorsAndPrey, 200],
};
