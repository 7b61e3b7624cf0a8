// Runs a program for its values alone, as scalar code. A rejection is an error here.
import { CompiledFunction } from "../../../compiler/compiled-function.js";
import { Graph } from "../../../compiler/graph/graph.js";
import { forEachStatement, type Program } from "../../../compiler/program/program.js";
import { scalarNode } from "../../../compiler/program/scalar/scalar-node.js";
import type { Family } from "../../../distributions/family.js";
import type { Rng } from "../../../random/rng.js";
import { familyOf } from "../../model/distributions/library.js";
import { INTRINSICS } from "./built-ins.js";

export type Print = (text: string) => void;

export class Runner {
  /** Whether the program draws random numbers. It takes them from `rng`. */
  readonly draws: boolean;
  rng: Rng | undefined;
  readonly #code: CompiledFunction;

  /** The program takes at least one input, and gives at least one output. */
  constructor(
    program: Program,
    readonly inputs: number,
    readonly outputs: number,
    print?: Print,
  ) {
    let draws = false;
    for (const { body } of program.functions)
      forEachStatement(body, ({ kind }) => {
        draws ||= kind === "draw";
      });
    this.draws = draws;
    const sample = (name: string): ((...parameters: number[]) => number) => {
      if (name === "normal") return (mean, sd) => mean + sd * (this.rng as Rng).normal();
      const { create, limit } = familyOf(name) as Required<Family>;
      return (...parameters) => (limit?.(...parameters) ?? create(...parameters)).sample(this.rng as Rng);
    };
    const options = { intrinsics: INTRINSICS, print, sample, throwRejections: true, valuesOnly: true };
    this.#code = new CompiledFunction(scalarNode(program, new Graph().input(inputs), outputs, options));
  }

  run(input: Float64Array, out: Float64Array = new Float64Array(this.outputs)): Float64Array {
    this.#code.mapRows(input, this.inputs, out, this.outputs, 1);
    return out;
  }

  dispose(): void {
    this.#code.release();
  }
}
