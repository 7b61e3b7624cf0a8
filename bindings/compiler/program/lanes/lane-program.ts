// Runs a program on any number of samples, a batch of lanes at a time. Each sample has its own generator, and no lane
// affects another, so a sample's result does not depend on which others it runs with.
import * as L from "../../../../assembly/compiler/program/lanes/layout";
import { doubles, ints } from "../../../engine/memory.js";
import { stackMark, stackRelease } from "../../../engine/stack.js";
import { STATE_HALVES } from "../../../random/streams.js";
import type { Program } from "../program.js";
import { LaneCode, type LaneShape } from "./lane-code.js";
import { NoLanes } from "./steps.js";

/** Numbers for each sample. Value j of sample i is at `i * row + j * column`. */
export interface Table {
  readonly values: Float64Array;
  readonly row: number;
  readonly column: number;
}

export interface Samples {
  readonly count: number;
  readonly inputs: Table;
  readonly shared: readonly number[];
  /** The state of each one's generator, if the program draws. They are not changed. */
  readonly states: Int32Array | undefined;
  readonly out: Table;
}

export class LaneProgram {
  #code: LaneCode;
  #holdsArrays = true;

  private constructor(
    readonly program: Program,
    readonly shape: LaneShape,
  ) {
    this.#code = new LaneCode(program, shape, true);
  }

  /** Nothing, if the program calls functions or is very long. */
  static of(program: Program, shape: LaneShape): LaneProgram | undefined {
    try {
      return new LaneProgram(program, shape);
    } catch (error) {
      if (error instanceof NoLanes) return undefined;
      throw error;
    }
  }

  /** Stops at the first sample for which the program fails, and returns its index. Scalar code can then say why. */
  run(samples: Samples): number | undefined {
    let size = Infinity;
    for (let first = 0; first < samples.count; ) {
      const count = Math.min(size, this.#code.size, samples.count - first);
      const status = this.#batch(samples, first, count);
      if (status === L.DONE) first += count;
      else if (status === L.OUTGROWN && this.#holdsArrays) {
        this.#holdsArrays = false;
        this.#code = new LaneCode(this.program, this.shape, false);
      } else if (count === 1) return first;
      // Smaller batches find the sample that fails, or keep within the limits.
      else size = Math.ceil(count / 16);
    }
    return undefined;
  }

  #batch(samples: Samples, first: number, count: number): number {
    const code = this.#code;
    const frame = code.frame.lock();
    const mark = stackMark();
    try {
      this.#load(samples, first, count, frame + code.firstLane);
      const status = code.run(frame, count);
      if (status === L.DONE) this.#unload(samples.out, first, count, frame + code.firstLane);
      return status;
    } finally {
      stackRelease(mark);
      code.frame.unlock();
    }
  }

  #load({ inputs, shared, states }: Samples, first: number, count: number, lanes: number): void {
    const { values, row, column } = inputs;
    const { dimension } = this.shape;
    const [memory, words, step] = [doubles, ints, this.#code.stride >>> 3];
    const start = (lanes + L.INPUTS) >>> 3;
    for (let j = 0; j < dimension; j++)
      for (let i = 0, from = first * row + j * column; i < count; i++, from += row)
        memory[start + i * step + j] = values[from];
    for (let j = 0; j < shared.length; j++)
      for (let i = 0; i < count; i++) memory[start + i * step + dimension + j] = shared[j];
    if (!states) return;
    for (let i = 0; i < count; i++) {
      const to = (lanes >>> 2) + 2 * i * step;
      for (let half = 0; half < STATE_HALVES; half++)
        words[to + half] = states[(first + i) * STATE_HALVES + half];
    }
  }

  #unload({ values, row, column }: Table, first: number, count: number, lanes: number): void {
    const { outputs } = this.shape;
    const isArray = this.program.functions[0].returns === "array";
    const memory = doubles;
    const { stride } = this.#code;
    // Eight values at a time make whole cache lines of both the lanes' rows and the table's columns.
    for (let low = 0; low < outputs; low += 8) {
      const high = Math.min(outputs, low + 8);
      for (let i = 0; i < count; i++) {
        const result = lanes + i * stride + L.RESULT;
        const start = (isArray ? ints[result >>> 2] : result) >>> 3;
        for (let j = low; j < high; j++) values[(first + i) * row + j * column] = memory[start + j];
      }
    }
  }
}
