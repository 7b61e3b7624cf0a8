// Reverse-mode differentiation of scalar code. Each assignment adds to a tape the partial derivatives of its value by
// the numbers that it read, and one sweep back gives the gradient (Hogan, 2014, "Fast reverse-mode automatic
// differentiation using expression templates in C++").
import { Doubles, ReadDoubles, scratchDoubles, scratchInts, WriteDoubles } from "../../engine/arrays";
import * as L from "./layout";

const FIRST_CAPACITY: u32 = 1024;

/** Moves the tape to where it has room for `length` entries. Returns 0 if that is past the limit. */
export function growTape(image: usize, length: u32): usize {
  if (length > (L.MAX_TAPE_ENTRIES as u32)) return 0;
  let capacity = max(load<u32>(image, L.TAPE_CAPACITY), FIRST_CAPACITY);
  while (capacity < length) capacity <<= 1;
  const tape = changetype<usize>(scratchInts((capacity << L.ENTRY_SHIFT) >> 2));
  const used = load<u32>(image, L.TAPE_LENGTH);
  if (used > 0) memory.copy(tape, load<usize>(image, L.TAPE), used << L.ENTRY_SHIFT);
  store<usize>(image, tape, L.TAPE);
  store<u32>(image, capacity, L.TAPE_CAPACITY);
  return tape;
}

/** Starts a tape on which the elements of `input` have the indices from 1 up. Those have no entries. */
export function startTape(image: usize, input: usize): usize {
  const count = load<u32>(input, L.LENGTH);
  const indices = load<usize>(input, L.INDICES);
  for (let i: u32 = 0; i < count; i++) store<u32>(indices + (i << 2), i + 1);
  store<u32>(image, 0, L.TAPE_LENGTH);
  const tape = growTape(image, count + 1);
  store<u32>(image, count + 1, L.TAPE_LENGTH);
  return tape;
}

/** The adjoint of each tape index, before any sweep, for the sum of the elements of `result` times their weights. */
export function startSweep(image: usize, result: usize, weights: ReadDoubles): Doubles {
  const length = load<i32>(image, L.TAPE_LENGTH);
  const adjoints = scratchDoubles(length);
  memory.fill(changetype<usize>(adjoints), 0, (length as usize) << 3);
  const indices = load<usize>(result, L.INDICES);
  for (let i = 0; i < load<i32>(result, L.LENGTH); i++) adjoints[load<i32>(indices + (i << 2))] += weights[i];
  return adjoints;
}

/** Passes adjoints back through the tape's entries, from the last to the one numbered `first`. */
export function sweepTape(image: usize, adjoints: Doubles, first: i32): void {
  const tape = load<usize>(image, L.TAPE);
  for (let i = load<i32>(image, L.TAPE_LENGTH) - 1; i >= first; i--) {
    const entry = tape + ((i as usize) << L.ENTRY_SHIFT);
    const adjoint = adjoints[load<i32>(entry, L.TO)];
    const partial = load<f64>(entry, L.PARTIAL);
    // An exact 0 contributes nothing, even beside an infinity.
    if (adjoint !== 0 && partial !== 0) adjoints[load<i32>(entry, L.FROM)] += adjoint * partial;
  }
}

/** Sweeps the rest of the tape, and writes the gradient by the `inputs` inputs. */
export function endSweep(image: usize, adjoints: Doubles, gradient: WriteDoubles, inputs: i32): void {
  sweepTape(image, adjoints, inputs + 1);
  for (let i = 0; i < inputs; i++) gradient[i] = adjoints[i + 1];
}
