// The image of a system of differential equations: what the solver is told about it, then the frame in which its
// compiled slope works. The header is 32-bit words, and these are their indices.
//
// A solve's input is the parameters, the initial state, the start, then the times. The compiled functions' input is
// the time, the state, the parameters, then the branch of each switch.

export const STATES = 0;
export const PARAMETERS = 1;
export const TIMES = 2;
export const SWITCHES = 3;
/** How many of the inputs the state is differentiated by, apart from the times. */
export const SENSITIVITIES = 4;
/** How it is differentiated by the times, or 0 if it is not. */
export const BY_TIMES = 5;
export const MAX_STEPS = 6;
export const METHOD = 7;
/** 1 if the slope changes with the time, other than at its switches. */
export const FORCED = 8;
/** How many words of the frame hold offsets that the first solve turns into addresses. It then becomes 0. */
export const RELOCATION_COUNT = 9;

// These words hold the index of the word at which a list starts.
export const RELOCATIONS = 10;
/** For each sensitivity, the position of its input. Parameters come first, and each is at its own position. */
export const SOURCES = 11;
/**
 * The partial derivatives that are not always 0, as compressed sparse rows: where each row starts, and the position in
 * the compiled functions' input that each entry is by.
 */
export const SLOPE_ROWS = 12;
export const SLOPE_COLUMNS = 13;
export const SWITCH_ROWS = 14;
export const SWITCH_COLUMNS = 15;
export const SWITCH_KINDS = 16;
/** Doubles: the longest step or 0, the relative tolerance, then each state's absolute tolerance. */
export const TOLERANCES = 17;
export const FRAME = 18;

/** 1 if the absolute tolerances shrink with the state, once all of it is below 1. */
export const SCALES_DOWN = 19;

// The methods.
export const AUTOMATIC = 0;
export const EXPLICIT = 1;
export const IMPLICIT = 2;
/** As automatic, but with the explicit steps of odeint.ts. */
export const ODEINT = 3;

// The ways to find ∂y/∂t. The slope at the computed state magnifies that state's error by the system's stiffness. So
// where it can be, ∂y/∂t is solved for as one more sensitivity, whose ∂f/∂p is ∂f/∂t.
export const EVALUATED = 1;
export const INTEGRATED = 2;

// The kinds of switch: how its branch follows from its value g.
export const POSITIVE = 0;
export const NOT_NEGATIVE = 1;
export const FLOOR = 2;
