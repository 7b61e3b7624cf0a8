// Rewrites the compositions that cancel when a probability is near 1. 1 - logistic(x) is 0 from x = 37 on, and has
// lost half its digits by 18, but logistic(-x) is exact to rounding. The same goes for Φ, exp and tanh, for products
// and weighted means of them, for the difference of two cdfs, and for a parameter's distance from its bound.
import { add, broadcast, div, isScaled, map, mul, neg, select, sub } from "../graph/algebra.js";
import { remake } from "../graph/compound.js";
import { isElementwise } from "../graph/elementwise.js";
import { knownValues, mapNodes, type Node, REARRANGEMENTS, reachable } from "../graph/node.js";

/** The search for a complement stops this deep, so that a long chain of products cannot overflow the stack. */
const MAX_DEPTH = 200;
/** Searches that remember nothing stop this deep. */
const SHALLOW = 4;

const isOne = (node: Node): boolean => !!knownValues(node)?.every((value) => value === 1);
const isShare = (node: Node): boolean => !!knownValues(node)?.every((value) => value >= 0 && value <= 1);

/** Whether two nodes are known to be equal. An array that is passed twice makes two nodes, and so does work on it. */
function same(a: Node, b: Node, depth = 0): boolean {
  if (a === b) return true;
  const [first, second] = [a, b].map(knownValues);
  if (!first || !second) {
    const alike = a.op === b.op && a.length === b.length && isElementwise(a.op) && depth < SHALLOW;
    return alike && a.args.every((arg, k) => same(arg, b.args[k], depth + 1));
  }
  const [longer, other] = first.length < second.length ? [second, first] : [first, second];
  return longer.every((value, i) => value === other[i % other.length]);
}

/** The x of 1 + exp(x). */
function exponentIn({ op, args }: Node): Node | undefined {
  return op === "add" && args.some(isOne) ? args.find((arg) => arg.op === "exp")?.args[0] : undefined;
}

/** The x of logistic(x), which may be written out as 1 / (1 + exp(-x)) or exp(x) / (1 + exp(x)). */
function logitOf({ op, args: [a, b] }: Node): Node | undefined {
  if (op === "logistic") return a;
  const x = op === "div" ? exponentIn(b) : undefined;
  if (!x) return undefined;
  if (isOne(a)) return neg(x);
  return a.op === "exp" && a.args[0] === x ? x : undefined;
}

/** The z of Φ(z), which is traced as exp(log Φ(z)). */
function probitOf({ op, args: [a] }: Node): Node | undefined {
  return op === "exp" && a.op === "logNormalCdf" ? a.args[0] : undefined;
}

/** Whether a node is known to lie between 0 and 1. */
function isChance(node: Node, depth = 0): boolean {
  if (isShare(node) || logitOf(node) || probitOf(node)) return true;
  const { op, args } = node;
  const factors = op === "mul" || REARRANGEMENTS.includes(op);
  return (
    factors &&
    depth < SHALLOW &&
    (op === "gather" ? [args[0]] : args).every((arg) => isChance(arg, depth + 1))
  );
}

class Complements {
  readonly #found = new Map<Node, Node | undefined>();
  #depth = 0;

  /** 1 - p in a form that does not cancel, if one is known. */
  of(p: Node): Node | undefined {
    if (!this.#found.has(p) && this.#depth < MAX_DEPTH) {
      this.#depth++;
      const rest = this.#derive(p);
      this.#depth--;
      this.#found.set(p, rest && broadcast(rest, p.length));
    }
    return this.#found.get(p);
  }

