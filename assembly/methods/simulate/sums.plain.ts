// sums.ts without SIMD. It adds in the same order, so both engines give the same bits.
import type { Doubles, ReadDoubles } from "../../engine/arrays";

export function sumColumns(weights: ReadDoubles, row: i32, columns: Doubles, count: i32): void {
  for (let i = 0; i < count; i++) {
    let sum = 0;
    for (let column = 0; column <= row; column++) sum += weights[column] * columns[column * count + i];
    columns[row * count + i] = sum;
  }
}
