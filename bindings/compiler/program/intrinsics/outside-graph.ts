// Operations on the input that the graph has no code for: those on whole numbers, and an index that is not known. They
// run in JavaScript, a vector at a time, so that the work around them can stay vector code.
import { doubles } from "../../../engine/memory.js";
import { broadcast } from "../../graph/algebra.js";
import { concat, zeros } from "../../graph/arrange.js";
import { externalCall, externalWithPartials } from "../../graph/external.js";
import type { Node } from "../../graph/node.js";
import { SCALAR_ONLY } from "../operations.js";

export function scalarOnlyNode(op: keyof typeof SCALAR_ONLY, args: readonly Node[]): Node {
  const count = Math.max(...args.map(({ length }) => length));
  const compute: (a: number, b: number) => number = SCALAR_ONLY[op];
  const second = (args.length - 1) * count;
  const external = (out: number, input: number, _image: number, _inputs: number, outputs: number): number => {
    const [from, to] = [input >>> 3, out >>> 3];
    for (let i = 0; i < count; i++) doubles[to + i] = compute(doubles[from + i], doubles[from + second + i]);
    // The derivative of a remainder by its divisor is minus the whole quotient.
    for (let i = 0; i < outputs - count; i++)
      doubles[to + count + i] = (doubles[to + i] - doubles[from + i]) / doubles[from + second + i];
    return 0;
  };
  const input = concat(args.map((arg) => broadcast(arg, count)));
  return externalWithPartials(
    external,
    input,
    count,
    op === "remainder" ? count : 0,
    (partials, g, times) => {
      if (op === "remainder") return concat([g, times(g, partials)]);
      return op === "toFloat32" ? g : zeros(g, input.length);
    },
  );
}

/** table[index[i]] for each i, or 0 where there is no such element. */
export function lookupNode(table: Node, index: Node): Node {
  const { length: count } = index;
  // Data need not be copied beside the indices.
  const { values } = table;
  const external = (out: number, input: number): number => {
    const [from, to] = [input >>> 3, out >>> 3];
    const source = values ?? doubles.subarray(from + count, from + count + table.length);
    for (let i = 0; i < count; i++) doubles[to + i] = source[doubles[from + i]] ?? 0;
    return 0;
  };
  if (values) return externalWithPartials(external, index, count, 0, (_, g) => zeros(g, count));
  const externalAdjoint = (
    out: number,
    input: number,
    _image: number,
    weights: number,
    inputs: number,
  ): number => {
    const gradient = doubles
      .subarray(out >>> 3, (out >>> 3) + inputs)
      .fill(0)
      .subarray(count);
    for (let i = 0; i < count; i++) gradient[doubles[(input >>> 3) + i]] += doubles[(weights >>> 3) + i];
    return external(out + 8 * inputs, input);
  };
  return externalCall({ external, externalAdjoint }, new Float64Array(2), concat([index, table]), count);
}
