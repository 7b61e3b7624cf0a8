// Sobol's first-order and total indices. Each sample is two independent sets of inputs, A and B, and f is evaluated at
// both, and at A with each input in turn taken from B. The estimators are Saltelli's (2010) and Jansen's (1999), and
// their errors come from the jackknife over independent groups of samples.
import { checkCount, checkOptions } from "../../core/checks.js";
import { FermiacError, type Warning } from "../../core/errors.js";
import { clamp } from "../../math/doubles.js";
import { type Seed, streamFor } from "../../random/method-seed.js";
import type { Rng } from "../../random/rng.js";
import { listed } from "../../results/diagnostics/warnings.js";
import { criticalT } from "../../results/intervals.js";
import { blockJob } from "../../run/block-job.js";
import type { Job } from "../../run/job.js";
import { defineMethod, type Resumable } from "../../run/method.js";
import type { Run } from "../../run/run.js";
import type { DesignOptions, IntegrationMethod } from "../integrate/design.js";
import { resolveInputs } from "./inputs/inputs.js";
import { inputSampler, nextKey } from "./inputs/sampler.js";
import { resolveModel } from "./model.js";
import { type SobolIndex, SobolIndices } from "./sobol-result.js";
import type { InputValues, OutputColumns, SimulationInputs, SimulationResult } from "./types.js";

/** The options of `sobolIndices`. */
export interface SobolOptions<Inputs = SimulationInputs, Result = number> extends DesignOptions {
  /** Independent distributions and constants, by name. */
  inputs: Inputs;
  /** As for `simulate`. Whatever it draws from `rng` counts as one more input, which has no index. */
  f: (inputs: InputValues<Inputs>, rng: Rng) => Result;
  /** Each sample calls `f` twice, and once more for each uncertain input. Default 16,384. */
  samples?: number;
  /** Default `"sobol"`. */
  method?: IntegrationMethod;
  /** Fixes the random numbers. Default: system entropy. */
  seed?: Seed;
}

/** The signatures of `sobolIndices`. */
export interface SobolIndicesMethod {
  /**
   * Estimates the indices.
   *
   * @param options - The `inputs`, and the function `f` of them.
   */
  <Result extends SimulationResult<Result>, Inputs extends SimulationInputs>(
    options: Resumable<SobolOptions<Inputs, Result>>,
  ): SobolIndices<OutputColumns<Result>>;
  /**
   * Sets the estimate up, and returns a run that has taken no steps.
   *
   * @param options - As for `sobolIndices`, with `resume` to carry on from a checkpoint.
   */
  start<Result extends SimulationResult<Result>, Inputs extends SimulationInputs>(
    options: Resumable<SobolOptions<Inputs, Result>>,
  ): Run<SobolIndices<OutputColumns<Result>>>;
}

/** The state of a run, so checkpoints store these keys. */
interface Total {
  signature: string;
  /** For each output and each group, the sums that the offsets below name. */
  sums: Float64Array;
}

// With a and b the outputs at A and B, less a typical value: the count, and the sums of powers of both.
const COUNT = 0;
const SUM = 1;
const SQUARES = 2;
const FOURTHS = 3;
const PER_OUTPUT = 4;
// Then for each input, with d the change in a when that input is taken from B: the sums of d, b d, d² and d⁴.
const CHANGES = 0;
const PRODUCTS = 1;
const CHANGE_SQUARES = 2;
const CHANGE_FOURTHS = 3;
const PER_INPUT = 4;

const where = "sobolIndices";
/** Samples that are not in replicates are dealt into this many groups. */
const GROUPS = 32;
/** A sum of squares needs this many effective terms, (Σ x²)² / Σ x⁴, for its error to be judged. */
const LEAST_TERMS = 30;
/** A total index below this is too small to warn about. */
const NEGLIGIBLE = 0.01;

