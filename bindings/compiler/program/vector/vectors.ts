// The node that holds each batch of a trace, and how to read any list of operations from those nodes.
import { broadcast, map, neg } from "../../graph/algebra.js";
import { concat, gather, indices, NARROW, slice } from "../../graph/arrange.js";
import { ARITHMETIC, type ElementwiseOp } from "../../graph/elementwise.js";
import type { Graph } from "../../graph/graph.js";
import { isConstant, type Node } from "../../graph/node.js";
import { allEqual } from "../trace/columns.js";
import {
  isSameList,
  NotVectorizable,
  type Operand,
  type Site,
  type Trace,
  type Whole,
} from "../trace/trace.js";
import { type Batches, UNUSED } from "./batches.js";

/** How many of the arrays that intrinsics have read are remembered. */
const RECENT_OPERANDS = 32;
/** Where the last bit of an argument that should be a whole number changes the result by a whole step. */
const WHOLE_NUMBERS: readonly ElementwiseOp[] = ["floor", "eq", "ne"];

/** The x of 1 + exp(x). */
function exponentOfOnePlus({ op, args }: Node): Node | undefined {
  if (op !== "add") return undefined;
  const other = isConstant(args[0], 1) ? args[1] : isConstant(args[1], 1) ? args[0] : undefined;
  return other?.op === "exp" ? other.args[0] : undefined;
}

/** The graph has one operation for what a language spells out, and its derivative shares work with it. */
export function withIdioms(op: ElementwiseOp, args: readonly Node[]): Node {
  const [a, b] = args;
  const exponent = op === "log" || op === "div" ? exponentOfOnePlus(b ?? a) : undefined;
  if (exponent && op === "log") return map("softplus", exponent);
  if (exponent && isConstant(a, 1)) return map("logistic", neg(exponent));
  if (exponent && a.op === "exp" && a.args[0] === exponent) return map("logistic", exponent);
  return map(op, ...args);
}

export class Vectors {
  readonly graph: Graph;
  readonly #recent: { list: Operand; node: Node }[] = [];
  /** Where each operation's value lies in its batch's node. */
  readonly positionOf: Int32Array;
  /** A node of length 1 holds the value that all of its batch share. */
  readonly #nodes: (Node | undefined)[];
  /** The batches that must round as the program does, and so are kept from the graph's algebra. */
  readonly #exact: Set<number>;
  readonly #data = new Map<Float64Array, Node>();

  constructor(
    readonly trace: Trace,
    readonly batches: Batches,
    sources: readonly (readonly number[])[],
    input: Node,
  ) {
    this.graph = input.graph;
    this.#nodes = [input];
    this.positionOf = new Int32Array(trace.length);
    for (const ids of batches.members) for (let i = 0; i < ids.length; i++) this.positionOf[ids[i]] = i;
    const isOneOf =
      (ops: readonly ElementwiseOp[]) =>
      (batch: number): boolean =>
        batch > 0 && ops.includes(this.opOf(batch));
    const all = [...sources.keys()];
    const passesOn = (batch: number): boolean =>
      batch > 0 &&
      (ARITHMETIC.includes(this.opOf(batch)) || !!(this.siteOf(batch).whole || this.siteOf(batch).picks));
    const nextOf = (batch: number): number[] => {
      const next = trace.nexts.get(batches.members[batch][0]);
      return typeof next === "object" && next.id >= 0 && batches.batchOf[next.id] !== UNUSED
        ? [batches.batchOf[next.id]]
        : [];
    };
    const feeding = (ops: readonly ElementwiseOp[]): Set<number> => {
      const found = new Set(
        all.filter((batch) => isOneOf(ops)(batch) || (batch > 0 && this.siteOf(batch).whole?.exact)),
      );
      for (const batch of found)
        for (const source of [...sources[batch], ...nextOf(batch)].filter(passesOn)) found.add(source);
      return found;
    };
    this.#exact = feeding([...WHOLE_NUMBERS, "lt", "le"]);
    const isPower = isOneOf(["power"]);
    for (const batch of [...feeding(WHOLE_NUMBERS)].flatMap((reader) => sources[reader].filter(isPower))) {
      // The graph takes such a power by exp and log, so 2 ** 3 need not be 8.
      if (trace.args.values[trace.arity * batches.members[batch][0] + 1] >= 0)
        throw new NotVectorizable("a power that depends on its input must be exact");
    }
    // The algebra drops an added 0, which can leave -0 where the program has 0. Only a division shows that.
    for (const batch of all.filter(isOneOf(["div"]))) {
      const divisor = trace.args.values[trace.arity * batches.members[batch][0] + 1];
      if (divisor >= 0 && isOneOf(["add", "sub"])(batches.batchOf[divisor]))
        this.#exact.add(batches.batchOf[divisor]);
    }
  }

