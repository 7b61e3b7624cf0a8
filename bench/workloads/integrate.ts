import * as wasm from "fermiac";
import * as plain from "fermiac/plain";
import { FERMIAC, PLAIN, type Workload } from "../support/workload.js";

const samples = 65_536;
const dimension = 8;
const over = { lower: new Float64Array(dimension), upper: new Float64Array(dimension).fill(1) };

function f(x: Float64Array): number {
  let square = 0;
  for (let axis = 0; axis < dimension; axis++) square += x[axis] * x[axis];
  return 1 / (1 + square);
}

function handLoop(): number[] {
  const x = new Float64Array(dimension);
  let [sum, squares] = [0, 0];
  for (let i = 0; i < samples; i++) {
    for (let axis = 0; axis < dimension; axis++) x[axis] = Math.random();
    const value = f(x);
    sum += value;
    squares += value * value;
  }
  return [sum, squares];
}

const METHODS = ["plain", "antithetic", "latin-hypercube", "sobol"] as const;

const workloads: Workload[] = METHODS.map((method) => ({
  name: `integrate, ${method} points in ${dimension} dimensions`,
  units: samples,
  contenders: () => ({
    [FERMIAC]: () => wasm.integrate({ f, over, method, samples, seed: 1 }),
    [PLAIN]: () => plain.integrate({ f, over, method, samples, seed: 1 }),
    "Math.random loop": handLoop,
  }),
}));

export default workloads;
