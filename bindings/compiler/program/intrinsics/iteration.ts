// Runs a loop whose end depends on the input, for many rows that each take their own number of passes. A block of rows
// takes one pass at a time as vector code, and a row that has finished gives its place to the next. Derivatives are
// carried forwards beside the state, so nothing is stored for each pass.
import { MAX_PASSES } from "../../../../assembly/compiler/program/layout";
import { doubles } from "../../../engine/memory.js";
import { type Resident, workspace } from "../../../engine/resident.js";
import { scoped } from "../../../engine/scope.js";
import { add, broadcast, strongMul, sum } from "../../graph/algebra.js";
import { concat, slice, zeros } from "../../graph/arrange.js";
import { isElementwise } from "../../graph/elementwise.js";
import { externalWithPartials } from "../../graph/external.js";
import { Graph } from "../../graph/graph.js";
import { knownValues, loopedNodes, mapNodes, type Node, reachable } from "../../graph/node.js";
import { differentiate } from "../../passes/differentiate.js";
import { splitShortcuts } from "../../passes/shortcuts.js";
import { FAULTS } from "../faults.js";
import { Subroutine } from "./subroutine.js";

/** The rows in a block. Longer blocks waste more as the last rows finish. */
const BLOCK = 32;
/** Rows that are still running this many passes after the others start again, each on its own. */
const PATIENCE = 200;
/** Forward derivatives cost as many passes as there are of them. */
const MAX_DERIVATIVES = 96;

/** As a scan, but a carry has a value for each row. The results come first, then whether to take another pass. */
export interface Iteration {
  readonly carries: readonly Node[];
  readonly firsts: readonly Node[];
  readonly nexts: readonly Node[];
  readonly results: number;
  /** Where the loop stands in the source. */
  readonly place: string;
}

/** A derivative that is not always 0: that of a carry by one of the loop's inputs. */
interface Derivative {
  readonly carry: number;
  readonly input: number;
}

/** One pass of a block. Its input has a column for each carry, derivative and invariant, and its output for all but those. */
class Pass {
  readonly input: Node;
  readonly nexts: Node[];
  readonly #graph = new Graph();

  constructor(
    readonly loop: Loop,
    readonly rows: number,
    readonly derivatives: readonly Derivative[],
  ) {
    const { carries, nexts, invariants } = loop;
    this.input = this.#graph.input((carries.length + derivatives.length + invariants.length) * rows);
    const outer = (node: Node): Node =>
      invariants.includes(node)
        ? this.invariant(invariants.indexOf(node))
        : this.#graph.constant(node.values?.[0] as number);
    const copies = mapNodes<Node>(loopedNodes(nexts), (node, copied) => {
      if (node.op === "carry") return this.column(carries.indexOf(node));
      const args = node.args.map((arg) => copied(arg) ?? outer(arg));
      return this.#graph.make(node.op, args, Math.max(...args.map(({ length }) => length)));
    });
    this.nexts = splitShortcuts(nexts.map((next) => broadcast(copies(next) ?? outer(next), rows))).accurate;
  }

  column(k: number): Node {
    return slice(this.input, k * this.rows, this.rows);
  }

  invariant(k: number): Node {
    return this.column(this.loop.carries.length + this.derivatives.length + k);
  }

  /** For each next value, its derivative by each carry and then by each invariant, or nothing where that is 0. */
  partials(): (Node | undefined)[][] {
    const { carries, invariants } = this.loop;
    const columns = [
      ...carries.keys(),
      ...invariants.map((_, k) => carries.length + this.derivatives.length + k),
    ];
    return this.nexts.map((next) => {
      const gradient = differentiate(sum(next), this.input, true);
      const partials = columns.map((k) => slice(gradient, k * this.rows, this.rows));
      return partials.map((partial) =>
        knownValues(partial)?.every((value) => value === 0) ? undefined : partial,
      );
    });
  }

