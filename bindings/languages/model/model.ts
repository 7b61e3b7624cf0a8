// `model`, and the posterior that it returns: a target for every sampler, with its prior, its likelihood and its
// predictions.

import { CompiledDensity } from "../../compiler/compiled-density.js";
import { Graph } from "../../compiler/graph/graph.js";
import type { SavedGraph } from "../../compiler/graph/saved-graph.js";
import { loadWithSolvers } from "../../compiler/solvers/ode-node.js";
import { FermiacError, invalid, type Warning } from "../../core/errors.js";
import type { Shape } from "../../core/point.js";
import { checkedPoint } from "../../distributions/built-in.js";
import type { FactoryCall, ParameterSpace } from "../../distributions/density/table-density.js";
import { requireWasm } from "../../engine/modules.js";
import type { Rng } from "../../random/rng.js";
import type { Draws } from "../../results/draws.js";
import type { PointwiseLikelihood } from "../../results/pointwise.js";
import type { NamedValues } from "../../run/initial.js";
import type { ModelBody, Part } from "./body.js";
import { type NewData, type Predictive, type PredictiveOptions, readOptions } from "./predict/predictive.js";
import { type ModelBuilder, TOO_LARGE, traceModel } from "./trace/builder.js";
import { NO_REPLACEMENTS } from "./trace/data.js";
import type { ShapedValue } from "./trace/space.js";
import type { Trace } from "./trace/trace.js";
import { TracedBody } from "./traced-body.js";

const PRIOR_SAMPLES = 1000;

function checkData(where: string, data: NewData): NewData {
  if (typeof data === "object" && data !== null && !Array.isArray(data)) return data;
  throw invalid(where, "data", data, "an object of data by name, such as { x } or { rows }");
}

/** A model's posterior or prior as a density of the constrained values. */
class WithoutJacobian extends CompiledDensity {
  readonly #space: ParameterSpace;

  constructor(body: ModelBody, part?: "prior") {
    const { input, terms, space } = body.termsOf(part, false);
    super(input, terms);
    this.#space = space;
  }

  override get space(): ParameterSpace {
    return this.#space;
  }

  get logOffset(): number {
    return 0;
  }
}

/** The prior or the likelihood of a model, on the same unconstrained space. */
class PriorOrLikelihood extends CompiledDensity {
  constructor(
    readonly whole: Model,
    readonly part: Part,
  ) {
    const { input, terms } = whole.body.termsOf(part, true);
    super(input, terms);
  }

  override get space(): ParameterSpace {
    return this.whole.space;
  }

  override get withoutJacobian(): CompiledDensity {
    return this.part === "prior" ? new WithoutJacobian(this.whole.body, "prior") : this;
  }

