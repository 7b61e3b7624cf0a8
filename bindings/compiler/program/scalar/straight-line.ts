// Runs a list of scalar operations whose order and arguments are known, as those of a trace are. It suits a loop whose
// state is too large for a scan. The list is data, and the code has one case for each kind of operation in it. Every
// result has a place of its own, so the gradient needs no tape: it walks the same list backwards.
import { kernelModule as programKernels } from "#kernels/program";
import { kernelModule as graphKernels } from "#kernels/runtime";
import { doubles } from "../../../engine/memory.js";
import { instantiate, load } from "../../../engine/modules.js";
import { type Resident, workspace } from "../../../engine/resident.js";
import { scoped } from "../../../engine/scope.js";
import {
  at,
  type Code,
  call,
  F64,
  type FunctionCode,
  get,
  I32,
  i32,
  join,
  lane,
  moduleBytes,
  OP,
  SIMD,
  set,
  simd,
  unsigned,
  V128,
} from "../../emit/bytes.js";
import type { ElementwiseOp } from "../../graph/elementwise.js";
import { externalCall } from "../../graph/external.js";
import type { Node } from "../../graph/node.js";
import { copy } from "../intrinsics/compiled-intrinsic.js";
import { CodeWriter, loadWord, ModuleParts } from "./code-writer.js";
import { writeOperation } from "./operation-code.js";
import { chain } from "./tape.js";

/** A kind of step. `constants` holds the arguments that are the same number in all of them. */
export interface Kind {
  readonly op: ElementwiseOp;
  readonly constants: readonly (number | undefined)[];
}

/**
 * The first two kinds add to a number the dot product of two runs. Their arguments are that number, the runs' starts
 * and their length. In the first kind the second run is data, and needs no adjoint.
 */
export const DOT_WITH_DATA = 0;
export const DOT = 1;
export const FIRST_KIND = 2;

export interface StraightLine {
  /** The kinds from FIRST_KIND on. */
  readonly kinds: readonly Kind[];
  /** `width` words for each step: its kind, then the places of its result and of its arguments. */
  readonly steps: readonly number[];
  readonly width: number;
  /** The places hold the input, then the outputs, then other results up to this one, and then `data`. */
  readonly firstData: number;
  readonly data: Float64Array;
}

/** The parameters of the two functions, after the image: where the steps start and end, the values and their adjoints. */
const [STEP, END, VALUES, ADJOINTS] = [1, 2, 3, 4];

const word = (k: number): Code => loadWord(get(STEP), 4 * k);
const addressOf = (base: number, k: number): Code => join(get(base), word(k), i32(3), OP.i32Shl, OP.i32Add);
const read = (base: number, k: number): Code => join(simd(SIMD.loadSplat, addressOf(base, k)), at(0));
const write = (base: number, k: number, value: Code): Code =>
  join(simd(SIMD.storeLane, addressOf(base, k), value), at(0), 0);
const accumulate = (k: number, value: Code): Code =>
  write(ADJOINTS, k, simd(SIMD.add, read(ADJOINTS, k), value));

/** `adjoint` is that of the step's result, when going backwards. */
function writeDot(w: CodeWriter, kind: number, adjoint?: Code): void {
  const { imports } = w.parts;
  if (!adjoint) {
    const dot = imports.named("dotOfRuns", { parameters: [I32, I32, I32], results: [F64] });
    const product = simd(SIMD.splat, call(dot, addressOf(VALUES, 3), addressOf(VALUES, 4), word(5)));
    w.write(write(VALUES, 1, simd(SIMD.add, read(VALUES, 2), product)));
    return;
  }
  const addScaled = imports.named("addScaledRun", { parameters: [I32, F64, I32, I32], results: [] });
  w.write(accumulate(2, adjoint));
  for (const run of kind === DOT ? [3, 4] : [3])
    w.write(call(addScaled, addressOf(ADJOINTS, run), lane(adjoint, 0), addressOf(VALUES, 7 - run), word(5)));
}

