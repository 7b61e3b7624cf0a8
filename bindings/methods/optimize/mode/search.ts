// The search from one start: L-BFGS, a look for plateaus on which it may have stalled, and then Newton's method.
import { FARTHEST } from "../../../../assembly/math/minimize/descent";
import { invalid } from "../../../core/errors.js";
import { pointAt } from "../../../core/point.js";
import { costOf, curvaturesOf, hasEnded, pointOf } from "../../../math/minimizer.js";
import { firstRow } from "../../../run/initial.js";
import { type Polish, polishOnce, type Scaled, startPolish } from "./newton.js";
import { type Objective, type Place, rowOf } from "./objective.js";

/**
 * How a search ended: at a point where nothing is left to gain, at an earlier search's mode, out of iterations, unable to
 * go on, against the edge of the support, or on its way to an infinite density.
 */
export type Outcome = "stationary" | "repeated" | "exhausted" | "stalled" | "blocked" | "unbounded";

export interface Search extends Scaled {
  firstCost: number;
  /** Whether it has been found to be outside the best mode's bowl. */
  compared: boolean;
  iterations: number;
  /** How often the descent has begun again. */
  restarts: number;
  descent?: Float64Array;
  polish?: Polish;
  /** The axes along which the cost is flat here, though not at 0. */
  plateaus: number[];
  outcome?: Outcome;
}

/** L-BFGS stops at gains below these shares of the cost, if Newton's method follows and if not. */
const GAIN_BEFORE_NEWTON = 1e-10;
const LAST_GAIN = 1e-15;
/** Costs that differ by less than this share are level, as far as L-BFGS can tell. */
const LEVEL = 1e-7;
/** Two places are compared at this share of the way. Halfway between two modes of a periodic target is often a third. */
const BETWEEN = 0.382;
/** A search is compared with the best mode once it is within 1 of it, and has only this share of its descent left. */
const BOWL_SHARE = 0.01;
const BISECTIONS = 12;
export const MOST_RESTARTS = 5;
/** Above this dimension, only coordinates beyond FAR_OUT are tried for a plateau, and Newton's method takes fewer passes. */
const SMALL_DIMENSION = 50;
const FAR_OUT = 8;
const MOST_PASSES = [200, 25];
/** A search that is behind another's mode gets this many iterations, and as many more for each dimension, and these passes. */
const TRAILING_ITERATIONS = [50, 10];
const TRAILING_PASSES = 3;
/** A log density that rounding changes by this much is a spike narrower than doubles can show. */
const SPIKE_NOISE = 0.5;
/** exp overflows or underflows, in a square, beyond this. */
const LOG_RANGE = 300;

export function startSearch(objective: Objective, index: number): Search {
  const { problem, dimension, density } = objective;
  const { where, shape, streams } = problem;
  const starts = problem.startsOf(index);
  const startOf = (search: number, rng: Int32Array): Float64Array => {
    const start = starts.startOf(search, rng);
    if (starts.automatic || objective.allows(start)) return start;
    throw invalid(where, "initial", pointAt(shape, start, 0), "within the bounds");
  };
  const row = firstRow(where, { ...starts, startOf }, density, index, streams[index].slice());
  const point = row.slice(0, dimension);
  const cost = -row[dimension];
  return {
    point,
    cost,
    sizes: point.map((x) => Math.max(Math.abs(x), +(problem.guessed || x === 0))),
    leastNoise: Number.EPSILON * (Math.min(1, Math.abs(cost)) || 1),
    firstCost: cost,
    compared: false,
    iterations: 0,
    restarts: 0,
    descent: objective.minimizer.start(row),
    polish: undefined,
    plateaus: [],
    outcome: undefined,
  };
}

/** The same search, descending again from a better place. */
export function restarted(objective: Objective, search: Search, place: Place): Search {
  const descent = objective.minimizer.start(rowOf(place));
  return {
    ...search,
    ...place,
    descent,
    polish: undefined,
    outcome: undefined,
    restarts: search.restarts + 1,
  };
}

/** Costs that differ by less than this cannot be told apart by where L-BFGS ends. */
export function levelOf({ cost, leastNoise, polish }: Search): number {
  return Math.max(LEVEL * Math.max(Math.abs(cost), leastNoise / Number.EPSILON), 10 * (polish?.noise ?? 0));
}

