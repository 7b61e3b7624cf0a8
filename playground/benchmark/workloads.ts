// The work to be timed. Each d3 contender has a loop of its own, so that the JIT can inline its generator.
import * as d3 from "d3-random";
import * as wasm from "fermiac";
import * as plain from "fermiac/plain";

/** Makes `UNITS` values. */
export type Fill = (out: Float64Array) => unknown;

export interface Workload {
  name: string;
  unit: string;
  /** In the order of `CONTENDERS`. */
  prepare(): Fill[];
}

export const UNITS = 32_768;
export const CONTENDERS = ["WebAssembly", "Plain library", "d3-random"];

const source = d3.randomLcg(1);

/** The two engines take the same calls, though the compiler sees two sets of classes. */
function onBothEngines(prepare: (library: typeof plain, rng: plain.Rng) => Fill): Fill[] {
  return [wasm as unknown as typeof plain, plain].map((library) => prepare(library, new library.Rng(1)));
}

function drawing(
  name: string,
  distribution: (library: typeof plain) => { fill(out: Float64Array, rng: plain.Rng): unknown },
  peer: Fill,
): Workload {
  const fill = (library: typeof plain, rng: plain.Rng): Fill => {
    const made = distribution(library);
    return (out) => made.fill(out, rng);
  };
  return { name, unit: "draws", prepare: () => [...onBothEngines(fill), peer] };
}

const normal = d3.randomNormal.source(source)();
const gamma = d3.randomGamma.source(source)(2.5);
const poisson = d3.randomPoisson.source(source)(30);
const binomial = d3.randomBinomial.source(source)(100, 0.3);
const STEP_SIZE = 2.4;

function walkWithD3(out: Float64Array): void {
  let [x, logDensity] = [0, 0];
  for (let i = 0; i < UNITS; i++) {
    const candidate = x + STEP_SIZE * normal();
    const offered = -0.5 * candidate * candidate;
    if (Math.log(source()) < offered - logDensity) {
      x = candidate;
      logDensity = offered;
    }
    out[i] = x;
  }
}

export const WORKLOADS: Workload[] = [
  {
    name: "Uniform",
    unit: "draws",
    prepare: () => [
      ...onBothEngines((_, rng) => (out) => rng.fillUniform(out)),
      (out): void => {
        for (let i = 0; i < UNITS; i++) out[i] = source();
      },
    ],
  },
  drawing(
    "Normal",
    (library) => library.normal(0, 1),
    (out) => {
      for (let i = 0; i < UNITS; i++) out[i] = normal();
    },
  ),
  drawing(
    "Gamma(2.5)",
    (library) => library.gamma({ shape: 2.5, scale: 1 }),
    (out) => {
      for (let i = 0; i < UNITS; i++) out[i] = gamma();
    },
  ),
  drawing(
    "Poisson(30)",
    (library) => library.poisson(30),
    (out) => {
      for (let i = 0; i < UNITS; i++) out[i] = poisson();
    },
  ),
  drawing(
    "Binomial(100, 0.3)",
    (library) => library.binomial(100, 0.3),
    (out) => {
      for (let i = 0; i < UNITS; i++) out[i] = binomial();
    },
  ),
  {
    name: "Metropolis on a normal",
    unit: "steps",
    prepare: () => [
      ...onBothEngines((library, seed) => {
        const walk = { target: library.normal(0, 1), initial: 0, proposal: { scale: STEP_SIZE } };
        return (out) =>
          out.set(library.metropolis({ ...walk, chains: 1, warmup: 0, samples: UNITS, seed }).get(0));
      }),
      walkWithD3,
    ],
  },
];
