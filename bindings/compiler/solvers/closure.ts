// Lifts a function that a solver will call out of the graph in which it was traced (closure conversion). Whatever it
// computes without its argument stays in that graph, is computed once for each solve, and becomes a parameter.
import { concat, slice } from "../graph/arrange.js";
import { isElementwise } from "../graph/elementwise.js";
import { Graph } from "../graph/graph.js";
import { knownValues, mapNodes, type Node, reachable } from "../graph/node.js";
import { canScalarize, type Elements, scalarize } from "../graph/scalarize.js";

/** How many operations deep to look for a parameter that follows from the others. */
const MAX_DERIVATION = 4;

/** A function in a graph of its own. It is all scalars, but for operations that cannot be written out. */
export interface Lifted {
  /** The argument, then the parameters. */
  readonly input: Node;
  readonly outputs: readonly Node[];
  /** How many of the parameters, from the first, need a gradient. */
  readonly active: number;
}

export function scalarsOf(node: Node): Node[] {
  return Array.from({ length: node.length }, (_, i) => {
    const element = slice(node, i, 1);
    return element.values ? node.graph.constant(element.values[0]) : element;
  });
}

/** The `inputs`, oldest first, then the nodes under `roots` that depend on them, arguments first. */
function dependents(roots: readonly Node[], inputs: readonly Node[]): Set<Node> {
  const found = new Set(inputs);
  for (const node of reachable(roots, ({ id }) => id > inputs[0].id))
    if (node.args.some((arg) => found.has(arg))) found.add(node);
  return found;
}

/** The elements of `result`, with all that depends on `inputs` written out, which shows what each one reads. */
function writtenOut(result: Node, inputs: readonly Node[]): Elements {
  const { graph } = result;
  const varying = dependents([result], inputs);
  const made = new Map<Node, Elements>();
  const elementsOf = (node: Node): Elements => {
    if (!made.has(node)) made.set(node, scalarsOf(node));
    return made.get(node) as Elements;
  };
  for (const node of varying) {
    const { op, args, length, sizes } = node;
    if (op === "input" || node.looped) continue;
    if (canScalarize(op)) made.set(node, scalarize(graph, node, elementsOf));
    else {
      const whole = args.map((arg) => (varying.has(arg) ? concat(elementsOf(arg)) : arg));
      made.set(node, scalarsOf(graph.make(op, whole, length, sizes)));
    }
  }
  return elementsOf(result);
}

/** A test of whether a node under `roots` needs a gradient, when none is wanted by the values of `inert`. */
export function activity(roots: readonly Node[], inert: readonly Node[]): (node: Node) => boolean {
  if (inert.length === 0) return (node) => !knownValues(node);
  const scalars = new Set(inert.flatMap(scalarsOf));
  return mapNodes<boolean>(reachable(roots), (node, isActive) => {
    if (scalars.has(node)) return false;
    if (node.op === "slice" && scalarsOf(node).every((element) => scalars.has(element))) return false;
    return node.op === "input" || node.args.some(isActive);
  });
}

/**
 * The function from `argument`, an input node of its own, to `result`, and the scalars that it takes as parameters.
 * `standIns` are later inputs, each with the node that it stands for. Nothing is computed from those beforehand.
 */
export function lift(
  result: Node,
  argument: Node,
  inert: readonly Node[],
  standIns: ReadonlyMap<Node, Node>,
): Lifted & { parameters: Node[] } {
  const inputs = [argument, ...standIns.keys()];
  const outputs = writtenOut(result, inputs);
  const varying = dependents(outputs, inputs);
  for (const node of varying)
    if (standIns.has(node.op === "slice" ? node.args[0] : node)) varying.delete(node);
  const actual = (node: Node): Node => {
    const whole = node.op === "slice" && standIns.get(node.args[0]);
    return whole ? slice(whole, node.sizes[0], 1) : (standIns.get(node) ?? node);
  };
  const read = [...outputs, ...[...varying].flatMap(({ args }) => args)];
  const outside = read.filter((node) => !varying.has(node) && !node.values);
  const captured = new Set(outside.flatMap(scalarsOf).filter(({ values }) => !values));
  // Each parameter costs a set of sensitivities, so one such as a + b, beside a and b, is better computed again.
  const follows = ({ op, args }: Node, depth: number): boolean =>
    depth > 0 &&
    isElementwise(op) &&
    args.every((arg) => arg.values || captured.has(arg) || follows(arg, depth - 1));
  const needed = [...captured].filter((node) => !follows(node, MAX_DERIVATION));
  const wholeOf = (node: Node): Node => standIns.get(node.op === "slice" ? node.args[0] : node) ?? node;
  const needsGradient = activity(needed.map(wholeOf), inert);
  const isActive = (node: Node): boolean => needsGradient(wholeOf(node));
  const active = needed.filter(isActive);
  const parameters = [...active, ...needed.filter((node) => !isActive(node))];

  const graph = new Graph(result.graph.tooLargeMessage);
  const input = graph.input(argument.length + parameters.length);
  const copies = new Map(parameters.map((node, i) => [node, slice(input, argument.length + i, 1)]));
  copies.set(argument, slice(input, 0, argument.length));
  const copyOf = (node: Node): Node => {
    const copy = copies.get(node) ?? makeCopy(node);
    copies.set(node, copy);
    return copy;
  };
  const makeCopy = (node: Node): Node => {
    const { op, args, length, sizes, values } = node;
    if (values) return length === 1 ? graph.constant(values[0]) : graph.data(values);
    if (length > 1 && !varying.has(node)) return concat(scalarsOf(node).map(copyOf));
    if (op === "slice") return slice(copyOf(args[0]), sizes[0], length);
    return graph.make(op, args.map(copyOf), length, sizes);
  };
  // Going in order keeps the recursion shallow.
  for (const node of varying) copyOf(node);
  return { input, outputs: outputs.map(copyOf), active: active.length, parameters: parameters.map(actual) };
}
