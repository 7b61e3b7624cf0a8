// The solution of ordinary differential equations, as a node of a graph. Its gradient comes from sensitivities, which
// are solved for together with the state and held to the same tolerances.
import { checkStorable } from "../../core/checks.js";
import { decode, encode } from "../../run/codec.js";
import { mul } from "../graph/algebra.js";
import { concat, indices, scatter, slice, zeros } from "../graph/arrange.js";
import { Graph } from "../graph/graph.js";
import { knownValues, type Node } from "../graph/node.js";
import { loadGraph, type SavedGraph, saveGraph } from "../graph/saved-graph.js";
import { linkSolver, type Solver } from "../graph/solver.js";
import { activity, lift, scalarsOf } from "./closure.js";
import { compileOde, type Kernel, ODE_KERNEL, type OdeSettings, type OdeSystem } from "./ode-code.js";

/** Rounding error swamps any tighter tolerance. */
export const LEAST_RELATIVE_TOLERANCE = 1e-14;

export interface OdeProblem extends OdeSettings {
  /** Called once, with a scalar and a vector of the same graph as the other nodes. */
  slope(time: Node, state: Node, passed: readonly Node[]): Node;
  /**
   * Values for the slope, which gets stand-ins for them. The sensitivities are then by these very values, and by the whole
   * initial state if by any of it. Otherwise they are by whatever the slope computes before it needs the time or the state.
   */
  readonly passed?: readonly Node[];
  readonly initial: Node;
  readonly start: Node;
  readonly times: Node;
  /** Nodes that are not known, but by which no gradient is wanted. */
  readonly inert?: readonly Node[];
}

class OdeSolver implements Solver {
  readonly linearizedLength: number;
  readonly alwaysLinearized: boolean;
  readonly rejects: boolean;
  #compiled: Solver["compiled"] | undefined;

  constructor(
    readonly system: OdeSystem,
    readonly kernel: Kernel = ODE_KERNEL,
  ) {
    const { slope, times, sources, byTimes } = system;
    this.linearizedLength = slope.outputs.length * times * (1 + sources.length + +byTimes);
    this.alwaysLinearized = system.method === "odeint";
    this.rejects = system.rejects;
  }

  get compiled(): Solver["compiled"] {
    this.#compiled ??= compileOde(this.system, this.kernel);
    return this.#compiled;
  }

  gradient(linearized: Node, weights: Node, product: Parameters<Solver["gradient"]>[2]): Node {
    const { times, sources, byTimes } = this.system;
    const { graph, length } = weights;
    const others = linearized.args[0].length - times;
    const count = sources.length;
    const bySource = (): Node => product(weights, slice(linearized, length, length * count), count);
    const byValue = (): Node => mul(weights, slice(linearized, length * (1 + count), length));
    return concat([
      count > 0
        ? scatter(bySource(), graph.data(Float64Array.from(sources)), others)
        : zeros(weights, others),
      byTimes
        ? scatter(byValue(), graph.data(indices(length, (i) => i % times)), times)
        : zeros(weights, times),
    ]);
  }
}

/** The system as a node's data, with four bytes in each number. */
function describe(system: OdeSystem): Float64Array {
  const saved = saveGraph(system);
  // Arrays that happen to be shared would be encoded differently.
  const nodes = saved.nodes.map((node) => ({ ...node, sizes: [...node.sizes] }));
  const bytes = encode("ode", { ...saved, nodes }, 0, 3);
  return Float64Array.from(new Uint32Array(bytes.buffer, 0, bytes.length >> 2));
}

/** As `loadGraph`, for a graph that may hold solves. */
export function loadWithSolvers(graph: Graph, saved: SavedGraph): unknown {
  return loadGraph(graph, saved, ({ op, args }) => {
    if (op !== "solver") return;
    const description = args[1].values as Float64Array;
    const inner = decode(new Uint8Array(Uint32Array.from(description).buffer)) as SavedGraph;
    linkSolver(
      description,
      new OdeSolver(loadWithSolvers(new Graph(graph.tooLargeMessage), inner) as OdeSystem),
    );
  });
}

/**
 * The first state at every time, then the next state, and so on. They are all NaN if the solve fails.
 * A node with another `kernel` cannot be loaded from a saved graph.
 */
export function odeNode(where: string, problem: OdeProblem, kernel?: Kernel): Node {
  const { initial, start, times, inert = [], passed = [] } = problem;
  const { graph, length: states } = initial;
  const argument = graph.input(1 + states);
  const handed = passed.map((node) => (knownValues(node) ? node : graph.input(node.length)));
  const standIns = new Map(handed.flatMap((node, k) => (node === passed[k] ? [] : [[node, passed[k]]])));
  const traced = problem.slope(slice(argument, 0, 1), slice(argument, 1, states), handed);
  if (times.length === 0) return times;
  const { parameters, ...slope } = lift(traced, argument, inert, standIns);
  const given = [...scalarsOf(initial), start];
  const isActive = activity([...given, initial, times], inert);
  const needsGradient = (node: Node, i: number): boolean =>
    isActive(problem.passed && i < states ? initial : node);
  const system: OdeSystem = {
    slope,
    times: times.length,
    sources: [
      ...parameters.slice(0, slope.active).keys(),
      ...given.flatMap((node, i) => (needsGradient(node, i) ? [parameters.length + i] : [])),
    ],
    byTimes: isActive(times),
    relativeTolerance: Math.max(problem.relativeTolerance, LEAST_RELATIVE_TOLERANCE),
    absoluteTolerances: problem.absoluteTolerances,
    scalesDown: problem.scalesDown,
    maxSteps: problem.maxSteps,
    maxStepSize: problem.maxStepSize,
    method: problem.method,
    rejects: problem.rejects,
  };
  const solver = new OdeSolver(system, kernel);
  checkStorable(where, solver.linearizedLength, "Ask for fewer times.");
  const description = describe(system);
  linkSolver(description, solver);
  const input = concat([...parameters, initial, start, times]);
  return graph.make("solver", [input, graph.data(description)], states * times.length);
}
