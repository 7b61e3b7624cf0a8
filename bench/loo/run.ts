// npm run bench:loo: the time and memory of `loo` on a regression with 10,000 observations and 4,000 draws, beside R's
// loo on the same draws. RSCRIPT names an Rscript that has the package. Without one, R's row is left out.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type LooResult, loo, model, nuts, Rng } from "fermiac";

const OBSERVATIONS = Number(process.env.OBSERVATIONS ?? 10_000);
const LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

const rng = new Rng(1);
const x = Array.from({ length: OBSERVATIONS }, () => rng.normal());
const y = x.map((value) => 1 + 2 * value + 0.5 * rng.normal());
const target = model((m) => {
  const [a, b] = ["a", "b"].map((name) => m.param(name, m.normal(0, 5)));
  m.observe("y", m.normal(b.mul(x).add(a), m.param("sigma", m.halfNormal(1))), y);
});
const draws = nuts({ target, chains: 4, samples: 1000, seed: 2 });

const SOURCES: Record<string, () => LooResult> = {
  "a model": () => loo({ target, draws }),
  "a function": () =>
    loo({
      draws,
      data: y,
      logLikelihood: (draw, value, i) =>
        -0.5 * ((value - draw[0] - draw[1] * x[i]) / draw[2]) ** 2 - Math.log(draw[2]) - LOG_ROOT_TWO_PI,
    }),
};

function printRow(name: string, [seconds, megabytes, elpd]: number[]): void {
  console.log(`| ${name} | ${seconds.toFixed(2)} s | ${megabytes.toFixed(0)} MB | ${elpd.toFixed(8)} |`);
}

function numbersFrom(command: string, args: string[]): number[] {
  return execFileSync(command, args, { encoding: "utf8" }).trim().split(/\s+/).map(Number);
}

function measure(run: () => LooResult): void {
  const [resident, began] = [process.memoryUsage.rss(), process.cpuUsage()];
  const { elpd } = run();
  const { user, system } = process.cpuUsage(began);
  console.log(`${(user + system) / 1e6} ${(1024 * process.resourceUsage().maxRSS - resident) / 1e6} ${elpd}`);
}

function measureR(rscript: string): void {
  const folder = mkdtempSync(join(tmpdir(), "fermiac-loo-"));
  try {
    const columns = { x, y, a: draws.get("a"), b: draws.get("b"), sigma: draws.get("sigma") };
    for (const [name, values] of Object.entries(columns))
      writeFileSync(join(folder, name), Float64Array.from(values));
    printRow(
      "R's loo, from a matrix",
      numbersFrom(rscript, [fileURLToPath(new URL("loo.R", import.meta.url)), folder]),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

// A process remembers only its highest use of memory, so each source gets its own.
if (process.argv[2]) measure(SOURCES[process.argv[2]]);
else {
  console.log("| | Processor time | Added memory, at its peak | elpd |\n|---|--:|--:|--:|");
  for (const name of Object.keys(SOURCES))
    printRow(
      `Fermiac, from ${name}`,
      numbersFrom(process.execPath, [...process.execArgv, process.argv[1], name]),
    );
  if (process.env.RSCRIPT) measureR(process.env.RSCRIPT);
}
