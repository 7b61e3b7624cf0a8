// npm run bench:workers -- [finish | pool | shards] [part of a run's name]
import { availableParallelism, cpus } from "node:os";
import { performance } from "node:perf_hooks";
import type { Run } from "fermiac";
import { workerPool } from "fermiac/workers";
import { milliseconds, modules, printHeading, printRow, RUNS } from "./long-runs/runs.js";
import { shardCost } from "./long-runs/shard-cost.js";
import { median } from "./support/measure.js";

const FINISH_ROUNDS = 31;
const POOL_ROUNDS = 7;
const POOL_WORK = 10;

const [section, filter = ""] = process.argv.slice(2);
const runs = Object.entries(RUNS).filter(([name]) => name.includes(filter));

/** The times between the event loop's turns while a run finishes. The last includes building the result. */
async function gapsOf(run: Run<unknown>): Promise<number[]> {
  const turns = [performance.now()];
  await run.finish({ onProgress: ({ fraction }) => fraction < 1 && turns.push(performance.now()) });
  turns.push(performance.now());
  return turns.slice(1).map((time, i) => time - turns[i]);
}

async function finishCost(): Promise<void> {
  printHeading("Run", "Synchronous", "`finish` adds", "Median gap", "Longest gap");
  for (const [name, start] of runs) {
    const alone: number[] = [];
    const paced: number[] = [];
    const gaps: number[] = [];
    start(1).step();
    for (let round = 0; round < FINISH_ROUNDS; round++) {
      alone.push(await milliseconds(() => start(1).step().result()));
      paced.push(await milliseconds(async () => gaps.push(...(await gapsOf(start(1))))));
    }
    const added = median(paced.map((time, round) => time / alone[round] - 1));
    const [typical, longest] = [median(gaps), Math.max(...gaps)].map((gap) => `${gap.toFixed(0)} ms`);
    printRow(name, `${median(alone).toFixed(0)} ms`, `${(100 * added).toFixed(1)}%`, typical, longest);
  }
}

async function poolGain(): Promise<void> {
  printHeading("Run", "No pool", "1 worker", "2 workers", "2 against 1", "2 against no pool", "Caller busy");
  for (const [name, start] of runs) {
    const executors = [undefined, ...[1, 2].map((size) => workerPool({ size, modules }))];
    const rounds = executors.map((): number[] => []);
    let busy = 0;
    for (const executor of executors) await start(1).finish({ executor });
    // They take turns, so that a slow spell of the machine hits all.
    for (let round = 0; round < POOL_ROUNDS; round++) {
      for (const [index, executor] of executors.entries()) {
        const before = performance.eventLoopUtilization();
        rounds[index].push(await milliseconds(() => start(POOL_WORK).finish({ executor })));
        busy = performance.eventLoopUtilization(before).utilization;
      }
    }
    for (const executor of executors) await executor?.close();
    const times = rounds.map(median);
    const gains = [times[1], times[0]].map((time) => `${(time / times[2]).toFixed(2)}×`);
    printRow(
      name,
      ...times.map((time) => `${(time / 1000).toFixed(2)} s`),
      ...gains,
      `${(100 * busy).toFixed(0)}%`,
    );
  }
}

const SECTIONS = { finish: finishCost, pool: poolGain, shards: shardCost };
if (section && !(section in SECTIONS))
  throw new Error(`The sections are ${Object.keys(SECTIONS).join(", ")}.`);
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
for (const [name, measure] of Object.entries(SECTIONS)) if (name === (section ?? name)) await measure();
