// Measures one workload in a process of its own, so that no other has shaped what the JIT compiles.
import { measure, type Outsiders } from "./measure.js";
import { timeNative } from "./native.js";
import { timeNumpy } from "./numpy.js";
import { NATIVE, NUMPY, type Workload } from "./workload.js";

/** Maps the pages that results will need between collections, so that the first contender does not pay for all. */
function touchHeap(): void {
  Array.from({ length: 100 }, () => new Uint8Array(1 << 20).fill(1));
  globalThis.gc?.();
}

const [url, index, ...installed] = process.argv.slice(2);
const workloads: Workload[] = (await import(url)).default;
const workload = workloads[Number(index)];
const { numpy, native, units } = workload;
const outsiders: Outsiders = {};
if (numpy && installed.includes(NUMPY)) outsiders[NUMPY] = (): number[] => timeNumpy(numpy);
if (native && installed.includes(NATIVE)) outsiders[NATIVE] = (): number[] => timeNative(native, units);
touchHeap();
console.log(JSON.stringify(measure(workload, outsiders)));
