/// <reference types="node" />
// Node's worker threads, through tinypool.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Tinypool } from "tinypool";
import { FermiacError } from "../core/errors.js";
import type { Crew } from "./pool.js";

/** @internal A path is relative to the working directory. */
export function fileAddress(address: string): string {
  return address.startsWith("file:") ? address : pathToFileURL(resolve(address)).href;
}

/** Threads inherit Node's flags, but cannot start with the one that describes a script given as text. */
function threadFlags(): string[] | undefined {
  return process.execArgv.some((flag) => flag.startsWith("--input-type")) ? [] : undefined;
}

/** @internal */
export function threadCrew(size: number, modules: readonly string[]): Crew {
  // tinypool is an ES module, which CommonJS can load only like this.
  const started: Promise<Tinypool> = import("tinypool").then(({ Tinypool }) => {
    const pool = new Tinypool({
      filename: new URL("./worker-thread.js", import.meta.url).href,
      minThreads: size,
      maxThreads: size,
      execArgv: threadFlags(),
      workerData: modules,
      useAtomics: false,
    });
    // An idle thread that fails is replaced, and no run is the worse for it.
    return pool.on("error", () => undefined);
  });
  started.catch(() => undefined);

  return {
    async run(order): Promise<Uint8Array> {
      try {
        return await (await started).run(order, { name: "answer" });
      } catch (cause) {
        throw new FermiacError("worker-failed", `A worker thread failed: ${(cause as Error)?.message}`, {
          cause,
        });
      }
    },
    close: async () => (await started).destroy(),
  };
}
