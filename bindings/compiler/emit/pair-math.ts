// Emits exp and log for two doubles at a time. This repeats assembly/math/simd.ts, which explains the methods, from
// the same constants. The copy is for speed: a call would spill every register of a fused loop.
import { ROUNDER } from "../../../assembly/engine/rounding";
import * as C from "../../../assembly/math/constants";
import { type Code, get, i32, join, OP, SIMD, set, simd } from "./bytes.js";

/** The function that the code is added to. */
export interface PairWriter {
  /** A number in both lanes. */
  number(value: number): Code;
  /** Computes a value now, into a new local, and returns that local. */
  local(value: Code): number;
  write(code: Code): void;
}

const FRACTION_BITS = 52;
const TWO_TO_52 = 4503599627370496;
/** A subnormal number times 2 to this power is normal. */
const SUBNORMAL_SHIFT = 54;

const add = (a: Code, b: Code): Code => simd(SIMD.add, a, b);
const sub = (a: Code, b: Code): Code => simd(SIMD.sub, a, b);
const mul = (a: Code, b: Code): Code => simd(SIMD.mul, a, b);
const addProduct = (a: Code, b: Code, c: Code): Code => add(a, mul(b, c));
const toExponent = (k: Code): Code => simd(SIMD.i64ShiftLeft, k, i32(FRACTION_BITS));
const choose = (mask: Code, a: Code, b: Code): Code => simd(SIMD.bitSelect, a, b, mask);
/** Computes a value once, into a local, and returns the code that reads it. */
const keep = (w: PairWriter, value: Code): Code => get(w.local(value));

/** a + b × x. */
function linear(w: PairWriter, a: number, b: number, x: Code): Code {
  return addProduct(w.number(a), x, w.number(b));
}

/** With k the whole number nearest x / log 2, gives exp(x) / 2^k - 1, and k + ROUNDER, whose low bits hold k. */
function reducedExpm1(w: PairWriter, x: Code): [Code, Code] {
  const shifted = keep(w, linear(w, ROUNDER, Math.LOG2E, x));
  const k = keep(w, sub(shifted, w.number(ROUNDER)));
  const r = keep(w, sub(sub(x, mul(k, w.number(C.LN2_HIGH))), mul(k, w.number(C.LN2_LOW))));
  return [expm1NearZero(w, r), shifted];
}

/** exp(r) - 1, for r within log(2) / 2 of 0. */
function expm1NearZero(w: PairWriter, r: Code): Code {
  const r2 = keep(w, mul(r, r));
  const r4 = keep(w, mul(r2, r2));
  const low = addProduct(linear(w, C.EXP0, C.EXP1, r), r2, linear(w, C.EXP2, C.EXP3, r));
  const middle = addProduct(linear(w, C.EXP4, C.EXP5, r), r2, linear(w, C.EXP6, C.EXP7, r));
  const series = addProduct(low, r4, addProduct(middle, r4, linear(w, C.EXP8, C.EXP9, r)));
  return keep(w, addProduct(r, r2, series));
}

/** exp(x), then the two results of `reducedExpm1`. 2^k is applied in two halves, as it may overflow by itself. */
function expInParts(w: PairWriter, x: Code): [Code, Code, Code] {
  const raised = simd(SIMD.pseudoMax, x, w.number(-C.EXP_CLAMP));
  const [excess, shifted] = reducedExpm1(w, keep(w, simd(SIMD.pseudoMin, raised, w.number(C.EXP_CLAMP))));
  const half = keep(w, simd(SIMD.i32ShiftRight, shifted, i32(1)));
  const powerOfTwo = (k: Code): Code => simd(SIMD.i64Add, toExponent(k), w.number(1));
  const partly = mul(add(w.number(1), excess), powerOfTwo(half));
  return [mul(partly, powerOfTwo(simd(SIMD.i32Sub, shifted, half))), excess, shifted];
}

export function expPair(w: PairWriter, x: Code): Code {
  return expInParts(w, x)[0];
}

/** Below this in size, x needs no reduction. */
const NEAR_ZERO = 0.346;

