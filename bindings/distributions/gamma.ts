import { kernelModule } from "#kernels/continuous";
import { gammaBlock, gammaDraw, gammaFill, gammaPoint } from "../../assembly/distributions/gamma";
import { log } from "../../assembly/math/log";
import { logGamma } from "../../assembly/math/log-gamma";
import { logGammaTail } from "../../assembly/special/incomplete-gamma";
import { checkOptions, checkPositive } from "../core/checks.js";
import { type Rng, stateOf } from "../random/rng.js";
import { BuiltInUnivariate, type DistributionFamily } from "./built-in.js";
import { type RateOrScale, scaleFrom } from "./rate-or-scale.js";
import { HALF_LINE } from "./tail-defined.js";
import type { Support, UnivariateDistribution } from "./univariate.js";

const family: DistributionFamily = {
  module: kernelModule,
  name: "gamma",
  point: gammaPoint,
  block: gammaBlock,
  fill: gammaFill,
};

class Gamma extends BuiltInUnivariate {
  readonly #shape: number;
  readonly #scale: number;

  constructor(shape: number, scale: number) {
    super();
    this.#shape = shape;
    this.#scale = scale;
  }

  get family(): DistributionFamily {
    return family;
  }

  kernelValues(): number[] {
    return [this.#shape, this.#scale, logGamma(this.#shape) + this.#shape * log(this.#scale)];
  }

  sample(rng: Rng): number {
    return gammaDraw(stateOf("sample", rng), this.#shape, this.#scale);
  }

  get support(): Support {
    return HALF_LINE;
  }

  protected logTail(x: number, upper: boolean): number {
    return logGammaTail(this.#shape, x / this.#scale, upper);
  }

  get mean(): number {
    return this.#shape * this.#scale;
  }

  get variance(): number {
    return this.mean * this.#scale;
  }
}

const PARAMETER_NAMES = ["shape", "rate", "scale"];

/** The gamma distribution, with density proportional to x^(shape - 1) exp(-rate × x). */
export function gamma(parameters: { shape: number } & RateOrScale): UnivariateDistribution {
  checkOptions("gamma", parameters, PARAMETER_NAMES);
  return new Gamma(checkPositive("gamma", "shape", parameters.shape), scaleFrom("gamma", parameters));
}
