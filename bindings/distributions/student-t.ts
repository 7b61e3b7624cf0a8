import { kernelModule } from "#kernels/continuous";
import {
  studentTBlock,
  studentTDraw,
  studentTFill,
  studentTPoint,
} from "../../assembly/distributions/student-t";
import { LOG_PI } from "../../assembly/math/constants";
import { log } from "../../assembly/math/log";
import { logGamma } from "../../assembly/math/log-gamma";
import { logBetaTail } from "../../assembly/special/incomplete-beta";
import { logComplement } from "../../assembly/special/logs";
import { checkFinite, checkPositive } from "../core/checks.js";
import { type Rng, stateOf } from "../random/rng.js";
import { BuiltInUnivariate, type DistributionFamily } from "./built-in.js";
import { REAL_LINE } from "./tail-defined.js";
import type { Support, UnivariateDistribution } from "./univariate.js";

const family: DistributionFamily = {
  module: kernelModule,
  name: "studentT",
  point: studentTPoint,
  block: studentTBlock,
  fill: studentTFill,
};

class StudentT extends BuiltInUnivariate {
  readonly #df: number;
  readonly #location: number;
  readonly #scale: number;

  constructor(df: number, location: number, scale: number) {
    super();
    this.#df = df;
    this.#location = location;
    this.#scale = scale;
  }

  get family(): DistributionFamily {
    return family;
  }

  kernelValues(): number[] {
    const df = this.#df;
    const logNormalizer = logGamma(df / 2) - logGamma((df + 1) / 2) + (log(df) + LOG_PI) / 2;
    return [df, this.#location, this.#scale, logNormalizer + log(this.#scale)];
  }

  sample(rng: Rng): number {
    return studentTDraw(stateOf("sample", rng), this.#df, this.#location, this.#scale);
  }

  get support(): Support {
    return REAL_LINE;
  }

  protected logTail(x: number, upper: boolean): number {
    const z = (x - this.#location) / this.#scale;
    const ratio = (z * z) / this.#df;
    const beyond = logBetaTail(this.#df / 2, 0.5, 1 / (1 + ratio), 1 / (1 + 1 / ratio), false) - Math.LN2;
    return z > 0 === upper ? beyond : logComplement(beyond);
  }

  get mean(): number {
    return this.#df > 1 ? this.#location : Number.NaN;
  }

  get variance(): number {
    if (this.#df > 2) return (this.#scale * this.#scale * this.#df) / (this.#df - 2);
    return this.#df > 1 ? Infinity : Number.NaN;
  }
}

/** Student's t distribution with `df` degrees of freedom. */
export function studentT(df: number, location = 0, scale = 1): UnivariateDistribution {
  const where = "studentT";
  return new StudentT(
    checkPositive(where, "df", df),
    checkFinite(where, "location", location),
    checkPositive(where, "scale", scale),
  );
}
