import { kernelModule } from "#kernels/continuous";
import {
  exponentialBlock,
  exponentialDraw,
  exponentialFill,
  exponentialPoint,
} from "../../assembly/distributions/exponential";
import { log } from "../../assembly/math/log";
import { logGammaTail } from "../../assembly/special/incomplete-gamma";
import { checkOptions } from "../core/checks.js";
import { type Rng, stateOf } from "../random/rng.js";
import { BuiltInUnivariate, type DistributionFamily } from "./built-in.js";
import { type RateOrScale, scaleFrom } from "./rate-or-scale.js";
import { HALF_LINE } from "./tail-defined.js";
import type { Support, UnivariateDistribution } from "./univariate.js";

const family: DistributionFamily = {
  module: kernelModule,
  name: "exponential",
  point: exponentialPoint,
  block: exponentialBlock,
  fill: exponentialFill,
};

class Exponential extends BuiltInUnivariate {
  readonly #scale: number;

  constructor(scale: number) {
    super();
    this.#scale = scale;
  }

  get family(): DistributionFamily {
    return family;
  }

  kernelValues(): number[] {
    return [this.#scale, log(this.#scale)];
  }

  sample(rng: Rng): number {
    return exponentialDraw(stateOf("sample", rng), this.#scale);
  }

  get support(): Support {
    return HALF_LINE;
  }

  protected logTail(x: number, upper: boolean): number {
    return logGammaTail(1, x / this.#scale, upper);
  }

  get mean(): number {
    return this.#scale;
  }

  get variance(): number {
    return this.#scale * this.#scale;
  }
}

const PARAMETER_NAMES = ["rate", "scale"];

/** The exponential distribution, with density rate × exp(-rate × x). */
export function exponential(parameters: RateOrScale = { rate: 1 }): UnivariateDistribution {
  checkOptions("exponential", parameters, PARAMETER_NAMES);
  return new Exponential(scaleFrom("exponential", parameters));
}
