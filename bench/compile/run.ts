// npm run bench:compile -- [word ...] [--growth]: times compiled functions beside the same posteriors as models and as
// callbacks, and prints the tables of docs/compile.md.
import { execFileSync } from "node:child_process";
import { parseArgs } from "node:util";
import { metropolis, model, nuts, type Target } from "fermiac";
import { compile } from "fermiac/compile";
import * as plain from "fermiac/plain";
import { median } from "../support/measure.js";
import { type Case, cases, PRIOR_SD } from "./cases.js";
import { dataset } from "./data.js";

const ROWS = 1000;
const COMPILE_ROWS = 10_000;
const ROUNDS = 5;
const ROUND_MILLISECONDS = 60;

const { values, positionals: filters } = parseArgs({
  options: { growth: { type: "boolean" }, first: { type: "string" } },
  allowPositionals: true,
});
const isWanted = ({ name }: Case): boolean =>
  filters.length === 0 || filters.some((word) => name.toLowerCase().includes(word));

/** The median milliseconds for each unit of work. The calls take turns, and each returns the units that it did. */
function race(calls: (() => number)[]): number[] {
  const times = calls.map((): number[] => []);
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [i, call] of calls.entries()) {
      const start = performance.now();
      let units = 0;
      while (performance.now() - start < ROUND_MILLISECONDS) units += call();
      if (round > 0) times[i].push((performance.now() - start) / units);
    }
  }
  return times.map(median);
}

/** From the source to the end of a first step, so with tracing, emitting and the check against the function. */
function compileTime({ fn, initial }: Case, uses: () => object): number {
  const start = performance.now();
  metropolis({
    target: compile(fn, uses, { strict: true }),
    initial,
    warmup: 0,
    samples: 1,
    chains: 1,
    seed: 1,
  });
  return performance.now() - start;
}

/** The same, as the first thing that a new process compiles. */
function firstCompileTime(index: number): number {
  const args = [...process.execArgv, process.argv[1], "--first", `${index}`];
  return Number(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

function compare(each: Case, uses: () => object): number[] {
  const { fn, initial, likelihood } = each;
  const compiled = compile(fn, uses, { strict: true });
  const twin = model((m) => likelihood(m, m.param("point", m.normal(0, PRIOR_SD), { size: initial.length })));
  const moved = Float64Array.from(initial, (value) => value + 0.1);
  const gap = (point: Float64Array): number => twin.logDensity(point) - fn(point);
  if (!(Math.abs(gap(moved) - gap(Float64Array.from(initial))) < 1e-6))
    throw new Error(`${each.name}: the model differs.`);

  const common = { initial, chains: 1, seed: 1 };
  // Rounding sends the chains different ways, so NUTS is timed for each leapfrog step.
  const leapfrogs = (target: Target<Float64Array>, samples: number) => (): number =>
    nuts({ ...common, target, warmup: 0, samples, stepSize: 0.01, maxDepth: 5 }).details.gradientEvaluations;
  const steps = (method: typeof metropolis, target: Target<Float64Array>) => (): number =>
    method({ ...common, target, warmup: 0, samples: 1000, proposal: { scale: 0.02 } }).samples;
  const [nutsCompiled, nutsModel, nutsCallback, walkCompiled, walkModel, walkPlain] = race([
    leapfrogs(compiled, 50),
    leapfrogs(twin, 50),
    leapfrogs(fn, 3),
    steps(metropolis, compiled),
    steps(metropolis, twin),
    steps(plain.metropolis as typeof metropolis, fn),
  ]);
  return [
    nutsCompiled / nutsModel,
    walkCompiled / walkModel,
    nutsCallback / nutsCompiled,
    walkPlain / walkCompiled,
  ];
}

const row = (cells: readonly (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);
const times = (ratio: number): string => `${ratio.toFixed(ratio < 10 ? 1 : 0)}×`;

if (values.first) {
  const { cases: all, uses } = cases(dataset(COMPILE_ROWS));
  console.log(compileTime(all[Number(values.first)], uses));
} else if (values.growth) {
  row(["Function", "Rows", "Time to compile", "Peak memory"]);
  for (const rows of [10_000, 100_000, 1_000_000]) {
    const { cases: all, uses } = cases(dataset(rows));
    for (const each of all.filter(isWanted))
      row([
        each.name,
        rows,
        `${compileTime(each, uses).toFixed(0)} ms`,
        `${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB`,
      ]);
  }
} else {
  const [small, large] = [ROWS, COMPILE_ROWS].map((rows) => cases(dataset(rows)));
  const results: number[][] = [];
  row([
    "Function",
    "`nuts`, time over the model's",
    "`metropolis`, the same",
    "`nuts`, speed-up over the callback",
    "`metropolis`, over `fermiac/plain`",
    "Time to compile",
    "The first time",
  ]);
  console.log("|---|--:|--:|--:|--:|--:|--:|");
  for (const [i, each] of small.cases.entries()) {
    if (!isWanted(each)) continue;
    const ratios = compare(each, small.uses);
    results.push(ratios);
    const milliseconds = [() => compileTime(large.cases[i], large.uses), () => firstCompileTime(i)].map(
      (time) => `${median([0, 1, 2].map(time)).toFixed(0)} ms`,
    );
    row([each.name, ...ratios.map(times), ...milliseconds]);
  }
  const means = results[0].map((_, k) =>
    Math.exp(results.reduce((sum, ratios) => sum + Math.log(ratios[k]), 0) / results.length),
  );
  row(["Geometric mean", ...means.map(times), "", ""]);
}
