// npm run bench:ode [-- BUILD]: the time and the error of a gradient through `m.ode`, beside CmdStan's at the same
// tolerances. CMDSTAN must point to CmdStan's folder. BUILD is where its executable is kept.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Model } from "fermiac";
import {
  DEFAULT_BUILD,
  dataArguments,
  executableOf,
  run,
  withScratch,
} from "../../scripts/cmdstan/cmdstan.js";
import type { StanCase } from "../../scripts/cmdstan/folder.js";
import { cmdstanGradientSeconds } from "../stan/cmdstan-gradient.js";
import { modelOf, SYSTEMS } from "./systems.js";

const build = process.argv[2] ?? DEFAULT_BUILD;
const programFile = fileURLToPath(new URL("systems.stan", import.meta.url));
const TOLERANCES = [1e-6, 1e-10];
const ROUNDS = 5;
const SECONDS = 0.1;

function gradientSeconds(target: Model, point: number[]): number {
  const began = performance.now();
  let calls = 0;
  for (; performance.now() - began < 1000 * SECONDS; calls++) target.gradient(point);
  return (performance.now() - began) / 1000 / calls;
}

function cmdstanGradient(stanCase: StanCase, point: number[], folder: string): number[] {
  const [input, output] = ["point.json", "gradient.csv"].map((file) => join(folder, file));
  writeFileSync(input, JSON.stringify({ params_r: point }));
  const method = ["log_prob", `unconstrained_params=${input}`, ...dataArguments(stanCase)];
  run(executableOf(stanCase, build), [...method, "output", `file=${output}`, "sig_figs=17"]);
  return (readFileSync(output, "utf8").trim().split("\n").at(-1) as string).split(",").slice(1).map(Number);
}

console.log(
  "| System | Tolerances | CmdStan's solver | CmdStan | Fermiac | Speed-up | CmdStan's error | Fermiac's |",
);
console.log("|---|--:|---|--:|--:|--:|--:|--:|");
for (const [index, system] of SYSTEMS.entries()) {
  const { name, rival, parameters, initial, times } = system;
  const point = parameters.map(Math.log);
  withScratch((folder) => {
    const caseAt = (tolerance: number): StanCase => {
      const dataFile = join(folder, `${tolerance}.json`);
      const sizes = { parameter_count: point.length, states: initial.length, N: times.length };
      const data = { system: index + 1, ...sizes, times, initial, relative: tolerance, absolute: tolerance };
      writeFileSync(dataFile, JSON.stringify(data));
      return { name, programFile, dataFile };
    };
    // Errors are measured from CmdStan's own gradient at far tighter tolerances, as a share of its largest entry.
    const exact = cmdstanGradient(caseAt(1e-13), point, folder);
    const errorOf = (gradient: ArrayLike<number>): string =>
      (
        Math.max(...exact.map((x, i) => Math.abs(gradient[i] - x))) / Math.max(...exact.map(Math.abs))
      ).toExponential(0);
    for (const tolerance of TOLERANCES) {
      const stanCase = caseAt(tolerance);
      const target = modelOf(system, { relativeTolerance: tolerance, absoluteTolerance: tolerance });
      let [theirs, ours] = [Infinity, Infinity];
      for (let round = 0; round < ROUNDS; round++) {
        theirs = Math.min(theirs, cmdstanGradientSeconds(stanCase, build, point, SECONDS));
        ours = Math.min(ours, gradientSeconds(target, point));
      }
      const timings = [theirs, ours].map((seconds) => `${(1e6 * seconds).toFixed(0)} µs`);
      const errors = [cmdstanGradient(stanCase, point, folder), target.gradient(point)].map(errorOf);
      const cells = [
        name,
        tolerance.toExponential(),
        `\`${rival}\``,
        ...timings,
        `${(theirs / ours).toFixed(1)}×`,
      ];
      console.log(`| ${[...cells, ...errors].join(" | ")} |`);
    }
  });
}
