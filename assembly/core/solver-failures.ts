// Why a numerical solver inside a compiled model gave up.

export const SOLVED = -1;
export const TOO_MANY_STEPS = 0;
/** The slope is not finite, or the step has shrunk to nothing, as it does where a solution blows up. */
export const BROKE_DOWN = 1;
export const BEFORE_START = 2;
export const NO_ROOT = 3;
export const NO_INTEGRAL = 4;
