// The result of `simulate`: a row of outputs and inputs for each sample.
import { FermiacError, show, type Warning } from "../../core/errors.js";
import { interpolated } from "../../math/descriptive.js";
import { standardized } from "../../results/diagnostics/series.js";
import type { SummaryRow } from "../../results/diagnostics/summary.js";
import type { Quantity } from "../../results/draws.js";
import type { Band } from "../../results/estimates.js";
import type { Average } from "../../results/marginal.js";
import { Sample } from "../../results/sample.js";
import { type SavedDraws, save } from "../../results/saved.js";
import type { IntegrationMethod } from "../integrate/design.js";
import { averageOf, isReplicated, type SimulationLayout } from "./average.js";
import { type Sensitivity, sensitivityOf } from "./sensitivity.js";
import type { AnyColumns, ArrayName, ColumnName } from "./types.js";

/** @internal */
export interface SimulationData {
  readonly names: readonly string[];
  /** The design's rows in turn, so that neighbouring samples are a pair, or come from successive replicates. */
  readonly draws: Float64Array;
  readonly warnings: readonly Warning[];
  readonly layout: SimulationLayout;
}

/** @internal The first line of a printed result. */
export function headingOf(layout: SimulationLayout, samples: number): string {
  const replicates = isReplicated(layout) ? ` in ${layout.width} replicates` : "";
  return `Simulation of ${samples} ${layout.method === "plain" ? "" : `${layout.method} `}samples${replicates}`;
}

function groupsOf(layout: SimulationLayout, samples: number): Int32Array | undefined {
  if (layout.method === "plain") return undefined;
  const replicated = isReplicated(layout);
  return new Int32Array(samples).map((_, sample) => (replicated ? sample % layout.width : sample >> 1));
}

/**
 * The draws of `simulate`, named by its outputs and then its inputs.
 *
 * @example
 * ```ts
 * import { normal, Simulation, simulate } from "fermiac";
 *
 * const result = simulate({ inputs: { x: normal() }, f: ({ x }) => ({ y: x * x }), samples: 1000, seed: 1 });
 * console.log(result instanceof Simulation, result.outputs, result.inputs); // true ["y"] ["x"]
 * ```
 */
export class Simulation<Outputs = AnyColumns, Inputs = AnyColumns> extends Sample<
  Float64Array,
  Float64Array & Outputs & Inputs,
  ColumnName<Outputs> | ColumnName<Inputs> | number
> {
  /** @internal */
  static override readonly brand: string = "fermiac.Simulation";

  /** How the samples were placed. */
  readonly method: IntegrationMethod;
  /** The names of the outputs, with one for each element of an array. */
  readonly outputs: readonly string[];
  /** The names of the inputs, likewise. */
  readonly inputs: readonly string[];
  readonly #layout: SimulationLayout;

  /** @internal */
  constructor({ names, draws, warnings, layout }: SimulationData) {
    super({ names, draws, warnings, groups: groupsOf(layout, draws.length / names.length) });
    this.method = layout.method;
    this.outputs = names.slice(0, layout.outputs);
    this.inputs = names.slice(layout.outputs);
    this.#layout = layout;
  }

  /**
   * How much each input matters to an output, largest share first. An input that is correlated with others is credited
   * with their effects too.
   *
   * @param output - Its name, or a function of one draw. It may be left out if there is only one output.
   * @example
   * ```ts
   * import { normal, simulate } from "fermiac";
   *
   * const result = simulate({ inputs: { a: normal(0, 2), b: normal(0, 1) }, f: ({ a, b }) => a + b, samples: 10_000, seed: 1 });
   * console.log(result.sensitivity().map((row) => [row.name, row.firstOrder])); // about 0.8 and 0.2
   * ```
   */
  sensitivity(
    output?: Quantity<Float64Array & Outputs & Inputs, ColumnName<Outputs>>,
  ): Sensitivity<ColumnName<Inputs>>[] {
    const where = "sensitivity";
    if (output === undefined && this.outputs.length > 1)
      throw new FermiacError("invalid-option", `${where}: name one of the outputs, ${show(this.outputs)}.`);
    const values =
      typeof output === "function" ? this.evaluate(output, undefined, where) : this.get(output ?? 0);
    if (!standardized(values).deviations) {
      const message = `${where}: the output is the same in every sample, or is not finite, so it has no variance to share out.`;
      throw new FermiacError("invalid-option", message);
    }
    return sensitivityOf(this.untyped, values, this.inputs) as Sensitivity<ColumnName<Inputs>>[];
  }

  /**
   * The mean and some quantiles of each step of a path.
   *
   * @param name - The name of an array.
   * @param probabilities - Those of the quantiles. Default: 0.05, 0.25, 0.5, 0.75 and 0.95.
   */
  override bands(name: ArrayName<Outputs> | ArrayName<Inputs>, probabilities?: ArrayLike<number>): Band[] {
    return super.bands(name, probabilities);
  }

  /** The whole result as plain data, which `fromJSON` reads back exactly. */
  override toJSON(): SavedDraws {
    const { samples, warnings } = this;
    return save("sample", { samples, warnings, simulation: this.#layout, ...this.savedPoints });
  }

  /** @internal */
  override get heading(): string {
    return headingOf(this.#layout, this.samples);
  }

  /** @internal */
  override average(values: Float64Array): Average {
    return averageOf(values, this.#layout);
  }

  /** @internal One column's room serves them all, and the quantiles are selected in it with no sort. */
  override summarize(): SummaryRow[] {
    const { draws, dimension, samples } = this;
    const values = new Float64Array(samples);
    return this.names.map((name, column) => {
      const essBelow = (bound: number): number => {
        if (this.isIndependent) return samples;
        for (let i = 0; i < samples; i++) values[i] = +(draws[i * dimension + column] <= bound);
        return this.average(values).ess;
      };
      for (let i = 0; i < samples; i++) values[i] = draws[i * dimension + column];
      const { estimate: mean, sd, standardError: mcse } = averageOf(values, this.#layout);
      const [q50, q5, q95] = [0.5, 0.05, 0.95].map((probability) => interpolated(values, probability, false));
      const [essBulk, essTail] = [essBelow(q50), Math.min(essBelow(q5), essBelow(q95))];
      return { name, mean, sd, q5, q50, q95, mcse, essBulk, essTail, rHat: Number.NaN };
    });
  }
}
