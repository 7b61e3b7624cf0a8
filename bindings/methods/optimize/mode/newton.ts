// Newton's method along conjugate steps, which finds the last digits of a mode and the curvature there. Each pass measures
// the cost along the steps, makes them conjugate, moves, and resizes them for the next pass.
import { clamp } from "../../../math/doubles.js";
import { bendIn, conjugate, extrapolate, measure, type Quadratic } from "./curvature.js";
import { followValley, searchLine } from "./line-search.js";
import { addScaled, type Objective, type Place, relativeMove } from "./objective.js";

/** A place, with what its start told of the problem's scales. */
export interface Scaled extends Place {
  /** The size that each coordinate is taken to have when it is near 0. */
  sizes: Float64Array;
  /** What the cost's rounding error is at least taken to be. */
  leastNoise: number;
}

export interface Polish {
  /** One for each axis that is not on a bound. */
  steps: Float64Array[];
  /** The second derivative of the cost along each step. */
  bends: Float64Array;
  /** How far the last two measurements of each bend differed, as a share of it. */
  doubts: Float64Array;
  /** The second derivative along each axis, from the first pass. */
  axisCurvatures: Float64Array;
  /** The cost's rounding error. */
  noise: number;
  /** Steps are sized to bend by this many times the noise. */
  aim: number;
  passes: number;
  /** The passes in a row that have gained nothing. */
  idle: number;
  /** Whether the last pass found nothing left to gain. */
  stationary: boolean;
  /** Whether a step left the support however short it was made. */
  blocked: boolean;
  ended: boolean;
}

/** The first and least aims. Differences of gradients are accurate over much shorter steps than those of values. */
const AIMS_BY_GRADIENT = [1e2, 1e-10];
const AIMS_BY_VALUES = [1e7, 1e3];
const MOST_AIM_CUT = 100;
/** With a gradient, the aim stays this many times above the bend of a step in the point's last digit. */
const AIM_IN_ROUNDING = 1e8;
/** With a gradient, a bend below this share of the aim is not eliminated or followed. */
const LEAST_PIVOT = 1e-8;
/** A step moves some coordinate by the first share of its size, for rounding's sake, and none by over the second. */
const LEAST_MOVE = 1e-9;
const MOST_MOVE = 0.1;
/** Even at a very narrow peak, it moves one by this share. */
const LAST_DIGITS = 1e-13;
const MOST_GROWTH = 1e4;
/** A step that leaves the support is cut by this factor. */
const RETREAT = 16;
const MOST_RETREATS = 12;
/** A bend with less doubt than the first needs no more work. One with more than the second is not a curvature. */
const SURE_BY_GRADIENT = 1e-4;
const SURE_BY_VALUES = 1e-2;
export const MOST_DOUBT = 0.1;
/** A gain of less than this many times the noise is nothing. */
const LEAST_GAIN = 10;
const MOST_IDLE = 6;
/** The last move is below this share of each coordinate, or too short to change the cost along that axis. */
const STILL = 1e-6;
/** Every so many passes, a search that is still gaining tries longer strides. */
const VALLEY_PASSES = 4;
const ALTERNATE_LENGTH = 1.7;

const aimsOf = ({ problem }: Objective): number[] =>
  problem.hasGradient ? AIMS_BY_GRADIENT : AIMS_BY_VALUES;

/** Multiplies a step by as nearly `wanted` as its limits allow, and then by `extra`. Returns the whole factor. */
function resize(step: Float64Array, point: Float64Array, wanted: number, bend = 0, extra = 1): number {
  const unit = 1 / relativeMove(step, point, 0);
  // A density may be far from quadratic beyond one standard error, where the bend is 1.
  const least = clamp(1 / Math.sqrt(Math.abs(bend)), LAST_DIGITS * unit, LEAST_MOVE * unit);
  const factor = extra * Math.min(Math.max(wanted, least), MOST_MOVE / relativeMove(step, point, 1));
  for (let axis = 0; axis < step.length; axis++) step[axis] *= factor;
  return factor;
}

