// Emits the functions that compute one graph, by writing out the steps of its schedule in order.
import { isElementwise } from "../graph/elementwise.js";
import { isKernel, type Node } from "../graph/node.js";
import { type Code, call, F64, type FunctionCode, join, lane, OP, SIMD, simd } from "./bytes.js";
import type { FrameLayout } from "./frame.js";
import { writeLoop, writeScan } from "./loops.js";
import { type Imports, Operations } from "./operations.js";
import { schedule } from "./schedule.js";
import { FunctionWriter } from "./writer.js";

/** Optimising compilers slow down sharply on long functions, so a routine is cut after about this many locals. */
const LOCALS_PER_FUNCTION = 2000;

function writeKernelCall(w: FunctionWriter, imports: Imports, node: Node): void {
  const args = node.args.map((arg, i) =>
    (node.op === "scatter" || node.op === "sparseMatmul") && i === 1 ? w.indexAddress(arg) : w.address(arg),
  );
  w.write(call(imports.indexOf(node), w.address(node), ...args, ...node.sizes.map((size) => w.word(size))));
}

/** A graph to compile. Each call returns the scalar `result` and writes `output`, which must not overlap the input. */
export interface Routine {
  readonly result: Node;
  readonly output?: Node;
  /** A scalar. If it is not finite, the call ends by calling the module's fallback, and returns what that does. */
  readonly check?: Node;
  /** A scalar. If it is not finite either, the fallback could mend nothing, and is not called. */
  readonly settled?: Node;
}

function returned(w: FunctionWriter, imports: Imports, { result, check, settled }: Routine): Code {
  const value = lane(w.scalar(result), 0);
  if (!check) return value;
  // x - x is 0 only for a finite x.
  const ifFinite = (x: Code, then: Code, otherwise: Code): Code =>
    join(
      lane(simd(SIMD.sub, x, x), 0),
      lane(w.number(0), 0),
      [OP.f64Eq, OP.if, F64],
      then,
      OP.else,
      otherwise,
      OP.end,
    );
  const again = call(imports.fallBack, w.arguments, value);
  return ifFinite(w.scalar(check), value, settled ? ifFinite(w.scalar(settled), again, value) : again);
}

/** Functions to call in order, with the same arguments. The last returns the result. The nodes must be lowered. */
export function writeRoutine(frame: FrameLayout, imports: Imports, routine: Routine): FunctionCode[] {
  const { result, output, check = result, settled = result } = routine;
  const { steps, stored, lastCopies } = schedule([result, check, settled], output);
  const operations = steps.reduce((count, step) => count + ("nodes" in step ? step.nodes.length : 1), 0);
  const cut = operations > LOCALS_PER_FUNCTION;
  // Scalars cross from one function to the next through the frame.
  const isStored = (node: Node): boolean => stored.has(node) || (cut && node.length === 1);
  const functions: FunctionCode[] = [];
  let w = new FunctionWriter(frame, result.graph);
  let scalars = new Operations(w, imports, false);

  for (const step of steps) {
    if (cut && w.locals.length > LOCALS_PER_FUNCTION) {
      functions.push(w.finish(lane(w.number(0), 0)));
      w = new FunctionWriter(frame, result.graph);
      scalars = new Operations(w, imports, false);
    }
    if ("nodes" in step) writeLoop(w, imports, step, isStored);
    else if (step.op === "scan") writeScan(w, imports, step);
    else if (isKernel(step.op)) writeKernelCall(w, imports, step);
    else if (isElementwise(step.op)) {
      const args = step.args.map((arg) => w.scalar(arg));
      w.define(step, scalars.apply(step, args), isStored(step));
    } else if (step.op === "concat") {
      // Loops copy the parts that are vectors.
      for (const [i, part] of step.args.entries()) {
        if (part.length === 1) w.storeScalar(w.address(step, step.sizes[i]), w.scalar(part));
      }
    }
  }
  for (const { source, offset } of lastCopies) w.storeScalar(w.address(undefined, offset), w.scalar(source));
  return [...functions, w.finish(returned(w, imports, routine))];
}
