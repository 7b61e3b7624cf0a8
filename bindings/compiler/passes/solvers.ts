// The passes for solver nodes: what a failed solve does to a density, and the calls of their compiled code.
import { map, select } from "../graph/algebra.js";
import { slice } from "../graph/arrange.js";
import { remake } from "../graph/compound.js";
import { externalCall } from "../graph/external.js";
import { mapNodes, type Node, reachable } from "../graph/node.js";
import { solverOf } from "../graph/solver.js";

const isSolver = ({ op }: Node): boolean => op === "solver" || op === "linearizedSolver";

/** A function that makes a scalar -Infinity wherever a solve that `terms` use has failed. */
export function rejectingFailures(terms: readonly Node[]): (logDensity: Node) => Node {
  const solves = reachable(terms).filter((node) => isSolver(node) && solverOf(node).rejects);
  const firsts = solves.map((node) => slice(node, 0, 1));
  return (logDensity) => firsts.reduce((total, x) => select(map("eq", x, x), total, -Infinity), logDensity);
}

/** Nodes with the same values as `roots`, in which each solve is one call. One that finds derivatives gives the values too. */
export function callSolvers(roots: readonly Node[]): readonly Node[] {
  const order = reachable(roots);
  const keyOf = ({ args }: Node): string => `${args[0].id} ${args[1].id}`;
  const shortestFirst = order.filter(isSolver).sort((a, b) => a.length - b.length);
  const lengths = new Map(shortestFirst.map((node) => [keyOf(node), node.length]));
  if (lengths.size === 0) return roots;
  const calls = new Map<string, Node>();
  const visit = (node: Node, resultOf: (arg: Node) => Node): Node => {
    if (!isSolver(node)) return remake(node, node.args.map(resultOf));
    const key = keyOf(node);
    const { compiled, alwaysLinearized, linearizedLength } = solverOf(node);
    const length = alwaysLinearized ? linearizedLength : (lengths.get(key) as number);
    const call =
      calls.get(key) ?? externalCall(compiled.code, compiled.image, resultOf(node.args[0]), length);
    calls.set(key, call);
    return slice(call, 0, node.length);
  };
  return roots.map(mapNodes(order, visit));
}
