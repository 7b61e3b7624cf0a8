// Turns a cycle of batches into a scan, with one step for each pass that does any of their operations.
//
// An operation may read an earlier value of a batch in the cycle. The scan carries as many of each batch's latest values
// as are read, like a shift register. Where passes differ, as at the start of a series or at a missing observation,
// `select` on data picks each step's arguments, and a batch that a step skips leaves its register as it was.
import { broadcast, select } from "../../graph/algebra.js";
import { indices } from "../../graph/arrange.js";
import { replay, scan, statesAfter } from "../../graph/compound.js";
import type { Node } from "../../graph/node.js";
import { NotVectorizable } from "../trace/trace.js";
import { membersOfAll } from "./batches.js";
import { InOrder } from "./in-order.js";
import type { Vectors } from "./vectors.js";

const MAX_LAG = 32;
/** Every step does every batch's operation and moves every register. This bounds that, as a multiple of the work needed. */
const MAX_WASTE = 4;
const SKIPPED = -1;
/** The source of an argument that comes from outside the cycle, and of one that a skipped operation does not need. */
const [OUTSIDE, NONE] = [-1, -2];

const tooLarge = (): NotVectorizable => new NotVectorizable("a loop carries a large state from pass to pass");

/** A value that each step reads: the `lag`th latest of a batch, from earlier steps. */
interface Register {
  readonly batch: number;
  readonly lag: number;
  readonly first: Node;
  readonly carry: Node;
}

class Recurrence {
  /** For each batch, its operation at each step, or SKIPPED, and how many it has done before that step. */
  readonly #timelines = new Map<number, { ids: Int32Array; before: Int32Array }>();
  readonly #values = new Map<number, Node | undefined>();
  readonly #registers = new Map<string, Register>();
  readonly steps: number;
  /** How many more operations a step may do. */
  #budget: number;

