// A finite mixture. Its components are densities of their own, stored inside this one and called by id.
import { Density, dimensionOf, PARAMETERS } from "../density/layout";
import { drawPoints, logDensities, logDensityAt } from "../density/table";
import { expEach, logEach, shiftAndScale } from "../math/each";
import { exp } from "../math/exp";
import { log } from "../math/log";
import {
  copyDoubles,
  doublesFrom,
  ReadDoubles,
  releaseScratch,
  scratchDoubles,
  scratchMark,
  WriteDoubles,
} from "../memory/arrays";
import { pickIndex } from "../random/pick";
import { RngState } from "../random/xoshiro";

const SIZE = PARAMETERS;
/** Three lists of that size: running totals of the weights, log weights, and where each component starts. */
const TOTALS = PARAMETERS + 1;

/** @inline */
function componentOf(density: Density, size: i32, index: i32): Density {
  return doublesFrom(density, density[TOTALS + 2 * size + index] as i32);
}

export function mixtureFill(density: Density, rng: RngState, out: WriteDoubles, count: i32): void {
  const size = density[SIZE] as i32;
  const dimension = dimensionOf(density);
  const mark = scratchMark();
  const point = scratchDoubles(dimension);
  for (let i = 0; i < count; i++) {
    drawPoints(componentOf(density, size, pickIndex(rng, density, TOTALS, size)), rng, point, 1);
    copyDoubles(point, 0, out, i * dimension, dimension);
  }
  releaseScratch(mark);
}

/** Log-sum-exp in one pass, rescaling the sum whenever a larger term turns up. */
export function mixturePoint(density: Density, points: ReadDoubles, at: i32): f64 {
  const size = density[SIZE] as i32;
  let largest: f64 = -Infinity;
  let sum: f64 = 0;
  for (let index = 0; index < size; index++) {
    const term = density[TOTALS + size + index] + logDensityAt(componentOf(density, size, index), points, at);
    if (!(term < Infinity)) return term;
    if (term > largest) {
      sum = sum * exp(largest - term) + 1;
      largest = term;
    } else if (term > -Infinity) {
      sum += exp(term - largest);
    }
  }
  return largest + log(sum);
}

/** The same sums, a component at a time, so that densities and exponentials are taken in blocks. */
export function mixtureBlock(density: Density, points: ReadDoubles, out: WriteDoubles, count: i32): void {
  const size = density[SIZE] as i32;
  const mark = scratchMark();
  const terms = scratchDoubles(count);
  const ratios = scratchDoubles(count);
  const sums = scratchDoubles(count);
  for (let i = 0; i < count; i++) {
    out[i] = -Infinity;
    sums[i] = 0;
  }
  for (let index = 0; index < size; index++) {
    logDensities(componentOf(density, size, index), points, terms, count);
    shiftAndScale(terms, count, density[TOTALS + size + index], 1);
    for (let i = 0; i < count; i++) ratios[i] = terms[i] === out[i] ? 0 : -Math.abs(terms[i] - out[i]);
    expEach(ratios, ratios, count);
    for (let i = 0; i < count; i++) {
      sums[i] = terms[i] > out[i] ? sums[i] * ratios[i] + 1 : sums[i] + ratios[i];
      out[i] = Math.max(out[i], terms[i]);
    }
  }
  logEach(sums, sums, count);
  for (let i = 0; i < count; i++) out[i] += sums[i];
  releaseScratch(mark);
}
