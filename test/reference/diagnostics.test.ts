import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseCsv } from "fermiac/csv";
import { expect, onTestFinished, test } from "vitest";
import { onBothEngines, wasm } from "../support/engines.js";
import { codesOf } from "../support/errors.js";
import { referenceJson, referencePath } from "../support/reference-data.js";
import { seed, seeds } from "../support/seeds.js";
import { expectRelative } from "../support/statistics.js";

const bytes = (path: string) => readFileSync(referencePath(`diagnostics/${path}`));
const cellsOf = (text: string) =>
  text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.replaceAll('"', "").split(","));

onBothEngines("published diagnostics", (F) => {
  test("all 17 statistics of every parameter of blocker match R's posterior", () => {
    const statistics = {
      rhat_rank: F.rHat,
      rhat_raw: (x) => F.rHat(x, { method: "classic" }),
      ess_bulk: F.essBulk,
      ess_tail: F.essTail,
      ess_mean: F.essMean,
      ess_sd: F.essSd,
      ess_raw: (x) => F.essMean(x, { split: false }),
      mcse_mean: F.mcseMean,
      mcse_sd: F.mcseSd,
    };
    for (const [name, p] of Object.entries({
      median: 0.5,
      quantile01: 0.01,
      quantile10: 0.1,
      quantile30: 0.3,
    })) {
      statistics[`ess_${name}`] = (x) => F.essQuantile(x, p);
      statistics[`mcse_${name}`] = (x) => F.mcseQuantile(x, p);
    }
    const fit = parseCsv([bytes("blocker/blocker.1.csv"), bytes("blocker/blocker.2.csv")]);
    const [[, ...columns], ...rows] = cellsOf(bytes("blocker/reference_posterior.csv").toString());
    expect([columns.length, rows.length]).toEqual([17, fit.names.length]);
    for (const [name, ...values] of rows) {
      for (const [i, column] of columns.entries()) {
        expectRelative(
          statistics[column](fit.byChain(name)),
          Number(values[i]),
          1e-8,
          `${column} of ${name}`,
        );
      }
    }
  });

  test("Pareto k and the smoothed weights match R's loo", () => {
    const expected = referenceJson("diagnostics/psis/expected.json");
    for (const [i, logLikelihoods] of referenceJson("diagnostics/psis/loglik.json").log_lik.entries()) {
      const found = F.psis(
        logLikelihoods.map((x) => -x),
        { relativeEfficiency: expected.r_eff[i] },
      );
      expect(found.tailLength).toBe(expected.tail_len[i]);
      expectRelative(found.paretoK, expected.pareto_k[i], 1e-8, "k");
      expectRelative(found.ess, expected.n_eff[i], 1e-8, "ESS");
      const errors = found.logWeights.map((logWeight, draw) =>
        Math.abs(logWeight - expected.log_weights[i][draw]),
      );
      expect(Math.max(...errors)).toBeLessThan(1e-10);
    }
  });
});

test("a file that CmdStan wrote opens", () => {
  const file = bytes("cmdstan/eight_schools_output1.csv");
  const [header, ...rows] = cellsOf(file.toString().replace(/^#.*\n/gm, ""));
  const column = (name) => Float64Array.from(rows, (row) => Number(row[header.indexOf(name)]));
  const fit = parseCsv(file);
  expect([fit.chains, fit.samples, fit.names.length]).toEqual([1, 100, header.length - 7]);
  expect(fit.get("theta_tilde[7]")).toEqual(column("theta_tilde.8"));
  expect(fit.statistic("leapfrogSteps")).toEqual(column("n_leapfrog__"));
});

test("R's posterior reads our CSV and reports the same summary", () => {
  const target = wasm.multivariateNormal({
    mean: [4, -1],
    covariance: [
      [1, 0.8],
      [0.8, 1],
    ],
  });
  const fit = wasm.metropolis({ target, samples: 1001, seed: seed(1) });
  const folder = mkdtempSync(join(tmpdir(), "fermiac-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "draws.csv"), fit.toCsv());
  const script = `library(posterior, warn.conflicts = FALSE)
    draws <- as_draws_df(read.csv("draws.csv", comment.char = "#"))
    rows <- summarise_draws(draws, mean, sd, ~quantile2(.x, c(0.05, 0.5, 0.95)), mcse_mean, ess_bulk, ess_tail, rhat)
    write.csv(as.data.frame(lapply(rows, unclass)), row.names = FALSE)`;
  const output = execFileSync("Rscript", ["-e", script], { cwd: folder, encoding: "utf8", stdio: "pipe" });
  const theirs = new Map(cellsOf(output).map(([name, ...values]) => [name, values.map(Number)]));
  for (const [index, { name, ...row }] of fit.summary().entries()) {
    for (const [i, [key, value]] of Object.entries(row).entries()) {
      expectRelative(value, theirs.get(`x.${index + 1}`)?.[i] ?? Number.NaN, 1e-8, `${key} of ${name}`);
    }
  }
});

test("a proposal ten times too narrow is warned of on at least 95 of 100 seeds", () => {
  const options = { target: wasm.normal(0, 10), proposal: wasm.normal(0, 1) };
  const warned = seeds(100).filter((seed) =>
    codesOf(wasm.importanceSample({ ...options, seed })).includes("high-pareto-k"),
  );
  expect(warned.length).toBeGreaterThanOrEqual(95);
});
