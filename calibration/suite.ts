// Every pair of a problem and a method.
import type { Pair } from "./problem.js";
import { densities } from "./problems/densities.js";
import { discrete } from "./problems/discrete.js";
import { fits } from "./problems/fits.js";
import { integrals } from "./problems/integrals.js";
import { networks } from "./problems/networks.js";
import { optima } from "./problems/optima.js";
import { posteriors } from "./problems/posteriors.js";
import { regressions } from "./problems/regressions.js";
import { series } from "./problems/series.js";
import { simulations } from "./problems/simulations.js";
import { weighted } from "./problems/weighted.js";

const groups = [
  integrals,
  weighted,
  densities,
  discrete,
  posteriors,
  regressions,
  series,
  networks,
  optima,
  fits,
  simulations,
];

export const pairs: readonly Pair[] = groups
  .flat()
  .flatMap(({ name, trials, ...rest }) => trials.map((trial) => ({ problem: name, ...rest, ...trial })));

/** Costly pairs, each of a kind that a cheaper pair also covers. They run only with `--slow`. */
const SLOW: Record<string, readonly string[]> = {
  "rare-claim": ["integrate/antithetic/tolerance"],
  "late-failure": ["integrate/latin-hypercube/tolerance"],
  "correlated-normal-10": ["metropolis/until"],
  banana: ["metropolis/until"],
  funnel: ["nuts"],
  "polynomial-order-vague": ["reversibleJump"],
  overdispersion: ["bridgeSample/model"],
  "cauchy-noise": ["smc/callback"],
  "eight-schools-centred": ["nuts/model", "smc/model", "metropolis/model"],
  "straight-line": ["annealedImportanceSample/callback", "bridgeSample/callback"],
  "vague-regression": ["smc/callback", "annealedImportanceSample/model", "annealedImportanceSample/callback"],
  "calendar-years": ["slice/callback", "smc/model", "smc/callback", "annealedImportanceSample/model"],
  "ten-predictors": ["smc/model"],
  "exponential-decay": ["annealedImportanceSample/model"],
};

export const isSlow = ({ problem, method }: Pair): boolean => SLOW[problem]?.includes(method) ?? false;

/** Whether a name has every part of a filter, so that `smc` and `callback` both match `smc/callback`. */
function matches(name: string, filter: string): boolean {
  return filter.split("/").every((part) => name.split("/").includes(part));
}

/** The pairs that match any of the methods and any of the problems. An empty list matches all. */
export function select(filters: Record<"method" | "problem", readonly string[]>): Pair[] {
  const keys = ["method", "problem"] as const;
  for (const key of keys) {
    const unknown = filters[key].find((filter) => !pairs.some((pair) => matches(pair[key], filter)));
    if (unknown !== undefined) throw new RangeError(`No ${key} is named "${unknown}". See --list.`);
  }
  return pairs.filter((pair) =>
    keys.every(
      (key) => filters[key].length === 0 || filters[key].some((filter) => matches(pair[key], filter)),
    ),
  );
}
