import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseCsv } from "fermiac/csv";
import { expect, onTestFinished, test } from "vitest";

test("R's posterior reads the files of `fermiac sample`, and finds the same effective sizes", () => {
  const cwd = mkdtempSync(join(tmpdir(), "fermiac-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const run = (command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
  writeFileSync(join(cwd, "m.stan"), "parameters { simplex[3] p; } model { p ~ dirichlet([1, 2, 3]'); }");
  run(process.execPath, resolve("dist/fermiac.js"), "sample", "m.stan", "--seed", "1");
  const script = `library(posterior, warn.conflicts = FALSE)
    chains <- lapply(Sys.glob("m_*.csv"), function(file) as_draws_df(read.csv(file, comment.char = "#")))
    draws <- subset_draws(do.call(bind_draws, c(chains, along = "chain")), c("p.1", "p.2", "p.3"))
    cat(sprintf("%.12g", summarise_draws(draws, ess_bulk)$ess_bulk))`;
  const theirs = run("Rscript", "-e", script).split(" ").map(Number);
  const ours = parseCsv([1, 2, 3, 4].map((chain) => readFileSync(join(cwd, `m_${chain}.csv`)))).summary();
  expect(ours.map(({ essBulk }) => essBulk)).toEqual(theirs.map((ess) => expect.closeTo(ess, 4)));
});
