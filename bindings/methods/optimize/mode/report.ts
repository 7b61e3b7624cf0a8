// Turns the searches of `optimize` into its result.
import { type Point, pointAt } from "../../../core/point.js";
import { errorsAt } from "./errors.js";
import { bestOf, type ModeState } from "./job.js";
import { drawLaplace } from "./laplace.js";
import type { Problem } from "./problem.js";
import { reportedAt } from "./profile.js";
import { Fit, type FitData, type Mode } from "./result.js";
import type { Search } from "./search.js";
import { modeWarnings } from "./warnings.js";

export function reportFit(problem: Problem, { searches, findings }: ModeState): Fit {
  const { shape, target } = problem;
  const best = bestOf(searches);
  const isStationary = !!findings && searches[best].outcome === "stationary";
  const errors = errorsAt(problem, searches[best], findings?.flaws ?? [], isStationary && problem.curvature);
  const shown = (values: Float64Array): unknown => target.space?.named(values) ?? pointAt(shape, values, 0);
  const modeOf = (
    { point, cost }: Search,
    values = reportedAt(problem, [point])[0],
  ): Mode<Point, unknown> => ({
    point: pointAt(shape, point, 0),
    values: shown(values),
    logDensity: 0 - cost,
  });
  const mode = modeOf(searches[best], errors.values);
  const converged = isStationary && errors.touched.infinity.length === 0;
  const warnings = modeWarnings(problem, searches, best, findings, errors);
  const data: FitData = {
    point: mode.point,
    values: mode.values,
    logDensity: mode.logDensity,
    standardErrors: shown(errors.standardErrors),
    names: problem.names,
    converged,
    modes: converged ? findings.modes.map((index) => (index === best ? mode : modeOf(searches[index]))) : [],
    iterations: searches.reduce((sum, { iterations }) => sum + iterations, 0),
    warnings,
    flatValues: errors.values,
    flatErrors: errors.standardErrors,
  };
  // A run that is still going replaces its searches.
  const ended = { searches: [...searches], findings };
  const inherited = warnings.filter(({ code }) => code === "multiple-modes" || code === "no-optimum");
  return new Fit(data, {
    covariance: errors.covariance,
    laplace: (options = {}) => drawLaplace(problem, ended, inherited, options),
  });
}
