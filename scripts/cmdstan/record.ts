// npm run stan:record -- folder-or-program [filter ...] [--build folder]
// Writes CmdStan's numbers for each `x.stan` to `x.cmdstan.json`, for the tests and `stan:compare` to read.
import { parseArgs } from "node:util";
import { DEFAULT_BUILD } from "./cmdstan.js";
import { findCases } from "./folder.js";
import { record, saveRecording } from "./recording.js";

const { values, positionals } = parseArgs({
  options: { build: { type: "string", default: DEFAULT_BUILD } },
  allowPositionals: true,
});
const [path, ...filters] = positionals;
if (!path) throw new Error("Give a folder of Stan programs, or one program.");

for (const stanCase of findCases(path, filters)) {
  try {
    saveRecording(stanCase, record(stanCase, values.build));
    console.log(`Recorded ${stanCase.name}.`);
  } catch (error) {
    console.error(`${stanCase.name}: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}
