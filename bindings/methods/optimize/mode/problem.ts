// Reads the options of `optimize` into a problem: a density, its bounds, and where each search starts.

import { exp } from "../../../../assembly/math/exp";
import { FARTHEST } from "../../../../assembly/math/minimize/descent";
import { nextUniform } from "../../../../assembly/random/xoshiro";
import { checkBoolean, checkCount, checkOptions, isArrayLike, toDoubles } from "../../../core/checks.js";
import { FermiacError, invalid, show } from "../../../core/errors.js";
import type { Point, Shape } from "../../../core/point.js";
import { checkReadsNoName } from "../../../core/strict-names.js";
import type { TableDensity } from "../../../distributions/density/table-density.js";
import { CallbackDensity, checkDimension, resolveTarget } from "../../../distributions/density/target.js";
import { UnivariateDistribution } from "../../../distributions/univariate.js";
import { clamp } from "../../../math/doubles.js";
import { type Seed, streamFor } from "../../../random/method-seed.js";
import { jump } from "../../../random/streams.js";
import { resolveNames } from "../../../run/chain-options.js";
import { countStarts, resolveStarts, type Starts } from "../../../run/initial.js";
import { resolveGradient } from "../../mcmc/hamiltonian/gradient.js";

export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export interface Problem extends Bounds {
  readonly where: string;
  /** The density to maximise. */
  readonly target: TableDensity<Point>;
  /** The density of the points themselves, which for a model has its Jacobians. */
  readonly sampled: TableDensity<Point>;
  readonly shape: Shape;
  readonly names: readonly string[];
  readonly hasGradient: boolean;
  /** Only a plain function can be replayed. Wrapping one would lose its gradient or its compiled form. */
  readonly replayable: boolean;
  /** Whether to measure the Hessian. */
  readonly curvature: boolean;
  /** Whether that was left out for its cost, and not by the user's choice. */
  readonly tooLarge: boolean;
  readonly maxIterations: number;
  /** A stream for each start, and then one for draws. */
  readonly streams: readonly Int32Array[];
  readonly starts: number;
  /** Where the search of this number starts. */
  startsOf(search: number): Starts;
  /** Whether the starts are blind guesses, whose sizes tell nothing of the problem's scale. */
  readonly guessed: boolean;
}

// biome-ignore format: a list of names
const OPTIONS = ["target", "gradient", "initial", "over", "names", "starts", "jacobian", "curvature", "maxIterations", "seed"] as const;
type Options = Partial<Record<(typeof OPTIONS)[number], unknown>> & { target: unknown; seed?: Seed };

const DEFAULT_STARTS = 4;
const MOST_STARTS = 10_000;
const DEFAULT_ITERATIONS = 10_000;
/** The Hessian is measured by default up to these dimensions, with a gradient and without. */
const CURVATURE_BY_GRADIENT = 500;
const CURVATURE_BY_VALUES = 100;
const CURVATURE_ON_REQUEST = 3000;

function readBox(where: string, over: unknown): Bounds & { shape: Shape } {
  if (typeof over !== "object" || over === null) throw invalid(where, "over", over, "{ lower, upper }");
  checkOptions(`${where}: over`, over, ["lower", "upper"]);
  const box = over as Record<string, unknown>;
  const scalar = !isArrayLike(box.lower ?? box.upper);
  const read = (name: string): Float64Array =>
    toDoubles(where, `over.${name}`, scalar ? [box[name]] : box[name]);
  const lower = box.lower === undefined ? read("upper").map(() => -Infinity) : read("lower");
  const upper = box.upper === undefined ? lower.map(() => Infinity) : read("upper");
  if (upper.length === 0 || upper.length !== lower.length || !upper.every((end, axis) => end > lower[axis]))
    throw invalid(
      where,
      "over.upper",
      box.upper,
      `above over.lower, ${show(box.lower)}, in every coordinate`,
    );
  return { lower, upper, shape: { dimension: lower.length, scalar } };
}

/** The bounds of the box and of the target's support, and never further out than a descent can go. */
function boundsOf(target: TableDensity<Point>, box: Bounds | undefined, dimension: number): Bounds {
  const support = target instanceof UnivariateDistribution ? target.support : undefined;
  const axes = new Float64Array(dimension);
  return {
    lower: axes.map((_, axis) =>
      Math.max(-FARTHEST, support?.lower ?? -Infinity, box?.lower[axis] ?? -Infinity),
    ),
    upper: axes.map((_, axis) =>
      Math.min(FARTHEST, support?.upper ?? Infinity, box?.upper[axis] ?? Infinity),
    ),
  };
}

