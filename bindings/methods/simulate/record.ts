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

/** Antithetic pairs are dealt into this many groups, whose spread gives a sketch its errors. */
const GROUPS_OF_PAIRS = 32;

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
      const { draws } = kept;
      const count = rows * width;
      for (let row = 0, at = first * rowValues; row < rows; row++) {
        for (let sample = row; sample < count; sample += rows) {
          for (let from = sample; from < outputs.length; from += count) draws[at++] = outputs[from];
          for (let from = sample; from < inputs.length; from += count) draws[at++] = inputs[from];
        }
      }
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
