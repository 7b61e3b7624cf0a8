// Finds out what a direction with little or no curvature means, by the profile of a coordinate that moves along it: the
// least cost with that coordinate held (Raue et al., 2009). A straight line would leave a ridge that bends.
import { clamp } from "../../../math/doubles.js";
import { leadingAxis } from "./line-search.js";
import { MOST_DOUBT } from "./newton.js";
import { type Objective, type Place, relativeMove } from "./objective.js";
import type { Problem } from "./problem.js";
import { levelOf, type Search } from "./search.js";

/** A direction that gives no standard error. */
export interface Flaw {
  /**
   * The density is level along a ridge, or rises to a limit as a value nears its bound or runs to infinity. Or it has a
   * peak that is not a parabola.
   */
  kind: "ridge" | "bound" | "infinity" | "irregular";
  /** The index of the polish's step, or -1. */
  step: number;
  /** The coordinate that moves most. */
  axis: number;
  /** A point further along it. */
  toward: Float64Array;
}

/** A step is looked into if its variance is this many times what it would be with the other coordinates held. */
const MOST_INFLATION_BY_GRADIENT = 1e11;
const MOST_INFLATION_BY_VALUES = 1e6;
/** So it is if a standard error is this many times the coordinate. */
const MOST_RELATIVE_ERROR = 30;
/** A profile is level within this many times the noise, if that is no more than the second number. */
const LEVEL_IN_NOISE = 1e4;
const MOST_LEVEL = 1e-3;
/** This far along an unconstrained axis, a bounded value has reached its bound but for rounding. */
const TO_BOUND = 40;
const STRIDES = 30;
/** A profile is taken this near to 0, as a share of the coordinate, to tell a ridge from a rise to a limit. */
const NEAR_ZERO = 0.01;
/** A wide peak is looked for this many times further out than its coordinate's size. */
const WIDEST = 1e4;

/** The values that a result reports for these points, a row each. */
export function reportedAt(
  { target, names, shape }: Problem,
  points: readonly Float64Array[],
): Float64Array[] {
  if (!target.space) return [...points];
  const flat = new Float64Array(points.length * shape.dimension);
  for (const [i, point] of points.entries()) flat.set(point, i * shape.dimension);
  const out = new Float64Array(points.length * names.length);
  target.space.constrain(flat, shape.dimension, out, names.length, points.length);
  return points.map((_, i) => out.subarray(i * names.length, (i + 1) * names.length));
}

const withCoordinate = (point: Float64Array, axis: number, x: number): Float64Array =>
  point.map((y, other) => (other === axis ? x : y));

/**
 * The reported value that belongs to an axis, and what it is with the axis at each of `coordinates`. It is the first that
 * changes with the axis, since a parameter comes before all that is derived from it.
 */
export function valueOnAxis(
  problem: Problem,
  point: Float64Array,
  axis: number,
  coordinates: number[] = [],
): { index: number; values: number[] } {
  if (!problem.target.space) return { index: axis, values: coordinates };
  const [origin, other, ...rows] = reportedAt(
    problem,
    [0, point[axis] || 1, ...coordinates].map((x) => withCoordinate(point, axis, x)),
  );
  const index = Math.max(
    0,
    other.findIndex((value, i) => value !== origin[i]),
  );
  return { index, values: rows.map((row) => row[index]) };
}

/**
 * Walks both ways along an axis for as long as it is level. That may be for many orders of magnitude, since a model's axis
 * is often a logarithm. It returns a better place if it comes to one, or "bound" if the density falls on one side and the
 * value reaches a bound on the other.
 */
function crossPlateau(
  objective: Objective,
  { point, cost }: Place,
  axis: number,
  level: number,
): "bound" | Place | undefined {
  const x = point[axis];
  const strides = STRIDES + Math.min(Math.abs(x), 10 * TO_BOUND);
  const placeAt = (shift: number): Place => {
    const moved = withCoordinate(point, axis, x + shift);
    return { point: moved, cost: objective.cost(moved) };
  };
  const edges = [-1, 1].map((side) => {
    for (let stride = 1; stride <= strides; stride++) {
      const place = placeAt((side * stride * (Math.abs(x) + TO_BOUND)) / strides);
      if (Math.abs(place.cost - cost) > level) return place;
    }
    return undefined;
  });
  const better = edges.find((edge) => edge && edge.cost < cost);
  if (better) return better;
  const reachesBound = (side: number): boolean => {
    const { values } = valueOnAxis(objective.problem, point, axis, [0, side * TO_BOUND, 2 * side * TO_BOUND]);
    const hasBound = Math.abs(values[2] - values[1]) < 1e-6 * Math.abs(values[1] - values[0]);
    return (
      hasBound &&
      (side * x > TO_BOUND || (side * x > -TO_BOUND && placeAt(side * TO_BOUND).cost <= cost + level))
    );
  };
  return (edges[1] && reachesBound(-1)) || (edges[0] && reachesBound(1)) ? "bound" : undefined;
}

