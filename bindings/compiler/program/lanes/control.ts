// Writes branches and loops for many lanes at once. Code runs on a list of the lanes that have reached it, as on a
// selection vector in a column database (Boncz and others, 2005), so a lane that has left a loop costs nothing. A `break`
// sets its lanes aside until the end of its loop or block.
import * as L from "../../../../assembly/compiler/program/lanes/layout";
import { MAX_PASSES } from "../../../../assembly/compiler/program/layout";
import {
  at,
  type Code,
  call,
  type FunctionCode,
  get,
  I32,
  i32,
  join,
  OP,
  SIMD,
  set,
  simd,
} from "../../emit/bytes.js";
import { isVarying } from "./divergence.js";
import { isStraight, LaneLoop } from "./lane-loop.js";
import { COUNT, type LaneWriter, LIST, stopIf, when } from "./lane-writer.js";
import { fromWords, loadWord } from "./pair-values.js";
import { exitsOf, type Step, type Steps } from "./steps.js";

type Of<Kind> = Extract<Step, { kind: Kind }>;

/** Lanes that are set aside: the address of their list, and the local that counts them. */
interface Waiting {
  readonly list: Code;
  readonly count: number;
}

const becomeCurrent = (list: Code, count: Code): Code => join(set(COUNT, count), set(LIST, list));

class ControlWriter {
  readonly #labels = new Map<number, Waiting>();
  readonly passesLeft: number;

  constructor(readonly w: LaneWriter) {
    this.passesLeft = w.declare(I32);
  }

  /** There must be some current lanes. At the end they are those that have not left. */
  steps(steps: Steps): Code {
    const { w } = this;
    const { liveness } = w;
    const code: Code[] = [];
    let loop = new LaneLoop(w);
    const endStretch = (live: ReadonlySet<number>): void => {
      code.push(loop.finish(live));
      w.freeTemporaries();
    };
    for (const step of steps) {
      if (isStraight(step)) loop.add(step);
      // A draw with no parameters can go ahead of the stretch, and need not cut it in two.
      else if (step.kind === "draw" && step.args.length === 0) code.push(this.#draw(step));
      else {
        if (step.kind === "draw")
          for (const [k, arg] of step.args.entries()) loop.put(L.DRAW_PARAMETERS + 8 * k, loop.value(arg));
        const holds = step.kind === "if" ? this.#test(loop, step) : [];
        endStretch(liveness.before(step));
        code.push(this.#jump(step, holds));
        if (exitsOf([step]).length > 0) code.push(join(get(COUNT), OP.i32Eqz, OP.brIf, 0));
        loop = new LaneLoop(w);
      }
    }
    endStretch(steps.length > 0 ? liveness.after(steps[steps.length - 1]) : new Set());
    return join(OP.block, OP.noResult, code, OP.end);
  }

  /** Code to follow the loop at once, which tells whether the test held in any lane. */
  #test(loop: LaneLoop, { test }: Of<"if">): Code {
    const value = loop.value(test);
    return isVarying(test, this.w.varying) ? loop.record(value) : simd(SIMD.anyTrue, loop.truth(value).mask);
  }

  #jump(step: Step, holds: Code): Code {
    switch (step.kind) {
      case "draw":
        return this.#draw(step);
      case "break":
        return join(this.#setAside(this.#labels.get(step.label) as Waiting), set(COUNT, i32(0)));
      case "if":
        if (isVarying(step.test, this.w.varying)) return this.#split(step, holds);
        return when(holds, this.steps(step.ifTrue), [OP.else], this.steps(step.ifFalse));
      default:
        return this.#labelled(step as Of<"loop" | "block">);
    }
  }

  #draw({ kernel, variable }: Of<"draw">): Code {
    const { w } = this;
    const index = w.imports.named(`draw${kernel}`, { parameters: [I32, I32, I32], results: [] });
    return call(index, get(LIST), get(COUNT), i32(w.offsetOf(variable)));
  }

  #waiting(): Waiting {
    return { list: this.w.newList(), count: this.w.declare(I32) };
  }

  #setAside({ list, count }: Waiting): Code {
    return set(count, this.w.runtime("joinLanes", get(LIST), get(COUNT), list, get(count)));
  }

  #rejoin(waiting: Waiting): Code {
    return when(get(waiting.count), this.#setAside(waiting), becomeCurrent(waiting.list, get(waiting.count)));
  }

  #labelled({ kind, label, body }: Of<"loop" | "block">): Code {
    const waiting = this.#waiting();
    this.#labels.set(label, waiting);
    const once = this.steps(body);
    const countPass = join(
      set(this.passesLeft, join(get(this.passesLeft), get(COUNT), OP.i32Sub)),
      stopIf(join(get(this.passesLeft), i32(0), OP.i32LtS), L.OVER_LIMIT),
    );
    const all =
      kind === "loop" ? join(OP.loop, OP.noResult, countPass, once, get(COUNT), OP.brIf, 0, OP.end) : once;
    return join(set(waiting.count, i32(0)), all, this.#rejoin(waiting));
  }

  #split(step: Of<"if">, holds: Code): Code {
    const { w } = this;
    const [passed, failed, done] = [w.newList(), w.newList(), this.#waiting()];
    const [list, count, taken] = [w.declare(I32), w.declare(I32), w.declare(I32)];
    // If no lane can leave, those that come out are those that went in.
    const keepsAll = exitsOf([step]).length === 0;
    const ifTrue = join(
      set(taken, w.runtime("splitLanes", get(LIST), get(COUNT), passed, failed)),
      becomeCurrent(passed, get(taken)),
      this.steps(step.ifTrue),
      keepsAll ? [] : this.#setAside(done),
      becomeCurrent(failed, join(get(count), get(taken), OP.i32Sub)),
    );
    return join(
      [set(list, get(LIST)), set(count, get(COUNT)), set(done.count, i32(0))],
      when(holds, ifTrue),
      when(get(COUNT), this.steps(step.ifFalse)),
      keepsAll ? becomeCurrent(get(list), get(count)) : this.#rejoin(done),
    );
  }
}

/** Gives the variables that may be read before they are assigned their first values. */
function writeStart(w: LaneWriter): Code {
  const loop = new LaneLoop(w);
  for (const variable of w.liveness.atStart) {
    const isInput = w.inputs.includes(variable);
    if (w.lengths.has(variable) || (isInput && w.varying.has(variable))) continue;
    const code = isInput
      ? join(simd(SIMD.loadSplat, loadWord(get(LIST), 0)), at(w.offsetOf(variable)))
      : w.program.variables[variable]?.type === "array"
        ? fromWords([w.inImage(w.image.array())])
        : loop.number(Number.NaN);
    loop.assigned.set(variable, loop.pair(code, false));
  }
  return loop.finish(w.liveness.atStart);
}

export function writeLanes(w: LaneWriter): FunctionCode {
  const control = new ControlWriter(w);
  const start = join(set(control.passesLeft, i32(MAX_PASSES)), writeStart(w));
  return w.finish(join(start, control.steps(w.liveness.steps), i32(L.DONE)));
}
