// Compiles a system of differential equations: its slope and exact Jacobian, the solver's kernel linked to those, and
// the image that assembly/compiler/ode/layout.ts describes.
import { kernelModule } from "#kernels/ode";
import * as L from "../../../assembly/compiler/ode/layout";
import { countFailure } from "../../core/solver-failures.js";
import { decode, instantiate, type KernelExports, type KernelModule } from "../../engine/modules.js";
import { type Invoke, onceEntry } from "../emit/entry-points.js";
import { CompiledModule } from "../emit/module.js";
import { map, select } from "../graph/algebra.js";
import { concat, slice } from "../graph/arrange.js";
import { isConstant, type Node, reachable } from "../graph/node.js";
import type { Solver } from "../graph/solver.js";
import { differentiate } from "../passes/differentiate.js";
import { splitShortcuts } from "../passes/shortcuts.js";
import type { Lifted } from "./closure.js";
import { extendedSlopeEntry } from "./sensitivities.js";
import { withSwitches } from "./switches.js";

export const ODE_METHODS = {
  auto: L.AUTOMATIC,
  explicit: L.EXPLICIT,
  implicit: L.IMPLICIT,
  odeint: L.ODEINT,
} as const;

/** The kernel counts steps in 32 bits. */
export const MOST_STEPS = 1e9;

export interface OdeSettings {
  readonly relativeTolerance: number;
  /** One for each state. */
  readonly absoluteTolerances: readonly number[];
  /** Whether those shrink with the state, once all of it is below 1. */
  readonly scalesDown?: boolean;
  /** The most steps from one output time to the next. */
  readonly maxSteps: number;
  /** 0 leaves it to the solver. */
  readonly maxStepSize: number;
  /**
   * "odeint" is as "auto", but takes the explicit steps that Boost's odeint would on the state and its sensitivities,
   * even where only the state is wanted.
   */
  readonly method: keyof typeof ODE_METHODS;
  /** See `Solver`. */
  readonly rejects: boolean;
}

/** A whole problem, but for the numbers in its input. Its keys are hashed into checkpoints. */
export interface OdeSystem extends OdeSettings {
  /** Its argument is the time, then the state. */
  readonly slope: Lifted;
  readonly times: number;
  /** The positions in the solve's input that need a gradient, apart from the times. */
  readonly sources: readonly number[];
  readonly byTimes: boolean;
}

/** The partial derivatives that are not always 0, as compressed sparse rows. `by` gives the input that each column is for. */
function sparseJacobian(
  outputs: readonly Node[],
  input: Node,
  by: ReadonlyMap<number, number>,
): { rows: number[]; columns: number[]; partials: Node[] } {
  const [rows, columns, partials] = [[0], [] as number[], [] as Node[]];
  for (const output of outputs) {
    const gradient = differentiate(output, input, true);
    for (const [column, position] of by) {
      const partial = slice(gradient, position, 1);
      if (isConstant(partial, 0) || partial.values?.[0] === 0) continue;
      columns.push(column);
      // ∂f/∂t may be infinite for an instant, as that of √t is at 0, which adds nothing to its integral.
      partials.push(position === 0 ? select(map("ne", map("abs", partial), Infinity), partial, 0) : partial);
    }
    rows.push(columns.length);
  }
  return { rows, columns, partials };
}

/** An export of a kernel module that calls the compiled functions, and takes the arguments of an external node. */
export interface Kernel {
  readonly module: KernelModule;
  readonly entry: string;
  readonly findsSwitches: boolean;
}

export const ODE_KERNEL: Kernel = { module: kernelModule, entry: "solveSystem", findsSwitches: true };

/** Slopes that differ only in their numbers, as those of many subjects do, share their code and so their kernel. */
const instances = /* @__PURE__ */ new WeakMap<KernelExports, Record<string, KernelExports>>();

function linked({ module, entry }: Kernel, functions: KernelExports): KernelExports {
  const byEntry = instances.get(functions) ?? {};
  instances.set(functions, byEntry);
  const system = { ...functions, failed: countFailure };
  byEntry[entry] ??= { external: instantiate(decode(module.base64), { system })[entry] };
  return byEntry[entry];
}

