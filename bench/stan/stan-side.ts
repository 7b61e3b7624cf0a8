// Native Stan, through RStan. Compiled programs are kept in build/stan under a hash of their text.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Case } from "./cases.js";
import { judge, type StanSide, type Trial } from "./results.js";

const CACHE = "build/stan";

interface StanOutput extends Omit<StanSide, "trials"> {
  runs: (Pick<Trial, "seconds" | "gradients" | "divergences"> & { draws: Record<string, number[][]> })[];
}

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

function runScript(script: string, ...values: string[]): void {
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  try {
    execFileSync("Rscript", [beside(script), ...values], { env, stdio: "pipe" });
  } catch (cause) {
    const remedy =
      "It needs R with rstan and jsonlite: on Debian, r-cran-rstan, r-cran-bh, r-cran-rcppeigen, r-cran-jsonlite and r-base-dev.";
    throw new Error(`${script} failed. ${remedy}\n${(cause as Error).message}`);
  }
}

function compiled(name: string): string {
  const program = beside(`programs/${name}.stan`);
  const hash = createHash("sha256").update(readFileSync(program)).digest("hex").slice(0, 12);
  const path = `${CACHE}/${name}-${hash}.rds`;
  if (!existsSync(path)) {
    console.error(`Compiling ${name}.stan, which takes about a minute.`);
    runScript("compile.R", program, path);
  }
  return path;
}

function readStanOutput(path: string, { parameters }: Case): StanSide {
  const { runs, ...rest }: StanOutput = JSON.parse(readFileSync(path, "utf8"));
  const trials = runs.map(({ draws, ...counts }) => ({
    ...counts,
    ...judge(Object.keys(parameters).map((name) => draws[name])),
  }));
  return { ...rest, trials };
}

export function measureStan(posterior: Case, seeds: number, metric: "diag_e" | "dense_e"): StanSide {
  const [data, draws] = ["data", "draws"].map((kind) => `${CACHE}/${posterior.name}-${kind}.json`);
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(data, JSON.stringify(posterior.data()));
  runScript("sample.R", compiled(posterior.name), data, draws, `${seeds}`, metric);
  return readStanOutput(draws, posterior);
}
