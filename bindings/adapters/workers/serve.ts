// The script of a Web Worker: answers the requests of a pool in a browser.

import { checkOptions } from "../../core/checks.js";
import { FermiacError, invalid } from "../../core/errors.js";
import * as library from "../../index.js";
import { BayesNet } from "../../methods/bayes-net/index.js";
import type { ShardRequest } from "./messages.js";
import { Exports, type ModuleSource, resolveModules } from "./modules.js";
import type { Library } from "./portable.js";
import { shardRunner } from "./runner.js";

export function serveShards(options: { modules?: readonly ModuleSource[]; compiler?: object } = {}): void {
  const where = "serveShards";
  checkOptions(where, options, ["modules", "compiler"]);
  if (!("WorkerGlobalScope" in globalThis))
    throw new FermiacError(
      "not-a-worker",
      `${where}: this is for the script of a Web Worker, not for a page.`,
    );
  const own = resolveModules(where, options.modules, (address) => new URL(address, location.href).href);
  const compiler = options.compiler as Library | undefined;
  if (compiler !== undefined && !compiler?.fromSaved)
    throw invalid(where, "compiler", compiler, 'the compiler that "fermiac/workers" exports');
  serve(own, async () => {
    if (compiler) return compiler;
    const message = `A worker was sent a compiled function or a Stan model, but has no compiler. In its script, import compiler from "fermiac/workers", and call ${where}({ compiler }).`;
    throw new FermiacError("not-portable", message);
  });
}

/** @internal What a pool sends with each request. */
export interface WorkerMessage {
  readonly request?: ShardRequest;
  readonly modules: readonly string[];
  /** The address of the compiler's script, once the page has loaded it. */
  readonly compiler?: string;
}

/** @internal */
export function serve(
  own: readonly (string | object)[],
  programs: (compiler?: string) => Promise<Library>,
): void {
  let latest: WorkerMessage = { modules: [] };
  const answer = shardRunner({
    library: async () => library,
    networks: async () => BayesNet,
    programs: () => programs(latest.compiler),
    stan: () => programs(latest.compiler),
    exports: () => Exports.of([...own, ...latest.modules]),
  });
  addEventListener("message", async ({ data }: MessageEvent<WorkerMessage>) => {
    if (!data?.request) return;
    latest = data;
    const reply = await answer(data.request);
    postMessage(reply, { transfer: [reply.buffer] });
  });
}
