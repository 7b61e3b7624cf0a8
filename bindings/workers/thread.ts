/// <reference types="node" />
// The script of a worker thread in Node.
import { workerData } from "node:worker_threads";
import * as library from "../index.js";
import { Exports } from "./modules.js";
import { shardRunner } from "./runner.js";

// tinypool would wait for ever on a thread that had exited.
process.exit = (code) => {
  throw new Error(`A callback called process.exit(${code ?? ""}) in a worker.`);
};

/** tinypool's own data comes first. */
const [, modules] = workerData as [unknown, string[]];

export const answer = shardRunner({
  library: async (engine) => (engine === "plain" ? await import("../plain/index.js") : library),
  networks: async () => (await import("../bayes-net/index.js")).BayesNet,
  exports: () => Exports.of(modules),
});
