// Measures workloads in Node, each in a fresh process.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath, pathToFileURL } from "node:url";
import { timingOf } from "./measure.js";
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

export const nodeHost: Host = {
  name: `Node ${process.versions.node}`,
  // Outsiders start from here, because a process that forks must then fault on every page that it writes.
  async measure(file, index, outsiders): Promise<Measurement> {
    const args = ["--expose-gc", ...process.execArgv, child, pathToFileURL(file).href, `${index}`];
    const { stdin, stdout } = spawn(process.execPath, args, { stdio: ["pipe", "pipe", "inherit"] });
    const turns = Object.entries(outsiders).map(([name, timeRound]) => ({
      name,
      timeRound,
      times: [] as number[],
    }));
    let measurement: Measurement | undefined;
    for await (const line of createInterface(stdout)) {
      if (line) measurement = JSON.parse(line);
      else {
        for (const { timeRound, times } of turns) times.push(...timeRound());
        stdin.write("\n");
      }
    }
    if (!measurement) throw new Error(`Workload ${index} of ${file} failed.`);
    for (const { name, times } of turns) measurement.timings[name] = timingOf(times, 1);
    return measurement;
  },
  async close(): Promise<void> {},
};
