// A distribution over listed values, which need not be whole. Its parameters are arrays, so it has a class of its own.
import { kernelModule } from "#kernels/estimates";
import * as kernel from "../../../assembly/distributions/families/discrete";
import { log } from "../../../assembly/math/log";
import { pickIndex } from "../../../assembly/random/pick";
import { checkNumber, toFiniteVector, toWeights } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import type { Output } from "../../engine/arrays.js";
import { checkRng, type Rng, stateOf } from "../../random/rng.js";
import { mostSearches, sharesOf, totalsOf } from "../../random/weights.js";
import { type DistributionFamily, packed } from "../built-in.js";
import type { FactoryCall } from "../density/table-density.js";
import { TIE } from "../quantile-search.js";
import { TailDefined } from "../tail-defined.js";
import type { Support, UnivariateDistribution } from "../univariate.js";

const family: DistributionFamily = {
  module: kernelModule,
  name: "discrete",
  point: kernel.discretePoint,
  block: kernel.discreteBlock,
  fill: kernel.discreteFill,
};

const countAtMost = (values: Float64Array, x: number): number =>
  kernel.countAtMost(values, 0, values.length, x);

class Discrete extends TailDefined {
  readonly #call: { make: string; args: Float64Array[] };
  /** In rising order, each once, and none with a weight of 0. */
  readonly #values: Float64Array;
  readonly #weights: Float64Array;
  readonly #totals: Float64Array;
  /** Totals from the last value down, since 1 - cdf would lose a small tail. */
  readonly #reversedTotals: Float64Array;
  readonly #total: number;
  readonly #support: Support;
  #packed: Float64Array | undefined;

  /** Without weights, each value counts 1, so that the totals are exact. */
  constructor(make: string, values: Float64Array, weights?: Float64Array) {
    super();
    this.#call = { make, args: weights ? [values, weights] : [values] };
    const shares = weights && sharesOf(weights);
    const sorted = values.filter((_, i) => shares?.[i] !== 0).sort();
    this.#values = sorted.filter((value, i) => value !== sorted[i + 1]).map((value) => value + 0);
    this.#weights = new Float64Array(this.#values.length);
    for (let i = 0; i < values.length; i++) {
      if (shares?.[i] !== 0) this.#weights[countAtMost(this.#values, values[i]) - 1] += shares?.[i] ?? 1;
    }
    this.#totals = totalsOf(this.#weights);
    this.#reversedTotals = totalsOf(this.#weights.slice().reverse());
    const last = this.#values.length - 1;
    this.#total = this.#totals[last];
    this.#support = Object.freeze({ lower: this.#values[0], upper: this.#values[last] });
  }

  override get factoryCall(): FactoryCall {
    return this.#call;
  }

  pack(): Float64Array {
    if (!this.#packed) {
      const size = this.#values.length;
      const own = new Float64Array(1 + 3 * size);
      own[0] = size;
      for (const [k, part] of [this.#values, this.#weights, this.#totals].entries())
        own.set(part, 1 + k * size);
      this.#packed = packed(family, 1, own);
    }
    return this.#packed;
  }

  sample(rng: Rng): number {
    return this.#values[pickIndex(stateOf("sample", rng), this.#totals, 0, this.#totals.length)];
  }

  /** A few draws do not repay a copy of the table. */
  override fill<Out extends Output>(out: Out, rng: Rng): Out {
    if (!(out instanceof Float64Array && out.length <= mostSearches(this.#values.length)))
      return super.fill(out, rng);
    checkRng("fill", rng);
    for (let i = 0; i < out.length; i++) out[i] = this.sample(rng);
    return out;
  }

  logDensity(x: number): number {
    const index = countAtMost(this.#values, checkNumber("logDensity", "x", x)) - 1;
    return this.#values[index] === x ? log(this.#weights[index] / this.#total) : -Infinity;
  }

  /** See `roundingOf`. */
  nearestValue(x: number): number {
    const index = countAtMost(this.#values, x);
    const [below = -Infinity, above = Infinity] = [this.#values[index - 1], this.#values[index]];
    return above - x < x - below || index === 0 ? above : below;
  }

  override get discrete(): boolean {
    return true;
  }

  get support(): Support {
    return this.#support;
  }

  get mean(): number {
    // Sums are taken about a typical value, so that a constant's mean is exact.
    const centre = this.quantile(0.5);
    return centre + this.#average((x) => x - centre);
  }

  get variance(): number {
    const { mean } = this;
    return this.#average((x) => (x - mean) * (x - mean));
  }

  #average(g: (x: number) => number): number {
    return this.#values.reduce((sum, x, i) => sum + (this.#weights[i] / this.#total) * g(x), 0);
  }

  protected logTail(x: number, upper: boolean): number {
    return this.logOfTail(x, upper);
  }

  protected override tail(x: number, upper: boolean): number {
    const count = countAtMost(this.#values, x);
    const total = upper ? this.#reversedTotals[this.#values.length - count - 1] : this.#totals[count - 1];
    return Math.min(1, total / this.#total);
  }

  protected inverseTail(p: number, upper: boolean): number {
    const target = p * this.#total;
    return upper
      ? this.#values[this.#values.length - 1 - countAtMost(this.#reversedTotals, target * (1 + TIE))]
      : this.#values[countAtMost(this.#totals, target * (1 - TIE))];
  }
}

/**
 * One of the listed values, with chances in proportion to `weights`. Values may come in any order, and may repeat.
 *
 * @param values - Finite numbers.
 * @param weights - One for each value, at least 0 and not all 0. They need not sum to 1. By default they are equal.
 * @example
 * ```ts
 * import { discrete, Rng } from "fermiac";
 *
 * const fine = discrete([0, 25_000, 400_000], [0.9, 0.08, 0.02]);
 * console.log(fine.mean, fine.quantile(0.95), fine.sample(new Rng(1)));
 * ```
 */
export function discrete(values: ArrayLike<number>, weights?: ArrayLike<number>): UnivariateDistribution {
  const points = toFiniteVector("discrete", "values", values);
  if (weights === undefined) return new Discrete("discrete", points);
  const checked = toWeights("discrete", "weights", weights);
  if (checked.length !== points.length)
    throw invalid("discrete", "weights", weights, `${points.length} numbers, one for each value`);
  return new Discrete("discrete", points, checked);
}

/**
 * The empirical distribution of some data: each observation is equally likely, and no other value is ever drawn.
 *
 * @param data - Finite numbers.
 * @example
 * ```ts
 * import { empirical, Rng } from "fermiac";
 *
 * const weeklyOutput = empirical([4, 7, 5, 9, 4, 6, 12, 5]);
 * console.log(weeklyOutput.cdf(6), weeklyOutput.sample(new Rng(1)));
 * ```
 */
export function empirical(data: ArrayLike<number>): UnivariateDistribution {
  return new Discrete("empirical", toFiniteVector("empirical", "data", data));
}