/** The same bits as `expPair`, in half the time where both lanes are small, as the returns along a path are. */
export function growthPair(w: PairWriter, x: Code): Code {
  const result = w.local(x);
  w.write(
    join(simd(SIMD.allTrue, simd(SIMD.lt, simd(SIMD.abs, x), w.number(NEAR_ZERO))), OP.if, OP.noResult),
  );
  w.write(join(set(result, add(w.number(1), expm1NearZero(w, x))), OP.else));
  w.write(join(set(result, expPair(w, x)), OP.end));
  return get(result);
}

export function expm1Pair(w: PairWriter, x: Code): Code {
  const [value, excess, shifted] = expInParts(w, x);
  return choose(simd(SIMD.eq, shifted, w.number(ROUNDER)), excess, sub(value, w.number(1)));
}

/** exp(x) for x ≤ 0. */
export function decayPair(w: PairWriter, x: Code): Code {
  const [excess, shifted] = reducedExpm1(w, x);
  const reduced = add(w.number(1), excess);
  const vanishes = simd(SIMD.lt, x, w.number(-C.EXP_SAFE_BOUND));
  return simd(SIMD.andNot, simd(SIMD.i64Add, reduced, toExponent(shifted)), vanishes);
}

/** The double whose upper word is `high` and whose lower word is 0. */
function fromHighWord(high: number): number {
  const view = new DataView(new ArrayBuffer(8));
  view.setInt32(0, high);
  return view.getFloat64(0);
}

/** log(x) for a positive, finite x that is not subnormal. */
export function logOfNormalPair(w: PairWriter, x: Code): Code {
  const one = w.number(1);
  const offset = w.number(fromHighWord(0x3ff00000 - C.SQRT_HALF_HIGH_WORD));
  const biased = keep(w, simd(SIMD.i64ShiftRight, simd(SIMD.i64Add, x, offset), i32(FRACTION_BITS)));
  const k = keep(w, sub(simd(SIMD.or, biased, w.number(TWO_TO_52)), w.number(TWO_TO_52 + 1023)));
  const f = keep(w, sub(simd(SIMD.i64Add, simd(SIMD.i64Sub, x, toExponent(biased)), one), one));
  const s = keep(w, simd(SIMD.div, f, add(w.number(2), f)));
  const z = keep(w, mul(s, s));
  const z2 = keep(w, mul(z, z));
  const low = addProduct(linear(w, C.LOG0, C.LOG1, z), z2, linear(w, C.LOG2, C.LOG3, z));
  const high = addProduct(linear(w, C.LOG4, C.LOG5, z), z2, w.number(C.LOG6));
  const series = mul(z, addProduct(low, mul(z2, z2), high));
  const halfSquare = keep(w, mul(mul(w.number(0.5), f), f));
  const small = addProduct(mul(s, add(halfSquare, series)), k, w.number(C.LN2_LOW));
  return addProduct(sub(f, sub(halfSquare, small)), k, w.number(C.LN2_HIGH));
}

/**
 * log(x) for any x. A subnormal x is scaled up, and 0, Infinity, NaN or a negative x becomes 1. An offset added to
 * the log then gives the right answer. Ordinary numbers skip all that by one branch.
 */
export function logPair(w: PairWriter, x: Code): Code {
  const zero = w.number(0);
  const finite = simd(SIMD.lt, x, w.number(Infinity));
  const normal = keep(w, simd(SIMD.and, simd(SIMD.le, w.number(C.SMALLEST_NORMAL), x), finite));
  const subnormal = simd(SIMD.and, simd(SIMD.lt, zero, x), finite);
  const safe = w.local(x);
  const offset = w.local(zero);
  // The mask for a negative lane has every bit set, which is a NaN.
  const edge = simd(SIMD.or, choose(simd(SIMD.eq, x, zero), w.number(-Infinity), x), simd(SIMD.lt, x, zero));
  const scaled = mul(x, w.number(4 * TWO_TO_52));
  w.write(
    join(
      simd(SIMD.allTrue, normal),
      [OP.i32Eqz, OP.if, OP.noResult],
      set(safe, choose(normal, x, choose(subnormal, scaled, w.number(1)))),
      set(offset, choose(normal, zero, choose(subnormal, w.number(-SUBNORMAL_SHIFT * Math.LN2), edge))),
      OP.end,
    ),
  );
  return add(logOfNormalPair(w, get(safe)), get(offset));
}
