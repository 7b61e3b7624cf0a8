import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as F from "fermiac";
import { queueExecutor, queueWorker } from "fermiac/bullmq";
import { compile } from "fermiac/compile";
import { stanModel } from "fermiac/stan";
import { Redis } from "ioredis";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { startNode, startScript } from "../run/child.js";
import { testDeliveries } from "../run/deliveries.js";
import { bitsOf, CALLBACKS, CASES, callbacks } from "../run/methods.js";
import { expectError } from "../support/errors.js";
import { freePort, startRedis } from "../support/redis.js";
import { seed } from "../support/seeds.js";

const { bin, version } = JSON.parse(readFileSync("package.json", "utf8"));
const COMMAND = bin["fermiac-worker"];
const modules = [CALLBACKS];
const urlOf = (port) => `redis://127.0.0.1:${port}`;
const server = await startRedis();
const connection = urlOf(server.port);

async function startCommand(args, env = {}, url = connection) {
  const worker = startNode([COMMAND, "--redis", url, "--threads", "1", ...args], env);
  onTestFinished(() => void worker.child.kill("SIGKILL"));
  await worker.spoken();
  return worker;
}

afterAll(() => server.stop());

describe("with a worker", async () => {
  const worker = await queueWorker({
    connection: { host: "127.0.0.1", port: server.port },
    modules,
    threads: 2,
  });
  const executor = queueExecutor({ connection, modules: [callbacks], size: 2 });
  afterAll(() => Promise.all([worker.close(), executor.close()]));

  test.each(Object.keys(CASES))("%s gives the same bits through the queue", async (name) => {
    const [method, given] = CASES[name];
    const options = { ...given, seed: seed(4) };
    expect(bitsOf(await method.start(options).finish({ executor }))).toBe(bitsOf(method(options)));
  });

  test("a Stan model gives the same bits through the queue", async () => {
    const source = `data { vector[2] y; } parameters { real mu; } model { y ~ normal(mu, 1); }
      generated quantities { real next = normal_rng(mu, 1); }`;
    const options = { target: await stanModel(source, { y: [1, 2] }), samples: 100, seed: seed(4) };
    expect(bitsOf(await F.nuts.start(options).finish({ executor }))).toBe(bitsOf(F.nuts(options)));
  });

  test("a compiled closure gives the same bits through the queue, with no module", async () => {
    const weights = [1, 2.5];
    const f = compile(
      (x: number) => weights[0] * Math.exp(x / weights[1]),
      () => ({ weights }),
    );
    const options = { f, over: F.normal(), seed: seed(5) };
    expect(bitsOf(await F.integrate.start(options).finish({ executor }))).toBe(bitsOf(F.integrate(options)));
  });

  testDeliveries(executor);

  test("an error in a worker reaches the caller", async () => {
    const run = F.integrate.start({ f: callbacks.failsInTail, over: F.normal(), samples: 1e7, seed: 1 });
    await expect(run.finish({ executor })).rejects.toThrow("too far out");
  });

  test("a worker runs only its own modules", async () => {
    const secret = vi.fn((x) => x);
    const other = queueExecutor({ connection, modules: [{ secret }] });
    await expect(
      F.integrate.start({ f: secret, over: F.normal() }).finish({ executor: other }),
    ).rejects.toThrow(/no export named "secret".*only the modules that it was started with/);
    expect(secret).not.toHaveBeenCalled();
  });
});

