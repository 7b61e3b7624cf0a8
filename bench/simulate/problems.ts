// Three simulations, each written for Fermiac, as a hand loop on d3-random, and in NumPy. Each version computes the mean
// and the 90% quantile of its output.
import { randomNormal } from "d3-random";
import { normal as gaussian, pert, type RankCorrelation, type Rng, type SimulationInputs } from "fermiac";

export interface Problem {
  name: string;
  samples: number;
  /** It makes new distributions each time, so that making their tables is timed. */
  options(): { inputs?: SimulationInputs; correlations?: RankCorrelation[]; keep?: boolean };
  f: (inputs: never, rng: Rng) => number;
  /** Fills `out` with samples. */
  loop(out: Float64Array): void;
  /** Defines `chunk(n)`, which returns n samples, and perhaps `prepare(samples)`, which is timed with them. */
  numpy: string;
}

const ruin: Problem = {
  name: "Ruin, 360 months",
  samples: 20_000,
  options: () => ({}),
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
  options: () => ({}),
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

// Neither d3 nor NumPy has a PERT quantile. Each sums the density to get a table of a task's cost at evenly spaced normal
// scores, and interpolates in that with lines. That is the quickest way, but is right to about 1e-3 of a score, where
// Fermiac is right to 1e-9. All three are timed making their tables and the factor of the copula's matrix.
const TASKS = 20;
const RANK = 0.4;
const REACH = 5;
const CELLS = 200;
const SLICES = 1000;
const ESTIMATES = Array.from({ length: TASKS }, (_, i) => [10 + i, 20 + 2 * i, 60 + 3 * i]);

function quantileTables(): Float64Array {
  const standard = gaussian();
  const levels = Array.from({ length: CELLS + 1 }, (_, cell) =>
    standard.cdf(REACH * ((2 * cell) / CELLS - 1)),
  );
  const tables = new Float64Array(TASKS * (CELLS + 1));
  const sums = new Float64Array(SLICES + 1);
  for (const [task, [least, mode, most]] of ESTIMATES.entries()) {
    const power = (4 * (mode - least)) / (most - least);
    for (let slice = 0; slice < SLICES; slice++) {
      const x = (slice + 0.5) / SLICES;
      sums[slice + 1] = sums[slice] + x ** power * (1 - x) ** (4 - power);
    }
    for (let cell = 0, slice = 0; cell <= CELLS; cell++) {
      const wanted = levels[cell] * sums[SLICES];
      while (sums[slice + 1] < wanted) slice++;
      const share = (slice + (wanted - sums[slice]) / (sums[slice + 1] - sums[slice])) / SLICES;
      tables[task * (CELLS + 1) + cell] = least + (most - least) * share;
    }
  }
  return tables;
}

function choleskyFactor(): Float64Array {
  const factor = new Float64Array(TASKS * TASKS);
  for (let i = 0; i < TASKS; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = i === j ? 1 : 2 * Math.sin((Math.PI * RANK) / 6);
      for (let k = 0; k < j; k++) rest -= factor[i * TASKS + k] * factor[j * TASKS + k];
      factor[i * TASKS + j] = i === j ? Math.sqrt(rest) : rest / factor[j * TASKS + j];
    }
  }
  return factor;
}

/** With `keep`, every version also keeps each task's cost, as a sensitivity analysis needs. */
const cost = (keep: boolean): Problem => ({
  name: `Cost, 20 correlated PERTs, ${keep ? "inputs kept" : "total only"}`,
  samples: 200_000,
  options: () => ({
    inputs: { tasks: ESTIMATES.map(([least, mode, most]) => pert(least, mode, most)) },
    correlations: ESTIMATES.flatMap((_, i) =>
      ESTIMATES.slice(0, i).map((_, j): RankCorrelation => [`tasks[${j}]`, `tasks[${i}]`, RANK]),
    ),
    keep,
  }),
  f: ({ tasks }: { tasks: number[] }) => {
    let total = 0;
    for (let i = 0; i < tasks.length; i++) total += tasks[i];
    return total;
  },
  loop(out) {
    const [normal, tables, factor] = [randomNormal(), quantileTables(), choleskyFactor()];
    const scores = new Float64Array(TASKS);
    const kept = new Float64Array(keep ? TASKS * out.length : 0);
    for (let sample = 0; sample < out.length; sample++) {
      let total = 0;
      for (let i = 0; i < TASKS; i++) {
        scores[i] = normal();
        let z = 0;
        for (let j = 0; j <= i; j++) z += factor[i * TASKS + j] * scores[j];
        const place = Math.min(CELLS - 1, Math.max(0, (z + REACH) * (CELLS / 2 / REACH)));
        const cell = place | 0;
        const at = i * (CELLS + 1) + cell;
        const value = tables[at] + (place - cell) * (tables[at + 1] - tables[at]);
        if (keep) kept[sample * TASKS + i] = value;
        total += value;
      }
      out[sample] = total;
    }
  },
  numpy: `
import math
def prepare(samples):
    global values, slopes, factor, kept, done
    levels = [math.erfc(-z / math.sqrt(2)) / 2 for z in np.linspace(-${REACH}, ${REACH}, ${CELLS + 1})]
    x, tables = (np.arange(${SLICES}) + 0.5) / ${SLICES}, []
    for least, mode, most in ${JSON.stringify(ESTIMATES)}:
        power = 4 * (mode - least) / (most - least)
        sums = np.append(0, np.cumsum(x ** power * (1 - x) ** (4 - power)))
        tables.append(np.interp(levels, sums / sums[-1], np.linspace(least, most, ${SLICES + 1})))
    values, slopes = np.array(tables)[:, :-1].ravel(), np.diff(tables).ravel()
    matrix = np.full((${TASKS}, ${TASKS}), 2 * math.sin(math.pi * ${RANK} / 6)); np.fill_diagonal(matrix, 1)
    factor = np.linalg.cholesky(matrix) * ${CELLS / 2 / REACH}
    kept, done = np.empty(${keep ? TASKS : 0} * samples), 0
starts = ${CELLS} * np.arange(${TASKS})[:, None]
def chunk(n):
    global done
    place = factor @ rng.standard_normal((${TASKS}, n)); place += ${CELLS / 2}; np.clip(place, 0, ${CELLS - 1}, out=place)
    cell = place.astype(np.intp); place -= cell; cell += starts
    place *= slopes.take(cell)
    out = kept[done:done + place.size].reshape(place.shape) if kept.size else place
    done += place.size
    return np.add(place, values.take(cell), out=out).sum(axis=0)`,
});

export const problems = [ruin, cost(true), cost(false), asian];
