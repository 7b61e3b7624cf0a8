// Parallel tempering with deterministic even-odd swaps (Okabe et al., 2001; Syed et al., 2022). The rung with
// inverse temperature β samples base + β × heat, in logs. Rung 0 has β = 1.
//
// With a prior, that is the base and the likelihood is the heat. With a whole target, the base is a very wide normal,
// the fence, and the heat is what is left: a power of a heavy-tailed density has no integral without one.
//
// Accepting and swapping are coin flips that a processor cannot predict, so both pick an index in place of branching.
import { Density, dimensionOf } from "../density/layout";
import { drawPoints, logDensities, logDensityAt } from "../density/table";
import { exp } from "../math/exp";
import { ACCEPTED, INVALID, TALLY_SIZE, UNBOUNDED } from "../mcmc/metropolis-rule";
import { fillLogUniform } from "../mcmc/random-walk";
import { nudge } from "../mcmc/walk-adaptation";
import {
  copyDoubles,
  Doubles,
  doublesFrom,
  ReadDoubles,
  scratchDoubles,
  WriteDoubles,
} from "../memory/arrays";
import { RngState } from "../random/xoshiro";
import { fillNormal } from "../random/ziggurat";
import { likelihoodOf, priorOf } from "./posterior";
import { LINE_ACCEPTANCE } from "./sites";

// What is tempered.
export const WHOLE_TARGET = 0;
export const LIKELIHOOD = 1;
/** As LIKELIHOOD, and the last rung, whose β is 0, draws afresh from the prior. */
export const LIKELIHOOD_AND_DRAW = 2;

// A ladder's tally is a Metropolis one, then its round trips, then the swaps of each rung with the next.
export const ROUND_TRIPS = TALLY_SIZE;
export const SWAPS = TALLY_SIZE + 1;

// Which end of the ladder a replica is bound for. It is 0 until the replica has been cold.
const TO_HOT: f64 = 1;
const TO_COLD: f64 = 2;

/** The gain of the step sizes halves after this many iterations of a round. */
const GAIN_PATIENCE: f64 = 10;

/**
 * Sets `bases` and `heats` for `count` points. `fence` is a centre, then a reciprocal sd, for each axis. The heat of
 * a point outside the prior is 0.
 */
export function splitLogs(
  target: Density,
  mode: i32,
  fence: ReadDoubles,
  points: ReadDoubles,
  bases: WriteDoubles,
  heats: WriteDoubles,
  count: i32,
): void {
  const dimension = dimensionOf(target);
  if (mode !== WHOLE_TARGET) {
    const likelihood = likelihoodOf(target);
    logDensities(priorOf(target), points, bases, count);
    for (let i = 0; i < count; i++)
      heats[i] = bases[i] > -Infinity ? logDensityAt(likelihood, points, i * dimension) : 0;
    return;
  }
  logDensities(target, points, heats, count);
  for (let i = 0; i < count; i++) {
    let squares: f64 = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const z = (points[i * dimension + axis] - fence[2 * axis]) * fence[2 * axis + 1];
      squares += z * z;
    }
    bases[i] = -0.5 * squares;
    heats[i] += 0.5 * squares;
  }
}

/** Exchanges two entries if `gap`, the distance between them, is given, and does nothing if it is 0. @inline */
function exchange(values: Doubles, at: i32, gap: i32): void {
  const own = values[at];
  values[at] = values[at + gap];
  values[at + gap] = own;
}

/** @inline */
function swapNeighbours(
  dimension: i32,
  rungs: i32,
  parity: i32,
  betas: ReadDoubles,
  points: Doubles,
  bases: Doubles,
  heats: Doubles,
  headings: Doubles,
  logUniforms: ReadDoubles,
  at: i32,
  tuning: bool,
  tally: Doubles,
): void {
  for (let rung = parity; rung + 1 < rungs; rung += 2) {
    const logRatio = (betas[rung] - betas[rung + 1]) * (heats[rung + 1] - heats[rung]);
    const swap = logUniforms[at + (rung >> 1)] < logRatio ? 1 : 0;
    // The chance of a swap is less noisy than the swap, which matters in a short round.
    tally[SWAPS + rung] += tuning ? exp(Math.min(0, logRatio)) : (swap as f64);
    for (let axis = 0; axis < dimension; axis++) exchange(points, rung * dimension + axis, swap * dimension);
    exchange(bases, rung, swap);
    exchange(heats, rung, swap);
    exchange(headings, rung, swap);
  }
  tally[ROUND_TRIPS] += (headings[0] === TO_COLD ? 1 : 0) as f64;
  headings[0] = TO_HOT;
  if (headings[rungs - 1] === TO_HOT) headings[rungs - 1] = TO_COLD;
}

