// The von Mises distribution of an angle from -π to π. A tail is the mass of one arc, as a share of that and the other.

import { kernelModule } from "#kernels/uncommon";
import * as kernel from "../../../assembly/distributions/families/von-mises";
import { exp } from "../../../assembly/math/exp";
import { softplus } from "../../../assembly/math/special/logs";
import {
  cosineLessOne,
  logScaledBessel,
  vonMisesArc,
} from "../../../assembly/math/special/von-mises-integrals";
import { checkFinite } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { adaptiveIntegral } from "../../math/quadrature.js";
import { stateOf } from "../../random/rng.js";
import { BuiltIn } from "../built-in.js";
import type { BuiltInFamily, Values } from "../family.js";
import { solveLogConcave } from "../quantile-search.js";
import type { UnivariateDistribution } from "../univariate.js";

const WHERE = "m.vonMises";
const CIRCLE = /* @__PURE__ */ Object.freeze({ lower: -Math.PI, upper: Math.PI });
const LOG_TWO_PI = 1.8378770664093456;
/** Past this, the whole distribution is within rounding of its location. */
const MAX_CONCENTRATION = 1e30;
/** There is no mass to speak of beyond this many times 1 / √concentration from the location. */
const REACH = 16;

/** The mean of a function of x less the location. Angles that pass an end of the range come back at the other. */
function average(
  { location, concentration }: Values<"location" | "concentration">,
  g: (offset: number) => number,
): number {
  const centre = kernel.wrapped(location);
  const reach = Math.min(Math.PI, REACH / Math.sqrt(concentration));
  const part = (from: number, to: number, turn: number): number =>
    from < to
      ? adaptiveIntegral((t) => g(t + turn) * exp(concentration * cosineLessOne(t)), from, to, 1e-14)
      : 0;
  const end = Math.min(reach, Math.PI - Math.abs(centre));
  const total =
    centre > 0
      ? part(-reach, 0, 0) + part(0, end, 0) + part(end, reach, -2 * Math.PI)
      : part(0, reach, 0) + part(-end, 0, 0) + part(-reach, -end, 2 * Math.PI);
  return total * exp(-LOG_TWO_PI - logScaledBessel(concentration));
}

/** @internal */
export const vonMisesFamily: BuiltInFamily<"location" | "concentration"> = {
  name: "vonMises",
  parameters: { location: "real", concentration: "nonNegative" },
  support: CIRCLE,
  create: vonMises,

  module: kernelModule,
  point: kernel.vonMisesPoint,
  block: kernel.vonMisesBlock,
  fill: kernel.vonMisesFill,
  kernelValues: ({ location, concentration }) => [
    location,
    concentration,
    LOG_TWO_PI + logScaledBessel(concentration),
  ],
  sample(rng) {
    const { location, concentration } = this.parameters;
    return kernel.vonMisesDraw(stateOf("sample", rng), location, concentration);
  },

  mean: (parameters) => kernel.wrapped(parameters.location) + average(parameters, (offset) => offset),
  variance(parameters, mean) {
    const centre = mean - kernel.wrapped(parameters.location);
    return average(parameters, (offset) => (offset - centre) * (offset - centre));
  },
  logTail({ location, concentration }, x, upper) {
    const [below, above] = [-1, 1].map((side) =>
      vonMisesArc(side * (x - location), Math.PI - side * x, concentration),
    );
    return -softplus(upper ? below - above : above - below);
  },
  inverseTail: (_parameters, p, upper, self) => solveLogConcave(self, p, upper),

  logDensity(x, { location, concentration }) {
    const logNormalizer = x.apply(WHERE, "logScaledBessel", concentration).add(LOG_TWO_PI);
    return x.sub(location).mul(0.5).sin().square().mul(concentration).mul(-2).sub(logNormalizer);
  },
  logTailOf(x, { location, concentration }, upper) {
    const [below, above] = [-1, 1].map((side) =>
      x.apply(WHERE, "vonMisesArc", x.sub(location).mul(side), x.mul(-side).add(Math.PI), concentration),
    );
    return (upper ? below.sub(above) : above.sub(below)).softplus().neg();
  },
};

/**
 * The von Mises distribution of an angle from -π to π, with density proportional to exp(concentration × cos(x - location)).
 * Its cdf starts at -π, and its `mean` and `variance` are those of that number, with no regard to the circle.
 *
 * @param location - The likeliest direction, in radians. It may be any angle.
 * @param concentration - At least 0. At 0 the angle is uniform, and when it is large it is about 1 / variance.
 * @example
 * ```ts
 * import { vonMises } from "fermiac";
 *
 * console.log(vonMises(3, 4).density(-3));
 * ```
 */
export function vonMises(location: number, concentration: number): UnivariateDistribution {
  checkFinite("vonMises", "location", location);
  if (!(checkFinite("vonMises", "concentration", concentration) >= 0 && concentration <= MAX_CONCENTRATION))
    throw invalid("vonMises", "concentration", concentration, "from 0 to 1e30");
  return new BuiltIn(vonMisesFamily, vonMisesFamily.sample, { location, concentration });
}
