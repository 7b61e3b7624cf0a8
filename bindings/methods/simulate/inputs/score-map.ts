// Turns a standard normal score z into a distribution's quantile at Φ(z). Every input is drawn this way, so its value
// rises with its score: that is what correlates inputs, and keeps two scenarios in step when a parameter changes.
//
// Most quantile functions need a search, so they are tabulated. As functions of z they are very smooth, even where
// they are singular as functions of a probability. What a table does not cover is computed directly.
import { curveValues, stepValues } from "#kernels/simulate";
import { normalInverseSurvival, normalSurvival } from "../../../../assembly/math/special/normal-tail";
import { REACH, SLOTS, SLOTS_PER_UNIT, STEP_SIZE } from "../../../../assembly/methods/simulate/score-tables";
import type { UnivariateDistribution } from "../../../distributions/univariate.js";
import { type KernelArray, pinned, viewOf } from "../../../engine/resident.js";
import { fitCurve } from "./curve.js";

/** @internal Returns a function that maps scores to values, which works until the current `scoped` call ends. */
export type ScoreMap = () => (scores: KernelArray, out: Float64Array) => void;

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

/** `read` writes NaN where `table` has no answer, and returns how often it did. */
function tabulated(table: Float64Array, read: typeof stepValues, fallback: (z: number) => number): ScoreMap {
  return () => {
    const resident = pinned(table);
    return (scores, out) => {
      let missed = read(resident, scores, out, out.length);
      // The fallback may call a kernel, which would spoil a view.
      const kept = missed > 0 ? viewOf(scores).slice() : out;
      for (let i = 0; missed > 0; i++) {
        if (!Number.isNaN(out[i])) continue;
        out[i] = fallback(kept[i]);
        missed--;
      }
    };
  };
}

/** @internal The map for any rising function of a score. */
export function curveMap(exact: (z: number) => number, inverse?: (x: number) => number): ScoreMap {
  const { table, least, greatest, valueAt } = fitCurve(exact, inverse);
  const read: typeof stepValues = (cells, scores, out, count) =>
    curveValues(cells, least, greatest, scores, out, count);
  return tabulated(table, read, valueAt);
}

function normalMap({ mean, factoryCall }: UnivariateDistribution): ScoreMap {
  const sd = factoryCall?.args[1] as number;
  return () => (scores, out) => {
    const view = viewOf(scores);
    for (let i = 0; i < out.length; i++) out[i] = mean + sd * view[i];
  };
}

function tableMap(distribution: UnivariateDistribution): ScoreMap {
  const exact = (z: number): number => valueAtScore(distribution, z);
  if (distribution.discrete) return tabulated(stepTable(distribution), stepValues, exact);
  // Only a built-in family, of any build, has `parameters`. Others may find their tails by a search of their quantiles.
  if (!("parameters" in distribution)) return curveMap(exact);
  const median = exact(0);
  return curveMap(exact, (x) =>
    x > median
      ? normalInverseSurvival(distribution.survival(x))
      : -normalInverseSurvival(distribution.cdf(x)),
  );
}

/** Scenarios share most of their distributions, so each is tabulated once. */
const maps = /* @__PURE__ */ new WeakMap<UnivariateDistribution, ScoreMap>();

/** @internal */
export function scoreMapOf(distribution: UnivariateDistribution): ScoreMap {
  if (distribution.factoryCall?.make === "normal") return normalMap(distribution);
  const map = maps.get(distribution) ?? tableMap(distribution);
  maps.set(distribution, map);
  return map;
}
