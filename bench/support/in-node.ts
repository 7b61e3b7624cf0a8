// Measures workloads in Node, each in a fresh process.
import { execFileSync } from "node:child_process";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Host, Measurement } from "./workload.js";

const child = fileURLToPath(new URL("child.ts", import.meta.url));

export const nodeHost: Host = {
  name: `Node ${process.versions.node}`,
  async measure(file, index): Promise<Measurement> {
    const args = ["--expose-gc", ...process.execArgv, child, pathToFileURL(file).href, `${index}`];
    return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
  },
  async close(): Promise<void> {},
};
