// The jackknife, which gives the BCa interval its acceleration (Efron and Tibshirani, 1993, sections 14.3 and 15.4).
import { mean } from "../../math/moments.js";
import type { Data, Omission } from "./data.js";

/** More observations than this are left out in groups, since one at a time would cost the square of their number. */
const MOST_OMISSIONS = 10_000;

/** What to leave out in turn. A series loses about a block at a time. */
export function planOmissions({ strata }: Data): Omission[] {
  const most = Math.floor(MOST_OMISSIONS / strata.length);
  return strata.flatMap(({ length, blocks }, stratum) => {
    const groups = Math.min(most, Math.floor(length / (blocks?.blockLength ?? 1)));
    return groups < 2 ? [] : Array.from({ length: groups }, (_, group) => ({ stratum, group, groups }));
  });
}

/** The acceleration, from the statistic after each omission. It is NaN if one of those is, and 0 if none differs. */
export function accelerationOf(omissions: readonly Omission[], values: Float64Array): number {
  const influences = new Float64Array(values.length);
  for (let first = 0; first < omissions.length; first += omissions[first].groups) {
    const { groups } = omissions[first];
    const centre = mean(values.subarray(first, first + groups));
    for (let i = first; i < first + groups; i++) influences[i] = (centre - values[i]) * (1 - 1 / groups);
  }
  // Scaled by the largest, the cubes neither overflow nor vanish.
  const largest = influences.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
  if (largest === 0) return 0;
  let [squares, cubes] = [0, 0];
  for (const influence of influences) {
    const scaled = influence / largest;
    squares += scaled * scaled;
    cubes += scaled * scaled * scaled;
  }
  return cubes / (6 * squares * Math.sqrt(squares));
}
