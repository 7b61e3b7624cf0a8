// Writes a model's formulas into a Stan program, so that a density is written once for every language.
import type { ElementwiseOp } from "../../../compiler/graph/elementwise.js";
import { Graph } from "../../../compiler/graph/graph.js";
import { type Node, reachable } from "../../../compiler/graph/node.js";
import type { Statement } from "../../../compiler/program/program.js";
import { Expression as Term } from "../../model/expression/expression.js";
import {
  capture,
  checkSizes,
  emit,
  isContainer,
  keep,
  known,
  type Numeric,
  op,
  type Scalar,
  select,
  sumOver,
} from "../code/index.js";

export type { Term };

/** A formula that works element by element. It sees which of its arguments are vectors, and the values of data. */
export type Formula = (...args: Term[]) => Term;

/** Stands for any length above 1. */
const SOME_LENGTH = 2;

/** Turns the nodes of a formula into code. Those that are the same for every element go into `hoisted`. */
class Translation {
  readonly hoisted: Statement[] = [];
  readonly #written = new Map<Node, Scalar>();
  readonly #leaves: Node[];
  readonly #root: Node;
  readonly #repeated: Set<Node>;
  #index: Scalar = 0;

  constructor(args: readonly Numeric[], build: Formula) {
    const graph = new Graph();
    const length = args.filter(isContainer).find(({ values }) => values)?.values?.length ?? SOME_LENGTH;
    this.#leaves = args.map((arg) => {
      if (!isContainer(arg)) return typeof arg === "number" ? graph.constant(arg) : graph.input(1);
      return arg.values ? graph.data(arg.values) : graph.input(length);
    });
    const terms = this.#leaves.map(
      (node, k) => new Term({ graph, shape: isContainer(args[k]) ? [length] : [], node }),
    );
    this.#root = build(...terms).tensor.node as Node;
    const seen = new Set<Node>();
    const uses = reachable([this.#root]).flatMap((node) => node.args);
    this.#repeated = new Set(uses.filter((node) => seen.has(node) || !seen.add(node)));
  }

  /** The formula's value, given element `index` of each argument. It can be written only once. */
  write(elements: readonly Scalar[], index: Scalar): Scalar {
    this.#index = index;
    for (const [k, leaf] of this.#leaves.entries()) this.#written.set(leaf, elements[k]);
    return this.#valueOf(this.#root);
  }

  #valueOf(node: Node): Scalar {
    let value = this.#written.get(node);
    if (value === undefined) {
      value = this.#repeated.has(node) ? keep(this.#compute(node)) : this.#compute(node);
      this.#written.set(node, value);
    }
    return value;
  }

  #hoist(node: Node): Scalar {
    const [statements, value] = capture(() => keep(this.#valueOf(node)));
    this.hoisted.push(...statements);
    this.#written.set(node, value);
    return value;
  }

  #compute({ op: name, args, values, length }: Node): Scalar {
    if (values) return length === 1 ? values[0] : known("vector", [length], values).at(this.#index);
    const arg = (k: number): Scalar =>
      args[k].length < length ? this.#hoist(args[k]) : this.#valueOf(args[k]);
    if (name === "broadcast") return arg(0);
    if (name === "select") {
      const test = arg(0);
      return typeof test === "number" ? arg(test !== 0 ? 1 : 2) : select(test, arg(1), arg(2));
    }
    // The range of some data, such as counts, may show which of two formulas is needed.
    if (name === "shortcut" && !args[2].values) {
      const holds = arg(2);
      if (typeof holds === "number") return arg(holds);
    }
    return op(name as ElementwiseOp, ...args.map((_, k) => arg(k)));
  }
}

/** A formula in scalars. */
export function formula(args: readonly Scalar[], build: Formula): Scalar {
  const kept = args.map(keep);
  return new Translation(kept, build).write(kept, 0);
}

/** Checks that the containers among some arguments are equally long, and returns that length if there are any. */
export function commonLength(args: readonly Numeric[]): Scalar | undefined {
  const lengths = args.filter(isContainer).map(({ length }) => length);
  for (const length of lengths) checkSizes(lengths[0], length);
  // After the error for lengths that differ, there is nothing to compute.
  const numbers = new Set(lengths.filter((length) => typeof length === "number"));
  return numbers.size > 1 ? 0 : ([...numbers][0] ?? lengths[0]);
}

/**
 * The sum of a formula over the elements of its arguments, which are scalars or have one dimension. `check` sees each
 * element of each.
 */
export function sumOfFormula(
  args: readonly Numeric[],
  build: Formula,
  check?: (elements: Scalar[]) => void,
): Scalar {
  const length = commonLength(args) ?? 1;
  if (length === 0) return 0;
  const operands = args.map((arg) => (!isContainer(arg) ? keep(arg) : length === 1 ? keep(arg.at(0)) : arg));
  const translation = new Translation(operands, build);
  const [loop, sum] = capture(() =>
    sumOver(length, (i) => {
      const elements = operands.map((arg) => (isContainer(arg) ? keep(arg.at(i)) : arg));
      check?.(elements);
      return translation.write(elements, i);
    }),
  );
  [...translation.hoisted, ...loop].forEach(emit);
  return sum;
}
