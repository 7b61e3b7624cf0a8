// The run loop for independent draws. Draws come in blocks whose sizes and streams depend only on the seed and
// the options, and each block's piece is folded into the total in order.
import { FermiacError } from "../core/errors.js";
import { jump } from "../random/streams.js";
import type { Job } from "./job.js";

/** Blocks double from this size, so that a small job does little more than it was asked to. */
const FIRST_BLOCK_ROWS = 64;
/** Blocks that share a stream. The next shard's stream is one jump on, so shards can run anywhere. */
const BLOCKS_PER_SHARD = 128;

/** A method made of independent draws. `Total` is plain data. */
export interface BlockMethod<Total, Piece, Result> {
  readonly where: string;
  readonly stream: Int32Array;
  /** The most draws in a block. */
  readonly blockRows: number;
  /** The most draws in all. */
  readonly limit: number;
  start(): Total;
  /**
   * Acquires what the current scope needs, and returns the function that does draws `first` to `first + count`.
   * A piece need only last until the next block.
   */
  bind(): (rng: Int32Array, count: number, first: number) => Piece;
  /** Adds a piece to the total, or throws and leaves the total as it was. */
  fold(total: Total, piece: Piece, count: number, first: number): void;
  /** For a method that may stop before its limit: how near it is to doing so, where 1 or more stops it. */
  completion?(total: Total, drawn: number): number;
  result(total: Total, drawn: number): Result;
}

export interface BlockState<Total> {
  blocks: number;
  drawn: number;
  shardStream: Int32Array;
  rng: Int32Array;
  total: Total;
}

export function blockJob<Total, Piece, Result>(
  method: BlockMethod<Total, Piece, Result>,
): Job<BlockState<Total>, Result> {
  const { where, stream, blockRows, limit } = method;
  const fraction = ({ total, drawn }: BlockState<Total>): number =>
    Math.min(1, Math.max(drawn / limit, method.completion?.(total, drawn) ?? 0));
  const isDone = (state: BlockState<Total>): boolean => fraction(state) === 1;

  return {
    where,
    isDone,
    start: () => ({
      blocks: 0,
      drawn: 0,
      shardStream: stream.slice(),
      rng: stream.slice(),
      total: method.start(),
    }),
    progress: (state) => ({ phase: "sampling", fraction: fraction(state) }),

    advance(state, steps): number {
      const drawBlock = method.bind();
      const before = state.drawn;
      const rng = state.rng.slice();
      do {
        const count = Math.min(
          FIRST_BLOCK_ROWS << Math.min(state.blocks, 20),
          blockRows,
          limit - state.drawn,
        );
        method.fold(state.total, drawBlock(rng, count, state.drawn), count, state.drawn);
        state.drawn += count;
        if (++state.blocks % BLOCKS_PER_SHARD === 0) rng.set(jump(state.shardStream));
        state.rng.set(rng);
      } while (state.drawn - before < steps && state.blocks % BLOCKS_PER_SHARD !== 0 && !isDone(state));
      return state.drawn - before;
    },

    result({ total, drawn }): Result {
      if (drawn === 0)
        throw new FermiacError("no-draws", `${where}: the run has no draws yet. Call step first.`);
      return method.result(total, drawn);
    },
  };
}
