import { kernelModule } from "#kernels/continuous";
import { cauchyBlock, cauchyDraw, cauchyFill, cauchyPoint } from "../../assembly/distributions/cauchy";
import { LOG_PI } from "../../assembly/math/constants";
import { log } from "../../assembly/math/log";
import { checkFinite, checkPositive } from "../core/checks.js";
import { type Rng, stateOf } from "../random/rng.js";
import { BuiltInUnivariate, type DistributionFamily } from "./built-in.js";

const family: DistributionFamily = {
  module: kernelModule,
  name: "cauchy",
  point: cauchyPoint,
  block: cauchyBlock,
  fill: cauchyFill,
};

class Cauchy extends BuiltInUnivariate {
  readonly #location: number;
  readonly #scale: number;

  constructor(location: number, scale: number) {
    super();
    this.#location = location;
    this.#scale = scale;
  }

  get family(): DistributionFamily {
    return family;
  }

  kernelValues(): number[] {
    return [this.#location, this.#scale, LOG_PI + log(this.#scale)];
  }

  sample(rng: Rng): number {
    return cauchyDraw(stateOf("sample", rng), this.#location, this.#scale);
  }

  get mean(): number {
    return Number.NaN;
  }

  get variance(): number {
    return Number.NaN;
  }
}

/** The Cauchy distribution. It has no mean. */
export function cauchy(location = 0, scale = 1): BuiltInUnivariate {
  return new Cauchy(checkFinite("cauchy", "location", location), checkPositive("cauchy", "scale", scale));
}
