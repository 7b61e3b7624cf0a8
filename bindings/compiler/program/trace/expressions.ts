// Turns each expression of a program into a closure that traces it.
import { isElementwise } from "../../graph/elementwise.js";
import { OPERATIONS } from "../operations.js";
import type { Expression } from "../program.js";
import { isKnown, sharedTruth } from "./columns.js";
import { AMBIGUOUS, elementsOf, fault, isScalar, type Value } from "./memory.js";
import { lookupRecorder, scalarOnlyRecorder } from "./outside-graph.js";
import type { Evaluate, Of, Run } from "./run.js";
import { Column, type Scalar, type Unknown, unusable } from "./trace.js";

/** Whether a test holds, or nothing if that depends on the input. */
export function truthOf(value: Value): boolean | undefined {
  if (typeof value === "number") return value !== 0;
  return value instanceof Column ? sharedTruth(value) : undefined;
}

export function expressionTracer(run: Run, expression: Expression): Evaluate {
  switch (expression.kind) {
    case "number":
    case "data": {
      const value = expression.kind === "number" ? expression.value : run.program.data[expression.index];
      return () => value;
    }
    case "variable": {
      const { variable } = expression;
      const globals = run.globals.values;
      return run.program.variables[variable].global
        ? () => globals[variable]
        : (frame) => frame.values[variable];
    }
    case "length": {
      const array = expressionTracer(run, expression.array);
      return (frame) => (run.group ? run.group.length(array(frame)) : elementsOf(array(frame)).length);
    }
    case "element": {
      const [array, index] = [expression.array, expression.index].map((part) => expressionTracer(run, part));
      let lookUp: ReturnType<typeof lookupRecorder> | undefined;
      return (frame) => {
        const source = array(frame);
        const at = index(frame);
        if (!isKnown(at)) {
          if (!at) throw unusable();
          lookUp ??= lookupRecorder(run);
          return lookUp(source, at as Unknown);
        }
        const value = run.group ? run.group.element(source, at) : elementsOf(source)[at as number];
        if (value === undefined) throw fault();
        return value;
      };
    }
    case "conditional":
      return conditionalTracer(run, expression);
    case "operation":
      return operationTracer(run, expression);
  }
}

/** Whether an expression reads no array, and so cannot fail. */
function isArithmetic(expression: Expression): boolean {
  if (expression.kind === "operation") return expression.args.every(isArithmetic);
  if (expression.kind !== "conditional")
    return expression.kind === "number" || expression.kind === "variable";
  return [expression.test, expression.ifTrue, expression.ifFalse].every(isArithmetic);
}

function conditionalTracer(run: Run, expression: Of<"conditional">): Evaluate {
  const { trace } = run;
  const sides = [expression.ifTrue, expression.ifFalse];
  const [test, ifTrue, ifFalse] = [expression.test, ...sides].map((part) => expressionTracer(run, part));
  const site = trace.addSite("select", 3);
  const isSafe = sides.every(isArithmetic);
  return (frame) => {
    const condition = test(frame);
    if (isSafe && condition instanceof Column) {
      // A choice between data need not divide the passes of a loop.
      const [a, b] = [ifTrue(frame), ifFalse(frame)];
      if (isKnown(a) && isKnown(b)) return run.group?.compute("select", [condition, a, b]);
    }
    const holds = truthOf(condition);
    if (holds !== undefined) {
      trace.noteBranch(holds);
      return holds ? ifTrue(frame) : ifFalse(frame);
    }
    const [a, b] = [ifTrue(frame), ifFalse(frame)];
    if (!isScalar(a)) return a === b ? a : AMBIGUOUS;
    return trace.record(site, condition as Unknown, a, b as Scalar);
  };
}

function operationTracer(run: Run, { op, args }: Of<"operation">): Evaluate {
  const { trace } = run;
  const compute = OPERATIONS[op];
  const parts = args.map((arg) => expressionTracer(run, arg));
  const [first, second, third] = parts;
  const site = isElementwise(op) ? trace.addSite(op, args.length) : undefined;
  const outside = isElementwise(op) ? undefined : scalarOnlyRecorder(run, op);
  const record = (values: readonly Scalar[]): Scalar => {
    const column = run.group?.compute(op, values);
    if (column) return column;
    if (outside) return outside(values);
    return trace.record(site as number, values[0], values[1], values[2], values.slice(3));
  };
  const apply: Evaluate = (frame) => {
    const values = parts.map((part) => part(frame)) as Scalar[];
    return values.every((value) => typeof value === "number") ? compute(...values) : record(values);
  };
  if (parts.length > 3) return apply;
  if (op === "shortcut" && args[2].kind !== "number") {
    // Where data settle whether the faster formula will do, only one of the two is traced.
    return (frame) => {
      const holds = truthOf(third(frame));
      if (holds === undefined) return apply(frame);
      trace.noteBranch(holds);
      return holds ? second(frame) : first(frame);
    };
  }
  // Counting a loop's passes is a large part of most runs.
  const step = args[1]?.kind === "number" && op === "add" ? args[1].value : undefined;
  if (step !== undefined) {
    return (frame) => {
      const a = first(frame) as Scalar;
      return typeof a === "number" ? a + step : record([a, step]);
    };
  }
  return (frame) => {
    const a = first(frame) as Scalar;
    const b = second ? (second(frame) as Scalar) : 0;
    const c = third ? (third(frame) as Scalar) : 0;
    if (typeof a === "number" && typeof b === "number" && typeof c === "number") return compute(a, b, c);
    return run.group || site === undefined
      ? record([a, b, c].slice(0, parts.length))
      : trace.record(site, a, b, c);
  };
}
