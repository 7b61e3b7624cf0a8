// A node that runs a numerical solver, such as one for differential equations.
//
// Its arguments are the solver's input and a description of the problem, which is data. So a saved graph holds the whole
// problem and none of its code, and a checkpoint's hash does not depend on how it is compiled.
import type { KernelExports } from "../../engine/modules.js";
import { pinned, type Resident, viewOf, workspace } from "../../engine/resident.js";
import { scoped } from "../../engine/scope.js";
import type { Node } from "./node.js";

export interface Solver {
  /** The length of a `linearizedSolver` node: the outputs, then whatever `gradient` needs. */
  readonly linearizedLength: number;
  /** Whether compiled code finds the derivatives even where it needs none, so that the values are the same either way. */
  readonly alwaysLinearized: boolean;
  /** Whether a density is -Infinity wherever this solver fails, even if it would not be NaN. */
  readonly rejects: boolean;
  /** As external.ts describes. The number of outputs says which of the two nodes to compute. A failure fills them with NaN. */
  readonly compiled: { readonly code: KernelExports; readonly image: Float64Array };
  /** The gradient of the outputs' weighted sum. `times` multiplies a row by a matrix with this many columns. */
  gradient(linearized: Node, weights: Node, times: (row: Node, matrix: Node, columns: number) => Node): Node;
}

const solverByDescription = /* @__PURE__ */ new WeakMap<object, Solver>();

export function linkSolver(description: Float64Array, solver: Solver): void {
  solverByDescription.set(description, solver);
}

/** The solver of a `solver` or `linearizedSolver` node. */
export function solverOf({ args }: Node): Solver {
  return solverByDescription.get(args[1].values as Float64Array) as Solver;
}

/** The same solve, which also finds its derivatives. */
export function linearized(node: Node): Node {
  return node.graph.make("linearizedSolver", node.args, solverOf(node).linearizedLength);
}

/** Fills `out` with the values of either node. */
export function runSolver(input: Float64Array, description: Float64Array, out: Float64Array): void {
  const { code, image } = (solverByDescription.get(description) as Solver).compiled;
  scoped(() => {
    const [result, from, memory] = [workspace(out.length), pinned(input), pinned(image)] as Resident[];
    code.external(result.address, from.address, memory.address, input.length, out.length);
    out.set(viewOf(result));
  });
}
