// The functions that a compiled module exports. Each adapts the code for a graph to one way of calling it. `get(n)`
// reads the nth of the parameters that the entry point's comment lists.
import { DENSITY_DIMENSION, PARAMETERS } from "../../../assembly/engine/density-layout";
import { at, type Code, F64, type FunctionCode, get, I32, i32, join, OP, set } from "./bytes.js";
import type { FrameLayout } from "./frame.js";
import type { Imports } from "./operations.js";
import type { Routine } from "./routine.js";

/** Given three addresses, the code that runs a graph and leaves its scalar result on the stack. */
export type Invoke = (frame: Code, input: Code, output: Code) => Code;

/** Most need only `invoke`. One that writes the routine's code again may use only the imports that it did. */
export type EntryPoint = (
  invoke: Invoke,
  parts: { readonly routine: Routine; readonly layout: FrameLayout; readonly imports: Imports },
) => FunctionCode;

const bytesOf = (doubles: Code): Code => join(doubles, i32(3), OP.i32Shl);
const advance = (local: number, bytes: Code): Code => set(local, join(get(local), bytes, OP.i32Add));

/** A whole number from the density array, which is the first parameter. */
const fromDensity = (index: number): Code => join(get(0), OP.f64Load, at(8 * index), OP.i32FromF64);

/** Runs a density's graph. The density array's two parameters are the frame's address and a constant to add. */
function logDensity(invoke: Invoke, point: Code, gradient: Code = i32(0)): Code {
  const constant = join(get(0), OP.f64Load, at(8 * (PARAMETERS + 1)));
  return join(invoke(fromDensity(PARAMETERS), point, gradient), constant, OP.f64Add);
}

/** Runs `body` as many times as the local `count` says. */
function repeat(count: number, body: Code): Code {
  const countDown = set(count, join(get(count), i32(1), OP.i32Sub));
  const loop = join([OP.loop, OP.noResult], body, countDown, get(count), [OP.brIf, 0, OP.end]);
  return join(get(count), [OP.if, OP.noResult], loop, OP.end);
}

function exported(exportAs: string, parameterCount: number, results: number[], body: Code): FunctionCode {
  return { exportAs, parameters: new Array(parameterCount).fill(I32), results, locals: [], body };
}

/** (density, points, at): the log density of the point that starts at index `at`. */
export const pointEntry: EntryPoint = (invoke) =>
  exported("graphPoint", 3, [F64], logDensity(invoke, join(get(1), bytesOf(get(2)), OP.i32Add)));

/** (density, points, out, count): writes the log densities of `count` points. */
export const blockEntry: EntryPoint = (invoke) => {
  const store = join(get(2), logDensity(invoke, get(1)), OP.f64Store, at(0));
  const body = join(store, advance(1, bytesOf(fromDensity(DENSITY_DIMENSION))), advance(2, i32(8)));
  return exported("graphBlock", 4, [], repeat(3, body));
};

/** (density, point, gradient): writes the gradient, and returns the log density. */
export const gradientEntry: EntryPoint = (invoke) =>
  exported("graphGradient", 3, [F64], logDensity(invoke, get(1), get(2)));

/** (frame, input, output): runs the graph once, and returns its result. */
export const onceEntry = (invoke: Invoke): FunctionCode =>
  exported("once", 3, [F64], invoke(get(0), get(1), get(2)));

/** (frame, input, input stride, output, output stride, count): maps `count` rows. Strides are in doubles. */
export const rowsEntry: EntryPoint = (invoke) => {
  const body = join(
    invoke(get(0), get(1), get(3)),
    OP.drop,
    advance(1, bytesOf(get(2))),
    advance(3, bytesOf(get(4))),
  );
  return exported("rows", 6, [], repeat(5, body));
};
