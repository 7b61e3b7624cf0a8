// vectors.ts without SIMD. `dot` sums even and odd terms apart, as SIMD does, so both engines give the same bits.
import type { Doubles, ReadDoubles } from "../../engine/arrays";

export function dot(a: ReadDoubles, aAt: i32, b: ReadDoubles, bAt: i32, size: i32): f64 {
  let even = 0;
  let odd = 0;
  for (let i = 0; i < size; i += 2) {
    even += a[aAt + i] * b[bAt + i];
    odd += a[aAt + i + 1] * b[bAt + i + 1];
  }
  return even + odd;
}

export function addScaled(
  out: Doubles,
  at: i32,
  factor: f64,
  source: ReadDoubles,
  from: i32,
  size: i32,
): void {
  for (let i = 0; i < size; i++) out[at + i] += factor * source[from + i];
}

export function rotate(rows: Doubles, at: i32, cos: f64, sin: f64, size: i32): void {
  for (let i = at; i < at + size; i++) {
    const upper = rows[i];
    rows[i] = cos * upper + sin * rows[i + size];
    rows[i + size] = cos * rows[i + size] - sin * upper;
  }
}
