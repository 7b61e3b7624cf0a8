// npm run bench -- [filter ...] [--chromium] [--json file]. A filter is a workload file's name, or part of a workload's.
import { readdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { keepFreedMemory, nodeHost } from "./support/in-node.js";
import { compileNative, timeNative } from "./support/native.js";
import { numpyVersion, timeNumpy } from "./support/numpy.js";
import { formatMeasurement, HEADING } from "./support/report.js";
import { type Measurement, NATIVE, NUMPY, type Outsiders, type Workload } from "./support/workload.js";

const { values, positionals: filters } = parseArgs({
  options: { json: { type: "string" }, chromium: { type: "boolean" } },
  allowPositionals: true,
});
const folder = new URL("workloads/", import.meta.url);
keepFreedMemory();
const host = values.chromium ? await (await import("./support/in-chromium.js")).chromiumHost() : nodeHost;
const machine = { cpu: cpus()[0].model, host: host.name, numpy: numpyVersion(), compiler: compileNative() };
const measurements: Measurement[] = [];

console.log(
  `${machine.cpu}, ${host.name}, NumPy ${machine.numpy ?? "not installed"}, ${machine.compiler ?? "no C compiler"}\n${HEADING}`,
);
for (const file of readdirSync(folder).sort()) {
  const url = new URL(file, folder);
  const workloads: Workload[] = (await import(url.href)).default;
  for (const [index, { name, numpy, native, nodeOnly, units }] of workloads.entries()) {
    const wanted = (filter: string): boolean =>
      file === `${filter}.ts` || name.toLowerCase().includes(filter.toLowerCase());
    if ((filters.length > 0 && !filters.some(wanted)) || (nodeOnly && values.chromium)) continue;
    const outsiders: Outsiders = {};
    if (numpy && machine.numpy) outsiders[NUMPY] = (): number[] => timeNumpy(numpy, units);
    if (native && machine.compiler) outsiders[NATIVE] = (): number[] => timeNative(native, units);
    const measurement = await host.measure(fileURLToPath(url), index, outsiders);
    measurements.push(measurement);
    console.log(formatMeasurement(measurement));
  }
}
await host.close();
if (values.json) writeFileSync(values.json, `${JSON.stringify({ machine, measurements }, null, 2)}\n`);
