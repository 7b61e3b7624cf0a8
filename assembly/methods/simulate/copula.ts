// Makes independent normal scores dependent. A column holds one input's scores, and the columns lie end to end.
import { Doubles, doublesFrom, ReadDoubles } from "../../engine/arrays";
import { log1p } from "../../math/log";
import { sumColumns } from "./sums";

/** Multiplies each sample's scores by `factor`, a lower-triangular matrix, in place. */
export function correlateScores(factor: ReadDoubles, size: i32, columns: Doubles, count: i32): void {
  for (let row = size - 1; row > 0; row--) sumColumns(doublesFrom(factor, row * size), row, columns, count);
}

/**
 * Divides each sample's scores by the root of its chi-squared draw over `df`, which gives Student's t. What is written
 * is Wallace's (1959) approximation to the normal score of that t: a smooth function of it with light tails.
 */
export function scaleToStudentT(
  chiSquares: ReadDoubles,
  df: f64,
  size: i32,
  columns: Doubles,
  count: i32,
): void {
  for (let start = 0; start < size * count; start += count) {
    for (let i = 0; i < count; i++) {
      const score = columns[start + i];
      const magnitude = Math.sqrt(df * log1p((score * score) / chiSquares[i]));
      columns[start + i] = score < 0 ? -magnitude : magnitude;
    }
  }
}
