// Compiles a program to scalar WebAssembly, as one node of a graph. Any program can run this way, whatever its loops,
// indices and calls depend on. Its gradient comes from a tape, in a second copy of the code.
import { kernelModule as programKernels } from "#kernels/program";
import { kernelModule as graphKernels } from "#kernels/runtime";
import * as L from "../../../../assembly/compiler/program/layout";
import { instantiate, type KernelExports, load } from "../../../engine/modules.js";
import {
  type Code,
  type FunctionCode,
  get,
  I32,
  i32,
  join,
  moduleBytes,
  OP,
  set,
  unsigned,
} from "../../emit/bytes.js";
import { externalCall } from "../../graph/external.js";
import type { Node } from "../../graph/node.js";
import { FAULTS } from "../faults.js";
import type { ProgramOptions, Sampler } from "../intrinsics/intrinsic.js";
import { forEachStatement, type Program } from "../program.js";
import { Activity } from "./activity.js";
import { CodeWriter, IMAGE, loadWord, ModuleParts } from "./code-writer.js";
import { ExpressionWriter } from "./expressions.js";
import { type Version, writeAllocation, writeCall, writeFunction } from "./functions.js";
import { Host } from "./host.js";

export type { Sampler };

/** The function that a graph calls, with the parameters that graph/external.ts describes. */
function writeEntry(version: Version): FunctionCode {
  const { parts, activity, taped } = version;
  const { name, returns } = parts.program.functions[0];
  const w = new CodeWriter(parts, { parameters: new Array(taped ? 6 : 5).fill(I32), results: [] });
  const expressions = new ExpressionWriter(w, activity, name);
  // A graph passes the result first, but scalar code expects the image there.
  const out = w.word(get(0));
  w.write(join(get(2), OP.localSet, 0));
  const [inputs, outputs] = taped ? [get(4), get(5)] : [get(3), get(4)];

  const input = w.checked(w.runtime("startEvaluation", IMAGE, get(1), inputs), "heap", name);
  if (taped) w.checked(w.runtime("startTape", IMAGE, input), "tape", name);
  for (const variable of parts.globals.keys())
    expressions.assign(variable, { code: expressions.unassigned(parts.program.variables[variable].type) });
  const value = writeCall(version, expressions, 0, [{ code: input }]);
  const array = returns === "array" ? value.code : writeAllocation(expressions, i32(1), returns, value, name);
  const local = w.local(array, I32);
  const result = get(local);
  if (version.rejects) {
    w.branch(loadWord(IMAGE, L.REJECTED), () =>
      w.write(
        set(local, writeAllocation(expressions, outputs, "number", { code: w.number(-Infinity) }, name)),
      ),
    );
  }
  const length = loadWord(result, L.LENGTH);
  const counts = [length, outputs].map((count) => join(count, OP.f64FromU32));
  w.failIf(join(length, outputs, OP.i32Ne), "outputs", name, ...counts);
  if (taped) {
    const adjoints = w.word(w.runtime("startSweep", IMAGE, result, get(3)));
    if (version.host.isTaped) w.write(w.runtime("sweepApplications", IMAGE, adjoints));
    w.write(w.runtime("endSweep", IMAGE, adjoints, out, inputs));
  }
  const values = taped ? join(out, inputs, i32(3), OP.i32Shl, OP.i32Add) : out;
  w.write(w.runtime("endEvaluation", IMAGE, result, values));
  return w.finish(taped ? "externalAdjoint" : "external");
}

/** The same code, with a clear error where it overflows the stack. Engines differ in how they word that. */
function checkingDepth(code: KernelExports, { functions }: Program): KernelExports {
  // Only a function that recurs is not written out in place.
  if (functions.length === 1) return code;
  const names = new Set(functions.slice(1).map(({ name }) => name));
  const checked =
    (run: KernelExports[string]): KernelExports[string] =>
    (a, b, c, d, e, f) => {
      try {
        return run(a, b, c, d, e, f);
      } catch (error) {
        if (!/^(RangeError: Maximum call stack|InternalError: too much recursion)/.test(String(error)))
          throw error;
        throw FAULTS.calls([...names].join(" or "));
      }
    };
  return Object.fromEntries(Object.entries(code).map(([name, run]) => [name, checked(run)]));
}

/** The `outputs` numbers that `program` returns for `input`, which must not be known at compile time. */
export function scalarNode(
  program: Program,
  input: Node,
  outputs: number,
  given: ProgramOptions | Sampler = {},
): Node {
  const options = typeof given === "function" ? { sample: given } : given;
  const host = new Host(program, options);
  let rejects = false;
  for (const { body } of program.functions) {
    forEachStatement(body, (statement) => {
      rejects ||= statement.kind === "report" && statement.effect === "reject";
    });
  }
  const parts = new ModuleParts(program);
  const calls: Code[][] = [];
  const versions = (options.valuesOnly ? [false] : [false, true]).map((taped): Version => {
    const own = program.functions.map((): Code[] => []);
    calls.push(...own);
    return { parts, taped, host, rejects, activity: new Activity(taped ? program : undefined), calls: own };
  });
  const functions = versions.flatMap((version) => program.functions.map((_, i) => writeFunction(version, i)));
  functions.push(...versions.map(writeEntry));
  for (const [i, call] of calls.entries()) call.push(join(OP.call, unsigned(parts.imports.list.length + i)));

  const { errors } = parts;
  const draws = parts.draws.map(({ family, count }): ((...parameters: number[]) => number) => {
    const from = (options.sample as Sampler)(family);
    if (count > 3) return from;
    return count === 1 ? (a) => from(a) : count === 2 ? (a, b) => from(a, b) : (a, b, c) => from(a, b, c);
  });
  const draw = (index: number, a: number, b: number, c: number, d: number): number =>
    draws[index](a, b, c, d);
  const fail = (index: number, a: number, b: number): never => {
    throw errors[index](a, b);
  };
  const kernels = { ...load(graphKernels), ...load(programKernels), ...host.imports, draw, fail };
  const code = instantiate(moduleBytes(parts.imports.list, functions), { kernels });
  return externalCall(checkingDepth(code, program), parts.image.build(), input, outputs);
}
