// Counts the numerical solves that give up inside compiled code, so that whatever ran that code can report them.

/** @internal For each reason in assembly/core/solver-failures.ts: a warning's code, what a solve did, and what to do. */
export const FAILURES = [
  {
    code: "ode-step-limit",
    cause: "of a differential equation passed its limit on steps",
    remedy:
      "Raise maxSteps (max_num_steps in Stan), loosen the tolerances, or give priors that rule out such fast change.",
  },
  {
    code: "ode-breakdown",
    cause: "of a differential equation broke down, as the slope or the solution was not finite",
    remedy:
      "Look for a solution that blows up, or for a log, root or power of a state that can fall below 0, and guard it with max.",
  },
  {
    code: "ode-before-start",
    cause: "of a differential equation had a time before its start",
    remedy: "Bound the parameters that set them, or use times.max(start).",
  },
  {
    code: "no-root",
    cause: "of algebraic equations found no root",
    remedy: "Give a closer guess, or priors under which there always is one.",
  },
  {
    code: "no-integral",
    cause: "of an integral did not converge",
    remedy: "Loosen its tolerance, or split the range where the integrand jumps or has a narrow peak.",
  },
] as const;

/** Every build shares the counts, since a method of one may run a model of another. */
const COUNTS = /* @__PURE__ */ Symbol.for("fermiac.solverFailures");
const shared = globalThis as { [COUNTS]?: readonly number[] };

/** @internal */
export function countFailure(reason: number): void {
  const counts = [...(shared[COUNTS] ?? [])];
  counts[reason] = (counts[reason] ?? 0) + 1;
  shared[COUNTS] = Array.from(counts, (count) => count ?? 0);
}

/** @internal What `work` returns, and if any solves failed during it, how many for each reason. */
export function countingFailures<Result>(work: () => Result): [Result, number[] | undefined] {
  const before = shared[COUNTS];
  const result = work();
  const after = shared[COUNTS];
  return [result, after === before ? undefined : after?.map((count, i) => count - (before?.[i] ?? 0))];
}
