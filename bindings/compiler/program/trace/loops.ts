// Traces a loop: for all its passes together where it can, and otherwise pass by pass.
import { NARROW } from "../../graph/arrange.js";
import type { Completion, Target } from "./branches.js";
import { CountedLoop, counterOf } from "./counted-loop.js";
import { expressionTracer, truthOf } from "./expressions.js";
import type { Cells } from "./memory.js";
import { OpenLoop, withOpenLoop } from "./open-loop.js";
import { AGAIN, type Execute, type Of, type Run } from "./run.js";
import { NotVectorizable } from "./trace.js";

export interface LoopParts {
  readonly construct: number;
  /** Where a `break` goes. */
  readonly end: Target;
  /** A `continue` has arrived by the end of this. */
  readonly body: Execute;
  readonly update: Execute;
}

export function loopTracer(
  run: Run,
  statement: Of<"loop">,
  { construct, end, body, update }: LoopParts,
): Execute {
  const { branches, plan } = run;
  const test = expressionTracer(run, statement.test);
  const counter = counterOf(statement);
  const bound = counter && expressionTracer(run, counter.bound);
  const open = plan.open.has(statement.label) ? new OpenLoop(run, statement, body) : undefined;
  /** Each time that a loop is traced whole it adds code, so that is done only a few times. */
  let attempts = 0;

  const endsByInput = (): never => {
    if (plan.amongMany || open) throw new NotVectorizable("the end of a loop depends on its input");
    withOpenLoop(plan, statement);
    throw AGAIN;
  };

  const passByPass = (frame: Cells): [Completion, number] => {
    const parent = run.scope;
    const first = branches.exits.length;
    let completion: Completion;
    let pass = 0;
    let holds = truthOf(test(frame));
    for (; holds; holds = !completion && truthOf(test(frame))) {
      run.enter(construct, pass++, parent);
      completion = body(frame) ?? update(frame);
      // Tracing every pass that might run would be slower than stopping when it can.
      if (branches.waits(first)) endsByInput();
    }
    run.leave(construct, parent);
    if (holds === undefined) (open ?? endsByInput()).trace(frame);
    return [completion === end ? undefined : completion, pass];
  };

  return (frame) => {
    let completion: Completion;
    if (run.group) {
      run.group.inner(() => {
        const [own, passes] = passByPass(frame);
        completion = own;
        return passes;
      });
      return completion;
    }
    if (!counter || !bound || run.longLoops > 0 || run.alone) return passByPass(frame)[0];
    const loop = new CountedLoop(run, counter, bound, body, frame);
    if (loop.count <= NARROW) return passByPass(frame)[0];
    if (plan.together && attempts++ < NARROW && loop.traceTogether()) return undefined;
    run.longLoops++;
    [completion] = passByPass(frame);
    run.longLoops--;
    return completion;
  };
}
