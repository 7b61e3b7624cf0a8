// Distributions whose kernels are compiled into the library.
import { PARAMETERS } from "../../assembly/density/layout";
import { checkNumber, toDoubles } from "../core/checks.js";
import { invalid } from "../core/errors.js";
import { type Family, familyId } from "../engine/density-table.js";
import { TailDefined } from "./tail-defined.js";

/** @internal A density array: the family's id, the dimension, then the family's own values. */
export function packed(family: Family, dimension: number, values: ArrayLike<number>): Float64Array {
  const density = new Float64Array(PARAMETERS + values.length);
  density.set([familyId(family), dimension]);
  density.set(values, PARAMETERS);
  return density;
}

/** @internal A point that the user gave to a multivariate density. */
export function checkedPoint(x: unknown, dimension: number): Float64Array {
  const point = toDoubles("logDensity", "x", x);
  if (point.length !== dimension || point.includes(Number.NaN)) {
    throw invalid("logDensity", "x", x, `an array of ${dimension} numbers`);
  }
  return point;
}

/** @internal A family with the kernels that every distribution has. */
export type DistributionFamily = Family & Required<Pick<Family, "point" | "block" | "fill">>;

const lonePoint = /* @__PURE__ */ new Float64Array(1);

/** A built-in distribution of one variable. Making one only checks its parameters, so it is cheap in a loop. */
export abstract class BuiltInUnivariate extends TailDefined {
  #packed: Float64Array | undefined;

  /** @internal */
  abstract get family(): DistributionFamily;

  /** @internal The family's own values, in the order that its kernels read them. */
  abstract kernelValues(): ArrayLike<number>;

  /** @internal */
  pack(): Float64Array {
    this.#packed ??= packed(this.family, 1, this.kernelValues());
    return this.#packed;
  }

  logDensity(x: number): number {
    lonePoint[0] = checkNumber("logDensity", "x", x);
    return this.family.point(this.pack(), lonePoint, 0);
  }
}
