// The record of a model, made by running its function once (tracing it). It holds plain data and nodes, and nothing
// of the function, so it can be sent to a worker. Its keys are hashed into checkpoints, so they cannot be renamed.

import type { Node } from "../../../compiler/graph/node.js";
import type { TracedDistribution } from "../distributions/distribution.js";
import type { Parameter } from "../distributions/parameter.js";
import type { AxisLevels } from "../expression/levels.js";
import type { Dimensions } from "../expression/tensor.js";

/** A value that each draw reports: a parameter on its own scale, or a tracked value. */
interface Report {
  readonly name: string;
  readonly shape: Dimensions;
  readonly node: Node;
  /** Left out unless some axis has levels, so that other models keep their hashes. */
  readonly levels?: AxisLevels;
}

interface Observation {
  readonly name: string;
  readonly shape: Dimensions;
  /** The distribution that it came from. */
  readonly law: TracedDistribution;
  /** How many numbers that distribution draws together: 1 unless it is multivariate. */
  readonly eventSize: number;
}

/** What is known of an observation only where the model's function ran. */
export interface Observed {
  /** The shape of its distribution's parameters. */
  readonly own: Dimensions;
  /** The shape with one element for each draw of that distribution. */
  readonly batch: Dimensions;
  /** Its values, and the log density of each draw. Both are left out if the model can only predict it. */
  readonly values?: Node;
  logDensities?(): Node;
}

/** What predictions and cross-validation need. It is neither sent nor hashed. */
export interface Notes {
  /** One for each observation. */
  readonly observed: Observed[];
  /** The levels of each column of strings. */
  readonly factors: ReadonlyMap<string, readonly string[]>;
  /** Why the model has no likelihood, if new data came without observations. */
  unobserved?: string;
}

export interface Trace {
  /** The unconstrained point. */
  readonly input: Node;
  readonly parameters: Parameter[];
  readonly reports: Report[];
  readonly observations: Observation[];
  /** Every element of these adds to the log density. The prior's include the Jacobians. */
  readonly priorTerms: Node[];
  readonly likelihoodTerms: Node[];
  /**
   * The log Jacobians, from a language with transforms of its own. One that is not itself a prior term is part of
   * another term. Without this, the prior terms are each parameter's Jacobians and then its prior, in turn.
   */
  readonly jacobianTerms?: Node[];
  /** Which likelihood terms came from `addLogDensity`. It serves error messages only, and is neither sent nor hashed. */
  readonly addedAt?: number[];
  readonly notes?: Notes;
}
