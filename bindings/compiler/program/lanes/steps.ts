// A program in the simpler form that runs across lanes: one function, whose only jump is `break`.
import { type Expression, literal, operation, type Program, type Statement } from "../program.js";

/** A program that cannot run across lanes. */
export class NoLanes extends Error {}

export type Step =
  | Extract<Statement, { kind: "assign" | "allocate" | "store" | "fail" }>
  /** Calls the kernel with this index, which finds `args` in each lane. */
  | {
      readonly kind: "draw";
      readonly variable: number;
      readonly kernel: number;
      readonly args: readonly Expression[];
    }
  /** Records what the program returns. */
  | { readonly kind: "result"; readonly value: Expression }
  | { readonly kind: "if"; readonly test: Expression; readonly ifTrue: Steps; readonly ifFalse: Steps }
  /** A loop repeats until a `break` leaves it. */
  | { readonly kind: "loop" | "block"; readonly label: number; readonly body: Steps }
  | { readonly kind: "break"; readonly label: number };

export type Steps = readonly Step[];

export const read = (variable: number): Expression => ({ kind: "variable", variable });

export function listsIn(step: Step): Steps[] {
  return step.kind === "if" ? [step.ifTrue, step.ifFalse] : "body" in step ? [step.body] : [];
}

/** Every step, those nested in others included. */
export function allSteps(steps: Steps): Step[] {
  return steps.flatMap((step) => [step, ...listsIn(step).flatMap(allSteps)]);
}

/** The labels outside these steps that they break to. */
export function exitsOf(steps: Steps): number[] {
  const all = allSteps(steps);
  const own = new Set(all.flatMap((step) => ("body" in step ? step.label : [])));
  return all.flatMap((step) => (step.kind === "break" && !own.has(step.label) ? step.label : []));
}

/** The fields that hold expressions, in a step or in an expression. */
const OPERANDS = ["array", "index", "length", "fill", "value", "test"] as const;

/** A copy of a step or an expression, with `change` applied to each expression that it holds directly. */
export function withOperands<Part extends Step | Expression>(
  part: Part,
  change: (operand: Expression) => Expression,
): Part {
  const copy: Record<string, unknown> = { ...part };
  for (const key of part.kind === "conditional" ? ["test", "ifTrue", "ifFalse"] : OPERANDS)
    if (typeof copy[key] === "object") copy[key] = change(copy[key] as Expression);
  if ("args" in part) copy.args = part.args.map((arg) => change(arg));
  return copy as Part;
}

export function operandsOf(part: Step | Expression): Expression[] {
  const operands: Expression[] = [];
  withOperands(part, (operand) => operands[operands.push(operand) - 1]);
  return operands;
}

/** Every expression in a step or an expression, but not those of nested steps. */
export function allOperands(part: Step | Expression): Expression[] {
  return operandsOf(part).flatMap((operand) => [operand, ...allOperands(operand)]);
}

/** Replaces each step, after those nested in it. */
export function rewriteSteps(steps: Steps, change: (step: Step, original: Step) => Step | Steps): Steps {
  return steps.flatMap((step) => {
    const [first, second] = listsIn(step).map((list) => rewriteSteps(list, change));
    const inner = step.kind === "if" ? { ifTrue: first, ifFalse: second } : first && { body: first };
    return change({ ...step, ...inner } as Step, step);
  });
}

/** A block, unless nothing but its last step leaves it. */
function blockOf(label: number, steps: Steps): Steps {
  const last = steps.at(-1);
  const body = last?.kind === "break" && last.label === label ? steps.slice(0, -1) : steps;
  return exitsOf(body).includes(label) ? [{ kind: "block", label, body }] : body;
}

/** The steps of a program's main function. `draw` gives those of a draw. */
export function stepsOf(
  program: Program,
  draw: (statement: Extract<Statement, { kind: "draw" }>) => Steps,
): Steps {
  // A loop's label becomes two: an even one for `break`, and the next for `continue`.
  const END = -1;
  const convert = (body: readonly Statement[]): Steps => body.flatMap(convertOne);
  function convertOne(statement: Statement): Step | Steps {
    switch (statement.kind) {
      case "assign":
      case "allocate":
      case "store":
      case "fail":
        return statement;
      case "draw":
        return draw(statement);
      case "if": {
        const { test, ifTrue, ifFalse } = statement;
        return { kind: "if", test, ifTrue: convert(ifTrue), ifFalse: convert(ifFalse) };
      }
      case "block":
        return blockOf(2 * statement.label, convert(statement.body));
      case "break":
      case "continue":
        return { kind: "break", label: 2 * statement.label + +(statement.kind === "continue") };
      case "return":
        return [
          { kind: "result", value: statement.value },
          { kind: "break", label: END },
        ];
      case "loop": {
        const label = 2 * statement.label;
        const test = operation("eq", statement.test, 0);
        const exit: Step = { kind: "if", test, ifTrue: [{ kind: "break", label }], ifFalse: [] };
        const pass = blockOf(label + 1, convert(statement.body));
        return { kind: "loop", label, body: [exit, ...pass, ...convert(statement.update)] };
      }
      default:
        throw new NoLanes(`It has a statement of the kind ${statement.kind}.`);
    }
  }
  const { body, returns } = program.functions[0];
  const steps = convert(body);
  const offTheEnd: Step =
    returns === "number"
      ? { kind: "result", value: literal(Number.NaN) }
      : { kind: "fail", message: "", at: 0 };
  return blockOf(END, steps.at(-1)?.kind === "break" ? steps : [...steps, offTheEnd]);
}