  constructor(
    readonly vectors: Vectors,
    readonly batches: readonly number[],
  ) {
    const { batchOf, stepOf } = vectors.batches;
    if (batches.some((batch) => vectors.siteOf(batch).whole)) throw tooLarge();
    const all = membersOfAll(vectors.batches, batches);
    const beginsStep = (i: number): boolean => i === 0 || stepOf[all[i]] !== stepOf[all[i - 1]];
    this.steps = all.reduce((count, _, i) => count + +beginsStep(i), 0);
    if (this.steps < 2) throw tooLarge();
    this.#budget = (MAX_WASTE * all.length + 1000) / this.steps;
    this.#spend(batches.length);
    for (const batch of batches)
      this.#timelines.set(batch, {
        ids: new Int32Array(this.steps).fill(SKIPPED),
        before: new Int32Array(this.steps),
      });
    for (let i = 0, step = -1; i < all.length; i++) {
      if (beginsStep(i)) step++;
      const { ids } = this.#timeline(batchOf[all[i]]);
      if (ids[step] !== SKIPPED) throw tooLarge();
      ids[step] = all[i];
    }
    for (const { ids, before } of this.#timelines.values())
      for (let step = 1; step < this.steps; step++)
        before[step] = before[step - 1] + +(ids[step - 1] !== SKIPPED);
  }

  build(): void {
    const { vectors, batches, steps } = this;
    const values = batches.map((batch) => this.#valueOf(batch));
    // Making a register's next value can add the register before it, and a map's iterator sees such additions.
    const nexts = Array.from(this.#registers.values(), (register) => this.#nextOf(register));
    const registers = [...this.#registers.values()];
    const finished = scan(
      registers.map(({ carry }) => carry),
      registers.map(({ first }) => first),
      nexts,
    );
    const outside = replay(finished, values);
    for (const [i, batch] of batches.entries()) {
      const carried = nexts.indexOf(values[i]);
      vectors.set(
        batch,
        carried >= 0 ? statesAfter(finished, carried) : broadcast(outside(values[i]), steps),
      );
      const { ids } = this.#timeline(batch);
      for (let step = 0; step < steps; step++)
        if (ids[step] !== SKIPPED) vectors.positionOf[ids[step]] = step;
    }
  }

  #timeline(batch: number): { ids: Int32Array; before: Int32Array } {
    return this.#timelines.get(batch) as { ids: Int32Array; before: Int32Array };
  }

  #spend(operations: number): void {
    this.#budget -= operations;
    if (this.#budget < 0) throw tooLarge();
  }

  #where(holds: (step: number) => boolean): Node {
    this.#spend(1);
    return this.vectors.graph.data(indices(this.steps, (step) => +holds(step)));
  }

  #register(batch: number, lag: number, first = this.vectors.graph.constant(1)): Node {
    const key = `${batch} ${lag} ${first.id}`;
    if (!this.#registers.has(key)) {
      this.#spend(1);
      this.#registers.set(key, { batch, lag, first, carry: first.graph.leaf("carry", this.steps) });
    }
    return (this.#registers.get(key) as Register).carry;
  }

  #nextOf({ batch, lag, carry }: Register): Node {
    const { ids } = this.#timeline(batch);
    const newer = lag === 1 ? this.#valueOf(batch) : this.#register(batch, lag - 1);
    return ids.includes(SKIPPED)
      ? select(
          this.#where((step) => ids[step] !== SKIPPED),
          newer,
          carry,
        )
      : newer;
  }

  #valueOf(batch: number): Node {
    if (!this.#values.has(batch)) {
      this.#values.set(batch, undefined);
      const args = Array.from({ length: this.vectors.arityOf(batch) }, (_, which) =>
        this.#argument(batch, which),
      );
      this.#values.set(batch, this.vectors.apply(batch, args));
    }
    const value = this.#values.get(batch);
    if (!value) throw tooLarge();
    return value;
  }

  #argument(batch: number, which: number): Node {
    const { vectors } = this;
    const { batchOf } = vectors.batches;
    const { ids } = this.#timeline(batch);
    const references = ids.map((id) =>
      id === SKIPPED ? 0 : vectors.trace.args.values[vectors.trace.arity * id + which],
    );
    // A source inside the cycle is a batch and a lag, as one number. Lag 0 is the batch's value in the same step.
    const sources = references.map((reference, step) => {
      if (ids[step] === SKIPPED) return NONE;
      const timeline = reference < 0 ? undefined : this.#timelines.get(batchOf[reference]);
      if (!timeline) return OUTSIDE;
      const lag = timeline.before[step] - vectors.positionOf[reference];
      if (lag >= MAX_LAG) throw tooLarge();
      return batchOf[reference] * MAX_LAG + lag;
    });
    const kinds = [...new Set(sources)].filter((source) => source !== NONE);
    const startsOutside =
      kinds.length === 2 && sources.lastIndexOf(OUTSIDE) === 0 && kinds[1] % MAX_LAG === 1;
    const carried = Math.floor(kinds[1] / MAX_LAG);
    if (startsOutside) return this.#register(carried, 1, vectors.read(references.subarray(0, 1)));

    const nodeOf = (source: number): Node => {
      const [from, lag] = [Math.floor(source / MAX_LAG), source % MAX_LAG];
      if (source !== OUTSIDE) return lag === 0 ? this.#valueOf(from) : this.#register(from, lag);
      // The other steps need some value. A real one is the least likely to give NaN.
      const filler = references[sources.indexOf(OUTSIDE)];
      return vectors.read(
        references.map((reference, step) => (sources[step] === OUTSIDE ? reference : filler)),
      );
    };
    let argument = nodeOf(kinds[0]);
    for (const source of kinds.slice(1))
      argument = select(
        this.#where((step) => sources[step] === source),
        nodeOf(source),
        argument,
      );
    return argument;
  }
}

export function buildRecurrence(vectors: Vectors, uses: Int32Array, batches: readonly number[]): void {
  try {
    new Recurrence(vectors, batches).build();
  } catch (error) {
    if (!(error instanceof NotVectorizable)) throw error;
    new InOrder(vectors, uses, batches).build();
  }
}
