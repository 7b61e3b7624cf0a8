// Runs a loop whose end depends on the input, for many rows that each take their own number of passes. A block of rows
// takes one pass at a time as vector code, and a row that has finished gives its place to the next. Derivatives are
// carried forwards beside the state, so nothing is stored for each pass.
import { kernelModule } from "#kernels/program";
import * as L from "../../../../assembly/compiler/program/layout";
import { doubles, ints } from "../../../engine/memory.js";
import { load } from "../../../engine/modules.js";
import { type Resident, workspace } from "../../../engine/resident.js";
import { scoped } from "../../../engine/scope.js";
import { add, broadcast, select, strongMul, sum } from "../../graph/algebra.js";
import { concat, slice, zeros } from "../../graph/arrange.js";
import { ARITHMETIC, isElementwise } from "../../graph/elementwise.js";
import { externalWithPartials } from "../../graph/external.js";
import { Graph } from "../../graph/graph.js";
import { knownValues, loopedNodes, mapNodes, type Node, type Op, reachable } from "../../graph/node.js";
import { differentiate } from "../../passes/differentiate.js";
import { splitShortcuts } from "../../passes/shortcuts.js";
import { FAULTS } from "../faults.js";
import { Subroutine } from "./subroutine.js";

/** The rows in a block, if there are many. A longer block wastes more as the last rows finish. */
const BLOCK = 64;
/** Rows that are still running this many passes after the others start again, each on its own. */
const PATIENCE = 200;
/** Forward derivatives cost as many passes as there are of them. */
const MAX_DERIVATIVES = 96;

/** A pass of so few operations, all of them these, costs less than looking for finished rows does. Several are run at once. */
const FEW_OPERATIONS = 24;
const CHEAP: readonly Op[] = ["carry", ...ARITHMETIC, "lt", "le", "eq", "ne"];
const UNROLLED = 4;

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
    const pass = (state: readonly Node[]): Node[] => {
      const copies = mapNodes<Node>(loopedNodes(nexts), (node, copied) => {
        if (node.op === "carry") return state[carries.indexOf(node)];
        const args = node.args.map((arg) => copied(arg) ?? outer(arg));
        return this.#graph.make(node.op, args, Math.max(...args.map(({ length }) => length)));
      });
      return nexts.map((next) => broadcast(copies(next) ?? outer(next), rows));
    };
    let state = pass(carries.map((_, k) => this.column(k)));
    // A row that has finished keeps its state through the other passes.
    for (let k = 1; k < loop.unrolled; k++) {
      const before = state;
      state = pass(before).map((next, carry) => select(before[loop.iteration.results], next, before[carry]));
    }
    this.nexts = splitShortcuts(state).accurate;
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
  /** How many passes a block takes at a time. */
  readonly unrolled: number;
  /** What a pass reads from outside, other than single known numbers. */
  readonly invariants: readonly Node[];
  /** Those, and the first values, without repeats. */
  readonly inputs: readonly Node[];
  readonly derivatives: readonly Derivative[];
  readonly #code = new Map<number, { code: Subroutine; plan: Int32Array }>();

  constructor(readonly iteration: Iteration) {
    const { carries, firsts, nexts } = iteration;
    [this.carries, this.nexts, this.count] = [carries, nexts, carries[0].length];
    const body = loopedNodes(nexts);
    this.unrolled =
      body.length <= FEW_OPERATIONS && body.every(({ op }) => CHEAP.includes(op)) ? UNROLLED : 1;
    const read = [...nexts, ...body.flatMap(({ args }) => args)];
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

  /** The code for a block of `rows` rows, and its plan, which assembly/compiler/program/layout.ts describes. */
  #blockOf(rows: number, withDerivatives: boolean): { code: Subroutine; plan: Int32Array } {
    const key = withDerivatives ? -rows : rows;
    const made = this.#code.get(key);
    if (made) return made;
    const { carries, invariants, inputs, count } = this;
    const { firsts, results } = this.iteration;
    const derivatives = withDerivatives ? this.derivatives : [];
    const width = carries.length + derivatives.length;
    const loads = [
      ...firsts.flatMap((node, k) => [k * rows, inputs.indexOf(node) * count]),
      ...invariants.flatMap((node, k) => [(width + k) * rows, inputs.indexOf(node) * count]),
    ];
    const seeds = derivatives.flatMap(({ carry, input }, k) => [
      (carries.length + k) * rows,
      +(firsts[carry] === inputs[input]),
    ]);
    const saves = [
      ...Array.from({ length: results }, (_, k) => k),
      ...derivatives.flatMap(({ carry }, k) => (carry < results ? [carries.length + k] : [])),
    ].flatMap((column, k) => [column * rows, k * count]);
    const plan = Int32Array.of(
      ...new Array(L.LOADS).fill(0),
      ...loads,
      ...seeds,
      ...saves,
      ...new Array(rows).fill(L.IDLE),
    );
    plan[L.BLOCK_ROWS] = rows;
    plan[L.STATE_LENGTH] = width * rows;
    plan[L.GOING_COLUMN] = results * rows;
    plan[L.SEEDS] = L.LOADS + loads.length;
    plan[L.SAVES] = plan[L.SEEDS] + seeds.length;
    plan[L.ROWS] = plan.length - rows;
    const block = { code: new Pass(this, rows, derivatives).compile(), plan };
    this.#code.set(key, block);
    return block;
  }

  /** Runs the rows from `first` up to `end`. Takes the addresses of the input and output, and returns its count of passes. */
  run(
    input: number,
    output: number,
    withDerivatives: boolean,
    first: number,
    end: number,
    before = 0,
  ): number {
    const rows = Math.min(end - first, end - first < 4 * BLOCK ? BLOCK / 2 : BLOCK);
    const { code, plan } = this.#blockOf(rows, withDerivatives);
    const { refillBlock } = load(kernelModule);
    let passes = before;
    const stragglers = scoped(() => {
      const length = plan[L.STATE_LENGTH] + this.invariants.length * rows;
      const block = (workspace(2 * length + plan.length) as Resident).address;
      const [next, own, frame] = [block + 8 * length, block + 16 * length, code.frameWith()];
      const words = own >>> 2;
      doubles.fill(0, block >>> 3, own >>> 3);
      ints.set(plan, words);
      [ints[words + L.NEXT_ROW], ints[words + L.END_ROW]] = [first, end];
      for (let waited = 0; ; code.exports.once(frame, block, next)) {
        const running = refillBlock(own, block, next, input, output);
        passes += running * this.unrolled;
        if (passes > L.MAX_PASSES) throw FAULTS.passes(this.iteration.place);
        if (running === 0) return [];
        if (running < rows / 4 && ++waited > PATIENCE) break;
      }
      return ints.slice(words + plan[L.ROWS], words + plan.length).filter((row) => row !== L.IDLE);
    });
    for (const row of stragglers) passes = this.run(input, output, withDerivatives, row, row + 1, passes);
    return passes;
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
  const external = (out: number, input: number, _image: number, _inputs: number, outputs: number): number =>
    loop.run(input, out, outputs > results * count, 0, count);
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
