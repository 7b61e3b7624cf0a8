// The layout of the arrays that the Hamiltonian kernels share with their bindings.

/**
 * The length of a stored vector, called `size` throughout: the dimension, made even for SIMD by a final zero. @inline
 */
export function paddedSize(dimension: i32): i32 {
  return (dimension + 1) & ~1;
}

// A `point` holds a position, the gradient there, the log density and the energy. A `phase` is a point in phase
// space: those four, then a momentum, a force and a scratch vector. Momentum and force are in the coordinates that the
// metric whitens (see metric.ts).

/** @inline */
export function logDensityIndex(size: i32): i32 {
  return 2 * size;
}

/** @inline */
export function energyIndex(size: i32): i32 {
  return 2 * size + 1;
}

/** The length of a point, and so the offset of a phase's momentum. @inline */
export function pointLength(size: i32): i32 {
  return 2 * size + 2;
}

/** @inline */
export function forceIndex(size: i32): i32 {
  return 3 * size + 2;
}

/** @inline */
export function spareIndex(size: i32): i32 {
  return 4 * size + 2;
}

/** @inline */
export function phaseLength(size: i32): i32 {
  return 5 * size + 2;
}

// Offsets in a chain's `controls`. The bindings set the first seven.
/** 1 if the target has no gradient of its own, so that finite differences stand in. */
export const BY_DIFFERENCES = 0;
export const MAX_DEPTH = 1;
/** The number of leapfrog steps in a static (`hmc`) trajectory. NUTS has 0 both here and in the next. */
export const STATIC_STEPS = 2;
/** If above 0, the mean duration of a static trajectory, from which its number of steps follows. */
export const INTEGRATION_TIME = 3;
/** The share by which each static trajectory's step size may differ from the chain's. */
export const STEP_JITTER = 4;
/** 0 if the step size is fixed. */
export const TARGET_ACCEPTANCE = 5;
export const STEP_SIZE = 6;
// The rest are the state of dual averaging (see step-size.ts).
export const AVERAGING_COUNT = 7;
export const AVERAGING_CENTRE = 8;
export const MEAN_SHORTFALL = 9;
export const MEAN_LOG_STEP = 10;
export const CONTROLS_LENGTH = 11;

// Offsets in the `outcome` of one transition. The first six are a row's statistics, in order.
export const DIVERGENT = 0;
export const LEAPFROG_STEPS = 1;
export const ENERGY = 2;
export const ACCEPT_STAT = 3;
export const STEP_TAKEN = 4;
export const TREE_DEPTH = 5;
/**
 * The acceptance statistic that tunes the step size. Unlike ACCEPT_STAT, it leaves out a step after the first that
 * lands where the target is not finite: no step size avoids an edge, so counting that would shrink the step without
 * end.
 */
export const TUNING_STAT = 6;
/** Steps whose error was too large for them to be taken whole (see split-step.ts). */
export const SPLIT_STEPS = 7;
export const OUTCOME_LENGTH = 8;

// Offsets in a chain's `counters`.
export const TRANSITIONS = 0;
export const GRADIENTS = 1;
export const ACCEPT_SUM = 2;
/** The total duration of the trajectories. */
export const TIME_SUM = 3;
export const MOVES = 4;
export const DIVERGENCES = 5;
/** Divergences at a log density of -Infinity. */
export const LEFT_SUPPORT = 6;
/** Divergences at a NaN or +Infinity. */
export const INVALID = 7;
/** Trajectories cut short by the limit on their length. */
export const MAX_DEPTH_HITS = 8;
/** These four give the E-BFMI: the squared jumps in energy, over its squared deviations from the mean. */
export const LAST_ENERGY = 9;
export const ENERGY_MEAN = 10;
export const ENERGY_SQUARES = 11;
export const ENERGY_JUMPS = 12;
/** 1 once the log density has been +Infinity. The position where it was is stored after this. */
export const UNBOUNDED = 13;
export const UNBOUNDED_POINT = 14;
