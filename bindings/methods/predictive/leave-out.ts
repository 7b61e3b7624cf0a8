// Leaves one observation out without fitting again. Dividing each draw's weight by the observation's likelihood gives
// the posterior of the other data, and Pareto smoothing steadies those weights (Vehtari, Gelman and Gabry, 2017).
import { log, log1p } from "../../../assembly/math/log";
import { FermiacError } from "../../core/errors.js";
import { normalizeLogWeights } from "../../math/log-weights.js";
import { tailLength } from "../../results/diagnostics/pareto.js";
import { smoothTail } from "../../results/diagnostics/psis.js";

/** @internal What is found for one observation. */
export interface LeftOut {
  elpd: number;
  effectiveParameters: number;
  monteCarloError: number;
  paretoK: number;
  relativeEfficiency: number;
}

/** Writes exp of the logs, scaled to sum to 1, and returns the log of their sum. */
function normalize(logs: Float64Array, out: Float64Array): number {
  normalizeLogWeights(logs, out);
  // Any share that has not underflowed gives the sum, and some share is at least the mean.
  let at = 0;
  while (out[at] * out.length < 0.5) at++;
  return logs[at] - log(out[at]);
}

/**
 * @internal Returns a function that leaves out any observation, given its log likelihood under each draw. It overwrites
 * those. `efficiencyOf` gets the likelihoods on some scale.
 */
export function leavingOut(
  samples: number,
  drawWeights: Float64Array | undefined,
): (
  name: string,
  logLikelihoods: Float64Array,
  efficiencyOf: (likelihoods: Float64Array) => number,
) => LeftOut {
  const logWeights = drawWeights?.map(log) ?? new Float64Array(samples).fill(-log(samples));
  const [ratios, products, weights, shares] = [0, 1, 2, 3].map(() => new Float64Array(samples));
  return (name, logLikelihoods, efficiencyOf) => {
    for (let s = 0; s < samples; s++) {
      if (logWeights[s] === -Infinity) logLikelihoods[s] = 0;
      const value = logLikelihoods[s];
      if (!Number.isFinite(value)) {
        const message = `loo: the log likelihood of ${name} is ${value} under draw ${s}. It must be finite under every draw of the posterior. Check that the draws were fitted to these observations.`;
        throw new FermiacError("bad-density", message);
      }
      products[s] = logWeights[s] + value;
      ratios[s] = logWeights[s] - value;
    }
    const fitted = normalize(products, shares);
    const relativeEfficiency = efficiencyOf(shares);
    const paretoK = smoothTail(ratios, tailLength(samples, relativeEfficiency), ratios);
    for (let s = 0; s < samples; s++) products[s] = ratios[s] + logLikelihoods[s];
    const elpd = normalize(products, shares) - normalize(ratios, weights);
    // The estimate's variance over its square, by the delta method. A log-normal law turns that into its log's variance.
    let squares = 0;
    for (let s = 0; s < samples; s++) squares += (shares[s] - weights[s]) * (shares[s] - weights[s]);
    const monteCarloError = Math.sqrt(log1p(squares / relativeEfficiency));
    return { elpd, effectiveParameters: fitted - elpd, monteCarloError, paretoK, relativeEfficiency };
  };
}
