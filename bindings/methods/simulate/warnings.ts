// Says when the mean of an output cannot be trusted. The tests are those of `integrate`.
import { MOMENT_COUNT, MOMENT_SIZE, MOMENT_SQUARES } from "../../../assembly/math/reduce/moments";
import type { Warning } from "../../core/errors.js";
import { listed } from "../../results/diagnostics/warnings.js";
import type { Design } from "../integrate/design.js";
import type { Fit } from "../integrate/regression.js";
import type { Tails } from "../integrate/tails.js";
import type { Sums } from "../integrate/totals.js";
import { outputWarning } from "../integrate/warnings.js";

const SOUND = "Quantiles and probabilities are sound.";
const RARE = "Raise samples, or use importanceSample for a rare event.";

const MESSAGES: Record<string, (names: string, samples: number) => string> = {
  "constant-integrand": (names, samples) =>
    `All ${samples} samples gave the same value of ${names}, so its standard error is 0. If that marks a rare event, none was seen, and probability gives an upper limit.`,
  "few-events": (names, samples) =>
    `Nearly all the variation of ${names} comes from a handful of the ${samples} samples, too few to judge the error of the mean by. ${RARE}`,
  "heavy-tail": (names) =>
    `Much of the variance of ${names} comes from a small share of the samples, so the error of the mean is rough and may be understated. Raise samples. ${SOUND}`,
  "infinite-variance": (names) =>
    `As far as the samples reach, the tail of ${names} is like a power law's, and so heavy that the variance may be infinite. The mean, the sd and their errors cannot be trusted. ${SOUND}`,
  "integrand-out-of-range": (names) =>
    `A double cannot hold the squares of the values of ${names}, so the sd and the standard error are wrong. Use other units.`,
  "replicates-agree": (names) =>
    `All the replicates give the same mean of ${names}, so they do not show its error. Raise replicates to see it.`,
};
/** The steps of a path often start constant, and then differ in a few samples. */
const USUAL_IN_PATHS = ["constant-integrand", "few-events", "replicates-agree"];

/** @internal One warning of each kind, which names the outputs that have it. */
export function outputWarnings(
  names: readonly string[],
  design: Design,
  { fit, tails, units, samples }: { fit: Fit; tails: readonly Tails[]; units: Sums; samples: number },
): Warning[] {
  const found = new Map<string, string[]>();
  const context = { design, samples, scalar: false };
  for (const [column, name] of names.entries()) {
    const spread = Math.sqrt(
      units.moments[column * MOMENT_SIZE + MOMENT_SQUARES] / units.moments[MOMENT_COUNT],
    );
    const code = outputWarning(name, tails[column], fit.errors[column], spread, context)?.code;
    if (!code || (name.includes("[") && USUAL_IN_PATHS.includes(code))) continue;
    if (!found.get(code)?.push(name)) found.set(code, [name]);
  }
  return Array.from(found, ([code, outputs]) => ({
    code,
    message: MESSAGES[code](listed(outputs), samples),
  }));
}
