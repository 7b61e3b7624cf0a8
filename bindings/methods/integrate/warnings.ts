// Looks for reasons not to trust an integral: in the integrand's extreme values, and in the means of its controls.
import {
  MOMENT_COUNT,
  MOMENT_MEAN,
  MOMENT_SIZE,
  MOMENT_SQUARES,
} from "../../../assembly/math/reduce/moments";
import type { Warning } from "../../core/errors.js";
import { FEW_VALUES, type HeavyTail, heavyTail, MOST_SHARE } from "../../results/diagnostics/heavy-tail.js";
import { criticalT } from "../../results/intervals.js";
import type { KnownControl } from "./controls.js";
import type { Design } from "./design.js";
import type { Fit } from "./regression.js";
import { shareOfFew, type Tails } from "./tails.js";
import type { Sums } from "./totals.js";

/** A tail counts as bounded unless its largest excess is LEVEL_RATIO times its LEVEL_RANK-th largest. */
const LEVEL_RATIO = 1.5;
const LEVEL_RANK = 10;
/** A tail that spans less than this share of the range is not where the variance comes from. */
const LEAST_SPAN = 0.1;
/** Replicates agree if their spread is below this share of the values' size, which rounding could explain. */
const ROUNDING = 8 * Number.EPSILON;
/** Squares of values beyond this, or below its inverse, are near the ends of the doubles. */
const HUGE = 1e150;
/** The chance, on each side, that a control with the right mean is reported. */
const CONTROL_ALARM = 1e-6;

/** @internal */
export interface Context {
  readonly design: Design;
  readonly samples: number;
  /** Whether f returns a bare number. */
  readonly scalar: boolean;
}

/** A tail that levels off is left out. A rare jump would fit a large k too, although its variance is finite. */
function unboundedTail(rising: Float64Array, base: number, range: number): HeavyTail | undefined {
  const excess = (rank: number): number => rising[rising.length - rank] - rising[0];
  return excess(1) >= LEAST_SPAN * range && excess(1) >= LEVEL_RATIO * excess(LEVEL_RANK)
    ? heavyTail(rising, base)
    : undefined;
}

function heavyTailWarning(name: string, tails: Tails, range: number): Warning | undefined {
  const [tail] = tails
    .flatMap((rising, side) => unboundedTail(rising, -tails[1 - side][0], range) ?? [])
    .sort((a, b) => +b.isPowerLaw - +a.isPowerLaw || b.k - a.k);
  if (!tail) return undefined;
  const remedy = "use importanceSample with a proposal that favours the large values";
  if (!tail.isPowerLaw) {
    const message = `Much of the variance of ${name} comes from a small share of the points, as at a narrow peak or a rare event, so the error is rough and may be understated. Raise samples, or ${remedy}.`;
    return { code: "heavy-tail", message };
  }
  const message = `As far as the points reach, ${name} has a tail like a power law's, with Pareto k = ${tail.k.toFixed(2)}. From about 0.5 the variance is infinite, so the error may be understated${tail.k >= 1 ? ", and from 1 the integral does not exist" : ""}. Remove any singularity by a change of variables, or ${remedy}.`;
  return { code: "infinite-variance", message };
}

/** Warns if a few values make nearly all the variance, unless they are just the end of a heavy tail. */
function fewEventsWarning(name: string, tails: Tails, range: number, samples: number): Warning | undefined {
  const [upper, lower] = tails;
  const rest = tails.map((tail) => tail.subarray(0, -FEW_VALUES));
  const remedy = "too few to judge the error by. Raise samples, or use importanceSample.";
  const usual = rest[0].at(-1);
  if (upper.length > FEW_VALUES + 1 && usual === -(rest[1].at(-1) as number)) {
    const events = upper.filter((x) => x > usual).length + lower.filter((x) => -x < usual).length;
    return {
      code: "few-events",
      message: `${name} differed from ${usual} at only ${events} of ${samples} points, ${remedy}`,
    };
  }
  if (shareOfFew(tails) <= MOST_SHARE) return undefined;
  if (rest.some((tail) => heavyTail(tail)) && heavyTailWarning(name, tails, range)) return undefined;
  return {
    code: "few-events",
    message: `Nearly all the variation in the extremes of ${name} comes from at most ${FEW_VALUES} of ${samples} points, ${remedy}`,
  };
}

