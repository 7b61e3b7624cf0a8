// npx tsx bench/summary.ts [parameters]: a full summary beside R's posterior::summarise_draws on the same draws,
// then on ten times the draws. It needs Rscript with the posterior package.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Chains, metropolis } from "fermiac";

const CHAINS = 4;
const SAMPLES = 10_000;
const parameters = Number(process.argv[2] ?? 100);

/** A random walk in this many dimensions mixes slowly, which is the most work for the ESS. */
function sample(samples: number): () => Chains {
  const target = (x: Float64Array): number => {
    let sum = 0;
    for (let i = 0; i < x.length; i++) sum -= 0.5 * x[i] * x[i];
    return sum;
  };
  const proposal = { scale: 2.38 / Math.sqrt(parameters) };
  const initial = new Float64Array(parameters);
  const run = metropolis
    .start({ target, initial, proposal, chains: CHAINS, samples, warmup: 2000, seed: 1 })
    .step();
  // A result keeps its summary, so each timing takes a new one.
  return () => run.result();
}

function secondsToSummarize(fresh: () => Chains, repeats: number): number {
  const times = Array.from({ length: repeats }, () => {
    const fit = fresh();
    const start = performance.now();
    fit.summary();
    return (performance.now() - start) / 1000;
  });
  return times.sort((a, b) => a - b)[repeats >> 1];
}

function secondsInR(fit: Chains): number {
  const folder = mkdtempSync(join(tmpdir(), "fermiac-"));
  const script = `draws <- posterior::as_draws_array(array(readBin("draws", "double", ${SAMPLES * CHAINS * parameters}), c(${SAMPLES}, ${CHAINS}, ${parameters})))
    invisible(posterior::summarise_draws(draws[, , 1]))
    cat(system.time(posterior::summarise_draws(draws))[["elapsed"]])`;
  try {
    writeFileSync(
      join(folder, "draws"),
      Buffer.concat(fit.names.map((name) => new Uint8Array(fit.get(name).buffer))),
    );
    return Number(execFileSync("Rscript", ["-e", script], { cwd: folder, encoding: "utf8" }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const usual = sample(SAMPLES);
const ours = secondsToSummarize(usual, 3);
const theirs = secondsInR(usual());
const tenfold = secondsToSummarize(sample(10 * SAMPLES), 1);
console.log(`Summary of ${CHAINS} chains × ${SAMPLES} draws × ${parameters} parameters
fermiac                     ${ours.toFixed(3)} s
posterior::summarise_draws  ${theirs.toFixed(3)} s, ${(theirs / ours).toFixed(1)}× as long (goal: at least 5×)
fermiac, 10× the draws      ${tenfold.toFixed(3)} s, ${(tenfold / ours).toFixed(1)}× as long (goal: at most 15×)`);
