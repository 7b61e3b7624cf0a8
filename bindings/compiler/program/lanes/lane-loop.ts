// Writes a stretch of steps with no jumps as one loop over the current lanes. Variables stay in registers within it, and
// only those that are live at its end are stored.
import * as L from "../../../../assembly/compiler/program/lanes/layout";
import * as A from "../../../../assembly/compiler/program/layout";
import { at, type Code, get, I32, i32, join, lane, OP, SIMD, set, simd, V128 } from "../../emit/bytes.js";
import type { Expression } from "../program.js";
import { COUNT, IMAGE, LIST, stopIf, when } from "./lane-writer.js";
import { addressOf, fromWords, loadWord, type Pair, PairValues } from "./pair-values.js";
import { allOperands, allSteps, type Step } from "./steps.js";

type Of<Kind> = Extract<Step, { kind: Kind }>;

/** Splitting and joining the lanes for a branch costs about as much as this many simple operations. */
const BRANCH_COST = 24;
const SIMPLE: readonly string[] = "add sub mul div square sqrt abs floor min max lt le eq ne select".split(
  " ",
);

function costOf(expression: Expression): number {
  if (expression.kind === "operation") return SIMPLE.includes(expression.op) ? 1 : BRANCH_COST;
  return expression.kind === "element" ? 8 : 0;
}

/** Whether a step can be part of a stretch. A short branch can, by computing both its sides. */
export function isStraight(step: Step): boolean {
  if (step.kind !== "if") return ["assign", "allocate", "store", "result", "fail"].includes(step.kind);
  const inner = allSteps([...step.ifTrue, ...step.ifFalse]);
  if (!inner.every(({ kind }) => kind === "assign" || kind === "fail" || kind === "if")) return false;
  return inner.flatMap(allOperands).reduce((total, operand) => total + costOf(operand), 0) < BRANCH_COST;
}

const storeSide = (address: Code, offset: number, { code }: Pair, side: number): Code =>
  join(simd(SIMD.storeLane, address, code), at(offset), side);

export class LaneLoop extends PairValues {
  add(step: Step): void {
    switch (step.kind) {
      case "assign":
        this.assigned.set(step.variable, this.value(step.value));
        break;
      case "allocate":
        this.#allocate(step);
        break;
      case "store":
        this.#store(step);
        break;
      case "result":
        this.#result(step.value);
        break;
      case "if":
        this.#bothSides(step);
        break;
      default: {
        const { mask, varies = false } = this.enabled ?? {};
        this.write(stopIf(mask ? simd(SIMD.anyTrue, mask) : i32(1), L.FAILED), varies);
      }
    }
  }

  /** Stores a value at an offset in each lane. */
  put(offset: number, value: Pair): void {
    for (const [side, address] of this.lanes.entries())
      this.write(storeSide(address, offset, value, side), true);
  }

  /** Records a test in each lane. After the loop, the code that it returns tells whether it held in any. */
  record(test: Pair): Code {
    const { mask } = this.truth(test);
    const any = this.w.temporary(V128);
    this.write(set(any, this.number(0)), false);
    this.write(set(any, simd(SIMD.or, get(any), mask)), true);
    this.put(L.TEST, { code: mask, varies: true });
    return simd(SIMD.anyTrue, get(any));
  }

  /** The loop, after which the `live` variables are in their places. */
  finish(live: ReadonlySet<number>): Code {
    const { w } = this;
    for (const [variable, value] of this.assigned) {
      if (!live.has(variable)) continue;
      if (w.varying.has(variable)) this.put(w.offsetOf(variable), value);
      else this.write(set(w.homeOf(variable), value.code), false);
    }
    if (this.inside.length === 0) return this.ahead;
    const [next, end] = [w.temporary(I32), w.temporary(I32)];
    const last = join(get(end), i32(4), OP.i32Sub);
    return join(
      this.ahead,
      set(next, get(LIST)),
      set(end, join(get(LIST), get(COUNT), i32(2), OP.i32Shl, OP.i32Add)),
      // An odd lane out is paired with itself, so that no lane computes with values that are not its own.
      join(get(end), loadWord(last, 0), OP.i32Store, at(0)),
      [OP.loop, OP.noResult],
      this.laneLocals.map((local, side) => set(local, loadWord(get(next), 4 * side))),
      this.inside,
      set(next, join(get(next), i32(8), OP.i32Add)),
      join(get(next), get(end), OP.i32LtU, OP.brIf, 0, OP.end),
    );
  }

