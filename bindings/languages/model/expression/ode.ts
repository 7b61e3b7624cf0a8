// `m.ode`: checks its arguments, and turns a user's slope function into a solve in the graph. The function is called
// only once, with values that stand for any time and state.
import { slice } from "../../../compiler/graph/arrange.js";
import type { Graph } from "../../../compiler/graph/graph.js";
import { knownValues, type Node, reachable } from "../../../compiler/graph/node.js";
import { MOST_STEPS, type OdeSettings } from "../../../compiler/solvers/ode-code.js";
import { LEAST_RELATIVE_TOLERANCE, odeNode } from "../../../compiler/solvers/ode-node.js";
import {
  checkChoice,
  checkCount,
  checkFinite,
  checkFunction,
  checkOptions,
  checkPositive,
  isArrayLike,
} from "../../../core/checks.js";
import { invalid } from "../../../core/errors.js";
import { countingFailures, FAILURES } from "../../../core/solver-failures.js";
import { namesOf, pack, packStrictly, unpack } from "./bundles.js";
import { Expression, lift, type Operand } from "./expression.js";
import { transposed } from "./indexing.js";
import {
  describe,
  joinTensors,
  modelError,
  nodeOf,
  sameShape,
  shapeError,
  sizeOf,
  subscript,
  type Tensor,
} from "./tensor.js";

/** The options of `m.ode`. */
export interface OdeOptions {
  /** The time of the initial state, which may be an expression. Default: 0. */
  start?: Operand;
  /** The error allowed in one step, as a share of each value. It holds for the derivatives too. Default: 1e-6. */
  relativeTolerance?: number;
  /**
   * The error allowed on top of that, which matters for values near 0: one for all, or one for each number of the state.
   * Default: 1e-9, times the largest number of the state when that is below 1.
   */
  absoluteTolerance?: number | ArrayLike<number>;
  /** The most steps from one of the times to the next. Past that, the point is rejected. Default: 100,000. */
  maxSteps?: number;
  /** The longest step, for a slope with a brief, smooth pulse. Default: a twentieth of the whole span if the slope uses the time. */
  maxStepSize?: number;
  /** Default: `"auto"`, which uses the implicit method wherever the system is stiff. */
  method?: "auto" | "explicit" | "implicit";
}

const WHERE = "m.ode";
const OPTIONS = ["start", "relativeTolerance", "absoluteTolerance", "maxSteps", "maxStepSize", "method"];
/** The implicit method keeps three square matrices of this side. */
const MAX_STATES = 2000;

function readSettings(options: OdeOptions, states: number): OdeSettings {
  const { relativeTolerance = 1e-6, absoluteTolerance = 1e-9, maxSteps = 100_000, maxStepSize } = options;
  const relative = checkPositive(WHERE, "relativeTolerance", relativeTolerance);
  if (relative < LEAST_RELATIVE_TOLERANCE || relative > 0.1)
    throw invalid(WHERE, "relativeTolerance", relative, `from ${LEAST_RELATIVE_TOLERANCE} to 0.1`);
  const each = isArrayLike(absoluteTolerance) ? absoluteTolerance : new Array(states).fill(absoluteTolerance);
  if (each.length !== states)
    throw invalid(WHERE, "absoluteTolerance", each, `one number, or ${states}, as the state has`);
  return {
    relativeTolerance: relative,
    absoluteTolerances: Array.from(each, (value) => checkPositive(WHERE, "absoluteTolerance", value)),
    scalesDown: options.absoluteTolerance === undefined,
    maxSteps: checkCount(WHERE, "maxSteps", maxSteps, 1, MOST_STEPS),
    maxStepSize: maxStepSize === undefined ? 0 : checkPositive(WHERE, "maxStepSize", maxStepSize),
    method: checkChoice(WHERE, "method", options.method ?? "auto", ["auto", "explicit", "implicit"]),
    rejects: true,
  };
}

