// The trace of a program: each operation that it does on numbers which depend on its input, in order. Work on data
// alone leaves no mark. A trace can hold millions of operations, so it is kept in typed arrays.
import type { ElementwiseOp } from "../../graph/elementwise.js";
import type { Graph } from "../../graph/graph.js";
import type { Node } from "../../graph/node.js";
import { OPERATIONS } from "../operations.js";

/** Thrown for a program that has no fixed trace, or whose trace has no vector form. It then runs as scalar code. */
export class NotVectorizable {
  constructor(readonly reason: string) {}
}

/** For a number that is AMBIGUOUS. See memory.ts. */
export const unusable = (): NotVectorizable =>
  new NotVectorizable("it reads what only the last pass of a loop left");

/** A number that depends on the input. `id` counts the inputs, and then the operations. */
export class Unknown {
  constructor(readonly id: number) {}
}

/**
 * A known number for each of the passes of a loop that are traced together. It is recorded as a constant is, and its id
 * is the reference to that.
 */
export class Column extends Unknown {
  constructor(
    id: number,
    readonly values: Float64Array,
  ) {
    super(id);
  }
}

export type Scalar = number | Unknown;

/** An argument of an operation on whole arrays. */
export type Operand = Float64Array | readonly Scalar[];

export function isSame(a: unknown, b: unknown): boolean {
  return Object.is(a, b) || (a instanceof Unknown && b instanceof Unknown && a.id === b.id);
}

export function isSameList(a: Operand, b: Operand): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!isSame(a[i], b[i])) return false;
  return true;
}

/** An operation on whole arrays. In a trace it is followed by one operation for each of its results, which picks it. */
export interface Whole {
  /** How many results it has. */
  readonly length: number;
  /** The last bit of an operand can change a result by a whole step. */
  readonly exact?: boolean;
  /**
   * The results of `count` uses, one after another. An operand's node holds its values for each use in turn, or for
   * one use if they are `shared`. It has only one value if all are equal.
   */
  build(operands: readonly Node[], count: number, shared: readonly boolean[], graph: Graph): Node;
}

/** A segment's `pass` where the run comes back from a loop or call. */
export const RESUMED = -1;
/** A segment's `pass` if each of its operations is a node of its own. */
export const APART = -2;
/** At about 40 bytes each, this keeps compiling within a few gigabytes. */
const MAX_OPERATIONS = 2 ** 25;

/** A typed array that grows. It grows fourfold, since memory costs nothing until it is touched. */
class List<Values extends Int32Array | Float64Array> {
  length = 0;

  constructor(public values: Values) {}

  /** Makes room for `count` more values, and returns the place of the first. */
  extend(count: number): number {
    if (this.length + count > this.values.length) {
      const longer = new (this.values.constructor as new (length: number) => Values)(4 * this.length);
      longer.set(this.values);
      this.values = longer;
    }
    this.length += count;
    return this.length - count;
  }
}

const integers = (): List<Int32Array> => new List(new Int32Array(1024));

function append(list: List<Int32Array>, value: number): number {
  const place = list.extend(1);
  list.values[place] = value;
  return place;
}

/** A place in the program that does one operation. Site 0 stands for the inputs. */
export interface Site {
  readonly op: ElementwiseOp;
  readonly arity: number;
  /** For a random draw, its family. The arguments are the parameters, and `op` means nothing. */
  readonly family?: string;
  /** With either of these too, `op` means nothing. A pick's argument is the operation on whole arrays. */
  readonly whole?: Whole;
  readonly picks?: boolean;
}

export class Trace {
  readonly sites: Site[] = [{ op: "broadcast", arity: 0 }];
  readonly siteOf = integers();
  /** The most arguments that an operation has. */
  arity = 3;
  /** `arity` references for each operation. A reference is an id, or the complement (~) of a place in `constants`. */
  readonly args = integers();
  readonly constants = new List(new Float64Array(1024));
  /** The arguments of each operation on whole arrays, by its id. */
  readonly operands = new Map<number, readonly Operand[]>();
  /** The loops that have such an operation inside them. */
  readonly aroundWholes = new Set<number>();
  /** The columns that are in use, by their references. */
  readonly columns = new Map<number, Column>();
  /** The next value of each carry, by its id. */
  readonly nexts = new Map<number, Scalar>();
  /** How many passes of loops were traced together. */
  passesTogether = 0;
  /** What makes its code call JavaScript for a few numbers at a time, if anything may. */
  callsOutBecause: string | undefined;

  /**
   * A segment is a stretch of the run with no loop or call in it. It starts at the operation `start`, on a `pass` of
   * the loop or call numbered `construct`, which the segment `parent` began. `path` is a hash of its branches on data.
   */
  readonly segments = {
    start: integers(),
    construct: integers(),
    pass: integers(),
    parent: integers(),
    path: integers(),
  };

  constructor(readonly inputs: number) {
    this.beginSegment(0, 0, 0);
    for (let i = 0; i < inputs; i++) this.record(0, 0, 0, 0);
  }

  get length(): number {
    return this.siteOf.length;
  }