  compile(): Subroutine {
    const { derivatives, rows } = this;
    const { carries, invariants, inputs } = this.loop;
    const partials = derivatives.length > 0 ? this.partials() : [];
    const chained = derivatives.map(({ carry, input }) => {
      const at = invariants.indexOf(inputs[input]);
      let total = (at >= 0 && partials[carry][carries.length + at]) || zeros(this.input, rows);
      for (const [k, other] of derivatives.entries()) {
        const partial = other.input === input && partials[carry][other.carry];
        if (partial) total = add(total, strongMul(partial, this.column(carries.length + k)));
      }
      return total;
    });
    return new Subroutine(concat([...this.nexts, ...chained]));
  }
}

class Loop {
  readonly carries: readonly Node[];
  readonly nexts: readonly Node[];
  readonly count: number;
  /** What a pass reads from outside, other than single known numbers. */
  readonly invariants: readonly Node[];
  /** Those, and the first values, without repeats. */
  readonly inputs: readonly Node[];
  readonly derivatives: readonly Derivative[];
  readonly #code = new Map<string, Subroutine>();

  constructor(readonly iteration: Iteration) {
    const { carries, firsts, nexts } = iteration;
    [this.carries, this.nexts, this.count] = [carries, nexts, carries[0].length];
    const read = [...nexts, ...loopedNodes(nexts).flatMap(({ args }) => args)];
    this.invariants = [...new Set(read.filter((node) => !node.looped && node.values?.length !== 1))];
    this.inputs = [...new Set([...firsts, ...this.invariants])];
    this.derivatives = this.#findDerivatives();
  }

  /** The derivatives that can be other than 0, and that some result depends on. */
  #findDerivatives(): Derivative[] {
    const { carries, invariants, inputs } = this;
    const { firsts, results } = this.iteration;
    const partials = new Pass(this, 1, []).partials();
    const all = [...carries.keys()];
    const needed = new Set(all.slice(0, results));
    for (const carry of needed) for (const other of all) if (partials[carry][other]) needed.add(other);
    return inputs.flatMap((node, input) => {
      if (node.values) return [];
      const column = invariants.includes(node) ? carries.length + invariants.indexOf(node) : -1;
      const reached = new Set(all.filter((carry) => firsts[carry] === node || partials[carry][column]));
      for (const other of reached) for (const carry of all) if (partials[carry][other]) reached.add(carry);
      return all
        .filter((carry) => reached.has(carry) && needed.has(carry))
        .map((carry) => ({ carry, input }));
    });
  }

  /** Runs the rows in `queue`, `rows` at a time. `from` and `to` are the places in `doubles` of the input and output. */
  run(
    from: number,
    to: number,
    withDerivatives: boolean,
    queue: ArrayLike<number>,
    rows: number,
    budget = MAX_PASSES,
  ): number {
    const { carries, invariants, inputs, count } = this;
    const { firsts, results, place } = this.iteration;
    const derivatives = withDerivatives ? this.derivatives : [];
    const key = `${rows} ${derivatives.length}`;
    if (!this.#code.has(key)) this.#code.set(key, new Pass(this, rows, derivatives).compile());
    const code = this.#code.get(key) as Subroutine;
    const width = carries.length + derivatives.length;
    const layout: Layout = {
      loads: [
        ...firsts.flatMap((node, k) => [k * rows, from + inputs.indexOf(node) * count]),
        ...invariants.flatMap((node, k) => [(width + k) * rows, from + inputs.indexOf(node) * count]),
      ],
      seeds: derivatives.flatMap(({ carry, input }, k) => [
        (carries.length + k) * rows,
        +(firsts[carry] === inputs[input]),
      ]),
      saves: [
        ...Array.from({ length: results }, (_, k) => k),
        ...derivatives.flatMap(({ carry }, k) => (carry < results ? [carries.length + k] : [])),
      ].flatMap((column, k) => [column * rows, to + k * count]),
      going: results * rows,
    };
    let left = budget;
    const stragglers = scoped(() => {
      const state = (workspace((2 * width + invariants.length) * rows) as Resident).address >>> 3;
      const next = state + (width + invariants.length) * rows;
      const frame = code.frameWith();
      doubles.fill(0, state, next);
      const block = new Block(layout, state, rows, queue);
      for (let waited = 0; block.refill() > 0 && (rows === 1 || waited < PATIENCE); ) {
        left -= block.running;
        if (left < 0) throw FAULTS.passes(place);
        if (block.running < rows / 8) waited++;
        code.exports.once(frame, 8 * state, 8 * next);
        doubles.copyWithin(state, next, next + width * rows);
      }
      return block.rows.filter((row) => row !== IDLE);
    });
    return stragglers.length > 0 ? this.run(from, to, withDerivatives, stragglers, 1, left) : 0;
  }
}

