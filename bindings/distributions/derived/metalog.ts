// The metalog distribution (Keelin, 2016), whose quantile function is fitted to percentiles by linear least squares.
import { kernelModule } from "#kernels/estimates";
import * as kernel from "../../../assembly/distributions/derived/metalog";
import { PARAMETERS } from "../../../assembly/engine/density-layout";
import { log, log1p } from "../../../assembly/math/log";
import { softplus } from "../../../assembly/math/special/logs";
import { checkCount, checkFinite, checkNumber, checkOptions } from "../../core/checks.js";
import { FermiacError, invalid } from "../../core/errors.js";
import { invLogit } from "../../math/logistic.js";
import { type Rng, stateOf } from "../../random/rng.js";
import { type DistributionFamily, packed } from "../built-in.js";
import type { FactoryCall } from "../density/table-density.js";
import { type Percentiles, type Quantile, readPercentiles } from "../stated.js";
import type { Support, UnivariateDistribution } from "../univariate.js";
import { type Bounds, checkBounds, Derived } from "./derived.js";
import { averageUnder, type Moments, momentsBy } from "./numerical-moments.js";

/** The bounds of a metalog, which its values never pass, and how closely it follows the percentiles. */
export interface MetalogOptions extends Bounds {
  /**
   * From 2 to 16. By default there is one for each percentile, and the fit passes through them all. With fewer it is
   * smoother, and is a least-squares fit.
   */
  terms?: number;
}

const where = "metalog";
const MAX_TERMS = 16;
/** A term that adds less than this share of the percentiles' range is only rounding. */
const NEGLIGIBLE = 1e-13;
/** Past these log odds the polynomials are constant to rounding. */
const FAR_LOG_ODDS = 45;
const GRID_STEP = 1 / 32;

const family: DistributionFamily = {
  module: kernelModule,
  name: where,
  point: kernel.metalogPoint,
  block: kernel.metalogBlock,
  fill: kernel.metalogFill,
};

const logOdds = (p: number): number => log(p) - log1p(-p);
const dot = (a: number[], b: number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0);

/**
 * Where term k's coefficient goes: twice its power of p - ½, and 1 more if it multiplies the log odds. Each pair of terms
 * adds an even function and an odd one, or percentiles that are symmetric about the median could have no fit.
 */
const slotOf = (k: number): number => (k % 4 < 2 ? k : k ^ 1);

/** The least-squares coefficients, in their slots, by the modified Gram-Schmidt method. */
function fitCoefficients(points: readonly Quantile[], terms: number): number[] {
  const basis = (slot: number, p: number): number => {
    let value = slot % 2 ? logOdds(p) : 1;
    for (let power = slot >> 1; power > 0; power--) value *= p - 0.5;
    return value;
  };
  const centre = points[points.length >> 1][0];
  const columns = Array.from({ length: terms }, (_, k) => points.map(([, p]) => basis(slotOf(k), p)));
  const sizes = columns.map((column) => Math.sqrt(dot(column, column)));
  columns.push(points.map(([x]) => x - centre));
  const shares = sizes.map((_, k) =>
    columns.map((column, j) => {
      const share = j > k ? dot(columns[k], column) / dot(columns[k], columns[k]) : 0;
      if (j > k) columns[j] = column.map((value, i) => value - share * columns[k][i]);
      return share;
    }),
  );
  const solution = new Array<number>(terms).fill(0);
  for (let k = terms - 1; k >= 0; k--) solution[k] = shares[k][terms] - dot(solution, shares[k]);
  const range = points[points.length - 1][0] - points[0][0];
  const coefficients = new Array<number>(terms + (terms % 2)).fill(0);
  for (const [k, value] of solution.entries())
    coefficients[slotOf(k)] = Math.abs(value) * sizes[k] < NEGLIGIBLE * range ? 0 : value;
  coefficients[0] += centre;
  return coefficients;
}

/** The kernels' array, but for the family's id, which only a table entry needs. */
function fitDensity(points: readonly Quantile[], terms: number, { lower, upper }: Support): Float64Array {
  const coefficients = fitCoefficients(points, terms);
  const header = new Array<number>(PARAMETERS).fill(0);
  return Float64Array.of(...header, lower, upper, coefficients.length / 2 - 1, ...coefficients);
}

/** Log odds at which the quantile function falls, if there are any. Each dip on a grid is followed to its bottom. */
function findFall(density: Float64Array): number | undefined {
  const slope = (t: number): number => kernel.metalogSlope(density, t);
  // Going outwards finds the fall that is nearest to the median.
  for (let distance = 0; distance <= FAR_LOG_ODDS; distance += GRID_STEP) {
    for (let t of [-distance, distance]) {
      const isDip = slope(t) < Math.min(slope(t - GRID_STEP), slope(t + GRID_STEP));
      for (let step = GRID_STEP / 2; isDip && step > 1e-9; step /= 2)
        t = [t, t - step, t + step].reduce((best, each) => (slope(each) < slope(best) ? each : best));
      if (!(slope(t) > 0)) return t;
    }
  }
  return undefined;
}

