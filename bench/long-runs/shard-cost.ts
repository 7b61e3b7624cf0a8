// What an executor adds to a run, found from runs that have next to no work in them. It needs redis-server.
import * as F from "fermiac";
import { queueExecutor, queueWorker } from "fermiac/bullmq";
import { workerPool } from "fermiac/workers";
import { startRedis } from "../../test/support/redis.js";
import { median } from "../support/measure.js";
import { milliseconds, printHeading, printRow } from "./runs.js";

const SHARDS = 64;
const DRAWS = 2 ** 21;
const MEGABYTES = (16 * DRAWS) / 1e6;
const target = F.normal();

/** Each chain of this is one shard. */
const tiny = (chains: number): F.Run<unknown> => F.slice.start({ target, chains, warmup: 0, samples: 1 });
const bulky = (): F.Run<unknown> => F.importanceSample.start({ target, proposal: target, samples: DRAWS });

async function added(start: () => F.Run<unknown>, executor: F.Executor, repeats: number): Promise<number> {
  const extra: number[] = [];
  for (let i = 0; i < repeats; i++) {
    const there = await milliseconds(() => start().finish({ executor }));
    extra.push(there - (await milliseconds(() => start().step().result())));
  }
  return median(extra);
}

async function measure(name: string, open: () => Promise<F.Executor>): Promise<void> {
  const began = performance.now();
  const executor = await open();
  await tiny(1).finish({ executor });
  const first = performance.now() - began;
  const many = await added(() => tiny(SHARDS), executor, 21);
  const one = await added(() => tiny(1), executor, 21);
  const megabyte = ((await added(bulky, executor, 5)) - one) / MEGABYTES;
  await executor.close();
  printRow(name, ...[first, one, (many - one) / (SHARDS - 1), megabyte].map((ms) => `${ms.toFixed(2)} ms`));
}

export async function shardCost(): Promise<void> {
  printHeading("One worker", "Starting it", "Each run", "Each shard", "Each MB of draws");
  await measure("Pool", async () => workerPool({ size: 1 }));
  const redis = await startRedis();
  const connection = { host: "127.0.0.1", port: redis.port };
  const worker = queueWorker({ connection, threads: 1 });
  await measure("BullMQ, Redis on this machine", () =>
    worker.then(() => queueExecutor({ connection, size: 1 })),
  );
  await (await worker).close();
  await redis.stop();
}
