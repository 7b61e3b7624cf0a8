// Runs a function on uncertain inputs. inputs/ draws them, outputs.ts calls the function, and record.ts keeps what it
// returns. The means, their errors and the tails behind the warnings are summed as `integrate` sums them.
import { checkBoolean, checkOptions, checkStorable, MAX_STORED_VALUES } from "../../core/checks.js";
import { FermiacError, invalid, show } from "../../core/errors.js";
import type { Field } from "../../distributions/density/compiled.js";
import { type Seed, streamFor } from "../../random/method-seed.js";
import type { Rng } from "../../random/rng.js";
import type { Draws } from "../../results/draws.js";
import { blockJob } from "../../run/block-job.js";
import { drawStreamFor, type OnDraws } from "../../run/draw-stream.js";
import type { Job } from "../../run/job.js";
import { defineMethod, type Resumable } from "../../run/method.js";
import type { Run } from "../../run/run.js";
import type { DesignOptions } from "../integrate/design.js";
import { withErrorFloors } from "../integrate/error-floor.js";
import { jumpsIn } from "../integrate/jumps.js";
import { type Fit, fitMeans } from "../integrate/regression.js";
import { resolveStopping, type StoppingOptions } from "../integrate/stopping.js";
import { type Tails, tailsOf } from "../integrate/tails.js";
import {
  addPiece,
  blockSums,
  emptyTotals,
  type Piece,
  type Sums,
  type Totals,
  unitSums,
} from "../integrate/totals.js";
import { type CopulaOptions, resolveCopula } from "./copula/correlations.js";
import { resolveInputs } from "./inputs/inputs.js";
import { inputSampler, nextKey } from "./inputs/sampler.js";
import { resolveModel } from "./model.js";
import { batchOf, copyOnWrite, type Recorder, sampleRecorder, sketchRecorder } from "./record.js";
import type { Simulation } from "./result.js";
import { resolveGoals, shareDone, type ToleranceTarget } from "./stopping.js";
import type { SimulationSummary } from "./summary.js";
import type {
  ArrayName,
  ColumnName,
  InputColumns,
  InputValues,
  OutputColumns,
  SimulationInputs,
  SimulationOutput,
  SimulationResult,
} from "./types.js";
import { outputWarnings } from "./warnings.js";

// TypeScript checks the options once before it has read `f`, and any name must pass then.
type OutputTarget<Result> = SimulationOutput extends Result
  ? ToleranceTarget
  : ToleranceTarget<ColumnName<OutputColumns<Result>> | ArrayName<OutputColumns<Result>>>;
type InputName<Inputs> = [keyof Inputs] extends [never] ? string : ColumnName<InputColumns<Inputs>>;

/** The options of `simulate`. */
export interface SimulateOptions<Inputs = SimulationInputs, Result = number, Keep extends boolean = boolean>
  extends StoppingOptions,
    DesignOptions,
    CopulaOptions<InputName<Inputs>> {
  /** Distributions and constants, by name. */
  inputs?: Inputs;
  /**
   * Computes one sample's outputs, using only `rng` for any more randomness. Its arguments are reused, so it must copy
   * what it keeps.
   */
  f: (inputs: InputValues<Inputs>, rng: Rng) => Result;
  /** What the tolerance is on: one or more means or quantiles. Default: the mean of every output. */
  toleranceOn?: OutputTarget<Result> | readonly OutputTarget<Result>[];
  /** Whether to keep the samples. If not, the result has only summaries of the outputs. Default true. */
  keep?: Keep;
  /** Takes the samples in batches, with their inputs. With `keep: false` as well, memory stays constant. */
  onDraws?: OnDraws<Simulation<OutputColumns<Result>, InputColumns<Inputs>>>;
  /** Fixes the random numbers. Default: system entropy. */
  seed?: Seed;
}

/** What `simulate` gives for these inputs, outputs and value of `keep`. */
export type SimulationFor<Inputs, Result, Keep extends boolean> = Keep extends false
  ? SimulationSummary<OutputColumns<Result>>
  : Simulation<OutputColumns<Result>, InputColumns<Inputs>>;

