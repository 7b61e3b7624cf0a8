// Keeps arrays off the heap, by escape analysis. An array of fixed length that is never handed on becomes one variable
// for each element if every index is a literal (scalar replacement), and otherwise gets a place in each lane.
import { type Expression, literal } from "../program.js";
import { Liveness } from "./liveness.js";
import {
  allOperands,
  allSteps,
  listsIn,
  operandsOf,
  read,
  rewriteSteps,
  type Step,
  type Steps,
  withOperands,
} from "./steps.js";

const MAX_REPLACED = 64;
const MAX_FIXED_LENGTH = 1 << 14;

interface FixedArray {
  /** The variable that it is allocated to. */
  readonly variable: number;
  readonly length: number;
  escapes?: boolean;
  /** It is needed as a whole, or an index is known only at run time. */
  isIndexed?: boolean;
}

/** The variables that are assigned in one place, which comes before each of their uses on every path. */
function assignedOnce(steps: Steps): Set<number> {
  const [seen, others, inScope] = [new Set<number>(), new Set<number>(), new Set<number>()];
  const visit = (list: Steps): void => {
    for (const step of list) {
      for (const operand of allOperands(step))
        if (operand.kind === "variable" && !inScope.has(operand.variable)) others.add(operand.variable);
      listsIn(step).forEach(visit);
      if (!("variable" in step)) continue;
      (seen.has(step.variable) ? others : seen).add(step.variable);
      inScope.add(step.variable);
    }
    for (const step of list) if ("variable" in step) inScope.delete(step.variable);
  };
  visit(steps);
  return new Set([...seen].filter((variable) => !others.has(variable)));
}

const isBelow = (index: Expression, limit: number): index is Extract<Expression, { kind: "number" }> =>
  index.kind === "number" && Number.isInteger(index.value) && index.value >= 0 && index.value < limit;

/** The arrays of fixed length, by each variable that holds one. */
function fixedArrays(steps: Steps): Map<number, FixedArray> {
  const once = assignedOnce(steps);
  const arrays = new Map<number, FixedArray>();
  const arrayOf = (expression: Expression): FixedArray | undefined =>
    expression.kind === "variable" ? arrays.get(expression.variable) : undefined;
  const visit = (part: Step | Expression): void => {
    const whole = "array" in part ? part.array : part.kind === "result" ? part.value : undefined;
    for (const operand of operandsOf(part)) {
      const array = arrayOf(operand);
      if (!array) visit(operand);
      else if (operand !== whole || (part.kind === "store" && part.value === operand)) array.escapes = true;
      else if (part.kind === "result") array.isIndexed = true;
      else if (part.kind === "store" || part.kind === "element") {
        array.isIndexed ||= !isBelow(part.index, array.length);
        array.escapes ||= part.kind === "store" && part.index.kind === "length";
      }
    }
  };
  for (const step of allSteps(steps)) {
    const alias = step.kind === "assign" && once.has(step.variable) && arrayOf(step.value);
    if (alias) arrays.set(step.variable, alias);
    else visit(step);
    if (step.kind === "allocate" && once.has(step.variable) && isBelow(step.length, MAX_FIXED_LENGTH + 1))
      if (step.length.value > 0)
        arrays.set(step.variable, { variable: step.variable, length: step.length.value });
  }
  return arrays;
}

/** Writes each of `arrays` under its first name. Those with `elements` are replaced by these variables. */
function substitute(
  steps: Steps,
  arrays: ReadonlyMap<number, FixedArray>,
  elements: ReadonlyMap<number, number[]>,
): Steps {
  const arrayOf = (expression: Expression): FixedArray | undefined =>
    expression.kind === "variable" ? arrays.get(expression.variable) : undefined;
  const elementAt = (array: Expression, index: Expression): number | undefined =>
    elements.get(arrayOf(array)?.variable ?? -1)?.[(index as { value: number }).value];
  const change = (expression: Expression): Expression => {
    const array = arrayOf(expression.kind === "length" ? expression.array : expression);
    if (array) return expression.kind === "length" ? literal(array.length) : read(array.variable);
    const element = expression.kind === "element" ? elementAt(expression.array, expression.index) : undefined;
    return element === undefined ? withOperands(expression, change) : read(element);
  };
  return rewriteSteps(steps, (step): Step | Steps => {
    if (step.kind === "assign" && arrays.has(step.variable)) return [];
    if (step.kind === "allocate" && elements.has(step.variable)) {
      const value = change(step.fill);
      return (elements.get(step.variable) as number[]).map((variable) => ({
        kind: "assign",
        variable,
        value,
      }));
    }
    const variable = step.kind === "store" ? elementAt(step.array, step.index) : undefined;
    if (step.kind === "store" && variable !== undefined)
      return { kind: "assign", variable, value: change(step.value) };
    return withOperands(step, change);
  });
}

/** The steps with those arrays replaced, and the lengths of those that lanes hold, if `inLanes` allows any. */
export function placeArrays(
  given: Steps,
  newVariable: () => number,
  inLanes: boolean,
): { steps: Steps; lengths: Map<number, number> } {
  // Once an object is replaced, an array that was stored in it no longer escapes.
  for (let steps = given; ; ) {
    steps = new Liveness(steps).withoutDeadAssignments();
    const kept = [...fixedArrays(steps)].filter(([, { escapes }]) => !escapes);
    const replaced = new Map(
      kept.filter(([, { isIndexed, length }]) => !isIndexed && length <= MAX_REPLACED),
    );
    if (replaced.size === 0) {
      const held = new Map(inLanes ? kept : []);
      const lengths = new Map(Array.from(held.values(), ({ variable, length }) => [variable, length]));
      return { steps: substitute(steps, held, new Map()), lengths };
    }
    const elements = Array.from(new Set(replaced.values()), ({ variable, length }): [number, number[]] => [
      variable,
      Array.from({ length }, newVariable),
    ]);
    steps = substitute(steps, replaced, new Map(elements));
  }
}