/** `curvatures` are a guess at the second derivative along each axis. */
export function startPolish(objective: Objective, place: Scaled, curvatures: Float64Array): Polish {
  const { point } = place;
  const noise = objective.noiseAt(place, place.leastNoise);
  const [aim] = aimsOf(objective);
  const steps: Float64Array[] = [];
  for (let axis = 0; axis < point.length; axis++) {
    if (objective.isOnBound(point, axis)) continue;
    const step = new Float64Array(point.length);
    const length = Math.sqrt((aim * noise) / curvatures[axis]);
    step[axis] = length > 0 && length < Infinity ? length : LEAST_MOVE;
    resize(step, point, 1, aim * noise);
    steps.push(step);
  }
  const unknown = (): Float64Array => new Float64Array(steps.length).fill(Number.NaN);
  // biome-ignore format: a plain record
  return { steps, bends: unknown(), doubts: unknown(), axisCurvatures: curvatures, noise, aim, passes: 0, idle: 0, stationary: false, blocked: false, ended: false };
}

/** Cuts each step until the density is finite at four times its length, or it can be cut no more. */
function retreat(objective: Objective, { point }: Place, { steps, bends }: Polish): void {
  for (const [i, step] of steps.entries()) {
    const leaves = (length: number): boolean =>
      objective.cost(objective.along(point, step, length)) === Infinity;
    for (let cuts = 0; cuts < MOST_RETREATS && (leaves(4) || leaves(-4)); cuts++)
      bends[i] *= resize(step, point, 1 / RETREAT) ** 2;
  }
}

/** Measures, and sets the doubts. It measures again at twice the length if that is needed for the slope or the verdict. */
function measureWithDoubts(objective: Objective, place: Place, polish: Polish): Quadratic | undefined {
  const { steps, bends, doubts } = polish;
  const near = measure(objective, place, steps, 1);
  const doubtOf = (bend: number, i: number): number => Math.abs(bend / bendIn(near, i) - 1);
  for (let i = 0; i < steps.length; i++) doubts[i] = doubtOf(bends[i], i);
  const isEnough =
    objective.problem.hasGradient &&
    (!polish.stationary || doubts.every((doubt) => doubt < SURE_BY_GRADIENT));
  if (polish.passes > 0 && !isEnough) {
    const far = measure(objective, place, steps, 2);
    for (let i = 0; i < steps.length; i++) doubts[i] = doubtOf(bendIn(far, i), i);
    extrapolate(near, far);
    for (let i = 0; i < steps.length; i++) doubts[i] = Math.min(doubts[i], doubtOf(bends[i], i));
  }
  return near.slopes.every(Number.isFinite) && near.hessian.every(Number.isFinite) ? near : undefined;
}

/** Newton's step, or a step downhill where the curvature is negative, with the gain that the quadratic promises. */
function planMove(
  { point }: Place,
  polish: Polish,
  slopes: Float64Array,
  negligible: number,
): { move: Float64Array; promised: number } {
  const { steps, bends, doubts, noise } = polish;
  const move = new Float64Array(point.length);
  let promised = 0;
  for (const [i, step] of steps.entries()) {
    const longest = 1 / relativeMove(step, point, 1);
    const wanted = bends[i] > negligible ? Math.abs(slopes[i]) / bends[i] : Infinity;
    const length = Math.min(wanted, longest);
    const isSaddle = bends[i] < -negligible && doubts[i] < MOST_DOUBT;
    const gain = (length * (Math.abs(slopes[i]) - (isSaddle ? length * bends[i] : 0))) / 2;
    // Along a flat step the slope is rounding error, which would send the point wandering.
    if (!(gain > LEAST_GAIN * noise || wanted < MOST_MOVE * longest)) continue;
    promised += gain;
    addScaled(move, slopes[i] > 0 ? -length : length, step);
  }
  return { move, promised };
}