/** A header of numbers, with the start of a list in place of each array, then those lists. */
function imageOf(header: readonly (number | readonly number[] | Float64Array)[]): Float64Array {
  let length = header.length;
  const lists: [start: number, words: ArrayLike<number>][] = [];
  const first = header.map((entry) => {
    if (typeof entry === "number") return entry;
    const words = entry instanceof Float64Array ? new Int32Array(entry.buffer) : entry;
    // Each list starts on a pair of doubles.
    const start = 4 * Math.ceil(length / 4);
    lists.push([start, words]);
    length = start + words.length;
    return start;
  });
  const image = new Int32Array(2 * Math.ceil(length / 2));
  image.set(first);
  for (const [start, words] of lists) image.set(words, start);
  return new Float64Array(image.buffer);
}

export function compileOde(system: OdeSystem, kernel: Kernel): Solver["compiled"] {
  const { slope, sources, relativeTolerance, absoluteTolerances, maxStepSize } = system;
  const states = slope.outputs.length;
  const { input, slopes, switches, forced } = withSwitches(
    {
      ...slope,
      outputs: splitShortcuts(slope.outputs).accurate,
    },
    kernel.findsSwitches,
  );
  const values = switches.map(({ value }) => value);
  // Code that was compiled apart may hide jumps in the slope, which ∂f/∂t would miss.
  const isOpaque = reachable(slopes).some(({ op }) => op === "external");
  const byTimes = system.byTimes ? (isOpaque ? L.EVALUATED : L.INTEGRATED) : 0;
  const positions = Array.from({ length: 1 + states + slope.active }, (_, i): [number, number] => [i, i]);
  const columns = new Map(positions.slice(1));
  if (byTimes === L.INTEGRATED) columns.set(1 + states + sources.length, 0);
  const jacobian = sparseJacobian(slopes, input, columns);
  const edges = sparseJacobian(values, input, new Map(positions));
  const extended = extendedSlopeEntry(
    jacobian.rows,
    jacobian.columns,
    sources.length + +(byTimes === L.INTEGRATED),
  );
  const functions = {
    slope: slopes,
    linearizedSlope: [...slopes, ...jacobian.partials],
    switchValues: values,
    switchPartials: edges.partials,
  };
  const module = new CompiledModule(
    Object.entries(functions).map(([exportAs, outputs]) => ({
      result: input.graph.constant(0),
      output: outputs.length > 0 ? concat(outputs) : undefined,
      entries: [
        (invoke: Invoke) => ({ ...onceEntry(invoke), exportAs }),
        ...(exportAs === "linearizedSlope" ? [extended] : []),
      ],
    })),
  );
  const { doubles, addressWords } = module.movableFrame();
  const header = Object.assign([], {
    [L.STATES]: states,
    [L.PARAMETERS]: slope.input.length - 1 - states,
    [L.TIMES]: system.times,
    [L.SWITCHES]: switches.length,
    [L.SENSITIVITIES]: sources.length,
    [L.BY_TIMES]: byTimes,
    [L.MAX_STEPS]: Math.min(system.maxSteps, MOST_STEPS),
    [L.METHOD]: ODE_METHODS[system.method],
    [L.FORCED]: +forced,
    [L.RELOCATION_COUNT]: addressWords.length,
    [L.RELOCATIONS]: addressWords,
    [L.SOURCES]: sources,
    [L.SLOPE_ROWS]: jacobian.rows,
    [L.SLOPE_COLUMNS]: jacobian.columns,
    [L.SWITCH_ROWS]: edges.rows,
    [L.SWITCH_COLUMNS]: edges.columns,
    [L.SWITCH_KINDS]: switches.map(({ kind }) => kind),
    [L.TOLERANCES]: Float64Array.from([maxStepSize, relativeTolerance, ...absoluteTolerances]),
    [L.FRAME]: doubles,
    [L.SCALES_DOWN]: +!!system.scalesDown,
  });
  return { code: linked(kernel, module.exports), image: imageOf(header) };
}
