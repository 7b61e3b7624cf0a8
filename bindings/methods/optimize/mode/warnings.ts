// Puts into words why the end of a search is not a plain mode.
import type { Warning } from "../../../core/errors.js";
import { toDigits } from "../../../results/format.js";
import type { Errors } from "./errors.js";
import type { Findings } from "./job.js";
import type { Problem } from "./problem.js";
import { reportedAt, valueOnAxis } from "./profile.js";
import type { Search } from "./search.js";

const MOST_LISTED = 6;

function listed(items: readonly string[]): string {
  const shown =
    items.length > MOST_LISTED
      ? [...items.slice(0, MOST_LISTED - 1), `${items.length - MOST_LISTED + 1} more`]
      : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown[0];
}

function unboundedWarning(problem: Problem, search: Search, pole: number, isBest: boolean): Warning {
  const { point, sizes } = search;
  // A scale that collapses is a logarithm far below 0, and it goes further than what it drags along.
  const travel = point.map((x, axis) => Math.abs(x) / Math.max(1, sizes[axis]));
  const axis = pole >= 0 ? pole : travel.reduce((most, far, other) => (far > travel[most] ? other : most), 0);
  const { index } = valueOnAxis(problem, point, axis);
  const where = `${problem.names[index]} was ${toDigits(reportedAt(problem, [point])[0][index], Infinity, 2)}`;
  const seen = `The log density seems to have no maximum: it had risen to ${toDigits(-search.cost)} when ${where}.`;
  const remedy = problem.target.space
    ? "A scale runs to 0 like this in a centred hierarchy, or where the fit is exact. Use jacobian: true, a prior that keeps the scale from 0, or nuts."
    : "Check its sign, since optimize maximises. If it is random or noisy, use anneal.";
  return {
    code: "no-optimum",
    message: `${seen} ${isBest ? "" : "The result is a local mode, from another start. "}${remedy}`,
  };
}

function outcomeWarnings(
  { maxIterations, hasGradient, target }: Problem,
  { outcome, iterations }: Search,
): Warning[] {
  if (outcome === "blocked") {
    const remedy = target.space
      ? "Give its parameters bounds that keep them inside it."
      : "Give that edge as over, so that the search can move along it.";
    const message = `The search stopped against the edge of the region where the log density is finite, and may be short of the mode. ${remedy}`;
    return [{ code: "on-bound", message }];
  }
  if (outcome === "stationary" || outcome === "unbounded") return [];
  const causes = `The density may have a kink or a jump there${hasGradient && !target.space ? ", or its gradient may be wrong, which checkGradient tests" : ""}. If it is not smooth, use anneal.`;
  const message =
    outcome === "stalled"
      ? `The search stalled where the log density still has a slope. ${causes}`
      : `The log density was still rising after ${iterations} iterations. ${iterations >= maxIterations ? "Raise maxIterations, or start" : "Start"} again from point. If it keeps moving, there may be no mode.`;
  return [{ code: "not-converged", message }];
}

function flawWarnings({ names }: Problem, { touched, values }: Errors): Warning[] {
  const named = (indices: number[]): string => listed(indices.map((i) => names[i]));
  const valued = (indices: number[]): string =>
    listed(indices.map((i) => `${names[i]} = ${toDigits(values[i])}`));
  const { ridge, bound, infinity, irregular } = touched;
  const warnings: Warning[] = [];
  const warn = (indices: number[], code: string, message: () => string): void => {
    if (indices.length > 0) warnings.push({ code, message: message() });
  };
  warn(
    infinity,
    "no-optimum",
    () =>
      `There is no mode: the log density does not fall however far out it goes in ${named(infinity)}. In a logistic regression this means that the predictors separate the outcomes. Use a prior that is not flat, or a simpler model.`,
  );
  warn(
    ridge,
    "not-identified",
    () =>
      `The log density is level along a ridge, so it does not determine ${named(ridge)}. The result is one point of many. Remove a redundant parameter, or give it a prior. If the fit is also poor, the search may be stranded far from the mode: give initial values.`,
  );
  warn(
    bound,
    "on-bound",
    () =>
      `The mode is on a bound, at ${valued(bound)}. A value there has no standard error, and the other errors take it as fixed. For an interval, use nuts.`,
  );
  warn(
    irregular,
    "no-curvature",
    () =>
      `The peak is not a parabola in ${named(irregular)}: it has a kink, or a flat top. So the curvature gives no standard error there. Use a sampler.`,
  );
  return warnings;
}

/** Without `findings`, the run is not finished. */
export function modeWarnings(
  problem: Problem,
  searches: readonly Search[],
  best: number,
  findings: Findings | undefined,
  errors: Errors,
): Warning[] {
  if (!findings)
    return [{ code: "not-converged", message: "The run is not finished. This is the best point so far." }];
  const { unbounded, modes } = findings;
  const warnings = unbounded
    ? [unboundedWarning(problem, searches[unbounded.search], unbounded.axis, unbounded.search === best)]
    : [];
  if (unbounded?.search === best) return warnings;
  warnings.push(...outcomeWarnings(problem, searches[best]), ...flawWarnings(problem, errors));
  if (problem.tooLarge) {
    const message = `In ${problem.shape.dimension} dimensions the curvature was not measured, so there are no standard errors, and a ridge would pass unseen. Set curvature to true to measure it, or to false to do without.`;
    warnings.push({ code: "no-curvature", message });
  }
  if (modes.length > 1 && searches[best].outcome === "stationary") {
    const heights = listed(modes.map((mode) => toDigits(-searches[mode].cost, 1, 6)));
    const message = `The ${searches.length} starts found ${modes.length} modes, with log densities ${heights}. The result and its errors describe the first alone, and modes lists them all. There may be a higher one: use more starts.`;
    warnings.push({ code: "multiple-modes", message });
  }
  return warnings;
}
