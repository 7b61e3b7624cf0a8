// The forward-backward algorithm for a hidden Markov model, scaled as in Rabiner (1989). The input is the log density
// of each observation with a row for each step, then the transition matrix, then the first state's chances. @wasmOnly

import { copyDoubles, doublesFrom, ReadDoubles, scratchDoubles, WriteDoubles } from "../../engine/arrays";
import { exp } from "../../math/exp";
import { log } from "../../math/log";

/** The product of the steps' scales moves into the log before it can underflow. */
const SMALL: f64 = 1e-100;

/**
 * Writes each state's chance given the observations so far, then each density over that of its observation given the
 * earlier ones, and last the log marginal density.
 */
export function forward(out: WriteDoubles, input: ReadDoubles, states: i32, steps: i32): void {
  const count = states * steps;
  const transitions = doublesFrom(input, count);
  const ratios = doublesFrom(out, count);
  let logDensity: f64 = 0;
  let product: f64 = 1;
  for (let at = 0; at < count; at += states) {
    // A state that cannot be reached must not set the scale, or the others could all underflow.
    let shift: f64 = -Infinity;
    for (let j = 0; j < states; j++) {
      let chance: f64 = at === 0 ? transitions[states * states + j] : 0;
      if (at > 0)
        for (let i = 0; i < states; i++) chance += out[at - states + i] * transitions[i * states + j];
      out[at + j] = chance;
      if (chance > 0) shift = Math.max(shift, input[at + j]);
    }
    let sum: f64 = 0;
    for (let j = at; j < at + states; j++) {
      ratios[j] = input[j] === shift ? 1 : exp(input[j] - shift);
      if (ratios[j] === Infinity) ratios[j] = 0;
      out[j] *= ratios[j];
      sum += out[j];
    }
    const inverse = 1 / sum;
    for (let j = at; j < at + states; j++) {
      out[j] *= inverse;
      ratios[j] *= inverse;
    }
    logDensity += shift;
    if (sum < SMALL) logDensity += log(sum);
    else product *= sum;
    if (product < SMALL) {
      logDensity += log(product);
      product = 1;
    }
  }
  out[2 * count] = logDensity + log(product);
}

/** The gradient of the log marginal density, times `weight`. By a log density, it is the state's chance given all steps. */
export function backward(
  out: WriteDoubles,
  input: ReadDoubles,
  filtered: ReadDoubles,
  weight: f64,
  states: i32,
  steps: i32,
): void {
  const count = states * steps;
  const later = scratchDoubles(states);
  const ofPrediction = scratchDoubles(states);
  for (let i = 0; i < states * states; i++) out[count + i] = 0;
  for (let j = 0; j < states; j++) {
    later[j] = weight;
    ofPrediction[j] = 0;
  }
  for (let at = count - states; at >= 0; at -= states) {
    for (let j = 0; j < states; j++) {
      out[at + j] = filtered[at + j] * later[j];
      ofPrediction[j] = filtered[count + at + j] * later[j];
    }
    for (let i = 0; at > 0 && i < states; i++) {
      let sum: f64 = 0;
      for (let j = 0; j < states; j++) {
        sum += input[count + i * states + j] * ofPrediction[j];
        out[count + i * states + j] += filtered[at - states + i] * ofPrediction[j];
      }
      later[i] = sum;
    }
  }
  copyDoubles(ofPrediction, 0, out, count + states * states, states);
}
