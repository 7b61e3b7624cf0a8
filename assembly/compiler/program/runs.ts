// Dot products of runs of consecutive numbers, for straight-line code, and their adjoints.
import { Doubles, ReadDoubles } from "../../engine/arrays";
import { unrolledDot } from "../../math/linear/products";
import { addScaled } from "../../math/linear/vectors";

export function dotOfRuns(a: ReadDoubles, b: ReadDoubles, count: i32): f64 {
  return unrolledDot(a, b, count);
}

export function addScaledRun(out: Doubles, factor: f64, source: ReadDoubles, count: i32): void {
  addScaled(out, 0, factor, source, 0, count);
}
