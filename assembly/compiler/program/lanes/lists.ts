// Lists of lanes. Code runs only on the lanes in the current list, so a branch splits a list, and its end joins two.
import { Ints, ReadInts, WriteDoubles } from "../../../engine/arrays";
import { TEST } from "./layout";

/** Sorts lanes by their last test, and returns how many passed. `failed` may be `lanes` itself. */
export function splitLanes(lanes: ReadInts, count: i32, passed: Ints, failed: Ints): i32 {
  let taken = 0;
  // Writing to both lists avoids a branch that would be mispredicted.
  for (let i = 0; i < count; i++) {
    const lane = lanes[i];
    passed[taken] = lane;
    failed[i - taken] = lane;
    taken += load<i32>(lane, TEST) & 1;
  }
  return taken;
}

/** Adds `lanes` to a list of `length` others, and returns its new length. */
export function joinLanes(lanes: ReadInts, count: i32, list: Ints, length: i32): i32 {
  for (let i = 0; i < count; i++) list[length + i] = lanes[i];
  return length + count;
}

export function fillElements(elements: WriteDoubles, count: i32, value: f64): void {
  for (let i = 0; i < count; i++) elements[i] = value;
}
