import { kernelModule } from "#kernels/continuous";
import { cauchyBlock, cauchyDraw, cauchyFill, cauchyPoint } from "../../assembly/distributions/cauchy";
import { LOG_PI } from "../../assembly/math/constants";
import { log } from "../../assembly/math/log";
import { logBetaTail } from "../../assembly/special/incomplete-beta";
import { logComplement } from "../../assembly/special/logs";
import { checkFinite, checkPositive } from "../core/checks.js";
import { type Rng, stateOf } from "../random/rng.js";
import { BuiltInUnivariate, type DistributionFamily } from "./built-in.js";
import { REAL_LINE } from "./tail-defined.js";
import type { Support, UnivariateDistribution } from "./univariate.js";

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

  get support(): Support {
    return REAL_LINE;
  }

  protected logTail(x: number, upper: boolean): number {
    const z = (x - this.#location) / this.#scale;
    const ratio = (z * z) / 1;
    const beyond = logBetaTail(1 / 2, 0.5, 1 / (1 + ratio), 1 / (1 + 1 / ratio), false) - Math.LN2;
    return z > 0 === upper ? beyond : logComplement(beyond);
  }

  get mean(): number {
    return Number.NaN;
  }

  get variance(): number {
    return Number.NaN;
  }
}

/** The Cauchy distribution. It has no mean. */
export function cauchy(location = 0, scale = 1): UnivariateDistribution {
  return new Cauchy(checkFinite("cauchy", "location", location), checkPositive("cauchy", "scale", scale));
}
