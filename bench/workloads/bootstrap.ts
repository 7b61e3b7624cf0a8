import { randomInt, randomLcg } from "d3-random";
import * as wasm from "fermiac";
import * as plain from "fermiac/plain";
import { FERMIAC, PLAIN, type Workload } from "../support/workload.js";

const units = 2000;
const LOOP = "hand loop on d3-random";

const BY_HAND = {
  mean(x: Float64Array): number {
    let total = 0;
    for (let i = 0; i < x.length; i++) total += x[i];
    return total / x.length;
  },
  median: (x: Float64Array): number => (x.sort()[(x.length - 1) >> 1] + x[x.length >> 1]) / 2,
};

function percentileLoop(data: Float64Array, statistic: (x: Float64Array) => number): number[] {
  const index = randomInt.source(randomLcg(1))(data.length);
  const resample = new Float64Array(data.length);
  const values = new Float64Array(units);
  for (let i = 0; i < units; i++) {
    for (let j = 0; j < data.length; j++) resample[j] = data[index()];
    values[i] = statistic(resample);
  }
  values.sort();
  return [values[0.025 * units], values[0.975 * units]];
}

// A unit is one resample. The Python column is SciPy's `bootstrap`. A hand loop has no BCa interval.
function row(name: "mean" | "median", length: number, method: "percentile" | "bca"): Workload {
  return {
    name: `Bootstrap of the ${name} of ${length} values, ${method} (NumPy: SciPy's)`,
    units,
    contenders() {
      const data = wasm.logNormal(0, 1).fill(new Float64Array(length), new wasm.Rng(1));
      const run = (F: typeof plain) => (): unknown =>
        F.bootstrap({ data, statistic: F[name], samples: units, method, seed: 1 }).confidenceInterval;
      return {
        [FERMIAC]: run(wasm as unknown as typeof plain),
        [PLAIN]: run(plain),
        ...(method === "percentile" && { [LOOP]: (): unknown => percentileLoop(data, BY_HAND[name]) }),
      };
    },
    numpy: {
      setup: `from scipy.stats import bootstrap; x = rng.lognormal(size=${length})`,
      statement: `bootstrap((x,), np.${name}, n_resamples=${units}, method="${method}", random_state=rng)`,
    },
  };
}

export default [
  row("mean", 100, "percentile"),
  row("mean", 1000, "percentile"),
  row("median", 100, "percentile"),
  row("median", 1000, "percentile"),
  row("median", 1000, "bca"),
];
