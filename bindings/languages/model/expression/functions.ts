// Offers every method of an expression as a function of the builder too, as in `m.sub(1, p)`. A number or an array
// has no such methods, so this is how one comes first in an operation.
import type { Graph } from "../../../compiler/graph/graph.js";
import { Arithmetic } from "./arithmetic.js";
import { Expression, lift, type Operand } from "./expression.js";

/** `m.logistic` is the distribution, so the function is `m.invLogit`. */
type FunctionName = Exclude<
  {
    [Name in keyof Expression]: Expression[Name] extends (...args: never[]) => Expression ? Name : never;
  }[keyof Expression],
  "logistic" | "apply" | "withNode"
>;

/** `m.sub(1, p)` is `p.neg().add(1)`, and `m.matmul(X, beta)` multiplies data by a parameter. */
export type Functions = {
  [Name in FunctionName]: (x: Operand, ...rest: Parameters<Expression[Name]>) => Expression;
} & {
  /** 1 / (1 + e⁻ˣ). */
  invLogit(x: Operand): Expression;
};

/** The members of an expression that are not operations. */
const HIDDEN = ["constructor", "apply", "withNode", "self", "shape", "length"];

/** @internal */
export function functionsOn(graph: Graph): Functions {
  const functions: Record<string, unknown> = {};
  for (const prototype of [Arithmetic.prototype, Expression.prototype]) {
    for (const method of Object.getOwnPropertyNames(prototype)) {
      if (HIDDEN.includes(method)) continue;
      const name = method === "logistic" ? "invLogit" : method;
      functions[name] = (x: Operand, ...rest: unknown[]): Expression => {
        const first = new Expression(
          lift(graph, `m.${name}`, "x", x),
          x instanceof Expression ? x.levels : undefined,
        );
        return Reflect.apply(Reflect.get(prototype, method), first, rest);
      };
    }
  }
  return functions as Functions;
}
