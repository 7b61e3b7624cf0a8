// npm run bench -- [filter ...] [--json file]. A filter is a workload file's name, or part of a workload's.
import { execFileSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { measureNumpy, numpyVersion } from "./support/numpy.js";
import { formatMeasurement, HEADING } from "./support/report.js";
import { type Measurement, NUMPY, type Workload } from "./support/workload.js";

const { values, positionals: filters } = parseArgs({
  options: { json: { type: "string" } },
  allowPositionals: true,
});
const folder = new URL("workloads/", import.meta.url);
const child = fileURLToPath(new URL("support/child.ts", import.meta.url));
const machine = { cpu: cpus()[0].model, node: process.version, numpy: numpyVersion() };
// Fresh pages can cost 10 µs each in a virtual machine, which would swamp any contender that returns an array.
// These make glibc keep freed memory for all of them.
process.env.MALLOC_TRIM_THRESHOLD_ ??= `${2 ** 30}`;
process.env.MALLOC_MMAP_THRESHOLD_ ??= `${2 ** 25}`;
const measurements: Measurement[] = [];

console.log(`${machine.cpu}, Node ${machine.node}, NumPy ${machine.numpy ?? "not installed"}\n${HEADING}`);
for (const file of readdirSync(folder).sort()) {
  const url = new URL(file, folder).href;
  const workloads: Workload[] = (await import(url)).default;
  for (const [index, { name, numpy, units }] of workloads.entries()) {
    const wanted = (filter: string): boolean =>
      file === `${filter}.ts` || name.toLowerCase().includes(filter.toLowerCase());
    if (filters.length > 0 && !filters.some(wanted)) continue;
    const output = execFileSync(
      process.execPath,
      ["--expose-gc", ...process.execArgv, child, url, `${index}`],
      {
        encoding: "utf8",
      },
    );
    const measurement: Measurement = JSON.parse(output);
    if (numpy && machine.numpy) measurement.timings[NUMPY] = measureNumpy(numpy, units);
    measurements.push(measurement);
    console.log(formatMeasurement(measurement));
  }
}
if (values.json) writeFileSync(values.json, `${JSON.stringify({ machine, measurements }, null, 2)}\n`);