/**
 * Iterations of a ladder: on every rung a Metropolis step along each line (as in slice.ts), then swaps. `points`,
 * `bases` and `heats` each hold the rungs' values and then as much room for candidates. `scales` has a step size for
 * each line and rung; they adapt if `first`, the place in a round of warm-up, is not negative. A point where the
 * target is +Infinity is left in `row`.
 */
export function temper(
  target: Density,
  mode: i32,
  fence: ReadDoubles,
  stepRng: RngState,
  decisionRng: RngState,
  priorRng: RngState,
  row: Doubles,
  tally: Doubles,
  dense: bool,
  slopes: ReadDoubles,
  rungs: i32,
  betas: ReadDoubles,
  scales: Doubles,
  points: Doubles,
  bases: Doubles,
  heats: Doubles,
  headings: Doubles,
  parity: i32,
  first: f64,
  rows: WriteDoubles,
  count: i32,
): void {
  const dimension = dimensionOf(target);
  const size = rungs * dimension;
  const decisions = size + (rungs >> 1);
  const tuning = first >= 0;
  const candidates = doublesFrom(points, size);
  const candidateBases = doublesFrom(bases, rungs);
  const candidateHeats = doublesFrom(heats, rungs);
  const lastCandidate = doublesFrom(candidates, size - dimension);
  const normals = scratchDoubles(count * size);
  const logUniforms = scratchDoubles(count * decisions);
  fillNormal(stepRng, normals, count * size);
  fillLogUniform(decisionRng, logUniforms, count * decisions);

  for (let i = 0; i < count; i++) {
    const gain = 1 / (1 + (first + (i as f64)) / GAIN_PATIENCE);
    for (let line = 0; line < dimension; line++) {
      const lineStart = line * rungs;
      copyDoubles(points, 0, candidates, 0, size);
      for (let rung = 0; rung < rungs; rung++) {
        const step = scales[lineStart + rung] * normals[i * size + lineStart + rung];
        const at = rung * dimension;
        candidates[at + line] += step;
        if (dense)
          for (let axis = line + 1; axis < dimension; axis++)
            candidates[at + axis] += step * slopes[line * dimension + axis];
      }
      const drawnRung = mode === LIKELIHOOD_AND_DRAW && line === 0 ? rungs - 1 : -1;
      if (drawnRung >= 0) drawPoints(priorOf(target), priorRng, lastCandidate, 1);
      splitLogs(target, mode, fence, candidates, candidateBases, candidateHeats, rungs);

      for (let rung = 0; rung < rungs; rung++) {
        const logDensity = candidateBases[rung] + candidateHeats[rung];
        if (!(logDensity < Infinity)) {
          if (isNaN(logDensity)) {
            tally[INVALID] += 1;
            continue;
          }
          copyDoubles(candidates, rung * dimension, row, 0, dimension);
          tally[UNBOUNDED] = 1;
          return;
        }
        let logRatio = candidateBases[rung] - bases[rung];
        if (betas[rung] > 0) logRatio += betas[rung] * (candidateHeats[rung] - heats[rung]);
        if (rung === drawnRung) logRatio = candidateBases[rung] > -Infinity ? 0 : -Infinity;
        else if (tuning)
          scales[lineStart + rung] = nudge(scales[lineStart + rung], logRatio, LINE_ACCEPTANCE, gain);
        const accept = logUniforms[i * decisions + lineStart + rung] < logRatio ? 1 : 0;
        const source = rung + accept * rungs;
        copyDoubles(points, source * dimension, points, rung * dimension, dimension);
        bases[rung] = bases[source];
        heats[rung] = heats[source];
        if (rung === 0) tally[ACCEPTED] += accept as f64;
      }
    }
    swapNeighbours(
      dimension,
      rungs,
      (parity + i) & 1,
      betas,
      points,
      bases,
      heats,
      headings,
      logUniforms,
      i * decisions + size,
      tuning,
      tally,
    );
    copyDoubles(points, 0, rows, i * (dimension + 1), dimension);
    rows[i * (dimension + 1) + dimension] = bases[0] + heats[0];
  }
  copyDoubles(rows, (count - 1) * (dimension + 1), row, 0, dimension + 1);
}
