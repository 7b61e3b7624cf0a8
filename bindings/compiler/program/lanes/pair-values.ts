// Writes expressions for a loop over lanes, two at a time. Every value is a SIMD pair, in which an array is the address
// of its header. Whatever is the same for all lanes is computed ahead of the loop.
import * as L from "../../../../assembly/compiler/program/lanes/layout";
import * as A from "../../../../assembly/compiler/program/layout";
import {
  at,
  type Code,
  call,
  F64,
  get,
  I32,
  i32,
  join,
  lane,
  OP,
  SIMD,
  set,
  simd,
  V128,
} from "../../emit/bytes.js";
import { Operations } from "../../emit/operations.js";
import { growthPair, type PairWriter } from "../../emit/pair-math.js";
import { map } from "../../graph/algebra.js";
import { type ElementwiseOp, isElementwise } from "../../graph/elementwise.js";
import { Graph } from "../../graph/graph.js";
import { mapNodes, type Node, reachable } from "../../graph/node.js";
import { lower } from "../../passes/lower.js";
import type { Expression } from "../program.js";
import { IMAGE, type LaneWriter, stopIf } from "./lane-writer.js";

type Of<Kind> = Extract<Expression, { kind: Kind }>;

export interface Pair {
  /** It is cheap to repeat. */
  readonly code: Code;
  readonly varies: boolean;
  /** For a value that is 0 or 1: all ones where it is 1. */
  readonly mask?: Code;
}

/** The elements of an array, for one of the two lanes. */
export interface Elements {
  readonly start: Code;
  readonly length: Code;
  /** It is absent for an array that the lane holds. */
  readonly header?: Code;
}

export const loadWord = (address: Code, offset: number): Code => join(address, OP.i32Load, at(offset));
const wordOf = ({ code }: Pair, side: number): Code => join(simd(SIMD.extractWord, code), 2 * side);
export const addressOf = (start: Code, index: Code): Code => join(start, index, i32(3), OP.i32Shl, OP.i32Add);

export function loadPair([first, second]: readonly Code[], offset = 0): Code {
  if (!second) return join(simd(SIMD.loadSplat, first), at(offset));
  return join(simd(SIMD.loadLane, second, join(simd(SIMD.loadZero, first), at(offset))), at(offset), 1);
}

function fromDoubles([first, second]: readonly Code[]): Code {
  return second ? join(simd(SIMD.replaceLane, simd(SIMD.splat, first), second), 1) : simd(SIMD.splat, first);
}

export function fromWords([first, second]: readonly Code[]): Code {
  const both = simd(SIMD.splatWord, first);
  return second ? join(simd(SIMD.replaceWord, both, second), 2) : both;
}

/** One operation in those that the emitter knows. Operations are never combined, so each rounds as the function's does. */
function lowered(
  op: ElementwiseOp,
  args: readonly Expression[],
  length: number,
): { leaves: Node[]; order: Node[] } {
  const graph = new Graph();
  const leaves = args.map((arg) => (arg.kind === "number" ? graph.constant(arg.value) : graph.input(length)));
  const isFixedPower = op === "power" && args[1].kind === "number";
  const order = reachable(lower([isFixedPower ? map(op, ...leaves) : graph.make(op, leaves, length)]));
  // Some operations on vectors are kernels over arrays in memory.
  const fits = order.every((node) => node.args.length === 0 || isElementwise(node.op));
  return fits || length === 1 ? { leaves, order } : lowered(op, args, 1);
}

export class PairValues {
  readonly ahead: Code[] = [];
  readonly inside: Code[] = [];
  /** The locals that hold the addresses of the two lanes. */
  readonly laneLocals: readonly number[];
  readonly lanes: readonly Code[];
  /** The variables that have been assigned. */
  assigned = new Map<number, Pair>();
  /** Where both sides of a branch are computed, this is 1 in the lanes that take the current side. */
  enabled: Pair | undefined;
  readonly #numbers = new Map<number, Code>();
  readonly #loaded = new Map<number, Pair>();

  constructor(readonly w: LaneWriter) {
    this.laneLocals = [w.temporary(I32), w.temporary(I32)];
    this.lanes = this.laneLocals.map(get);
  }

