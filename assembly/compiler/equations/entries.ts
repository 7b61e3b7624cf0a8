// Root finding and quadrature, on the image and the compiled functions of a differential equation with one output time.
import { Doubles, Ints, scratchMark } from "../../engine/arrays";
import * as L from "../ode/layout";
import { endSolve, newSolve } from "../ode/solve";
import { findIntegral } from "./quadrature";
import { findRoot } from "./roots";

export function solveForRoot(out: Doubles, input: Doubles, image: Ints, _inputs: i32, outputs: i32): void {
  const mark = scratchMark();
  endSolve(mark, findRoot(newSolve(image, input, outputs > image[L.STATES]), input, out), out, outputs);
}

export function solveForIntegral(
  out: Doubles,
  input: Doubles,
  image: Ints,
  _inputs: i32,
  outputs: i32,
): void {
  const mark = scratchMark();
  endSolve(mark, findIntegral(newSolve(image, input, outputs > 1), input, out), out, outputs);
}
