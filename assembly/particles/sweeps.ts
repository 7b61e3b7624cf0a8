// The passes over every particle that a step cannot avoid, in SIMD.
import { ROUNDER } from "../math/constants";
import { expShiftedEach } from "../math/each";
import { Doubles, Ints, intsFrom, ReadDoubles, WriteDoubles } from "../memory/arrays";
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
  expShiftedEach(logWeights, weights, count, shift);
  let totalsA = both(0);
  let totalsB = totalsA;
  let squaresA = totalsA;
  let squaresB = totalsA;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    storePair(logWeights, i, f64x2.sub(loadPair(logWeights, i), both(shift)));
    storePair(logWeights, i + 2, f64x2.sub(loadPair(logWeights, i + 2), both(shift)));
    const first = loadPair(weights, i);
    const second = loadPair(weights, i + 2);
    totalsA = f64x2.add(totalsA, first);
    totalsB = f64x2.add(totalsB, second);
    squaresA = addProduct(squaresA, first, first);
    squaresB = addProduct(squaresB, second, second);
  }
  sums[WEIGHT_SUM] = sumOfPair(f64x2.add(totalsA, totalsB));
  sums[SQUARED_WEIGHT_SUM] = sumOfPair(f64x2.add(squaresA, squaresB));
  for (; i < count; i++) {
    logWeights[i] -= shift;
    sums[WEIGHT_SUM] += weights[i];
    sums[SQUARED_WEIGHT_SUM] += weights[i] * weights[i];
  }
  return shift;
}

/** @inline */
function positionOf(values: v128, origin: v128, scale: v128, top: v128): v128 {
  return f64x2.pmin(top, f64x2.pmax(both(0), f64x2.mul(f64x2.sub(values, origin), scale)));
}

/** @inline */
function addMass(masses: Doubles, bin: i32, weight: f64): void {
  masses[bin] += weight;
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
  const origins = both(origin);
  const scales = both(scale);
  const rounder = both(ROUNDER);
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    const first = f64x2.add(positionOf(loadPair(values, i), origins, scales, top), rounder);
    const second = f64x2.add(positionOf(loadPair(values, i + 2), origins, scales, top), rounder);
    v128.store(changetype<usize>(intsFrom(bins, i)), v128.shuffle<i32>(first, second, 0, 2, 4, 6));
  }
  for (; i < count; i++) {
    bins[i] = i32x4.extract_lane(f64x2.add(positionOf(both(values[i]), origins, scales, top), rounder), 0);
  }
  for (i = 0; i + 4 <= count; i += 4) {
    addMass(masses, bins[i], weights[i]);
    addMass(masses, bins[i + 1], weights[i + 1]);
    addMass(masses, bins[i + 2], weights[i + 2]);
    addMass(masses, bins[i + 3], weights[i + 3]);
  }
  for (; i < count; i++) addMass(masses, bins[i], weights[i]);
}
