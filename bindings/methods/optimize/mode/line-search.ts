// How a Newton step is taken: shortened or stretched along its line, or along the floor of a valley that bends.
import { clamp } from "../../../math/doubles.js";
import { type Objective, type Place, relativeMove } from "./objective.js";

const MOST_CUTS = 12;
const MOST_DOUBLINGS = 3;
const VALLEY_STRETCH = 4;
/** No stride along a valley moves a coordinate by more than this share of its size. */
const LONGEST_STRIDE = 0.5;

function placeAlong(objective: Objective, from: Float64Array, move: Float64Array, length: number): Place {
  const { lower, upper } = objective.problem;
  const point = from.map((x, axis) => clamp(x + length * move[axis], lower[axis], upper[axis]));
  return { point, cost: objective.cost(point) };
}

/** A lower place along `move`, or else the start. With some `slack`, the whole move is taken unless it loses that much. */
export function searchLine(objective: Objective, start: Place, move: Float64Array, slack: number): Place {
  let length = Math.min(1, 1 / relativeMove(move, start.point, 1));
  let place = placeAlong(objective, start.point, move, length);
  if (slack > 0) return place.cost < start.cost + slack ? place : start;
  for (let doublings = 0; place.cost < start.cost; doublings++) {
    length *= 2;
    const next = placeAlong(objective, start.point, move, length);
    if (!(next.cost < place.cost) || doublings === MOST_DOUBLINGS) return place;
    place = next;
  }
  for (let cuts = 0; cuts < MOST_CUTS; cuts++) {
    length /= 4;
    place = placeAlong(objective, start.point, move, length);
    if (place.cost < start.cost) return place;
  }
  return start;
}

/** The axis along which a move is longest for the coordinate's size, which is its absolute value or its entry in `sizes`. */
export function leadingAxis(move: Float64Array, point: Float64Array, sizes: Float64Array): number {
  const shares = move.map((part, axis) => Math.abs(part) / Math.max(Math.abs(point[axis]), sizes[axis]));
  return shares.reduce((most, share, axis) => (share > shares[most] ? axis : most), 0);
}

/**
 * Straight steps along a narrow valley that bends are very short. This takes ever longer strides, and after each goes back
 * down to the floor with the leading coordinate held.
 */
export function followValley(
  objective: Objective,
  start: Place,
  move: Float64Array,
  sizes: Float64Array,
): Place {
  const axis = leadingAxis(move, start.point, sizes);
  let [place, stride] = [start, move];
  for (let strides = 0; strides < MOST_CUTS; strides++) {
    const size = Math.max(Math.abs(place.point[axis]), sizes[axis]);
    const length = Math.min(VALLEY_STRETCH, (LONGEST_STRIDE * size) / Math.abs(stride[axis]));
    const next = objective.profile(placeAlong(objective, place.point, stride, length), axis, sizes);
    if (!(next.cost < place.cost)) break;
    const from = place.point;
    [place, stride] = [next, next.point.map((x, other) => x - from[other])];
  }
  return place;
}
