// The memory of a program that runs many samples at once. Each sample has a lane: a record that holds its generator,
// and then its own variables and arrays. A list of lanes holds their addresses. Offsets are in bytes.

/** The generator's state comes first, so a lane's address is also its generator's. Up to four parameters follow it. */
export const DRAW_PARAMETERS = 32;
/** It is not 0 if the last test held. */
export const TEST = 64;
/** The number that the program returned, or the address of the numbers. */
export const RESULT = 72;
export const INPUTS = 80;

// How a run ends.
export const DONE = 0;
/** The program fails for some lane. */
export const FAILED = 1;
/** It stored past the end of an array that was taken to have a fixed length. */
export const OUTGROWN = 2;
/** The lanes together passed a limit that is meant for one evaluation. */
export const OVER_LIMIT = 3;

// The families that `drawLanes` knows.
export const BETA = 0;
export const BETA_BINOMIAL = 1;
export const BINOMIAL = 2;
export const CAUCHY = 3;
export const GAMMA = 4;
export const GEOMETRIC = 5;
export const INVERSE_GAMMA = 6;
export const NEGATIVE_BINOMIAL = 7;
export const POISSON = 8;
export const STUDENT_T = 9;
export const TRIANGULAR = 10;
export const UNIFORM = 11;
export const UNIFORM_INTEGER = 12;
export const LOG_UNIFORM = 13;
