// Adds up the terms of a log density. The sum of a + b becomes the sum of a plus the sum of b, so that work on
// scalars and data leaves the loops. What remains is often a plain sum of squares or of logs, which has a cheaper
// form.
import { add, broadcast, isScaled, map, mul, neg, select, sum } from "../graph/algebra.js";
import { NARROW } from "../graph/arrange.js";
import type { Node } from "../graph/node.js";
import { groupedSumOfSquares } from "./grouped-squares.js";
import { reducedSumOfSquares } from "./least-squares.js";
import { withoutRepeats } from "./repeats.js";

/** Limits the splitting of one term, since a shared node is visited once for each path that leads to it. */
const MAX_SPLITS = 64;
/** A sum may stay loose (see `sum`) under a factor up to this, as its rounding error is then still harmless. */
const MODEST_FACTOR = 1000;

function totalOfTerm(term: Node, isLoose: boolean): Node {
  let splits = 0;
  const whole = (node: Node, loose: boolean): Node => total(withoutRepeats(node) ?? node, loose);
  const total = (node: Node, loose: boolean): Node => {
    const { op, args, length } = node;
    const [a, b] = args;
    if (splits++ < MAX_SPLITS) {
      if (op === "sum" || op === "scatter") return whole(a, loose);
      // An early return from a function leaves its whole sum under a choice.
      if (op === "select" && length === 1) return select(a, total(b, loose), total(args[2], loose));
      if (op === "transpose") return total(a, loose);
      if (op === "concat" && args.length <= NARROW && args.every((part) => part.length > NARROW))
        return args.map((part) => totalOfTerm(part, loose)).reduce((x, y) => add(x, y));
      if (op === "add" || op === "sub") {
        const [first, second] = args.map((arg) => total(broadcast(arg, length), loose));
        return add(first, op === "add" ? second : neg(second));
      }
      if (isScaled(node))
        return mul(total(a, loose && Math.abs(b.values?.[0] ?? Infinity) <= MODEST_FACTOR), b);
      if (op === "weigh" && length > 1) {
        if (a.length === 1) return map("weigh", a, total(b, false));
        if (b.length === 1) return map("weigh", sum(a), b);
      }
    }
    const squares = op === "square" && (reducedSumOfSquares(a) ?? groupedSumOfSquares(a));
    return squares || sum(withoutRepeats(node) ?? node, loose);
  };
  return whole(term, isLoose);
}

/** The sum of the values of each term. */
export function totalsOf(terms: readonly Node[]): Node[] {
  return terms.map((term) => totalOfTerm(term, true));
}
