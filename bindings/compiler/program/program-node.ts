// Turns a program into a node of a graph: as vector operations where it can, and otherwise as scalar code.
import { doubles } from "../../engine/memory.js";
import { add, map, select, sum } from "../graph/algebra.js";
import { concat } from "../graph/arrange.js";
import { externalCall } from "../graph/external.js";
import { Graph } from "../graph/graph.js";
import type { Node } from "../graph/node.js";
import { countOutside } from "./bounds.js";
import type { ProgramOptions } from "./intrinsics/intrinsic.js";
import { Subroutine } from "./intrinsics/subroutine.js";
import type { Program } from "./program.js";
import { scalarNode } from "./scalar/scalar-node.js";
import type { Plan } from "./trace/run.js";
import { NotVectorizable } from "./trace/trace.js";
import { planFor, tracePlan } from "./trace/tracer.js";
import { vectorizeTrace } from "./vector/vectorize.js";

/** Vector code that calls JavaScript is slower than scalar code, unless it has about this many operations or rows. */
const WORTH_CALLING_OUT = 150;

export interface ProgramNode {
  readonly node: Node;
  /** Why the program runs as scalar code, as a clause such as "an index depends on its input". Absent if it does not. */
  readonly scalarBecause?: string;
}

/**
 * Vector code cannot stop part of the way through. Where it sees that a `fail` may be reached, scalar code runs too,
 * and throws if it is. This makes a function from such a flag to the node that does so, which is 0 unless the scalar
 * code runs and gives -Infinity. That code is compiled when it is first needed.
 */
function scalarCheck(
  program: Program,
  input: Node,
  outputs: number,
  options: ProgramOptions,
): (flag: Node) => Node {
  let code: Subroutine | undefined;
  const external = (out: number, flagged: number): number => {
    if (doubles[(flagged >>> 3) + input.length] === 0) doubles[out >>> 3] = 0;
    else {
      if (!code) {
        const result = scalarNode(program, new Graph().input(input.length), outputs, {
          ...options,
          valuesOnly: true,
        });
        code = new Subroutine(map("eq", sum(map("ne", result, -Infinity)), 0));
      }
      code.run(flagged, out);
    }
    return 0;
  };
  return (flag) => externalCall({ external }, new Float64Array(2), concat([input, flag]), 1);
}

/** The values of an input that is partly data, so that they can be indices and the bounds of loops. */
function knownParts({ op, args, sizes, length }: Node): (number | undefined)[] {
  const known = new Array<number | undefined>(length);
  if (op !== "concat") return known;
  for (const [k, { values }] of args.entries())
    for (const [i, value] of values?.entries() ?? []) known[sizes[k] + i] = value;
  return known;
}

function vectorNode(program: Program, input: Node, outputs: number, plan: Plan): Node {
  const traced = tracePlan(plan, knownParts(input), outputs);
  const { length, passesTogether, callsOutBecause } = traced.trace;
  if (callsOutBecause && length + passesTogether < WORTH_CALLING_OUT)
    throw new NotVectorizable(callsOutBecause);
  const bounded = [...traced.bounded].filter(([{ lower, upper }]) => lower > -Infinity || upper < Infinity);
  const lists = [traced.outputs, [traced.mayFail], ...bounded.map(([, values]) => values)];
  const [node, mayFail, ...tested] = vectorizeTrace(traced.trace, input, lists);
  const check = scalarCheck(program, input, outputs, plan.options);
  // A comparison keeps the check out of the gradient. Adding leaves a total that the passes can still take apart.
  const checkedIf = (flag: Node): Node => add(node, select(map("ne", check(flag), 0), -Infinity, 0));
  const fast = traced.mayFail === 0 ? node : checkedIf(mayFail);
  if (traced.bounded.size === 0) return fast;
  const { graph } = input;
  const outside = tested.reduce(
    (count, values, k) => add(count, countOutside(values, bounded[k][0])),
    graph.constant(0),
  );
  // As a shortcut, the vector code also gives way to the check wherever its result is not finite.
  return map(
    "shortcut",
    select(map("ne", check(graph.constant(1)), 0), -Infinity, node),
    fast,
    map("eq", outside, 0),
  );
}

/** The `outputs` numbers that `program` returns for `input`, which must not be known at compile time. */
export function programNode(
  program: Program,
  input: Node,
  outputs: number,
  options: ProgramOptions = {},
): ProgramNode {
  for (let together = true; ; together = false) {
    const plan = planFor(program, options, together);
    try {
      return { node: vectorNode(program, input, outputs, plan) };
    } catch (error) {
      if (!(error instanceof NotVectorizable)) throw error;
      // Tracing a loop's passes together forgets some of what they knew, so it may be the cause.
      if (!plan.wentTogether)
        return { node: scalarNode(program, input, outputs, options), scalarBecause: error.reason };
    }
  }
}