function writeStep(w: CodeWriter, { op, constants }: Kind, adjoint?: Code): void {
  const args = constants.map((value, k) =>
    value === undefined ? get(w.local(read(VALUES, 2 + k))) : w.number(value),
  );
  const wanted = constants.map((value) => !!adjoint && value === undefined);
  const { result, partials } = writeOperation(
    w,
    op,
    args,
    constants,
    wanted,
    adjoint && get(w.local(read(VALUES, 1))),
  );
  if (!adjoint) w.write(write(VALUES, 1, result));
  for (const { which, partial } of partials)
    w.write(accumulate(2 + which, chain(w, adjoint, partial) as Code));
}

function writeWalk(parts: ModuleParts, { kinds, width }: StraightLine, backwards: boolean): FunctionCode {
  const w = new CodeWriter(parts, { parameters: [I32, I32, I32, I32, I32], results: [] });
  const count = FIRST_KIND + kinds.length;
  w.nest(OP.loop, () => {
    w.nest(OP.block, () => {
      const adjoint = backwards ? get(w.declare(V128)) : undefined;
      if (adjoint) {
        w.write(join(read(ADJOINTS, 1), OP.localSet, adjoint.slice(1)));
        w.write(join(lane(adjoint, 0), lane(w.number(0), 0), OP.f64Eq, OP.brIf, 0));
      }
      // A table of jumps goes to the end of one of these blocks, where that kind's code starts.
      for (let kind = 0; kind < count; kind++) w.write([OP.block, OP.noResult]);
      w.write(
        join(
          word(0),
          OP.brTable,
          unsigned(count - 1),
          Array.from({ length: count }, (_, kind) => unsigned(kind)),
        ),
      );
      for (let kind = 0; kind < count; kind++) {
        w.write([OP.end]);
        w.endStatement();
        if (kind < FIRST_KIND) writeDot(w, kind, adjoint);
        else writeStep(w, kinds[kind - FIRST_KIND], adjoint);
        w.write(join(OP.br, unsigned(count - 1 - kind)));
      }
    });
    w.write(set(STEP, join(get(STEP), i32(4 * width), backwards ? OP.i32Sub : OP.i32Add)));
    w.write(join(get(STEP), get(END), OP.i32Ne, OP.brIf, 0));
  });
  return w.finish(backwards ? "backwards" : "forwards");
}

/** The first `outputs` results of the steps, of which there must be at least one. */
export function straightLineNode(line: StraightLine, input: Node, outputs: number): Node {
  const { steps, width, firstData, data } = line;
  const parts = new ModuleParts({ functions: [], variables: [], data: [], places: [] });
  const functions = [false, true].map((backwards) => writeWalk(parts, line, backwards));
  const kernels = { ...load(graphKernels), ...load(programKernels) };
  const { forwards, backwards } = instantiate(moduleBytes(parts.imports.list, functions), { kernels });
  const start = parts.image.reserve(8 * Math.ceil(steps.length / 2));
  const hasRun = parts.image.reserve(8);
  const values = parts.image.reserve(8 * (firstData + data.length));
  const image = parts.image.build();
  new Int32Array(image.buffer).set(steps, start / 4);
  image.set(data, values / 8 + firstData);

  const { length: inputs } = input;
  const end = start + 4 * steps.length;
  const external = (out: number, from: number, base: number): number => {
    // The gradient is usually wanted where the values were last found.
    const [flag, own] = [(base + hasRun) >>> 3, (base + values) >>> 3];
    let same = 0;
    while (same < inputs && Object.is(doubles[own + same], doubles[(from >>> 3) + same])) same++;
    if (same < inputs || doubles[flag] === 0) {
      copy(from >>> 3, own, inputs);
      forwards(base, base + start, base + end, base + values, 0);
      doubles[flag] = 1;
    }
    copy(own + inputs, out >>> 3, outputs);
    return 0;
  };
  const externalAdjoint = (out: number, from: number, base: number, weights: number): number =>
    scoped(() => {
      external(out + 8 * inputs, from, base);
      // Nothing reads the adjoints of data, so those may start as anything.
      const adjoints = (workspace(firstData + data.length) as Resident).address >>> 3;
      doubles.fill(0, adjoints, adjoints + firstData);
      copy(weights >>> 3, adjoints + inputs, outputs);
      backwards(base, base + end - 4 * width, base + start - 4 * width, base + values, 8 * adjoints);
      copy(adjoints, out >>> 3, inputs);
      return 0;
    });
  return externalCall({ external, externalAdjoint }, image, input, outputs);
}
