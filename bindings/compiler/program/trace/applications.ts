// Traces a program's intrinsics. One on data is computed at once, and any other is recorded as a single operation on
// whole arrays. A small one that is applied many times is written out instead, so that its arithmetic can run across
// the passes of a loop, or join a scan.
import { broadcast } from "../../graph/algebra.js";
import { concat, NARROW, slice } from "../../graph/arrange.js";
import { type ElementwiseOp, isElementwise } from "../../graph/elementwise.js";
import { Graph } from "../../graph/graph.js";
import { mapNodes, type Node, REARRANGEMENTS, reachable } from "../../graph/node.js";
import { type Elements, scalarize } from "../../graph/scalarize.js";
import { CompiledIntrinsic, SizedIntrinsic } from "../intrinsics/compiled-intrinsic.js";
import { intrinsicOf, type ProgramOptions } from "../intrinsics/intrinsic.js";
import type { Application } from "../program.js";
import { isSameList, type Operand, type Scalar, type Trace, type Unknown, type Whole } from "./trace.js";

/** The most arithmetic that is written out. Each operation of it becomes code of its own. */
const MAX_EXPANSION = 600;

/** About how many scalar operations a node stands for. */
function costOf({ op, args, length, sizes }: Node): number {
  if (args.length === 0 || REARRANGEMENTS.includes(op)) return 0;
  if (isElementwise(op)) return args.length > 3 ? Infinity : length;
  if (op === "sum" || op === "scatter" || op === "largest") return args[0].length;
  if (op === "matmul") return 2 * length * sizes[1];
  if (op === "choleskyFactor") return (length * sizes[0]) / 3;
  return op === "solve" ? length * sizes[0] : Infinity;
}

const isKnown = (operand: Operand): operand is Float64Array => operand instanceof Float64Array;

type Expansion = (operands: readonly Operand[]) => Scalar[];

/** Makes the function that records an intrinsic's arithmetic one operation at a time, if there is little enough. */
function expansionOf(sized: SizedIntrinsic, lengths: readonly number[], trace: Trace): Expansion | undefined {
  if (sized.statement.program || lengths.some((length) => length > MAX_EXPANSION)) return undefined;
  const graph = new Graph();
  const inputs = lengths.map((length) => graph.input(length));
  const result = sized.build(inputs);
  const order = reachable([result]);
  if (order.reduce((cost, node) => cost + costOf(node), result.length) > MAX_EXPANSION) return undefined;
  const leaves = lengths.map((length) => Array.from({ length }, () => graph.input(1)));
  const elements = mapNodes<Elements>(order, (node, elementsOf) => {
    if (node.values) return Array.from(node.values, (value) => graph.constant(value));
    return node.op === "input" ? leaves[inputs.indexOf(node)] : scalarize(graph, node, elementsOf);
  })(result);
  const steps = reachable(elements).filter(({ op }) => op !== "input");
  const sites = steps.map(({ op, args, values }) =>
    values ? 0 : trace.addSite(op as ElementwiseOp, args.length),
  );
  return (operands) => {
    const values: Scalar[] = [];
    for (const [k, own] of leaves.entries())
      for (const [i, { id }] of own.entries()) values[id] = operands[k][i];
    for (const [i, { id, args, values: known }] of steps.entries()) {
      const scalars = args.map((arg) => values[arg.id]);
      values[id] = known ? known[0] : trace.apply(sites[i], scalars);
    }
    return elements.map(({ id }) => values[id]);
  };
}

/** An intrinsic with one set of sizes and lengths, at one place in the program. */
class Form implements Whole {
  readonly length: number;
  readonly lengths: readonly number[];
  readonly #site: number;
  readonly #pick: number;
  #onData: CompiledIntrinsic | undefined;
  #expansion: Expansion | undefined | null = null;

  constructor(
    readonly sized: SizedIntrinsic,
    operands: readonly Operand[],
    readonly trace: Trace,
  ) {
    this.length = sized.length;
    this.lengths = operands.map(({ length }) => length);
    this.#site = trace.addWholeSite(this);
    this.#pick = trace.addPickSite();
  }

  get expansion(): Expansion | undefined {
    if (this.#expansion === null) this.#expansion = expansionOf(this.sized, this.lengths, this.trace);
    return this.#expansion;
  }

  compute(operands: readonly Float64Array[]): number[] {
    const { sized, lengths } = this;
    this.#onData ??= new CompiledIntrinsic(
      sized,
      lengths,
      lengths.map(() => false),
    );
    const input = new Float64Array(this.#onData.inputs);
    for (let k = 0, offset = 0; k < lengths.length; offset += lengths[k++]) input.set(operands[k], offset);
    return Array.from(this.#onData.evaluate(input));
  }

  record(operands: readonly Operand[]): Unknown[] {
    return this.trace.picks(this.trace.recordWhole(this.#site, operands), this.length, this.#pick);
  }

  build(operands: readonly Node[], count: number, shared: readonly boolean[]): Node {
    const { sized, lengths } = this;
    const { statement, options } = sized;
    if (sized.length === 1 && intrinsicOf(options, statement.intrinsic).isElementwise)
      return new SizedIntrinsic(statement, [count], options).build(
        operands.map((node) => broadcast(node, count)),
      );
    const args = operands.map((node, k) => broadcast(node, lengths[k] * (shared[k] ? 1 : count)));
    if (count <= NARROW) {
      const argsOf = (row: number): Node[] =>
        args.map((node, k) => (shared[k] ? node : slice(node, row * lengths[k], lengths[k])));
      return concat(Array.from({ length: count }, (_, row) => sized.build(argsOf(row))));
    }
    const parameters = args.map(({ values }, k) => (shared[k] && values) || lengths[k]);
    const active = args.map(({ values }) => !values);
    const varying = args.filter((_, k) => typeof parameters[k] === "number");
    return new CompiledIntrinsic(sized, parameters, active).repeated(varying, count);
  }
}

/** The applications that one statement makes. */
export class Applications {
  /** How many have been recorded whole although they could have been written out. */
  small = 0;
  readonly #forms = new Map<string, Form>();
  #last: { form: Form; operands: readonly Operand[]; result: readonly Scalar[] } | undefined;

  constructor(
    readonly statement: Application,
    readonly trace: Trace,
    readonly options: ProgramOptions,
  ) {}

  /** The result's elements. With `expand`, it is written out if it is small. */
  apply(operands: readonly Operand[], sizes: readonly number[], expand: boolean): Scalar[] {
    const key = `${sizes} ${operands.map(({ length }) => length)}`;
    const form =
      this.#forms.get(key) ??
      new Form(new SizedIntrinsic(this.statement, sizes, this.options), operands, this.trace);
    this.#forms.set(key, form);
    // A loop often factorises the same matrix on every pass.
    const last = this.#last;
    if (last?.form === form && operands.every((operand, k) => isSameList(operand, last.operands[k])))
      return last.result.slice();
    const result = this.#resultOf(form, operands, expand);
    this.#last = { form, operands, result };
    return result.slice();
  }

  #resultOf(form: Form, operands: readonly Operand[], expand: boolean): Scalar[] {
    if (form.length === 0) return [];
    if (operands.every(isKnown)) return form.compute(operands);
    if (expand && form.expansion) return form.expansion(operands);
    if (this.#last && form.expansion) this.small++;
    return form.record(operands);
  }
}
