// Finds the variables that are live at each place: those whose values may yet be read.
import { allOperands, rewriteSteps, type Step, type Steps } from "./steps.js";

type Variables = ReadonlySet<number>;

export class Liveness {
  readonly #before = new Map<Step, Variables>();
  readonly #after = new Map<Step, Variables>();
  readonly #atExit = new Map<number, Variables>();
  readonly atStart: Variables;
  #grew = false;

  constructor(readonly steps: Steps) {
    do {
      this.#grew = false;
      this.atStart = this.#through(steps, new Set());
    } while (this.#grew);
  }

  before(step: Step): Variables {
    return this.#before.get(step) ?? new Set();
  }

  after(step: Step): Variables {
    return this.#after.get(step) as Variables;
  }

  withoutDeadAssignments(): Steps {
    return rewriteSteps(this.steps, (step, original) => (this.#isDead(original) ? [] : step));
  }

  #isDead(step: Step): boolean {
    return (step.kind === "assign" || step.kind === "allocate") && !this.after(step).has(step.variable);
  }

  #through(steps: Steps, atEnd: Variables): Variables {
    return steps.reduceRight((after, step) => {
      this.#after.set(step, after);
      const before = this.#isDead(step) ? after : this.#across(step, after);
      if (step.kind === "loop" && before.size > this.before(step).size) this.#grew = true;
      this.#before.set(step, before);
      return before;
    }, atEnd);
  }

  #across(step: Step, after: Variables): Variables {
    if (step.kind === "break") return this.#atExit.get(step.label) as Variables;
    if ("body" in step) {
      this.#atExit.set(step.label, after);
      return this.#through(step.body, step.kind === "loop" ? this.before(step) : after);
    }
    const live = new Set(
      step.kind === "if"
        ? [...this.#through(step.ifTrue, after), ...this.#through(step.ifFalse, after)]
        : after,
    );
    if ("variable" in step) live.delete(step.variable);
    for (const operand of allOperands(step)) if (operand.kind === "variable") live.add(operand.variable);
    return live;
  }
}