/** The first-order and total indices of the input whose sums start at `at`. */
function indicesFrom(sums: Float64Array, at: number): [number, number] {
  const count = sums[COUNT];
  const mean = sums[SUM] / (2 * count);
  const variance = sums[SQUARES] / (2 * count) - mean * mean;
  const [first, total] = [sums[at + PRODUCTS] - mean * sums[at + CHANGES], sums[at + CHANGE_SQUARES] / 2];
  return [first / count / variance, total / count / variance];
}

/** One output's rows, and whether they rest on a few samples. */
function report(names: readonly string[], groups: Float64Array[]): { rows: SobolIndex[]; isRough: boolean } {
  const all = groups[0].map((_, at) => groups.reduce((sum, group) => sum + group[at], 0));
  const without = groups.map((group) => all.map((sum, at) => sum - group[at]));
  const critical = criticalT(0.025, groups.length - 1);
  const isFew = (squares: number, fourths: number): boolean => all[squares] ** 2 < LEAST_TERMS * all[fourths];
  let isRough = isFew(SQUARES, FOURTHS);
  const rows = names.map((name, input): SobolIndex => {
    const at = PER_OUTPUT + PER_INPUT * input;
    const others = without.map((sums) => indicesFrom(sums, at));
    const [first, total] = indicesFrom(all, at).map((estimate, kind) => {
      const squares = others.reduce((sum, other) => sum + (other[kind] - estimate) ** 2, 0);
      const error = Math.sqrt(squares * (1 - 1 / groups.length));
      const offBy = (errors: number): number => clamp(estimate + errors * error, 0, 1);
      return {
        estimate: clamp(estimate, 0, 1),
        error,
        interval: [offBy(-critical), offBy(critical)] as [number, number],
      };
    });
    isRough ||= total.estimate > NEGLIGIBLE && isFew(at + CHANGE_SQUARES, at + CHANGE_FOURTHS);
    return {
      name,
      firstOrder: first.estimate,
      firstOrderError: first.error,
      firstOrderInterval: first.interval,
      total: total.estimate,
      totalError: total.error,
      totalInterval: total.interval,
    };
  });
  return { rows: rows.sort((a, b) => b.total - a.total || 0), isRough };
}

