// Functions of uncertain inputs for `simulate`, whose outputs have known distributions.
import { exponential, logNormal, normal, pareto, type SimulateOptions, simulate, uniform } from "fermiac";
import { normalTail } from "../exact.js";
import { type Problem, reading, trials } from "../problem.js";

const VARIANTS = {
  plain: {},
  antithetic: { method: "antithetic" },
  "latin-hypercube": { method: "latin-hypercube" },
  sobol: { method: "sobol" },
  "not-kept": { keep: false },
} as const;

const SAMPLES = 8192;

interface Truth {
  mean: number;
  /** A value of the output, and the probability of exceeding it. */
  threshold: number;
  above: number;
}

function simulation<Inputs>(
  name: string,
  options: SimulateOptions<Inputs>,
  { mean, threshold, above }: Truth,
): Problem {
  const recommended = Object.keys(VARIANTS) as (keyof typeof VARIANTS)[];
  return {
    name,
    trials: trials(
      { recommended },
      (variant, seed) => {
        const result = simulate({ ...options, ...VARIANTS[variant], samples: SAMPLES, seed } as never);
        const [row] = result.summary();
        return [
          reading("mean", mean, { estimate: row.mean, standardError: row.mcse, warnings: result.warnings }),
          reading("quantile", threshold, result.quantileEstimate(0, 1 - above)),
          reading("probability", above, result.probability(0, { above: threshold })),
        ];
      },
      (variant) => `simulate/${variant}`,
    ),
  };
}

/** The sd of the sum of two normals of sd 0.3, whose rank correlation is 0.6. */
const LOG_SD = 0.3 * Math.sqrt(2 + 4 * Math.sin(Math.PI / 10));

export const simulations: Problem[] = [
  simulation(
    "correlated-revenue",
    {
      inputs: { price: logNormal(0, 0.3), volume: logNormal(0, 0.3) },
      correlations: [["price", "volume", 0.6]],
      f: ({ price, volume }) => price * volume,
    },
    { mean: Math.exp(LOG_SD ** 2 / 2), threshold: Math.exp(1.5 * LOG_SD), above: normalTail(1.5) },
  ),
  simulation(
    "slowest-of-three",
    {
      inputs: { tasks: [1, 2, 3].map(() => exponential({ rate: 1 })) },
      f: ({ tasks }) => Math.max(...tasks),
    },
    { mean: 11 / 6, threshold: 4, above: 1 - (1 - Math.exp(-4)) ** 3 },
  ),
  simulation(
    "drifting-walk",
    {
      inputs: { drift: normal(1, 0.5) },
      f: ({ drift }, rng) => 4 * drift + rng.normal() + rng.normal() + rng.normal() + rng.normal(),
    },
    { mean: 4, threshold: 4 + 2 * Math.sqrt(8), above: normalTail(2) },
  ),
  simulation(
    "occasional-loss",
    { inputs: { luck: uniform(0, 1), size: pareto(5, 1) }, f: ({ luck, size }) => (luck < 0.1 ? size : 0) },
    { mean: 0.125, threshold: 1.3, above: 0.1 * 1.3 ** -5 },
  ),
];
