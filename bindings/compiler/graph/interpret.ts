// Evaluates a graph node by node, without compiling it. It serves constant folding, and work that runs too seldom to
// repay compiling.
import {
  choleskyAdjoint,
  choleskyFactor,
  largest,
  matmul,
  matmulTransposed,
  millsRatios,
  scatter,
  solve,
  strongCholeskyAdjoint,
  strongMatmul,
  strongSolve,
  sumLog,
} from "#kernels/runtime";
import { ELEMENTWISE, type ElementwiseOp } from "./elementwise.js";
import { loopedNodes, type Node, partsOfScan, reachable } from "./node.js";
import { runSolver } from "./solver.js";

type Formula = (...args: number[]) => number;

function mapValues(op: ElementwiseOp, args: readonly Float64Array[], out: Float64Array): void {
  const formula: Formula = ELEMENTWISE[op];
  if (args.length > 3) {
    for (let i = 0; i < out.length; i++)
      out[i] = formula(...args.map((arg) => arg[arg.length === 1 ? 0 : i]));
    return;
  }
  const [a, b = a, c = a] = args;
  // A scalar is read at index i & 0 and a vector at i & -1, which broadcasts without a branch.
  const [maskA, maskB, maskC] = [a, b, c].map(({ length }) => (length === 1 ? 0 : -1));
  for (let i = 0; i < out.length; i++) out[i] = formula(a[i & maskA], b[i & maskB], c[i & maskC]);
}

function gatherValues(values: Float64Array, index: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = values[index[i]];
}

/** Repeats the `transpose` kernel, to spare copying large data into WebAssembly memory and back. */
function transposeValues(values: Float64Array, [rows, columns]: readonly number[], out: Float64Array): void {
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++)
      out[column * rows + row] = values[row * columns + column];
  }
}

function sumValues(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The values of any operation but a scan, from those of its arguments. */
export function evaluateOp(
  { op, length, sizes }: Pick<Node, "op" | "length" | "sizes">,
  args: readonly Float64Array[],
): Float64Array {
  const [a, b] = args;
  if (op === "slice") return a.subarray(sizes[0], sizes[0] + length);
  const out = new Float64Array(length);
  if (op === "sum") out[0] = sumValues(a);
  else if (op === "gather") gatherValues(a, b, out);
  else if (op === "transpose") transposeValues(a, sizes, out);
  else if (op === "millsRatios") millsRatios(out, a, length);
  else if (op === "concat") for (const [i, part] of args.entries()) out.set(part, sizes[i]);
  else if (op === "matmul") matmul(out, a, b, sizes[0], sizes[1], sizes[2]);
  else if (op === "matmulTransposed") matmulTransposed(out, a, b, sizes[0], sizes[1], sizes[2]);
  else if (op === "choleskyFactor") choleskyFactor(out, a, sizes[0]);
  else if (op === "choleskyAdjoint") choleskyAdjoint(out, a, b, sizes[0]);
  else if (op === "solve") solve(out, a, b, sizes[0], sizes[1], sizes[2]);
  else if (op === "strongMatmul") strongMatmul(out, a, b, sizes[0], sizes[1], sizes[2]);
  else if (op === "strongSolve") strongSolve(out, a, b, sizes[0], sizes[1], sizes[2]);
  else if (op === "strongCholeskyAdjoint") strongCholeskyAdjoint(out, a, b, sizes[0]);
  else if (op === "scatter") scatter(out, a, new Int32Array(b), sizes[0], sizes[1]);
  else if (op === "sumLog") sumLog(out, a, sizes[0], sizes[1]);
  else if (op === "largest") largest(out, a, sizes[0], sizes[1]);
  else if (op === "solver" || op === "linearizedSolver") runSolver(a, b, out);
  else mapValues(op as ElementwiseOp, args, out);
  return out;
}

function evaluateScan(scan: Node, outer: (node: Node) => Float64Array): Float64Array {
  const { carries, firsts, nexts } = partsOfScan(scan);
  const [steps, backwards] = scan.sizes;
  const body = loopedNodes(nexts).filter((node) => node.op !== "carry");
  const out = new Float64Array(scan.length);
  const current = new Map<Node, number>();
  let state = firsts.map((first) => outer(first)[0]);
  const record = (at: number): void => {
    for (const [k, value] of state.entries()) out[k * (steps + 1) + at] = value;
  };
  record(backwards ? steps : 0);
  for (let step = 0; step < steps; step++) {
    const t = backwards ? steps - 1 - step : step;
    const read = (node: Node): number => current.get(node) ?? outer(node)[node.length === 1 ? 0 : t];
    for (const [k, carry] of carries.entries()) current.set(carry, state[k]);
    for (const node of body) {
      current.set(node, (ELEMENTWISE[node.op as ElementwiseOp] as Formula)(...node.args.map(read)));
    }
    state = nexts.map(read);
    record(backwards ? t : t + 1);
  }
  return out;
}

/** A function from the input to the values of `roots`, which may share memory with the input and with data. */
export function interpreter(roots: readonly Node[]): (input: Float64Array) => Float64Array[] {
  const order = reachable(roots).filter((node) => !node.looped && !node.values);
  return (input) => {
    const computed = new Map<Node, Float64Array>();
    const valuesOf = (node: Node): Float64Array => node.values ?? (computed.get(node) as Float64Array);
    for (const node of order) {
      if (node.op === "input") computed.set(node, input);
      else if (node.op === "scan") computed.set(node, evaluateScan(node, valuesOf));
      else computed.set(node, evaluateOp(node, node.args.map(valuesOf)));
    }
    return roots.map(valuesOf);
  };
}
