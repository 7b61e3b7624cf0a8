// The inner loop of rejection sampling (von Neumann, 1951).
import { Density, dimensionOf } from "../density/layout";
import { expEach, shiftAndScale } from "../math/each";
import { copyDoubles, scratchDoubles, WriteDoubles } from "../memory/arrays";
import { fillUniform, RngState } from "../random/xoshiro";
import { maxOfSpan } from "../reduce/spans";
import { NO_FAULT, weighProposals } from "./importance";

// A block's report: an outcome, a number that depends on it, then rows of (attempt, point).
export const OUTCOME = 0;
export const DETAIL = 1;
export const ROWS = 2;

/** DETAIL is the number of accepted rows. */
export const SAMPLED = 0;
/** The one row holds a point whose weight is NaN or infinite. */
export const BAD_WEIGHT = 1;
/** The one row holds the point furthest above the envelope, and DETAIL its log weight. */
export const FALSE_BOUND = 2;

/** A bound rounded to six decimals passes. No probability is then off by more than one part in a million. */
const BOUND_SLACK: f64 = 1e-6;

export function rejectionBlock(
  target: Density,
  proposal: Density,
  logBound: f64,
  rng: RngState,
  report: WriteDoubles,
  count: i32,
): void {
  const dimension = dimensionOf(proposal);
  const points = scratchDoubles(count * dimension);
  const weights = scratchDoubles(count);
  let fault = weighProposals(target, proposal, rng, points, weights, count);
  report[OUTCOME] = fault === NO_FAULT ? SAMPLED : BAD_WEIGHT;

  const highest = maxOfSpan(weights, count);
  if (fault === NO_FAULT && highest > logBound + BOUND_SLACK + 1e-15 * Math.abs(logBound)) {
    fault = 0;
    while (weights[fault] !== highest) fault++;
    report[OUTCOME] = FALSE_BOUND;
    report[DETAIL] = highest;
  }
  if (fault !== NO_FAULT) {
    copyDoubles(points, fault * dimension, report, ROWS + 1, dimension);
    return;
  }

  const uniforms = scratchDoubles(count);
  fillUniform(rng, uniforms, count);
  shiftAndScale(weights, count, -logBound, 1);
  expEach(weights, weights, count);
  let accepted = 0;
  for (let i = 0; i < count; i++) {
    // Every attempt is written and only an accepted one is kept: a branch here would be a coin toss.
    const row = ROWS + accepted * (dimension + 1);
    report[row] = i as f64;
    copyDoubles(points, i * dimension, report, row + 1, dimension);
    accepted += uniforms[i] < weights[i] ? 1 : 0;
  }
  report[DETAIL] = accepted as f64;
}
