// The script of a Web Worker: answers the requests of a pool in a browser.

import { checkOptions } from "../../core/checks.js";
import { FermiacError } from "../../core/errors.js";
import * as library from "../../index.js";
import * as programs from "../../languages/javascript/from-saved.js";
import * as stan from "../../languages/stan/from-saved.js";
import { BayesNet } from "../../methods/bayes-net/index.js";
import type { ShardRequest } from "./messages.js";
import { Exports, type ModuleSource, resolveModules } from "./modules.js";
import { shardRunner } from "./runner.js";

export function serveShards(options: { modules?: readonly ModuleSource[] } = {}): void {
  const where = "serveShards";
  checkOptions(where, options, ["modules"]);
  if (!("WorkerGlobalScope" in globalThis))
    throw new FermiacError(
      "not-a-worker",
      `${where}: this is for the script of a Web Worker, not for a page.`,
    );
  const own = resolveModules(where, options.modules, (address) => new URL(address, location.href).href);
  let fromPool: readonly string[] = [];
  const answer = shardRunner({
    library: async () => library,
    networks: async () => BayesNet,
    programs: async () => programs,
    stan: async () => stan,
    exports: () => Exports.of([...own, ...fromPool]),
  });
  addEventListener(
    "message",
    async ({ data }: MessageEvent<{ request?: ShardRequest; modules: string[] }>) => {
      if (!data?.request) return;
      fromPool = data.modules;
      const reply = await answer(data.request);
      postMessage(reply, { transfer: [reply.buffer] });
    },
  );
}
