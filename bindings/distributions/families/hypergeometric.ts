// The hypergeometric distribution.

import { kernelModule } from "#kernels/uncommon";
import * as kernel from "../../../assembly/distributions/families/hypergeometric";
import { hypergeometricTail } from "../../../assembly/distributions/families/hypergeometric-tail";
import { checkCount } from "../../core/checks.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import { shortcut } from "../shortcut.js";
import { logChoose } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";

const WHERE = "m.hypergeometric";
/** A tail is a sum over several standard deviations, which takes some milliseconds at this size. */
const MAX_ITEMS = 1e12;

/** @internal */
export const hypergeometricFamily: BuiltInFamily<"n" | "successes" | "failures"> = {
  name: "hypergeometric",
  parameters: { n: "count", successes: "count", failures: "count" },
  discrete: true,
  bounds: ({ n, successes, failures }) => [n.sub(failures).max(0), n.min(successes)],
  supportOf: ({ n, successes, failures }) => ({
    lower: Math.max(0, n - failures),
    upper: Math.min(n, successes),
  }),
  create: hypergeometric,

  module: kernelModule,
  point: kernel.hypergeometricPoint,
  block: kernel.hypergeometricBlock,
  fill: kernel.hypergeometricFill,
  kernelValues: ({ n, successes, failures }) => [n, successes, failures],
  sample(rng) {
    const { n, successes, failures } = this.parameters;
    return kernel.hypergeometricDraw(stateOf("sample", rng), n, successes, failures);
  },

  mean: ({ n, successes, failures }) => (n > 0 ? n * (successes / (successes + failures)) : 0),
  variance: ({ n, successes, failures }) => kernel.hypergeometricVariance(n, successes, failures),
  logTail: ({ n, successes, failures }, x, upper) =>
    upper
      ? hypergeometricTail(Math.floor(x), n, successes, failures)
      : hypergeometricTail(n - Math.floor(x) - 1, n, failures, successes),

  logDensity(x, { n, successes, failures }) {
    const all = successes.add(failures);
    const textbook = () =>
      logChoose(successes, x)
        .add(logChoose(failures, n.sub(x)))
        .sub(logChoose(all, n));
    return shortcut(x, [all], textbook, () =>
      x.apply(WHERE, "logHypergeometricMass", x, n, successes, failures),
    );
  },
  logTailOf: (x, { n, successes, failures }, upper) =>
    upper
      ? x.apply(WHERE, "hypergeometricTail", x, n, successes, failures)
      : x.apply(WHERE, "hypergeometricTail", n.sub(x).sub(1), n, failures, successes),
};

/**
 * The number of successes among n items that are taken, without replacement, from some successes and some failures.
 *
 * @param n - How many are taken, at most all of them.
 * @param successes - How many of the items are successes, at most 1e12.
 * @param failures - How many are not, at most 1e12.
 * @example
 * ```ts
 * import { hypergeometric } from "fermiac";
 *
 * console.log(hypergeometric(5, 4, 48).survival(0));
 * ```
 */
export function hypergeometric(n: number, successes: number, failures: number): UnivariateDistribution {
  checkCount("hypergeometric", "successes", successes, 0, MAX_ITEMS);
  checkCount("hypergeometric", "failures", failures, 0, MAX_ITEMS);
  checkCount("hypergeometric", "n", n, 0, successes + failures);
  return new BuiltIn(hypergeometricFamily, hypergeometricFamily.sample, { n, successes, failures });
}
