// The passes over every particle that a step cannot avoid, in SIMD.
import { ROUNDER } from "../math/constants";
import { exp } from "../math/exp";
import { expPair } from "../math/simd";
import { Doubles, Ints, ReadDoubles, WriteDoubles } from "../memory/arrays";
import { addProduct, both, firstOf, loadPair, secondOf, storePair, sumOfPair } from "../memory/pairs";
import { SQUARED_WEIGHT_SUM, WEIGHT_SUM } from "./slots";

/** Returns the largest sum, passing over NaN. */
function addInto(values: Doubles, terms: ReadDoubles, count: i32): f64 {
  let a = both(-Infinity);
  let b = a;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    const first = f64x2.add(loadPair(values, i), loadPair(terms, i));
    const second = f64x2.add(loadPair(values, i + 2), loadPair(terms, i + 2));
    storePair(values, i, first);
    storePair(values, i + 2, second);
    a = f64x2.pmax(a, first);
    b = f64x2.pmax(b, second);
  }
  a = f64x2.pmax(a, b);
  let highest = Math.max(firstOf(a), secondOf(a));
  for (; i < count; i++) {
    values[i] += terms[i];
    if (values[i] > highest) highest = values[i];
  }
  return highest;
}

/**
 * Adds the increments to the log weights, shifts those so that the largest is 0, and writes their exponentials.
 * Returns the shift. The sums are NaN if any log weight is NaN or +Infinity.
 */
export function reweigh(
  logWeights: Doubles,
  increments: ReadDoubles,
  weights: WriteDoubles,
  count: i32,
  sums: WriteDoubles,
): f64 {
  const highest = addInto(logWeights, increments, count);
  const shift = highest === -Infinity ? 0 : highest;
  let totals = both(0);
  let squares = totals;
  let i = 0;
  for (; i + 2 <= count; i += 2) {
    const logs = f64x2.sub(loadPair(logWeights, i), both(shift));
    const pair = expPair(logs);
    storePair(logWeights, i, logs);
    storePair(weights, i, pair);
    totals = f64x2.add(totals, pair);
    squares = addProduct(squares, pair, pair);
  }
  let last: f64 = 0;
  if (i < count) {
    logWeights[i] -= shift;
    last = exp(logWeights[i]);
    weights[i] = last;
  }
  sums[WEIGHT_SUM] = sumOfPair(totals) + last;
  sums[SQUARED_WEIGHT_SUM] = sumOfPair(squares) + last * last;
  return shift;
}

/** Writes each finite value's bin, from 0 to `lastBin`, and adds its weight to that bin's mass. */
export function binWeights(
  values: ReadDoubles,
  weights: ReadDoubles,
  count: i32,
  origin: f64,
  scale: f64,
  lastBin: i32,
  bins: Ints,
  masses: Doubles,
): void {
  const top = both(lastBin as f64);
  for (let i = 0; i < count; i += 2) {
    const isPair = i + 1 < count;
    const pair = isPair ? loadPair(values, i) : both(values[i]);
    const position = f64x2.mul(f64x2.sub(pair, both(origin)), both(scale));
    const rounded = f64x2.add(f64x2.pmin(top, f64x2.pmax(both(0), position)), both(ROUNDER));
    const first = i32x4.extract_lane(rounded, 0);
    bins[i] = first;
    masses[first] += weights[i];
    if (!isPair) break;
    const second = i32x4.extract_lane(rounded, 2);
    bins[i + 1] = second;
    masses[second] += weights[i + 1];
  }
}
