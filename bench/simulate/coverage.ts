// npm run bench:coverage: how often the bootstrap's 95% interval holds the truth, and how often it warns. It is seeded,
// and prints the table of docs/bootstrap.md.
import { bootstrap, logNormal, mean, median, normal, Rng } from "fermiac";

const DATA_SETS = 1000;
const RESAMPLES = 2000;

interface Case {
  name: string;
  draw(rng: Rng): Float64Array;
  statistic: (values: Float64Array) => number;
  truth: number;
  blockLength?: number;
}

const normals = (length: number) => (rng: Rng) => normal().fill(new Float64Array(length), rng);
const logNormals = (length: number) => (rng: Rng) => logNormal(0, 1).fill(new Float64Array(length), rng);

function autoregression(rng: Rng): Float64Array {
  const series = normals(300)(rng);
  series[0] /= Math.sqrt(1 - 0.5 ** 2);
  for (let i = 1; i < series.length; i++) series[i] += 0.5 * series[i - 1];
  return series;
}

const CASES: Case[] = [
  { name: "Mean of 14 normal values", draw: normals(14), statistic: mean, truth: 0 },
  { name: "Mean of 50 normal values", draw: normals(50), statistic: mean, truth: 0 },
  {
    name: "Mean of 30 log-normal values, with σ = 1",
    draw: logNormals(30),
    statistic: mean,
    truth: Math.exp(0.5),
  },
  { name: "Median of the same", draw: logNormals(30), statistic: median, truth: 1 },
  {
    name: "Mean of 300 steps of an autoregression with correlation 0.5, in blocks of 10",
    draw: autoregression,
    statistic: mean,
    truth: 0,
    blockLength: 10,
  },
];

const percent = (count: number): string => `${((100 * count) / DATA_SETS).toFixed(0)}%`;

console.log("| Statistic and data | BCa | Percentile | Warned |\n|---|--:|--:|--:|");
for (const { name, draw, statistic, truth, blockLength } of CASES) {
  const rng = new Rng(1);
  const counts = [0, 0, 0];
  for (let seed = 0; seed < DATA_SETS; seed++) {
    const options = { data: draw(rng), statistic, blockLength, samples: RESAMPLES, seed };
    const result = bootstrap({ ...options, method: "bca" });
    for (const [index, [lower, upper]] of [
      result.confidenceInterval,
      result.interval("value", 0.95),
    ].entries())
      counts[index] += +(lower <= truth && truth <= upper);
    // More resamples, as by default, would cure few-events.
    counts[2] += +result.warnings.some(({ code }) => code !== "few-events");
  }
  console.log(`| ${[name, ...counts.map(percent)].join(" | ")} |`);
}
