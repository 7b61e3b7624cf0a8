// Compiled models work on one coordinate of many particles at a time, so rows become columns `stride` apart.
import { Doubles, ReadDoubles, WriteDoubles } from "../memory/arrays";
import { loadPair, storePair } from "../memory/pairs";

function copyPairs(source: ReadDoubles, target: Doubles, count: i32): void {
  let i = 0;
  for (; i + 1 < count; i += 2) storePair(target, i, loadPair(source, i));
  if (i < count) target[i] = source[i];
}

export function toColumns(
  rows: ReadDoubles,
  width: i32,
  columns: WriteDoubles,
  stride: i32,
  count: i32,
): void {
  if (width === 1) copyPairs(rows, columns, count);
  else {
    for (let axis = 0; axis < width; axis++) {
      for (let i = 0; i < count; i++) columns[axis * stride + i] = rows[i * width + axis];
    }
  }
}

export function fromColumns(
  columns: ReadDoubles,
  stride: i32,
  rows: WriteDoubles,
  width: i32,
  count: i32,
): void {
  if (width === 1) copyPairs(columns, rows, count);
  else {
    for (let axis = 0; axis < width; axis++) {
      for (let i = 0; i < count; i++) rows[i * width + axis] = columns[axis * stride + i];
    }
  }
}
