// What weighted draws and rejection draws share: one flat array of points, with no chains.
import type { Point, Shape } from "../core/point.js";
import type { ParameterSpace } from "../distributions/density/table-density.js";
import { type CsvColumn, parameterColumns } from "./csv-writer.js";
import { Draws } from "./draws.js";
import type { Draw } from "./named-point.js";
import { type Parameter, reported, reportedShape, type Table } from "./table.js";

/** @internal What a sampler passes to make `IndependentDraws`. */
export interface PointData {
  names: readonly string[];
  /** The shape of the points as they were sampled. */
  shape: Shape;
  /** For a model: how a sampled, unconstrained point becomes the named values that users see. */
  space: ParameterSpace | undefined;
  /** The sampled points, one after another. */
  draws: Float64Array;
}

/**
 * Draws that belong to no chain.
 *
 * @example
 * ```ts
 * import { IndependentDraws, importanceSample, normal } from "fermiac";
 *
 * const draws = importanceSample({ target: normal(), proposal: normal(0, 2), samples: 1000, seed: 1 });
 * console.log(draws instanceof IndependentDraws); // true
 * ```
 */
export abstract class IndependentDraws<
  P extends Point = Point,
  X = Draw<P>,
  Name extends Parameter = Parameter,
> extends Draws<P, X, Name> {
  /** @internal */
  static override readonly brand: string = "fermiac.IndependentDraws";

  /** The draws, one point after another, each in the order of `names`. */
  readonly draws: Float64Array;
  /** How many numbers make one point. */
  readonly dimension: number;
  /** The number of draws. */
  readonly samples: number;
  readonly #shape: Shape;
  readonly #space: ParameterSpace | undefined;

  /** @internal */
  constructor({ names, shape, space, draws }: PointData) {
    super(names, shape);
    this.#shape = reportedShape(names, shape);
    this.#space = space;
    this.draws = reported({ parts: [draws], width: shape.dimension }, space).parts[0];
    this.dimension = names.length;
    this.samples = draws.length / shape.dimension;
  }

  /** @internal */
  override get space(): ParameterSpace | undefined {
    return this.#space;
  }

  /** @internal */
  get table(): Table {
    return { parts: [this.draws], width: this.dimension };
  }

  /** @internal */
  get csvColumns(): CsvColumn[] {
    return parameterColumns(this.names, (index) => (row) => this.draws[row * this.dimension + index]);
  }

  /** @internal The fields of the saved JSON that hold the draws. */
  get savedPoints(): Record<string, unknown> {
    return { names: this.names, ...this.#shape, draws: this.draws };
  }
}
