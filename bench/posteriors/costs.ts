// npx tsx bench/posteriors/costs.ts: the gradients of the applied models, and how costs grow with the data.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { type Model, model, Rng } from "fermiac";
import { keepFreedMemory } from "../support/in-node.js";
import { timingOf } from "../support/measure.js";
import { applied } from "./applied.js";

const TIMED_MILLISECONDS = 600;
const GROUPS = 100;
const COLUMNS = 10;

const gradientOf = (target: Model): Float64Array =>
  target.gradient(new Float64Array(target.dimension).fill(0.1));

function millisecondsOf(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** The median time, in nanoseconds for each of `units`. */
function gradientTime(target: Model, units: number): number {
  const times: number[] = [];
  for (const end = performance.now() + TIMED_MILLISECONDS; performance.now() < end; )
    times.push(millisecondsOf(() => gradientOf(target)));
  // The first half waits for the optimising compiler.
  return timingOf(times.slice(times.length >> 1), units).nanoseconds;
}

/** Each makes its data, and returns the call that makes the model. */
const GROWING: Record<string, (rng: Rng, rows: number) => () => Model> = {
  "Poisson, 100 groups"(rng, rows) {
    const x = rng.fillNormal(new Float64Array(rows));
    const [group, y] = [GROUPS, 5].map((upper) => rng.fillInteger(new Float64Array(rows), 0, upper));
    return () =>
      model((m) => {
        const effects = m.param("effects", m.normal(0, m.param("sd", m.halfNormal(1))), { size: GROUPS });
        m.observe(m.poissonLog(effects.at(group).add(m.param("slope", m.normal(0, 1)).mul(x))), y);
      });
  },
  "Logistic, 10 columns"(rng, rows) {
    const X = rng.fillNormal(new Float64Array(rows * COLUMNS));
    const y = rng.fillInteger(new Float64Array(rows), 0, 2);
    return () =>
      model((m) => {
        const beta = m.param("beta", m.normal(0, 1), { size: COLUMNS });
        m.observe(m.bernoulliLogit(m.reshape(X, rows, COLUMNS).matmul(beta)), y);
      });
  },
};

function growthRow(name: string, rows: number): string {
  const build = GROWING[name](new Rng(1), rows);
  const before = process.memoryUsage.rss();
  const start = performance.now();
  const target = build();
  gradientOf(target);
  const first = performance.now() - start;
  const megabytes = (1024 * process.resourceUsage().maxRSS - before) / 1e6;
  const figures = [first.toFixed(0), gradientTime(target, rows).toFixed(1), megabytes.toFixed(0)];
  return `| ${name} | ${rows.toLocaleString("en")} | ${figures.join(" | ")} |`;
}

const [name, rows] = process.argv.slice(2);
if (name) console.log(growthRow(name, Number(rows)));
else {
  console.log("| Model | Observations | Parameters | Gradient, µs |\n|---|--:|--:|--:|");
  for (const [label, [make, size]] of Object.entries(applied)) {
    const { target } = make(new Rng(1), size);
    const time = gradientTime(target, 1000).toPrecision(3);
    console.log(`| ${label} | ${size.toLocaleString("en")} | ${target.dimension} | ${time} |`);
  }
  console.log("\n| Model | Rows | To the first gradient, ms | Gradient, ns a row | Added peak memory, MB |");
  console.log("|---|--:|--:|--:|--:|");
  keepFreedMemory();
  for (const label of Object.keys(GROWING)) {
    for (const size of [1e4, 1e5, 1e6]) {
      const command = [...process.execArgv, fileURLToPath(import.meta.url), label, `${size}`];
      execFileSync(process.execPath, command, { stdio: "inherit" });
    }
  }
}
