// What the pool and the queue share: setting a run up, stopping it, and closing. They differ only in how a shard
// reaches a worker.
import { FermiacError } from "../../core/errors.js";
import { type Compiled, compiledIn } from "../../distributions/density/compiled.js";
import { encode } from "../../run/codec.js";
import type { Executor } from "../../run/finish.js";
import type { Work } from "../../run/work.js";
import { type Channel, drive, unlessAborted } from "./drive.js";
import type { Setup } from "./messages.js";
import { Exports } from "./modules.js";
import { calls, toPortable } from "./portable.js";

/** @internal */
export const MOST_WORKERS = 1024;

/** @internal One kind of executor. */
export interface Transport {
  /** What messages call it. */
  readonly name: string;
  readonly size: number;
  readonly modules: readonly (string | object)[];
  /** Makes the channel for one run. `stop` is aborted when the run ends, and the channel may abort it to fail the run. */
  channel(setup: Uint8Array, stop: AbortController, needsCompiler: boolean): Channel;
  close?(): Promise<void>;
}

/** Enough for a filter to reach its first transition. */
const TRIAL_STEPS = 3;

/** Only this side can check a compiled function against its source, and does so on first use. So it starts a copy of the job. */
function checkCompiled(work: Work, functions: readonly Compiled[]): void {
  const isPending = (): boolean => functions.some(({ standIn, warning }) => !standIn && !warning);
  if (!isPending()) return;
  const job = work.plan({});
  const state = work.inScope(() => job.start());
  for (let step = 0; step < TRIAL_STEPS && isPending() && !job.isDone(state); step++)
    work.inScope(() => job.advance(state, 1));
}

function setupOf(work: Work, exports: Exports): Setup {
  const { where } = work.job;
  const { onDraws, ...options } = work.options;
  // The plain engine calls a compiled function's source, so its workers must too.
  const compiled = work.engine === "wasm" ? compiledIn(options) : [];
  checkCompiled(work, compiled);
  return {
    release: RELEASE,
    engine: work.engine,
    where,
    options: toPortable(where, options, exports, compiled.length > 0),
    compiled: compiled.length > 0,
    network: work.definition.implicitOptions?.network.toJSON(),
    stream: work.seed.stream,
    streams: onDraws !== undefined,
  };
}

/** @internal */
export function executorOf(transport: Transport): Executor {
  const { name, size, modules } = transport;
  const closing = new AbortController();
  const running = new Set<Promise<void>>();

  async function finish(work: Work, report: () => void, signal: AbortSignal | undefined): Promise<void> {
    const signals = [signal, closing.signal];
    const stop = new AbortController();
    const abort = (): void => stop.abort(signals.find((each) => each?.aborted)?.reason);
    for (const each of signals) each?.throwIfAborted();
    for (const each of signals) each?.addEventListener("abort", abort);
    let channel: Channel | undefined;
    try {
      const setup = setupOf(work, await unlessAborted(Exports.of(modules), stop.signal));
      channel = transport.channel(
        encode(setup.where, setup),
        stop,
        setup.compiled || calls(setup.options, "stanFromSaved"),
      );
      await channel.open?.();
      await drive(work, channel, size, report, stop.signal);
    } finally {
      for (const each of signals) each?.removeEventListener("abort", abort);
      stop.abort();
      await channel?.close?.();
    }
  }

  return {
    size,
    drive(work, report, signal): Promise<void> {
      const finished = finish(work, report, signal).finally(() => running.delete(finished));
      running.add(finished);
      return finished;
    },
    async close(): Promise<void> {
      const wasOpen = !closing.signal.aborted;
      closing.abort(
        new FermiacError("executor-closed", `run.finish: the ${name} has been closed. Use a new one.`),
      );
      await Promise.all([Promise.allSettled(running), wasOpen && transport.close?.()]);
    },
  };
}
