// Work on columns of states, four samples at a time. A `count` is a multiple of four.
import { Doubles, Ints } from "../memory/arrays";
import { loadPair, storePair } from "../memory/pairs";

/** @inline */
function addressOf(array: Ints, index: i32): usize {
  return changetype<usize>(array) + ((index as usize) << 2);
}

/** The integers that share these bytes. Only doubles can stay in memory between calls. @inline */
export function asInts(array: Doubles): Ints {
  return changetype<Ints>(array);
}

/** Reads raw generator output as 16-bit digits. @inline */
export function digitAt(digits: Ints, index: i32): i32 {
  return load<u16>(changetype<usize>(digits) + ((index as usize) << 1));
}

export function clearColumn(column: Ints, count: i32): void {
  for (let i = 0; i < count; i += 4) v128.store(addressOf(column, i), i32x4.splat(0));
}

/** Adds column × stride to `rows`, which is taken as zero unless `keep`. */
export function addScaled(rows: Ints, keep: bool, column: Ints, stride: i32, count: i32): void {
  const strides = i32x4.splat(stride);
  const kept = i32x4.splat(keep ? -1 : 0);
  for (let i = 0; i < count; i += 4) {
    const scaled = i32x4.mul(v128.load(addressOf(column, i)), strides);
    v128.store(addressOf(rows, i), i32x4.add(v128.and(v128.load(addressOf(rows, i)), kept), scaled));
  }
}

/**
 * Adds 1 to each state whose digit is above its row's threshold. The states are taken as zero unless `keep`.
 * Returns whether any digit equals its threshold.
 */
export function countPassed(
  states: Ints,
  keep: bool,
  thresholds: Ints,
  rows: Ints,
  digits: Ints,
  count: i32,
): bool {
  const kept = i32x4.splat(keep ? -1 : 0);
  let ties = i32x4.splat(0);
  for (let i = 0; i < count; i += 4) {
    const at = addressOf(rows, i);
    let bars = v128.load32_zero(addressOf(thresholds, load<i32>(at, 0)));
    bars = v128.load32_lane(addressOf(thresholds, load<i32>(at, 4)), bars, 1);
    bars = v128.load32_lane(addressOf(thresholds, load<i32>(at, 8)), bars, 2);
    bars = v128.load32_lane(addressOf(thresholds, load<i32>(at, 12)), bars, 3);
    const four = v128.load16x4_u(changetype<usize>(digits) + ((i as usize) << 1));
    const before = v128.and(v128.load(addressOf(states, i)), kept);
    v128.store(addressOf(states, i), i32x4.sub(before, i32x4.gt_s(four, bars)));
    ties = v128.or(ties, i32x4.eq(four, bars));
  }
  return v128.any_true(ties);
}

/** Adds pair `from` of `pairs` to pair `to` of `sums`. @inline */
export function addPair(sums: Doubles, to: i32, pairs: Doubles, from: i32): void {
  storePair(sums, to << 1, f64x2.add(loadPair(sums, to << 1), loadPair(pairs, from << 1)));
}
