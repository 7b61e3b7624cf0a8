// Makes an intrinsic of two routines on plain arrays: one for its value, and one for its adjoint.
import * as kernels from "#kernels/decompositions";
import { concat } from "../../../compiler/graph/arrange.js";
import { externalCall } from "../../../compiler/graph/external.js";
import type { Node } from "../../../compiler/graph/node.js";
import type { Intrinsic } from "../../../compiler/program/intrinsics/intrinsic.js";
import { doubles } from "../../../engine/memory.js";

/** The input is the arguments end to end. */
type Evaluate = (out: Float64Array, input: Float64Array, ...sizes: number[]) => void;
/** Writes the gradient, by the input, of the result's sum with these weights. */
type Adjoint = (
  out: Float64Array,
  input: Float64Array,
  result: Float64Array,
  weights: Float64Array,
  ...sizes: number[]
) => void;

const viewAt = (address: number, length: number): Float64Array =>
  doubles.subarray(address >>> 3, (address >>> 3) + length);

export function numerical(length: Intrinsic["length"], evaluate: Evaluate, adjoint: Adjoint): Intrinsic {
  function nodeFor(input: Node, sizes: readonly number[]): Node {
    const [latest, gradient] = [
      new Float64Array(input.length).fill(Number.NaN),
      new Float64Array(input.length),
    ];
    const [result, weights] = [new Float64Array(length(sizes)), new Float64Array(length(sizes))];
    // A gradient follows a value at the same input, so the latest result is kept.
    const update = (address: number): void => {
      const given = viewAt(address, input.length);
      let same = 0;
      while (same < given.length && given[same] === latest[same]) same++;
      if (same === given.length && same > 0) return;
      latest.set(given);
      evaluate(result, latest, ...sizes);
    };
    const external = (out: number, address: number): number => {
      update(address);
      doubles.set(result, out >>> 3);
      return 0;
    };
    const externalAdjoint = (out: number, address: number, _image: number, weightsAt: number): number => {
      update(address);
      weights.set(viewAt(weightsAt, weights.length));
      adjoint(gradient, latest, result, weights, ...sizes);
      doubles.set(gradient, out >>> 3);
      doubles.set(result, (out >>> 3) + input.length);
      return 0;
    };
    return externalCall({ external, externalAdjoint }, new Float64Array(2), input, result.length);
  }

  // Two functions of one matrix, such as its eigenvectors and its eigenvalues, share a node.
  const made = new WeakMap<Node, Map<string, Node>>();
  return {
    length,
    build({ args, sizes }): Node {
      const input = concat(args);
      const own = made.get(input) ?? new Map<string, Node>();
      if (!own.has(`${sizes}`)) made.set(input, own.set(`${sizes}`, nodeFor(input, sizes)));
      return own.get(`${sizes}`) as Node;
    },
  };
}

export const DECOMPOSITIONS: Readonly<Record<string, Intrinsic>> = {
  solveGeneral: numerical(
    ([size, columns]) => size * columns,
    kernels.solveGeneral,
    kernels.solveGeneralAdjoint,
  ),
  logDeterminant: numerical(() => 2, kernels.logDeterminant, kernels.logDeterminantAdjoint),
  eigenSymmetric: numerical(
    ([size]) => size * size + size,
    kernels.eigenSymmetric,
    kernels.eigenSymmetricAdjoint,
  ),
};
