// What the pools of Node and of browsers share.
import { checkCount, checkOptions } from "../../core/checks.js";
import type { Executor } from "../../run/finish.js";
import { executorOf, MOST_WORKERS } from "./executor.js";
import type { ShardRequest } from "./messages.js";
import type { ModuleSource } from "./modules.js";

/** The options of `workerPool`. */
export interface PoolOptions {
  /** The number of workers. Default: one for each core. At most 1,024. */
  size?: number;
  /** The modules that export the functions in your runs' options. Each worker loads them too. */
  modules?: readonly ModuleSource[];
  /** Browsers only: starts a worker of your own, whose script calls `serveShards`. */
  worker?: () => { postMessage(message: unknown): void; terminate(): void };
}

/** @internal A fixed number of threads or Web Workers. `run` is called only while one of them is idle. */
export interface Workers {
  run(request: ShardRequest): Promise<Uint8Array>;
  /** Readies the workers for compiled functions and Stan models, if they need that. */
  loadCompiler?(): Promise<void>;
  close(): Promise<void>;
}

const SHARD_MS = 50;

/** @internal */
export function poolSize(options: PoolOptions, cores: number): number {
  checkOptions("workerPool", options, ["size", "modules", "worker"]);
  return checkCount("workerPool", "size", options.size ?? cores, 1, MOST_WORKERS);
}

/** @internal Requests wait here until a worker is idle, so that those of a run that has stopped are never started. */
export function poolOf(workers: Workers, size: number, modules: readonly (string | object)[]): Executor {
  const waiting: (() => void)[] = [];
  let idle = size;
  let runs = 0;

  async function dispatch(request: ShardRequest, signal: AbortSignal): Promise<Uint8Array> {
    if (idle > 0) idle--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      signal.throwIfAborted();
      return await workers.run(request);
    } finally {
      const next = waiting.shift();
      if (next) next();
      else idle++;
    }
  }

  return executorOf({
    name: "pool",
    size,
    modules,
    channel(setup, { signal }, needsCompiler) {
      const run = `${runs++}`;
      return {
        shardMs: SHARD_MS,
        open: needsCompiler ? workers.loadCompiler : undefined,
        send: (task) => dispatch({ run, setup, task }, signal),
      };
    },
    close: () => workers.close(),
  });
}
