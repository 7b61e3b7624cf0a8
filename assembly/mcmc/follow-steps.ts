// The accept loop of a random walk whose noise is already drawn. The first two coordinates stay in a register, and
// the rest move in pairs. In an odd dimension the last lane holds a spare value, which is overwritten or ignored.
import { Density, dimensionOf, POINT_SLOT } from "../density/layout";
import { slotOf } from "../density/table";
import { Doubles, ReadDoubles, scratchDoubles, WriteDoubles } from "../memory/arrays";
import { loadPair, storePair } from "../memory/pairs";
import { ACCEPTED, INVALID, UNBOUNDED } from "./metropolis-rule";

export function followSteps(
  target: Density,
  row: Doubles,
  tally: Doubles,
  steps: Doubles,
  logUniforms: ReadDoubles,
  rows: WriteDoubles,
  count: i32,
): void {
  const dimension = dimensionOf(target);
  const slot = slotOf(target, POINT_SLOT);
  const candidate = scratchDoubles(dimension + 1);
  let head = loadPair(row, 0);
  let current = row[dimension];
  let accepted = 0;
  for (let i = 0, at = 0; i < count; i++, at += dimension) {
    const candidateHead = f64x2.add(head, loadPair(steps, at));
    storePair(candidate, 0, candidateHead);
    for (let axis = 2; axis < dimension; axis += 2) {
      storePair(candidate, axis, f64x2.add(loadPair(row, axis), loadPair(steps, at + axis)));
    }
    const logDensity = call_indirect<f64>(slot, target, candidate, 0);
    const logRatio = logDensity - current;
    if (logUniforms[i] < logRatio) {
      head = candidateHead;
      current = logDensity;
      accepted++;
      for (let axis = 2; axis < dimension; axis += 2) storePair(row, axis, loadPair(candidate, axis));
    } else if (isNaN(logRatio)) {
      tally[INVALID] += 1;
    }
    storePair(rows, at + i, head);
    for (let axis = 2; axis < dimension; axis += 2) storePair(rows, at + i + axis, loadPair(row, axis));
    rows[at + i + dimension] = current;
  }
  storePair(row, 0, head);
  row[dimension] = current;
  tally[ACCEPTED] += accepted as f64;
  // Nothing is ever accepted from a log density of +Infinity.
  if (current === Infinity) tally[UNBOUNDED] = 1;
}