/** @internal The first problem found with one output. `spread` is the sd of its points, pairs or replicates. */
export function outputWarning(
  name: string,
  tails: Tails,
  error: number,
  spread: number,
  { design, samples }: Context,
): Warning | undefined {
  const [upper, lower] = tails;
  const [highest, lowest] = [upper[upper.length - 1], -lower[lower.length - 1]];
  if (highest === lowest) {
    const message = `${name} gave the same value at all ${samples} points, so its standard error is 0. If f marks a rare event, none was seen: use importanceSample.`;
    return { code: "constant-integrand", message };
  }
  const size = Math.max(highest, -lowest);
  if (size < 1 / HUGE || (size > HUGE && !Number.isFinite(error))) {
    const message = `${name} has values of size ${size.toPrecision(2)}, whose squares a double cannot hold, so its standard error is wrong. Multiply f by a constant that brings it near 1.`;
    return { code: "integrand-out-of-range", message };
  }
  const range = highest - lowest;
  const fromTails = fewEventsWarning(name, tails, range, samples) ?? heavyTailWarning(name, tails, range);
  if (fromTails || !design.replicated || spread > ROUNDING * size) return fromTails;
  const message = `All ${design.width} replicates of ${name} agree, so they do not show its error. Unless the points fit f exactly, it may be as large as the weight of one point in ${samples / design.width}. Raise replicates to see it.`;
  return { code: "replicates-agree", message };
}

/** @internal One warning of each kind, which names the first output that has it. */
export function valueWarnings(
  tails: Tails[],
  { moments }: Sums,
  { errors }: Fit,
  context: Context,
): Warning[] {
  const found = new Map<string, Warning[]>();
  for (const [output, error] of errors.entries()) {
    const spread = Math.sqrt(moments[output * MOMENT_SIZE + MOMENT_SQUARES] / moments[MOMENT_COUNT]);
    const warning = outputWarning(
      context.scalar ? "f" : `f[${output}]`,
      tails[output],
      error,
      spread,
      context,
    );
    if (!warning) continue;
    if (!found.get(warning.code)?.push(warning)) found.set(warning.code, [warning]);
  }
  return Array.from(found.values(), ([{ code, message }, ...others]) => ({
    code,
    message:
      others.length > 0 ? `${message} The same goes for ${others.length} more of its outputs.` : message,
  }));
}

/**
 * @internal Reports each control whose sample mean is far from its stated mean. Nothing else would show that mistake.
 */
export function controlWarnings({ moments }: Sums, sizes: Float64Array, controls: KnownControl[]): Warning[] {
  const units = moments[MOMENT_COUNT];
  const warnings: Warning[] = [];
  let control = 0;
  for (const { name, means, outputs } of controls) {
    for (const [index, known] of means.entries()) {
      const at = moments.length - (sizes.length - control) * MOMENT_SIZE;
      const seen = moments[at + MOMENT_MEAN];
      const error = Math.sqrt(moments[at + MOMENT_SQUARES] / (units - 1) / units);
      const rounding = 1e-12 * sizes[control++];
      // A control that does not vary is left out of the fit, so its mean does no harm.
      if (!(error > rounding && Math.abs(seen - known) > criticalT(CONTROL_ALARM, units - 1) * error))
        continue;
      const message = `${name}${outputs > 0 ? `.f[${index}]` : ""} averaged ${seen.toPrecision(6)} ± ${error.toPrecision(2)}, far from its stated mean of ${known}. Check that value: an error in it biases the estimate.`;
      warnings.push({ code: "control-mean", message });
    }
  }
  return warnings;
}