/** The signatures of `simulate`. */
export interface Simulate {
  /**
   * Runs the simulation to its end.
   *
   * @param options - The `inputs`, and the function `f` of them.
   */
  <
    Result extends SimulationResult<Result>,
    Inputs extends SimulationInputs = Record<never, never>,
    Keep extends boolean = true,
  >(
    options: Resumable<SimulateOptions<Inputs, Result, Keep>>,
  ): SimulationFor<Inputs, Result, Keep>;
  /**
   * Sets the simulation up, and returns a run that has taken no steps.
   *
   * @param options - As for `simulate`, with `resume` to carry on from a checkpoint.
   */
  start<
    Result extends SimulationResult<Result>,
    Inputs extends SimulationInputs = Record<never, never>,
    Keep extends boolean = true,
  >(options: Resumable<SimulateOptions<Inputs, Result, Keep>>): Run<SimulationFor<Inputs, Result, Keep>>;
}

/** The state of a run, so checkpoints store these keys. */
interface Total {
  signature: string;
  sums: Totals;
  kept: object;
  /** For a run to a tolerance: about how many samples it needs, when to look again, and whether it is met. */
  needed: number;
  nextLook: number;
  met: boolean;
}

const where = "simulate";
const NONE = /* @__PURE__ */ new Float64Array(0);
const OPTIONS = [
  "inputs",
  "f",
  "correlations",
  "copula",
  "degreesOfFreedom",
  "samples",
  "tolerance",
  "relativeTolerance",
  "toleranceOn",
  "minSamples",
  "maxSamples",
  "method",
  "replicates",
  "keep",
  "onDraws",
  "seed",
];
/** Unless `maxSamples` is given, a run to a tolerance keeps at most this many numbers: 1 GiB. */
const MOST_KEPT_BY_DEFAULT = 2 ** 27;
/** The samples grow by a factor between these two from one look at the tolerance to the next. */
const LEAST_GROWTH = 1.05;
const MOST_GROWTH = 2;

function checkDistinct(outputs: readonly Field[], inputs: readonly Field[]): void {
  const shared = outputs.find(({ name }) => inputs.some((input) => input.name === name))?.name;
  if (shared === undefined) return;
  const message = `${where}: ${show(shared)} names both an input and an output. The result holds the inputs too, so return the output under another name, as in { result: ... }.`;
  throw new FermiacError("invalid-option", message);
}