/** Each list holds pairs: the offset of a column of the block, and where a row's value is, or what it starts as. */
interface Layout {
  readonly loads: readonly number[];
  readonly seeds: readonly number[];
  readonly saves: readonly number[];
  readonly going: number;
}

const IDLE = -1;

/** The rows that are running. Their columns start at `state` in `doubles`. */
class Block {
  readonly rows: Int32Array;
  running = 0;
  #taken = 0;

  constructor(
    readonly layout: Layout,
    readonly state: number,
    size: number,
    readonly queue: ArrayLike<number>,
  ) {
    this.rows = new Int32Array(size).fill(IDLE);
  }

  /** Saves the rows that have finished, and starts others in their places. Returns how many are running. */
  refill(): number {
    const { rows, queue } = this;
    const { loads, seeds, saves, going } = this.layout;
    const memory = doubles;
    let [taken, running] = [this.#taken, 0];
    for (let k = 0; k < rows.length; k++) {
      const at = this.state + k;
      let row = rows[k];
      while (row === IDLE || memory[at + going] === 0) {
        if (row !== IDLE)
          for (let i = 0; i < saves.length; i += 2) memory[saves[i + 1] + row] = memory[at + saves[i]];
        row = taken < queue.length ? queue[taken++] : IDLE;
        if (row === IDLE) break;
        for (let i = 0; i < loads.length; i += 2) memory[at + loads[i]] = memory[loads[i + 1] + row];
        for (let i = 0; i < seeds.length; i += 2) memory[at + seeds[i]] = seeds[i + 1];
      }
      rows[k] = row;
      if (row !== IDLE) running++;
    }
    this.#taken = taken;
    this.running = running;
    return running;
  }
}

/** The last value of each result for all the rows, one result after another. Gives nothing for a loop that is unsuited. */
export function iterate(iteration: Iteration): Node | undefined {
  const { carries, firsts, nexts, results } = iteration;
  const isOwn = (node: Node): boolean => isElementwise(node.op) || carries.includes(node);
  if (!loopedNodes(nexts).every(isOwn) || firsts.some(({ looped }) => looped)) return undefined;
  const loop = new Loop(iteration);
  const { inputs, count } = loop;
  if (loop.derivatives.length > MAX_DERIVATIVES || reachable(inputs).some((node) => carries.includes(node)))
    return undefined;
  const derivatives = loop.derivatives.filter(({ carry }) => carry < results);
  const queue = Int32Array.from({ length: count }, (_, row) => row);
  const external = (out: number, input: number, _image: number, _inputs: number, outputs: number): number =>
    loop.run(input >>> 3, out >>> 3, outputs > results * count, queue, Math.min(count, BLOCK));
  const input = concat(inputs.map((node) => broadcast(node, count)));
  return externalWithPartials(
    external,
    input,
    results * count,
    derivatives.length * count,
    (partials, g, times) =>
      concat(
        inputs.map((_, input) =>
          derivatives.reduce(
            (total, each, k) =>
              each.input === input
                ? add(total, times(slice(g, each.carry * count, count), slice(partials, k * count, count)))
                : total,
            zeros(g, count),
          ),
        ),
      ),
  );
}
