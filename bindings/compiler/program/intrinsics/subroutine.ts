// A graph that other compiled code runs, through JavaScript, on arrays in WebAssembly memory.
import { scoped } from "../../../engine/scope.js";
import { onceEntry } from "../../emit/entry-points.js";
import { CompiledModule } from "../../emit/module.js";
import type { Node } from "../../graph/node.js";

export class Subroutine extends CompiledModule {
  constructor(output: Node) {
    super([{ result: output.graph.constant(0), output, entries: [onceEntry] }]);
  }

  /** Takes the addresses of the graph's input and of its output, which must not overlap. */
  run(input: number, output: number): void {
    scoped(() => this.exports.once(this.frameWith(), input, output));
  }
}
