// Judges how slowly the chains mix: from the end of warm-up, which decides how many transitions a draw should take, and
// from the draws.
import { log } from "../../../../assembly/math/log";
import {
  BATCH_SIZE,
  BETWEEN,
  recordIndex,
  SEEN,
  WITHIN,
} from "../../../../assembly/methods/mcmc/hamiltonian/batches";
import { essBulk } from "../../../results/diagnostics/convergence.js";
import type { HamiltonianState } from "./state.js";

/** Draws are thinned toward this autocorrelation time. Thinning to less would waste most of the transitions. */
const WANTED_TIME = 1.5;
const MOST_REPEATS = 16;
/** Thinning stops short of making a draw cost more leapfrog steps than this, on average. */
const MOST_STEPS = 1024;
/** With fewer batches than this for each chain, warm-up was too short to have left its start behind. */
const FEWEST_BATCHES = 10;
/** Chance makes a normal target look slow with a probability under e to the minus this. */
const SURPRISE = 3;
/** Fewer draws than this in a chain say little about its effective sample size. */
const FEWEST_DRAWS = 50;

const meanOver = (states: readonly HamiltonianState[], value: (state: HamiltonianState) => number): number =>
  states.reduce((sum, state) => sum + value(state), 0) / states.length;

/**
 * The autocorrelation time of the slowest axis, by the F ratio of the variance between batches to that within them.
 * Each chain is compared with itself alone, since no thinning joins chains that are in different modes.
 */
function autocorrelationTime(states: readonly HamiltonianState[], dimension: number, count: number): number {
  let longest = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const at = recordIndex(axis);
    const between = meanOver(states, ({ batches }) => batches[at + BETWEEN]) / (count - 1);
    const within = meanOver(states, ({ batches }) => batches[at + WITHIN]) / (count * (BATCH_SIZE - 1));
    // An axis that never moved gives NaN, and is passed over.
    const time = (BATCH_SIZE * between) / within;
    if (time > longest) longest = time;
  }
  return longest;
}

/**
 * The longest time that chance would give for a normal target, by Laurent and Massart's (2000) bound on a chi-squared
 * variable. There NUTS has a time of about 3 in one dimension, and of 1 or less in many.
 */
function longestByChance(dimension: number, degreesOfFreedom: number): number {
  const excess = (SURPRISE + log(dimension)) / degreesOfFreedom;
  return (1 + 2 / (dimension * dimension)) * (1 + 2 * Math.sqrt(excess) + 2 * excess);
}

/** How many transitions each draw should take, for chains that have ended their warm-up. */
export function transitionsPerDraw(states: readonly HamiltonianState[]): number {
  const dimension = states[0].scales.length;
  const count = meanOver(states, ({ batches }) => Math.floor(batches[SEEN] / BATCH_SIZE));
  if (count < FEWEST_BATCHES) return 1;
  const time = autocorrelationTime(states, dimension, count);
  if (time <= longestByChance(dimension, states.length * (count - 1))) return 1;
  const affordable = Math.floor(MOST_STEPS / meanOver(states, ({ meanSteps }) => meanSteps));
  return Math.max(1, Math.min(Math.max(2, Math.round(time / WANTED_TIME)), MOST_REPEATS, affordable));
}

/** Whether the draws show that every axis has an autocorrelation time, in draws, of at most `time`. */
export function mixesWithin(
  time: number,
  rows: readonly Float64Array[],
  width: number,
  dimension: number,
): boolean {
  const length = rows[0].length / width;
  if (length < FEWEST_DRAWS) return false;
  for (let axis = 0; axis < dimension; axis++) {
    const draws = rows.map((chain) => Float64Array.from({ length }, (_, row) => chain[row * width + axis]));
    if (!(essBulk(draws) * time >= rows.length * length)) return false;
  }
  return true;
}