  opOf(batch: number): ElementwiseOp {
    return this.trace.opOf(this.batches.members[batch][0]);
  }

  siteOf(batch: number): Site {
    return this.trace.siteAt(this.batches.members[batch][0]);
  }

  arityOf(batch: number): number {
    return this.siteOf(batch).arity;
  }

  /** The references to one argument of each of these operations. */
  argsOf(ids: Int32Array, which: number): Int32Array {
    const { trace } = this;
    const args = trace.args.values;
    const references = new Int32Array(ids.length);
    for (let i = 0; i < ids.length; i++) references[i] = args[trace.arity * ids[i] + which];
    return references;
  }

  /** A batch's operation on these arguments. */
  apply(batch: number, args: readonly Node[]): Node {
    const op = this.opOf(batch);
    if (!this.#exact.has(batch)) return withIdioms(op, args);
    return this.graph.make(op, args, Math.max(...args.map(({ length }) => length)));
  }

  set(batch: number, node: Node): void {
    this.#nodes[batch] = node.op === "broadcast" ? node.args[0] : node;
  }

  /** A batch that is not in a cycle is made when it is first needed. */
  nodeOf(batch: number): Node {
    if (!this.#nodes[batch]) {
      const ids = this.batches.members[batch];
      const { whole, picks, arity } = this.siteOf(batch);
      const argAt = (_: unknown, which: number): Node => this.read(this.argsOf(ids, which));
      if (whole) this.set(batch, this.#wholeNode(whole, ids));
      else
        this.set(batch, picks ? this.#picked(ids) : this.apply(batch, Array.from({ length: arity }, argAt)));
    }
    return this.#nodes[batch] as Node;
  }

  #wholeNode(whole: Whole, ids: Int32Array): Node {
    const uses = Array.from(ids, (id) => this.trace.operands.get(id) as Operand[]);
    const shared = uses[0].map((first, k) => uses.every((operands) => isSameList(operands[k], first)));
    const nodes = uses[0].map((first, k) =>
      this.#readOperands(shared[k] ? [first] : uses.map((own) => own[k])),
    );
    return whole.build(nodes, ids.length, shared, this.graph);
  }

  #dataOf(values: Float64Array): Node {
    if (!this.#data.has(values)) this.#data.set(values, this.graph.data(values));
    return this.#data.get(values) as Node;
  }

  /** As `read`, for lists of one length, end to end. */
  #readOperands(lists: readonly Operand[]): Node {
    const [first] = lists;
    if (first.length === 0) return this.graph.data(new Float64Array(0));
    if (lists.length === 1 && first instanceof Float64Array) return this.#dataOf(first);
    const isOneArray = lists.length === 1 && first.length > NARROW;
    // One node for one array lets the graph share the work on it, such as a decomposition that two statements need.
    const earlier = isOneArray && this.#recent.find(({ list }) => isSameList(list, first));
    if (earlier) return earlier.node;
    const references = new Int32Array(lists.length * first.length);
    for (let k = 0, at = 0; k < lists.length; k++)
      for (let i = 0; i < first.length; i++) references[at++] = this.trace.referenceTo(lists[k][i]);
    const node = this.read(references);
    if (isOneArray && this.#recent.push({ list: first, node }) > RECENT_OPERANDS) this.#recent.shift();
    return node;
  }

  /** The results that these operations pick. Each lies as far after the operation that it reads as its result does. */
  #picked(ids: Int32Array): Node {
    const { batchOf } = this.batches;
    const wholes = this.argsOf(ids, 0);
    const batch = batchOf[wholes[0]];
    const { length } = this.siteOf(batch).whole as Whole;
    const index = indices(ids.length, (i) => this.positionOf[wholes[i]] * length + ids[i] - wholes[i] - 1);
    return gather(this.nodeOf(batch), this.graph.data(index));
  }

  /** The values of those references that are to constants. */
  constantsOf(references: Int32Array): Float64Array {
    const constants = this.trace.constants.values;
    let count = 0;
    for (let i = 0; i < references.length; i++) count += references[i] >>> 31;
    const values = new Float64Array(count);
    for (let i = 0, k = 0; k < count; i++) if (references[i] < 0) values[k++] = constants[~references[i]];
    return values;
  }

  /** The node of a batch, if the references are to all of it in order, or if it has one value. That is the usual case. */
  #whole(references: Int32Array): Node | undefined {
    if (references[0] < 0) {
      const column = this.trace.columns.get(references[0])?.values;
      return column && (allEqual(column) ? this.graph.constant(column[0]) : this.#dataOf(column));
    }
    const { positionOf } = this;
    const { batchOf } = this.batches;
    const batch = batchOf[references[0]];
    const node = this.nodeOf(batch);
    if (references.length === 1 && this.batches.apart.has(references[0])) return node;
    if (node.length > 1 && node.length !== references.length) return undefined;
    for (let i = 0; i < references.length; i++) {
      const reference = references[i];
      if (reference < 0 || batchOf[reference] !== batch || (node.length > 1 && positionOf[reference] !== i))
        return undefined;
    }
    return node;
  }

  /** As `read`, but always with one value for each reference. */
  readAll(references: Int32Array): Node {
    return broadcast(this.read(references), references.length);
  }

  /** A node with the values that these references name, or with one value if they are all the same. */
  read(references: Int32Array): Node {
    const whole =
      allEqual(references) && references.length > 1
        ? this.read(references.subarray(0, 1))
        : this.#whole(references);
    if (whole) return whole;
    const { graph, positionOf } = this;
    const { batchOf } = this.batches;
    const parts: Node[] = [];
    const values = this.constantsOf(references);
    if (values.length > 0) {
      parts.push(allEqual(values) ? graph.constant(values[0]) : graph.data(values));
      if (values.length === references.length) return parts[0];
    }
    // The nodes that are read go end to end, after the constants, and one gather picks from them.
    const starts = new Map<Node, number>();
    const index = new Float64Array(references.length);
    let [length, constants, batch, start, stride] = [parts[0]?.length ?? 0, 0, -1, 0, 0];
    for (let i = 0; i < references.length; i++) {
      const reference = references[i];
      if (reference < 0) {
        index[i] = parts[0].length > 1 ? constants++ : 0;
        continue;
      }
      if (batchOf[reference] !== batch) {
        batch = batchOf[reference];
        const node = this.nodeOf(batch);
        if (!starts.has(node)) {
          starts.set(node, length);
          parts.push(node);
          length += node.length;
        }
        start = starts.get(node) as number;
        stride = node.length > 1 ? 1 : 0;
      }
      index[i] = start + stride * positionOf[reference];
    }
    const source = concat(parts);
    return allEqual(index) ? slice(source, index[0], 1) : gather(source, graph.data(index));
  }
}
