// halves.ts for JavaScript.
import { TWO_TO_32 } from "../../random/scales";

export function highProduct(a: i32, b: i32): i32 {
  // The product may be rounded. Taking its exact low half away keeps that from carrying into the high half.
  return (((a >>> 0) * b - (Math.imul(a, b) >>> 0)) / TWO_TO_32 + 0.5) | 0;
}

export function isLowProductBelow(a: i32, b: i32, limit: i32): bool {
  return Math.imul(a, b) >>> 0 < limit;
}

export function excessOver(bound: i32): i32 {
  return TWO_TO_32 % bound;
}