class Metalog extends Derived {
  readonly #density: Float64Array;
  readonly #bounds: Support;
  readonly #support: Support;
  readonly #call: FactoryCall;

  constructor(density: Float64Array, bounds: Support, call: FactoryCall) {
    super();
    this.#density = density;
    this.#bounds = bounds;
    this.#call = call;
    // A fit with no term in the log odds, such as a uniform, ends short of its bounds.
    const [lower, upper] = [-Infinity, Infinity].map((t) => kernel.metalogQuantile(density, t));
    this.#support = Object.freeze({ lower, upper });
  }

  get support(): Support {
    return this.#support;
  }

  override get factoryCall(): FactoryCall {
    return this.#call;
  }

  pack(): Float64Array {
    return packed(family, 1, this.#density.subarray(PARAMETERS));
  }

  sample(rng: Rng): number {
    return kernel.metalogDraw(this.#density, stateOf("sample", rng));
  }

  logDensity(x: number): number {
    return kernel.metalogPoint(this.#density, Float64Array.of(checkNumber("logDensity", "x", x)), 0);
  }

  protected logTail(x: number, upper: boolean): number {
    if (x === this.#support.lower) return upper ? 0 : -Infinity;
    const t = kernel.metalogLogOdds(
      this.#density,
      kernel.freeValue(x, this.#bounds.lower, this.#bounds.upper),
    );
    return -softplus(upper ? t : -t);
  }

  protected inverseTail(p: number, upper: boolean): number {
    return kernel.metalogQuantile(this.#density, upper ? -logOdds(p) : logOdds(p));
  }

  protected findMoments(): Moments {
    return momentsBy(averageUnder(this), this.quantile(0.5));
  }
}

function infeasible(points: readonly Quantile[], terms: number, bounds: Support, fall: number): FermiacError {
  let fewer = terms - 1;
  // Two terms are a logistic, which always rises.
  while (fewer > 2 && findFall(fitDensity(points, fewer, bounds)) !== undefined) fewer--;
  const percent = 100 * invLogit(-Math.abs(fall));
  const place =
    percent < 0.05
      ? `in the far ${fall < 0 ? "lower" : "upper"} tail`
      : `near p${+(fall < 0 ? percent : 100 - percent).toFixed(1)}`;
  const message = `${where}: no metalog of ${terms} terms is feasible for these percentiles, since its quantile function would fall ${place}. Give a bound if there is one, such as { lower: 0 }, or give { terms: ${fewer} } for a fit that passes near the percentiles and not through them.`;
  return new FermiacError("invalid-option", message);
}

/**
 * A smooth distribution through three or more percentiles, of almost any shape. It throws if the fit is not feasible,
 * which means that its quantile function would fall somewhere.
 *
 * @param percentiles - Values by their percentiles, such as `{ p10, p50, p90 }`.
 * @param options - The bounds `lower` and `upper`, if there are any, and the number of `terms`.
 * @example
 * ```ts
 * import { metalog } from "fermiac";
 *
 * const demand = metalog({ p10: 120, p50: 200, p90: 450 }, { lower: 0 });
 * console.log(demand.mean, demand.quantile(0.99));
 * ```
 */
export function metalog(percentiles: Percentiles, options: MetalogOptions = {}): UnivariateDistribution {
  checkOptions(where, options, ["lower", "upper", "terms"]);
  const bounds = checkBounds(where, options);
  const { lower, upper } = bounds;
  if (
    typeof percentiles !== "object" ||
    Array.isArray(percentiles) ||
    Object.keys(percentiles ?? 0).length < 3
  )
    throw invalid(where, "the percentiles", percentiles, "three or more, such as { p10, p50, p90 }");
  const checkValue = (_where: string, name: string, x: unknown): number => {
    if (checkFinite(where, name, x) > lower && (x as number) < upper) return x as number;
    throw invalid(where, name, x, `strictly between the bounds, ${lower} and ${upper}`);
  };
  const points = readPercentiles(where, percentiles, checkValue).map(
    ([x, p]): Quantile => [kernel.freeValue(x, lower, upper), p],
  );
  const terms = checkCount(
    where,
    "terms",
    options.terms ?? points.length,
    2,
    Math.min(MAX_TERMS, points.length),
  );
  const density = fitDensity(points, terms, bounds);
  const fall = findFall(density);
  if (fall !== undefined) throw infeasible(points, terms, bounds, fall);
  return new Metalog(density, bounds, { make: where, args: [{ ...percentiles }, { ...options }] });
}
