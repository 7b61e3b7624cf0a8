import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as F from "fermiac";
import { finishWithCheckpoints, progressBar, readCheckpoint, saveCheckpoint } from "fermiac/node";
import { afterAll, expect, test } from "vitest";
import { expectError } from "../support/errors.js";
import { seed } from "../support/seeds.js";
import { startScript } from "./child.js";
import { bitsOf } from "./methods.js";

const folder = mkdtempSync(join(tmpdir(), "fermiac-"));
afterAll(() => rmSync(folder, { recursive: true }));
const options = { target: F.normal(), samples: 20_000, seed: 1 };

test("a process killed at random moments, and in a save, leaves a checkpoint that resumes", async () => {
  const path = join(folder, "killed");
  const given = { target: (x) => -0.5 * x * x, initial: 0, samples: 5000, warmup: 2000, seed: 1 };
  const script = (sabotage) => `
    import fs from "node:fs";
    import { syncBuiltinESMExports } from "node:module";
    import { metropolis } from "fermiac";
    import { readCheckpoint, saveCheckpoint } from "fermiac/node";
    const path = ${JSON.stringify(path)};
    const run = metropolis.start({ ...${JSON.stringify(given)}, target: (x) => -0.5 * x * x, resume: readCheckpoint(path) });
    saveCheckpoint(path, run.step(700));
    ${sabotage}
    fs.writeSync(1, "saved");
    for (;;) saveCheckpoint(path, run.step(3));`;
  const halfWrite = `
    const { writeFileSync } = fs;
    fs.writeFileSync = (file, bytes) => {
      writeFileSync(file, bytes.subarray(0, bytes.length / 2));
      process.kill(process.pid, "SIGKILL");
    };
    syncBuiltinESMExports();`;
  const expected = bitsOf(F.metropolis(given));
  const rng = new F.Rng(seed(1));
  let reached = 0;
  for (const sabotage of ["", "", halfWrite, ""]) {
    const { child, ended, spoken } = startScript(script(sabotage));
    await spoken();
    if (!sabotage) await sleep(rng.integer(0, 40)).then(() => child.kill("SIGKILL"));
    expect((await ended).signal).toBe("SIGKILL");
    if (sabotage) expect(existsSync(`${path}.partial`)).toBe(true);
    const run = F.metropolis.start({ ...given, resume: readCheckpoint(path) });
    expect(run.progress.fraction).toBeGreaterThan(reached);
    reached = run.progress.fraction;
    expect(bitsOf(run.step().result())).toBe(expected);
  }
});

test("a run is saved at intervals, when it is aborted, and at its end", async () => {
  const path = join(folder, "intervals");
  const long = { ...options, thin: 500, samples: 1000 };
  const savedFraction = () => F.metropolis.start({ ...long, resume: readCheckpoint(path) }).progress.fraction;
  expect(readCheckpoint(path)).toBeUndefined();
  const run = F.metropolis.start(long);
  for (const everySeconds of [1000, 0]) {
    const controller = new AbortController();
    const before = run.progress.fraction;
    const onProgress = ({ fraction }) => {
      expect(savedFraction()).toBe(everySeconds === 0 ? fraction : before);
      controller.abort("enough");
    };
    await expect(
      finishWithCheckpoints(run, { path, everySeconds, onProgress, signal: controller.signal }),
    ).rejects.toBe("enough");
    expect(savedFraction()).toBe(run.progress.fraction);
  }
  expect(bitsOf(await finishWithCheckpoints(run, { path }))).toBe(bitsOf(F.metropolis(long)));
  expect(savedFraction()).toBe(1);
  expect(readdirSync(folder)).not.toContain("intervals.partial");
});

test("a path that cannot be used fails before any work", async () => {
  const run = F.metropolis.start(options);
  await expect(finishWithCheckpoints(run, { path: join(folder, "no", "such") })).rejects.toMatchObject({
    code: "checkpoint-file",
  });
  expect(run.progress.fraction).toBe(0);
  expectError(() => readCheckpoint(folder), "checkpoint-file", /could not read/);
  expectError(() => saveCheckpoint(run, "path"), "invalid-option", /path must be/);
});

test("the progress bar redraws on a terminal, and is sparing in a log", () => {
  const shown = (isTTY) => {
    const writes = [];
    const bar = progressBar({ label: "fit", stream: { isTTY, write: (text) => writes.push(text) } });
    for (const elapsedSeconds of [1, 1.01, 2, 4])
      bar({
        phase: "warmup",
        fraction: elapsedSeconds / 4,
        elapsedSeconds,
        remainingSeconds: 4 - elapsedSeconds,
      });
    return writes;
  };
  expect(shown(true)).toHaveLength(3);
  expect(shown(true)[0]).toMatch(/^\rfit █{6}░{18} {2}25% warmup, 3.0 s left/);
  expect(shown(false)).toEqual([`fit ${"█".repeat(24)} 100% done in 4.0 s\n`]);
});
