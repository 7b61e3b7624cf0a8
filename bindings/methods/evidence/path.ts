// Chooses where tempering starts. Its path runs through the densities start × ratio^power, from a start that can be
// drawn from, at power 0, to the target at power 1. The ratio is prior × likelihood / start.
import { FermiacError, type Warning } from "../../core/errors.js";
import type { Shape } from "../../core/point.js";
import { resolveProposal, resolveSampler, type ShapedDensity } from "../../distributions/proposal.js";
import type { Rng } from "../../random/rng.js";
import { fitToChains } from "../weighted/chain-fit.js";
import { checkFittable, normalOf, widened } from "../weighted/normal-fit.js";
import { checkFactors, type FactorOptions, type Factors, modelBehind, resolveFactors } from "./factors.js";

/** The densities on a path. `prior` is left out where it is the start, since the two then cancel in the ratio. */
interface PathDensities extends Partial<Factors> {
  readonly start: ShapedDensity;
  /** Draws from the start, where the start cannot do so itself. */
  readonly sampler?: ShapedDensity;
  readonly warnings: readonly Warning[];
}

export interface Path extends PathDensities {
  readonly where: string;
  readonly shape: Shape;
}

/** A normal start has this many times the variance that short chains found. */
const WIDENING = 4;

/** A model starts from its own prior. If that cannot be drawn from, it starts from a wide normal around one mode. */
function modelPath(where: string, factors: Factors, shape: Shape, stream: Int32Array): PathDensities {
  const { prior, likelihood } = factors;
  checkFittable(where, shape);
  const model = modelBehind(prior);
  const warnings = model?.priorWarnings ?? [];
  // The user passed either the whole model alone, or its prior with a likelihood.
  if (model && warnings.length === 0 && (prior === model.prior) === (likelihood !== undefined)) {
    const sample = (rng: Rng): Float64Array => model.drawPrior(where, rng);
    const sampler = resolveSampler(where, "prior", { sample }, stream);
    return {
      start: model.prior as ShapedDensity,
      sampler,
      likelihood: likelihood ?? model.likelihood,
      warnings,
    };
  }
  const density = model && prior !== model && likelihood === model.likelihood ? model : prior;
  const fit = fitToChains(where, likelihood ? "prior" : "target", density, shape, stream);
  return { ...factors, start: normalOf(shape, widened(fit, WIDENING)), warnings };
}

/** The start is the `proposal` if there is one, then a prior that can be drawn from, and then a model's own. */
export function resolvePath(
  where: string,
  options: FactorOptions & { proposal?: unknown },
  stream: Int32Array,
): Path {
  const factors = resolveFactors(where, options);
  const { prior, likelihood, space } = factors;
  let path: PathDensities;
  if (options.proposal !== undefined) {
    const start = resolveProposal(where, "proposal", options.proposal, stream);
    path = { ...factors, start, warnings: modelBehind(prior)?.priorWarnings ?? [] };
  } else if (likelihood && typeof (options.prior as { sample?: unknown }).sample === "function") {
    path = { likelihood, start: resolveProposal(where, "prior", options.prior, stream), warnings: [] };
  } else if (space && prior.shape) {
    path = modelPath(where, factors, prior.shape, stream);
  } else {
    const message = `${where}: there is nothing to draw the first points from. Pass a prior that is a distribution, or a wide proposal such as normal(0, 100).`;
    throw new FermiacError("invalid-option", message);
  }
  const { shape } = path.start;
  checkFactors(where, factors, options.proposal === undefined ? "prior" : "proposal", shape);
  return { ...path, where, shape, space };
}
