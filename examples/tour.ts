// A short tour: four estimates beside their known answers, then the speed-up over the plain library.
import * as fermiac from "fermiac";
import * as plain from "fermiac/plain";
import { withProgressBar } from "./progress-bar.js";

const { cauchy, engineInfo, gamma, importanceSample, integrate, metropolis, normal, rejectionSample } =
  fermiac;

function report(label: string, ours: string, known: string): void {
  console.log(`  ${label.padEnd(20)}${ours.padEnd(26)}${known}`);
}

console.log(`Fermiac, on the ${engineInfo().engine} engine\n\nπ, from a million points in the unit square`);
const pi = integrate({
  f: (x) => (x[0] * x[0] + x[1] * x[1] < 1 ? 4 : 0),
  over: { lower: [0, 0], upper: [1, 1] },
  samples: 1_000_000,
  seed: 1,
});
report("π", `${pi.estimate.toFixed(4)} ± ${pi.standardError.toFixed(4)}`, `exact ${Math.PI.toFixed(4)}`);

console.log("\nGamma(10, 1), by rejection under a Cauchy");
const logBound = 0.590143;
const accepted = rejectionSample({
  target: gamma({ shape: 10, scale: 1 }),
  proposal: cauchy(9, Math.sqrt(19)),
  logBound,
  samples: 100_000,
  seed: 1,
});
report("mean", fermiac.mean(accepted.draws).toFixed(3), "exact 10");
report("acceptance rate", accepted.acceptanceRate.toFixed(4), `exact ${Math.exp(-logBound).toFixed(4)}`);

console.log("\nA one-in-a-billion event, by importance sampling");
const tail = importanceSample({ target: normal(0, 1), proposal: normal(6, 1), seed: 1 }).expectation(
  (z) => z > 6,
);
report(
  "P(Z > 6)",
  `${tail.estimate.toExponential(3)} ± ${tail.standardError.toExponential(1)}`,
  "exact 9.866e-10",
);

// Extra hours of sleep for ten patients on one drug against another: Cushny and Peebles (1905), as analysed by
// Student (1908). With a flat prior on the mean and on log sd, the posterior of the mean is Student's own t.
console.log("\nThe Cushny-Peebles sleep trial, by Metropolis");
const gains = [1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4];
function logPosterior(x: Float64Array): number {
  let squares = 0;
  for (const gain of gains) squares += (gain - x[0]) ** 2;
  return -gains.length * x[1] - 0.5 * squares * Math.exp(-2 * x[1]);
}
const run = metropolis.start({
  target: logPosterior,
  initial: [0, 0],
  names: ["gain", "log sd"],
  samples: 50_000,
  seed: 1,
});
const [gain] = (await withProgressBar("  sampling", run)).summary();
report("mean gain, hours", `${gain.mean.toFixed(3)} ± ${gain.mcse.toFixed(3)}`, "exact 1.580");
report("90% interval", `${gain.q5.toFixed(3)} to ${gain.q95.toFixed(3)}`, "exact 0.867 to 2.293");
report("R-hat", gain.rHat.toFixed(3), "at most 1.01 when mixed");

function fastestMilliseconds(work: () => unknown): number {
  let fastest = Infinity;
  for (let round = 0; round < 15; round++) {
    const start = performance.now();
    work();
    fastest = Math.min(fastest, performance.now() - start);
  }
  return fastest;
}

console.log("\nSpeed-up over fermiac/plain, on this machine");
const out = new Float64Array(500_000);
const races: Record<string, (library: typeof plain) => unknown> = {
  "normal draws": (F) => new F.Rng(1).fillNormal(out),
  "log-sum-exp": (F) => F.logSumExp(out),
  Metropolis: (F) => F.metropolis({ target: F.normal(), seed: 1 }),
};
for (const [label, race] of Object.entries(races)) {
  const [slow, fast] = [plain, fermiac as unknown as typeof plain].map((F) =>
    fastestMilliseconds(() => race(F)),
  );
  report(label, `${(slow / fast).toFixed(1)}×`, `${fast.toFixed(1)} ms against ${slow.toFixed(1)} ms`);
}
