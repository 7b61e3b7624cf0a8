// Checks the options that `hmc` and `nuts` share, and chooses the form of the metric.
import { paddedSize } from "../../../../assembly/methods/mcmc/hamiltonian/layout";
import {
  directionIndex,
  factorIndex,
  SCALES,
  setFactor,
} from "../../../../assembly/methods/mcmc/hamiltonian/metric";
import { checkChoice, checkCount, checkOptions, checkPositive } from "../../../core/checks.js";
import { invalid } from "../../../core/errors.js";
import type { Point } from "../../../core/point.js";
import type { Matrix } from "../../../math/covariance.js";
import {
  CHAIN_OPTIONS,
  type ChainOptions,
  type ChainPlan,
  planChains,
  requireContinuous,
} from "../../../run/chain-options.js";
import { checkFixedScales } from "../fixed-scales.js";
import {
  type DifferentiableTarget,
  type Gradient,
  type GradientSource,
  resolveGradient,
} from "./gradient.js";

/** A kind of metric to learn in warm-up, `"unit"` for none, or the target's scales or covariance if you know them. */
export type Metric =
  | "auto"
  | "diagonal"
  | "dense"
  | "low-rank"
  | "unit"
  | { scale: number | ArrayLike<number> }
  | { covariance: Matrix };

/**
 * The options of `hmc` and `nuts`. They keep 1,000 samples a chain. Unless `warmup` is given, a chain warms up until
 * its metric settles, for at most 1,000 iterations. Unless `thin` is given, `nuts` thins a run that mixes slowly.
 */
export interface HamiltonianOptions<P extends Point = number> extends Omit<ChainOptions<P>, "target"> {
  /** The log density to sample. */
  target: DifferentiableTarget<P>;
  /**
   * The gradient of `target`, or `true` if `target` writes it into its second argument. A model has its own. Any
   * other target without one is differentiated numerically, at two more evaluations for each dimension.
   */
  gradient?: Gradient<P> | boolean;
  /** Default `"auto"`, which adds correlations to a diagonal where they help; or `"unit"` if `stepSize` is given. */
  metric?: Metric;
  /** What the metric is learnt from: `"gradients"` as well as draws (the default), or `"draws"` alone, as in Stan. */
  adaptation?: "gradients" | "draws";
  /** The mean acceptance that the step size is tuned for. Raise it to remove divergences. Default 0.85. */
  targetAcceptance?: number;
  /** A fixed step size, in units of the metric. By default it is tuned. */
  stepSize?: number;
  /** A trajectory has at most 2 to the power of this many steps. Default 10, at most 20. */
  maxDepth?: number;
}

/** @internal */
export interface HamiltonianPlan extends ChainPlan {
  readonly source: GradientSource;
  /** What warm-up fits: nothing, the scales alone, or correlations too in one of two forms. */
  readonly form: "fixed" | "diagonal" | "dense" | "low-rank";
  /** Whether correlations are used only where held-out draws favour them. */
  readonly choosesForm: boolean;
  /** Whether the metric is fitted to gradients as well as draws. */
  readonly usesGradients: boolean;
  /** Whether warm-up skips to its last stage once the metric stops changing. */
  readonly endsWarmupEarly: boolean;
  /** Whether a start that is absurdly far out may be moved toward the origin. */
  readonly drawsStartsIn: boolean;
  /** Whether a step with a large error is split, after warm-up. */
  readonly splitsSteps: boolean;
  /** Whether a run that mixes slowly takes several transitions for each draw. */
  readonly choosesThinning: boolean;
  readonly firstMetric: Float64Array;
  readonly maxRank: number;
  readonly targetAcceptance: number;
  readonly stepSize: number | undefined;
  readonly maxDepth: number;
}

const OWN_OPTIONS = ["gradient", "metric", "adaptation", "targetAcceptance", "stepSize", "maxDepth"];
const KINDS = ["auto", "diagonal", "dense", "low-rank", "unit"] as const;
/** A little over Stan's 0.8, which leaves stray divergences in models that are otherwise sampled well. */
const TARGET_ACCEPTANCE = 0.85;
const MAX_DEPTH = 20;
const MAX_RANK = 32;
/** A dense fit takes seconds at this dimension. */
const LARGEST_DENSE = 500;
const LARGEST_AUTOMATIC_DENSE = 100;
const LARGEST_AUTOMATIC_LOW_RANK = 10_000;

