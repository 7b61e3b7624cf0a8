// A Stan program with its data, as a `Model`.
import { Graph } from "../../compiler/graph/graph.js";
import { programNode } from "../../compiler/program/program-node.js";
import { FermiacError, type Warning } from "../../core/errors.js";
import { checkedPoint } from "../../distributions/built-in.js";
import type { FactoryCall } from "../../distributions/density/table-density.js";
import { Model } from "../model/model.js";
import type { StanProgram } from "./program.js";
import { StanSpace } from "./space.js";
import { INTRINSICS } from "./translate/built-ins.js";
import type { Constants, Settings } from "./translate/constants.js";
import { Programs } from "./translate/programs.js";
import { Runner } from "./translate/runner.js";

export class StanModel extends Model {
  readonly #space: StanSpace;
  /** @internal */
  readonly scalarBecause: string | undefined;

  /** @internal */
  constructor(
    where: string,
    readonly program: StanProgram,
    constants: Constants,
    settings: Settings,
  ) {
    const programs = new Programs(where, program.tree, constants, !!settings.print);
    const input = new Graph().input(programs.dimension);
    const { node, scalarBecause } = programNode(programs.density(true), input, 1, {
      intrinsics: INTRINSICS,
      print: settings.print,
    });
    super({ input, parameters: [], reports: [], observations: [], priorTerms: [], likelihoodTerms: [node] });
    this.#space = new StanSpace(programs, settings);
    this.scalarBecause = scalarBecause;
  }

  override get names(): readonly string[] {
    return this.#space.names;
  }

  override get priorWarnings(): readonly Warning[] {
    return [{ code: "improper-prior", message: "A Stan program's priors are not known to integrate to 1." }];
  }

  override constrain(x: ArrayLike<number>): Record<string, never> {
    const point = checkedPoint(x, this.dimension).slice();
    const row = new Float64Array(this.names.length);
    const failure = this.#space.writeRow(point, row, () => this.#space.rngAt(point, 0));
    if (failure) throw failure;
    return this.#space.named(row) as never;
  }

  override unconstrain(values: unknown): Float64Array {
    return this.#space.unconstrain("unconstrain", values);
  }

  /** @internal */
  override get space(): never {
    return this.#space as never;
  }

  /** @internal */
  override explain(x: ArrayLike<number>): string | undefined {
    try {
      new Runner(this.#space.programs.density(true), this.dimension, 1).run(Float64Array.from(x));
    } catch (error) {
      if (error instanceof FermiacError) return error.message;
    }
    return undefined;
  }

  /** @internal */
  override get factoryCall(): FactoryCall {
    const { programs, settings } = this.#space;
    return { make: "stanModelFromSaved", args: [this.program, { ...programs.constants }, settings.seed] };
  }
}
