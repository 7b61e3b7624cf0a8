/// <reference types="node" />
// `fermiac/workers` in Node. Bundlers for browsers get browser.ts, which has the same exports.
import { availableParallelism } from "node:os";
import { FermiacError, invalid } from "../../core/errors.js";
import type { Executor } from "../../run/finish.js";
import { addressesOf, type ModuleSource, resolveModules } from "./modules.js";
import { type PoolOptions, poolOf, poolSize } from "./pool.js";
import { fileAddress, startThreads } from "./threads.js";

export type { Executor, ModuleSource, PoolOptions };

/**
 * Starts worker threads in Node, or Web Workers in a browser. The result of a run is the same as without them.
 * @param options - How many workers, and the modules that export the functions in your runs' options.
 * @returns An executor for `run.finish`. Close it when you are done.
 * @example
 * ```ts
 * import { metropolis, normal } from "fermiac";
 * import { workerPool } from "fermiac/workers";
 *
 * const executor = workerPool({ size: 2 });
 * const run = metropolis.start({ target: normal(0, 1), samples: 500, seed: 1 });
 * console.log((await run.finish({ executor })).summary());
 * await executor.close();
 * ```
 */
export function workerPool(options: PoolOptions = {}): Executor {
  const where = "workerPool";
  const size = poolSize(options, availableParallelism());
  if (options.worker !== undefined)
    throw invalid(where, "worker", options.worker, "left out, except in a browser");
  const modules = addressesOf(where, resolveModules(where, options.modules, fileAddress));
  return poolOf(startThreads(size, modules), size, modules);
}

/**
 * Makes the Web Worker that calls this serve a pool. It is for a worker of your own, which `workerPool` starts
 * through its `worker` option. Anywhere else it throws.
 * @param _options - `modules` lists the modules whose exports the worker may run. To run compiled functions and Stan
 * models, pass `compiler` too.
 * @example
 * ```ts
 * import { serveShards } from "fermiac/workers";
 *
 * // The worker's script. `densities` would usually come from `import * as densities`.
 * const densities = { logDensity: (x: number) => -(x * x) / 2 };
 * if ("WorkerGlobalScope" in globalThis) serveShards({ modules: [densities] });
 * ```
 */
export function serveShards(_options: { modules?: readonly ModuleSource[]; compiler?: object } = {}): void {
  throw new FermiacError(
    "not-a-worker",
    "serveShards: this is for the script of a Web Worker, in a browser.",
  );
}

/** What a Web Worker of your own needs for compiled functions and Stan models, as in `serveShards({ compiler })`. */
export const compiler: object = {};
