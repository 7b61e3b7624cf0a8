// What a language gives to make a `Model`.
import type { Node } from "../../compiler/graph/node.js";
import type { FactoryCall, ParameterSpace } from "../../distributions/density/table-density.js";
import type { Rng } from "../../random/rng.js";
import type { Draws } from "../../results/draws.js";
import type { PointwiseLikelihood } from "../../results/pointwise.js";
import type { Normalization } from "./distributions/masses.js";
import type { Predictive } from "./predict/predictive.js";

export type Part = "prior" | "likelihood";

/** A log density at the point `input`, which is the sum of every value of every term. */
export interface Terms {
  readonly input: Node;
  readonly terms: readonly Node[];
  readonly space: ParameterSpace;
}

export interface ModelBody {
  readonly space: ParameterSpace & { dispose(): void };
  readonly normalization: Normalization;
  /** How a worker makes the model again. It may add a `Part` to the arguments. */
  readonly factoryCall: FactoryCall;
  /** The factory call that version 0.1.0 would have given. */
  readonly releasedCall: FactoryCall;
  /** What a checkpoint hashes, if not the factory call. */
  readonly hashedAs?: unknown;
  /** Why the model can only predict, if new data came without observations. */
  readonly unobserved?: string;
  /** The posterior, or one part of it. */
  termsOf(part: Part | undefined, withJacobian: boolean): Terms;
  /** A sentence on why that density is not finite at a point, if that is known. */
  explain(point: ArrayLike<number>, part?: Part): string | undefined;
  valuesAt(point: Float64Array): Record<string, unknown>;
  /** An unconstrained point. It is called only if `normalization` has no warnings. */
  drawPrior(rng: Rng): Float64Array;
  /** Simulates at `samples` unconstrained points that `draw` gives. */
  predictFromPrior(where: string, samples: number, draw: () => Float64Array, rng: Rng): Predictive;
  predictFromDraws(where: string, draws: unknown, samples: number | undefined, rng: Rng): Predictive;
  /** That of the observations that are `chosen` by name, or of all, if the language declares any. */
  pointwiseLikelihood?(where: string, draws: Draws, chosen: unknown): PointwiseLikelihood | undefined;
  /** With `toPredict`, observations that are not among the data are dropped, where the language can do that. */
  withData(data: Readonly<Record<string, unknown>>, toPredict?: boolean): ModelBody;
}
