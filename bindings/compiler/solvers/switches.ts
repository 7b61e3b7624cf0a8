// Finds the switches of a slope: the places where its formula changes with the time or the state. Each becomes an input
// that says which branch to take, so that the solver can hold it fixed during a step. See assembly/compiler/ode/switches.ts.
import { FLOOR, NOT_NEGATIVE, POSITIVE } from "../../../assembly/compiler/ode/layout";
import { neg, select, sub } from "../graph/algebra.js";
import { slice } from "../graph/arrange.js";
import { remake } from "../graph/compound.js";
import { Graph } from "../graph/graph.js";
import { mapNodes, type Node, type Op, reachable } from "../graph/node.js";
import type { Lifted } from "./closure.js";

// What a node changes with, as bits.
const TIME = 1;
const STATE = 2;

interface Rule {
  readonly kind: number;
  /** The value whose sign, or floor, gives the branch. */
  value(a: Node, b: Node): Node;
  /** For a kink, the node's value on a given branch. Any other node is the branch itself. */
  kink?(branch: Node, a: Node, b: Node): Node;
}

const RULES: Partial<Record<Op, Rule>> = {
  lt: { kind: POSITIVE, value: (a, b) => sub(b, a) },
  le: { kind: NOT_NEGATIVE, value: (a, b) => sub(b, a) },
  floor: { kind: FLOOR, value: (a) => a },
  abs: { kind: NOT_NEGATIVE, value: (a) => a, kink: (branch, a) => select(branch, a, neg(a)) },
  min: { kind: NOT_NEGATIVE, value: (a, b) => sub(b, a), kink: select },
  max: { kind: NOT_NEGATIVE, value: (a, b) => sub(a, b), kink: select },
};

export interface SwitchedSlope {
  /** The time, the state, the parameters, then the branches. */
  readonly input: Node;
  readonly slopes: readonly Node[];
  readonly switches: readonly { readonly kind: number; readonly value: Node }[];
  /** Whether it still changes with the time. */
  readonly forced: boolean;
}

/** Without `wanted`, it finds none. */
export function withSwitches({ input, outputs }: Lifted, wanted: boolean): SwitchedSlope {
  const order = reachable(outputs);
  const locked = new Set<Node>();
  const changesWith = mapNodes<number>(order, (node, changesOf) => {
    const { op, args, sizes, length } = node;
    if (node === input || (op === "slice" && args[0] === input)) {
      const start = sizes[0] ?? 0;
      return (start === 0 ? TIME : 0) | (start + length > 1 && start <= outputs.length ? STATE : 0);
    }
    const changes = args.reduce((bits, arg) => bits | changesOf(arg), 0);
    const rule = wanted && RULES[op];
    // A kink in the state is usually a guard, such as max(y, 0), which must hold at every stage of a step.
    if (!rule || changes === 0 || (rule.kink && changes !== TIME)) return changes;
    locked.add(node);
    return rule.kink ? changes : 0;
  });

  const graph = new Graph(input.graph.tooLargeMessage);
  const longer = graph.input(input.length + locked.size);
  const switches: { kind: number; value: Node }[] = [];
  const copyOf = mapNodes<Node>(order, (node, copied) => {
    const { op, length, values } = node;
    if (node === input) return slice(longer, 0, length);
    if (values) return op === "constant" ? graph.constant(values[0]) : graph.data(values);
    const args = node.args.map(copied);
    if (!locked.has(node)) return remake({ ...node, graph }, args);
    const { kind, value, kink } = RULES[op] as Rule;
    const branch = slice(longer, input.length + switches.length, 1);
    switches.push({ kind, value: value(args[0], args[1]) });
    return kink?.(branch, args[0], args[1]) ?? branch;
  });
  const forced = outputs.some((node) => changesWith(node) & TIME);
  return { input: longer, slopes: outputs.map(copyOf), switches, forced };
}
