// Measures workloads in Node, each in a fresh process.
import { execFileSync } from "node:child_process";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Host, Measurement } from "./workload.js";

const child = fileURLToPath(new URL("child.ts", import.meta.url));

/**
 * Fresh pages can cost 10 µs each in a virtual machine, which would swamp any contender that returns an array.
 * This makes glibc keep freed memory, in every process started from here on.
 */
export function keepFreedMemory(): void {
  process.env.MALLOC_TRIM_THRESHOLD_ ??= `${2 ** 30}`;
  process.env.MALLOC_MMAP_THRESHOLD_ ??= `${2 ** 25}`;
}

/** `installed` names the contenders outside JavaScript that can run. */
export function nodeHost(installed: string[]): Host {
  return {
    name: `Node ${process.versions.node}`,
    async measure(file, index): Promise<Measurement> {
      const args = [child, pathToFileURL(file).href, `${index}`, ...installed];
      const flags = ["--expose-gc", ...process.execArgv];
      return JSON.parse(execFileSync(process.execPath, [...flags, ...args], { encoding: "utf8" }));
    },
    async close(): Promise<void> {},
  };
}
