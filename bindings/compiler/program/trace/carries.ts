// Traces one pass of a loop as a function of what the pass before it left. Each cell that a pass changes starts with
// a carry in it, and ends with that carry's next value.
import { NARROW } from "../../graph/arrange.js";
import { AMBIGUOUS, Cells, elementsOf, isScalar, type Snapshot, type Value } from "./memory.js";
import { dependent, Slot } from "./pass-group.js";
import type { Run } from "./run.js";
import { type Scalar, type Trace, Unknown } from "./trace.js";

export interface Carry {
  readonly value: Unknown;
  /** Either may be AMBIGUOUS. */
  readonly first: Value;
  next: Value;
}

/** A changed cell. It has one carry if it holds a number, and one for each element if it holds a short array. */
export interface CarriedCell {
  readonly cells: Cells;
  readonly index: number;
  readonly first: Value;
  readonly carries: readonly Carry[];
  /** What stands in for a short array. */
  readonly standIn?: Cells;
  last?: Value;
}

function shortList(value: Value): Scalar[] | undefined {
  if (!(value instanceof Cells || Array.isArray(value) || value instanceof Float64Array)) return undefined;
  const elements = elementsOf(value);
  const list = elements.length <= NARROW ? Array.from(elements) : undefined;
  return list?.every(isScalar) ? list : undefined;
}

export class Carries {
  readonly cells: CarriedCell[] = [];
  readonly all: Carry[] = [];

  /**
   * Puts carries in the cells of `changed`, whose values are those at the start. Each stands for `count` numbers.
   * Without `arrays`, a pass cannot read an array that the pass before made.
   */
  constructor(
    readonly run: Run,
    readonly changed: Snapshot,
    count: number,
    arrays = true,
  ) {
    const { trace, memory } = run;
    const carryOf = (first: Value): Carry => {
      const value = trace.derive([], (_, graph) => graph.leaf("carry", count));
      return this.all[this.all.push({ value, first, next: AMBIGUOUS }) - 1];
    };
    changed.each((cells, index, first) => {
      const list = arrays ? shortList(first) : undefined;
      const carries = (list ?? (isScalar(first) || first === AMBIGUOUS ? [first] : [])).map(carryOf);
      const values = carries.map(({ value }) => value);
      // It is older than any mark, so that a store into it is seen.
      const standIn = list && new Cells(values, -1);
      this.cells.push({ cells, index, first, carries, standIn });
      memory.set(cells, index, standIn ?? values[0] ?? AMBIGUOUS);
    });
  }

  /**
   * Takes the next values, from the memory as the pass left it. `before` is what the pass changed. Returns false, and
   * adds to `changed`, if that is more than was expected. An array made since `clock` is the pass's own.
   */
  finish(before: Snapshot, clock: number): boolean {
    let complete = true;
    before.each((cells, index, old) => {
      if (cells instanceof Slot || this.changed.has(cells, index)) return;
      if (old === undefined || cells.born < 0) throw dependent();
      this.changed.set(cells, index, old);
      complete = false;
    });
    for (const cell of this.cells) {
      const { cells, index, standIn, carries } = cell;
      const last = cells.values[index];
      cell.last = last;
      const own = last instanceof Cells && last.born >= clock ? shortList(last) : undefined;
      const nexts = standIn ? own : isScalar(last) ? [last] : undefined;
      if (nexts?.length !== carries.length) continue;
      for (const [k, carry] of carries.entries()) {
        carry.next = nexts[k];
        this.run.trace.nexts.set(carry.value.id, nexts[k]);
      }
    }
    return complete;
  }
}

/** The bits of a set of sources. Each carry has one of those above these. */
export const INPUT = 1n;
export const UNROLLED = 2n;

/** What each value of a pass depends on, as a set of bits. */
export class Sources {
  readonly #bits: bigint[] = [];

  /** The pass began at the id `start`. `unrolled` lists ranges of ids that have the bit of that name. */
  constructor(
    trace: Trace,
    readonly start: number,
    readonly carries: readonly Carry[],
    unrolled: readonly (readonly [number, number])[] = [],
  ) {
    const bits = this.#bits;
    for (const [from, to] of unrolled) for (let id = from; id < to; id++) bits[id - start] = UNROLLED;
    for (const [k, { value }] of carries.entries()) bits[value.id - start] = 4n << BigInt(k);
    for (let id = start; id < trace.length; id++) {
      let [own, readsOuter] = [bits[id - start] ?? 0n, false];
      const visit = (arg: number): void => {
        if (arg >= start) own |= bits[arg - start];
        else if (arg >= 0) readsOuter = true;
      };
      for (let at = trace.arity * id; at < trace.arity * (id + 1); at++) visit(trace.args.values[at]);
      trace.eachOperand(id, visit);
      bits[id - start] = readsOuter ? own | INPUT : own;
    }
  }

  of(value: Value): bigint {
    if (!(value instanceof Unknown) || value.id < 0) return 0n;
    return value.id < this.start ? INPUT : this.#bits[value.id - this.start];
  }

  ofAll(values: readonly Value[]): bigint {
    return values.reduce<bigint>((bits, value) => bits | this.of(value), 0n);
  }

  carriesIn(bits: bigint): Carry[] {
    return this.carries.filter(({ value }) => bits & this.of(value));
  }

  /** Adds what those carries were made from, in all the passes before. */
  closure(bits: bigint): bigint {
    const more = bits | this.ofAll(this.carriesIn(bits).map(({ next }) => next));
    return more === bits ? bits : this.closure(more);
  }
}
