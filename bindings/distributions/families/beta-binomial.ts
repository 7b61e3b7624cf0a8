// The beta-binomial distribution. Its cdf has no closed form, so it is a sum of the masses.

import { kernelModule } from "#kernels/discrete";
import * as kernel from "../../../assembly/distributions/families/beta-binomial";
import { logMassFrom, MAX_SUMMED_TRIALS } from "../../../assembly/distributions/families/beta-binomial-tail";
import { logComplement } from "../../../assembly/math/special/logs";
import { checkFinite, checkPositive } from "../../core/checks.js";
import { FermiacError } from "../../core/errors.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import { checkTrials } from "../counts.js";
import type { BuiltInFamily } from "../family.js";
import * as formula from "../formulas.js";
import { shortcut } from "../shortcut.js";
import { logBetaOf, logChoose, type Term } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";

/**
 * @internal Successes and failures, observed and in the prior, make a 2 × 2 table. The mass is a product of factorials of its
 * cells and margins, whose large terms add up to the deviance of each cell from independence.
 */
export function logMassByTable<T extends Term<T>>(x: T, n: T, a: T, b: T, failures = n.sub(x)): T {
  const prior = a.add(b);
  const [allSuccesses, allFailures, total] = [x.add(a), failures.add(b), n.add(prior)];
  const excess = x.mul(b.div(total)).sub(failures.mul(a.div(total)));
  const cell = (count: T, gap: T, row: T, column: T): T =>
    formula.deviance(count, gap, row.log().add(column.log()).sub(total.log()));
  const deviances = cell(x, excess.neg(), n, allSuccesses)
    .add(cell(failures, excess, n, allFailures))
    .add(cell(a, excess, prior, allSuccesses))
    .add(cell(b, excess.neg(), prior, allFailures));
  const ofChoice = formula
    .logScaledFactorial(n)
    .sub(formula.logScaledFactorial(x))
    .sub(formula.logScaledFactorial(failures));
  const ofGamma = (from: T, to: T): T =>
    formula.logScaledFactorial(to).sub(to.log()).sub(formula.logScaledFactorial(from).sub(from.log()));
  return ofChoice
    .add(ofGamma(a, allSuccesses))
    .add(ofGamma(b, allFailures))
    .sub(ofGamma(prior, total))
    .sub(deviances);
}

/** @internal */
export const betaBinomialFamily: BuiltInFamily<"n" | "a" | "b"> = {
  name: "betaBinomial",
  parameters: { n: "count", a: "positive", b: "positive" },
  discrete: true,
  bounds: ({ n }) => [0, n],
  supportOf: ({ n }) => ({ lower: 0, upper: n }),
  create: betaBinomial,

  module: kernelModule,
  point: kernel.betaBinomialPoint,
  block: kernel.betaBinomialBlock,
  fill: kernel.betaBinomialFill,
  kernelValues: ({ n, a, b }) => [n, a, b],
  sample(rng) {
    const { n, a, b } = this.parameters;
    return kernel.betaBinomialDraw(stateOf("sample", rng), n, a, b);
  },

  mean: ({ n, a, b }) => n * (a / (a + b)),
  variance: ({ n, a, b }, mean) => mean * (b / (a + b)) * ((a + b + n) / (a + b + 1)),
  summedCdf: true,
  logTail({ n, a, b }, x, upper) {
    if (n > MAX_SUMMED_TRIALS) {
      const message = `betaBinomial: the cdf and quantiles are sums over the trials, so they need n of at most ${MAX_SUMMED_TRIALS}, but it is ${n}. For so many trials, x / n is close to beta(a, b).`;
      throw new FermiacError("too-large", message);
    }
    const k = Math.floor(x);
    // At most k successes are at least n - k failures.
    const summed = (above: boolean): number =>
      above ? logMassFrom(k + 1, n, a, b) : logMassFrom(n - k, n, b, a);
    const direct = summed(upper);
    return direct < -Math.LN2 ? direct : logComplement(summed(!upper));
  },

  logDensity: (x, { n, a, b }) =>
    shortcut(
      x,
      [n, a, b],
      () => logBetaOf(x.add(a), n.sub(x).add(b)).sub(logBetaOf(a, b)).add(logChoose(n, x)),
      () => logMassByTable(x, n, a, b),
    ),
  logTailOf: (x, { n, a, b }, upper) =>
    upper
      ? x.apply("m.betaBinomial", "betaBinomialTail", x.add(1), n, a, b)
      : x.apply("m.betaBinomial", "betaBinomialTail", n.sub(x), n, b, a),
  fromNoise: (noise, { n, a, b }) => noise.binomial(n, noise.beta(a, b)),
};

/**
 * The number of successes in `n` trials that share one chance of success, which is drawn from beta(a, b).
 *
 * @param n - The number of trials, below 2^53. The cdf and quantiles need it to be at most 1e7.
 * @param a - The beta's first shape, above 0.
 * @param b - The beta's second shape, above 0.
 * @example
 * ```ts
 * import { betaBinomial } from "fermiac";
 *
 * console.log(betaBinomial(20, 2, 5).cdf(4));
 * ```
 */
export function betaBinomial(n: number, a: number, b: number): UnivariateDistribution {
  const where = "betaBinomial";
  checkTrials(where, n);
  checkFinite(where, "a + b", checkPositive(where, "a", a) + checkPositive(where, "b", b));
  return new BuiltIn(betaBinomialFamily, betaBinomialFamily.sample, { n, a, b });
}
