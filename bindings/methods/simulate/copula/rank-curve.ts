// The rank correlation of two inputs, as a function of the correlation r of their copula. Tied values share the mean
// of their ranks, as in Spearman's coefficient, so for a discrete input the function depends on its probabilities.
//
// An input's rank is a staircase in its copula variable, Σ wᵢ [Y > sᵢ]. The covariance of two steps has a simple
// derivative in arcsin r (Plackett, 1954; for Student's t, Genz, 2004), which is summed over the steps and integrated.
import { exp } from "../../../../assembly/math/exp";
import { log1p } from "../../../../assembly/math/log";
import { normalInverseSurvival, normalSurvival } from "../../../../assembly/math/special/normal-tail";
import { cosOfTurns, sinOfTurns } from "../../../../assembly/math/trig";
import { BuiltIn } from "../../../distributions/built-in.js";
import { gamma } from "../../../distributions/families/gamma.js";
import { studentT } from "../../../distributions/families/student-t.js";
import type { UnivariateDistribution } from "../../../distributions/univariate.js";
import { leastDouble } from "../../../math/bisection.js";
import { neighbor } from "../../../math/doubles.js";
import { interpolate, polynomialAt } from "../../../math/polynomial.js";
import { valueAtScore } from "../inputs/score-map.js";

/** @internal An input's rank, from 0 to 1, as a staircase. */
export interface Ranks {
  /** The values of the copula variable at which it rises, and by how much. */
  readonly edges: readonly number[];
  readonly rises: readonly number[];
  readonly variance: number;
  readonly hasTies: boolean;
}

/** @internal */
export interface RankCurve {
  rankAt(correlation: number): number;
  /** The copula's correlation that gives this rank correlation, or ±1 if none does. */
  correlationFor(rank: number): number;
}

/** Ranks are resolved to this distance in normal scores, out to GRID_POINTS times as far on either side. */
const GRID_STEP = 0.1;
const GRID_POINTS = 50;
/** A value less likely than this is not a tie. */
const LEAST_TIE = 1e-6;
/** The ends of the panels of arcsin |r|, in turns. They narrow toward r = 1, where the derivative changes quickly. */
const PANELS = [0, 0.1, 0.175, 0.2125, 0.2325, 0.2425, 0.2475, 0.25];
const PANEL_NODES = 8;

const arcsineInTurns = (sine: number): number =>
  leastDouble((turns) => sinOfTurns(turns) >= sine, -0.25, 0.25);
const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Scores, and the weights with which the trapezoid rule averages over them. */
function normalGrid(): { scores: number[]; weights: number[] } {
  const scores = Array.from({ length: 2 * GRID_POINTS + 1 }, (_, i) => (i - GRID_POINTS) * GRID_STEP);
  const heights = scores.map((z) => exp(-0.5 * z * z));
  const total = sum(heights);
  return { scores, weights: heights.map((height) => height / total) };
}

/** @internal The chi-squared distribution, whose draw scales all the scores of a t copula. */
export function chiSquared(df: number): UnivariateDistribution {
  return gamma({ shape: df / 2, rate: 0.5 });
}

/** @internal `df` is that of a t copula, or `Infinity` for a Gaussian one. */
export function ranksOf(distribution: UnivariateDistribution, df: number): Ranks {
  const { scores, weights } = normalGrid();
  // A built-in family says whether it has ties. Any other distribution is searched for them.
  const isSmooth = distribution instanceof BuiltIn && !distribution.discrete;
  const values = new Set(isSmooth ? [] : scores.map((z) => valueAtScore(distribution, z)));
  const spans = Array.from(values, (x) => [distribution.cdf(neighbor(x, -1)), distribution.cdf(x)]);
  const edgeAt = (z: number): number => (df === Infinity ? z : valueAtScore(studentT(df), z));
  if (spans.every(([from, to]) => to - from < LEAST_TIE))
    return { edges: scores.map(edgeAt), rises: weights, variance: 1 / 12, hasTies: false };

  // A tied value's rank is half way through its probability, so half of that is a rise at each end. Between the values
  // that the grid found, the rank rises evenly.
  const steps: { first: number; moment: number; rise: number }[] = [];
  function addRise(probability: number, rise: number): void {
    if (!(probability > 0 && probability < 1 && rise > 0)) return;
    const z = -normalInverseSurvival(probability);
    const last = steps.at(-1);
    if (!last || z - last.first > GRID_STEP / 2) steps.push({ first: z, moment: z * rise, rise });
    else Object.assign(last, { moment: last.moment + z * rise, rise: last.rise + rise });
  }
  let reached = 0;
  for (const [from, to] of spans) {
    addRise((reached + from) / 2, from - reached);
    addRise(from, (to - from) / 2);
    addRise(to, (to - from) / 2);
    reached = to;
  }
  return {
    edges: steps.map(({ moment, rise }) => edgeAt(moment / rise)),
    rises: steps.map(({ rise }) => rise),
    variance: (1 - sum(spans.map(([from, to]) => (to - from) * (to - from) * (to - from)))) / 12,
    hasTies: true,
  };
}