/** Lowers the aim if a doubt is more than rounding explains, since the cost is then not quadratic over the steps. */
function lowerAim(objective: Objective, { point }: Place, polish: Polish, sure: number): void {
  const { aim, noise, doubts, axisCurvatures } = polish;
  let least = aimsOf(objective)[1];
  if (objective.problem.hasGradient) {
    const rounding = point.reduce(
      (sum, x, axis) => sum + Math.abs(axisCurvatures[axis] || 0) * (Number.EPSILON * x) ** 2,
      0,
    );
    least = Math.max(least, (AIM_IN_ROUNDING * rounding) / noise);
  }
  const worst = Math.max(...doubts.filter(Number.isFinite));
  if (!(worst > sure && aim > least)) return;
  polish.aim = Math.max(least, aim / Math.min(MOST_AIM_CUT, (10 * worst) / sure));
  polish.idle = Math.min(polish.idle, 1);
}

/** One pass, which changes `place` and `polish`. */
export function polishOnce(objective: Objective, place: Scaled, polish: Polish): void {
  const { steps, bends, doubts, axisCurvatures, noise } = polish;
  const { hasGradient } = objective.problem;
  let quadratic = measureWithDoubts(objective, place, polish);
  if (!quadratic) retreat(objective, place, polish);
  quadratic ??= measureWithDoubts(objective, place, polish);
  if (!quadratic) return void Object.assign(polish, { ended: true, blocked: true, stationary: false });
  for (const [i, step] of steps.entries()) {
    bends[i] = bendIn(quadratic, i);
    const axis = polish.passes === 0 ? step.findIndex(Boolean) : -1;
    if (axis >= 0) axisCurvatures[axis] = bends[i] / (step[axis] * step[axis]);
  }
  polish.passes++;

  const negligible = noise * (hasGradient ? LEAST_PIVOT * polish.aim : LEAST_GAIN);
  conjugate(steps, quadratic, negligible);
  for (let i = 0; i < steps.length; i++) {
    const bend = bendIn(quadratic, i);
    // What elimination cancels, it makes less sure.
    doubts[i] = Math.abs(bend) > negligible ? doubts[i] * Math.max(1, Math.abs(bends[i] / bend)) : Infinity;
    bends[i] = bend;
  }

  const { point: from, cost: start } = place;
  const least = LEAST_GAIN * noise;
  const { move, promised } = planMove(place, polish, quadratic.slopes, negligible);
  polish.stationary = !(promised > LEAST_GAIN * least);
  let next = promised > 0 ? searchLine(objective, place, move, promised > least ? 0 : least) : place;
  if (!polish.stationary && polish.passes % VALLEY_PASSES === 0 && next.cost < start)
    next = followValley(
      objective,
      next,
      next.point.map((x, axis) => x - from[axis]),
      place.sizes,
    );
  const { point, cost } = next;
  Object.assign(place, { point, cost });

  polish.idle = start - cost > least ? 0 : polish.idle + 1;
  const sure = hasGradient ? SURE_BY_GRADIENT : SURE_BY_VALUES;
  const isStill = (x: number, axis: number): boolean =>
    Math.abs(point[axis] - x) <= STILL * Math.abs(x) ||
    (point[axis] - x) ** 2 * axisCurvatures[axis] <= noise;
  polish.ended =
    polish.idle === MOST_IDLE ||
    (polish.stationary && doubts.every((doubt) => doubt < sure) && from.every(isStill));
  if (polish.ended) return;

  if (start - cost > 1e-6 * Math.abs(start)) polish.noise = objective.noiseAt(place, place.leastNoise);
  if (polish.passes > 1 && polish.idle > 0) lowerAim(objective, place, polish, sure);
  for (const [i, step] of steps.entries()) {
    const wanted = clamp(
      Math.sqrt((polish.aim * polish.noise) / Math.abs(bends[i])),
      1 / MOST_GROWTH,
      MOST_GROWTH,
    );
    // Two passes over steps of one length would agree even at a kink.
    bends[i] *= resize(step, point, wanted, bends[i], polish.passes % 2 ? ALTERNATE_LENGTH : 1) ** 2;
  }
}
