// Turns batches that have no vector form into straight-line code, while the rest of the trace stays vectors. A sum of
// products of consecutive numbers, as in a convolution, becomes one step.
import { slice } from "../../graph/arrange.js";
import { DOT, DOT_WITH_DATA, FIRST_KIND, type Kind, straightLineNode } from "../scalar/straight-line.js";
import { allEqual } from "../trace/columns.js";
import { NotVectorizable } from "../trace/trace.js";
import { membersOfAll } from "./batches.js";
import type { Vectors } from "./vectors.js";

/** A shorter run is quicker as separate steps. */
const SHORTEST_RUN = 4;
const MAX_KINDS = 1000;
/** The words of a dot product's step. */
const DOT_WIDTH = 6;

/** The steps that do the operations of some batches. Until the end, a place in `data` is written as its complement. */
export class InOrder {
  readonly #ids: Int32Array;
  readonly #isOwn: Uint8Array;
  /** For each operation, 1 more than its place, or 0 if it has none yet. */
  readonly #places: Int32Array;
  /** The operations whose one use is by another of these. They are not outputs, and may become part of a dot product. */
  readonly #isPrivate: Uint8Array;
  readonly #inputs: Int32Array;
  readonly #outputs: number[][];
  readonly #kinds = new Map<number, Kind & { number: number }>();
  readonly #steps: number[] = [];
  readonly #data: number[] = [];
  /** Where the steps hold places in `data`. */
  readonly #dataWords: number[] = [];
  readonly #width: number;
  #count = 0;

