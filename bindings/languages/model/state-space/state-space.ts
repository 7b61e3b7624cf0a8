// `stateSpace`, and the compiled model that it returns. Each kind of step is traced and compiled when a filter first
// needs it, since only then are the shapes of the observation and the input known.
import { isArrayLike } from "../../../core/checks.js";
import { FermiacError, invalid, show } from "../../../core/errors.js";
import { type Point, pointAt } from "../../../core/point.js";
import { suggestion } from "../../../core/suggest.js";
import { badDensity } from "../../../distributions/density/callback-entry.js";
import type { FactoryCall } from "../../../distributions/density/table-density.js";
import { requireWasm } from "../../../engine/modules.js";
import { scoped } from "../../../engine/scope.js";
import { type Dynamics, StateSpaceModel, type StepData } from "../../state-space-model.js";
import { describe, isDatum, readNumbers, sameShape, shapeError } from "../expression/tensor.js";
import type { ModelData } from "../trace/data.js";
import { Batch, blockSizeFor, type StateRows } from "./batch.js";
import { readFinite, SHARED, type Shaped, type StateSpaceBuilder } from "./builder.js";
import { Definition, type StateSpaceDefinition } from "./definition.js";

/** An observation of a compiled model. In an array, NaN or `null` marks a missing element. */
export type CompiledObservation = ModelData | readonly (number | boolean | null | undefined)[];

type Task = "first" | "next" | "transitionLog";

/** Limits the compiled steps that are kept, as observations that keep changing length each need their own. */
const CACHED_BATCHES = 64;

function readObservation(where: string, y: unknown): Shaped | undefined {
  if (y === undefined) return undefined;
  const marked = Array.isArray(y) ? Array.from(y, (element) => element ?? Number.NaN) : y;
  if (!isDatum(y) && !isArrayLike(y)) throw invalid(where, "the observation", y, "a number or an array");
  const read = readNumbers(where, "the observation", marked);
  return read.values.every(Number.isNaN) ? undefined : read;
}

/**
 * A state-space model in WebAssembly. Pass it as the `model` of a particle filter.
 *
 * @example
 * ```ts
 * import { filterSeries, stateSpace } from "fermiac";
 *
 * const walk = stateSpace((m) => {
 *   const noise = m.data("noise", 1);
 *   return { initial: m.normal(0, 1), transition: (x) => m.normal(x, 1), observation: (y, x) => m.normal(x, noise) };
 * });
 * const model = walk.withData({ noise: 2 });
 * console.log(filterSeries({ model, observations: [0.3, 1.1], particles: 200, seed: 1 }).logLikelihood);
 * ```
 */
export class CompiledStateSpace<P extends Point = number> extends StateSpaceModel<
  P,
  CompiledObservation,
  ModelData