/** Under a t copula, two lopsided inputs covary even at r = 0, since they share the chi-squared draw. */
function covarianceAtZero(a: Ranks, b: Ranks, df: number): number {
  if (df === Infinity || !a.hasTies || !b.hasTies) return 0;
  const { scores, weights } = normalGrid();
  const scales = scores.map((z) => Math.sqrt(valueAtScore(chiSquared(df), z) / df));
  const [first, second] = [a, b].map(({ edges, rises }) => {
    const means = scales.map((scale) => sum(edges.map((edge, i) => rises[i] * normalSurvival(edge * scale))));
    const overall = sum(means.map((mean, i) => weights[i] * mean));
    return means.map((mean) => mean - overall);
  });
  return sum(weights.map((weight, i) => weight * first[i] * second[i]));
}

/** The derivative of the ranks' covariance in arcsin r, by the turn. `sign` is that of r. */
function slopeAt(a: Ranks, b: Ranks, df: number, sign: number, turns: number): number {
  const [sine, cosine] = [sinOfTurns(turns), cosOfTurns(turns)];
  let total = 0;
  for (let i = 0; i < a.edges.length; i++) {
    for (let j = 0; j < b.edges.length; j++) {
      const [s, t] = [a.edges[i], sign * b.edges[j]];
      const distance = ((s - t) * (s - t)) / (cosine * cosine) + (2 * s * t) / (1 + sine);
      total += a.rises[i] * b.rises[j] * exp(-0.5 * (df === Infinity ? distance : df * log1p(distance / df)));
    }
  }
  return total;
}

/** @internal */
export function rankCurve(a: Ranks, b: Ranks, df: number): RankCurve {
  if (df === Infinity && !a.hasTies && !b.hasTies) {
    // Pearson's (1907) formula.
    return {
      rankAt: (correlation) => 12 * arcsineInTurns(correlation / 2),
      correlationFor: (rank) => (Math.abs(rank) === 1 ? rank : 2 * sinOfTurns(rank / 12)),
    };
  }
  const nodes = Array.from(
    { length: PANEL_NODES },
    (_, i) => (1 - cosOfTurns((2 * i + 1) / (4 * PANEL_NODES))) / 2,
  );
  const integrals = new Map<number, number[]>();
  /** The integral of the slope from the start of a panel, as a polynomial in the share of the panel. */
  function integralOver(panel: number, sign: number): number[] {
    const [start, width] = [PANELS[panel - 1], PANELS[panel] - PANELS[panel - 1]];
    const slopes = (): number[] => nodes.map((node) => slopeAt(a, b, df, sign, start + width * node));
    const integral = integrals.get(sign * panel) ?? [
      0,
      ...interpolate(nodes, slopes()).map((term, power) => (width * term) / (power + 1)),
    ];
    integrals.set(sign * panel, integral);
    return integral;
  }
  const atZero = covarianceAtZero(a, b, df);
  function rankAtTurns(turns: number): number {
    const sign = Math.sign(turns);
    let covariance = atZero;
    for (let panel = 1; PANELS[panel - 1] < sign * turns; panel++) {
      const share = (sign * turns - PANELS[panel - 1]) / (PANELS[panel] - PANELS[panel - 1]);
      covariance += sign * polynomialAt(integralOver(panel, sign), Math.min(1, share));
    }
    return covariance / Math.sqrt(a.variance * b.variance);
  }
  return {
    rankAt: (correlation) => rankAtTurns(arcsineInTurns(correlation)),
    correlationFor(rank): number {
      if (Math.abs(rank) === 1 || (rank === 0 && atZero === 0)) return rank;
      return sinOfTurns(leastDouble((turns) => rankAtTurns(turns) >= rank, -0.25, 0.25));
    },
  };
}
