// Turns a small program into a graph of scalars for one point, which passes/vectorize.ts then spreads across many.
import { slice } from "../graph/arrange.js";
import { ARITHMETIC, type ElementwiseOp } from "../graph/elementwise.js";
import type { Node } from "../graph/node.js";
import type { Program } from "./program.js";
import { NotVectorizable, type Scalar, Unknown } from "./trace/trace.js";
import { traceProgram } from "./trace/tracer.js";
import { countUses } from "./vector/batches.js";
import { withIdioms } from "./vector/vectors.js";

/** A longer program has loops over data, and is better vectorised along those. */
const MAX_OPERATIONS = 1000;
const DISCONTINUOUS: readonly ElementwiseOp[] = ["floor", "lt", "le", "eq", "ne"];

export interface PointGraph {
  /** They are NaN where the program fails. */
  readonly outputs: readonly Node[];
  /** The nodes that must round as the program does, since their last bit can change a result by a whole step. */
  readonly exact: ReadonlySet<Node>;
}

/** The program's input is the values of `inputs`, end to end. Throws `NotVectorizable` unless it is small and has a trace. */
export function pointGraph(
  program: Program,
  inputs: readonly Node[],
  outputs: number,
  draw: (family: string, parameters: Node[]) => Node,
): PointGraph {
  const { graph } = inputs[0];
  const nodes = inputs.flatMap((input) => Array.from({ length: input.length }, (_, i) => slice(input, i, 1)));
  const { trace, outputs: results } = traceProgram(program, nodes.length, outputs, true);
  if (trace.length > MAX_OPERATIONS) throw new NotVectorizable("it is long");
  const uses = countUses(
    trace,
    results.map((value) => trace.referenceTo(value)),
  );
  const siteOf = (id: number): (typeof trace.sites)[number] => trace.sites[trace.siteOf.values[id]];
  const argsOf = (id: number): Scalar[] =>
    Array.from({ length: siteOf(id).arity }, (_, i) => trace.argOf(id, i));

  const feedsStep = new Set<number>();
  for (let id = trace.length - 1; id >= trace.inputs; id--) {
    const { op } = siteOf(id);
    if (op === "power" && feedsStep.has(id) && trace.argOf(id, 1) instanceof Unknown)
      throw new NotVectorizable("a power that depends on its input must be exact");
    if (DISCONTINUOUS.includes(op)) feedsStep.add(id);
    else if (!ARITHMETIC.includes(op)) feedsStep.delete(id);
    if (uses[id] > 0 && feedsStep.has(id))
      for (const arg of argsOf(id)) if (arg instanceof Unknown) feedsStep.add(arg.id);
  }

  const exact = new Set<Node>();
  const nodeOf = (value: Scalar): Node =>
    value instanceof Unknown ? nodes[value.id] : graph.constant(value);
  for (let id = trace.inputs; id < trace.length; id++) {
    if (uses[id] === 0) continue;
    const { op, family } = siteOf(id);
    const args = argsOf(id).map(nodeOf);
    if (family) nodes[id] = draw(family, args);
    else if (!feedsStep.has(id)) nodes[id] = withIdioms(op, args);
    else {
      nodes[id] = graph.make(op, args, 1);
      exact.add(nodes[id]);
    }
  }
  return { outputs: results.map(nodeOf), exact };
}
