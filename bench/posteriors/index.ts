// The reference posteriors, by the name of their folder in the reference data.
import type { Model } from "fermiac";
import { arK, diamonds, kidiq, mesquite, sblrc } from "./regressions.js";
import { eightSchools, garch, gaussianProcess, hiddenMarkov, normalMixture } from "./structured.js";

export { type LogisticData, logisticData, logisticRegression } from "./regressions.js";

export interface Posterior {
  /** Makes the model from the contents of `data.json`. */
  build(data: unknown): Model;
  /** The model's name for each parameter of `reference.json`, which counts from 1. */
  parameters: Record<string, string>;
}

/** `sizes` gives the length of each vector, and 0 for a scalar. */
function posterior(build: (data: never) => Model, sizes: Record<string, number>): Posterior {
  const pairs = Object.entries(sizes).flatMap(([name, size]) =>
    size === 0
      ? [[name, name]]
      : Array.from({ length: size }, (_, i) => [`${name}[${i + 1}]`, `${name}[${i}]`]),
  );
  return { build: build as Posterior["build"], parameters: Object.fromEntries(pairs) };
}

export const posteriors: Record<string, Posterior> = {
  "arK-arK": posterior(arK, { alpha: 0, beta: 5, sigma: 0 }),
  "diamonds-diamonds": posterior(diamonds, { b: 24, Intercept: 0, sigma: 0 }),
  "eight_schools-eight_schools_noncentered": posterior(eightSchools, { theta: 8, mu: 0, tau: 0 }),
  "garch-garch11": posterior(garch, { mu: 0, alpha0: 0, alpha1: 0, beta1: 0 }),
  "gp_pois_regr-gp_regr": posterior(gaussianProcess, { rho: 0, alpha: 0, sigma: 0 }),
  "hmm_example-hmm_example": posterior(hiddenMarkov, { theta1: 2, theta2: 2, mu: 2 }),
  "kidiq-kidscore_momiq": posterior(kidiq, { beta: 2, sigma: 0 }),
  "low_dim_gauss_mix-low_dim_gauss_mix": posterior(normalMixture, { mu: 2, sigma: 2, theta: 0 }),
  "mesquite-logmesquite": posterior(mesquite, { beta: 7, sigma: 0 }),
  "sblrc-blr": posterior(sblrc, { beta: 5, sigma: 0 }),
};
