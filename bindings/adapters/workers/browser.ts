// `fermiac/workers` in browsers. index.ts has the documented signatures.
import { checkFunction } from "../../core/checks.js";
import { FermiacError } from "../../core/errors.js";
import { isBuiltIn } from "../../core/realms.js";
import { fromSaved } from "../../languages/javascript/from-saved.js";
import { stanFromSaved } from "../../languages/stan/from-saved.js";
import type { Executor } from "../../run/finish.js";
import type { ShardRequest } from "./messages.js";
import { addressesOf, resolveModules } from "./modules.js";
import { type PoolOptions, poolOf, poolSize, type Workers } from "./pool.js";
import type { WorkerMessage } from "./serve.js";

export { serveShards } from "./serve.js";

export const compiler: object = { fromSaved, stanFromSaved };

/** The scripts that a worker may need to load. */
type Addresses = { modules: readonly string[]; compiler?: string };

/** How many cores to assume where the browser does not say. */
const USUAL_CORES = 4;

function failed(cause: string | undefined): FermiacError {
  const message = `A worker failed: ${cause ?? "it could not be started"}. If the page's content security policy forbids blob: workers, give workerPool a worker option.`;
  return new FermiacError("worker-failed", message);
}

/** A Web Worker whose reply to each request comes as a promise. Once it has failed, it rejects every request. */
class WorkerHandle {
  failure: FermiacError | undefined;
  #settle: ((reply: Uint8Array | FermiacError) => void) | undefined;

  constructor(readonly worker: Worker) {
    worker.addEventListener("message", ({ data }) => {
      if (isBuiltIn(data, "Uint8Array")) this.#settle?.(data);
    });
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      this.failure = failed(event.message);
      this.#settle?.(this.failure);
    });
  }

  run(request: ShardRequest, addresses: Addresses): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.#settle = (reply) => (isBuiltIn(reply, "Uint8Array") ? resolve(reply) : reject(reply));
      this.worker.postMessage({ request, ...addresses } satisfies WorkerMessage, [request.task.buffer]);
    });
  }
}

/** A worker that fails is replaced. `release` is called once all have been closed. */
function startWebWorkers(
  size: number,
  start: () => Worker,
  addresses: Addresses,
  release?: () => void,
): Workers {
  const handles = Array.from({ length: size }, () => new WorkerHandle(start()));
  const idle = handles.map((_, index) => index);
  return {
    async run(request): Promise<Uint8Array> {
      const index = idle.pop() as number;
      try {
        return await handles[index].run(request, addresses);
      } catch (error) {
        handles[index].worker.terminate();
        handles[index] = new WorkerHandle(start());
        throw error;
      } finally {
        idle.push(index);
      }
    },
    async close(): Promise<void> {
      for (const { worker } of handles) worker.terminate();
      release?.();
    },
  };
}

export function workerPool(options: PoolOptions = {}): Executor {
  const where = "workerPool";
  const size = poolSize(options, navigator.hardwareConcurrency || USUAL_CORES);
  const base = globalThis.document?.baseURI ?? location.href;
  const modules = resolveModules(where, options.modules, (address) => new URL(address, base).href);
  if (options.worker !== undefined) {
    const start = checkFunction(where, "worker", options.worker) as () => Worker;
    return poolOf(startWebWorkers(size, start, { modules: [] }), size, modules);
  }
  const addresses: Addresses = { modules: addressesOf(where, modules) };
  const blobs: string[] = [];
  // Both scripts import the library's shared part, which is the first blob.
  const blobOf = (source: string): string => {
    const text = source.replaceAll(WEB_WORKER_SCRIPTS.sharedName, blobs[0]);
    return blobs[blobs.push(URL.createObjectURL(new Blob([text], { type: "text/javascript" }))) - 1];
  };
  blobOf(WEB_WORKER_SCRIPTS.shared);
  const script = blobOf(WEB_WORKER_SCRIPTS.main);
  const start = (): Worker => new Worker(script, { type: "module" });
  const workers = startWebWorkers(size, start, addresses, () => blobs.forEach(URL.revokeObjectURL));
  const loadCompiler = async (): Promise<void> => {
    const { source } = await import("./compiler-script.js");
    addresses.compiler ??= blobOf(source);
  };
  return poolOf({ ...workers, loadCompiler }, size, modules);
}
