// `model`, and the posterior that it returns: a target for every sampler, with its prior, its likelihood and its
// predictions.

import { CompiledDensity } from "../../compiler/compiled-density.js";
import { copyOf } from "../../compiler/graph/compound.js";
import { Graph } from "../../compiler/graph/graph.js";
import type { Node } from "../../compiler/graph/node.js";
import { type SavedGraph, saveGraph } from "../../compiler/graph/saved-graph.js";
import { loadWithSolvers } from "../../compiler/solvers/ode-node.js";
import { FermiacError, invalid, type Warning } from "../../core/errors.js";
import { checkedPoint } from "../../distributions/built-in.js";
import type { FactoryCall } from "../../distributions/density/table-density.js";
import { RELEASED_GRAPHS } from "../../distributions/shortcut.js";
import { requireWasm } from "../../engine/modules.js";
import type { Rng } from "../../random/rng.js";
import type { Draws } from "../../results/draws.js";
import { hashOf } from "../../run/fingerprint.js";
import type { NamedValues } from "../../run/initial.js";
import { type Normalization, normalizePriors } from "./distributions/masses.js";
import { modelError, readNumbers } from "./expression/tensor.js";
import { pointsOf } from "./predict/fitted-points.js";
import { type Predictive, type PredictiveOptions, readOptions, simulate } from "./predict/predictive.js";
import { priorSampler } from "./predict/prior.js";
import { definitions, otherModelWarnings } from "./predict/same-model.js";
import { type ModelBuilder, type ModelData, TOO_LARGE, traceModel } from "./trace/builder.js";
import { blame } from "./trace/culprit.js";
import { termsWithoutJacobians } from "./trace/jacobians.js";
import { ModelSpace, type ShapedValue, shaped } from "./trace/space.js";
import type { Trace } from "./trace/trace.js";

const PRIOR_SAMPLES = 1000;

/** What `withData` needs to trace a model again: its function, and the data that have been replaced so far. */
interface Source {
  readonly define: (m: ModelBuilder) => unknown;
  readonly data: ReadonlyMap<string, unknown>;
}

/**
 * Copies replaced data. A later `withData` reads them again, and must not see changes that the caller has made since.
 */
function copied([name, given]: [string, unknown]): [string, unknown] {
  const { shape, values } = readNumbers("withData", name, given);
  return [name, shaped(shape, values)];
}

function savedGraphOf(trace: Trace): SavedGraph {
  return saveGraph({ ...trace, addedAt: undefined });
}

/** A model's prior, times these terms of its likelihood, as a density of the constrained values. */
class WithoutJacobian extends CompiledDensity {
  readonly #space: ModelSpace;

  constructor(space: ModelSpace, likelihoodTerms: readonly Node[]) {
    const { trace } = space;
    // Compiling adds nodes, whose order must not reach the model's own code.
    const [input, ...terms] = copyOf([trace.input, ...termsWithoutJacobians(trace), ...likelihoodTerms]);
    super(input, terms);
    this.#space = space;
  }

  override get space(): ModelSpace {
    return this.#space;
  }

  get logOffset(): number {
    return 0;
  }
}

/** The prior or the likelihood of a model, on the same unconstrained space. */
class Factor extends CompiledDensity {
  constructor(
    readonly whole: Model,
    readonly part: "prior" | "likelihood",
  ) {
    const { input, priorTerms, likelihoodTerms } = whole.space.trace;
    super(input, part === "prior" ? priorTerms : likelihoodTerms);
  }

  override get space(): ModelSpace {
    return this.whole.space;
  }

  override get withoutJacobian(): CompiledDensity {
    return this.part === "prior" ? new WithoutJacobian(this.space, []) : this;
  }

  override explain(x: ArrayLike<number>): string | undefined {
    return blame(this.space.trace, x, this.part);
  }

  get logOffset(): number {
    return this.part === "prior" ? this.whole.logOffset : 0;
  }

  override get factoryCall(): FactoryCall {
    const { make, args } = this.whole.factoryCall;
    return { make, args: [...args, this.part] };
  }

  get releasedCall(): FactoryCall {
    const { make, args } = this.whole.releasedCall;
    return { make, args: [...args, this.part] };
  }
}

