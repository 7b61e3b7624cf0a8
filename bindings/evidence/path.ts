import { BOTH_OVER_START, FIRST, FIRST_OVER_START } from "../../assembly/evidence/tempering";
import { FermiacError } from "../core/errors.js";
import type { Point, Shape } from "../density/point.js";
import { lentRng, resolveProposal } from "../density/proposal.js";
import type { TableDensity } from "../density/table-density.js";
import { checkDimension, type Target } from "../density/target.js";
import { metropolis } from "../mcmc/metropolis.js";
import { improperError } from "./evidence.js";
import { checkFittable, fitEqually, type NormalFit, normalOf, pointsOfRows, widened } from "./fit.js";
import { resolveFactors } from "./targets.js";
import type { Path } from "./walkers.js";

const SURVEY_SAMPLES = 1000;
/** No proper prior that anyone writes is this wide. */
const RUNAWAY_VARIANCE = 1e24;

/** A normal fitted to short chains on `density`, unless they show it to be improper. */
export function survey(
  density: TableDensity<Point>,
  shape: Shape,
  stream: Int32Array,
): NormalFit | undefined {
  const { dimension } = shape;
  const { data } = metropolis({
    target: density as Target<Float64Array>,
    samples: SURVEY_SAMPLES,
    thin: dimension,
    seed: lentRng(stream),
  });
  if (data.warnings.some(({ code }) => code === "improper-target")) return undefined;
  const width = data.rows[0].length / SURVEY_SAMPLES;
  const fit = fitEqually(pointsOfRows(data.rows, width, dimension, 0, SURVEY_SAMPLES), dimension);
  return fit?.covariance.every((entry) => entry < RUNAWAY_VARIANCE) ? fit : undefined;
}

/** A model's prior has no sampler on the unconstrained scale, so its path starts from a normal that resembles it. */
function fittedStart(
  where: string,
  prior: TableDensity<Point>,
  whole: TableDensity<Point> | undefined,
  shape: Shape,
  stream: Int32Array,
): Pick<Path, "start" | "warnings"> {
  checkFittable(where, shape);
  const ofPrior = survey(prior, shape, stream);
  if (ofPrior) return { start: normalOf(shape, ofPrior), warnings: [] };
  const ofTarget = whole && survey(whole, shape, stream);
  if (!ofTarget) throw improperError(where, "a chain on the prior ran away");
  const message =
    "The model's prior seems improper, so its evidence cannot be compared with another's, and the run started near one mode. Give every parameter a proper prior.";
  return { start: normalOf(shape, widened(ofTarget, 4)), warnings: [{ code: "improper-prior", message }] };
}

function canDraw(density: unknown): boolean {
  return typeof (density as { sample?: unknown } | undefined)?.sample === "function";
}

export function resolvePath(
  where: string,
  options: { target?: unknown; prior?: unknown; likelihood?: unknown; proposal?: unknown },
  stream: Int32Array,
): Path {
  const { first, second } = resolveFactors(where, options);
  const space = first.space ?? second?.space;
  const form = second ? BOTH_OVER_START : FIRST_OVER_START;
  let path: Omit<Path, "where" | "shape" | "space">;
  if (options.proposal !== undefined) {
    path = {
      form,
      first,
      second,
      start: resolveProposal(where, "proposal", options.proposal, stream),
      warnings: [],
    };
  } else if (second && canDraw(options.prior)) {
    const start = resolveProposal(where, "prior", options.prior, stream);
    path = { form: FIRST, first: second, second: undefined, start, warnings: [] };
  } else if (space && first.shape) {
    const prior = (second ? first : (first as { prior?: TableDensity<Point> }).prior) ?? first;
    path = {
      form,
      first,
      second,
      ...fittedStart(where, prior, second ? undefined : first, first.shape, stream),
    };
  } else {
    const message = `${where}: there is nothing to draw the first points from. Pass a prior that is a distribution, or a wide proposal such as normal(0, 100).`;
    throw new FermiacError("invalid-option", message);
  }
  const { shape } = path.start;
  const startName = options.proposal === undefined ? "prior" : "proposal";
  checkDimension(where, second ? "prior" : "target", first, startName, shape);
  if (second) checkDimension(where, "likelihood", second, startName, shape);
  checkFittable(where, shape);
  return { ...path, where, shape, space };
}
