/// <reference types="node" />
// The script of a worker thread in Node.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { workerData } from "node:worker_threads";
import { Tinypool } from "tinypool";
import * as library from "../../index.js";
import type { ShardRequest } from "./messages.js";
import { Exports } from "./modules.js";
import { shardRunner } from "./runner.js";

/** The addresses of the user's modules. The first item is tinypool's own. */
const [, modules] = workerData as [unknown, string[]];

/**
 * Lets the thread import TypeScript modules, in a program that tsx runs. A thread inherits the flag that loads tsx,
 * but tsx hooks only the main thread by itself.
 */
async function registerTsx(): Promise<void> {
  const flag = process.execArgv.find((each) => /^(--import=)?tsx(\/esm)?$|^file:.*\/tsx\//.test(each));
  const typed = modules.find((address) => /\.[cm]?tsx?$/.test(address));
  if (!flag || !typed) return;
  // The CommonJS build of this API cannot register the hooks, so the other is looked up.
  const load = createRequire(flag.startsWith("file:") ? flag : typed);
  const manifest = load.resolve("tsx/package.json");
  const api = new URL(load(manifest).exports["./esm/api"].import.default, pathToFileURL(manifest));
  (await import(api.href)).register();
}

let exported: Promise<Exports> | undefined;
const run = shardRunner({
  // A plain method may have been given a model, which only the main build makes.
  library: async (engine) =>
    engine === "plain" ? { ...library, ...(await import("../../plain.js")) } : library,
  networks: async () => (await import("../../methods/bayes-net/index.js")).BayesNet,
  programs: () => import("../../languages/javascript/from-saved.js"),
  stan: () => import("../../languages/stan/from-saved.js"),
  exports: () => (exported ??= registerTsx().then(() => Exports.of(modules))),
});

export async function answer(request: ShardRequest): Promise<unknown> {
  const { exit } = process;
  // tinypool would wait for ever on a thread that had exited.
  process.exit = (code) => {
    throw new Error(`A callback called process.exit(${code ?? ""}) in a worker.`);
  };
  try {
    return Tinypool.move((await run(request)) as never);
  } finally {
    process.exit = exit;
  }
}