/**
 * A posterior over named parameters. As a target, its points are on the unconstrained scale.
 *
 * @example
 * ```ts
 * import { model } from "fermiac";
 *
 * const counts = model((m) => m.observe("y", m.poisson(m.param("rate", m.exponential())), [3, 1, 4]));
 * const point = counts.unconstrain({ rate: 2.5 });
 * console.log(counts.logDensity(point), counts.withData({ y: [0, 2] }).logDensity(point));
 * ```
 */
export class Model extends CompiledDensity {
  /** @internal */
  static override readonly brand: string = "fermiac.Model";

  readonly #space: ModelSpace;
  readonly #source: Source | undefined;
  #saved: SavedGraph | undefined;
  #prior: Factor | undefined;
  #likelihood: Factor | undefined;
  #withoutJacobian: WithoutJacobian | undefined;
  #normalization: Normalization | undefined;
  #drawPrior: ((rng: Rng) => Float64Array) | undefined;

  /** @internal */
  constructor(trace: Trace, source?: Source) {
    super(trace.input, [...trace.priorTerms, ...trace.likelihoodTerms]);
    this.#space = new ModelSpace(trace);
    this.#source = source;
    if (source) definitions.set(trace, source.define);
  }

  /** The name of each value that a draw reports: parameters and tracked values, element by element. */
  get names(): readonly string[] {
    return this.#space.names;
  }

  /** The prior alone, with its Jacobians and constants, as a target on the same space. */
  get prior(): CompiledDensity {
    this.#prior ??= new Factor(this, "prior");
    return this.#prior;
  }

  /** The observations and added terms alone, as a log density on the same space. */
  get likelihood(): CompiledDensity {
    this.#likelihood ??= new Factor(this, "likelihood");
    return this.#likelihood;
  }

  /** One for each parameter whose prior is not known to integrate to 1. With any, an evidence means little. */
  get priorWarnings(): readonly Warning[] {
    return this.#normalized.warnings;
  }