/**
 * Random starts. An axis with two bounds is uniform between them. Any other is from half to twice the value in `centre`,
 * or within 2 of a value of 0, and is reflected in a bound that it passes.
 */
function scattered(starts: Starts, { lower, upper }: Bounds, centre: Float64Array): Starts {
  const startOf = (_search: number, rng: Int32Array): Float64Array =>
    centre.map((x, axis) => {
      const [low, high, u] = [lower[axis], upper[axis], nextUniform(rng)];
      if (low > -FARTHEST && high < FARTHEST) return Math.min(high, low + u * (high - low));
      const moved = x === 0 ? 4 * u - 2 : x * exp(Math.LN2 * (2 * u - 1));
      return 2 * clamp(moved, low, high) - moved;
    });
  return { ...starts, automatic: true, startOf };
}

export function resolveProblem(where: string, options: Options): Problem {
  checkOptions(where, options, OPTIONS);
  const { initial, over } = options;
  const given = resolveTarget(where, "target", options.target);
  if (given instanceof UnivariateDistribution && given.discrete)
    throw new FermiacError(
      "invalid-option",
      `${where}: target is discrete, so it has no slope to follow. Use anneal.`,
    );
  if (given.space && over !== undefined)
    throw invalid(where, "over", over, "left out for a model, whose parameters have their own bounds");
  const box = over === undefined ? undefined : readBox(where, over);
  const listed = countStarts(initial, given);
  const count = checkCount(where, "starts", options.starts ?? listed ?? DEFAULT_STARTS, 1, MOST_STARTS);
  if (listed !== undefined && listed !== count)
    throw invalid(where, "starts", count, `${listed}, the number of initial points`);
  const streams = [streamFor(where, options.seed)];
  while (streams.length <= count) streams.push(jump(streams[streams.length - 1].slice()));

  const inBox = initial === undefined ? box : undefined;
  const first: Starts = inBox
    ? {
        shape: given.shape ?? inBox.shape,
        automatic: true,
        startOf: () => inBox.lower.map((low, axis) => clamp(0, low, inBox.upper[axis])),
      }
    : resolveStarts(where, initial, given, streams.slice(0, count));
  const { shape } = first;
  if (box) checkDimension(where, "target", given, "over", box.shape);
  if (box && box.shape.dimension !== shape.dimension)
    throw invalid(where, "initial", initial, `of dimension ${box.shape.dimension}, as over is`);
  const bounds = boundsOf(given, box, shape.dimension);
  const hasEach = typeof initial === "function" || listed !== undefined || (initial === undefined && !box);
  const centre =
    typeof initial === "function" || (first.automatic && !box) ? undefined : first.startOf(0, streams[0]);
  const others = hasEach || !centre ? first : scattered(first, bounds, centre);
  // Reading a model's named values again would cost as much as several iterations.
  const own = centre && !first.automatic ? { ...first, startOf: () => centre } : first;

  const isCallback = given instanceof CallbackDensity;
  const writesGradient = options.gradient === true;
  if (isCallback && !writesGradient) checkReadsNoName(`${where}: target`, given.callback, shape);
  const compiled = isCallback && !writesGradient ? given.forShape(shape, centre && [centre]) : given;
  const { target: sampled, source } = resolveGradient(where, options, compiled, shape);
  const hasGradient = source !== "differences";
  const usual = shape.dimension <= (hasGradient ? CURVATURE_BY_GRADIENT : CURVATURE_BY_VALUES);
  const curvature = checkBoolean(where, "curvature", options.curvature ?? usual);
  if (curvature && shape.dimension > CURVATURE_ON_REQUEST)
    throw invalid(where, "curvature", curvature, `false above ${CURVATURE_ON_REQUEST} dimensions`);
  return {
    where,
    target: checkBoolean(where, "jacobian", options.jacobian ?? false) ? sampled : sampled.withoutJacobian,
    sampled,
    shape,
    names: resolveNames(where, options.names, given, shape),
    lower: bounds.lower,
    upper: bounds.upper,
    hasGradient,
    replayable: source === "differences" && compiled === given,
    curvature,
    tooLarge: !usual && options.curvature === undefined,
    maxIterations: checkCount(where, "maxIterations", options.maxIterations ?? DEFAULT_ITERATIONS),
    streams,
    starts: count,
    startsOf: (search) => (search === 0 && !inBox ? own : others),
    guessed: initial === undefined && !given.shape?.scalar,
  };
}
