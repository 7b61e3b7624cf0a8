// Turns a standard normal score z into a distribution's quantile at Φ(z). Every input is drawn this way, so its value
// rises with its score: that is what correlates inputs, and keeps two scenarios in step when a parameter changes.
//
// Most quantile functions need a search, so they are tabulated. As functions of z they are very smooth, even where
// they are singular as functions of a probability. What a table does not cover is computed directly.
import { curveValues, stepValues } from "#kernels/simulate";
import { normalInverseSurvival, normalSurvival } from "../../../../assembly/math/special/normal-tail";
import {
  CURVE_DEGREE,
  REACH,
  SLOTS,
  SLOTS_PER_UNIT,
  STEP_SIZE,
} from "../../../../assembly/methods/simulate/score-tables";
import type { UnivariateDistribution } from "../../../distributions/univariate.js";
import { pinned } from "../../../engine/resident.js";
import { chebyshevNodes, interpolate } from "../../../math/polynomial.js";

/** @internal Returns a function that maps scores to values, which works until the current `scoped` call ends. */
export type ScoreMap = () => (scores: Float64Array, out: Float64Array) => void;

/** A cell starts with this many slots, and is halved until its polynomial fits. */
const WIDEST_CELL = 32;
/** The error allowed in a polynomial, as a shift of the score. */
const SCORE_TOLERANCE = 1e-10;
/** The rounding error of a computed quantile, as a share of it. */
const ROUNDING = 16 * Number.EPSILON;
/** A distribution with more steps than this is not tabulated beyond them. */
const MOST_STEPS = 16_384;
/** The next step is looked for this far past the end of one. */
const PAST_STEP = 1e-10;

/** @internal The quantile at Φ(z), with full precision in both tails. */
export function valueAtScore(distribution: UnivariateDistribution, z: number): number {
  return z > 0 ? distribution.inverseSurvival(normalSurvival(z)) : distribution.quantile(normalSurvival(-z));
}

/** @internal The z with Φ(z) = P(X ≤ x). */
export function scoreOfValue(distribution: UnivariateDistribution, x: number): number {
  const below = distribution.cdf(x);
  const tail = below > 0.5 ? distribution.survival(x) : below;
  return (below > 0.5 ? 1 : -1) * (tail > 0 ? normalInverseSurvival(tail) : Infinity);
}

function curveTable(exact: (z: number) => number): Float64Array {
  const nodes = chebyshevNodes(CURVE_DEGREE).map((node) => 2 * node - 1);
  const table = new Array<number>(SLOTS).fill(0);
  function cover(first: number, slots: number): void {
    const half = slots / SLOTS_PER_UNIT / 2;
    const centre = first / SLOTS_PER_UNIT - REACH + half;
    const values = nodes.map((node) => exact(centre + half * node));
    const [least, greatest] = [values[0], values[CURVE_DEGREE]];
    const terms = interpolate(
      nodes,
      values.map((value) => value - least),
    );
    // These are the last two terms of the Chebyshev series, which bound the rest if it converges at all quickly.
    const error =
      (Math.abs(terms[CURVE_DEGREE]) / 2 + Math.abs(terms[CURVE_DEGREE - 1])) / 2 ** (CURVE_DEGREE - 2);
    const leastSlope =
      Math.min(values[1] - least, greatest - values[CURVE_DEGREE - 1]) / (half * (1 + nodes[1]));
    const rounding = ROUNDING * Math.min(Math.abs(least), Math.abs(greatest));
    const fits = error <= SCORE_TOLERANCE * leastSlope + rounding;
    if (!fits && slots > 1) {
      cover(first, slots / 2);
      cover(first + slots / 2, slots / 2);
      return;
    }
    terms[0] = fits ? terms[0] + least : Number.NaN;
    table.fill(table.length, first, first + slots).push(centre, 1 / half, least, greatest, ...terms);
  }
  for (let first = 0; first < SLOTS; first += WIDEST_CELL) cover(first, WIDEST_CELL);
  return Float64Array.from(table);
}

function stepTable(distribution: UnivariateDistribution): Float64Array {
  const table = new Array<number>(SLOTS).fill(0);
  for (let z = -REACH, steps = 0; z < REACH && steps < MOST_STEPS; steps++) {
    const value = valueAtScore(distribution, z + PAST_STEP);
    z = Math.max(z + PAST_STEP, scoreOfValue(distribution, value));
    table.push(z, value);
  }
  table.push(Infinity, Number.NaN);
  for (let slot = 0, step = SLOTS; slot < SLOTS; slot++) {
    while (table[step] < slot / SLOTS_PER_UNIT - REACH) step += STEP_SIZE;
    table[slot] = step;
  }
  return Float64Array.from(table);
}

function tabulated(table: Float64Array, read: typeof curveValues, exact: (z: number) => number): ScoreMap {
  return () => {
    const resident = pinned(table);
    return (scores, out) => {
      let missed = read(resident, scores, out, out.length);
      for (let i = 0; missed > 0; i++) {
        if (!Number.isNaN(out[i])) continue;
        out[i] = exact(scores[i]);
        missed--;
      }
    };
  };
}

/** @internal The map for any rising function of a score. */
export function curveMap(exact: (z: number) => number): ScoreMap {
  return tabulated(curveTable(exact), curveValues, exact);
}

function normalMap({ mean, factoryCall }: UnivariateDistribution): ScoreMap {
  const sd = factoryCall?.args[1] as number;
  return () => (scores, out) => {
    for (let i = 0; i < out.length; i++) out[i] = mean + sd * scores[i];
  };
}

/** Scenarios share most of their distributions, so each is tabulated once. */
const maps = /* @__PURE__ */ new WeakMap<UnivariateDistribution, ScoreMap>();

/** @internal */
export function scoreMapOf(distribution: UnivariateDistribution): ScoreMap {
  if (distribution.factoryCall?.make === "normal") return normalMap(distribution);
  const exact = (z: number): number => valueAtScore(distribution, z);
  const map =
    maps.get(distribution) ??
    (distribution.discrete ? tabulated(stepTable(distribution), stepValues, exact) : curveMap(exact));
  maps.set(distribution, map);
  return map;
}
