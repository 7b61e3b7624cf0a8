// The mean of one value for each sample, with the error that the samples' design gives it. It copies nothing, so that
// a summary needs little more memory than the samples.
import { keepExtremes } from "#kernels/integrate";
import { forEachBlock } from "../../engine/blocks.js";
import { mean, variance } from "../../math/moments.js";
import { tailLength } from "../../results/diagnostics/pareto.js";
import type { Average } from "../../results/marginal.js";
import type { IntegrationMethod } from "../integrate/design.js";
import { withErrorFloors } from "../integrate/error-floor.js";
import { largestGap } from "../integrate/jumps.js";
import { tailsOf } from "../integrate/tails.js";

/** @internal How the samples were made. Saved results store these keys. */
export interface SimulationLayout {
  readonly method: IntegrationMethod;
  /** The samples in a row of the design: 1, 2 for antithetic pairs, or the number of replicates. */
  readonly width: number;
  /** How many of the names are outputs. They come first. */
  readonly outputs: number;
  /** How many numbers among the inputs are random. */
  readonly dimension: number;
}

const MOST_FITTED = 1000;
/** Jumps are looked for among this many values. */
const SEARCHED_FOR_JUMPS = 1024;

/** @internal Whether the samples come as replicates, each of which is spread evenly. */
export function isReplicated({ method }: SimulationLayout): boolean {
  return method === "sobol" || method === "latin-hypercube";
}

function errorOfPairs(values: Float64Array, centre: number): number {
  let squares = 0;
  for (let i = 0; i < values.length; i += 2) {
    const gap = values[i] - centre + (values[i + 1] - centre);
    squares += gap * gap;
  }
  return Math.sqrt(squares / (values.length * (values.length - 2)));
}

/** Replicates may agree by luck, so their error has the floors that `integrate` gives it. */
function errorOfReplicates(
  values: Float64Array,
  centre: number,
  { width, dimension }: SimulationLayout,
): number {
  const { length } = values;
  const gaps = new Float64Array(width);
  for (let row = 0; row < length; row += width)
    for (let k = 0; k < width; k++) gaps[k] += values[row + k] - centre;
  const error = Math.sqrt(gaps.reduce((sum, gap) => sum + gap * gap, 0) / (1 - 1 / width)) / length;

  const size = 1 + Math.min(MOST_FITTED, tailLength(length));
  const extremes = new Float64Array(2 * size).fill(-Infinity);
  forEachBlock(values, 1, (block, count) => keepExtremes(block, count, 1, extremes, size));
  return withErrorFloors(
    { estimates: Float64Array.of(centre), errors: Float64Array.of(error), degreesOfFreedom: width - 1 },
    tailsOf(extremes, 1, length),
    Float64Array.of(largestGap(values.slice(0, SEARCHED_FOR_JUMPS).sort())),
    { replicates: width, dimension, weight: 1 / length },
  ).errors[0];
}

/** @internal `values` are in the order of a result's rows. */
export function averageOf(values: Float64Array, layout: SimulationLayout): Average & { sd: number } {
  const { length } = values;
  if (values.every((value) => value === values[0]))
    return { estimate: values[0], sd: 0, standardError: 0, ess: length };
  const [estimate, sd] = [mean(values), Math.sqrt(variance(values))];
  if (layout.method === "plain" || !Number.isFinite(sd))
    return { estimate, sd, standardError: sd / Math.sqrt(length), ess: length };
  const standardError = isReplicated(layout)
    ? errorOfReplicates(values, estimate, layout)
    : errorOfPairs(values, estimate);
  return { estimate, sd, standardError, ess: (sd / standardError) ** 2 };
}
