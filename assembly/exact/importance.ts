// The inner loops of importance sampling.
import { Density } from "../density/layout";
import { drawPoints, logDensities } from "../density/table";
import { subtractEach } from "../math/each";
import { Doubles, ReadDoubles, scratchDoubles, WriteDoubles, WriteInts } from "../memory/arrays";
import { pickIndex } from "../random/pick";
import { RngState } from "../random/xoshiro";
import { sumOfSpan } from "../reduce/spans";

/** What a kernel returns in place of an index when every point was fine. */
export const NO_FAULT = -1;

/**
 * Draws points from the proposal and writes log target - log proposal for each. Returns the index of the first
 * point whose weight is NaN or infinite, or NO_FAULT.
 */
export function weighProposals(
  target: Density,
  proposal: Density,
  rng: RngState,
  points: WriteDoubles,
  logWeights: WriteDoubles,
  count: i32,
): i32 {
  const proposalLogs = scratchDoubles(count);
  drawPoints(proposal, rng, points, count);
  logDensities(proposal, points, proposalLogs, count);
  logDensities(target, points, logWeights, count);
  subtractEach(logWeights, proposalLogs, count);
  // A NaN or +Infinity anywhere shows in the sum.
  if (sumOfSpan(logWeights, count) < Infinity && sumOfSpan(proposalLogs, count) < Infinity) return NO_FAULT;
  for (let i = 0; i < count; i++) if (!(logWeights[i] < Infinity && proposalLogs[i] < Infinity)) return i;
  return NO_FAULT;
}

/** Replaces weights by their running totals. */
export function cumulate(weights: Doubles, count: i32): void {
  for (let i = 1; i < count; i++) weights[i] += weights[i - 1];
}

/** Independent draws of an index, in proportion to the weights behind `totals`. */
export function pickIndices(
  rng: RngState,
  totals: ReadDoubles,
  size: i32,
  indices: WriteInts,
  count: i32,
): void {
  for (let i = 0; i < count; i++) indices[i] = pickIndex(rng, totals, 0, size);
}