> {
  /** @internal */
  static override readonly brand: string = "fermiac.CompiledStateSpace";

  readonly #definition: Definition;
  readonly #batches: Map<string, Batch>;
  readonly #data: ReadonlyMap<string, Shaped>;

  /** @internal */
  constructor(definition: Definition, batches: Map<string, Batch>, data: ReadonlyMap<string, Shaped>) {
    super();
    this.#definition = definition;
    this.#batches = batches;
    this.#data = data;
  }

  /** @internal A worker needs the model's function, and not a graph, since tracing waits for each observation's shape. */
  get factoryCall(): FactoryCall {
    return { make: "stateSpace", args: [this.#definition.define, this.#data] };
  }

  /** How many numbers make a state. */
  get dimension(): number {
    return this.#definition.shape.dimension;
  }

  /**
   * A model with other values for some of its named data. It shares this one's compiled code.
   *
   * @param data - New values, by the names given to `m.data`. Their shapes must stay the same.
   */
  withData(data: Readonly<Record<string, ModelData>>): CompiledStateSpace<P> {
    const where = "withData";
    if (typeof data !== "object" || data === null || isArrayLike(data)) {
      throw invalid(where, "data", data, "an object of data by name");
    }
    const replaced = new Map(this.#data);
    for (const [name, given] of Object.entries(data)) {
      const shape = this.#data.get(name)?.shape;
      if (!shape) {
        const message = `${where}: the model has no data ${show(name)}.${suggestion(name, this.#data.keys())} Name data with m.data(name, values).`;
        throw new FermiacError("unknown-name", message);
      }
      const read = readFinite(where, name, given);
      if (!sameShape(read.shape, shape))
        throw shapeError(where, `${name} must stay ${describe({ shape })}, but it is ${describe(read)}.`);
      replaced.set(name, read);
    }
    return new CompiledStateSpace(this.#definition, this.#batches, replaced);
  }

  /** @internal */
  dynamics(where: string): Dynamics {
    const { shape } = this.#definition;
    return {
      shape,
      propagate: (points, increments, rng, stepData) =>
        this.#run(where, stepData.step === 0 ? "first" : "next", stepData, rng, { state: points }, [
          points,
          increments,
        ]),
      // A missing density is reported when it is traced, which must wait until an input's shape is known.
      requireTransitionDensity: () => undefined,
      transitionLogs: (next, state, out, stepData): void => {
        scoped(() => this.#run(where, "transitionLog", stepData, new Int32Array(0), { next, state }, [out]));
        for (let i = 0; i < out.length; i++) {
          if (out[i] < Infinity) continue;
          throw badDensity(
            `${where}, at step ${stepData.step}`,
            "the transition's density",
            out[i],
            pointAt(shape, next, i * shape.dimension),
          );
        }
      },
    };
  }

  /** Runs a task on every particle, compiling it first if need be. Returns whether there was an observation. */
  #run(
    method: string,
    task: Task,
    stepData: StepData,
    rng: Int32Array,
    states: StateRows,
    outputs: Parameters<Batch["run"]>[3],
  ): boolean {
    const where = `${method}, at step ${stepData.step}`;
    const y = readObservation(where, stepData.y);
    const input = stepData.input === undefined ? undefined : readFinite(where, "input", stepData.input);
    const blockSize = blockSizeFor(outputs[outputs.length - 1].length);
    const key = `${task} ${blockSize} ${y?.shape} ${input?.shape}`;
    let batch = this.#batches.get(key);
    if (!batch) {
      const definition = this.#definition;
      const shapes = { y: y?.shape, input: input?.shape };
      const results =
        task === "transitionLog"
          ? definition.traceTransitionLog(shapes)
          : definition.traceStep(task === "first", shapes);
      batch = new Batch(results, definition.tracer.sources, blockSize);
      if (this.#batches.size === CACHED_BATCHES) this.#batches.clear();
      this.#batches.set(key, batch);
    }
    const valuesOf = (name: string): ArrayLike<number> => {
      if (name === SHARED.step) return [stepData.step];
      return ((name === SHARED.y ? y : name === SHARED.input ? input : this.#data.get(name)) as Shaped)
        .values;
    };
    batch.run(rng, valuesOf, states, outputs);
    return y !== undefined;
  }
}

/**
 * Builds a state-space model in the model language, for a particle filter. It is compiled on first use, to
 * WebAssembly that uses SIMD across particles. For a vector state, TypeScript needs `stateSpace<Float64Array>`.
 *
 * @param define - Given the builder `m`, returns the model's `initial`, `transition` and `observation`.
 * @returns The `model` option of a particle filter.
 * @example
 * ```ts
 * import { filterSeries, stateSpace } from "fermiac";
 *
 * const level = stateSpace((m) => ({
 *   initial: m.normal(1000, 500),
 *   transition: (x) => m.normal(x, 38),
 *   observation: (y, x) => m.normal(x, 123),
 * }));
 * const result = filterSeries({ model: level, observations: [1120, 1160, 963], particles: 500, seed: 1 });
 * console.log(result.logLikelihood);
 * ```
 */
export function stateSpace<P extends Point = number>(
  define: (m: StateSpaceBuilder) => StateSpaceDefinition,
): CompiledStateSpace<P>;
// A worker that rebuilds the model also passes its current data.
export function stateSpace<P extends Point>(
  define: (m: StateSpaceBuilder) => StateSpaceDefinition,
  data?: ReadonlyMap<string, Shaped>,
): CompiledStateSpace<P> {
  requireWasm("stateSpace");
  const definition = new Definition(define);
  return new CompiledStateSpace(definition, new Map(), data instanceof Map ? data : definition.tracer.data);
}
