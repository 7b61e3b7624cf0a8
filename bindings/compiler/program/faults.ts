// The ways in which a running program can fail, and their errors.
import { MAX_HEAP_BYTES, MAX_PASSES, MAX_TAPE_ENTRIES } from "../../../assembly/compiler/program/layout";
import { FermiacError } from "../../core/errors.js";

const MEGABYTE = 1 << 20;

/** Each takes the place in the source and up to two numbers. */
export const FAULTS = {
  index: (place, index, length) =>
    new FermiacError(
      "index-out-of-range",
      `At ${place}, the index is ${index}, but the array has ${length} element${length === 1 ? "" : "s"}.`,
    ),
  length: (place, length) =>
    new FermiacError(
      "bad-callback",
      `At ${place}, an array's length is ${length}. It must be a whole number from 0.`,
    ),
  readOnly: (place) =>
    new FermiacError(
      "bad-callback",
      `At ${place}, the function changes its data. Change a local copy instead.`,
    ),
  passes: (place) =>
    new FermiacError(
      "too-large",
      `At ${place}, one evaluation had made ${MAX_PASSES} passes of loops and calls, which is the limit. Check that the loop ends.`,
    ),
  heap: (place) =>
    new FermiacError(
      "too-large",
      `At ${place}, one evaluation had made over ${MAX_HEAP_BYTES / MEGABYTE} MB of arrays, which is the limit. Check that its loops end, and reuse arrays inside them.`,
    ),
  tape: (place) =>
    new FermiacError(
      "too-large",
      `In ${place}, one gradient needs a tape of over ${MAX_TAPE_ENTRIES} operations, which is the limit. Check that its loops end, or give them bounds that depend only on data.`,
    ),
  calls: (place) =>
    new FermiacError(
      "too-large",
      `In ${place}, calls nested more deeply than the stack allows. Check that the recursion ends, or write it as a loop.`,
    ),
  outputs: (place, length, expected) =>
    new FermiacError(
      "bad-callback",
      `${place} returned ${length} numbers, but ${expected} before. It must always return as many.`,
    ),
} satisfies Record<string, (place: string, a: number, b: number) => FermiacError>;

export type Fault = keyof typeof FAULTS;

/** The error of a `fail` statement. */
export function failure(place: string, message: string, refused?: number): FermiacError {
  if (refused !== undefined)
    return new FermiacError("invalid-option", `At ${place}: ${message}, but it is ${refused}.`);
  return new FermiacError("bad-callback", `At ${place}: ${message}`);
}
