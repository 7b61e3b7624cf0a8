// Writes one operation, and its partial derivatives, as scalar code.
import { type Code, call, F64, get, lane, SIMD, simd } from "../../emit/bytes.js";
import { Operations } from "../../emit/operations.js";
import { isElementwise } from "../../graph/elementwise.js";
import { isConstant, type Node, reachable } from "../../graph/node.js";
import { lower } from "../../passes/lower.js";
import type { Operation } from "../operations.js";
import type { CodeWriter } from "./code-writer.js";
import { operationGraph } from "./operation-graph.js";

export interface OperationCode {
  readonly result: Code;
  /** Those that were wanted and are not always 0. No `partial` stands for 1. */
  readonly partials: readonly { readonly which: number; readonly partial: Code | undefined }[];
}

/** `constants` holds the arguments that are literal numbers. `known` reads the result, if that has been computed before. */
export function writeOperation(
  w: CodeWriter,
  op: Operation,
  args: readonly Code[],
  constants: readonly (number | undefined)[],
  wanted: readonly boolean[],
  known?: Code,
): OperationCode {
  const { imports } = w.parts;
  const graph = operationGraph(op, constants);
  const codes = new Map<Node, Code>(graph.args.map((node, i) => [node, args[i]]));
  if (!isElementwise(op)) {
    const kernel = imports.named(op, { parameters: args.map(() => F64), results: [F64] });
    const result = call(kernel, ...args.map((code) => lane(code, 0)));
    codes.set(graph.result, get(w.local(simd(SIMD.splat, result))));
  }
  const active = wanted.flatMap((isWanted, which) => {
    const partial = isWanted && graph.partial(which);
    return partial ? { which, partial } : [];
  });
  const [result, ...partials] = lower([graph.result, ...active.map(({ partial }) => partial)]);
  if (known && result.args.length > 0) codes.set(result, known);
  const operations = new Operations(w, imports, false);
  const codeOf = (node: Node): Code => codes.get(node) ?? w.number((node.values as Float64Array)[0]);
  for (const node of reachable([result, ...partials], (node) => node.args.length > 0 && !codes.has(node))) {
    const operands = node.args.map(codeOf);
    codes.set(
      node,
      w.shared(`${node.op} ${operands.join(" ")}`, () => operations.apply(node, operands)),
    );
  }
  return {
    result: codeOf(result),
    partials: active.map(({ which }, i) => ({
      which,
      partial: isConstant(partials[i], 1) ? undefined : codeOf(partials[i]),
    })),
  };
}
