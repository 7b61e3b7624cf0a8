// npm run stan:compare -- folder-or-program [filter ...] [--build folder] [--tolerance 1e-8] [--solver-tolerance 1e-4]
// Compares Fermiac's gradients and log densities with those of CmdStan's `log_prob`, at four points of each program.
// CmdStan is asked only where there is no recording beside the program.
import { parseArgs } from "node:util";
import { DEFAULT_BUILD } from "./cmdstan.js";
import { densityError, gradientError } from "./differences.js";
import { findCases, readProgram, type StanCase } from "./folder.js";
import { loaderOf } from "./load.js";
import { record, savedRecording } from "./recording.js";

/** Both sides solve these only to a tolerance, by different steps. */
const SOLVER = /\b(ode_\w+|integrate_(ode\w*|1d)|algebra_solver\w*|solve_(newton|powell)\w*)\s*\(/;

const { values, positionals } = parseArgs({
  options: {
    build: { type: "string", default: DEFAULT_BUILD },
    tolerance: { type: "string", default: "1e-8" },
    "solver-tolerance": { type: "string", default: "1e-4" },
  },
  allowPositionals: true,
});
const [path, ...filters] = positionals;
if (!path) throw new Error("Give a folder of Stan programs, or one program.");

async function compare(stanCase: StanCase): Promise<{ agrees: boolean; text: string }> {
  const recording = savedRecording(stanCase) ?? record(stanCase, values.build);
  const model = await loaderOf(stanCase)();
  const [gradient, density] = [gradientError(model, recording), densityError(model, recording)];
  const usesSolver = SOLVER.test(readProgram(stanCase));
  const tolerance = Number(usesSolver ? values["solver-tolerance"] : values.tolerance);
  const text = `gradient ${gradient.toExponential(0)}, density ${density.toExponential(0)}${usesSolver ? ", with a solver" : ""}`;
  return { agrees: gradient <= tolerance && density <= tolerance, text };
}

const cases = findCases(path, filters);
let agreeing = 0;
for (const stanCase of cases) {
  const { agrees, text } = await compare(stanCase).catch((error: Error) => ({
    agrees: false,
    text: error.message,
  }));
  console.log(`${agrees ? "ok  " : "FAIL"} ${stanCase.name}: ${text}`);
  if (agrees) agreeing++;
}
console.log(`${agreeing} of ${cases.length} agree with CmdStan.`);
if (agreeing < cases.length) process.exitCode = 1;
