import { weighProposals } from "#kernels/exact";
import { NO_FAULT } from "../../assembly/exact/importance";
import { checkCount, checkOptions, checkStorable } from "../core/checks.js";
import type { Point } from "../density/point.js";
import type { Proposal } from "../density/proposal.js";
import type { Target } from "../density/target.js";
import { Distribution } from "../distributions/distribution.js";
import { ImportanceResult } from "../draws/importance-result.js";
import { rowsPerBlock } from "../engine/blocks.js";
import { viewOf, workspace } from "../engine/resident.js";
import type { Seed } from "../random/rng.js";
import { longJump } from "../random/streams.js";
import { blockJob } from "../run/block-job.js";
import { resolveNames } from "../run/chain-options.js";
import type { Job } from "../run/job.js";
import { defineMethod, type PointMethod } from "../run/method.js";
import { Weighing } from "./weighing.js";

/** The options of `importanceSample`. */
export interface ImportanceOptions<P extends Point = number> {
  /** The log density to weight toward. It need not be normalised. */
  target: Target<P>;
  /** Where draws come from. Its tails should be at least as heavy as the target's. */
  proposal: Proposal<P>;
  /** Default 100,000. */
  samples?: number;
  /** One name for each coordinate. */
  names?: readonly string[];
  /** Default: system entropy. */
  seed?: Seed;
}

interface Weighted {
  draws: Float64Array;
  logWeights: Float64Array;
}

function planImportance(options: ImportanceOptions<Point>): Job<unknown, ImportanceResult> {
  const where = "importanceSample";
  checkOptions(where, options, ["target", "proposal", "samples", "names", "seed"]);
  const samples = checkCount(where, "samples", options.samples ?? 100_000);
  const weighing = new Weighing(where, options);
  const { shape, stream, target, proposal } = weighing;
  const { dimension } = shape;
  checkStorable(
    where,
    samples * (dimension + 1),
    "Ask for fewer samples, or stream the estimate with integrate.",
  );
  const names = resolveNames(where, options.names, target, shape);
  const blockRows = Math.min(samples, rowsPerBlock(dimension));

  return blockJob<Weighted, Weighted, ImportanceResult>({
    where,
    stream,
    blockRows,
    limit: samples,
    start: () => ({ draws: new Float64Array(samples * dimension), logWeights: new Float64Array(samples) }),

    bind() {
      const [targetDensity, proposalDensity] = weighing.bind();
      const points = workspace(blockRows * dimension);
      const logWeights = workspace(blockRows);
      return (rng, count) => {
        const fault = weighProposals(targetDensity, proposalDensity, rng, points, logWeights, count);
        const draws = viewOf(points.subarray(0, count * dimension));
        if (fault !== NO_FAULT)
          throw weighing.badWeight(draws.slice(fault * dimension, (fault + 1) * dimension));
        return { draws, logWeights: viewOf(logWeights.subarray(0, count)) };
      };
    },

    fold(total, piece, _count, first): void {
      total.draws.set(piece.draws, first * dimension);
      total.logWeights.set(piece.logWeights, first);
    },

    result: ({ draws, logWeights }, drawn) =>
      new ImportanceResult({
        where,
        names,
        shape,
        space: target.space,
        draws: drawn === samples ? draws : draws.slice(0, drawn * dimension),
        logWeights: drawn === samples ? logWeights : logWeights.slice(0, drawn),
        normalized: target instanceof Distribution && proposal instanceof Distribution,
        stream: longJump(stream.slice()),
      }),
  });
}

/** Draws from a proposal, and weights each draw by the ratio of the target to the proposal. */
export const importanceSample: PointMethod<
  ImportanceOptions<number>,
  ImportanceResult<number>,
  ImportanceOptions<Float64Array>,
  ImportanceResult<Float64Array>
> = /* @__PURE__ */ defineMethod(planImportance);
