// The class behind the built-in distributions of vectors.
import { FermiacError } from "../core/errors.js";
import type { Shape } from "../core/point.js";
import { scopedCallbackId } from "../engine/density-table.js";
import { type Rng, stateOf } from "../random/rng.js";
import { checkedPoint, type DistributionFamily, packed } from "./built-in.js";
import type { FactoryCall } from "./density/table-density.js";
import { Distribution } from "./distribution.js";

/** @internal All that sets one built-in distribution of vectors apart from another. */
export interface MultivariateParts {
  family: DistributionFamily;
  /** The factory's name, where two share one family's kernels. */
  name?: string;
  /** The family's own values, in the order that its kernels read them. */
  values: ArrayLike<number>;
  /** The arguments that make it again. */
  args: unknown[];
  mean: Float64Array;
  variance: Float64Array;
  /** Its matrix is singular, so it can draw but has no density. */
  singular?: boolean;
}

/** @internal A built-in distribution of vectors. */
export class BuiltInMultivariate extends Distribution<Float64Array> {
  readonly #parts: MultivariateParts;
  readonly #shape: Shape;
  readonly #packed: Float64Array;

  constructor(parts: MultivariateParts) {
    super();
    this.#parts = { ...parts, values: [] };
    this.#shape = { dimension: parts.mean.length, scalar: false };
    this.#packed = packed(parts.family, parts.mean.length, parts.values);
  }

  get shape(): Shape {
    return this.#shape;
  }

  override get factoryCall(): FactoryCall {
    return { make: this.#parts.name ?? this.#parts.family.name, args: this.#parts.args };
  }

  pack(): Float64Array {
    const { family, singular } = this.#parts;
    if (!singular) return this.#packed;
    // A method may want only draws, so the error has to wait until a kernel asks for the density.
    const id = scopedCallbackId({
      point: () => this.#refuseDensity(),
      block: () => this.#refuseDensity(),
      fill: (_density, state, out, count) => family.fill(this.#packed, state, out, count),
    });
    return Float64Array.of(id, this.dimension);
  }

  sample(rng: Rng): Float64Array {
    const point = new Float64Array(this.dimension);
    this.#parts.family.fill(this.#packed, stateOf("sample", rng), point, 1);
    return point;
  }

  logDensity(x: ArrayLike<number>): number {
    if (this.#parts.singular) this.#refuseDensity();
    const value = this.#parts.family.point(this.#packed, checkedPoint(x, this.dimension), 0);
    // Infinite coordinates can cancel.
    return Number.isNaN(value) ? -Infinity : value;
  }

  get mean(): Float64Array {
    return this.#parts.mean.slice();
  }

  get variance(): Float64Array {
    return this.#parts.variance.slice();
  }

  #refuseDensity(): never {
    const message = `${this.#parts.family.name}: its matrix is singular, so it can draw but has no density. Leave out the variables that the others determine, or add a small amount to the diagonal.`;
    throw new FermiacError("no-density", message);
  }
}

/** @internal factor × p (1 - p) for each share p. A share near 1 takes 1 - p as the sum of the others. */
export function indicatorVariances(shares: Float64Array, factor: number): Float64Array {
  const others = (axis: number): number =>
    shares.reduce((sum, share, i) => (i === axis ? sum : sum + share), 0);
  return shares.map((share, axis) => factor * share * (share > 0.5 ? others(axis) : 1 - share));
}
