import { kernelModule } from "#kernels/multivariate";
import { PARAMETERS } from "../../assembly/density/layout";
import { mixtureBlock, mixtureFill, mixturePoint } from "../../assembly/distributions/mixture";
import { log } from "../../assembly/math/log";
import { pickIndex } from "../../assembly/random/pick";
import { toWeights } from "../core/checks.js";
import { invalid } from "../core/errors.js";
import type { Point, PointLike, Shape } from "../density/point.js";
import { checkDimension } from "../density/target.js";
import { type Rng, stateOf } from "../random/rng.js";
import { logSumExp } from "../reduce/log-weights.js";
import { type DistributionFamily, packed } from "./built-in.js";
import { Distribution } from "./distribution.js";

const family: DistributionFamily = {
  module: kernelModule,
  name: "mixture",
  point: mixturePoint,
  block: mixtureBlock,
  fill: mixtureFill,
};

function coordinate(point: Point, axis: number): number {
  return typeof point === "number" ? point : point[axis];
}

class Mixture<P extends Point> extends Distribution<P> {
  readonly #components: Distribution<P>[];
  readonly #weights: Float64Array;
  readonly #totals: Float64Array;

  constructor(components: Distribution<P>[], weights: Float64Array) {
    super();
    let total = 0;
    this.#components = components;
    this.#weights = weights;
    this.#totals = weights.map((weight) => {
      total += weight;
      return total;
    });
  }

  get shape(): Shape {
    return this.#components[0].shape;
  }

  pack(where: string): Float64Array {
    const parts = this.#components.map((component) => component.pack(where, component.shape));
    const size = parts.length;
    const values = new Float64Array(parts.reduce((length, part) => length + part.length, 1 + 3 * size));
    values[0] = size;
    values.set(this.#totals, 1);
    values.set(this.#weights.map(log), 1 + size);
    let at = 1 + 3 * size;
    for (const [index, part] of parts.entries()) {
      values[1 + 2 * size + index] = PARAMETERS + at;
      values.set(part, at);
      at += part.length;
    }
    return packed(family, this.dimension, values);
  }

  sample(rng: Rng): P {
    return this.#components[pickIndex(stateOf("sample", rng), this.#totals, 0, this.#totals.length)].sample(
      rng,
    );
  }

  logDensity(x: PointLike<P>): number {
    return logSumExp(
      this.#weights.map((weight, index) => log(weight) + this.#components[index].logDensity(x)),
    );
  }

  get mean(): P {
    return this.#average((component, axis) => coordinate(component.mean, axis));
  }

  get variance(): P {
    const { mean } = this;
    return this.#average((component, axis) => {
      const gap = coordinate(component.mean, axis) - coordinate(mean, axis);
      return coordinate(component.variance, axis) + gap * gap;
    });
  }

  #average(term: (component: Distribution<P>, axis: number) => number): P {
    const averages = Float64Array.from({ length: this.dimension }, (_, axis) =>
      this.#components.reduce(
        (sum, component, index) => sum + this.#weights[index] * term(component, axis),
        0,
      ),
    );
    return (this.shape.scalar ? averages[0] : averages) as P;
  }
}

/** A mixture of distributions of one dimension. The weights need not sum to 1, and are equal by default. */
export function mixture<P extends Point>(
  components: readonly Distribution<P>[],
  weights?: ArrayLike<number>,
): Distribution<P> {
  const where = "mixture";
  if (!Array.isArray(components) || components.length === 0) {
    throw invalid(where, "components", components, "an array of at least one distribution");
  }
  for (const [index, component] of components.entries()) {
    const name = `components[${index}]`;
    if (!(component instanceof Distribution)) throw invalid(where, name, component, "a distribution");
    checkDimension(where, name, component, "components[0]", components[0].shape);
  }
  const given = toWeights(where, "weights", weights ?? components.map(() => 1));
  if (given.length !== components.length)
    throw invalid(where, "weights", weights, `${components.length} numbers`);
  const largest = given.reduce((a, b) => Math.max(a, b));
  const total = given.reduce((sum, weight) => sum + weight / largest, 0);
  const shares = given.map((weight) => weight / largest / total);
  return new Mixture(
    components.filter((_, index) => shares[index] > 0),
    shares.filter((share) => share > 0),
  );
}