  write(code: Code, varies: boolean): void {
    (varies ? this.inside : this.ahead).push(code);
  }

  keep(code: Code, varies: boolean, type = V128): Code {
    return get(this.#local(code, varies, type));
  }

  pair(code: Code, varies: boolean): Pair {
    return { code: this.keep(code, varies), varies };
  }

  number(value: number): Code {
    const offset = this.w.image.constant(value);
    if (!this.#numbers.has(offset)) this.#numbers.set(offset, this.keep(loadPair([IMAGE], offset), false));
    return this.#numbers.get(offset) as Code;
  }

  /** 1 where a value is not 0, with its mask. */
  truth(value: Pair): Required<Pair> {
    return value.mask
      ? (value as Required<Pair>)
      : this.#test(simd(SIMD.ne, value.code, this.number(0)), value);
  }

  not(value: Pair): Required<Pair> {
    return this.#test(simd(SIMD.not, this.truth(value).mask), value);
  }

  /** Does `work` for a side of a branch, which the lanes where `test` holds take. */
  where<Result>(test: Pair, work: () => Result): Result {
    const outer = this.enabled;
    const own = this.truth(test);
    this.enabled = outer ? this.#test(simd(SIMD.and, own.mask, outer.mask), own, outer) : own;
    const result = work();
    this.enabled = outer;
    return result;
  }

  select(test: Pair, ifTrue: Pair, ifFalse: Pair): Pair {
    const code = simd(SIMD.bitSelect, ifTrue.code, ifFalse.code, this.truth(test).mask);
    return this.pair(code, test.varies || ifTrue.varies || ifFalse.varies);
  }

  variable(variable: number): Pair {
    const { w } = this;
    const known = this.assigned.get(variable) ?? this.#loaded.get(variable);
    if (known) return known;
    const value = w.varying.has(variable)
      ? this.pair(loadPair(this.lanes, w.offsetOf(variable)), true)
      : this.pair(get(w.homeOf(variable)), false);
    this.#loaded.set(variable, value);
    return value;
  }

  value(expression: Expression): Pair {
    const { w } = this;
    switch (expression.kind) {
      case "number":
        return { code: this.number(expression.value), varies: false };
      case "variable":
        return this.variable(expression.variable);
      case "data":
        return this.pair(fromWords([w.inImage(w.image.array(w.program.data[expression.index]))]), false);
      case "length": {
        const [sides, varies] = this.elementsOf(expression.array);
        return this.pair(fromDoubles(sides.map(({ length }) => join(length, OP.f64FromU32))), varies);
      }
      case "element":
        return this.#element(expression);
      case "conditional": {
        const test = this.truth(this.value(expression.test));
        const ifTrue = this.where(test, () => this.value(expression.ifTrue));
        return this.select(
          test,
          ifTrue,
          this.where(this.not(test), () => this.value(expression.ifFalse)),
        );
      }
      case "operation":
        // Nothing would take over from a shortcut that fails.
        return expression.op === "shortcut" ? this.value(expression.args[0]) : this.#operation(expression);
    }
  }

  /** An array's elements for each lane, or just once if they are the same, and whether they vary. */
  elementsOf(array: Expression, varies = false): [Elements[], boolean] {
    const { w, enabled } = this;
    const length = array.kind === "variable" ? w.lengths.get(array.variable) : undefined;
    if (array.kind === "variable" && length !== undefined) {
      const offset = i32(w.offsetOf(array.variable));
      return [this.lanes.map((own) => ({ start: join(own, offset, OP.i32Add), length: i32(length) })), true];
    }
    const given = this.value(array);
    // A lane that is not enabled may hold anything. It reads the zeros at the start of memory instead.
    const headers = enabled
      ? this.pair(simd(SIMD.and, given.code, enabled.mask), given.varies || enabled.varies)
      : given;
    const sides = (headers.varies ? [0, 1] : [0]).map((side): Elements => {
      const header = this.keep(wordOf(headers, side), headers.varies, I32);
      return { header, start: loadWord(header, A.ELEMENTS), length: loadWord(header, A.LENGTH) };
    });
    return [varies && !headers.varies ? [sides[0], sides[0]] : sides, varies || headers.varies];
  }

  /** One lane's number as an integer. If it is not whole, the result is huge when read as unsigned, as a negative one is. */
  whole({ code, varies }: Pair, side: number): Code {
    const integer = this.keep(join(lane(code, side), OP.saturating, OP.saturatedI32FromF64), varies, I32);
    const isWhole = join(integer, OP.f64FromI32, lane(code, side), OP.f64Eq);
    return this.keep(join(integer, i32(0), i32(1), OP.i32Sub, isWhole, OP.select), varies, I32);
  }

  /** As `whole`, for both lanes. */
  wholes(value: Pair): Code[] {
    const first = this.whole(value, 0);
    return [first, value.varies ? this.whole(value, 1) : first];
  }

  #element({ array, index }: Of<"element">): Pair {
    const { enabled } = this;
    const given = this.value(index);
    const indices = this.wholes(given);
    const [sides, varies] = this.elementsOf(array, given.varies);
    const addresses = sides.map(({ start, length, header }, side) => {
      const outside = join(indices[side], length, OP.i32GeU);
      const address = addressOf(start, indices[side]);
      if (!enabled) {
        this.write(stopIf(outside, L.FAILED), header ? varies : given.varies);
        return address;
      }
      const all = wordOf({ code: enabled.mask as Code, varies }, side);
      this.write(stopIf(join(outside, all, OP.i32And), L.FAILED), varies);
      return join(address, all, OP.i32And);
    });
    return this.pair(loadPair(addresses), varies);
  }

  #operation({ op, args }: Of<"operation">): Pair {
    const { imports } = this.w;
    const values = args.map((arg) => this.value(arg));
    const varies = values.some((value) => value.varies);
    const [a, b] = values;
    const fixed = args.findIndex((arg) => arg.kind === "number" && !Number.isNaN(arg.value));
    const constant = (args[fixed] as Of<"number"> | undefined)?.value;
    if (op === "eq" && a.mask && fixed === 1 && constant === 0) return this.not(a);
    if (op === "lt" || op === "le" || op === "eq" || op === "ne")
      return this.#test(simd(SIMD[op], a.code, b.code), a, b);
    if (op === "mul" && a.mask && b.mask) return this.#test(simd(SIMD.and, a.mask, b.mask), a, b);
    if (op === "select") return this.select(a, b, values[2]);
    if ((op === "max" || op === "min") && fixed >= 0 && !Object.is(constant, -0)) {
      // This is one instruction and not eight. It keeps a NaN, and adding 0 turns -0 into 0.
      const bounded = simd(
        op === "max" ? SIMD.pseudoMax : SIMD.pseudoMin,
        values[1 - fixed].code,
        values[fixed].code,
      );
      return this.pair(
        op === "max" && constant === 0 ? simd(SIMD.add, bounded, this.number(0)) : bounded,
        varies,
      );
    }
    if (!isElementwise(op) || (op === "power" && args[1].kind !== "number")) {
      const kernel = imports.named(op, { parameters: args.map(() => F64), results: [F64] });
      const results = (varies ? [0, 1] : [0]).map((side) =>
        call(kernel, ...values.map(({ code }) => lane(code, side))),
      );
      return this.pair(fromDoubles(results), varies);
    }
    const writer: PairWriter = {
      number: (value) => this.number(value),
      local: (code) => this.#local(code, varies),
      write: (code) => this.write(code, varies),
    };
    if (op === "exp" && varies) return { code: growthPair(writer, a.code), varies };
    const { leaves, order } = lowered(op, args, varies ? 2 : 1);
    const operations = new Operations(writer, imports, varies);
    const codeOf = mapNodes<Code>(order, (node, argCode) => {
      if (node.args.length > 0) return this.keep(operations.apply(node, node.args.map(argCode)), varies);
      return node.values ? this.number(node.values[0]) : values[leaves.indexOf(node)].code;
    });
    return { code: codeOf(order[order.length - 1]), varies };
  }

  #test(code: Code, ...operands: Pair[]): Required<Pair> {
    const varies = operands.some((operand) => operand.varies);
    const mask = this.keep(code, varies);
    return { code: simd(SIMD.and, mask, this.number(1)), varies, mask };
  }

  #local(code: Code, varies: boolean, type = V128): number {
    const local = this.w.temporary(type);
    this.write(set(local, code), varies);
    return local;
  }
}
