// The body of a model that was made by tracing a function.
import { copyOf } from "../../compiler/graph/compound.js";
import { type SavedGraph, saveGraph } from "../../compiler/graph/saved-graph.js";
import type { FactoryCall } from "../../distributions/density/table-density.js";
import { RELEASED_GRAPHS } from "../../distributions/shortcut.js";
import type { Rng } from "../../random/rng.js";
import type { Draws } from "../../results/draws.js";
import type { PointwiseLikelihood } from "../../results/pointwise.js";
import { hashOf } from "../../run/fingerprint.js";
import type { ModelBody, Part, Terms } from "./body.js";
import { type Normalization, normalizePriors } from "./distributions/masses.js";
import { modelError } from "./expression/tensor.js";
import { pointsOf } from "./predict/fitted-points.js";
import { pointwiseLikelihood } from "./predict/pointwise.js";
import { type Predictive, simulate } from "./predict/predictive.js";
import { priorSampler } from "./predict/prior.js";
import {
  definitions,
  otherFittedLevels,
  otherLevelsWarnings,
  otherModelWarnings,
} from "./predict/same-model.js";
import { type ModelBuilder, traceModel } from "./trace/builder.js";
import { blame } from "./trace/culprit.js";
import { copyOfData, type Replacements } from "./trace/data.js";
import { termsWithoutJacobians } from "./trace/jacobians.js";
import { ModelSpace, type ShapedValue, shaped } from "./trace/space.js";
import type { Trace } from "./trace/trace.js";

/** What `withData` needs to trace a model again: its function, and the data that have been replaced so far. */
interface Source {
  readonly define: (m: ModelBuilder) => unknown;
  readonly data: Replacements;
}

function savedGraphOf(trace: Trace): SavedGraph {
  return saveGraph({ ...trace, addedAt: undefined, notes: undefined });
}

function retraced({ define }: Source, data: Replacements): TracedBody {
  return new TracedBody(traceModel(define, data), { define, data });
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

  get unobserved(): string | undefined {
    return this.trace.notes?.unobserved;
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
      this.trace.reports.map(({ name, shape, levels }, i) => [name, shaped(shape, values[i], levels)]),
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
    const levels = otherFittedLevels(this.trace, draws);
    const { trace, space } =
      levels && this.source ? retraced(this.source, { ...this.source.data, levels }) : this;
    const points = pointsOf(where, space, draws, samples, rng);
    const warnings = [otherModelWarnings, otherLevelsWarnings].flatMap((check) =>
      check(trace, draws as Draws),
    );
    return simulate(where, trace, points, rng, warnings);
  }

  pointwiseLikelihood(where: string, draws: Draws, chosen: unknown): PointwiseLikelihood | undefined {
    return pointwiseLikelihood(where, this.space, draws, chosen);
  }

  withData(data: Readonly<Record<string, unknown>>, toPredict = false): TracedBody {
    const { source, trace } = this;
    if (!source) throw modelError("withData", "this model was rebuilt from its graph.");
    const latest = new Set(Object.keys(data));
    const given = [...latest].map((name) => [name, copyOfData("withData", name, data[name])] as const);
    const kept = [...source.data.values].filter(([name]) => !latest.has(name));
    const shapes = trace.observations.map(
      ({ name }, k) => [name, trace.notes?.observed[k].own ?? []] as const,
    );
    return retraced(source, {
      values: new Map([...kept, ...given]),
      latest: latest.size > 0 ? latest : source.data.latest,
      shapesBefore: toPredict ? new Map(shapes) : undefined,
    });
  }

  get factoryCall(): FactoryCall {
    this.#saved ??= savedGraphOf(this.trace);
    return { make: "modelFromGraph", args: [this.#saved] };
  }

  /** It runs the model's function again. */
  get releasedCall(): FactoryCall {
    const source = this.source;
    if (!source) return this.factoryCall;
    const graphOf = (released: boolean): SavedGraph => {
      const define = (m: ModelBuilder): unknown => {
        if (released) RELEASED_GRAPHS.add(m.graph);
        return source.define(m);
      };
      return savedGraphOf(traceModel(define, source.data));
    };
    const { make, args } = this.factoryCall;
    // If the function's data have changed since it first ran, it no longer describes this model.
    const unchanged = hashOf("model", graphOf(false)) === hashOf("model", args[0]);
    return { make, args: unchanged ? [graphOf(true)] : args };
  }
}
