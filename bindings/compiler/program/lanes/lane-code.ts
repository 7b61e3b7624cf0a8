// Compiles a program to run many samples at once, each in a lane of its own, and runs one batch of them.
import { kernelModule as laneKernels } from "#kernels/lanes";
import { kernelModule as programKernels } from "#kernels/program";
import { kernelModule as graphKernels } from "#kernels/runtime";
import * as L from "../../../../assembly/compiler/program/lanes/layout";
import { ALIGNMENT } from "../../../../assembly/engine/memory-layout";
import { Frame } from "../../../engine/frames.js";
import { aligned, ints } from "../../../engine/memory.js";
import { instantiate, type KernelExports, load } from "../../../engine/modules.js";
import { type Resident, viewOf } from "../../../engine/resident.js";
import { WasmBuffer } from "../../../engine/wasm-buffer.js";
import { moduleBytes } from "../../emit/bytes.js";
import type { Expression, Program } from "../program.js";
import { placeArrays } from "./arrays.js";
import { writeLanes } from "./control.js";
import { varyingVariables } from "./divergence.js";
import { BUFFER_LENGTH, drawingAhead } from "./draw-ahead.js";
import type { DrawKernel, LaneDraw } from "./draws.js";
import { LaneWriter, MAX_LANES } from "./lane-writer.js";
import { Liveness } from "./liveness.js";
import {
  allSteps,
  NoLanes,
  read,
  rewriteSteps,
  type Step,
  type Steps,
  stepsOf,
  withOperands,
} from "./steps.js";

/** The analyses take time that grows faster than the program, and an engine limits a function's size. */
const MAX_STEPS = 5000;
/** Long arrays in the lanes leave room for fewer of them. */
const MAX_BYTES = 1 << 20;

export interface LaneShape {
  /** The program's input is a sample's own values, and then those that all samples share. It must only be read. */
  readonly dimension: number;
  readonly sharedCount: number;
  readonly outputs: number;
  draw(family: string, args: readonly Expression[]): LaneDraw;
}

function analyse(
  program: Program,
  { dimension, sharedCount, outputs, draw }: LaneShape,
  holdsArrays: boolean,
  kernels: DrawKernel[],
): LaneWriter {
  let variableCount = program.variables.length;
  const newVariable = (): number => variableCount++;
  const [input] = program.functions[0].parameters;
  const inputs = Array.from({ length: dimension + sharedCount }, newVariable);
  const readInputs = (expression: Expression): Expression => {
    const { array, index } = expression as Extract<Expression, { kind: "element" }>;
    const isInput = expression.kind === "element" && array.kind === "variable" && array.variable === input;
    const variable = isInput && index.kind === "number" ? inputs[index.value] : undefined;
    return variable === undefined ? withOperands(expression, readInputs) : read(variable);
  };
  const vectors = new Map<number, number>();
  /** The variable that the latest kernel fills. */
  let noise = 0;
  const given = stepsOf(program, (statement): Steps => {
    const { kernel, args, width, value = (x) => x } = draw(statement.family, statement.args);
    const [index] = statement.args;
    const isNew = !width || (index.kind === "number" && index.value === 0);
    if (isNew) noise = newVariable();
    if (width) vectors.set(noise, width);
    const drawn: Expression = width
      ? { kind: "element", array: read(noise), index, type: "number", at: 0 }
      : read(noise);
    const assign: Step = { kind: "assign", variable: statement.variable, value: value(drawn) };
    return isNew
      ? [{ kind: "draw", variable: noise, kernel: kernels.push(kernel) - 1, args }, assign]
      : [assign];
  });
  if (allSteps(given).length > MAX_STEPS) throw new NoLanes("It is too long.");
  const named = rewriteSteps(given, (step) => withOperands(step, readInputs));
  const { steps, lengths } = placeArrays(named, newVariable, holdsArrays);
  for (const [variable, length] of vectors.set(input, inputs.length)) lengths.set(variable, length);
  const writerFor = (chosen: Steps): LaneWriter => {
    const liveness = new Liveness(chosen);
    const varying = varyingVariables(liveness, [input, ...inputs.slice(0, dimension)]);
    return new LaneWriter(program, liveness, varying, lengths, inputs, outputs);
  };
  const ahead = drawingAhead(steps, kernels, newVariable);
  if (!ahead) return writerFor(steps);
  lengths.set(ahead.buffer, BUFFER_LENGTH);
  const buffered = writerFor(ahead.steps);
  return buffered.varying.has(ahead.cursor) ? writerFor(steps) : buffered;
}

export class LaneCode {
  /** The most lanes in a batch, and the bytes from each to the next. */
  readonly size: number;
  readonly stride: number;
  readonly frame: Frame;
  /** The offsets in the frame of the first lane, and of the list of them all. */
  readonly firstLane: number;
  readonly #list: number;
  readonly #exports: KernelExports;

  /** Unless `holdsArrays`, every array that is indexed at run time is on the heap, where it can grow. */
  constructor(program: Program, shape: LaneShape, holdsArrays: boolean) {
    const draws: DrawKernel[] = [];
    const w = analyse(program, shape, holdsArrays, draws);
    const code = writeLanes(w);
    const kernels = {
      ...load(graphKernels),
      ...load(programKernels),
      ...load(laneKernels),
      ...Object.fromEntries(draws.map((kernel, k) => [`draw${k}`, kernel])),
    };
    this.#exports = instantiate(moduleBytes(w.imports.list, [code]), { kernels });
    // With an odd number of cache lines in a lane, one variable's copies fall in different sets of the cache.
    this.stride = aligned(w.laneBytes) | ALIGNMENT;
    this.size = Math.max(2, Math.min(MAX_LANES, Math.floor(MAX_BYTES / this.stride)));
    this.#list = w.image.reserve(4 * (MAX_LANES + 2));
    const image = w.image.build();
    this.firstLane = aligned(image.byteLength);
    this.frame = new Frame(() => {
      const buffer = new WasmBuffer((this.firstLane + this.size * this.stride) / 8);
      viewOf(buffer.storage as Resident).set(image);
      return buffer;
    });
  }

  /** Runs the first `count` lanes, and returns how that ended. Their arrays stay on the scratch stack. */
  run(frame: number, count: number): number {
    const list = frame + this.#list;
    for (let i = 0; i < count; i++) ints[(list >>> 2) + i] = frame + this.firstLane + i * this.stride;
    load(programKernels).startEvaluation(frame, frame + this.firstLane + L.INPUTS, 0);
    return this.#exports.run(frame, list, count);
  }
}
