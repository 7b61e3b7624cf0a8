// Independent chains as shards. Each lane carries its chains from one leg to the next, and a leg is merged when all
// its lanes are in, so that the run's state always has every chain at the same iteration.
import type { Shards } from "./job.js";

/** A task is cut so that it returns about this many numbers at most. */
const MOST_TASK_VALUES = 2 ** 20;
/** Up to this many chains each have a lane of their own, so that a slow one holds no other up. */
const LEAST_LANES = 64;

/** @internal A job of chains that advance side by side. `Output` is what one chain gives in a leg. */
export interface ChainWork<State, Chain, Output> {
  /** How many iterations add one number to a chain's output. */
  readonly iterationsPerValue: number;
  /** For a job that is faster on several chains at once: how many. */
  groupSize?(): number;
  chainsOf(state: State): Chain[];
  iteration(state: State): number;
  /** The furthest that a leg which starts at `from` may go. */
  phaseEnd(state: State, from: number): number;
  /** Moves the chains on, in place. */
  walk(chains: Chain[], from: number, to: number): Output[];
  commit(state: State, chains: Chain[], to: number, outputs: Output[]): void;
}

interface ChainTask<Chain> {
  chains: Chain[];
  from: number;
  to: number;
}

interface ChainPiece<Chain, Output> {
  chains: Chain[];
  outputs: Output[];
}

/** @internal */
export function chainShards<State, Chain, Output>(
  job: ChainWork<State, Chain, Output>,
): Shards<State, ChainTask<Chain>, ChainPiece<Chain, Output>> {
  return {
    split(state, workers) {
      const chains = job.chainsOf(state);
      const perLane = Math.max(
        Math.ceil(chains.length / Math.max(LEAST_LANES, workers)),
        Math.min(job.groupSize?.() ?? 1, Math.floor(chains.length / workers)),
      );
      const mostSteps = Math.ceil((MOST_TASK_VALUES * job.iterationsPerValue) / perLane);
      let next = job.iteration(state);
      // The end may be moved by the merge that reaches it, and then the run is split afresh.
      const seen = { ...state };
      return (steps) => {
        const from = next;
        const to = Math.min(from + Math.min(steps, mostSteps), job.phaseEnd(seen, from));
        if (to === from) return undefined;
        next = to;
        return {
          steps: to - from,
          lanes: Math.ceil(chains.length / perLane),
          follows: true,
          task: (lane, previous) => ({
            chains: previous?.chains ?? chains.slice(lane * perLane, (lane + 1) * perLane),
            from,
            to,
          }),
          merge(pieces): undefined {
            const outputs = pieces.flatMap((piece) => piece.outputs);
            job.commit(
              state,
              pieces.flatMap((piece) => piece.chains),
              to,
              outputs,
            );
          },
        };
      };
    },
    work: ({ chains, from, to }) => ({ outputs: job.walk(chains, from, to), chains }),
  };
}
