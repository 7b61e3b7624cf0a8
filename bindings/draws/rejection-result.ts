import type { Warning } from "../core/errors.js";
import type { Point, Shape } from "../density/point.js";
import type { ParameterSpace } from "../density/table-density.js";

/** @internal */
export interface RejectionData {
  names: readonly string[];
  shape: Shape;
  space: ParameterSpace | undefined;
  draws: Float64Array;
  attempts: number;
  logNormalizer: number;
  warnings: Warning[];
}

/** Independent draws from rejection sampling. */
export class RejectionResult<_P extends Point = Point> {
  /** The draws, one point after another. */
  readonly draws: Float64Array;
  /** How many numbers make one point. */
  readonly dimension: number;
  /** The number of draws. */
  readonly samples: number;
  /** The number of candidates tried. */
  readonly attempts: number;
  /** The share of candidates accepted. */
  readonly acceptanceRate: number;
  /** The log of the target's integral. */
  readonly logNormalizer: number;
  /** The standard error of `logNormalizer`. */
  readonly logNormalizerError: number;
  /** Reasons not to trust the draws. */
  readonly warnings: readonly Warning[];

  /** @internal */
  constructor({ draws, shape, attempts, logNormalizer, warnings }: RejectionData) {
    this.draws = draws;
    this.dimension = shape.dimension;
    this.samples = draws.length / shape.dimension;
    this.attempts = attempts;
    this.acceptanceRate = this.samples / attempts;
    this.logNormalizer = logNormalizer;
    this.logNormalizerError = Math.sqrt((1 - this.acceptanceRate) / this.samples);
    this.warnings = warnings;
  }
}
