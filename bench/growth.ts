// npm run bench:growth -- [filter]: time and peak memory at a usual size and at ten times it, each in a new process.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { cases, type GrowthCase } from "./growth-cases.js";
import { keepFreedMemory } from "./support/in-node.js";

const CHILD = "--child";
const REPEATS = 5;

interface Cost {
  milliseconds: number;
  /** What one call adds to the process's peak, beyond its inputs. */
  megabytes: number;
}

function costHere({ prepare, size: usual }: GrowthCase, size: number): Cost {
  prepare(Math.ceil(usual / 10))();
  const work = prepare(size);
  const before = process.memoryUsage.rss();
  work();
  const megabytes = Math.max(0, 1024 * process.resourceUsage().maxRSS - before) / 1e6;
  const times = Array.from({ length: REPEATS }, () => {
    globalThis.gc?.();
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return { milliseconds: Math.min(...times), megabytes };
}

function costInChild(index: number, size: number): Cost {
  const args = [
    "--expose-gc",
    ...process.execArgv,
    fileURLToPath(import.meta.url),
    CHILD,
    `${index}`,
    `${size}`,
  ];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

const [filter = "", index, size] = process.argv.slice(2);
if (filter === CHILD) {
  console.log(JSON.stringify(costHere(cases[Number(index)], Number(size))));
} else {
  keepFreedMemory();
  console.log("| What grows | From | Time, ms | Ratio | Needed | Memory, MB |\n|---|--:|--:|--:|--:|--:|");
  for (const [index, { name, size, needs }] of cases.entries()) {
    if (!name.includes(filter)) continue;
    const [small, large] = [costInChild(index, size), costInChild(index, 10 * size)];
    const cells = [
      name,
      size.toLocaleString("en"),
      `${small.milliseconds.toFixed(0)} → ${large.milliseconds.toFixed(0)}`,
      (large.milliseconds / small.milliseconds).toFixed(1),
      needs.toFixed(0),
      `${small.megabytes.toFixed(0)} → ${large.megabytes.toFixed(0)}`,
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
}
