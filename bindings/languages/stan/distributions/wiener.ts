// The density of the time at which a diffusion first reaches its upper boundary (Navarro and Fuss, 2009).
import { LOG_PI, LOG_SQRT_TWO_PI } from "../../../../assembly/math/constants";
import { FermiacError } from "../../../core/errors.js";
import type { Numeric, Scalar } from "../code/index.js";
import type { Term } from "./formulas.js";
import { summed } from "./univariate.js";

/** On its own side of this time, each series below is exact to rounding. */
const SHORT_TIME = 0.4;
const IMAGES = [-3, -2, -1, 1, 2, 3];
const HARMONICS = [2, 3, 4];

/** For boundaries 1 apart and no drift, from a start at this distance. Each sum has its first term taken out. */
function logStandardDensity(time: Term, distance: Term): Term {
  const [short, long] = [time.min(SHORT_TIME), time.max(SHORT_TIME)];
  const images = IMAGES.reduce(
    (sum, k) =>
      sum.add(
        distance.add(2 * k).mul(
          distance
            .add(k)
            .mul(-2 * k)
            .div(short)
            .exp(),
        ),
      ),
    distance,
  );
  const early = images
    .log()
    .sub(distance.square().div(short).add(short.log().mul(3)).mul(0.5))
    .sub(LOG_SQRT_TWO_PI);
  const decay = long.mul((-Math.PI * Math.PI) / 2);
  const harmonics = HARMONICS.reduce(
    (sum, k) =>
      sum.add(
        distance
          .mul(k * Math.PI)
          .sin()
          .mul(decay.mul(k * k - 1).exp())
          .mul(k),
      ),
    distance.mul(Math.PI).sin(),
  );
  return time.le(SHORT_TIME).select(early, harmonics.log().add(decay).add(LOG_PI));
}

/** The drift varies between trials as a normal, which can be integrated out exactly. */
const logDensity = summed(
  {
    arguments: {
      separation: "positive",
      delay: "nonNegative",
      bias: "probability",
      drift: "real",
      driftSd: "nonNegative",
    },
    variate: "positive",
    order: [["delay", "below", "y"]],
  },
  (y, separation, delay, bias, drift, driftSd) => {
    const [time, share] = [y.sub(delay), bias.neg().add(1)];
    const distance = share.mul(separation);
    const widening = driftSd.square().mul(time);
    const exponent = distance
      .mul(driftSd)
      .square()
      .add(distance.mul(drift).mul(2))
      .sub(drift.square().mul(time));
    return logStandardDensity(time.div(separation.square()), share)
      .add(exponent.div(widening.add(1)).sub(widening.log1p()).mul(0.5))
      .sub(separation.log().mul(2));
  },
);

/** A last argument for the precision is not needed. */
export function wiener(...args: Numeric[]): Scalar {
  if (args.length > 7 && (args[6] !== 0 || args[7] !== 0)) {
    const message =
      "Fermiac's wiener_lpdf lets the drift vary between trials, but not the bias or the delay. Give 0 for those two.";
    throw new FermiacError("stan-unsupported", message);
  }
  return logDensity(...args.slice(0, 5), args[5] ?? 0);
}
