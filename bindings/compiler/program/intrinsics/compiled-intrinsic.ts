// An intrinsic compiled on its own, for arguments of given lengths. That serves where its nodes cannot join the
// program's graph: on data, in scalar code, and where it is applied many times.
import { doubles } from "../../../engine/memory.js";
import { pinned, type Resident, viewOf, workspace } from "../../../engine/resident.js";
import { scoped } from "../../../engine/scope.js";
import { strongMul, sum } from "../../graph/algebra.js";
import { concat, slice, zeros } from "../../graph/arrange.js";
import { externalCall } from "../../graph/external.js";
import { Graph } from "../../graph/graph.js";
import type { Node } from "../../graph/node.js";
import { differentiate } from "../../passes/differentiate.js";
import { splitShortcuts } from "../../passes/shortcuts.js";
import type { Application } from "../program.js";
import { type Intrinsic, intrinsicOf, type ProgramOptions } from "./intrinsic.js";
import { Subroutine } from "./subroutine.js";

/** An argument's values if they are the same at every call, and otherwise its length. */
export type Parameter = Float64Array | number;

/** An `apply` statement with its sizes known. */
export class SizedIntrinsic {
  readonly length: number;
  readonly #intrinsic: Intrinsic;

  constructor(
    readonly statement: Application,
    readonly sizes: readonly number[],
    readonly options: ProgramOptions,
  ) {
    this.#intrinsic = intrinsicOf(options, statement.intrinsic);
    this.length = this.#intrinsic.length(sizes);
  }

  /** The result, with no shortcuts, since no careful code stands behind it. */
  accurate(args: readonly Node[], active: readonly boolean[]): Node {
    return splitShortcuts([this.build(args, active)]).accurate[0];
  }

  build(args: readonly Node[], active: readonly boolean[] = args.map(({ values }) => !values)): Node {
    const { sizes, options, statement } = this;
    const node = this.#intrinsic.build({ args, sizes, active, program: statement.program, options });
    if (node.length !== this.length)
      throw new Error(`The intrinsic ${statement.intrinsic} gave ${node.length} values for ${this.length}.`);
    return node;
  }
}

export class CompiledIntrinsic {
  /** The input holds the arguments that vary, end to end. This is its length. */
  readonly inputs: number;
  #value: Subroutine | undefined;
  #adjoint: Subroutine | undefined;

  constructor(
    readonly sized: SizedIntrinsic,
    readonly parameters: readonly Parameter[],
    readonly active: readonly boolean[],
  ) {
    this.inputs = parameters.reduce<number>(
      (total, each) => total + (typeof each === "number" ? each : 0),
      0,
    );
  }

  /** Takes the addresses of the input and of the result. */
  run(input: number, output: number): void {
    this.#value ??= new Subroutine(this.#resultOf(new Graph().input(this.inputs)));
    this.#value.run(input, output);
  }

  /** The input is followed by a weight for each result. Writes the gradient of their weighted sum. */
  runAdjoint(input: number, gradient: number): void {
    if (!this.#adjoint) {
      const { inputs, sized } = this;
      const all = new Graph().input(inputs + sized.length);
      const total = sum(strongMul(this.#resultOf(all), slice(all, inputs, sized.length)));
      this.#adjoint = new Subroutine(slice(differentiate(total, all, true), 0, inputs));
    }
    this.#adjoint.run(input, gradient);
  }

  evaluate(input: Float64Array): Float64Array {
    return scoped(() => {
      const result = workspace(this.sized.length) as Resident;
      this.run((pinned(input) as Resident).address, result.address);
      return viewOf(result).slice();
    });
  }

  /**
   * One node for `count` applications. Each of `varying` holds an argument for each in turn, or one that they share.
   * The results follow each other.
   */
  repeated(varying: readonly Node[], count: number): Node {
    const { inputs } = this;
    const { length } = this.sized;
    const lengths = this.parameters.filter((each) => typeof each === "number");
    /** Calls `move` with each argument's place among all of them, its place in one input, and its length. */
    const eachArgument = (row: number, move: (from: number, to: number, size: number) => void): void => {
      for (let k = 0, from = 0, to = 0; k < lengths.length; from += varying[k].length, to += lengths[k++])
        move(from + (varying[k].length > lengths[k] ? row * lengths[k] : 0), to, lengths[k]);
    };
    const eachRow = (all: number, visit: (row: number, input: number) => void): number =>
      scoped(() => {
        const input = (workspace(2 * inputs + length) as Resident).address >>> 3;
        for (let row = 0; row < count; row++) {
          eachArgument(row, (from, to, size) => copy((all >>> 3) + from, input + to, size));
          visit(row, input);
        }
        return 0;
      });
    const external = (out: number, all: number): number =>
      eachRow(all, (row, input) => this.run(8 * input, out + 8 * row * length));
    // Nothing reads the results that would follow the gradient, since there are several.
    const externalAdjoint = (out: number, all: number, _: number, weights: number, total: number): number => {
      doubles.fill(0, out >>> 3, (out >>> 3) + total);
      return eachRow(all, (row, input) => {
        const gradient = input + inputs + length;
        copy((weights >>> 3) + row * length, input + inputs, length);
        this.runAdjoint(8 * input, 8 * gradient);
        eachArgument(row, (from, to, size) => {
          for (let i = 0; i < size; i++) doubles[(out >>> 3) + from + i] += doubles[gradient + to + i];
        });
      });
    };
    return externalCall({ external, externalAdjoint }, new Float64Array(2), concat(varying), count * length);
  }

  #resultOf(input: Node): Node {
    if (this.sized.length === 0) return zeros(input, 0);
    let offset = 0;
    const args = this.parameters.map((parameter) => {
      if (typeof parameter !== "number") return input.graph.data(parameter);
      offset += parameter;
      return slice(input, offset - parameter, parameter);
    });
    return this.sized.accurate(args, this.active);
  }
}

/** Copies between two places in `doubles`. */
export function copy(from: number, to: number, count: number): void {
  doubles.copyWithin(to, from, from + count);
}
