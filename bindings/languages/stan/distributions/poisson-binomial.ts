// The number of successes in independent trials that each have their own chance.
import {
  add,
  allocate,
  and,
  type Container,
  checkSizes,
  draw,
  exp,
  isContainer,
  keep,
  type Library,
  le,
  log,
  log1m,
  logAddExp,
  loop,
  lt,
  type Numeric,
  rejectUnless,
  type Scalar,
  select,
  sub,
  sumOver,
  vector,
} from "../code/index.js";
import { logSumExp } from "../library/reductions.js";
import { checked } from "./domains.js";

/** The log chance of each count from 0, found by adding one trial at a time. */
function logMassesOf(theta: Container): Container {
  const chances = checked("each chance", theta, "probability");
  const logMasses = allocate("vector", [add(chances.length, 1)], -Infinity);
  logMasses.set([0], 0);
  loop(chances.length, (i) => {
    const [success, failure] = [keep(log(chances.at(i))), keep(log1m(chances.at(i)))];
    // Going down, each count is read before it is replaced.
    loop(add(i, 1), (step) => {
      const k = keep(sub(i, step));
      logMasses.set(
        [add(k, 1)],
        logAddExp(add(logMasses.at(add(k, 1)), failure), add(logMasses.at(k), success)),
      );
    });
    logMasses.set([0], add(logMasses.at(0), failure));
  });
  return logMasses;
}

/** Sums a term over the counts. `theta` holds the chances for all of them, or is an array of those for each. */
const summed =
  (term: (count: Scalar, logMasses: Container) => Scalar) =>
  (y: Numeric, theta: Container): Scalar => {
    const shared = theta.dims.length === 1 ? logMassesOf(theta) : undefined;
    if (!shared && isContainer(y)) checkSizes(y.length, theta.length);
    return sumOver(isContainer(y) ? y.length : shared ? 1 : theta.length, (n) => {
      const [count, logMasses] = [isContainer(y) ? keep(y.at(n)) : y, shared ?? logMassesOf(theta.item(n))];
      rejectUnless(
        and(le(0, count), lt(count, logMasses.length)),
        "y must be from 0 to the number of trials",
        count,
      );
      return term(count, logMasses);
    });
  };

const [lcdf, lccdf] = [false, true].map((upper) =>
  summed((count, logMasses) =>
    logSumExp(
      vector(logMasses.length, (k) =>
        select(upper ? lt(count, k) : le(k, count), logMasses.at(k), -Infinity),
      ),
    ),
  ),
);

export const POISSON_BINOMIAL: Library = {
  poisson_binomial_lpmf: summed((count, logMasses) => logMasses.at(count)),
  poisson_binomial_cdf: (y: Numeric, theta: Container) => exp(lcdf(y, theta)),
  poisson_binomial_lcdf: lcdf,
  poisson_binomial_lccdf: lccdf,
  poisson_binomial_rng(theta: Container) {
    const chances = checked("each chance", theta, "probability");
    return sumOver(chances.length, (i) => draw("bernoulli", chances.at(i)));
  },
};
