// The caller's side of every executor: cuts a job into shards, sends them to workers, and merges the replies in
// order. run/shards.ts explains the terms.
import { decode, encode } from "../../run/codec.js";
import { errorOf } from "../../run/failure.js";
import type { Segment, Shards } from "../../run/shards.js";
import type { Work } from "../../run/work.js";
import type { Reply, Shard, ShardResult } from "./messages.js";
import { isSerial, serialShards } from "./serial.js";

/** How many segments a quick chain may get ahead of a slow one. */
const SEGMENTS_AHEAD = 4;
/** Up to this many parts each have a shard of their own, so that a slow chain holds no other up. */
const LEAST_SHARDS = 64;
/** A segment has at most this many times the steps of the last one that was timed. */
const MOST_GROWTH = 16;
/** A shard with many bytes is given more steps, so that sending it stays a small share of its time. */
const BYTES_PER_MS = 20_000;

/** @internal How one run reaches its workers. */
export interface Channel {
  /** How long a shard should take, given what it costs to send one. */
  readonly shardMs: number;
  open?(): Promise<void>;
  /** Sends an encoded `Shard`, whose buffer it may take over, and gives the encoded `Reply`. */
  send(task: Uint8Array<ArrayBuffer>): Promise<Uint8Array>;
  close?(): Promise<void>;
}

/** @internal Rejects as soon as the signal is aborted. */
export function unlessAborted<Value>(promise: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** The parts for a shard, which may still be with the worker that has the segment before. */
type Carried = { parts: unknown[] } | Promise<ShardResult>;

/** Deals the parts of a job's state into one group for each shard. A job with no parts has one empty group. */
function groupsOf(shards: Shards<unknown>, state: unknown, workers: number): unknown[][] {
  const parts = shards.parts?.(state);
  if (!parts) return [[]];
  const size = Math.max(
    Math.ceil(parts.length / Math.max(LEAST_SHARDS, workers)),
    Math.min(shards.groupSize?.() ?? 1, Math.floor(parts.length / workers)),
  );
  return Array.from({ length: Math.ceil(parts.length / size) }, (_, i) =>
    parts.slice(i * size, (i + 1) * size),
  );
}

/** @internal Does the rest of the work. Segments are sized by the clock, which cannot change the result. */
export async function drive(
  work: Work,
  channel: Channel,
  workers: number,
  report: () => void,
  signal: AbortSignal,
): Promise<void> {
  const { job, state } = work;
  const flush = async (): Promise<void> => {
    await work.delivery.deliver(signal);
    signal.throwIfAborted();
  };
  let steps = 1;
  let serial = true;

  /** Sends a shard once its parts are back from the segment before, and sizes later segments by its time. */
  async function send(segment: Segment, before: Carried): Promise<ShardResult> {
    const task = encode(job.where, { serial, segment, parts: (await before).parts } satisfies Shard);
    const aimMs = Math.max(channel.shardMs, task.length / BYTES_PER_MS);
    signal.throwIfAborted();
    const reply = decode(await channel.send(task)) as Reply;
    if ("failure" in reply) throw errorOf(reply.failure);
    steps = Math.ceil(segment.steps * Math.min(MOST_GROWTH, aimMs / reply.milliseconds));
    return reply;
  }

  // Each pass goes as far as the job can be cut from its present state.
  while (!work.done) {
    // A step of a shard may be far more work than one of the serial phase before it.
    if (serial !== isSerial(job, state)) [serial, steps] = [!serial, 1];
    const shards = (serial ? serialShards(job) : job.shards) as Shards<unknown>;
    const groups = groupsOf(shards, state, workers);
    const mostAhead = shards.parts ? SEGMENTS_AHEAD : 2 * workers + 1;
    const sent: { segment: Segment; replies: Promise<ShardResult[]> }[] = [];
    let carried: Carried[] = groups.map((parts) => ({ parts }));
    let position = shards.position(state);

    const sendAhead = (): void => {
      while (sent.length < mostAhead) {
        const segment = shards.next(position, steps, state, groups[0].length);
        if (!segment) return;
        position = segment.to;
        const sending = carried.map((before) => send(segment, before));
        if (shards.parts) carried = sending;
        const replies = Promise.all(sending);
        // The run may end before it needs this segment.
        replies.catch(() => undefined);
        sent.push({ segment, replies });
      }
    };
    for (sendAhead(); sent.length > 0; sendAhead()) {
      const replies = await unlessAborted(sent[0].replies, signal);
      const outputs = replies.map(({ output }) => output);
      const parts = replies.flatMap((reply) => reply.parts);
      for (const { failures } of replies) work.countFailures(failures);
      for (const _ of shards.merge(state, sent[0].segment, outputs, parts) ?? []) await flush();
      await flush();
      if (work.done) return;
      sent.shift();
      report();
    }
  }
}