  constructor(
    readonly vectors: Vectors,
    readonly uses: Int32Array,
    readonly batches: readonly number[],
  ) {
    const { trace, positionOf } = vectors;
    const { batchOf, members } = vectors.batches;
    this.#ids = membersOfAll(vectors.batches, batches);
    this.#isOwn = new Uint8Array(members.length);
    for (const batch of batches) this.#isOwn[batch] = 1;
    this.#places = new Int32Array(trace.length);
    this.#isPrivate = new Uint8Array(trace.length);
    this.#width = Math.max(DOT_WIDTH, 2 + trace.arity);
    const outside = new Set<number>();
    for (const id of this.#ids) {
      for (let which = 0; which < trace.arity; which++) {
        const arg = this.#arg(id, which);
        if (arg >= 0 && !this.#isOwn[batchOf[arg]]) outside.add(arg);
        else if (arg >= 0 && uses[arg] === 1) this.#isPrivate[arg] = 1;
      }
    }
    // Numbers that are neighbours in their batch are neighbours here too, and so can be a run.
    this.#inputs = Int32Array.from(outside).sort(
      (a, b) => batchOf[a] - batchOf[b] || positionOf[a] - positionOf[b],
    );
    this.#outputs = batches.map((batch) => Array.from(members[batch].filter((id) => !this.#isPrivate[id])));
    for (const id of [this.#inputs, ...this.#outputs].flatMap((ids) => [...ids]))
      this.#places[id] = ++this.#count;
    this.#findSteps();
  }

  /** How many operations each step does, on average. */
  get density(): number {
    return this.#ids.length / (this.#steps.length / this.#width);
  }

  build(): void {
    const { vectors, batches } = this;
    const [steps, firstData] = [this.#steps, this.#count];
    for (const at of this.#dataWords) steps[at] = firstData + ~steps[at];
    const line = {
      kinds: [...this.#kinds.values()],
      steps,
      width: this.#width,
      firstData,
      data: Float64Array.from(this.#data),
    };
    const count = this.#outputs.reduce((total, { length }) => total + length, 0);
    const all = straightLineNode(line, vectors.readAll(this.#inputs), count);
    let offset = 0;
    for (const [k, ids] of this.#outputs.entries()) {
      for (const [position, id] of ids.entries()) vectors.positionOf[id] = position;
      vectors.set(batches[k], slice(all, offset, ids.length));
      offset += ids.length;
    }
  }

  #arg(id: number, which: number): number {
    const { trace } = this.vectors;
    return trace.args.values[trace.arity * id + which];
  }

  #isPrivateOp(reference: number, op: string): boolean {
    return reference >= 0 && this.#isPrivate[reference] === 1 && this.vectors.trace.opOf(reference) === op;
  }

  /** Whether an operation adds a product that nothing else reads. */
  #addsProduct(id: number): boolean {
    return this.vectors.trace.opOf(id) === "add" && this.#isPrivateOp(this.#arg(id, 1), "mul");
  }

  #findSteps(): void {
    const ids = this.#ids;
    // The parts of a sum of products wait for its last addition.
    const waits = new Uint8Array(this.#places.length);
    for (const id of ids) {
      if (!this.#addsProduct(id)) continue;
      const earlier = this.#arg(id, 0);
      waits[this.#arg(id, 1)] = 1;
      if (this.#isPrivateOp(earlier, "add") && this.#addsProduct(earlier)) waits[earlier] = 1;
    }
    for (const id of ids) {
      if (waits[id]) continue;
      if (!this.#addsProduct(id)) {
        this.#addStep(id);
        continue;
      }
      const additions = [id];
      for (
        let earlier = this.#arg(id, 0);
        this.#isPrivateOp(earlier, "add") && waits[earlier];
        earlier = this.#arg(earlier, 0)
      )
        additions.push(earlier);
      additions.reverse();
      for (let first = 0; first < additions.length; ) first += this.#addRun(additions, first);
    }
  }

  /** Adds the step for as many of the additions from `first` on as make a run, or else for one. Returns how many. */
  #addRun(additions: readonly number[], first: number): number {
    const factor = (k: number, which: number): number => this.#arg(this.#arg(additions[k], 1), which);
    // How far a factor's place moves from one term to the next. Data are copied, and so suit any other.
    const strideOf = (k: number, which: number): number => {
      const [a, b] = [factor(k, which), factor(k + 1, which)];
      return a < 0 && b < 0 ? 0 : a < 0 || b < 0 ? Infinity : this.#places[b] - this.#places[a] || Infinity;
    };
    const strides = first + 1 < additions.length ? [strideOf(first, 0), strideOf(first, 1)] : [0, 0];
    const stride = strides[0] || strides[1];
    let last = first;
    if (
      Math.abs(stride) === 1 &&
      strides[0] * strides[1] >= 0 &&
      strides.every(Number.isFinite) &&
      Math.abs(strides[1]) <= 1
    )
      while (
        last + 1 < additions.length &&
        strideOf(last, 0) === strides[0] &&
        strideOf(last, 1) === strides[1]
      )
        last++;
    const length = last - first + 1;
    if (length < SHORTEST_RUN) {
      this.#addStep(this.#arg(additions[first], 1));
      this.#addStep(additions[first]);
      return 1;
    }
    const start = stride > 0 ? first : last;
    const runs = (strides[0] === 0 ? [1, 0] : [0, 1]).map((which) => {
      const place = this.#placeOf(factor(start, which));
      if (place < 0) for (let i = 1; i < length; i++) this.#placeOf(factor(start + stride * i, which));
      return place;
    });
    const rest = this.#placeOf(this.#arg(additions[first], 0));
    this.#push(runs[1] < 0 ? DOT_WITH_DATA : DOT, additions[last], [rest, ...runs, length]);
    return length;
  }

  #placeOf(reference: number): number {
    if (reference >= 0) return this.#places[reference] - 1;
    return ~(this.#data.push(this.vectors.trace.constants.values[~reference]) - 1);
  }

  #addStep(id: number): void {
    const { number, constants } = this.#kindOf(this.vectors.batches.batchOf[id]);
    this.#push(
      number,
      id,
      constants.map((value, which) => (value === undefined ? this.#placeOf(this.#arg(id, which)) : 0)),
    );
  }

  #push(kind: number, id: number, args: readonly number[]): void {
    const steps = this.#steps;
    this.#places[id] ||= ++this.#count;
    steps.push(kind, this.#places[id] - 1);
    for (let which = 0; which < this.#width - 2; which++) {
      if (args[which] < 0) this.#dataWords.push(steps.length);
      steps.push(args[which] ?? 0);
    }
  }

  #kindOf(batch: number): Kind & { number: number } {
    const { vectors } = this;
    let kind = this.#kinds.get(batch);
    if (!kind) {
      const { op, arity, whole, picks } = vectors.siteOf(batch);
      const ids = vectors.batches.members[batch];
      if (whole || picks || vectors.batches.apart.has(ids[0]) || this.#kinds.size === MAX_KINDS)
        throw new NotVectorizable("a loop carries a large state from pass to pass");
      const constants = Array.from({ length: op === "shortcut" ? 1 : arity }, (_, which) => {
        const values = vectors.constantsOf(vectors.argsOf(ids, which));
        return values.length === ids.length && allEqual(values) ? values[0] : undefined;
      });
      // There is nothing here to take over from a shortcut that fails, so its accurate formula is copied.
      kind = { op: op === "shortcut" ? "broadcast" : op, constants, number: FIRST_KIND + this.#kinds.size };
      this.#kinds.set(batch, kind);
    }
    return kind;
  }
}
