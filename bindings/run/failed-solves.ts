// A run's count of the solves that gave up inside its model, and the warnings that it becomes.
import { TOO_MANY_STEPS } from "../../assembly/core/solver-failures";
import { appendWarning } from "../core/append-warning.js";
import { FAILURES } from "../core/solver-failures.js";

/** @internal For each reason, the failures in warm-up and after it. These keys are stored in checkpoints. */
export type FailureCounts = Readonly<Record<"warmup" | "later", readonly number[]>>;

/** @internal */
export function addFailures(
  counts: FailureCounts | undefined,
  more: readonly number[] | undefined,
  phase: string,
): FailureCounts | undefined {
  if (!more) return counts;
  const { warmup = [], later = [] } = counts ?? {};
  const plus = (some: readonly number[]): number[] => FAILURES.map((_, i) => (some[i] ?? 0) + (more[i] ?? 0));
  return phase === "warmup" ? { warmup: plus(warmup), later } : { warmup, later: plus(later) };
}

/** @internal Adds a warning to the result for each reason. */
export function reportFailures(result: object, counts: FailureCounts | undefined): void {
  if (!counts) return;
  for (const [reason, { code, cause, remedy }] of FAILURES.entries()) {
    const [early, late] = [counts.warmup[reason] ?? 0, counts.later[reason] ?? 0];
    // Warm-up tries wild points, at which a model may well have no solution. A limit is the user's to move.
    if (late === 0 && (early === 0 || reason !== TOO_MANY_STEPS)) continue;
    const total = early + late;
    const effect =
      late === 0
        ? "That was only at the start or in warm-up, which does no harm if the chains agree."
        : `${early > 0 ? `${late} came after warm-up. ` : ""}The result leaves out such points, and so may be biased.`;
    const message = `${total} solve${total === 1 ? "" : "s"} ${cause}, and each such point was rejected. ${effect} ${remedy}`;
    appendWarning(result, { code, message });
  }
}
