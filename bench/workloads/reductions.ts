import * as wasm from "fermiac";
import * as plain from "fermiac/plain";
import { FERMIAC, PLAIN, type Workload } from "../support/workload.js";

const units = 65_536;
const values = new plain.Rng(1).fillNormal(new Float64Array(units));
const weights = new plain.Rng(2).fillUniform(new Float64Array(units));
const setup = `x = rng.standard_normal(${units}); w = rng.random(${units}); t = np.empty(${units})`;
const LOOP = "JavaScript loop";

function logSumExp(x: Float64Array): number {
  let largest = -Infinity;
  for (let i = 0; i < x.length; i++) if (x[i] > largest) largest = x[i];
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += Math.exp(x[i] - largest);
  return largest + Math.log(sum);
}

function weightedMean(x: Float64Array, w: Float64Array): number {
  let products = 0;
  let total = 0;
  for (let i = 0; i < x.length; i++) {
    products += w[i] * x[i];
    total += w[i];
  }
  return products / total;
}

const workloads: Workload[] = [
  {
    name: "Log-sum-exp on a WasmBuffer",
    units,
    contenders() {
      const buffer = wasm.WasmBuffer.from(values);
      return {
        [FERMIAC]: () => wasm.logSumExp(buffer),
        "fermiac on a Float64Array": () => wasm.logSumExp(values),
        [PLAIN]: () => plain.logSumExp(values),
        [LOOP]: () => logSumExp(values),
      };
    },
    numpy: { setup, statement: "m = x.max(); m + np.log(np.exp(np.subtract(x, m, out=t), out=t).sum())" },
    goals: { [LOOP]: 3 },
  },
  {
    name: "Weighted mean on a WasmBuffer",
    units,
    contenders() {
      const [x, w] = [values, weights].map(wasm.WasmBuffer.from);
      return {
        [FERMIAC]: () => wasm.mean(x, w),
        "fermiac on a Float64Array": () => wasm.mean(values, weights),
        [PLAIN]: () => plain.mean(values, weights),
        [LOOP]: () => weightedMean(values, weights),
      };
    },
    numpy: { setup, statement: "x @ w / w.sum()" },
    goals: { [LOOP]: 2 },
  },
];

export default workloads;
