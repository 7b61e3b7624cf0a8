// Activity analysis: finds the values that may depend on a program's input. Only those need a place on the tape.
import type { Operation } from "../operations.js";
import { type Expression, forEachStatement, type Program } from "../program.js";
import { operationGraph } from "./operation-graph.js";

const derivatives = new Map<Operation, boolean[]>();

function hasDerivative(op: Operation, count: number, which: number): boolean {
  let known = derivatives.get(op);
  if (!known) {
    const { args, partial } = operationGraph(op, new Array(count).fill(undefined));
    known = args.map((_, i) => !!partial(i));
    derivatives.set(op, known);
  }
  return known[which];
}

/** An array is active unless it is surely data, so a store can never make a passive array active. */
export class Activity {
  readonly variables = new Set<number>();
  /** The functions whose results are active. */
  readonly functions = new Set<number>();

  /** With no program nothing is active, as suits code that gives no gradient. */
  constructor(program?: Program) {
    if (!program) return;
    this.variables.add(program.functions[0].parameters[0]);
    for (let found = 0; found !== this.variables.size + this.functions.size; ) {
      found = this.variables.size + this.functions.size;
      this.#spread(program);
    }
  }

  isActive(expression: Expression): boolean {
    switch (expression.kind) {
      case "variable":
        return this.variables.has(expression.variable);
      case "element":
        return this.isActive(expression.array);
      case "conditional":
        return this.isActive(expression.ifTrue) || this.isActive(expression.ifFalse);
      case "operation": {
        const { op, args } = expression;
        // Scalar code computes a shortcut as its accurate formula.
        if (op === "shortcut") return this.isActive(args[0]);
        return args.some((arg, i) => hasDerivative(op, args.length, i) && this.isActive(arg));
      }
      default:
        return false;
    }
  }

  #spread({ functions }: Program): void {
    const assign = (variable: number | undefined, active: boolean): void => {
      if (active && variable !== undefined) this.variables.add(variable);
    };
    for (const [index, { body }] of functions.entries()) {
      forEachStatement(body, (statement) => {
        if (statement.kind === "assign") assign(statement.variable, this.isActive(statement.value));
        else if (statement.kind === "allocate" || statement.kind === "apply")
          assign(statement.variable, true);
        else if (statement.kind === "return" && this.isActive(statement.value)) this.functions.add(index);
        else if (statement.kind === "call") {
          const { parameters } = functions[statement.callee];
          for (const [i, arg] of statement.args.entries()) assign(parameters[i], this.isActive(arg));
          assign(statement.variable, this.functions.has(statement.callee));
        }
      });
    }
  }
}
