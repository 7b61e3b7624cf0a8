// Annealing's runs are independent, so each is a shard: the job's own state, with that run alone in it.
import { scoped } from "../engine/scope.js";
import { chainShards } from "../run/chain-shards.js";
import type { Job } from "../run/job.js";
import type { AnnealState } from "./anneal-job.js";

/** @internal */
export function withShards<At, Result>(
  job: Job<AnnealState<At>, Result>,
  steps: number,
): Job<AnnealState<At>, Result> {
  const shards = chainShards<AnnealState<At>, AnnealState<At>, never>({
    iterationsPerValue: Infinity,
    chainsOf: (state) => state.runs.map((at, run) => ({ ...state, runs: [at], traces: [state.traces[run]] })),
    iteration: ({ step }) => step,
    phaseEnd: () => steps,
    walk(parts, _from, to) {
      for (const part of parts) while (part.step < to) scoped(() => job.advance(part, to - part.step));
      return [];
    },
    commit: (state, parts) =>
      Object.assign(state, parts[0], {
        runs: parts.flatMap(({ runs }) => runs),
        traces: parts.flatMap(({ traces }) => traces),
      }),
  });
  return { ...job, shards, replayable: true };
}