  /** 1 - p in the best form that there is. */
  #best(p: Node): Node {
    return this.of(p) ?? sub(1, p);
  }

  /** bound - x, if x was made from that bound as a constrained parameter is: by adding exp(u), or a share of a width. */
  gap(bound: Node, x: Node): Node | undefined {
    const { op, args } = x;
    const [a, b] = args;
    if ((op === "slice" || op === "gather") && bound.length === 1) {
      const whole = this.gap(bound, a);
      return whole && remake(x, [broadcast(whole, a.length), ...args.slice(1)]);
    }
    if (op === "sub") return b.op === "exp" && same(bound, a) ? b : undefined;
    if (op === "mul") {
      const [width, share] = logitOf(a) ? [b, a] : [a, b];
      return logitOf(share) && same(bound, width) ? mul(width, this.#best(share)) : undefined;
    }
    const isShareOfWidth = b?.op === "mul" && b.args.some(logitOf);
    if (op !== "add" || !(isShareOfWidth || b.op === "exp")) return undefined;
    if (same(bound, a)) return neg(b);
    return isShareOfWidth ? this.gap(sub(bound, a), b) : undefined;
  }

  /** Records that `rest` was made as 1 - p, so that p is its complement in turn. */
  link(rest: Node, p: Node): Node {
    if (rest.length === p.length && !this.of(rest)) this.#found.set(rest, p);
    return rest;
  }

  #derive(p: Node): Node | undefined {
    const { op, args } = p;
    const [a, b] = args;
    const [logit, probit] = [logitOf(p), probitOf(p)];
    if (logit) return map("logistic", neg(logit));
    if (probit) return map("exp", map("logNormalCdf", neg(probit)));
    if (op === "exp") return neg(map("expm1", a));
    if (op === "sub" && isOne(a)) return b;
    if (op === "tanh") return mul(map("logistic", mul(a, -2)), 2);
    if (op === "square" && this.of(a)) return mul(this.#best(a), this.#best(neg(a)));
    if (op === "power" && this.of(a)) {
      const rest = neg(map("expm1", map("weigh", b, this.logOfRest(this.#best(a), a))));
      return select(map("lt", 0.5, a), rest, sub(1, p));
    }
    if (op === "div" && b.op === "add" && b.args.some((arg) => same(arg, a)))
      return select(map("lt", 0.5, p), div(b.args[+same(b.args[0], a)], b), sub(1, p));
    if (op === "mul") return this.#ofProduct(a, b);
    if (op === "add") return this.#ofMean(a, b) ?? this.gap(p.graph.constant(1), p);
    if (op !== "select" && !REARRANGEMENTS.includes(op)) return undefined;
    const isValue = (k: number): boolean => (op === "select" ? k > 0 : op !== "gather" || k === 0);
    if (!args.some((arg, k) => isValue(k) && this.of(arg))) return undefined;
    return remake(
      p,
      args.map((arg, k) => (isValue(k) ? this.#best(arg) : arg)),
    );
  }

  #ofProduct(a: Node, b: Node): Node | undefined {
    if (isOne(b)) return this.of(a);
    if (knownValues(b)?.every((value) => value === -1)) {
      if (a.op === "expm1") return map("exp", a.args[0]);
      if (a.op === "tanh") return mul(map("logistic", mul(a.args[0], 2)), 2);
      const below = this.gap(b, a);
      return below && neg(below);
    }
    // 1 - w p = (1 - w) + w (1 - p). Where w is a chance, and p is at most 1, both terms are positive.
    const [weight, p] = isChance(b) && this.of(a) ? [b, a] : [a, b];
    const rest = isChance(weight) ? this.of(p) : undefined;
    return rest && add(this.#best(weight), mul(weight, rest));
  }

  /** 1 - (v p + w q) = v (1 - p) + w (1 - q), for weights that add up to 1. Either of p and q may be absent. */
  #ofMean(a: Node, b: Node): Node | undefined {
    const one = a.graph.constant(1);
    const splits = (x: Node): Node[][] => [
      [x, one],
      ...(x.op === "mul" ? [[...x.args], [x.args[1], x.args[0]]] : []),
    ];
    for (const [v, p] of splits(a)) {
      for (const [w, q] of splits(b)) {
        if (!this.of(p) && !this.of(q)) continue;
        const known = isShare(v) && isShare(w);
        if (!known && this.of(v) !== w && this.of(w) !== v) continue;
        const mean = add(p === one ? 0 : mul(v, this.#best(p)), q === one ? 0 : mul(w, this.#best(q)));
        return known ? add(sub(1, add(v, w)), mean) : mean;
      }
    }
    return undefined;
  }

  /** log(1 - p), from whichever of p and `rest`, its complement, is the smaller. */
  logOfRest(p: Node, rest: Node): Node {
    const log = map("log", rest);
    if (rest.op === "exp" || rest.op === "logistic") return log;
    // This is the test that the families' own log(1 - eˣ) makes, so the two share their work.
    const small = p.op === "exp" ? map("lt", p.args[0], -Math.LN2) : map("lt", p, 0.5);
    return select(small, map("log1p", neg(p)), log);
  }
}

/** Whether a node is a cdf, or a rearrangement of one. */
function isCdf(node: Node): boolean {
  return REARRANGEMENTS.includes(node.op) ? node.args.some(isCdf) : !!(logitOf(node) ?? probitOf(node));
}

/** The log of an exp or a logistic, or of values picked from one. */
function simpleLogOf(node: Node): Node | undefined {
  const { op, args } = node;
  if (op === "exp" || op === "logistic") return map("log", node);
  const whole = op === "gather" || op === "slice" ? simpleLogOf(args[0]) : undefined;
  return whole && remake(node, [whole, ...args.slice(1)]);
}

function rewritten(node: Node, args: readonly Node[], complements: Complements): Node | undefined {
  const { op } = node;
  const [a, b] = args;
  if (op === "log1p" && !a.values) {
    const p = neg(a);
    const rest = complements.of(p);
    return rest && complements.logOfRest(p, rest);
  }
  // In a log-sum-exp, a term of Infinity would cancel with the shift to NaN.
  if (op === "decay" && a.op === "sub") return map(op, map("unshift", ...a.args));
  // exp(x) may underflow where its power does not.
  const logBase = op === "power" ? simpleLogOf(a) : undefined;
  if (logBase) return map("exp", map("weigh", b, logBase));
  // A product of such powers has a complement only as one exp.
  if (op === "mul" && args.every((arg) => arg.op === "exp" && arg.args[0].op === "weigh"))
    return map("exp", add(a.args[0], b.args[0]));
  // The test that a chance is inside the support of a beta.
  if (op === "lt" && isOne(b) && isCdf(a)) return map("lt", 0, complements.of(a) ?? sub(1, a));
  if (op === "add") {
    const other = isOne(a) ? b : isOne(b) ? a : undefined;
    return other && !isScaled(other) && !other.values ? complements.of(neg(other)) : undefined;
  }
  if (op !== "sub") return undefined;
  const [above, below] = [complements.gap(a, b), complements.gap(b, a)];
  if (above || below) return above ?? neg(below as Node);
  if (isOne(a)) {
    const rest = complements.of(b) ?? remake(node, args);
    return complements.link(rest, b);
  }
  const restOfA = isOne(b) || (isCdf(a) && isCdf(b)) ? complements.of(a) : undefined;
  if (!restOfA || isOne(b)) return restOfA && neg(restOfA);
  const restOfB = complements.of(b);
  return restOfB && select(map("lt", 0.5, b), sub(restOfB, restOfA), sub(a, b));
}

/** Nodes with the same values as `roots`, but for less rounding error. */
export function withComplements(roots: readonly Node[]): Node[] {
  const complements = new Complements();
  const visit = (node: Node, resultOf: (arg: Node) => Node): Node => {
    const args = node.args.map(resultOf);
    const better = rewritten(node, args, complements);
    return better ? broadcast(better, node.length) : remake(node, args);
  };
  return roots.map(mapNodes(reachable(roots), visit));
}
