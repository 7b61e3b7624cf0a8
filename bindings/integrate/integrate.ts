import { drawPoints } from "#kernels/density";
import { blockMoments } from "#kernels/reduce";
import {
  MOMENT_COUNT,
  MOMENT_MEAN,
  MOMENT_SIZE,
  MOMENT_SQUARES,
  mergeMoments,
} from "../../assembly/reduce/moments";
import { checkFunction, checkOptions } from "../core/checks.js";
import { FermiacError, type Warning } from "../core/errors.js";
import type { Point, PointLike } from "../density/point.js";
import type { Sampler } from "../density/proposal.js";
import { rowsPerBlock } from "../engine/blocks.js";
import { pinned } from "../engine/resident.js";
import { type Seed, streamFor } from "../random/rng.js";
import { blockJob } from "../run/block-job.js";
import type { Job } from "../run/job.js";
import { defineMethod } from "../run/method.js";
import type { Run } from "../run/run.js";
import { type Box, resolveDomain } from "./domain.js";
import { blockEvaluator, describeOutputs } from "./integrand.js";
import { resolveStopping, type StoppingOptions } from "./stopping.js";

/** What an integrand may return. A boolean counts as 0 or 1. */
export type IntegrandValue = number | boolean | ArrayLike<number | boolean>;

/** The options of `integrate`. */
export interface IntegrateOptions<P extends Point = number, Value extends IntegrandValue = number>
  extends StoppingOptions {
  /** The integrand. It may return the same array each time. */
  f: (x: P) => Value;
  /** A distribution, for the mean of `f` under it, or `{ lower, upper }`, for its integral over that box. */
  over: Sampler<PointLike<P>> | Box<PointLike<P>>;
  /** Default: system entropy. */
  seed?: Seed;
}

/** An integral, with a number or an array wherever the integrand returns one. */
export interface IntegralResult<Value extends Point = number> {
  estimate: Value;
  standardError: Value;
  /** The lower and upper ends of a 95% confidence interval. */
  interval: [Value, Value];
  /** The number of points used. */
  samples: number;
  /** Reasons not to trust the estimate. */
  warnings: Warning[];
}

type ResultFor<Value> = IntegralResult<[Value] extends [number | boolean] ? number : Float64Array>;

/** The overloads of `integrate`. */
export interface Integrate {
  <Value extends IntegrandValue>(options: IntegrateOptions<number, Value>): ResultFor<Value>;
  <Value extends IntegrandValue>(options: IntegrateOptions<Float64Array, Value>): ResultFor<Value>;
  /** Sets the method up and returns at once. */
  start<Value extends IntegrandValue>(options: IntegrateOptions<number, Value>): Run<ResultFor<Value>>;
  start<Value extends IntegrandValue>(options: IntegrateOptions<Float64Array, Value>): Run<ResultFor<Value>>;
}

interface Moments {
  moments: Float64Array;
  outputs: number;
}

const where = "integrate";
const Z_95 = 1.959963984540054;
/** A variance from fewer samples is too unsteady to stop on. */
const LEAST_FOR_TOLERANCE = 4000;
/** An integrand that has not varied yet may be a rare event. */
const LEAST_IF_CONSTANT = 1e6;

function estimatesOf(
  { moments }: Moments,
  volume: number,
): { estimates: Float64Array; errors: Float64Array } {
  const count = moments[MOMENT_COUNT];
  const each = (value: (at: number) => number): Float64Array =>
    new Float64Array(moments.length / MOMENT_SIZE).map((_, output) => volume * value(output * MOMENT_SIZE));
  return {
    estimates: each((at) => moments[at + MOMENT_MEAN]),
    errors: each((at) => Math.sqrt(moments[at + MOMENT_SQUARES] / (count - 1) / count)),
  };
}

function planIntegral(options: IntegrateOptions<Point, IntegrandValue>): Job<unknown, IntegralResult<Point>> {
  checkOptions(where, options, [
    "f",
    "over",
    "samples",
    "tolerance",
    "relativeTolerance",
    "maxSamples",
    "seed",
  ]);
  const f = checkFunction(where, "f", options.f);
  const { limit, allowed } = resolveStopping(where, options);
  const stream = streamFor(where, options.seed);
  const { shape, volume, pack } = resolveDomain(where, options.over, stream);
  const blockRows = Math.min(limit, Math.max(2, rowsPerBlock(shape.dimension)));

  function completion(total: Moments, drawn: number): number {
    if (!allowed || drawn < LEAST_FOR_TOLERANCE) return 0;
    const { estimates, errors } = estimatesOf(total, volume);
    return errors.reduce((least, error, output) => {
      const ratio = allowed(estimates[output]) / (Z_95 * error);
      return Math.min(least, error === 0 ? drawn / LEAST_IF_CONSTANT : ratio * ratio);
    }, Infinity);
  }

  return blockJob<Moments, Moments, IntegralResult<Point>>({
    where,
    stream,
    blockRows,
    limit,
    completion,
    start: () => ({ moments: new Float64Array(0), outputs: 0 }),

    bind() {
      const density = pinned(pack());
      const points = new Float64Array(blockRows * shape.dimension);
      const evaluate = blockEvaluator(where, f, shape);
      return (rng, count) => {
        drawPoints(density, rng, points.subarray(0, count * shape.dimension), count);
        const { values, outputs } = evaluate(points, count);
        const moments = new Float64Array(MOMENT_SIZE * Math.max(1, outputs));
        blockMoments(values, count, Math.max(1, outputs), moments);
        return { moments, outputs };
      };
    },

    fold(total, { moments, outputs }, _count, first): void {
      if (first === 0) Object.assign(total, { moments, outputs });
      else if (outputs === total.outputs) mergeMoments(total.moments, moments, Math.max(1, outputs));
      else {
        const message = `${where}: f returned ${describeOutputs(total.outputs)} at first, and ${describeOutputs(outputs)} later. It must keep to one.`;
        throw new FermiacError("bad-callback", message);
      }
    },

    result(total, samples): IntegralResult<Point> {
      const { estimates, errors } = estimatesOf(total, volume);
      const shaped = (values: Float64Array): Point => (total.outputs === 0 ? values[0] : values);
      const end = (side: number): Point =>
        shaped(estimates.map((estimate, i) => estimate + side * Z_95 * errors[i]));
      const warnings: Warning[] = [];
      if (errors.includes(0)) {
        const message = `f gave the same value at all ${samples} points, so its standard error is 0. If f marks a rare event, none was seen: use importanceSample.`;
        warnings.push({ code: "constant-integrand", message });
      } else if (
        allowed &&
        samples === limit &&
        completion(total, Math.max(samples, LEAST_FOR_TOLERANCE)) < 1
      ) {
        const message = `The tolerance was not met in ${samples} samples. Raise maxSamples or the tolerance.`;
        warnings.push({ code: "tolerance-not-met", message });
      }
      return {
        estimate: shaped(estimates),
        standardError: shaped(errors),
        interval: [end(-1), end(1)],
        samples,
        warnings,
      };
    },
  });
}

/** Estimates the mean of a function under a distribution, or its integral over a box, in constant memory. */
export const integrate: Integrate = /* @__PURE__ */ defineMethod(planIntegral);