function planIndices(options: SobolOptions): Job<unknown, SobolIndices> {
  if (options && typeof options === "object" && "correlations" in options) {
    const message = `${where}: these indices need independent inputs. For correlated ones, use simulate and its result's sensitivity.`;
    throw new FermiacError("unknown-option", message);
  }
  checkOptions(where, options, ["inputs", "f", "samples", "method", "replicates", "seed"]);
  const limit = checkCount(where, "samples", options.samples ?? 16_384, 2 * GROUPS);
  const stream = streamFor(where, options.seed);
  const inputs = resolveInputs(where, options.inputs, stream);
  const factors = inputs.sources.filter(({ kind }) => kind !== "constant");
  if (factors.length === 0)
    throw new FermiacError("invalid-option", `${where}: inputs must hold at least one distribution.`);
  const placing = { method: options.method ?? "sobol", replicates: options.replicates };
  const [samplerA, samplerB] = [0, 1].map((copy) =>
    inputSampler(inputs, placing, { where, stopping: { limit, least: limit }, stream, copy }),
  );
  const { outputs, signature, finish } = resolveModel(where, options.f, inputs, samplerA, stream);
  const { design } = samplerA;
  const groups = design.replicated ? design.width : GROUPS;
  const size = PER_OUTPUT + PER_INPUT * factors.length;
  const length = outputs.names.length * groups * size;

  return finish(
    blockJob<Total, Float64Array, SobolIndices>({
      where,
      stream,
      blockRows: design.blockRows,
      limit: design.rows,
      start: () => ({ signature, sums: new Float64Array(length) }),

      bind() {
        const [drawA, drawB, evaluate] = [samplerA.bind(), samplerB.bind(), outputs.bind()];
        return (rng, rows, first) => {
          const key = nextKey(rng);
          const [A, B] = [drawA(key, rows, first), drawB(key, rows, first)];
          const { count } = A;
          const [a, b] = [A, B].map((block) => evaluate(block).slice());
          const sums = new Float64Array(length);
          const starts = new Int32Array(a.length).map((_, index) => {
            const sample = index % count;
            const group = design.replicated ? Math.floor(sample / rows) : (sample % rows) % GROUPS;
            return (Math.floor(index / count) * groups + group) * size;
          });
          const typicalAt = (index: number): number => outputs.first[Math.floor(index / count)];
          for (let i = 0; i < a.length; i++) {
            const [x, y] = [a[i] - typicalAt(i), b[i] - typicalAt(i)];
            sums[starts[i] + COUNT]++;
            sums[starts[i] + SUM] += x + y;
            sums[starts[i] + SQUARES] += x * x + y * y;
            sums[starts[i] + FOURTHS] += x * x * x * x + y * y * y * y;
            b[i] = y;
          }
          for (const [input, { column, width }] of factors.entries()) {
            const [from, to] = [column * count, (column + width) * count];
            const own = A.columns.slice(from, to);
            A.columns.set(B.columns.subarray(from, to), from);
            const mixed = evaluate(A);
            A.columns.set(own, from);
            for (let i = 0; i < a.length; i++) {
              const at = starts[i] + PER_OUTPUT + PER_INPUT * input;
              const change = mixed[i] - a[i];
              sums[at + CHANGES] += change;
              sums[at + PRODUCTS] += b[i] * change;
              sums[at + CHANGE_SQUARES] += change * change;
              sums[at + CHANGE_FOURTHS] += change * change * change * change;
            }
          }
          return sums;
        };
      },

      fold({ sums }, block): void {
        for (let at = 0; at < length; at++) sums[at] += block[at];
      },

      result({ sums }, rows): SobolIndices {
        const names = factors.map(({ name }) => name);
        const reports = outputs.names.map((_, output) => {
          const sumsOf = (group: number): Float64Array =>
            sums.subarray((output * groups + group) * size).subarray(0, size);
          return report(
            names,
            Array.from({ length: groups }, (_, group) => sumsOf(group)),
          );
        });
        const flat = outputs.names.filter((_, output) => Number.isNaN(reports[output].rows[0].total));
        const rough = outputs.names.filter((_, output) => reports[output].isRough);
        const warnings: Warning[] = [];
        if (flat.length > 0) {
          const message = `Every sample gave the same value of ${listed(flat)}, so there is no variance to share out, and the indices are NaN.`;
          warnings.push({ code: "constant-integrand", message });
        }
        if (rough.length > 0) {
          const message = `Much of the variance of ${listed(rough)} comes from a few samples, so the intervals may be too narrow. Raise samples, or for a long tail return the output's log.`;
          warnings.push({ code: "heavy-tail", message });
        }
        const samples = rows * design.width;
        const indices = reports.map((each) => each.rows);
        return new SobolIndices(outputs.names, indices, samples, samples * (2 + factors.length), warnings);
      },
    }),
  );
}

/**
 * Shares the variance of a function out among its independent inputs: what each explains alone, and what it explains
 * with all its interactions.
 *
 * @param options - The `inputs` and `f`, as for `simulate`, and the number of `samples`.
 * @returns Each input's first-order and total index for each output, with standard errors and 95% intervals.
 * @example
 * ```ts
 * import { normal, sobolIndices } from "fermiac";
 *
 * const indices = sobolIndices({ inputs: { a: normal(), b: normal() }, f: ({ a, b }) => a + a * b, seed: 1 });
 * console.log(indices.get()); // b explains nothing alone, and half together with a
 * ```
 */
export const sobolIndices: SobolIndicesMethod = /* @__PURE__ */ defineMethod(planIndices, {});