  #bothSides(step: Of<"if">): void {
    const test = this.truth(this.value(step.test));
    const before = this.assigned;
    const [ifTrue, ifFalse] = [step.ifTrue, step.ifFalse].map((steps, side) => {
      this.assigned = new Map(before);
      this.where(side === 0 ? test : this.not(test), () => steps.map((inner) => this.add(inner)));
      return this.assigned;
    });
    this.assigned = before;
    for (const variable of this.w.liveness.after(step)) {
      const [a, b] = [ifTrue.get(variable), ifFalse.get(variable)];
      if (a !== b)
        before.set(variable, this.select(test, a ?? this.variable(variable), b ?? this.variable(variable)));
    }
  }

  #allocate({ variable, length, fill }: Of<"allocate">): void {
    const { w } = this;
    const value = this.value(fill);
    if (w.lengths.has(variable)) {
      for (const [side, own] of this.elementsOf({ kind: "variable", variable })[0].entries())
        this.write(w.runtime("fillElements", own.start, own.length, lane(value.code, side)), true);
      return;
    }
    const headers = [w.temporary(I32), w.temporary(I32)];
    const [first, second] = this.wholes(this.value(length)).map((count, side) => {
      const bits = join(lane(value.code, side), OP.i64FromBits);
      return join(
        stopIf(join(count, i32(0), OP.i32LtS), L.FAILED),
        set(headers[side], w.runtime("newArray", IMAGE, count, bits, i32(0))),
        stopIf(join(get(headers[side]), OP.i32Eqz), L.OVER_LIMIT),
      );
    });
    // A lane that is paired with itself must get one array.
    this.write(join(first, set(headers[1], get(headers[0])), when(join(this.lanes, OP.i32Ne), second)), true);
    this.assigned.set(variable, this.pair(fromWords(headers.map(get)), true));
  }

  #store(step: Of<"store">): void {
    const { w } = this;
    const index = this.value(step.index);
    const indices = this.wholes(index);
    const value = this.value(step.value);
    for (const [side, { start, length, header }] of this.elementsOf(step.array, true)[0].entries()) {
      const isPast = join(indices[side], length, OP.i32GeU);
      if (!header) this.write(stopIf(isPast, L.OUTGROWN), index.varies);
      else {
        this.write(stopIf(join(loadWord(header, A.CAPACITY), i32(0), OP.i32LtS), L.FAILED), true);
        const append = join(
          stopIf(join(indices[side], length, OP.i32Ne), L.FAILED),
          when(
            join(length, loadWord(header, A.CAPACITY), OP.i32Ne),
            join(header, length, i32(1), OP.i32Add, OP.i32Store, at(A.LENGTH), OP.else),
            stopIf(join(w.runtime("extendArray", IMAGE, header), OP.i32Eqz), L.OVER_LIMIT),
          ),
        );
        this.write(when(isPast, append), true);
      }
      this.write(storeSide(addressOf(start, indices[side]), 0, value, side), true);
    }
  }

  #result(value: Expression): void {
    const { program, outputs } = this.w;
    if (program.functions[0].returns === "number") this.put(L.RESULT, this.value(value));
    else {
      const [sides] = this.elementsOf(value, true);
      for (const { length } of sides)
        this.write(stopIf(join(length, i32(outputs), OP.i32Ne), L.FAILED), true);
      this.put(L.RESULT, this.pair(fromWords(sides.map(({ start }) => start)), true));
    }
  }
}
