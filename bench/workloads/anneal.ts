import { randomLcg } from "d3-random";
import * as wasm from "fermiac";
import * as plain from "fermiac/plain";
import { correlatedLog } from "../support/core-loops.js";
import { FERMIAC, PLAIN, type Workload } from "../support/workload.js";

type Library = typeof wasm;

const LOOP = "hand loop on d3-random";
const steps = 100_000;
/** As `anneal` makes by default. */
const RUNS = 4;
const STAGES = 200;
const COOLING_STAGES = 180;
const [HOT, COLD, END] = [50, 5e-7, 5.12];

function rastrigin(x: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += 10 + x[i] * x[i] - 10 * Math.cos(2 * Math.PI * x[i]);
  return sum;
}

/** One axis at a time, reflected at the bounds, with a far sweep in every four and near steps that adapt. */
function annealLoop(f: (x: Float64Array) => number, dimension: number, seed: number): Float64Array {
  const uniform = randomLcg(seed);
  const x = new Float64Array(dimension).map(() => END * (2 * uniform() - 1));
  const best = x.slice();
  const reaches = new Float64Array(dimension).fill(2 * END);
  const moves = new Float64Array(dimension);
  const sweeps = steps / STAGES / dimension;
  let value = f(x);
  let least = value;
  for (let stage = 0; stage < STAGES; stage++) {
    const temperature = stage < COOLING_STAGES ? HOT * (COLD / HOT) ** (stage / (COOLING_STAGES - 1)) : 0;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      const far = (sweep & 3) === 0;
      for (let axis = 0; axis < dimension; axis++) {
        const from = x[axis];
        const to = from + (far ? 2 * END : reaches[axis]) * (2 * uniform() - 1);
        x[axis] = to > END ? 2 * END - to : to < -END ? -2 * END - to : to;
        const next = f(x);
        if (next <= value || uniform() < Math.exp((value - next) / temperature)) {
          value = next;
          if (!far) moves[axis]++;
          if (value < least) {
            least = value;
            best.set(x);
          }
        } else x[axis] = from;
      }
    }
    for (let axis = 0; axis < dimension; axis++) {
      reaches[axis] = Math.min(2 * END, (reaches[axis] * (moves[axis] + 0.5)) / (0.225 * sweeps + 0.5));
      moves[axis] = 0;
    }
  }
  return best;
}

function annealLoops(f: (x: Float64Array) => number, dimension: number, runs: number): Float64Array[] {
  return Array.from({ length: runs }, (_, run) => annealLoop(f, dimension, run + 1));
}

function row(
  name: string,
  dimension: number,
  runs: number,
  objective: (F: Library) => object,
  f: (x: Float64Array) => number,
  goal?: number,
): Workload {
  const over = { lower: Array<number>(dimension).fill(-END), upper: Array<number>(dimension).fill(END) };
  const settings = {
    over,
    steps,
    restarts: runs - 1,
    initialTemperature: HOT,
    finalTemperature: COLD,
    seed: 1,
  };
  const contender = (F: Library): (() => unknown) => {
    const options = { ...objective(F), ...settings };
    return () => F.anneal(options);
  };
  return {
    name,
    units: runs * steps,
    contenders: () => ({
      [FERMIAC]: contender(wasm),
      [PLAIN]: contender(plain as unknown as Library),
      [LOOP]: () => annealLoops(f, dimension, runs),
    }),
    goals: goal ? { [LOOP]: goal } : {},
  };
}

/** A model takes no `over`, so its search is unbounded and spares the loop's two tests of the bounds. */
const compiled: Workload = {
  name: "Annealing, compiled Rastrigin",
  units: RUNS * steps,
  contenders() {
    const target = wasm.model((m) => {
      const x = m.param("x", m.flat(), { size: 5 });
      m.addLogDensity(
        x
          .mul(2 * Math.PI)
          .cos()
          .mul(10)
          .sub(x.square())
          .sub(10),
      );
    });
    const options = {
      target,
      steps,
      restarts: RUNS - 1,
      initialTemperature: HOT,
      finalTemperature: COLD,
      seed: 1,
    };
    return { [FERMIAC]: () => wasm.anneal(options), [LOOP]: () => annealLoops(rastrigin, 5, RUNS) };
  },
  goals: { [LOOP]: 3 },
};

const correlated = (F: Library): object => ({
  target: F.multivariateNormal({ mean: [4, 4], covariance: [1, 0.8, 0.8, 1] }),
});
const correlatedCost = (x: Float64Array): number => -correlatedLog(x[0], x[1]);

export default [
  compiled,
  row("Annealing, built-in 2-D normal", 2, RUNS, correlated, correlatedCost, 3),
  row("Annealing, built-in 2-D normal, no restarts", 2, 1, correlated, correlatedCost, 3),
  row("Annealing, Rastrigin callback", 5, RUNS, () => ({ f: rastrigin }), rastrigin),
] satisfies Workload[];
