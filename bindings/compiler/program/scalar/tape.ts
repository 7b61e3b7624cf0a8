// Writes the code that records an assignment on the tape. The chain rule runs through the assignment's own operations
// at once, so the tape has an entry only for each variable or element that it read.
import * as L from "../../../../assembly/compiler/program/layout";
import { at, type Code, get, i32, join, OP, SIMD, simd } from "../../emit/bytes.js";
import { type CodeWriter, IMAGE, loadWord, storeWord } from "./code-writer.js";

/** A computed value, and how it depends on the input. A passive one has neither `index` nor `operands`. */
export interface Value {
  /** Reads it, and may be repeated. */
  readonly code: Code;
  /** Its tape index, if it has one already. */
  readonly index?: Code;
  /** Otherwise, the active values that it was computed from. No `partial` stands for 1. */
  readonly operands?: readonly { readonly value: Value; readonly partial?: Code }[];
}

/** a × b, and 0 if either is 0, even beside an infinity. */
export function chain(w: CodeWriter, a: Code | undefined, b: Code | undefined): Code | undefined {
  if (!a || !b) return a ?? b;
  const nonzero = simd(SIMD.and, simd(SIMD.ne, a, w.number(0)), simd(SIMD.ne, b, w.number(0)));
  return get(w.local(simd(SIMD.and, simd(SIMD.mul, a, b), nonzero)));
}

/** The tape index of a value, which is recorded first if it has none. `place` is named if the tape is full. */
export function tapeIndex(w: CodeWriter, value: Value, place: string): Code {
  const entries: { from: Code; partial: Code | undefined }[] = [];
  const visit = ({ index, operands = [] }: Value, partial: Code | undefined): void => {
    if (index) entries.push({ from: index, partial });
    for (const operand of operands) visit(operand.value, chain(w, partial, operand.partial));
  };
  visit(value, undefined);
  if (entries.length === 0) return i32(0);
  // Adding a passive number changes no derivative.
  if (entries.length === 1 && !entries[0].partial) return entries[0].from;

  const index = w.word(loadWord(IMAGE, L.TAPE_LENGTH));
  const length = w.word(join(index, i32(entries.length), OP.i32Add));
  w.branch(join(loadWord(IMAGE, L.TAPE_CAPACITY), length, OP.i32LtU), () =>
    w.checked(w.runtime("growTape", IMAGE, length), "tape", place),
  );
  w.write(storeWord(IMAGE, L.TAPE_LENGTH, length));
  const first = w.word(join(loadWord(IMAGE, L.TAPE), index, i32(L.ENTRY_SHIFT), OP.i32Shl, OP.i32Add));
  for (const [i, { from, partial = w.number(1) }] of entries.entries()) {
    const entry = i << L.ENTRY_SHIFT;
    w.write(storeWord(first, entry + L.FROM, from));
    w.write(storeWord(first, entry + L.TO, index));
    w.write(join(simd(SIMD.storeLane, first, partial), at(entry + L.PARTIAL), 0));
  }
  return index;
}
