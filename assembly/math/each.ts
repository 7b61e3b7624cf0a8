// Elementary functions over arrays. An output may be the same array as the input.
import { Doubles, ReadDoubles, WriteDoubles } from "../memory/arrays";
import { addProduct, both, loadPair, storePair } from "../memory/pairs";
import { exp } from "./exp";
import { log } from "./log";
import { expPair, lastCosines, logPair, sinCosOfTurnsPair, sinCosPair } from "./simd";
import { cos, cosOfTurns, sin, sinOfTurns } from "./trig";

export function expEach(values: ReadDoubles, out: WriteDoubles, count: i32): void {
  let i = 0;
  for (; i + 1 < count; i += 2) storePair(out, i, expPair(loadPair(values, i)));
  if (i < count) out[i] = exp(values[i]);
}

export function logEach(values: ReadDoubles, out: WriteDoubles, count: i32): void {
  let i = 0;
  for (; i + 1 < count; i += 2) storePair(out, i, logPair(loadPair(values, i)));
  if (i < count) out[i] = log(values[i]);
}

export function sinCosEach(
  angles: ReadDoubles,
  sines: WriteDoubles,
  cosines: WriteDoubles,
  count: i32,
): void {
  let i = 0;
  for (; i + 1 < count; i += 2) {
    storePair(sines, i, sinCosPair(loadPair(angles, i)));
    storePair(cosines, i, lastCosines);
  }
  if (i < count) {
    const angle = angles[i];
    sines[i] = sin(angle);
    cosines[i] = cos(angle);
  }
}

/** Replaces each x by shift + scale × x. */
export function shiftAndScale(values: Doubles, count: i32, shift: f64, scale: f64): void {
  let i = 0;
  for (; i + 1 < count; i += 2)
    storePair(values, i, addProduct(both(shift), both(scale), loadPair(values, i)));
  if (i < count) values[i] = shift + scale * values[i];
}

/** Replaces each t by tan(2π × t). */
export function tanOfTurnsEach(values: Doubles, count: i32): void {
  let i = 0;
  for (; i + 1 < count; i += 2) {
    const sines = sinCosOfTurnsPair(loadPair(values, i));
    storePair(values, i, f64x2.div(sines, lastCosines));
  }
  if (i < count) values[i] = sinOfTurns(values[i]) / cosOfTurns(values[i]);
}