  addSite(op: ElementwiseOp, arity: number, family?: string): number {
    // Sites with more arguments are added before the program runs, when only the inputs have references, all unused.
    for (; this.arity < arity; this.arity++) for (let i = 0; i < this.inputs; i++) append(this.args, -1);
    return this.sites.push({ op, arity, family }) - 1;
  }

  addWholeSite(whole: Whole): number {
    return this.sites.push({ op: "broadcast", arity: 0, whole }) - 1;
  }

  addPickSite(): number {
    return this.sites.push({ op: "broadcast", arity: 1, picks: true }) - 1;
  }

  siteAt(id: number): Site {
    return this.sites[this.siteOf.values[id]];
  }

  opOf(id: number): ElementwiseOp {
    return this.sites[this.siteOf.values[id]].op;
  }

  argOf(id: number, which: number): Scalar {
    const reference = this.args.values[this.arity * id + which];
    if (reference >= 0) return new Unknown(reference);
    return this.columns.get(reference) ?? this.constants.values[~reference];
  }

  referenceTo(value: Scalar): number {
    if (typeof value !== "number") {
      if (!value) throw unusable();
      if (value.id < 0) this.columns.set(value.id, value as Column);
      return value.id;
    }
    const place = this.constants.extend(1);
    this.constants.values[place] = value;
    return ~place;
  }

  record(site: number, a: Scalar, b: Scalar = 0, c: Scalar = 0, more?: readonly Scalar[]): Unknown {
    const { arity } = this.sites[site];
    // These may throw, which must not leave half an operation.
    const first = arity > 0 ? this.referenceTo(a) : -1;
    const second = arity > 1 ? this.referenceTo(b) : -1;
    const third = arity > 2 ? this.referenceTo(c) : -1;
    const rest = arity > 3 ? more?.map((value) => this.referenceTo(value)) : undefined;
    if (this.length === MAX_OPERATIONS) throw new NotVectorizable("it does too many operations to trace");
    const id = this.siteOf.extend(1);
    const at = this.args.extend(this.arity);
    const args = this.args.values;
    this.siteOf.values[id] = site;
    args[at] = first;
    args[at + 1] = second;
    args[at + 2] = third;
    for (let i = 3; i < this.arity; i++) args[at + i] = rest?.[i - 3] ?? -1;
    return new Unknown(id);
  }

  /** As `record`, but an operation on known numbers is done at once. */
  apply(site: number, args: readonly Scalar[]): Scalar {
    if (args.every((arg) => typeof arg === "number")) return OPERATIONS[this.sites[site].op](...args);
    return this.record(site, args[0], args[1], args[2], args.slice(3));
  }

  recordWhole(site: number, operands: readonly Operand[]): Unknown {
    if (operands.some((operand) => Array.isArray(operand) && operand.includes(null))) throw unusable();
    const whole = this.record(site, 0);
    this.operands.set(whole.id, operands);
    return whole;
  }

  /** Records an operation on whole arrays that is used only once. Unless picks follow, its value is all of its node. */
  derive(
    operands: readonly Operand[],
    build: (nodes: readonly Node[], graph: Graph) => Node,
    length = 1,
  ): Unknown {
    const site = this.addWholeSite({ length, build: (nodes, _count, _shared, graph) => build(nodes, graph) });
    return this.recordWhole(site, operands);
  }

  /** The results of the operation on whole arrays that has just been recorded. */
  picks(whole: Unknown, length: number, site = this.addPickSite()): Unknown[] {
    const picks = new Array<Unknown>(length);
    for (let i = 0; i < length; i++) picks[i] = this.record(site, whole);
    return picks;
  }

  column(values: Float64Array): Column {
    return new Column(this.referenceTo(Number.NaN), values);
  }

  /** Does `work` in a segment whose operations are each a node of their own. */
  apart<Result>(parent: number, work: () => Result): Result {
    this.beginSegment(0, APART, parent);
    try {
      return work();
    } finally {
      this.beginSegment(0, RESUMED, parent);
    }
  }

  /** Calls `visit` with the id of each unknown among the operands of an operation on whole arrays. */
  eachOperand(id: number, visit: (id: number) => void): void {
    for (const operand of this.operands.get(id) ?? []) {
      if (operand instanceof Float64Array) continue;
      for (let i = 0; i < operand.length; i++) {
        const value = operand[i];
        if (typeof value !== "number" && value.id >= 0) visit(value.id);
      }
    }
  }

  /** Notes that the loops around a segment hold an operation on whole arrays. */
  noteWhole(segment: number): void {
    const { construct, parent } = this.segments;
    for (let at = segment; at > 0; at = parent.values[at]) this.aroundWholes.add(construct.values[at]);
  }

  beginSegment(construct: number, pass: number, parent: number): number {
    const { segments } = this;
    append(segments.construct, construct);
    append(segments.pass, pass);
    append(segments.parent, parent);
    append(segments.path, 0);
    return append(segments.start, this.length);
  }

  /** Notes which way a branch on data went. */
  noteBranch(taken: boolean): void {
    const { values, length } = this.segments.path;
    values[length - 1] = Math.imul(values[length - 1], 31) + (taken ? 1 : 2);
  }
}