test.each([
  ["is killed", "SIGKILL"],
  ["freezes, and answers once another has done its work,", "SIGSTOP"],
])("a worker that %s in the middle of a shard changes nothing", async (_fate, signal) => {
  const folder = mkdtempSync(join(tmpdir(), "fermiac-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const STALL_FILE = join(folder, "stalled");
  const args = ["--queue", signal, "--stalled-seconds", "2", CALLBACKS];
  const { child } = await startCommand(args, { STALL_FILE });
  let complaints = "";
  child.stderr.on("data", (text) => {
    complaints += text;
  });

  async function thaw() {
    rmSync(STALL_FILE);
    child.kill("SIGCONT");
    // BullMQ refuses to complete the job a second time, which is after the reply has been written.
    await vi.waitUntil(() => complaints.includes("moveToFinished"), 60_000);
  }

  const options = { target: callbacks.stalls, proposal: F.normal(), samples: 200_000, seed: 1 };
  const weights = [];
  async function onDraws(batch) {
    weights.push(...batch.logWeights);
    if (signal === "SIGSTOP" && weights.length > 50_000 && existsSync(STALL_FILE)) await thaw();
  }
  const run = F.importanceSample.start({ ...options, onDraws });
  const finishing = run.finish({ executor: queueExecutor({ connection, modules, queue: signal, size: 2 }) });
  await vi.waitUntil(() => existsSync(STALL_FILE), 60_000);
  child.kill(signal);
  expect(run.done).toBe(false);

  const heir = await startCommand(args);
  await finishing;
  expect(bitsOf(weights)).toBe(bitsOf([...F.importanceSample(options).logWeights]));
  heir.child.kill("SIGTERM");
  expect((await heir.ended).code).toBe(0);
});

test("a worker refuses a run from another release", async () => {
  const redis = new Redis(connection);
  onTestFinished(() => redis.disconnect());
  const executor = queueExecutor({ connection, queue: "mixed" });
  const outcome = F.slice
    .start({ target: F.normal() })
    .finish({ executor })
    .catch((error) => error);
  const key = await vi.waitUntil(async () => (await redis.keys("fermiac:mixed:setup:*"))[0], 10_000);
  await redis.setrange(key, (await redis.getBuffer(key)).indexOf(version), "9");
  await startCommand(["--queue", "mixed"]);
  expect(await outcome).toMatchObject({ code: "worker-mismatch", message: expect.stringContaining(version) });
});

// A filter's steps depend on one another, and so do the searches of `optimize`, so those two go whole.
test.each(Object.keys(CASES))("%s splits, and leaves nothing in Redis when aborted", async (name) => {
  const [method, given] = CASES[name];
  const run = method.start({ ...given, seed: 1 });
  const isTuning = /^(smc|annealed|adaptive)/.test(name);
  while (isTuning && run.progress.phase === "warmup") run.step(1);
  const redis = new Redis(connection);
  onTestFinished(() => redis.disconnect());
  const controller = new AbortController();
  const executor = queueExecutor({ connection, modules, queue: "idle" });
  const finishing = run.finish({ executor, signal: controller.signal });
  const least = [F.filterSeries, F.optimize].includes(method) ? 1 : 2;
  await vi.waitUntil(async () => (await redis.llen("bull:idle:wait")) >= least, 10_000);
  controller.abort("enough");
  await expect(finishing).rejects.toBe("enough");
  expect([await redis.llen("bull:idle:wait"), await redis.keys("fermiac:idle:*")]).toEqual([0, []]);
});

test("the keys of a caller that is killed with no worker expire, and a later worker is not upset", async () => {
  const redis = new Redis(connection);
  onTestFinished(() => redis.disconnect());
  const { child, ended } = startScript(`
    import { metropolis, normal } from "fermiac";
    import { queueExecutor } from "fermiac/bullmq";
    const executor = queueExecutor({ connection: "${connection}", queue: "orphan" });
    await metropolis.start({ target: normal() }).finish({ executor });`);
  onTestFinished(() => void child.kill("SIGKILL"));
  const lasting = async () => {
    const keys = await redis.keys("*:orphan:*");
    const seconds = await Promise.all(keys.map((key) => redis.ttl(key)));
    return keys.filter((_key, i) => !(seconds[i] > 0 && seconds[i] <= 3600));
  };
  await vi.waitUntil(async () => (await redis.llen("bull:orphan:wait")) === 4, 20_000);
  await expect.poll(lasting).toEqual(["bull:orphan:meta"]);
  child.kill("SIGKILL");
  await ended;

  // An hour passes for the jobs, while another caller keeps the list that names them.
  const jobs = (await redis.lrange("bull:orphan:wait", 0, -1)).map((id) => `bull:orphan:${id}`);
  expect(await redis.del(jobs)).toBe(4);
  const onError = vi.fn();
  const worker = await queueWorker({ connection, queue: "orphan", threads: 1, onError });
  onTestFinished(() => worker.close());
  const options = { target: F.normal(), samples: 100, seed: 1 };
  const executor = queueExecutor({ connection, queue: "orphan" });
  expect(bitsOf(await F.slice.start(options).finish({ executor }))).toBe(bitsOf(F.slice(options)));
  expect([await redis.exists(jobs), onError.mock.calls]).toEqual([0, []]);
});

test("a keyPrefix, as an option or in the URL, starts every key", async () => {
  const own = await startRedis();
  const redis = new Redis(urlOf(own.port));
  const worker = await queueWorker({ connection: `${urlOf(own.port)}?keyPrefix=app:`, threads: 1 });
  onTestFinished(async () => {
    redis.disconnect();
    await worker.close();
    await own.stop();
  });
  const executor = queueExecutor({ connection: { host: "127.0.0.1", port: own.port, keyPrefix: "app:" } });
  const keys = new Set();
  async function onDraws() {
    for (const key of await redis.keys("*")) keys.add(key.split(":", 2).join(":"));
  }
  const options = { target: F.normal(), samples: 100, seed: 1 };
  const streamed = await F.slice.start({ ...options, onDraws }).finish({ executor });
  expect(streamed.get(0)).toEqual(F.slice(options).get(0));
  expect([...keys].sort()).toEqual(["app:bull", "app:fermiac"]);
});

describe("an unreachable Redis", () => {
  const attempt = (url) =>
    startScript(`
      import { metropolis, normal } from "fermiac";
      import { queueExecutor } from "fermiac/bullmq";
      const executor = queueExecutor({ connection: "${url}", timeoutSeconds: 2 });
      let reports = 0;
      const onProgress = () => reports++ === 0 && console.log("running");
      const run = metropolis.start({ target: normal(), thin: 1e7 });
      await run.finish({ executor, onProgress }).catch((error) => console.log(error.code));`);

  test("a closed port is an error, and the process exits", async () => {
    const url = urlOf(await freePort());
    const worker = startNode([COMMAND, "--redis", url, "--timeout-seconds", "0.5"]);
    expect(await attempt(url).ended).toMatchObject({ code: 0, output: "redis-unreachable\n" });
    expect(await worker.ended).toMatchObject({
      code: 1,
      output: expect.stringMatching(/did not answer.*ECONNREFUSED/),
    });
  });

  test("so is a server that never answers", async () => {
    const silent = createServer((socket) => socket.on("error", () => {}).resume()).listen(0, "127.0.0.1");
    onTestFinished(() => void silent.close());
    await once(silent, "listening");
    expect(await attempt(urlOf(silent.address().port)).ended).toMatchObject({
      code: 0,
      output: "redis-unreachable\n",
    });
  });

  test("so is one that dies during a run", async () => {
    const mortal = await startRedis();
    onTestFinished(() => mortal.stop());
    const worker = await startCommand(["--timeout-seconds", "3"], {}, urlOf(mortal.port));
    const caller = attempt(urlOf(mortal.port));
    await caller.spoken();
    await mortal.stop();
    expect(await caller.ended).toMatchObject({ code: 0, output: "running\nredis-unreachable\n" });
    worker.child.kill("SIGTERM");
    expect((await worker.ended).code).toBe(0);
  });
});

test("there is no default address", async () => {
  for (const connection of [undefined, {}, "localhost"])
    expectError(() => queueExecutor({ connection }), "invalid-option", /connection must be a URL/);
  const { code, output } = await startNode([COMMAND], { REDIS_URL: "" }).ended;
  expect([code, output]).toEqual([1, expect.stringContaining("Usage: fermiac-worker")]);
});
