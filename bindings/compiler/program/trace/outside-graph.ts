// Records the operations of intrinsics/outside-graph.ts.
import { broadcast } from "../../graph/algebra.js";
import { NARROW } from "../../graph/arrange.js";
import type { Node } from "../../graph/node.js";
import { lookupNode, scalarOnlyNode } from "../intrinsics/outside-graph.js";
import type { SCALAR_ONLY } from "../operations.js";
import { FAILURE, Sites } from "./branches.js";
import { ArrayColumn, Cells, elementsOf, isScalar, operandOf, type Value } from "./memory.js";
import type { Run } from "./run.js";
import { isSameList, NotVectorizable, type Operand, type Scalar, type Unknown } from "./trace.js";

/** A site for an operation with one result, which cannot be part of a recurrence. */
function siteOf(run: Run, reason: string, build: (operands: readonly Node[]) => Node): number {
  return run.trace.addWholeSite({
    length: 1,
    exact: true,
    build(operands): Node {
      if (operands.some(({ looped }) => looped)) throw new NotVectorizable(reason);
      return build(operands);
    },
  });
}

function record(run: Run, site: number, reason: string, operands: readonly Operand[]): Unknown {
  if (run.plan.amongMany) throw new NotVectorizable(reason);
  run.trace.callsOutBecause = reason;
  return run.trace.recordWhole(site, operands);
}

export function scalarOnlyRecorder(
  run: Run,
  op: keyof typeof SCALAR_ONLY,
): (args: readonly Scalar[]) => Unknown {
  const reason = `the operation ${op} depends on its input`;
  const site = siteOf(run, reason, (args) => scalarOnlyNode(op, args));
  return (args) =>
    record(
      run,
      site,
      reason,
      args.map((arg) => [arg]),
    );
}

/** Makes the function that reads a number at an index that depends on the input. */
export function lookupRecorder(run: Run): (array: Value, index: Unknown) => Unknown {
  const reason = "an index depends on its input";
  const sites = new Sites(run.trace);
  let last: { array: Value; table: Operand; site: number } | undefined;
  let tables = 0;
  return (array, index) => {
    const { group } = run;
    const elements = array instanceof ArrayColumn ? [undefined] : elementsOf(array);
    if (array !== last?.array || array instanceof Cells) {
      const isShared = (value: Value): boolean => isScalar(value) && (!run.alone || !!group?.isOuter(value));
      if (elements.length === 0 || !Array.prototype.every.call(elements, isShared))
        throw new NotVectorizable(reason);
      group?.readAll(array);
      run.countPasses(elements.length);
      const table = operandOf(array);
      if (!last || !isSameList(table, last.table)) {
        if (++tables > NARROW) throw new NotVectorizable(reason);
        const site = siteOf(run, reason, ([values, at]) => lookupNode(broadcast(values, table.length), at));
        last = { array, table, site };
      }
    }
    const { table, site } = last as NonNullable<typeof last>;
    // Scalar code gives the error, if the run really gets this far.
    const clamped = sites.record(
      "",
      "min",
      sites.record("", "max", sites.record("", "floor", index), 0),
      table.length - 1,
    );
    run.branches.add({ target: FAILURE, sites, condition: sites.record("", "ne", clamped, index) });
    return record(run, site, reason, [table, [index]]);
  };
}