/**
 * Far out, a logistic or an exponential is flat to the last digit, whichever way its slope points. So where an axis is
 * flat, this seeks the plateau's edge on the way to 0. It returns a better place if it sees one, and else notes the axis.
 */
function leavePlateau(objective: Objective, search: Search): Place | undefined {
  const level = levelOf(search);
  const point = search.point.slice();
  search.plateaus = [];
  for (let axis = 0; axis < point.length; axis++) {
    const x = point[axis];
    if (objective.dimension > SMALL_DIMENSION && Math.abs(x) < FAR_OUT) continue;
    const riseAt = (share: number): number => {
      point[axis] = share * x;
      return objective.cost(point) - search.cost;
    };
    let rise = riseAt(0.9);
    if (Math.abs(rise) <= level) {
      rise = riseAt(0);
      if (rise > level) search.plateaus.push(axis);
      for (
        let tries = rise > level ? 0 : BISECTIONS, flat = 0.9, steep = 0;
        tries < BISECTIONS && rise >= -level;
        tries++
      ) {
        // Until a steep place is found, the edge may be nearer to 0 by many orders of magnitude.
        const share = steep > 0 ? (flat + steep) / 2 : flat / 4;
        rise = riseAt(share);
        if (rise > level) steep = share;
        else flat = share;
      }
    }
    if (rise < -level) return { point, cost: search.cost + rise };
    point[axis] = x;
  }
  return undefined;
}

const between = (a: Place, b: Place): Float64Array =>
  a.point.map((x, axis) => x + BETWEEN * (b.point[axis] - x));

/** Whether two searches ended level, with no valley between them. */
export function isSameMode(objective: Objective, a: Search, b: Search): boolean {
  const level = Math.max(levelOf(a), levelOf(b));
  if (!(Math.abs(a.cost - b.cost) <= level)) return false;
  return objective.cost(between(a, b)) <= Math.max(a.cost, b.cost) + level;
}

/** The axis of a pole: the log density is Infinity with that coordinate at 0 or at its nearer bound. Else -1. */
export function poleAxis(objective: Objective, { point }: Place): number {
  const { lower, upper } = objective.problem;
  const moved = point.slice();
  return point.findIndex((x, axis) =>
    [0, x - lower[axis] < upper[axis] - x ? lower[axis] : upper[axis]].some((end) => {
      if (!(Math.abs(x - end) < 1e-6)) return false;
      moved[axis] = end;
      const logDensity = objective.logDensity(moved);
      moved[axis] = x;
      return logDensity === Infinity;
    }),
  );
}

/** Whether the slope is gone, for a search that has no Hessian: no axis alone can gain more than is level. */
function isLevelOnEachAxis(objective: Objective, search: Search, curvatures: Float64Array): boolean {
  if (!objective.problem.hasGradient) return true;
  const gradient = new Float64Array(objective.dimension);
  objective.gradient(search.point, gradient);
  const level = levelOf(search);
  return gradient.every(
    (slope, axis) =>
      objective.isOnBound(search.point, axis) || slope === 0 || (slope * slope) / curvatures[axis] <= level,
  );
}

/** Tells an infinite density from the other ways in which a search can end. */
function outcomeOf(objective: Objective, search: Search, seeming: Outcome): Outcome {
  const { point, sizes, cost } = search;
  if (point.some((x, axis) => Math.abs(x) >= FARTHEST && !search.plateaus.includes(axis))) return "unbounded";
  const noise = search.polish?.noise ?? objective.noiseAt(search, 0);
  if (noise > SPIKE_NOISE && noise > 1e-6 * Math.abs(cost)) return "unbounded";
  if (poleAxis(objective, search) >= 0) return "unbounded";
  if (seeming === "stationary") return seeming;
  // A descent that overflow stops has no gradient, or no finite density, just ahead.
  const overflows = (x: number, axis: number): boolean =>
    Math.abs(x) > LOG_RANGE &&
    Math.abs(x) > 10 * sizes[axis] &&
    !Number.isFinite(objective.logDensity(point.map((y, other) => (other === axis ? 3 * y : y))));
  // A function may have a wall of its own out there, so it must also show numbers near the ends of their range.
  const isExtreme =
    objective.problem.target.space ||
    cost < -FARTHEST ||
    point.some((x) => x !== 0 && Math.abs(x) < 1 / FARTHEST);
  return seeming !== "exhausted" && isExtreme && point.some(overflows) ? "unbounded" : seeming;
}

