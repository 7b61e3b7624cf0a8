// Fills a variable with one draw for each lane in a list, from that lane's own generator. `at` is the variable's offset.
import { betaDraw } from "../../../distributions/families/beta";
import { betaBinomialDraw } from "../../../distributions/families/beta-binomial";
import { binomialDraw } from "../../../distributions/families/binomial";
import { cauchyDraw } from "../../../distributions/families/cauchy";
import { gammaPowerDraw } from "../../../distributions/families/gamma";
import { geometricDraw } from "../../../distributions/families/geometric";
import { logUniformDraw } from "../../../distributions/families/log-uniform";
import { negativeBinomialDraw } from "../../../distributions/families/negative-binomial";
import { poissonDraw } from "../../../distributions/families/poisson";
import { studentTDraw } from "../../../distributions/families/student-t";
import { triangularDraw } from "../../../distributions/families/triangular";
import { uniformDraw } from "../../../distributions/families/uniform";
import { Doubles, ReadInts } from "../../../engine/arrays";
import { Density } from "../../../engine/density-layout";
import { drawPoints } from "../../../engine/density-table";
import { wholeToInt } from "../../../engine/whole";
import { log1p } from "../../../math/log";
import { nextLaplace } from "../../../random/laplace-ziggurat";
import { fillUniform, nextBelow, nextOpenUniform, nextUniform, RngState } from "../../../random/xoshiro";
import { fillNormal, nextNormal } from "../../../random/ziggurat";
import * as L from "./layout";

/** @inline */
function generatorOf(lane: i32): RngState {
  return changetype<RngState>(lane as usize);
}

export function normalLanes(lanes: ReadInts, count: i32, at: i32): void {
  for (let i = 0; i < count; i++) {
    const lane = lanes[i];
    store<f64>(lane + at, nextNormal(generatorOf(lane)));
  }
}

export function laplaceLanes(lanes: ReadInts, count: i32, at: i32): void {
  for (let i = 0; i < count; i++) {
    const lane = lanes[i];
    store<f64>(lane + at, nextLaplace(generatorOf(lane)));
  }
}

export function uniformLanes(lanes: ReadInts, count: i32, at: i32): void {
  for (let i = 0; i < count; i++) {
    const lane = lanes[i];
    store<f64>(lane + at, nextUniform(generatorOf(lane)));
  }
}

export function openUniformLanes(lanes: ReadInts, count: i32, at: i32): void {
  for (let i = 0; i < count; i++) {
    const lane = lanes[i];
    store<f64>(lane + at, nextOpenUniform(generatorOf(lane)));
  }
}

/** @inline */
function runLength(lane: i32): i32 {
  return wholeToInt(load<f64>(lane, L.DRAW_PARAMETERS));
}

export function fillNormalLanes(lanes: ReadInts, count: i32, at: i32): void {
  for (let i = 0; i < count; i++)
    fillNormal(generatorOf(lanes[i]), changetype<Doubles>((lanes[i] + at) as usize), runLength(lanes[i]));
}

export function fillUniformLanes(lanes: ReadInts, count: i32, at: i32): void {
  for (let i = 0; i < count; i++)
    fillUniform(generatorOf(lanes[i]), changetype<Doubles>((lanes[i] + at) as usize), runLength(lanes[i]));
}

/** The parameters are in the order of the family's description. @inline */
function drawOne(family: i32, rng: RngState, a: f64, b: f64, c: f64): f64 {
  switch (family) {
    case L.BETA:
      return betaDraw(rng, a, b);
    case L.BETA_BINOMIAL:
      return betaBinomialDraw(rng, a, b, c);
    case L.BINOMIAL:
      return binomialDraw(rng, a, b);
    case L.CAUCHY:
      return cauchyDraw(rng, a, b);
    case L.GAMMA:
      return gammaPowerDraw(rng, a, 1 / b, 1);
    case L.GEOMETRIC:
      return geometricDraw(rng, log1p(-a));
    case L.INVERSE_GAMMA:
      return gammaPowerDraw(rng, a, b, -1);
    case L.LOG_UNIFORM:
      return logUniformDraw(rng, a, b);
    case L.NEGATIVE_BINOMIAL:
      return negativeBinomialDraw(rng, a, b);
    case L.POISSON:
      return poissonDraw(rng, a);
    case L.STUDENT_T:
      return studentTDraw(rng, a, b, c);
    case L.TRIANGULAR:
      return triangularDraw(rng, a, b, c);
    case L.UNIFORM:
      return uniformDraw(rng, a, b);
    default:
      return a + nextBelow(rng, b - a);
  }
}

/** Each lane holds its own parameters. */
export function drawLanes(lanes: ReadInts, count: i32, at: i32, family: i32): void {
  for (let i = 0; i < count; i++) {
    const lane = lanes[i];
    const parameters = changetype<Doubles>((lane + L.DRAW_PARAMETERS) as usize);
    store<f64>(lane + at, drawOne(family, generatorOf(lane), parameters[0], parameters[1], parameters[2]));
  }
}

/** Draws from any distribution in the density table. A vector's values go to consecutive places. */
export function densityLanes(lanes: ReadInts, count: i32, at: i32, density: Density): void {
  for (let i = 0; i < count; i++) {
    const lane = lanes[i];
    drawPoints(density, generatorOf(lane), changetype<Doubles>((lane + at) as usize), 1);
  }
}
