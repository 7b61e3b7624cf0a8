// Measures the Hessian by differences along a set of steps, and makes those steps conjugate. Along the axes, the Hessian
// of an ill-conditioned problem loses its small eigenvalues to rounding. Along steps that are nearly conjugate already, it
// is nearly diagonal and loses nothing, so each measurement sharpens the next.
import { addScaled, type Objective, type Place } from "./objective.js";

/** The cost's first and second derivatives, in units of the steps. A step that leaves the support has NaN for its own. */
export interface Quadratic {
  readonly slopes: Float64Array;
  /** Row by row. */
  readonly hessian: Float64Array;
}

/** The second derivative along one step. */
export const bendIn = ({ slopes, hessian }: Quadratic, i: number): number => hessian[i * (slopes.length + 1)];

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function byGradients(
  objective: Objective,
  { point }: Place,
  steps: Float64Array[],
  length: number,
): Quadratic {
  const count = steps.length;
  const [slopes, hessian] = [new Float64Array(count), new Float64Array(count * count)];
  const [ahead, behind] = [new Float64Array(point.length), new Float64Array(point.length)];
  objective.gradient(point, ahead);
  for (let i = 0; i < count; i++) slopes[i] = -dot(ahead, steps[i]);
  for (let i = 0; i < count; i++) {
    objective.gradient(objective.along(point, steps[i], length), ahead);
    objective.gradient(objective.along(point, steps[i], -length), behind);
    addScaled(behind, -1, ahead);
    for (let j = 0; j < count; j++) {
      // Each entry is measured from both sides of the diagonal.
      const half = dot(behind, steps[j]) / (4 * length);
      hessian[i * count + j] += half;
      hessian[j * count + i] += half;
    }
  }
  return { slopes, hessian };
}

function byValues(
  objective: Objective,
  { point, cost }: Place,
  steps: Float64Array[],
  length: number,
): Quadratic {
  const count = steps.length;
  const [slopes, hessian] = [new Float64Array(count), new Float64Array(count * count)];
  const rise = (step: Float64Array, sign: number): number =>
    objective.cost(objective.along(point, step, sign * length)) - cost;
  const both = new Float64Array(point.length);
  for (let i = 0; i < count; i++) {
    const [ahead, behind] = [rise(steps[i], 1), rise(steps[i], -1)];
    slopes[i] = (ahead - behind) / (2 * length);
    hessian[i * count + i] = (ahead + behind) / (length * length);
    for (let j = 0; j < i; j++) {
      both.set(steps[i]);
      addScaled(both, 1, steps[j]);
      const bend = (rise(both, 1) + rise(both, -1)) / (length * length);
      hessian[i * count + j] = hessian[j * count + i] =
        (bend - hessian[i * count + i] - hessian[j * count + j]) / 2;
    }
  }
  return { slopes, hessian };
}

/** Central differences over `length` times each step. */
export function measure(
  objective: Objective,
  place: Place,
  steps: Float64Array[],
  length: number,
): Quadratic {
  return (objective.problem.hasGradient ? byGradients : byValues)(objective, place, steps, length);
}

/** Richardson's extrapolation, in place, from a measurement and another at twice the length. */
export function extrapolate(near: Quadratic, far: Quadratic): void {
  for (const key of ["slopes", "hessian"] as const)
    for (let i = 0; i < near[key].length; i++) near[key][i] += (near[key][i] - far[key][i]) / 3;
}

/**
 * Makes the steps conjugate in place, by symmetric elimination with the largest pivot first. The diagonal of the Hessian
 * then holds each step's curvature. A row with nothing above `negligible` is left alone. A pivot is raised to the largest
 * entry of its row (after Gill and Murray, 1974), so that a saddle gives a step of negative curvature.
 */
export function conjugate(steps: Float64Array[], { slopes, hessian }: Quadratic, negligible: number): void {
  const count = steps.length;
  const left = steps.map((_, i) => i);
  const shares = new Float64Array(count);
  while (left.length > 1) {
    let at = 0;
    for (let k = 1; k < left.length; k++)
      if (hessian[left[k] * (count + 1)] > hessian[left[at] * (count + 1)]) at = k;
    const [pivot] = left.splice(at, 1);
    const row = pivot * count;
    const own = hessian[row + pivot];
    let divisor = Math.abs(own);
    for (const i of left) divisor = Math.max(divisor, Math.abs(hessian[row + i]));
    if (!(divisor > negligible)) continue;
    for (const i of left) shares[i] = hessian[row + i] / (own < 0 ? -divisor : divisor);
    for (const i of left) {
      const share = shares[i];
      const rest = hessian[row + i] - share * own;
      for (const j of left) hessian[i * count + j] -= share * hessian[row + j] + shares[j] * rest;
      slopes[i] -= share * slopes[pivot];
      if (share !== 0) addScaled(steps[i], -share, steps[pivot]);
    }
  }
}
