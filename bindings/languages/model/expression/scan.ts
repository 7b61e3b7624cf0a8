// `m.scan`: turns a user's step function into a recurrence in the graph. The function is called only once, with
// values that stand for every step at once.

import { broadcast } from "../../../compiler/graph/algebra.js";
import { indices } from "../../../compiler/graph/arrange.js";
import { replay, scan, statesAfter } from "../../../compiler/graph/compound.js";
import type { Graph } from "../../../compiler/graph/graph.js";
import { loopedNodes, type Node } from "../../../compiler/graph/node.js";
import { checkCount, checkFunction } from "../../../core/checks.js";
import { invalid } from "../../../core/errors.js";
import { namesOf, pack, packStrictly, unpack } from "./bundles.js";
import { lastAxisParts, requireRank, stacked, transposed } from "./indexing.js";
import {
  describe,
  elementsOf,
  flatSlice,
  joinTensors,
  outsideStep,
  sameShape,
  shapeError,
  sizeOf,
  type Tensor,
} from "./tensor.js";

const WHERE = "m.scan";
const MAX_STEPS = 2 ** 27;

/** The shape that holds a state for every step. A matrix state is flattened into a row. */
function historyShape(steps: number, { shape }: Tensor): number[] {
  return shape.length === 0 ? [steps] : [steps, sizeOf(shape)];
}

type Advance = (state: readonly Tensor[], items: readonly Tensor[]) => Tensor[];

/** Calls the step once for each item, and makes no loop. It serves fewer than two steps, and a scan inside another. */
function unrolled(firsts: Tensor[], sequences: Tensor[], steps: number, advance: Advance): Tensor[] {
  const history: Tensor[][] = [];
  for (let t = 0; t < steps; t++) {
    const items = sequences.map((sequence) =>
      flatSlice(sequence, sequence.shape.slice(1), t * (sequence.shape[1] ?? 1)),
    );
    history.push(advance(history.at(-1) ?? firsts, items));
  }
  return firsts.map((first, k) =>
    joinTensors([flatSlice(first, [0], 0), ...history.map((state) => state[k])], historyShape(steps, first)),
  );
}

/** Calls the step once, on carries, and makes a scan node of what it returns. */
function looped(
  graph: Graph,
  firsts: Tensor[],
  sequences: Tensor[],
  steps: number,
  advance: Advance,
): Tensor[] {
  const step = {};
  const state = firsts.map(({ shape, label }) => {
    const elements = Array.from({ length: sizeOf(shape) }, () => graph.leaf("carry", steps));
    return { graph, shape, label, elements, step };
  });
  const items = sequences.map((sequence) => {
    const columns = sequence.shape.length === 1 ? [sequence] : lastAxisParts(sequence);
    const elements = columns.map(({ node }) => node as Node);
    return { graph, shape: sequence.shape.slice(1), label: sequence.label, elements, step };
  });
  const results = advance(state, items);
  if (results.some((result) => result.step && result.step !== step)) throw outsideStep(WHERE);

  // A part of the state that no step reads is only an output, and is computed outside the loop.
  const carries = state.flatMap(({ elements }) => elements);
  const nexts = results.flatMap(elementsOf);
  const read = new Set(loopedNodes(nexts));
  const kept = <Value>(values: readonly Value[]): Value[] => values.filter((_, k) => read.has(carries[k]));
  const finished =
    read.size > 0 ? scan(kept(carries), kept(firsts.flatMap(elementsOf)), kept(nexts)) : undefined;
  const outside = finished ? replay(finished, nexts) : (node: Node): Node => node;
  let position = 0;
  const histories = nexts.map((next, k) =>
    finished && read.has(carries[k]) ? statesAfter(finished, position++) : broadcast(outside(next), steps),
  );
  return results.map(({ shape, label }) => {
    const columns = histories
      .splice(0, sizeOf(shape))
      .map((node) => ({ graph, shape: [steps], node, label }));
    return shape.length === 0 ? columns[0] : transposed(stacked(WHERE, columns));
  });
}

/** Checks the arguments of `m.scan`, and returns each step's state. `nested` says that it is inside another's step. */
export function traceScan(
  graph: Graph,
  initial: unknown,
  over: unknown,
  step: unknown,
  nested: boolean,
): unknown {
  const call = checkFunction(WHERE, "step", step) as (state: unknown, item: unknown) => unknown;
  const [stateNames, itemNames] = [namesOf(initial), namesOf(over)];
  const firsts = unpack(graph, WHERE, "the initial state", initial, stateNames);
  const counted =
    typeof over === "number"
      ? indices(checkCount(WHERE, "the number of steps", over, 0, MAX_STEPS), (t) => t)
      : over;
  const sequences = unpack(graph, WHERE, "the sequence", counted, itemNames);
  if (sequences.length === 0)
    throw invalid(WHERE, "the sequence", over, "a number of steps, or at least one array");
  if (firsts.some(({ shape }) => sizeOf(shape) === 0))
    throw invalid(WHERE, "the initial state", initial, "not empty");
  const [steps] = sequences[0].shape;
  for (const sequence of sequences) {
    requireRank(WHERE, sequence, 1, 2);
    if (sequence.shape[0] === steps) continue;
    const given = sequences.map(describe).join(" and ");
    throw shapeError(WHERE, `the sequences must be equally long, but they are ${given}.`);
  }
  const advance: Advance = (state, items) => {
    const returned = call(
      packStrictly(`${WHERE}: step`, state, stateNames),
      packStrictly(`${WHERE}: step`, items, itemNames),
    );
    const results = unpack(graph, WHERE, "what the step returns", returned, stateNames);
    for (const [k, result] of results.entries()) {
      if (sameShape(result.shape, firsts[k].shape)) continue;
      const name = stateNames?.[k] ?? "the state";
      throw shapeError(
        WHERE,
        `${name} starts as ${describe(firsts[k])}, but the step returns ${describe(result)}.`,
      );
    }
    return results;
  };
  if (nested || steps < 2) return pack(unrolled(firsts, sequences, steps, advance), stateNames);
  if ([...firsts, ...sequences].some(({ elements }) => elements)) throw outsideStep(WHERE);
  return pack(looped(graph, firsts, sequences, steps, advance), stateNames);
}
