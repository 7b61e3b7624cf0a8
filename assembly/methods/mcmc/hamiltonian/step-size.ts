// Tunes the leapfrog step size: a first guess by doubling or halving, then dual averaging (Hoffman and Gelman, 2014).

import { Doubles, ReadDoubles } from "../../../engine/arrays";
import { Density, dimensionOf } from "../../../engine/density-layout";
import { scratchZeros } from "../../../engine/zeros";
import { exp } from "../../../math/exp";
import { log } from "../../../math/log";
import { RngState } from "../../../random/xoshiro";
import { diverges, leapfrog, refreshMomentum } from "./dynamics";
import {
  AVERAGING_CENTRE,
  AVERAGING_COUNT,
  GRADIENTS,
  MEAN_LOG_STEP,
  MEAN_SHORTFALL,
  paddedSize,
  phaseLength,
  STEP_SIZE,
  TARGET_ACCEPTANCE,
} from "./layout";

/** The paper's γ and t₀. Its κ is 3/4. */
const SHRINKAGE: f64 = 0.05;
const DAMPING: f64 = 10;
/** The first guess aims for one step to raise the energy by this much, which is an acceptance of 0.8. */
const FIRST_ERROR: f64 = 0.223;
const MOST_DOUBLINGS = 100;
/** Keeps the step size within about 1e±100. */
const LARGEST_LOG_STEP: f64 = 230;

/** Finds a step size of the right order for this point and metric, and starts dual averaging from `boost` times it. */
export function restartStepSize(
  target: Density,
  controls: Doubles,
  metric: ReadDoubles,
  rng: RngState,
  point: Doubles,
  counters: Doubles,
  boost: f64,
): void {
  const dimension = dimensionOf(target);
  const size = paddedSize(dimension);
  const phase = scratchZeros(phaseLength(size));
  let step = controls[STEP_SIZE];
  let rising = false;
  for (let trial = 0; trial < MOST_DOUBLINGS; trial++) {
    const startEnergy = refreshMomentum(metric, rng, point, phase, dimension);
    const error = leapfrog(target, controls, metric, phase, size, step) - startEnergy;
    const small = !diverges(error) && error < FIRST_ERROR;
    counters[GRADIENTS] += 1;
    if (trial === 0) rising = small;
    if (small !== rising) break;
    step *= rising ? 2 : 0.5;
  }
  if (rising) step *= 0.5;
  controls[STEP_SIZE] = step;
  controls[AVERAGING_COUNT] = 0;
  controls[AVERAGING_CENTRE] = log(boost * step);
  controls[MEAN_SHORTFALL] = 0;
  controls[MEAN_LOG_STEP] = log(step);
}

/** One update of dual averaging, given a transition's acceptance statistic. */
export function adaptStepSize(controls: Doubles, acceptance: f64): void {
  const count = controls[AVERAGING_COUNT] + 1;
  const root = Math.sqrt(count);
  const shortfall = controls[TARGET_ACCEPTANCE] - acceptance;
  controls[AVERAGING_COUNT] = count;
  controls[MEAN_SHORTFALL] += (shortfall - controls[MEAN_SHORTFALL]) / (count + DAMPING);
  const free = controls[AVERAGING_CENTRE] - (controls[MEAN_SHORTFALL] * root) / SHRINKAGE;
  const logStep = Math.max(-LARGEST_LOG_STEP, Math.min(LARGEST_LOG_STEP, free));
  controls[MEAN_LOG_STEP] += (logStep - controls[MEAN_LOG_STEP]) / (root * Math.sqrt(root));
  controls[STEP_SIZE] = exp(logStep);
}
