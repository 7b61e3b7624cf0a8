// The posterior predictive distribution: a mixture, over the draws, of the distributions of a new observation.

import { exp } from "../../assembly/math/exp";
import { log } from "../../assembly/math/log";
import { allowExtra } from "../core/calls.js";
import { checkCount, checkNumber, checkOptions, checkStorable } from "../core/checks.js";
import { FermiacError } from "../core/errors.js";
import type { Point } from "../core/point.js";
import { logSumExp } from "../math/log-weights.js";
import { mean } from "../math/moments.js";
import { type Seed, streamFor } from "../random/method-seed.js";
import { pickByWeight } from "../random/pick.js";
import { Rng } from "../random/rng.js";
import { dependenceOfPicks } from "./dependence.js";
import type { Draws } from "./draws.js";
import { badReturn } from "./named-point.js";
import { simulatedDraws } from "./simulated-draws.js";
import { countRows } from "./table.js";

/** The distribution of an observation, given the parameters. Every univariate distribution is one. */
export interface Outcome {
  /** The mean of a new observation. */
  readonly mean: number;
  /** Its variance. */
  readonly variance: number;
  /** Draws a new observation. */
  sample(rng: Rng): number;
  /** The log density of a new observation. */
  logDensity(y: number): number;
}

/** The posterior predictive distribution of a new observation. */
export interface Prediction {
  /** Simulated observations, with no weights. By default, as many as there are posterior draws. */
  readonly draws: Float64Array;
  /** The predictive mean. */
  readonly mean: number;
  /** The Monte Carlo standard error of `mean`. */
  readonly standardError: number;
  /** The observation's own variance, plus that of its mean over the posterior. */
  readonly variance: number;
  /** The predictive standard deviation. */
  readonly sd: number;
  /** The predictive density at `y`: the average of the outcomes' densities. */
  density(y: number): number;
  /** Its logarithm, which stays finite far out in the tails. */
  logDensity(y: number): number;
}

const where = "predict";

function isOutcome(value: unknown): value is Outcome {
  const { mean, variance, sample, logDensity } = (value ?? {}) as Outcome;
  return (
    [mean, variance].every((x) => typeof x === "number") &&
    [sample, logDensity].every((f) => typeof f === "function")
  );
}

/**
 * @internal Calls `outcome` for each draw, which `read` gives by its row, and mixes the distributions that it returns.
 * The result is a `Base`, whose one parameter is the simulated observation.
 */
export function predictFrom(
  Base: typeof Draws,
  posterior: Draws,
  read: (row: number) => Point,
  outcome: (x: never, rng: Rng) => Outcome | number,
  options: { samples?: number; seed?: Seed },
): Prediction & Draws<number> {
  checkOptions(where, options, ["samples", "seed"]);
  const weights = posterior.drawWeights;
  const count = countRows(posterior.table);
  const samples = checkCount(where, "samples", options.samples ?? count, 0);
  checkStorable(where, samples, "Ask for fewer samples.");
  const rng = Rng.adopt(streamFor(where, options.seed), 0);

  // `predict(poisson)` must not count the generator as a slip.
  allowExtra(rng);

  function outcomeAt(row: number): Outcome | number {
    const value = outcome(read(row) as never, rng);
    if (Number.isFinite(value) || isOutcome(value)) return value;
    throw badReturn(`${where}: outcome`, value, read(row), "a univariate distribution or a finite number");
  }

  const outcomes = Array.from({ length: count }, (_, row) => (weights?.[row] === 0 ? 0 : outcomeAt(row)));
  const means = Float64Array.from(outcomes, (each) => (typeof each === "number" ? each : each.mean));
  const { estimate, standardError } = posterior.average(means);
  const spreads = Float64Array.from(
    outcomes,
    (each, row) => (typeof each === "number" ? 0 : each.variance) + (means[row] - estimate) ** 2,
  );
  const variance = mean(spreads, weights);

  const rows = weights
    ? pickByWeight(rng.state, weights, samples)
    : new Int32Array(samples).map((_, i) => Math.floor((i * count) / samples));
  const draws = new Float64Array(samples).map((_, i) => {
    const row = rows[i];
    // A row that can be picked twice is simulated afresh, so that the predictive draws hold no repeats.
    const each =
      typeof outcomes[row] === "number" && (weights || samples > count) ? outcomeAt(row) : outcomes[row];
    return typeof each === "number" ? each : each.sample(rng);
  });

  /** @public prediction.logDensity */
  function logDensity(y: number): number {
    checkNumber(where, "y", y);
    const terms = Float64Array.from(outcomes, (each, row) => {
      if (weights?.[row] === 0) return -Infinity;
      if (typeof each !== "number") return each.logDensity(y) + log(weights ? weights[row] : 1 / count);
      const message = `${where}: a simulated outcome has no density. Return a distribution from outcome, such as normal(mean, sd).`;
      throw new FermiacError("no-density", message);
    });
    return logSumExp(terms);
  }

  return Object.assign(simulatedDraws(Base, draws, dependenceOfPicks(posterior, rows)), {
    draws,
    mean: estimate,
    standardError,
    variance,
    sd: Math.sqrt(variance),
    logDensity,
    density: /** @public prediction.density */ (y: number) => exp(logDensity(y)),
  });
}
