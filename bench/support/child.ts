// Measures one workload in a process of its own, so that no other has shaped what the JIT compiles.
import { readSync, writeSync } from "node:fs";
import { measure } from "./measure.js";
import type { Workload } from "./workload.js";

/** Maps the pages that results will need between collections, so that the first contender does not pay for all. */
function touchHeap(): void {
  Array.from({ length: 100 }, () => new Uint8Array(1 << 20).fill(1));
  globalThis.gc?.();
}

/** An empty line hands the processor to the parent's contenders, and a byte hands it back. */
function awaitParent(): void {
  writeSync(1, "\n");
  readSync(0, Buffer.alloc(1));
}

const [url, index] = process.argv.slice(2);
const workloads: Workload[] = (await import(url)).default;
touchHeap();
console.log(JSON.stringify(measure(workloads[Number(index)], awaitParent)));
