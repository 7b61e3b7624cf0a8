// What a simulation keeps of its samples: all their values, or else a sketch of each output.

import { blockMoments } from "#kernels/reduce";
import {
  MOMENT_COUNT,
  MOMENT_SIZE,
  MOMENT_SQUARES,
  mergeMoments,
} from "../../../assembly/math/reduce/moments";
import { MAX_STORED_VALUES } from "../../core/checks.js";
import type { Warning } from "../../core/errors.js";
import type { Draws } from "../../results/draws.js";
import type { Design } from "../integrate/design.js";
import type { Fit } from "../integrate/regression.js";
import type { SimulationLayout } from "./average.js";
import { Simulation } from "./result.js";
import { addToSketch, binsOf, emptySketch, type Sketch, sketchShape } from "./sketch.js";
import { SimulationSummary } from "./summary.js";

/** @internal `Kept` is part of a run's state, so checkpoints store its keys. */
export interface Recorder<Kept> {
  start(): Kept;
  /** Adds `rows` rows of the design, from number `first`, given the columns of their outputs and inputs. */
  add(kept: Kept, outputs: Float64Array, inputs: Float64Array, rows: number, first: number): void;
  result(kept: Kept, rows: number, fit: Fit, warnings: Warning[]): Draws;
}

interface Deferred<Kept> {
  added: Kept;
  waiting: { outputs: Float64Array; rows: number; first: number }[];
}

/** Antithetic pairs are dealt into this many groups, whose spread gives a sketch its errors. */
const GROUPS_OF_PAIRS = 32;

/** A streamed run copies its sketches once in this many blocks. */
const BLOCKS_PER_COPY = 16;

/** Writes a block's samples as rows, starting at `at`. */
function writeRows(
  draws: Float64Array,
  at: number,
  outputs: Float64Array,
  inputs: Float64Array,
  rows: number,
  width: number,
): void {
  const count = rows * width;
  const [outputsEnd, inputsEnd] = [outputs.length | 0, inputs.length | 0];
  for (let row = 0; row < rows; row++) {
    for (let sample = row; sample < count; sample += rows) {
      for (let from = sample; from < outputsEnd; from += count) draws[at++] = outputs[from];
      for (let from = sample; from < inputsEnd; from += count) draws[at++] = inputs[from];
    }
  }
}

/** @internal One block as a result of its own, given the columns of its outputs and inputs. */
export function batchOf(
  names: readonly string[],
  layout: SimulationLayout,
  outputs: Float64Array,
  inputs: Float64Array,
  rows: number,
): Simulation {
  const draws = new Float64Array(outputs.length + inputs.length);
  writeRows(draws, 0, outputs, inputs, rows, layout.width);
  return new Simulation({ names, draws, warnings: [], layout });
}

/**
 * @internal A streamed run goes back to a shallow copy of its state if a batch is not delivered, so nothing may change in
 * place. For a recorder of outputs alone, this has blocks wait, and then adds them to a copy together.
 */
export function copyOnWrite<Kept>(recorder: Recorder<Kept>): Recorder<Deferred<Kept>> {
  function withWaiting({ added, waiting }: Deferred<Kept>): Kept {
    const copy = structuredClone(added);
    for (const { outputs, rows, first } of waiting)
      recorder.add(copy, outputs, new Float64Array(0), rows, first);
    return copy;
  }
  return {
    start: () => ({ added: recorder.start(), waiting: [] }),
    add(kept, outputs, _inputs, rows, first): void {
      kept.waiting = [...kept.waiting, { outputs: outputs.slice(), rows, first }];
      if (kept.waiting.length === BLOCKS_PER_COPY)
        Object.assign(kept, { added: withWaiting(kept), waiting: [] });
    },
    result: (kept, ...rest) => recorder.result(withWaiting(kept), ...rest),
  };
}

/** @internal With `growing`, the run may stop at any time, so room is found as it is needed. */
export function sampleRecorder(
  names: readonly string[],
  layout: SimulationLayout,
  design: Design,
  growing: boolean,
): Recorder<{ draws: Float64Array }> {
  const { width } = design;
  const rowValues = width * names.length;
  return {
    start: () => ({ draws: new Float64Array(growing ? 0 : design.rows * rowValues) }),
    add(kept, outputs, inputs, rows, first): void {
      const needed = (first + rows) * rowValues;
      if (needed > kept.draws.length) {
        const longer = new Float64Array(Math.min(2 * needed, design.rows * rowValues, MAX_STORED_VALUES));
        longer.set(kept.draws.subarray(0, first * rowValues));
        kept.draws = longer;
      }
      writeRows(kept.draws, first * rowValues, outputs, inputs, rows, width);
    },
    result: ({ draws }, rows, _fit, warnings) =>
      new Simulation({ names, draws: draws.subarray(0, rows * rowValues), warnings, layout }).untyped,
  };
}

/** @internal */
export function sketchRecorder(
  names: readonly string[],
  layout: SimulationLayout,
  design: Design,
): Recorder<{ sketches: Sketch[]; moments: Float64Array }> {
  const { width, replicated } = design;
  const shape = sketchShape(
    names.length,
    replicated || width === 1 ? width : Math.min(GROUPS_OF_PAIRS, design.rows),
  );
  let groupOf = new Int32Array(0);
  return {
    start: () => ({ sketches: [], moments: new Float64Array(names.length * MOMENT_SIZE) }),
    add({ sketches, moments }, outputs, _inputs, rows): void {
      const count = rows * width;
      // Every block but the last is a whole number of deals.
      if (groupOf.length !== count)
        groupOf = new Int32Array(count).map((_, i) =>
          replicated ? Math.floor(i / rows) : (i % rows) % shape.groups,
        );
      for (let column = 0; column < names.length; column++) {
        const values = outputs.subarray(column * count, (column + 1) * count);
        sketches[column] ??= emptySketch(values);
        addToSketch(sketches[column], shape, values, groupOf);
      }
      const own = new Float64Array(moments.length);
      blockMoments(outputs, count, names.length, own);
      mergeMoments(moments, own, names.length);
    },
    result: ({ sketches, moments }, rows, { estimates, errors }, warnings) =>
      new SimulationSummary({
        names,
        samples: rows * width,
        layout,
        warnings,
        means: estimates,
        sds: errors.map((_, column) =>
          Math.sqrt(moments[column * MOMENT_SIZE + MOMENT_SQUARES] / (moments[MOMENT_COUNT] - 1)),
        ),
        errors,
        bins: sketches.map((sketch) => binsOf(sketch, shape)),
        groups: shape.groups,
      }).untyped,
  };
}
