// The beta negative binomial distribution.

import { kernelModule } from "#kernels/uncommon";
import * as kernel from "../../../assembly/distributions/families/beta-negative-binomial";
import {
  betaNegativeBinomialTail,
  MAX_SUMMED_COUNT,
} from "../../../assembly/distributions/families/beta-negative-binomial-tail";
import { checkPositive } from "../../core/checks.js";
import { FermiacError } from "../../core/errors.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily } from "../family.js";
import { searchIntegers } from "../quantile-search.js";
import { shortcut } from "../shortcut.js";
import { HALF_LINE } from "../tail-defined.js";
import { logBetaOf } from "../term.js";
import type { UnivariateDistribution } from "../univariate.js";
import { logMassByTable } from "./beta-binomial.js";
import { logOrderings } from "./negative-binomial.js";

/** @internal */
export const betaNegativeBinomialFamily: BuiltInFamily<"successes" | "a" | "b"> = {
  name: "betaNegativeBinomial",
  parameters: { successes: "positive", a: "positive", b: "positive" },
  discrete: true,
  support: HALF_LINE,
  create: betaNegativeBinomial,

  module: kernelModule,
  point: kernel.betaNegativeBinomialPoint,
  block: kernel.betaNegativeBinomialBlock,
  fill: kernel.betaNegativeBinomialFill,
  kernelValues: ({ successes, a, b }) => [successes, a, b],
  sample(rng) {
    const { successes, a, b } = this.parameters;
    return kernel.betaNegativeBinomialDraw(stateOf("sample", rng), successes, a, b);
  },

  mean: ({ successes, a, b }) => (a > 1 ? successes * (b / (a - 1)) : Infinity),
  variance: ({ successes, a, b }, mean) =>
    a > 2 ? mean * ((successes + a - 1) / (a - 1)) * ((a + b - 1) / (a - 2)) : Infinity,
  summedCdf: true,
  logTail({ successes, a, b }, x, upper) {
    const tail = betaNegativeBinomialTail(Math.floor(x), successes, a, b, +upper);
    if (!Number.isNaN(tail)) return tail;
    const message = `betaNegativeBinomial: its cdf at ${x} is a sum of more than ${MAX_SUMMED_COUNT} terms, which is too many. For counts so large, use a continuous distribution.`;
    throw new FermiacError("too-large", message);
  },
  // There may be no variance to make a guess from.
  inverseTail: ({ successes, a, b }, p, upper, self) => searchIntegers(self, p, upper, successes * (b / a)),

  logDensity(x, { successes, a, b }) {
    const textbook = () =>
      logBetaOf(a.add(successes), b.add(x)).sub(logBetaOf(a, b)).add(logOrderings(x, successes));
    // Of these trials, so many succeed, and the last is one of them.
    const trials = successes.add(x);
    return shortcut(x, [x, successes, a, b], textbook, () =>
      logMassByTable(successes, trials, a, b, x).add(successes.log().sub(trials.log())),
    );
  },
  logTailOf: (x, { successes, a, b }, upper) =>
    x.apply("m.betaNegativeBinomial", "betaNegativeBinomialTail", x, successes, a, b, +upper),
  fromNoise: (noise, { successes, a, b }) =>
    noise.poisson(noise.gamma(successes).mul(noise.gamma(b)).div(noise.gamma(a))),
};

/**
 * The failures before some number of successes, in trials whose shared chance of success is `beta(a, b)`. Its tail
 * falls as the power a of the count.
 *
 * @param successes - Above 0. It may be fractional.
 * @param a - The beta's first shape, above 0.
 * @param b - The beta's second shape, above 0.
 * @example
 * ```ts
 * import { betaNegativeBinomial } from "fermiac";
 *
 * console.log(betaNegativeBinomial(3, 4, 6).survival(20));
 * ```
 */
export function betaNegativeBinomial(successes: number, a: number, b: number): UnivariateDistribution {
  checkPositive("betaNegativeBinomial", "successes", successes);
  checkPositive("betaNegativeBinomial", "a", a);
  checkPositive("betaNegativeBinomial", "b", b);
  return new BuiltIn(betaNegativeBinomialFamily, betaNegativeBinomialFamily.sample, { successes, a, b });
}