/** Whether the cost rises like a parabola from a mode to a search's place, which is then on its way there. */
function isInBowl(objective: Objective, mode: Search, search: Search): boolean {
  const share = (objective.cost(between(mode, search)) - mode.cost) / (search.cost - mode.cost);
  return search.cost > mode.cost && Math.abs(share / BETWEEN ** 2 - 1) < 0.5;
}

function afterDescent(
  objective: Objective,
  search: Search,
  descent: Float64Array,
  earlier: readonly Search[],
): Search {
  const better = leavePlateau(objective, search);
  if (better && search.restarts < MOST_RESTARTS) return restarted(objective, search, better);
  const curvatures = curvaturesOf(descent, objective.dimension);
  if (earlier.some((other) => other.outcome === "stationary" && isSameMode(objective, other, search)))
    search.outcome = "repeated";
  else if (objective.problem.curvature) search.polish = startPolish(objective, search, curvatures);
  else
    search.outcome = outcomeOf(
      objective,
      search,
      isLevelOnEachAxis(objective, search, curvatures) ? "stationary" : "stalled",
    );
  return search;
}

const trails = (search: Search, lead: Search | undefined): boolean =>
  !!lead && search.cost > lead.cost + levelOf(search);

function descend(
  objective: Objective,
  search: Search,
  count: number,
  earlier: readonly Search[],
  lead: Search | undefined,
): Search {
  const { problem, dimension, minimizer } = objective;
  const descent = (search.descent as Float64Array).slice();
  const patience = TRAILING_ITERATIONS[0] + TRAILING_ITERATIONS[1] * dimension;
  const limit = Math.min(problem.maxIterations, search.iterations < patience ? patience : Infinity);
  const gap =
    lead && search.firstCost > lead.cost ? Math.min(1, BOWL_SHARE * (search.firstCost - lead.cost)) : 0;
  const goal = lead && gap > 0 && !search.compared ? lead.cost + gap : -Infinity;
  const stops = {
    share: problem.curvature ? GAIN_BEFORE_NEWTON : LAST_GAIN,
    amount: search.leastNoise,
    goal,
  };
  search.iterations += minimizer.advanceLocally(
    descent,
    search.sizes,
    stops,
    Math.min(count, limit - search.iterations),
  );
  search.point = pointOf(descent, dimension);
  search.cost = costOf(descent);
  search.descent = undefined;
  if (hasEnded(descent)) return afterDescent(objective, search, descent, earlier);
  search.compared ||= search.cost <= goal;
  if (lead && search.cost <= goal && isInBowl(objective, lead, search)) search.outcome = "repeated";
  else if (search.iterations === patience && trails(search, lead)) search.outcome = "exhausted";
  else if (search.iterations >= problem.maxIterations)
    search.outcome = outcomeOf(objective, search, "exhausted");
  else search.descent = descent;
  return search;
}

function refine(objective: Objective, search: Search, lead: Search | undefined): Search {
  const old = search.polish as Polish;
  const polish = {
    ...old,
    steps: old.steps.map((step) => step.slice()),
    bends: old.bends.slice(),
    doubts: old.doubts.slice(),
    axisCurvatures: old.axisCurvatures.slice(),
  };
  search.polish = polish;
  polishOnce(objective, search, polish);
  search.iterations++;
  const mostPasses = trails(search, lead)
    ? TRAILING_PASSES
    : MOST_PASSES[+(objective.dimension > SMALL_DIMENSION)];
  if (!polish.ended && polish.passes < mostPasses) return search;
  const unsettled = polish.blocked ? "blocked" : polish.ended ? "stalled" : "exhausted";
  search.outcome = outcomeOf(objective, search, polish.stationary ? "stationary" : unsettled);
  return search;
}

/** The search after up to `count` more iterations. It leaves the given one as it was, in case the target throws. */
export function advanceSearch(
  objective: Objective,
  search: Search,
  count: number,
  earlier: readonly Search[],
): Search {
  let lead: Search | undefined;
  for (const other of earlier)
    if (other.outcome === "stationary" && !(lead && lead.cost <= other.cost)) lead = other;
  return search.descent
    ? descend(objective, { ...search }, count, earlier, lead)
    : refine(objective, { ...search }, lead);
}
