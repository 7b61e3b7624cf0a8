// The result of `sobolIndices`.
import { hasInstance } from "../../core/brands.js";
import { FermiacError, show, type Warning } from "../../core/errors.js";
import { logAsText } from "../../core/inspect.js";
import { alignColumns, formatWarning, MOST_ROWS } from "../../results/format.js";
import { type SavedDraws, save } from "../../results/saved.js";
import { indexOfParameter } from "../../results/table.js";
import type { AnyColumns, ColumnName } from "./types.js";

/** One input's shares of the variance of an output. Each is from 0 to 1. */
export interface SobolIndex {
  /** The input's name. A distribution of vectors counts as one input. */
  name: string;
  /** The share that knowing this input alone would remove. */
  firstOrder: number;
  /** Its standard error. */
  firstOrderError: number;
  /** Its 95% confidence interval. */
  firstOrderInterval: [lower: number, upper: number];
  /** The share that would be left if everything else were known. It includes the input's interactions. */
  total: number;
  /** Its standard error. */
  totalError: number;
  /** Its 95% confidence interval. */
  totalInterval: [lower: number, upper: number];
}

/**
 * Sobol's indices of each output.
 *
 * @example
 * ```ts
 * import { sobolIndices, uniform } from "fermiac";
 *
 * const inputs = { width: uniform(1, 2), height: uniform(1, 3) };
 * const indices = sobolIndices({ inputs, f: ({ width, height }) => ({ area: width * height }), seed: 1 });
 * console.log(indices.get("area")[0].name, indices.evaluations);
 * ```
 */
export class SobolIndices<Outputs = AnyColumns> {
  /** @internal */
  static readonly brand: string = "fermiac.SobolIndices";
  /** @internal */
  static readonly [Symbol.hasInstance] = hasInstance;

  /** The names of the outputs, with one for each element of an array. */
  readonly outputs: readonly string[];
  /** The rows of each output, in the order of `outputs`. */
  readonly indices: readonly SobolIndex[][];
  /** The number of samples. */
  readonly samples: number;
  /** The calls of `f` that they took. */
  readonly evaluations: number;
  /** Reasons not to trust the indices. */
  readonly warnings: readonly Warning[];

  /** @internal */
  constructor(
    outputs: readonly string[],
    indices: SobolIndex[][],
    samples: number,
    evaluations: number,
    warnings: Warning[],
  ) {
    this.outputs = outputs;
    this.indices = indices;
    this.samples = samples;
    this.evaluations = evaluations;
    this.warnings = warnings;
    logAsText(this);
  }

  /**
   * A row for each uncertain input, largest total index first.
   *
   * @param output - Its name. It may be left out if there is only one.
   */
  get(output?: ColumnName<Outputs>): SobolIndex[] {
    if (output === undefined && this.outputs.length > 1)
      throw new FermiacError("invalid-option", `get: name one of the outputs, ${show(this.outputs)}.`);
    return [...this.indices[indexOfParameter(this.outputs, output ?? 0)]];
  }

  /** The whole result as plain data, which `fromJSON` reads back exactly. */
  toJSON(): SavedDraws {
    const { outputs: names, indices, samples, evaluations, warnings } = this;
    const shape = { dimension: names.length, scalar: false };
    return save("sobol-indices", { names, ...shape, indices, samples, evaluations, warnings });
  }

  /** An aligned table with the warnings beneath it, which is also what `console.log` shows in Node. */
  toString(): string {
    const body = this.indices.flatMap((rows, output) =>
      rows.map((row) => [
        `${this.outputs[output]}: ${row.name}`.replace(/\p{Cc}/gu, " "),
        ...[row.firstOrder, row.firstOrderError, row.total, row.totalError].map((value) => value.toFixed(4)),
      ]),
    );
    return [
      `Sobol indices from ${this.samples} samples`,
      ...alignColumns(["output: input", "firstOrder", "error", "total", "error"], body.slice(0, MOST_ROWS)),
      ...(body.length > MOST_ROWS ? [`… and ${body.length - MOST_ROWS} more`] : []),
      ...this.warnings.map(formatWarning),
    ].join("\n");
  }
}
