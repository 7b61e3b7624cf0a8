// Three simulations, each written for Fermiac, as a hand loop on d3-random, and in NumPy. Each version computes the mean
// and the 90% quantile of its output.
import { randomNormal } from "d3-random";
import { normal as gaussian, pert, type RankCorrelation, type Rng, type SimulationInputs } from "fermiac";

export interface Problem {
  name: string;
  samples: number;
  options: { inputs?: SimulationInputs; correlations?: RankCorrelation[] };
  f: (inputs: never, rng: Rng) => number;
  /** Fills `out` with samples. */
  loop(out: Float64Array): void;
  /** Defines `chunk(n)`, which returns n samples. */
  numpy: string;
}

const ruin: Problem = {
  name: "Ruin, 360 months",
  samples: 20_000,
  options: {},
  f: (_inputs, rng) => {
    let wealth = 1e6;
    for (let month = 0; month < 360; month++)
      wealth = Math.max(0, wealth * Math.exp(0.004 + 0.04 * rng.normal()) - 4000);
    return wealth;
  },
  loop(out) {
    const normal = randomNormal();
    for (let i = 0; i < out.length; i++) {
      let wealth = 1e6;
      for (let month = 0; month < 360; month++)
        wealth = Math.max(0, wealth * Math.exp(0.004 + 0.04 * normal()) - 4000);
      out[i] = wealth;
    }
  },
  numpy: `
def chunk(n):
    wealth, z = np.full(n, 1e6), np.empty(n)
    for month in range(360):
        rng.standard_normal(out=z); z *= 0.04; z += 0.004; np.exp(z, out=z)
        wealth *= z; wealth -= 4000; np.maximum(wealth, 0, out=wealth)
    return wealth`,
};

const asian: Problem = {
  name: "Asian call, 252 days",
  samples: 20_000,
  options: {},
  f: (_inputs, rng) => {
    let price = 100;
    let total = 0;
    for (let day = 0; day < 252; day++) {
      price *= Math.exp(0.03 / 252 + (0.2 / Math.sqrt(252)) * rng.normal());
      total += price;
    }
    return Math.exp(-0.05) * Math.max(0, total / 252 - 100);
  },
  loop(out) {
    const normal = randomNormal();
    for (let i = 0; i < out.length; i++) {
      let price = 100;
      let total = 0;
      for (let day = 0; day < 252; day++) {
        price *= Math.exp(0.03 / 252 + (0.2 / Math.sqrt(252)) * normal());
        total += price;
      }
      out[i] = Math.exp(-0.05) * Math.max(0, total / 252 - 100);
    }
  },
  numpy: `
def chunk(n):
    price, total, z = np.full(n, 100.0), np.zeros(n), np.empty(n)
    for day in range(252):
        rng.standard_normal(out=z); z *= 0.2 / np.sqrt(252); z += 0.03 / 252; np.exp(z, out=z)
        price *= z; total += price
    return np.exp(-0.05) * np.maximum(0, total / 252 - 100)`,
};

// Neither d3 nor NumPy has a PERT quantile. So both are given, untimed, a table of each task's cost at evenly spaced
// normal scores to interpolate in, and the factor of the copula's matrix. Fermiac's time includes its own factor.
const TASKS = 20;
const RANK = 0.4;
const REACH = 6;
const CELLS = 1200;
const tasks = Array.from({ length: TASKS }, (_, i) => pert(10 + i, 20 + 2 * i, 60 + 3 * i));
const standard = gaussian();
const tables = tasks.map((task) =>
  Array.from({ length: CELLS + 1 }, (_, cell) =>
    task.quantile(standard.cdf(REACH * ((2 * cell) / CELLS - 1))),
  ),
);
const factor = tasks.map(() => new Float64Array(TASKS));
for (const [i, row] of factor.entries()) {
  for (let j = 0; j <= i; j++) {
    let rest = i === j ? 1 : 2 * Math.sin((Math.PI * RANK) / 6);
    for (let k = 0; k < j; k++) rest -= row[k] * factor[j][k];
    row[j] = i === j ? Math.sqrt(rest) : rest / factor[j][j];
  }
}

const cost: Problem = {
  name: "Cost, 20 correlated PERTs",
  samples: 200_000,
  options: {
    inputs: { tasks },
    correlations: tasks.flatMap((_, i) =>
      tasks.slice(0, i).map((_, j): RankCorrelation => [`tasks[${j}]`, `tasks[${i}]`, RANK]),
    ),
  },
  f: ({ tasks }: { tasks: number[] }) => {
    let total = 0;
    for (let i = 0; i < tasks.length; i++) total += tasks[i];
    return total;
  },
  loop(out) {
    const normal = randomNormal();
    const scores = new Float64Array(TASKS);
    for (let sample = 0; sample < out.length; sample++) {
      let total = 0;
      for (let i = 0; i < TASKS; i++) {
        scores[i] = normal();
        let z = 0;
        for (let j = 0; j <= i; j++) z += factor[i][j] * scores[j];
        const place = Math.min(CELLS - 1, Math.max(0, (z + REACH) * (CELLS / 2 / REACH)));
        const cell = Math.floor(place);
        total += tables[i][cell] + (place - cell) * (tables[i][cell + 1] - tables[i][cell]);
      }
      out[sample] = total;
    }
  },
  numpy: `
tables = np.array(${JSON.stringify(tables.map((table) => table.filter((_, cell) => cell % 6 === 0)))})
cells = tables.shape[1] - 1
values, slopes = tables[:, :-1].ravel(), np.diff(tables).ravel()
factor = np.array(${JSON.stringify(factor.map((row) => [...row]))}) * (cells / 2 / ${REACH})
starts = cells * np.arange(${TASKS})[:, None]
def chunk(n):
    place = factor @ rng.standard_normal((${TASKS}, n)); place += cells / 2; np.clip(place, 0, cells - 1, out=place)
    cell = place.astype(np.intp); place -= cell; cell += starts
    place *= slopes.take(cell); place += values.take(cell)
    return place.sum(axis=0)`,
};

export const problems = [ruin, cost, asian];
