// Compiles graphs to a WebAssembly module on the shared memory. It runs the last passes, emits each graph's functions
// and their entry points, and reuses a module whose bytes it has seen before.
import { kernelModule } from "#kernels/runtime";
import { FermiacError } from "../../core/errors.js";
import { Frame } from "../../engine/frames.js";
import { instantiate, isRefusedOnMainThread, type KernelExports, load } from "../../engine/modules.js";
import { onScopeExit } from "../../engine/scope.js";
import { lower } from "../passes/lower.js";
import { unrollShortVectors } from "../passes/short-vectors.js";
import { callSolvers } from "../passes/solvers.js";
import { type Code, call, type FunctionCode, join, moduleBytes, OP } from "./bytes.js";
import type { EntryPoint } from "./entry-points.js";
import { FrameLayout, type MovableFrame } from "./frame.js";
import { Imports } from "./operations.js";
import { type Routine, writeRoutine } from "./routine.js";

/**
 * Takes over from a routine whose check fails. It gets the addresses of the input and the output, with 0 for no
 * output, and the routine's result. It may rewrite the output, and returns the result to use.
 */
export type Fallback = (input: number, output: number, result: number) => number;

/**
 * The fallbacks of the modules in use, innermost last. The address of the frame tells them apart, since modules with
 * equal code share an instance.
 */
const fallbacks: { frame: number; fallback: Fallback | undefined }[] = [];

function fallBack(frame: number, input: number, output: number, result: number): number {
  const { fallback } = fallbacks.find((entry) => entry.frame === frame >>> 0 && entry.fallback) ?? {};
  return (fallback as Fallback)(input >>> 0, output >>> 0, result);
}

const CACHED_MODULES = 64;
const CACHED_BYTES = 2 ** 24;
/** Recent modules, the most recently used last. The engine has had time to optimise their code. */
const cache: { bytes: Uint8Array; exports: KernelExports }[] = [];

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

function compile(bytes: Uint8Array<ArrayBuffer>, externals: KernelExports = {}): KernelExports {
  const kernels = { ...load(kernelModule), ...externals, fallBack };
  try {
    return instantiate(bytes, { kernels });
  } catch (cause) {
    const onMainThread = isRefusedOnMainThread(cause);
    if (!onMainThread && !/out of memory|too large|maximum function size|internal limit/i.test(`${cause}`))
      throw cause;
    const limit = onMainThread
      ? "this browser compiles on a page's main thread, even after init(). Make and use it in a worker, or write"
      : "this JavaScript engine can compile. Write";
    const message = `The model has ${bytes.length} bytes of code, which is more than ${limit} its loops as operations on vectors.`;
    throw new FermiacError("too-large", message, { cause });
  }
}

function exportsOf(bytes: Uint8Array<ArrayBuffer>): KernelExports {
  const index = cache.findIndex((entry) => sameBytes(entry.bytes, bytes));
  const entry = index >= 0 ? cache.splice(index, 1)[0] : { bytes, exports: compile(bytes) };
  const heldBytes = (): number => cache.reduce((sum, held) => sum + held.bytes.length, 0);
  while (cache.length >= CACHED_MODULES || heldBytes() > CACHED_BYTES) cache.shift();
  cache.push(entry);
  return entry.exports;
}

function lowered({ result, output, check, settled }: Routine): Routine {
  const roots = [result, output, check, settled].map((node) => node ?? result);
  const nodes = lower(unrollShortVectors(callSolvers(roots)));
  return {
    result: nodes[0],
    output: output && nodes[1],
    check: check && nodes[2],
    settled: settled && nodes[3],
  };
}

export class CompiledModule {
  readonly exports: KernelExports;
  readonly #layout = new FrameLayout();
  readonly #frame = new Frame(() => this.#layout.allocate());

  constructor(routines: readonly (Routine & { readonly entries: readonly EntryPoint[] })[]) {
    const imports = new Imports();
    const layout = this.#layout;
    const ready = routines.map(lowered);
    const pieces = ready.map((routine) => writeRoutine(layout, imports, routine));
    const functions: FunctionCode[] = pieces.flat();
    let next = imports.list.length;
    for (const [i, { entries }] of routines.entries()) {
      const indices = pieces[i].map(() => next++);
      // A long routine is several functions, and only the last one's result counts.
      const invoke = (...args: Code[]): Code =>
        join(...indices.map((index, k) => join(k > 0 ? [OP.drop] : [], call(index, ...args))));
      for (const entry of entries) functions.push(entry(invoke, { routine: ready[i], layout, imports }));
    }
    const bytes = moduleBytes(imports.list, functions);
    // Equal bytes do not mean equal code if they call out to other modules.
    const callsOut = Object.keys(imports.externals).length > 0;
    this.exports = callsOut ? compile(bytes, imports.externals) : exportsOf(bytes);
  }

  /**
   * The address of the frame, which stays in memory until the current scope ends. Until then, a routine whose check
   * fails calls `fallback`.
   */
  frameWith(fallback?: Fallback): number {
    const frame = this.#frame.lock();
    fallbacks.push({ frame, fallback });
    onScopeExit(() => {
      fallbacks.pop();
      this.#frame.unlock();
    });
    return frame;
  }

  /** A frame for other compiled code to keep inside its own, for routines that have no check. */
  movableFrame(): MovableFrame {
    return this.#layout.movable();
  }

  /** Frees the frame now, unless a scope holds it. The next use makes another. */
  release(): void {
    this.#frame.release();
  }
}
