// Finds the variables that may differ between lanes (divergence analysis: Coutinho and others, 2011). The others, such
// as the counter of a loop that some lanes leave early, are uniform: they are held and computed once for all lanes.
import type { Expression } from "../program.js";
import type { Liveness } from "./liveness.js";
import { allOperands, allSteps, exitsOf, type Step, type Steps } from "./steps.js";

export function isVarying(expression: Expression, varying: ReadonlySet<number>): boolean {
  return [expression, ...allOperands(expression)].some(
    (part) => part.kind === "variable" && varying.has(part.variable),
  );
}

/** `given` are the variables that differ from the start. */
export function varyingVariables(liveness: Liveness, given: Iterable<number>): Set<number> {
  const varying = new Set(given);
  /** The loops and blocks that lanes may leave at different times. */
  const divergent = new Set<number>();
  // While some lanes run `step`, others wait with `live` variables. If it assigns one, they need their own copies.
  const diverge = (step: Step, ...live: ReadonlySet<number>[]): void => {
    for (const inner of allSteps([step]))
      if ("variable" in inner && live.some((set) => set.has(inner.variable))) varying.add(inner.variable);
    for (const label of exitsOf([step])) divergent.add(label);
  };
  const steps: Steps = allSteps(liveness.steps);
  for (let found = -1; found < varying.size + divergent.size; ) {
    found = varying.size + divergent.size;
    for (const step of steps) {
      if (step.kind === "if" && isVarying(step.test, varying))
        diverge(
          step,
          liveness.after(step),
          ...step.ifFalse.slice(0, 1).map((first) => liveness.before(first)),
        );
      else if ("body" in step && divergent.has(step.label)) diverge(step, liveness.after(step));
      else if ("variable" in step && (step.kind !== "assign" || isVarying(step.value, varying)))
        varying.add(step.variable);
    }
  }
  return varying;
}
