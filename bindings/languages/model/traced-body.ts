// The body of a model that was made by tracing a function.
import { copyOf } from "../../compiler/graph/compound.js";
import { type SavedGraph, saveGraph } from "../../compiler/graph/saved-graph.js";
import type { FactoryCall } from "../../distributions/density/table-density.js";
import { RELEASED_GRAPHS } from "../../distributions/shortcut.js";
import type { Rng } from "../../random/rng.js";
import type { Draws } from "../../results/draws.js";
import { hashOf } from "../../run/fingerprint.js";
import type { ModelBody, Part, Terms } from "./body.js";
import { type Normalization, normalizePriors } from "./distributions/masses.js";
import { modelError, readNumbers } from "./expression/tensor.js";
import { pointsOf } from "./predict/fitted-points.js";
import { type Predictive, simulate } from "./predict/predictive.js";
import { priorSampler } from "./predict/prior.js";
import { definitions, otherModelWarnings } from "./predict/same-model.js";
import { type ModelBuilder, traceModel } from "./trace/builder.js";
import { blame } from "./trace/culprit.js";
import { termsWithoutJacobians } from "./trace/jacobians.js";
import { ModelSpace, type ShapedValue, shaped } from "./trace/space.js";
import type { Trace } from "./trace/trace.js";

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

export class TracedBody implements ModelBody {
  readonly space: ModelSpace;
  #saved: SavedGraph | undefined;
  #normalization: Normalization | undefined;
  #drawPrior: ((rng: Rng) => Float64Array) | undefined;

  constructor(
    readonly trace: Trace,
    readonly source?: Source,
  ) {
    this.space = new ModelSpace(trace);
    if (source) definitions.set(trace, source.define);
  }

  get normalization(): Normalization {
    this.#normalization ??= normalizePriors(this.trace.parameters);
    return this.#normalization;
  }

  termsOf(part: Part | undefined, withJacobian: boolean): Terms {
    const { trace, space } = this;
    const prior = part === "likelihood" ? [] : withJacobian ? trace.priorTerms : termsWithoutJacobians(trace);
    const roots = [trace.input, ...prior, ...(part === "prior" ? [] : trace.likelihoodTerms)];
    // Compiling adds nodes. Those for a density without Jacobians must not change the order of the model's own.
    const [input, ...terms] = withJacobian ? roots : copyOf(roots);
    return { input, terms, space };
  }

  explain(point: ArrayLike<number>, part?: Part): string | undefined {
    return blame(this.trace, point, part);
  }

  valuesAt(point: Float64Array): Record<string, ShapedValue> {
    const values = this.space.reportsAt(point);
    return Object.fromEntries(
      this.trace.reports.map(({ name, shape }, i) => [name, shaped(shape, values[i])]),
    );
  }

  drawPrior(rng: Rng): Float64Array {
    this.#drawPrior ??= priorSampler(this.trace);
    return this.#drawPrior(rng);
  }

  predictFromPrior(where: string, count: number, pointAt: () => Float64Array, rng: Rng): Predictive {
    return simulate(where, this.trace, { count, pointAt }, rng);
  }

  predictFromDraws(where: string, draws: unknown, samples: number | undefined, rng: Rng): Predictive {
    const points = pointsOf(where, this.space, draws, samples, rng);
    return simulate(where, this.trace, points, rng, otherModelWarnings(this.trace, draws as Draws));
  }

  withData(data: Readonly<Record<string, unknown>>): TracedBody {
    if (!this.source) throw modelError("withData", "this model was rebuilt from its graph.");
    const source = {
      define: this.source.define,
      data: new Map([...this.source.data, ...Object.entries(data).map(copied)]),
    };
    return new TracedBody(traceModel(source.define, source.data), source);
  }

  get factoryCall(): FactoryCall {
    this.#saved ??= savedGraphOf(this.trace);
    return { make: "modelFromGraph", args: [this.#saved] };
  }

  /** It runs the model's function again. */
  get releasedCall(): FactoryCall {
    const source = this.source;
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
