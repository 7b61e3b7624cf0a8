// The accept loop of a random walk whose noise is already drawn. Accepting is a coin toss that no branch predictor
// can call, so it is done with masks. The first two coordinates stay in a register, and the rest move in pairs. In an
// odd dimension the last lane holds a spare value, which is overwritten or ignored.
import { Density, dimensionOf, POINT_SLOT } from "../density/layout";
import { slotOf } from "../density/table";
import { Doubles, ReadDoubles, scratchDoubles, WriteDoubles } from "../memory/arrays";
import { both, firstOf, loadPair, storePair } from "../memory/pairs";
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
  let current = both(row[dimension]);
  let accepted = i64x2.splat(0);
  for (let i = 0, at = 0; i < count; i++, at += dimension) {
    const candidateHead = f64x2.add(head, loadPair(steps, at));
    storePair(candidate, 0, candidateHead);
    for (let axis = 2; axis < dimension; axis += 2) {
      storePair(candidate, axis, f64x2.add(loadPair(row, axis), loadPair(steps, at + axis)));
    }
    const logDensity = call_indirect<f64>(slot, target, candidate, 0);
    if (isNaN(logDensity)) tally[INVALID] += 1;
    const accept = f64x2.lt(both(logUniforms[i]), f64x2.sub(both(logDensity), current));
    head = v128.bitselect(candidateHead, head, accept);
    current = v128.bitselect(both(logDensity), current, accept);
    accepted = i64x2.sub(accepted, accept);
    storePair(rows, at + i, head);
    for (let axis = 2; axis < dimension; axis += 2) {
      const pair = v128.bitselect(loadPair(candidate, axis), loadPair(row, axis), accept);
      storePair(row, axis, pair);
      storePair(rows, at + i + axis, pair);
    }
    rows[at + i + dimension] = firstOf(current);
  }
  storePair(row, 0, head);
  row[dimension] = firstOf(current);
  tally[ACCEPTED] += i64x2.extract_lane(accepted, 0) as f64;
  // Nothing is ever accepted from a log density of +Infinity.
  if (firstOf(current) === Infinity) tally[UNBOUNDED] = 1;
}
