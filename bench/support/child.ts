// Measures one workload in a process of its own, so that no other has shaped what the JIT compiles.
import { measure } from "./measure.js";
import type { Workload } from "./workload.js";

const [url, index] = process.argv.slice(2);
const workloads: Workload[] = (await import(url)).default;
console.log(JSON.stringify(measure(workloads[Number(index)])));
