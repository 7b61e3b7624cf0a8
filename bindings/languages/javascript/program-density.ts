// A compiled function as a target for samplers.
import { CompiledDensity } from "../../compiler/compiled-density.js";
import type { Node } from "../../compiler/graph/node.js";
import { pairedBlockEntry } from "../../compiler/program/lanes/paired-block.js";
import type { Shape } from "../../core/point.js";

export class ProgramDensity extends CompiledDensity {
  override readonly blockEntry = pairedBlockEntry;
  readonly #shape: Shape;

  constructor(
    shape: Shape,
    input: Node,
    node: Node,
    readonly scalarBecause: string | undefined,
  ) {
    super(input, [node]);
    this.#shape = shape;
  }

  get logOffset(): number {
    return 0;
  }

  override get shape(): Shape {
    return this.#shape;
  }

  override logDensity(x: number | ArrayLike<number>): number {
    return super.logDensity(typeof x === "number" ? [x] : x);
  }
}
