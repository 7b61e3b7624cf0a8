// A node that runs code which was compiled apart from the graph, such as a program's scalar code.
//
// The code has two functions, which take addresses and then the numbers of inputs and outputs:
// - `external(out, input, image, inputs, outputs)` writes the outputs.
// - `externalAdjoint(out, input, image, weights, inputs, outputs)` writes the gradient of the outputs' weighted sum,
//   and then the outputs.
import type { KernelExports } from "../../engine/modules.js";
import { slice } from "./arrange.js";
import type { Node } from "./node.js";

const codeByImage = /* @__PURE__ */ new WeakMap<object, KernelExports>();

/** `image` is the memory that the code starts with, and may change. */
export function externalCall(code: KernelExports, image: Float64Array, input: Node, outputs: number): Node {
  codeByImage.set(image, code);
  return input.graph.make("external", [input, input.graph.data(image)], outputs, [input.length, outputs]);
}

/** The gradient of an external node's outputs, summed with these weights, followed by the outputs themselves. */
export function externalAdjoint({ graph, args, sizes }: Node, weights: Node): Node {
  return graph.make("externalAdjoint", [...args, weights], sizes[0] + sizes[1], sizes);
}

/** The gradient by an external node's input, from its partial derivatives and its adjoint `g`. `times` multiplies. */
type ChainRule = (partials: Node, g: Node, times: (a: Node, b: Node) => Node) => Node;

const partialsByImage = /* @__PURE__ */ new WeakMap<object, { count: number; chain: ChainRule }>();

/**
 * For code that finds partial derivatives as it goes, and so has no `externalAdjoint`. When it is asked for more
 * outputs than it has, it writes `count` of those derivatives after them.
 */
export function externalWithPartials(
  external: KernelExports[string],
  input: Node,
  outputs: number,
  count: number,
  chain: ChainRule,
): Node {
  const image = new Float64Array(2);
  partialsByImage.set(image, { count, chain });
  return externalCall({ external }, image, input, outputs);
}

/** What such a node contributes to the adjoint of its input. It gives nothing for any other. */
export function chainPartials(node: Node, g: Node, times: (a: Node, b: Node) => Node): Node | undefined {
  const { graph, args, length } = node;
  const partials = partialsByImage.get(args[1].values as Float64Array);
  if (!partials) return undefined;
  const all = graph.make("external", args, length + partials.count, [
    args[0].length,
    length + partials.count,
  ]);
  return partials.chain(slice(all, length, partials.count), g, times);
}

/** The function that computes a node, if it is external. */
export function externalFunction({ op, args }: Node): KernelExports[string] | undefined {
  const image = args[1]?.values;
  return image && codeByImage.get(image)?.[op];
}
