// The last pass before code is emitted: it rewrites compound functions, such as softplus, in the operations that the
// emitter knows. A function and its derivative come to share one exp, and a sum of logs becomes the log of a product.
import { add, div, isNegated, map, mul, neg, select, sub, sum } from "../graph/algebra.js";
import { slice } from "../graph/arrange.js";
import { remake, skipsZeros } from "../graph/compound.js";
import { externalAdjoint } from "../graph/external.js";
import { type KernelOp, mapNodes, type Node, reachable } from "../graph/node.js";
import { difference } from "./derivatives.js";
import { VECTOR_FORMS } from "./special-functions.js";

/** exp(-|x|). */
function decayOf(x: Node): Node {
  return map("decay", neg(map("abs", x)));
}

/** log(1 + x). A correction restores what was lost in rounding 1 + x. `inUnitInterval` promises that 0 ≤ x ≤ 1. */
function log1pOf(x: Node, inUnitInterval: boolean): Node {
  if (x.length === 1) return x.graph.make("log1p", [x], 1);
  const rounded = x.graph.make("add", [x, x.graph.constant(1)], x.length);
  const lost = div(sub(x, sub(rounded, 1)), rounded);
  if (inUnitInterval) return add(map("logOfNormal", rounded), lost);
  return add(map("log", rounded), select(map("eq", lost, lost), lost, 0));
}

/** Splits a softplus or logAddExp into peak + log(1 + rest), where the rest is at most 1 and so cannot overflow. */
function peakAndRest(op: string, [a, b]: readonly Node[]): [Node, Node] {
  return op === "softplus"
    ? [map("larger", a, 0), decayOf(a)]
    : [map("larger", a, b), decayOf(difference(a, b))];
}

function logisticOf(x: Node): Node {
  const small = decayOf(x);
  const negated = isNegated(x);
  // Testing what is under a negation lets logistic(x) and logistic(-x) share one comparison.
  const positive = map("lt", 0, negated ? x.args[0] : x);
  return mul(negated ? select(positive, small, 1) : select(positive, 1, small), div(1, add(small, 1)));
}

function sumLog(x: Node): Node {
  const flushes = x.op === "flush";
  return x.graph.make("sumLog", flushes ? x.args : [x], 1, [x.length, +flushes]);
}

/** A sum of logs as the log of a product, if `op` ends in a log. Tiny terms lose their relative accuracy. */
function looseSum(op: string, args: readonly Node[]): Node | undefined {
  if (op === "log" || op === "logOfDecays") return sumLog(args[0]);
  if (op === "log1p") return sumLog(add(args[0], 1));
  if (op !== "softplus" && op !== "logAddExp") return undefined;
  const [peak, rest] = peakAndRest(op, args);
  return add(sum(peak), sumLog(add(rest, 1)));
}

/** For a shorter vector, calling the `exponentials` kernel costs more than it saves. */
const LEAST_EXPONENTIALS = 32;

/** The kernel that does this operation faster than a fused loop would, if there is one. */
function kernelFor({ op, length, looped }: Node): KernelOp | undefined {
  if (length === 1 || looped) return undefined;
  if (op === "exp") return length >= LEAST_EXPONENTIALS ? "exponentials" : undefined;
  return op === "sin" ? "sines" : op === "cos" ? "cosines" : undefined;
}

/** Lists the entries of the left side that are not 0, so that no call has to look for them. */
function sparseMatmul({ graph, args: [left, right], length, sizes }: Node): Node {
  const [rows, inner] = sizes;
  const values = left.values as Float64Array;
  const places: number[] = [];
  for (let row = 0; row < rows; row++) {
    const start = places.push(0);
    for (let k = 0; k < inner; k++) if (values[row * inner + k] !== 0) places.push(k);
    places[start - 1] = places.length - start;
  }
  return graph.make("sparseMatmul", [left, graph.data(Float64Array.from(places)), right], length, sizes);
}

function lowerNode(node: Node, lowered: (node: Node) => Node): Node {
  const { op } = node;
  const args = node.args.map(lowered);
  if (op === "sum" && node.sizes[0] === 1) {
    const [terms] = node.args;
    return looseSum(terms.op, terms.args.map(lowered)) ?? remake(node, args);
  }
  if (op === "softplus" || op === "logAddExp") {
    const [peak, rest] = peakAndRest(op, args);
    return add(peak, log1pOf(rest, true));
  }
  if (op === "unshift") return difference(args[0], args[1]);
  if (op === "logistic") return logisticOf(args[0]);
  if (op === "log1p") return log1pOf(args[0], false);
  // This bypasses `map`, whose rules could turn the log back into a softplus or log1p.
  if (op === "log" || op === "logOfDecays") return node.graph.make("log", args, node.length);
  const remade = remake(node, args);
  if (remade.op === "matmul" && skipsZeros(remade.args[0], remade.sizes[0], remade.sizes[2]))
    return sparseMatmul(remade);
  const kernel = kernelFor(remade);
  if (kernel) return node.graph.make(kernel, remade.args, remade.length, [remade.length]);
  return (remade.length > 1 && VECTOR_FORMS[remade.op]?.(...remade.args)) || remade;
}

/** Nodes with the same values as `roots`, ready to emit. */
export function lower(roots: readonly Node[]): Node[] {
  const order = reachable(roots);
  const differentiated = order.filter(({ op }) => op === "externalAdjoint").map(({ args }) => args[1]);
  const externals = order.filter(({ op }) => op === "external");
  const visit = (node: Node, lowered: (arg: Node) => Node): Node => {
    const result = lowerNode(node, lowered);
    const longer =
      node.op === "external" &&
      externals.find(
        ({ args, length }) => length > node.length && args.every((arg, i) => arg === node.args[i]),
      );
    // The run that gives partial derivatives gives the values before them.
    if (longer)
      return slice(node.graph.make("external", result.args, longer.length, longer.sizes), 0, node.length);
    if (node.op !== "external" || node.length > 1 || !differentiated.includes(node.args[1])) return result;
    // The run that records the tape gives the value as well.
    return slice(externalAdjoint(result, node.graph.constant(1)), node.sizes[0], 1);
  };
  return roots.map(mapNodes(order, visit));
}