  get #normalized(): Normalization {
    this.#normalization ??= normalizePriors(this.#space.trace.parameters);
    return this.#normalization;
  }

  /**
   * Draws parameters from the prior, and for each draw simulates the observations. It throws if there are
   * `priorWarnings`.
   *
   * @param options - The number of data sets, 1,000 by default, and the seed.
   */
  priorPredictive(options: PredictiveOptions = {}): Predictive {
    const where = "priorPredictive";
    const { samples = PRIOR_SAMPLES, rng } = readOptions(where, options);
    return simulate(
      where,
      this.#space.trace,
      { count: samples, pointAt: () => this.drawPrior(where, rng) },
      rng,
    );
  }

  /**
   * Simulates the observations again for each of a sampler's draws.
   *
   * @param draws - A sampler's result for this model, or for one with other data. Draws of a model of another
   * form give a warning.
   * @param options - The seed, and `samples` to use only that many of the draws, evenly spaced.
   */
  posteriorPredictive(draws: Draws<Float64Array>, options: PredictiveOptions = {}): Predictive {
    const where = "posteriorPredictive";
    const { samples, rng } = readOptions(where, options);
    const { trace } = this.#space;
    return simulate(
      where,
      trace,
      pointsOf(where, this.#space, draws, samples, rng),
      rng,
      otherModelWarnings(trace, draws),
    );
  }

  /** @internal An unconstrained point from the prior. It throws if there are `priorWarnings`. */
  drawPrior(where: string, rng: Rng): Float64Array {
    const [warning] = this.priorWarnings;
    if (warning) throw new FermiacError("improper-prior", `${where}: ${warning.message}`);
    this.#drawPrior ??= priorSampler(this.#space.trace);
    return this.#drawPrior(rng);
  }

  /**
   * The parameters, on their own scale, and the tracked values, by name.
   *
   * @param x - An unconstrained point of `dimension` numbers.
   */
  constrain(x: ArrayLike<number>): Record<string, ShapedValue> {
    const { reports } = this.#space.trace;
    const values = this.#space.reportsAt(checkedPoint(x, this.dimension).slice());
    return Object.fromEntries(reports.map(({ name, shape }, i) => [name, shaped(shape, values[i])]));
  }

  /**
   * The unconstrained point for the values of parameters.
   *
   * @param values - Values by name, strictly inside their constraints. A parameter left out is 0 on the unconstrained
   * scale.
   */
  unconstrain(values: NamedValues): Float64Array {
    return this.#space.unconstrain("unconstrain", values);
  }

  /**
   * A new model with other values for some of its named data. The model's function runs again.
   *
   * @param data - New values, by the names given to `m.data` or `m.observe`. Their lengths may change.
   */
  withData(data: Readonly<Record<string, ModelData>>): Model {
    if (typeof data !== "object" || data === null || Array.isArray(data)) {
      throw invalid("withData", "data", data, "an object of data by name");
    }
    if (!this.#source) throw modelError("withData", "this model was rebuilt from its graph.");
    const source = {
      define: this.#source.define,
      data: new Map([...this.#source.data, ...Object.entries(data).map(copied)]),
    };
    return new Model(traceModel(source.define, source.data), source);
  }

  /** Frees the WebAssembly memory of the model, its prior and its likelihood now. They all stay usable. */
  override dispose(): void {
    super.dispose();
    for (const part of [this.#prior, this.#likelihood, this.#withoutJacobian, this.#space]) part?.dispose();
  }

  /** @internal */
  override get space(): ModelSpace {
    return this.#space;
  }

  /** @internal */
  override get withoutJacobian(): CompiledDensity {
    this.#withoutJacobian ??= new WithoutJacobian(this.#space, this.#space.trace.likelihoodTerms);
    return this.#withoutJacobian;
  }

  /** @internal */
  override explain(x: ArrayLike<number>): string | undefined {
    return blame(this.#space.trace, x);
  }

  /** @internal */
  get logOffset(): number {
    return this.#normalized.logOffset;
  }

  /** @internal */
  override get factoryCall(): FactoryCall {
    this.#saved ??= savedGraphOf(this.#space.trace);
    return { make: "modelFromGraph", args: [this.#saved] };
  }

  /** @internal The factory call that version 0.1.0 would have given. It runs the model's function again. */
  get releasedCall(): FactoryCall {
    const source = this.#source;
    if (!source) return this.factoryCall;
    const retraced = (released: boolean): SavedGraph => {
      const define = (m: ModelBuilder): unknown => {
        if (released) RELEASED_GRAPHS.add(m.graph);
        return source.define(m);
      };
      return savedGraphOf(traceModel(define, source.data));
    };
    const { make, args } = this.factoryCall;
    // If the function's data have changed since it first ran, it no longer describes this model.
    const unchanged = hashOf("model", retraced(false)) === hashOf("model", args[0]);
    return { make, args: unchanged ? [retraced(true)] : args };
  }
}

/**
 * Builds a Bayesian model from its priors and observations. It is differentiated and compiled to WebAssembly when it
 * is first used.
 *
 * @param define - Declares the parameters and observations on the builder `m`. It runs at once, and cannot be async.
 * @returns The posterior, which any sampler takes as its `target`.
 * @example
 * ```ts
 * import { model, nuts } from "fermiac";
 *
 * const coin = model((m) => {
 *   const p = m.param("p", m.beta(1, 1));
 *   m.observe("heads", m.binomial(10, p), 7);
 * });
 * console.table(nuts({ target: coin, samples: 500, seed: 1 }).summary());
 * ```
 */
export function model(define: (m: ModelBuilder) => unknown): Model {
  requireWasm("model");
  const source = { define, data: new Map() };
  return new Model(traceModel(define, source.data), source);
}

/**
 * Rebuilds a model from the plain data in which it is sent to a worker. Workers call this, and other code has no need
 * to. The copy has no `withData`, as the model's function is not sent.
 *
 * @param saved - The model's graph, as saved by the same release of Fermiac. Anything else is refused.
 * @param part - Gives the prior or the likelihood alone, in place of the posterior.
 * @example
 * ```ts
 * import { type CompiledDensity, modelFromGraph } from "fermiac";
 *
 * // How a worker rebuilds the target of a job that it receives.
 * export function targetOf(job: { graph: unknown }): CompiledDensity {
 *   return modelFromGraph(job.graph);
 * }
 * ```
 */
export function modelFromGraph(saved: unknown, part?: "prior" | "likelihood"): CompiledDensity {
  requireWasm("model");
  const whole = new Model(loadWithSolvers(new Graph(TOO_LARGE), saved as SavedGraph) as Trace);
  return part ? whole[part] : whole;
}
