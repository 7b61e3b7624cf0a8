// A traced model: a target for every sampler.
import { FermiacError, invalid } from "../core/errors.js";
import type { Recipe } from "../density/table-density.js";
import { checkedPoint } from "../distributions/built-in.js";
import { requireWasm } from "../engine/modules.js";
import type { NamedValues } from "../run/initial.js";
import { CompiledDensity } from "./compiled-density.js";
import { interpreter } from "./graph/interpret.js";
import { loadGraph, type SavedGraph, saveGraph } from "./saved-graph.js";
import { ModelSpace, type ShapedValue, shaped } from "./space.js";
import { type ModelBuilder, type ModelData, traceModel } from "./trace/builder.js";
import type { Trace } from "./trace/trace.js";

interface Source {
  readonly define: (m: ModelBuilder) => unknown;
  readonly data: ReadonlyMap<string, unknown>;
}

/** A posterior over named parameters. As a target, its points are on the unconstrained scale. */
export class Model extends CompiledDensity {
  readonly #space: ModelSpace;
  readonly #source: Source | undefined;
  #saved: SavedGraph | undefined;

  /** @internal */
  constructor(trace: Trace, source?: Source) {
    const space = new ModelSpace(trace);
    super(space, [...trace.priorTerms, ...trace.likelihoodTerms]);
    this.#space = space;
    this.#source = source;
  }

  /** The name of each value that a draw reports: parameters and tracked values, element by element. */
  get names(): readonly string[] {
    return this.#space.names;
  }

  /** The parameters and tracked values at an unconstrained point. */
  constrain(x: ArrayLike<number>): Record<string, ShapedValue> {
    const { reports } = this.#space.trace;
    const values = interpreter(reports.map(({ node }) => node))(checkedPoint(x, this.dimension).slice());
    return Object.fromEntries(reports.map(({ name, shape }, i) => [name, shaped(shape, values[i])]));
  }

  /** The unconstrained point for parameters given by name. Any that is left out is 0 on the unconstrained scale. */
  unconstrain(values: NamedValues): Float64Array {
    return this.#space.unconstrain("unconstrain", values);
  }

  /** The same model with other values for some of its named data. Their lengths may change. */
  withData(data: Readonly<Record<string, ModelData>>): Model {
    if (typeof data !== "object" || data === null || Array.isArray(data)) {
      throw invalid("withData", "data", data, "an object of data by name");
    }
    if (!this.#source)
      throw new FermiacError("invalid-model", "withData: this model was rebuilt from its graph.");
    const source = {
      define: this.#source.define,
      data: new Map([...this.#source.data, ...Object.entries(data)]),
    };
    return new Model(traceModel(source.define, source.data), source);
  }

  /** @internal */
  get logOffset(): number {
    return 0;
  }

  /** @internal */
  override get recipe(): Recipe {
    this.#saved ??= saveGraph(this.#space.trace);
    return { make: "modelFromGraph", args: [this.#saved] };
  }
}

/**
 * Traces `define` into a model, which is differentiated and compiled to WebAssembly when it is first used.
 *
 * @example
 * const coin = model((m) => m.observe(m.binomial(10, m.param("p", m.beta(1, 1))), 7));
 */
export function model(define: (m: ModelBuilder) => unknown): Model {
  requireWasm("model");
  const source = { define, data: new Map() };
  return new Model(traceModel(define, source.data), source);
}

/** Rebuilds a model from the plain data that it travels as. Workers call this, and other code has no need to. */
export function modelFromGraph(saved: unknown): Model {
  requireWasm("model");
  return new Model(loadGraph(saved as SavedGraph));
}
