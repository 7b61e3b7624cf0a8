// The messages between a run and its workers. A setup, a shard and a reply each travel as the bytes from `encode`.
import type { Failure } from "../../run/failure.js";
import type { Segment } from "../../run/shards.js";
import type { Portable } from "./portable.js";

/** @internal All that a worker needs to plan a job. It is the same for every shard of a run. */
export interface Setup {
  /** A worker refuses a run from another release, which might draw other numbers. */
  readonly release: string;
  readonly engine: "wasm" | "plain";
  readonly where: string;
  readonly options: Portable;
  /** Whether the options hold a compiled function. */
  readonly compiled: boolean;
  /** For a method of a network, that network's data. */
  readonly network: unknown;
  readonly stream: Int32Array | undefined;
  /** Whether the caller has an `onDraws`. The function itself is not sent. */
  readonly streams: boolean;
}

/** @internal What a worker is sent. */
export interface ShardRequest {
  /** Identifies the setup, so that a worker plans each job only once. */
  readonly run: string;
  /** An encoded `Setup`. */
  readonly setup: Uint8Array;
  /** An encoded `Shard`. */
  readonly task: Uint8Array;
}

/** @internal One worker's share of a segment. See `Shards`. */
export interface Shard {
  /** Whether the job is in a phase that cannot be split. */
  readonly serial: boolean;
  readonly segment: Segment;
  readonly parts: unknown[];
}

/** @internal What came of a shard, with its parts moved on. */
export interface ShardResult {
  readonly output: unknown;
  readonly parts: unknown[];
  readonly milliseconds: number;
  /** The solves that gave up, for each reason. */
  readonly failures: readonly number[] | undefined;
}

/** @internal */
export type Reply = ShardResult | { failure: Failure };
