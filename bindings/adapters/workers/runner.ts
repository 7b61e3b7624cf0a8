// The worker's side of every executor: plans the caller's job again from its setup, and does one shard of it.

import { FermiacError } from "../../core/errors.js";
import { countingFailures } from "../../core/solver-failures.js";
import type { BayesNet, NetworkData } from "../../methods/bayes-net/index.js";
import { decode, encode } from "../../run/codec.js";
import { failureOf } from "../../run/failure.js";
import type { Plannable } from "../../run/method.js";
import type { Shards } from "../../run/shards.js";
import type { Reply, Setup, Shard, ShardRequest } from "./messages.js";
import type { Exports } from "./modules.js";
import { calls, fromPortable, type Library, memberOf } from "./portable.js";
import { serialShards } from "./serial.js";

/** Planning may compile a model, so the latest jobs are kept. */
const JOBS_KEPT = 4;

/** @internal How a worker gets the library and the user's modules. Each may be loaded on first use. */
export interface WorkerResources {
  library(engine: Setup["engine"]): Promise<Library>;
  networks(): Promise<typeof BayesNet>;
  /** What makes a compiled function from its data. */
  programs(): Promise<Library>;
  /** What makes a Stan model from its data. */
  stan(): Promise<Library>;
  exports(): Promise<Exports>;
}

async function plan(setup: Setup, resources: WorkerResources): Promise<(shard: Shard) => unknown> {
  const { where, release, engine, network } = setup;
  if (release !== RELEASE) {
    const message = `${where}: the run uses Fermiac ${release}, but a worker has ${RELEASE}. Use one release on both sides.`;
    throw new FermiacError("worker-mismatch", message);
  }
  const library = await resources.library(engine);
  if ((library.engineInfo as () => { engine: string })().engine !== engine) {
    const message = `${where}: the run uses the ${engine} engine and the worker does not, so their rounding would differ. Import the method from "fermiac", and allow WebAssembly on both sides or neither.`;
    throw new FermiacError("worker-mismatch", message);
  }
  // A network's methods are named `net.query` and so on. Any other is an export of the library.
  const method = network
    ? memberOf(
        { ...(await resources.networks()).fromJSON(network as NetworkData) },
        where.replace("net.", ""),
      )
    : memberOf(library, where);
  const makers = {
    ...library,
    ...(setup.compiled && (await resources.programs())),
    ...(calls(setup.options, "stanFromSaved") && (await resources.stan())),
  };
  const options = fromPortable(setup.options, makers, await resources.exports()) as Record<string, unknown>;
  // The job must be planned as one that streams, though only the caller delivers the draws.
  if (setup.streams) options.onDraws = () => undefined;
  const { job, scoped } = (method as Plannable).planShards(options, setup.stream);
  const unsplit: Shards<unknown> = serialShards({
    ...job,
    advance: (state, steps) => scoped(() => job.advance(state, steps)),
  });
  return ({ serial, segment, parts }) => scoped(() => (serial ? unsplit : job.shards)?.work(segment, parts));
}

/** @internal Makes the function that answers requests. An error is sent as a reply, so it never rejects. */
export function shardRunner(
  resources: WorkerResources,
): (request: ShardRequest) => Promise<Uint8Array<ArrayBuffer>> {
  const jobs = new Map<string, (shard: Shard) => unknown>();
  return async ({ run, setup, task }) => {
    try {
      const work = jobs.get(run) ?? (await plan(decode(setup) as Setup, resources));
      jobs.delete(run);
      jobs.set(run, work);
      if (jobs.size > JOBS_KEPT) jobs.delete(jobs.keys().next().value as string);
      const shard = decode(task) as Shard;
      const began = performance.now();
      const [output, failures] = countingFailures(() => work(shard));
      return encode("worker", {
        output,
        failures,
        parts: shard.parts,
        milliseconds: performance.now() - began,
      } satisfies Reply);
    } catch (error) {
      return encode("worker", { failure: failureOf(error) } satisfies Reply);
    }
  };
}
