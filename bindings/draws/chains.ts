import { FermiacError, show, type Warning } from "../core/errors.js";
import { suggestion } from "../core/suggest.js";
import type { Point, Shape } from "../density/point.js";
import type { ParameterSpace } from "../density/table-density.js";

/** @internal What a chain sampler hands over. */
export interface ChainData {
  names: readonly string[];
  /** The shape of the points as they were sampled. */
  shape: Shape;
  space: ParameterSpace | undefined;
  statistics: readonly string[];
  /** For each chain, rows of the sampled point, its log density, then the statistics. */
  rows: readonly Float64Array[];
  acceptanceRate: number;
  warnings: Warning[];
  details?: Record<string, unknown>;
}

/** The draws of one or more Markov chains. */
export class Chains<_P extends Point = Point> {
  /** The name of each parameter. */
  readonly names: readonly string[];
  /** The number of chains. */
  readonly chains: number;
  /** The number of draws in each chain. */
  readonly samples: number;
  /** The share of proposals accepted after warm-up. */
  readonly acceptanceRate: number;
  /** Reasons not to trust the draws. */
  readonly warnings: readonly Warning[];
  /** What the sampler tuned or counted. */
  readonly details: Readonly<Record<string, unknown>>;
  /** @internal */
  readonly data: ChainData;
  readonly #width: number;
  #constrained: Float64Array[] | undefined;

  /** @internal */
  constructor(data: ChainData) {
    this.data = data;
    this.#width = data.shape.dimension + 1 + data.statistics.length;
    this.names = data.names;
    this.chains = data.rows.length;
    this.samples = data.rows[0].length / this.#width;
    this.acceptanceRate = data.acceptanceRate;
    this.warnings = data.warnings;
    this.details = data.details ?? {};
  }

  /** One parameter's draws, chain after chain, in a new array. */
  get(parameter: string | number): Float64Array {
    const column = this.#indexOf(parameter);
    const { space, rows } = this.data;
    if (!space) return this.#column(rows, this.#width, column);
    this.#constrained ??= rows.map((chain) => {
      const values = new Float64Array(this.samples * this.names.length);
      space.constrain(chain, this.#width, values, this.names.length, this.samples);
      return values;
    });
    return this.#column(this.#constrained, this.names.length, column);
  }

  /** One parameter's draws, in a new array for each chain. */
  byChain(parameter: string | number): Float64Array[] {
    const all = this.get(parameter);
    return Array.from({ length: this.chains }, (_, chain) =>
      all.slice(chain * this.samples, (chain + 1) * this.samples),
    );
  }

  /** A value that the sampler recorded with each draw, chain after chain. Every sampler records `"logDensity"`. */
  statistic(name: string): Float64Array {
    const known = ["logDensity", ...this.data.statistics];
    if (!known.includes(name)) {
      throw new FermiacError(
        "unknown-name",
        `There is no statistic ${show(name)}. These draws have ${known.join(", ")}.`,
      );
    }
    return this.#column(this.data.rows, this.#width, this.data.shape.dimension + known.indexOf(name));
  }

  #indexOf(parameter: string | number): number {
    const index = typeof parameter === "string" ? this.names.indexOf(parameter) : parameter;
    if (Number.isInteger(index) && index >= 0 && index < this.names.length) return index;
    const hint = typeof parameter === "string" ? suggestion(parameter, this.names) : "";
    throw new FermiacError(
      "unknown-name",
      `There is no parameter ${show(parameter)}.${hint} The parameters are ${show(this.names)}.`,
    );
  }

  #column(chains: readonly Float64Array[], width: number, column: number): Float64Array {
    const out = new Float64Array(this.chains * this.samples);
    let next = 0;
    for (const rows of chains) for (let at = column; at < rows.length; at += width) out[next++] = rows[at];
    return out;
  }
}
