import { kernelModule } from "#kernels/continuous";
import { normalBlock, normalFill, normalPoint } from "../../assembly/distributions/normal";
import { LOG_SQRT_TWO_PI } from "../../assembly/math/constants";
import { log } from "../../assembly/math/log";
import { nextNormal } from "../../assembly/random/ziggurat";
import { checkFinite, checkPositive } from "../core/checks.js";
import { type Rng, stateOf } from "../random/rng.js";
import { BuiltInUnivariate, type DistributionFamily } from "./built-in.js";

const family: DistributionFamily = {
  module: kernelModule,
  name: "normal",
  point: normalPoint,
  block: normalBlock,
  fill: normalFill,
};

class Normal extends BuiltInUnivariate {
  readonly #mean: number;
  readonly #sd: number;

  constructor(mean: number, sd: number) {
    super();
    this.#mean = mean;
    this.#sd = sd;
  }

  get family(): DistributionFamily {
    return family;
  }

  kernelValues(): number[] {
    return [this.#mean, this.#sd, LOG_SQRT_TWO_PI + log(this.#sd)];
  }

  sample(rng: Rng): number {
    return this.#mean + this.#sd * nextNormal(stateOf("sample", rng));
  }

  get mean(): number {
    return this.#mean;
  }

  get variance(): number {
    return this.#sd * this.#sd;
  }
}

/** The normal distribution with this mean and standard deviation. */
export function normal(mean = 0, sd = 1): BuiltInUnivariate {
  return new Normal(checkFinite("normal", "mean", mean), checkPositive("normal", "sd", sd));
}
