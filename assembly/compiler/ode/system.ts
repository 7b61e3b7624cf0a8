// The functions that the compiler makes for one system, which bindings/compiler/solvers/ supplies. Each takes the frame,
// the input that layout.ts describes, and an array to fill.
import { Doubles } from "../../engine/arrays";

export declare function slope(frame: usize, input: Doubles, out: Doubles): f64;
/** The slope, then its partial derivatives. */
export declare function linearizedSlope(frame: usize, input: Doubles, out: Doubles): f64;
/**
 * Writes the slope of the extended vector `values` (see solve.ts), at the time in `input`. If `input` is 0, it writes only
 * that of the sensitivities, and `linearized` must hold the output of `linearizedSlope` already.
 */
export declare function extendedSlope(
  frame: usize,
  input: Doubles,
  values: Doubles,
  out: Doubles,
  linearized: Doubles,
): void;
export declare function switchValues(frame: usize, input: Doubles, out: Doubles): f64;
/** The partial derivatives of those values. */
export declare function switchPartials(frame: usize, input: Doubles, out: Doubles): f64;

/** Counts a solve that gave up. */
export declare function failed(reason: i32): void;
