// Draws from the Laplace approximation: the normal distribution with the target's mode and curvature. Each draw is
// weighted by the target, so Pareto k of the weights tells whether the approximation covers it (Yao et al., 2018).
import { LOG_SQRT_TWO_PI } from "../../../../assembly/math/constants";
import { log } from "../../../../assembly/math/log";
import { checkCount, checkOptions, checkStorable } from "../../../core/checks.js";
import { FermiacError, type Warning } from "../../../core/errors.js";
import { withStreamRng } from "../../../distributions/proposal.js";
import { scoped } from "../../../engine/scope.js";
import { type Seed, streamFor } from "../../../random/method-seed.js";
import { paretoLimit, tailLength } from "../../../results/diagnostics/pareto.js";
import { smoothTail } from "../../../results/diagnostics/psis.js";
import { ImportanceResult } from "../../../results/importance-result.js";
import { factorOf } from "./errors.js";
import { bestOf, type ModeState, modeJob } from "./job.js";
import { addScaled, Objective } from "./objective.js";
import type { Problem } from "./problem.js";

/** The options of `laplace`. */
export interface LaplaceOptions {
  /** How many draws. Default 4,000. */
  samples?: number;
  /** Default: a stream that the seed of `optimize` began. */
  seed?: Seed;
}

const DEFAULT_SAMPLES = 4000;
/** Log weights that differ by less than this are equal but for rounding, and have no tail to fit. */
const EQUAL_WEIGHTS = 1e-3;

/** log |det| of a square matrix, by Gaussian elimination. It overwrites the rows. */
function logDeterminant(rows: Float64Array[]): number {
  let total = 0;
  for (let column = rows.length - 1; column >= 0; column--) {
    const at = rows.reduce(
      (most, row, i) => (Math.abs(row[column]) > Math.abs(rows[most][column]) ? i : most),
      0,
    );
    const [pivot] = rows.splice(at, 1);
    total += log(Math.abs(pivot[column]));
    for (const row of rows) addScaled(row, -row[column] / pivot[column], pivot);
  }
  return total;
}

/** A model's draws are made on its unconstrained scale, where the density has Jacobians, and so another mode. */
function withJacobian(problem: Problem, point: Float64Array): { problem: Problem; state: ModeState } {
  const starts = { shape: problem.shape, automatic: false, startOf: () => point };
  const whole = {
    ...problem,
    target: problem.sampled,
    curvature: true,
    starts: 1,
    guessed: true,
    startsOf: () => starts,
  };
  const job = modeJob(whole, () => undefined);
  const state = scoped(() => job.start());
  while (!job.isDone(state)) scoped(() => job.advance(state, Infinity));
  return { problem: whole, state };
}

/** @internal `inherited` are the fit's warnings that hold for its draws too. */
export function drawLaplace(
  fitted: Problem,
  ended: ModeState,
  inherited: Warning[],
  options: LaplaceOptions,
): ImportanceResult {
  const where = "laplace";
  checkOptions(where, options, ["samples", "seed"]);
  const { shape, names, sampled } = fitted;
  const { dimension } = shape;
  const samples = checkCount(where, "samples", options.samples ?? DEFAULT_SAMPLES);
  checkStorable(where, samples * (dimension + names.length + 1), "Ask for fewer draws.");
  const stream =
    options.seed === undefined ? fitted.streams[fitted.starts].slice() : streamFor(where, options.seed);
  if (!fitted.curvature)
    throw new FermiacError(
      "no-curvature",
      `${where}: the curvature was not measured. Call optimize with curvature: true.`,
    );
  const { problem, state } =
    fitted.target === sampled
      ? { problem: fitted, state: ended }
      : withJacobian(fitted, ended.searches[bestOf(ended.searches)].point);
  const search = state.searches[bestOf(state.searches)];
  const factor =
    state.findings && search.outcome === "stationary" ? factorOf(search, state.findings.flaws) : [];
  if (factor.length < dimension) {
    const message = `${where}: the density has no smooth peak inside its bounds, so no normal distribution approximates it. The fit's warnings say more. Use a sampler such as nuts.`;
    throw new FermiacError("no-curvature", message);
  }

  const logVolume = dimension * LOG_SQRT_TWO_PI + logDeterminant(factor.map((vector) => vector.slice()));
  const draws = new Float64Array(samples * dimension);
  const logWeights = new Float64Array(samples);
  withStreamRng(stream, (rng) => rng.fillNormal(draws));
  scoped(() => {
    const objective = new Objective(problem, true);
    const point = new Float64Array(dimension);
    for (let i = 0; i < samples; i++) {
      point.set(search.point);
      let squares = 0;
      for (let k = 0; k < dimension; k++) {
        const z = draws[i * dimension + k];
        addScaled(point, z, factor[k]);
        squares += z * z;
      }
      draws.set(point, i * dimension);
      logWeights[i] = squares / 2 + logVolume - objective.cost(point);
    }
  });

  const isExact = logWeights.every((logWeight) => Math.abs(logWeight - logWeights[0]) < EQUAL_WEIGHTS);
  const paretoK = isExact ? -Infinity : smoothTail(logWeights, tailLength(samples), logWeights);
  const message = `The normal approximation does not fit the target: Pareto k is ${paretoK.toFixed(2)}. Neither its draws nor the standard errors can be trusted. Use nuts.`;
  const warnings =
    paretoK > paretoLimit(samples) ? [...inherited, { code: "poor-approximation", message }] : inherited;
  return new ImportanceResult({
    where,
    names,
    shape,
    space: sampled.space,
    draws,
    logWeights,
    normalized: false,
    stream,
    warnings,
    paretoK,
  });
}