  override explain(x: ArrayLike<number>): string | undefined {
    return this.whole.body.explain(x, this.part);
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

  get hashedAs(): unknown {
    return this.whole.hashedAs && [this.whole.hashedAs, this.part];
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

  readonly #body: ModelBody;
  #prior: PriorOrLikelihood | undefined;
  #likelihood: PriorOrLikelihood | undefined;
  #withoutJacobian: WithoutJacobian | undefined;

  /** @internal */
  constructor(body: ModelBody) {
    const { input, terms } = body.termsOf(undefined, true);
    super(input, terms);
    this.#body = body;
  }

  /** The name of each value that a draw reports: parameters and tracked values, element by element. */
  get names(): readonly string[] {
    return this.space.names;
  }

  /** The prior alone, with its Jacobians and constants, as a target on the same space. */
  get prior(): CompiledDensity {
    this.#prior ??= new PriorOrLikelihood(this, "prior");
    return this.#prior;
  }

  /** The observations and added terms alone, as a log density on the same space. */
  get likelihood(): CompiledDensity {
    this.#checkObserved();
    this.#likelihood ??= new PriorOrLikelihood(this, "likelihood");
    return this.#likelihood;
  }

  /** One for each parameter whose prior is not known to integrate to 1. With any, an evidence means little. */
  get priorWarnings(): readonly Warning[] {
    return this.#body.normalization.warnings;
  }

  /**
   * Draws parameters from the prior, and for each draw simulates the observations. It throws if there are
   * `priorWarnings`.
   *
   * @param options - The number of data sets, 1,000 by default, the seed, and any new `data`.
   */
  priorPredictive(options: PredictiveOptions = {}): Predictive {
    const where = "priorPredictive";
    const { samples = PRIOR_SAMPLES, rng } = readOptions(where, options);
    const at = this.#predictorAt(where, options.data);
    return at.#body.predictFromPrior(where, samples, () => at.drawPrior(where, rng), rng);
  }

  /**
   * Simulates the observations again for each of a sampler's draws.
   *
   * @param draws - A sampler's result for this model, or for one with other data. Draws of a model of another
   * form give a warning.
   * @param options - New `data` to predict at, the seed, and `samples` to use only that many of the draws, evenly spaced.
   */
  posteriorPredictive(draws: Draws<Float64Array>, options: PredictiveOptions = {}): Predictive {
    const where = "posteriorPredictive";
    const { samples, rng } = readOptions(where, options);
    return this.#predictorAt(where, options.data).#body.predictFromDraws(where, draws, samples, rng);
  }

  /** @internal That of the observations that are `chosen` by name, or of all. It is undefined if none is declared. */
  pointwiseLikelihood(where: string, draws: Draws, chosen: unknown): PointwiseLikelihood | undefined {
    this.#checkObserved();
    return this.#body.pointwiseLikelihood?.(where, draws, chosen);
  }

  #predictorAt(where: string, data: NewData | undefined): Model {
    return data === undefined ? this : new Model(this.#body.withData(checkData(where, data), true));
  }

  #checkObserved(): void {
    const { unobserved } = this.#body;
    if (unobserved === undefined) return;
    const message = `This model can only predict, as ${unobserved}. To fit it, give withData the observations too.`;
    throw new FermiacError("invalid-model", message);
  }

  /** @internal An unconstrained point from the prior. It throws if there are `priorWarnings`. */
  drawPrior(where: string, rng: Rng): Float64Array {
    const [warning] = this.priorWarnings;
    if (warning) throw new FermiacError("improper-prior", `${where}: ${warning.message}`);
    return this.#body.drawPrior(rng);
  }

  /**
   * The parameters, on their own scale, and the tracked values, by name.
   *
   * @param x - An unconstrained point of `dimension` numbers.
   */
  constrain(x: ArrayLike<number>): Record<string, ShapedValue> {
    return this.#body.valuesAt(checkedPoint(x, this.dimension).slice()) as Record<string, ShapedValue>;
  }

  /**
   * The unconstrained point for the values of parameters.
   *
   * @param values - Values by name, strictly inside their constraints. A parameter left out is 0 on the unconstrained
   * scale.
   */
  unconstrain(values: NamedValues): Float64Array {
    return this.space.unconstrain("unconstrain", values);
  }

  /**
   * A new model with other values for some of its named data. The model's function runs again.
   *
   * @param data - New values, by the names given to `m.data` or `m.observe`, or in a Stan program's data block.
   * Their lengths may change. If observations are left out and no longer fit, the new model can only predict.
   */
  withData(data: NewData): Model {
    return new Model(this.#body.withData(checkData("withData", data)));
  }

  /** Frees the WebAssembly memory of the model, its prior and its likelihood now. They all stay usable. */
  override dispose(): void {
    super.dispose();
    for (const part of [this.#prior, this.#likelihood, this.#withoutJacobian, this.#body.space])
      part?.dispose();
  }

  /** @internal */
  get body(): ModelBody {
    return this.#body;
  }

  /** @internal */
  override get space(): ParameterSpace {
    return this.#body.space;
  }

  /** @internal */
  override get shape(): Shape {
    this.#checkObserved();
    if (this.dimension > 0) return super.shape;
    const message = "The model has no parameters to fit. To draw its other values, call its priorPredictive.";
    throw new FermiacError("invalid-option", message);
  }

  /** @internal */
  override get withoutJacobian(): CompiledDensity {
    this.#checkObserved();
    this.#withoutJacobian ??= new WithoutJacobian(this.#body);
    return this.#withoutJacobian;
  }

  /** @internal */
  override explain(x: ArrayLike<number>): string | undefined {
    return this.#body.explain(x);
  }

  /** @internal */
  get logOffset(): number {
    return this.#body.normalization.logOffset;
  }

  /** @internal */
  override get factoryCall(): FactoryCall {
    return this.#body.factoryCall;
  }

  /** @internal */
  get releasedCall(): FactoryCall {
    return this.#body.releasedCall;
  }

  /** @internal */
  get hashedAs(): unknown {
    return this.#body.hashedAs;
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
  const source = { define, data: NO_REPLACEMENTS };
  return new Model(new TracedBody(traceModel(define, source.data), source));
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
  const whole = new Model(
    new TracedBody(loadWithSolvers(new Graph(TOO_LARGE), saved as SavedGraph) as Trace),
  );
  return part ? whole[part] : whole;
}
