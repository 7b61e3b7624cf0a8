// The masses and tails of the hypergeometric distribution: the successes among n items that are taken without replacement.
import { log } from "../../math/log";
import { logBinomialMass } from "../../math/special/count-masses";
import { logComplement } from "../../math/special/logs";

const ROUNDING: f64 = 1e-18;

export function hypergeometricMode(n: f64, successes: f64, failures: f64): f64 {
  const mode = Math.floor(((n + 1) * (successes + 1)) / (successes + failures + 2));
  return Math.max(n - failures, Math.min(mode, Math.min(n, successes)));
}

/** Two binomial counts, given their total. Any chance of success would do, and at this one nothing cancels. */
export function logHypergeometricMass(k: f64, n: f64, successes: f64, failures: f64): f64 {
  if (!(k >= 0 && k <= n && k <= successes && n - k <= failures)) return -Infinity;
  const all = successes + failures;
  if (n === 0 || n === all) return 0;
  const p = n / all;
  return logBinomialMass(k, successes, p) + logBinomialMass(n - k, failures, p) - logBinomialMass(n, all, p);
}

/** log P(X ≥ first), for a `first` at or past the mode, where the masses only fall. */
function logMassFrom(first: f64, n: f64, successes: f64, failures: f64): f64 {
  let mass: f64 = 1;
  let sum: f64 = 1;
  for (let k = first; mass > ROUNDING * sum; k += 1) {
    mass *= ((n - k) / (k + 1)) * ((successes - k) / (failures - n + k + 1));
    sum += mass;
  }
  return logHypergeometricMass(first, n, successes, failures) + log(sum);
}

/** log P(X > k). With n - k - 1 for k and the two kinds exchanged, that is log P(X ≤ k). */
export function hypergeometricTail(k: f64, n: f64, successes: f64, failures: f64): f64 {
  if (!(k >= 0 && k >= n - failures && k < n && k < successes))
    return k < Math.min(n, successes) ? 0 : -Infinity;
  // The tail that is summed is the one without the mode, so it is never near 1.
  if (k >= hypergeometricMode(n, successes, failures)) return logMassFrom(k + 1, n, successes, failures);
  return logComplement(logMassFrom(n - k, n, failures, successes));
}
