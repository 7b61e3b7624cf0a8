// The start and the end of one evaluation of a program that runs as scalar code.
import {
  copyDoubles,
  Doubles,
  ReadDoubles,
  releaseScratch,
  scratchMark,
  WriteDoubles,
} from "../../engine/arrays";
import { newArray } from "./arrays";
import * as L from "./layout";

/** The compiler cannot know where the image will lie, so the first evaluation turns its offsets into addresses. */
function relocate(image: usize): void {
  const list = image + load<usize>(image, L.RELOCATIONS);
  for (let i: u32 = 0; i < load<u32>(image, L.RELOCATION_COUNT); i++) {
    const word = image + load<usize>(list + (i << 2));
    store<usize>(word, load<usize>(word) + image);
  }
  store<u32>(image, 0, L.RELOCATION_COUNT);
}

/** Returns the main function's argument: a copy of the input, which the program may change. */
export function startEvaluation(image: usize, input: ReadDoubles, count: i32): usize {
  relocate(image);
  store<i32>(image, scratchMark(), L.SCRATCH_MARK);
  store<i32>(image, L.MAX_PASSES, L.PASSES_LEFT);
  store<usize>(image, 0, L.HEAP_TOP);
  store<usize>(image, 0, L.HEAP_END);
  store<u32>(image, 0, L.HEAP_BYTES);
  store<u32>(image, 0, L.APPLICATIONS);
  store<u32>(image, 0, L.REJECTED);
  const array = newArray(image, count, 0, 0);
  if (array !== 0) copyDoubles(input, 0, load<Doubles>(array, L.ELEMENTS), 0, count);
  return array;
}

/** Copies the elements of `result` to `out`, and frees the evaluation's memory. */
export function endEvaluation(image: usize, result: usize, out: WriteDoubles): void {
  copyDoubles(load<Doubles>(result, L.ELEMENTS), 0, out, 0, load<i32>(result, L.LENGTH));
  releaseScratch(load<i32>(image, L.SCRATCH_MARK));
}
