// The accept loop of random walks whose noise is already drawn. Accepting is a coin toss that no branch predictor
// can call, so it is done with masks. Each step waits on the one before, so chains take turns and fill the wait.
// Coordinates move in pairs. In an odd dimension the last lane holds a spare value, which is overwritten or ignored.
import { Density, dimensionOf, POINT_SLOT } from "../density/layout";
import { slotOf } from "../density/table";
import {
  copyDoubles,
  Doubles,
  doublesFrom,
  ReadDoubles,
  scratchDoubles,
  WriteDoubles,
} from "../memory/arrays";
import { both, firstOf, loadPair, storePair } from "../memory/pairs";
import { ACCEPTED, INVALID, TALLY_SIZE, UNBOUNDED } from "./metropolis-rule";

// A chain's working values, each in both lanes, and then its point.
const LOG_DENSITY = 0;
const ACCEPTS = 2;
const POINT = 4;

/** Each array holds all of one chain's values, then all of the next's. `steps` ends with one spare value. */
export function followSteps(
  target: Density,
  chains: i32,
  starts: Doubles,
  tallies: Doubles,
  steps: Doubles,
  logUniforms: ReadDoubles,
  rows: WriteDoubles,
  count: i32,
): void {
  const dimension = dimensionOf(target);
  const width = dimension + 1;
  const stride = strideFor(dimension);
  const working = scratchDoubles(chains * stride);
  for (let chain = 0; chain < chains; chain++) {
    const own = doublesFrom(working, chain * stride);
    storePair(own, LOG_DENSITY, both(starts[chain * width + dimension]));
    storePair(own, ACCEPTS, both(0));
    copyDoubles(starts, chain * width, own, POINT, width & ~1);
  }

  if (dimension <= 2) takeTurns(target, chains, working, tallies, steps, logUniforms, rows, count, true);
  else takeTurns(target, chains, working, tallies, steps, logUniforms, rows, count, false);

  for (let chain = 0; chain < chains; chain++) {
    const own = doublesFrom(working, chain * stride);
    copyDoubles(own, POINT, starts, chain * width, dimension);
    starts[chain * width + dimension] = own[LOG_DENSITY];
    tallies[chain * TALLY_SIZE + ACCEPTED] += reinterpret<i64>(own[ACCEPTS]) as f64;
    // Nothing is ever accepted from a log density of +Infinity.
    if (own[LOG_DENSITY] === Infinity) tallies[chain * TALLY_SIZE + UNBOUNDED] = 1;
  }
}

/** @inline */
function strideFor(dimension: i32): i32 {
  return POINT + ((dimension + 1) & ~1);
}

/** `onePair` is a constant, so that points of one or two coordinates get a copy with no inner loops. @inline */
function takeTurns(
  target: Density,
  chains: i32,
  working: Doubles,
  tallies: Doubles,
  steps: Doubles,
  logUniforms: ReadDoubles,
  rows: WriteDoubles,
  count: i32,
  onePair: bool,
): void {
  const dimension = dimensionOf(target);
  const stride = onePair ? strideFor(2) : strideFor(dimension);
  const slot = slotOf(target, POINT_SLOT);
  const candidate = scratchDoubles(dimension + 1);
  const total = chains * count;
  for (let i = 0; i < count; i++) {
    for (let own = working, index = i; index < total; own = doublesFrom(own, stride), index += count) {
      const step = doublesFrom(steps, index * dimension);
      storePair(candidate, 0, f64x2.add(loadPair(own, POINT), loadPair(step, 0)));
      for (let axis = 2; !onePair && axis < dimension; axis += 2) {
        storePair(candidate, axis, f64x2.add(loadPair(own, POINT + axis), loadPair(step, axis)));
      }
      const logDensity = call_indirect<f64>(slot, target, candidate, 0);
      if (isNaN(logDensity)) tallies[(index / count) * TALLY_SIZE + INVALID] += 1;

      const current = loadPair(own, LOG_DENSITY);
      const accept = f64x2.lt(both(logUniforms[index]), f64x2.sub(both(logDensity), current));
      const row = doublesFrom(rows, index * dimension + index);
      keepPair(own, candidate, row, 0, accept);
      for (let axis = 2; !onePair && axis < dimension; axis += 2) keepPair(own, candidate, row, axis, accept);
      const kept = v128.bitselect(both(logDensity), current, accept);
      storePair(own, LOG_DENSITY, kept);
      storePair(own, ACCEPTS, i64x2.sub(loadPair(own, ACCEPTS), accept));
      row[dimension] = firstOf(kept);
    }
  }
}

/** @inline */
function keepPair(own: Doubles, candidate: Doubles, row: Doubles, axis: i32, accept: v128): void {
  const pair = v128.bitselect(loadPair(candidate, axis), loadPair(own, POINT + axis), accept);
  storePair(own, POINT + axis, pair);
  storePair(row, axis, pair);
}