/** The node of a scalar, or with `rank` 1 also of a vector. Whatever of it is known must be finite. */
function finiteNode(name: string, tensor: Tensor, rank: number): Node {
  const { shape } = tensor;
  if (shape.length > rank)
    throw shapeError(
      WHERE,
      `${name} must be a scalar${rank ? " or a vector" : ""}, but it is ${describe(tensor)}.`,
    );
  const node = nodeOf(WHERE, tensor);
  for (const [i, value] of knownValues(node)?.entries() ?? [])
    checkFinite(WHERE, name + subscript(shape, i), value);
  return node;
}

/** Checks the arguments of `m.ode`, and returns the state at each time. */
export function traceOde(
  graph: Graph,
  slope: unknown,
  initial: unknown,
  when: unknown,
  options: OdeOptions,
): unknown {
  const call = checkFunction(WHERE, "the slope", slope) as (t: Expression, state: unknown) => unknown;
  checkOptions(WHERE, options, OPTIONS);
  const names = namesOf(initial);
  const firsts = unpack(graph, WHERE, "the initial state", initial, names);
  const sizes = firsts.map((first, k) => finiteNode(names?.[k] ?? "the initial state", first, 1).length);
  const offsets = [0];
  for (const size of sizes) offsets.push(offsets[offsets.length - 1] + size);
  const states = checkCount(WHERE, "the size of the state", offsets[sizes.length], 1, MAX_STATES);
  const joined = (parts: Tensor[]): Node => nodeOf(WHERE, joinTensors(parts, [states]));

  const start = finiteNode("start", lift(graph, WHERE, "start", options.start ?? 0), 0);
  const wanted = lift(graph, WHERE, "times", when);
  const times = finiteNode("times", wanted, 1);
  const from = start.values?.[0] ?? -Infinity;
  for (const [i, time] of knownValues(times)?.entries() ?? []) {
    if (time < from)
      throw invalid(
        WHERE,
        `times${subscript(wanted.shape, i)}`,
        time,
        `at or after the start, which is ${from}`,
      );
  }

  const slopeAt = (time: Node, state: Node): Node => {
    const parts = firsts.map(({ shape }, k) => ({ graph, shape, node: slice(state, offsets[k], sizes[k]) }));
    const returned = call(
      new Expression({ graph, shape: [], node: time }),
      packStrictly(`${WHERE}: slope`, parts, names),
    );
    const slopes = unpack(graph, WHERE, "what the slope returns", returned, names);
    for (const [k, part] of slopes.entries()) {
      if (sameShape(part.shape, firsts[k].shape) || (sizes[k] === 1 && sizeOf(part.shape) === 1)) continue;
      const name = names?.[k] ?? "the state";
      throw shapeError(WHERE, `${name} is ${describe(firsts[k])}, but its slope is ${describe(part)}.`);
    }
    return joined(slopes);
  };
  const problem = { ...readSettings(options, states), slope: slopeAt, initial: joined(firsts), start, times };
  // A solve that depends on no parameter is done at once.
  const [solution, failures] = countingFailures(() => odeNode(WHERE, problem));
  const failure = failures && FAILURES[failures.findIndex((count) => count > 0)];
  if (failure) throw modelError(WHERE, `a solve ${failure.cause}. ${failure.remedy}`);

  const histories = firsts.map(({ shape }, k) => {
    const node = slice(solution, offsets[k] * times.length, sizes[k] * times.length);
    return transposed({ graph, shape: [...shape, ...wanted.shape], node });
  });
  return pack(histories, names);
}

/** Throws if the time or the state that a slope was given has been kept, and used in `roots`. */
export function checkOutsideSlope(input: Node, roots: readonly Node[]): void {
  if (reachable(roots).every((node) => node.op !== "input" || node === input)) return;
  throw modelError(
    "model",
    "a value from inside the slope of an m.ode is used outside it. Use what m.ode returns.",
  );
}
