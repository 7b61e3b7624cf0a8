// npm run bench:gradients -- folder [filter ...] [--build folder] [--seconds s]
// Times the gradient of each Stan program in a folder, beside CmdStan's, and the time from source to first gradient.
import { parseArgs } from "node:util";
import { hmc, median } from "fermiac";
import { DEFAULT_BUILD } from "../../scripts/cmdstan/cmdstan.js";
import { findCases, type StanCase } from "../../scripts/cmdstan/folder.js";
import { type Loader, loaderOf } from "../../scripts/cmdstan/load.js";
import { record, savedRecording } from "../../scripts/cmdstan/recording.js";
import { geometricMean } from "../support/measure.js";
import { cmdstanGradientSeconds } from "./cmdstan-gradient.js";

const { values, positionals } = parseArgs({
  options: {
    build: { type: "string", default: DEFAULT_BUILD },
    seconds: { type: "string", default: "0.1" },
  },
  allowPositionals: true,
});
const [path, ...filters] = positionals;
if (!path) throw new Error("Give a folder of Stan programs.");
const seconds = Number(values.seconds);

/** As in gradient.cpp. */
const ROUNDS = 5;
const MOST_STEPS = 1e6;
const WARM_UP_SECONDS = 0.7;
const WARM_UP_STEPS = 64;

function processorSeconds(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/**
 * A sampler takes gradients without leaving WebAssembly, so this times one trajectory of tiny steps. That counts each
 * leapfrog update and the set-up of the run against Fermiac.
 */
function gradientSeconds(target: Awaited<ReturnType<Loader>>, initial: number[]): number {
  const options = { target, initial, chains: 1, warmup: 0, samples: 1, stepSize: 1e-15, seed: 1 };
  // V8 optimises a large function only after it has run for a while, as it has in any real sampling.
  for (const end = performance.now() + 1000 * WARM_UP_SECONDS; performance.now() < end; )
    hmc.start({ ...options, steps: WARM_UP_STEPS }).step(1);
  let [steps, least] = [8, Infinity];
  for (let round = 0; round < ROUNDS; ) {
    const run = hmc.start({ ...options, steps });
    const taken = processorSeconds(() => run.step(1));
    if (taken < seconds / ROUNDS / 2 && 2 * steps <= MOST_STEPS) steps *= 2;
    else {
      if (run.result().details.gradientEvaluations < steps) throw new Error("The trajectory ended early.");
      least = Math.min(least, taken / steps);
      round++;
    }
  }
  return least;
}

interface Row {
  readonly name: string;
  readonly cmdstan: number;
  readonly fermiac: number;
  readonly first: number;
}

async function measure(stanCase: StanCase): Promise<Row> {
  const point = (savedRecording(stanCase) ?? record(stanCase, values.build)).points[0].unconstrained;
  const load = loaderOf(stanCase);
  const start = performance.now();
  const target = await load();
  target.gradient(point);
  const first = (performance.now() - start) / 1000;
  const fermiac = gradientSeconds(target, point);
  return {
    name: stanCase.name,
    cmdstan: cmdstanGradientSeconds(stanCase, values.build, point, seconds),
    fermiac,
    first,
  };
}

const digits = (value: number): string => Number(value.toPrecision(3)).toLocaleString("en");

function spread(numbers: number[], unit: string): string {
  const figures = {
    median: median(numbers),
    "geometric mean": geometricMean(numbers),
    least: Math.min(...numbers),
    most: Math.max(...numbers),
  };
  return Object.entries(figures)
    .map(([label, value]) => `${label} ${digits(value)}${unit}`)
    .join(", ");
}

const cases = findCases(path, filters);
// The first program would otherwise pay for loading stanc3 and the compiler.
await loaderOf(cases[0])().then((model) => model.gradient(new Float64Array(model.dimension)), console.error);

console.log(
  "| Program | CmdStan, µs | Fermiac, µs | Speed-up | To first gradient, ms |\n|---|--:|--:|--:|--:|",
);
const rows: Row[] = [];
for (const stanCase of cases) {
  try {
    const row = await measure(stanCase);
    const { name, cmdstan, fermiac, first } = row;
    console.log(
      `| ${name} | ${digits(cmdstan * 1e6)} | ${digits(fermiac * 1e6)} | ${digits(cmdstan / fermiac)}× | ${digits(first * 1e3)} |`,
    );
    rows.push(row);
  } catch (error) {
    console.log(`| ${stanCase.name} | failed: ${(error as Error).message.split("\n")[0]} | | | |`);
    process.exitCode = 1;
  }
}
if (rows.length === 0) throw new Error("No program could be timed.");
const ratios = rows.map(({ cmdstan, fermiac }) => cmdstan / fermiac);
console.log(
  `\nSpeed-up on ${rows.length} programs: ${spread(ratios, "×")}. Slower on ${ratios.filter((ratio) => ratio < 1).length}.`,
);
console.log(
  `From source to first gradient: ${spread(
    rows.map(({ first }) => first * 1e3),
    " ms",
  )}.`,
);
