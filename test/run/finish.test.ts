import * as F from "fermiac";
import { afterEach, expect, test, vi } from "vitest";
import { expectError } from "../support/errors.js";
import { bitsOf, CASES, callbacks } from "./methods.js";

afterEach(() => vi.restoreAllMocks());

/** A clock that only the callback moves, so that the test does not depend on the machine. */
function costing(milliseconds, callback) {
  const clock = { now: 0, calls: 0 };
  vi.spyOn(performance, "now").mockImplementation(() => clock.now);
  const timed = (x) => {
    clock.now += milliseconds;
    clock.calls++;
    return callback(x);
  };
  return { clock, timed };
}

test.each(Object.keys(CASES))("%s finishes to the same bits", async (name) => {
  const [method, given] = CASES[name];
  const options = { ...given, seed: 2 };
  const fractions = [];
  const result = await method
    .start(options)
    .finish({ onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(bitsOf(result)).toBe(bitsOf(method(options)));
  expect(fractions.at(-1)).toBe(1);
});

const reused = new Float64Array(2);
const pair = (x) => reused.fill(x).fill(x * x, 1);
const chain = (samples) => (target) => [F.metropolis, { target, initial: [0, 0], warmup: 50, samples }];
test.each([
  ["quick chains", 0.01, callbacks.bowl, chain(20_000)],
  ["chains with iterations longer than a slice", 7, callbacks.bowl, chain(10)],
  [
    "deep trajectories",
    2,
    callbacks.bowl,
    (target) => [F.nuts, { target, initial: [0, 0], warmup: 10, samples: 5 }],
  ],
  ["blocks longer than a slice", 1, pair, (f) => [F.integrate, { f, over: F.normal(), samples: 3000 }]],
  [
    "slow weights",
    0.1,
    callbacks.likelihood,
    (target) => [F.importanceSample, { target, proposal: F.normal(), samples: 9000 }],
  ],
  [
    "tempering",
    0.05,
    callbacks.likelihood,
    (likelihood) => [F.smc, { prior: F.normal(), likelihood, particles: 25_000, moves: 1 }],
  ],
  [
    "a slow score",
    0.05,
    callbacks.identity,
    (score) => [F.adaptiveImportanceSample, { target: F.normal(), score, threshold: 3, samples: 20_000 }],
  ],
  [
    "a bridge",
    0.1,
    callbacks.likelihood,
    (likelihood) => [F.bridgeSample, { ...CASES["bridgeSample on bare points"][1], likelihood }],
  ],
  [
    "restarts",
    7,
    callbacks.bowl,
    (target) => [F.anneal, { target, initial: [3, 3], steps: 50, restarts: 9 }],
  ],
])("it yields about every 16 ms, and repeats no call: %s", async (_name, cost, callback, make) => {
  const { clock, timed } = costing(cost, callback);
  const [method, given] = make(timed);
  const expected = bitsOf(method({ ...given, seed: 1 }));
  const needed = clock.calls;
  const run = method.start({ ...given, seed: 1 });
  const turns = [];
  const watch = () => {
    turns.push(clock.now);
    if (!run.done) setImmediate(watch);
  };
  watch();
  expect(bitsOf(await run.finish())).toBe(expected);
  expect(clock.calls).toBe(2 * needed);
  // The first steps are taken before anything is known of their cost.
  const gaps = turns
    .slice(1)
    .map((time, i) => time - turns[i])
    .slice(4);
  expect(Math.max(...gaps)).toBeLessThan(32);
  expect(F.mean(gaps)).toBeGreaterThan(10);
});

test("progress gives the phases in order, and the time left", async () => {
  const { timed } = costing(0.01, callbacks.bowl);
  const reports = [];
  const run = F.metropolis.start({ target: timed, initial: [0, 0], warmup: 5000, samples: 5000 });
  await run.finish({ onProgress: (progress) => reports.push(progress) });
  expect([...new Set(reports.map(({ phase }) => phase))]).toEqual(["warmup", "sampling"]);
  // 40,000 calls of 0.01 ms.
  for (const { elapsedSeconds, remainingSeconds } of reports)
    expect(elapsedSeconds + remainingSeconds).toBeCloseTo(0.4, 2);
});

test("a step that takes longer to repeat than a slice lasts still gets on", async () => {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (now += 20));
  const run = F.integrate.start({ f: callbacks.square, over: F.normal(), samples: 4000 });
  let slices = 0;
  await run.finish({ onProgress: () => slices++ });
  expect(slices).toBeLessThan(4000 / 10);
});

test("an abort keeps the draws, and the run can go on", async () => {
  const { timed } = costing(0.01, callbacks.bowl);
  const options = { target: timed, initial: [0, 0], warmup: 100, samples: 4000, seed: 1 };
  const run = F.metropolis.start(options);
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0.3 && controller.abort();
  await expect(run.finish({ signal: controller.signal, onProgress })).rejects.toMatchObject({
    name: "AbortError",
  });
  const early = run.result();
  const whole = F.metropolis(options);
  expect(early.samples).toBeLessThan(2000);
  expect(early.byChain(0)).toEqual(whole.byChain(0).map((draws) => draws.slice(0, early.samples)));
  await expect(run.finish({ signal: AbortSignal.abort("now") })).rejects.toBe("now");
  expect(bitsOf(await run.finish())).toBe(bitsOf(whole));
});

test("a finishing run refuses a second driver, and bad options", async () => {
  const run = F.integrate.start({ f: callbacks.square, over: F.normal() });
  await expect(run.finish({ onprogress() {} })).rejects.toThrow(/onProgress/);
  for (const name of ["signal", "onProgress", "executor"])
    await expect(run.finish({ [name]: {} })).rejects.toThrow(`${name} must be`);
  const finishing = run.finish();
  expectError(() => run.step(), "run-busy", /already finishing/);
  await expect(run.finish()).rejects.toMatchObject({ code: "run-busy" });
  expect((await finishing).samples).toBe(100_000);
});