function planSimulation(options: SimulateOptions): Job<unknown, Draws> {
  checkOptions(where, options, OPTIONS);
  const keep = checkBoolean(where, "keep", options.keep ?? true);
  const drawStream = drawStreamFor(where, options.onDraws as OnDraws<Simulation> | undefined);
  const stopping = resolveStopping(where, options);
  const { allowed } = stopping;
  if (!allowed && options.toleranceOn !== undefined)
    throw invalid(where, "toleranceOn", options.toleranceOn, "left out unless there is a tolerance");
  const stream = streamFor(where, options.seed);
  const inputs = resolveInputs(where, options.inputs, stream);
  const coupling = resolveCopula(where, options, inputs);
  const sampler = inputSampler(inputs, options, { where, stopping, stream, coupling });
  const { outputs, signature, finish } = resolveModel(where, options.f, inputs, sampler, stream);
  const goals = resolveGoals(where, options.toleranceOn, outputs.names);

  const { design, dimension } = sampler;
  const { width, method, replicated } = design;
  const names = [...outputs.names, ...inputs.names];
  const layout = { method, width, outputs: outputs.names.length, dimension };
  let limit = design.rows;
  const hasRows = keep || drawStream !== undefined;
  if (hasRows) checkDistinct(outputs.fields, inputs.fields);
  if (keep) {
    const least = Math.min(stopping.least, limit * width);
    checkStorable(
      where,
      least * names.length,
      "Take fewer samples, or set keep: false. An onDraws callback can still see them all.",
    );
    const room = Math.max(
      options.maxSamples ? MAX_STORED_VALUES : MOST_KEPT_BY_DEFAULT,
      least * names.length,
    );
    const rows = Math.floor(room / (width * names.length));
    // Replicates are even only after a power of two of rows.
    if (rows < limit) limit = replicated ? 2 ** (31 - Math.clz32(rows)) : rows;
  }
  const recorder: Recorder<object> = keep
    ? sampleRecorder(names, layout, { ...design, rows: limit }, allowed !== undefined)
    : drawStream
      ? copyOnWrite(sketchRecorder(outputs.names, layout, design))
      : sketchRecorder(outputs.names, layout, design);

  function review({ sums }: Total, rows: number): { fit: Fit; tails: Tails[]; units: Sums; samples: number } {
    const samples = rows * width;
    const units = unitSums(sums, design, 0);
    const tails = tailsOf(sums.extremes, layout.outputs, samples);
    const plain = fitMeans(units, NONE, NONE, 1);
    const context = { replicates: width, dimension, weight: 1 / samples };
    return {
      fit: sums.jumps ? withErrorFloors(plain, tails, sums.jumps, context) : plain,
      tails,
      units,
      samples,
    };
  }

  function lookAtTolerance(total: Total, rows: number): void {
    const samples = rows * width;
    const isDue = samples >= total.nextLook && (!replicated || (rows & (rows - 1)) === 0);
    if (!allowed || !(isDue || rows === limit)) return;
    const state = review(total, rows);
    const share = shareDone(goals, allowed, state, () => recorder.result(total.kept, rows, state.fit, []));
    total.met = share >= 1;
    total.needed = samples / share;
    total.nextLook = Math.min(MOST_GROWTH * samples, Math.max(LEAST_GROWTH * samples, total.needed));
  }

  return finish(
    blockJob<Total, Piece & { inputs: Float64Array }, Draws>({
      where,
      stream,
      blockRows: design.blockRows,
      limit,
      drawStream,
      start: () => ({
        signature,
        sums: emptyTotals(),
        kept: recorder.start(),
        needed: allowed ? stopping.least : Infinity,
        nextLook: stopping.least,
        met: false,
      }),
      completion: ({ met, needed }, rows) => (met ? 1 : Math.min(0.99, (rows * width) / needed)),

      bind() {
        const [draw, evaluate] = [sampler.bind(), outputs.bind()];
        return (rng, rows, first) => {
          const block = draw(nextKey(rng), rows, first);
          const { count, columns } = block;
          const values = evaluate(block);
          const jumps = replicated && first === 0 ? jumpsIn(columns, values, count, layout.outputs) : NONE;
          const sums = blockSums(design, values, rows, 0);
          return {
            ...sums,
            values,
            points: count,
            outputs: layout.outputs,
            jumps,
            inputs: hasRows ? columns : NONE,
          };
        };
      },

      fold(total, piece, rows, first): void {
        // A batch that is not delivered takes the run back to a shallow copy of its total.
        if (drawStream) Object.assign(total, { sums: structuredClone(total.sums), kept: { ...total.kept } });
        recorder.add(total.kept, piece.values, piece.inputs, rows, first);
        addPiece(total.sums, piece, design, 0);
        lookAtTolerance(total, first + rows);
        drawStream?.put(batchOf(names, layout, piece.values, piece.inputs, rows), first * width);
      },

      result(total, rows): Draws {
        const state = review(total, rows);
        const warnings = outputWarnings(outputs.names, design, state);
        if (allowed && rows === limit && !total.met) {
          const remedy =
            limit < design.rows
              ? "which is as many as are kept. Set keep: false, or raise"
              : "the most allowed. Raise maxSamples or";
          const message = `The tolerance was not met in ${state.samples} samples, ${remedy} the tolerance.`;
          warnings.push({ code: "tolerance-not-met", message });
        }
        return recorder.result(total.kept, rows, state.fit, warnings);
      },
    }),
  );
}

/**
 * Runs a function on uncertain inputs, and gives the distribution of what it returns.
 *
 * @param options - The `inputs`, as named distributions or constants, and the function `f` of them. Give `samples` or a
 * `tolerance` to set how long it runs.
 * @returns The draws of the outputs and inputs, or with `keep: false` summaries of the outputs.
 * @example
 * ```ts
 * import { bernoulli, logNormal, pert, simulate } from "fermiac";
 *
 * const result = simulate({
 *   inputs: { build: pert(100, 140, 260), test: logNormal({ p5: 30, p95: 90 }), late: bernoulli(0.2) },
 *   correlations: [["build", "test", 0.6]],
 *   f: ({ build, test, late }) => ({ cost: build + test + 40 * late }),
 *   seed: 1,
 * });
 * console.log(result.quantile("cost", [0.5, 0.8]), result.probability(({ cost }) => cost > 330));
 * ```
 */
export const simulate: Simulate = /* @__PURE__ */ defineMethod(planSimulation, {});