function isSuspect({ problem }: Objective, { point, polish }: Search, i: number): boolean {
  if (!polish) return false;
  const [step, bend] = [polish.steps[i], polish.bends[i]];
  if (!(bend > 0 && polish.doubts[i] < MOST_DOUBT)) return true;
  const most = problem.hasGradient ? MOST_INFLATION_BY_GRADIENT : MOST_INFLATION_BY_VALUES;
  return (
    relativeMove(step, point, 1) > MOST_RELATIVE_ERROR * Math.sqrt(bend) ||
    step.some((move, axis) => move * move * polish.axisCurvatures[axis] > most * bend)
  );
}

/** What is wrong with a direction, or a better place if its profile finds one, or nothing. */
function follow(
  objective: Objective,
  search: Search,
  direction: Float64Array,
  step: number,
): Flaw | Place | undefined {
  const { problem } = objective;
  const { point, cost, sizes, polish } = search;
  const axis = leadingAxis(direction, point, sizes);
  const x = point[axis];
  const size =
    (x < 0 ? -1 : 1) * Math.max(Math.abs(x), sizes[axis], polish ? 10 * Math.abs(direction[axis]) : 0);
  const level = polish
    ? Math.max(10 * polish.noise, Math.min(LEVEL_IN_NOISE * polish.noise, MOST_LEVEL))
    : levelOf(search);

  const profileAt = (shift: number): Place => {
    // A bound halves the way, so that the profile is taken inside it.
    const moved = clamp(x + shift, (x + problem.lower[axis]) / 2, (x + problem.upper[axis]) / 2) - x;
    const line = objective
      .along(point, direction, moved / direction[axis])
      .map((y, other) => clamp(y, problem.lower[other], problem.upper[other]));
    const start = { point: line, cost: objective.cost(line) };
    return start.cost <= cost + level ? start : objective.profile(start, axis, sizes);
  };
  const flaw = (kind: Flaw["kind"], toward: Float64Array): Flaw => ({ kind, step, axis, toward });
  const bounded = crossPlateau(objective, search, axis, level);
  if (bounded) return bounded === "bound" ? flaw("bound", point) : bounded;

  const [outward, inward] = [profileAt(size / 4), profileAt(-size / 4)];
  const lower = outward.cost < inward.cost ? outward : inward;
  if (lower.cost < cost - level) return lower;
  const bend = polish && polish.doubts[step] < MOST_DOUBT ? polish.bends[step] : 0;
  if (lower.cost > cost + level)
    return bend > 0 || !polish ? undefined : flaw("irregular", objective.along(point, direction, 1).slice());
  // A peak may be too wide to have shown yet. If so it falls as its curvature says, on both sides.
  const length = Math.sqrt((200 * level) / bend);
  const fallsAt = (by: number): boolean =>
    Math.abs(objective.cost(objective.along(point, direction, by)) - cost - 100 * level) < 10 * level;
  if (length * Math.abs(direction[axis] / size) < WIDEST && fallsAt(length) && fallsAt(-length))
    return undefined;
  if (outward.cost > cost + level) return flaw("ridge", inward.point);

  // It is level outward. If it is also level near 0, nothing drove it out.
  const near = profileAt((NEAR_ZERO - 1) * x);
  if (near.cost < cost - level) return near;
  const [origin, here, beyond] = valueOnAxis(problem, point, axis, [0, x, 2 * x]).values;
  const runsAway = !(Math.abs(beyond - here) < (1 - NEAR_ZERO) * Math.abs(here - origin));
  const wasDriven = near.cost > cost + level && (near.cost < Infinity || search.plateaus.includes(axis));
  return flaw(wasDriven && runsAway ? "infinity" : "ridge", outward.point);
}

/** The flaws of a search's end, and a better place if one came to light. */
export function examine(objective: Objective, search: Search): { flaws: Flaw[]; better?: Place } {
  const { polish, plateaus, point } = search;
  const flaws: Flaw[] = [];
  let better: Place | undefined;
  const note = (found: Flaw | Place | undefined): void => {
    if (found && "kind" in found) flaws.push(found);
    else if (found && !(better && better.cost <= found.cost)) better = found;
  };
  for (const [i, step] of polish?.steps.entries() ?? [])
    if (isSuspect(objective, search, i)) note(follow(objective, search, step, i));
  for (const axis of polish ? [] : plateaus)
    note(
      follow(
        objective,
        search,
        point.map((_, other) => +(other === axis)),
        -1,
      ),
    );
  return { flaws, better };
}