function unitMetric(dimension: number, form: HamiltonianPlan["form"]): Float64Array {
  const size = paddedSize(dimension);
  const length =
    form === "dense"
      ? factorIndex(size) + 2 * size * size
      : directionIndex(size, form === "low-rank" ? Math.min(dimension, MAX_RANK) : 0);
  return new Float64Array(length).fill(1, SCALES, SCALES + dimension);
}

function givenMetric(where: string, given: object, dimension: number): Float64Array {
  const { scales, factor } = checkFixedScales(where, "metric", "a fixed metric", given, dimension);
  const metric = unitMetric(dimension, factor ? "dense" : "fixed");
  // The factor is multiplied by the metric's scales, so it is set while they are still 1.
  if (factor) setFactor(metric, factor, dimension, dimension, paddedSize(dimension));
  metric.set(scales, SCALES);
  return metric;
}

function formOf(
  where: string,
  metric: unknown,
  dimension: number,
  usesGradients: boolean,
): HamiltonianPlan["form"] {
  const kind = checkChoice(where, "metric", metric, KINDS);
  if (kind === "unit") return "fixed";
  if (kind === "dense" && dimension > LARGEST_DENSE) {
    throw invalid(where, "metric", kind, `"low-rank" or "diagonal" past ${LARGEST_DENSE} dimensions`);
  }
  if (kind === "low-rank" && !usesGradients) {
    throw invalid(where, "adaptation", "draws", '"gradients" for a low-rank metric');
  }
  if (kind !== "auto") return kind;
  if (!usesGradients || dimension === 1 || dimension > LARGEST_AUTOMATIC_LOW_RANK) return "diagonal";
  return dimension <= LARGEST_AUTOMATIC_DENSE ? "dense" : "low-rank";
}

function checkAcceptance(where: string, { targetAcceptance, stepSize }: HamiltonianOptions<Point>): number {
  if (targetAcceptance === undefined) return TARGET_ACCEPTANCE;
  if (stepSize !== undefined) {
    throw invalid(where, "targetAcceptance", targetAcceptance, "left out when stepSize is given");
  }
  if (typeof targetAcceptance === "number" && targetAcceptance > 0 && targetAcceptance < 1)
    return targetAcceptance;
  throw invalid(where, "targetAcceptance", targetAcceptance, "a number above 0 and below 1");
}

/** @internal */
export function planHamiltonian(
  where: string,
  options: HamiltonianOptions<Point>,
  moreOptions: readonly string[],
): HamiltonianPlan {
  checkOptions(where, options, [...CHAIN_OPTIONS, ...OWN_OPTIONS, ...moreOptions]);
  const plan = planChains(where, options as ChainOptions<Point>, () => ({ samples: 1000, warmup: 1000 }));
  requireContinuous(plan);
  const { dimension } = plan.shape;
  const stepSize =
    options.stepSize === undefined ? undefined : checkPositive(where, "stepSize", options.stepSize);
  const { metric = stepSize === undefined ? "auto" : "unit", adaptation = "gradients" } = options;
  const usesGradients = checkChoice(where, "adaptation", adaptation, ["gradients", "draws"]) === "gradients";
  const isGiven = typeof metric === "object" && metric !== null;
  const form = isGiven ? "fixed" : formOf(where, metric, dimension, usesGradients);
  const isAdaptive = where === "nuts" && usesGradients && stepSize === undefined;
  return {
    ...plan,
    ...resolveGradient(where, options, plan.target, plan.shape),
    form,
    choosesForm: metric === "auto",
    usesGradients,
    endsWarmupEarly: options.warmup === undefined && usesGradients,
    drawsStartsIn: usesGradients && plan.automatic && plan.target.space !== undefined,
    splitsSteps: isAdaptive,
    choosesThinning: isAdaptive && options.thin === undefined,
    firstMetric: isGiven ? givenMetric(where, metric, dimension) : unitMetric(dimension, form),
    maxRank: Math.min(dimension, MAX_RANK),
    targetAcceptance: checkAcceptance(where, options),
    stepSize,
    maxDepth: checkCount(where, "maxDepth", options.maxDepth ?? 10, 1, MAX_DEPTH),
  };
}
