// Checkpoints, as each release wrote them.
import * as F from "fermiac";
import { describe, expect, test } from "vitest";
import { RUNS } from "./runs.js";
import { answerOf, digest, RELEASES, read, readJson } from "./stored.js";

/**
 * For each release, the runs whose seeded streams have changed since, as the changelog says. Their checkpoints must
 * still resume and finish, but on other bits.
 */
const CHANGED: Record<string, RegExp[]> = {
  "0.1.0": [
    /\b(smc|annealedImportanceSample)\b/,
    /own draws$/,
    /nuts by default$/,
    /^sharded\/nuts$/,
    /parallelTempering by default$/,
    /anneal( by default| in a box)?$/,
  ],
};

const versionOf = (bytes: Buffer) => bytes.readUInt32LE(8);

/** The names of the fields, from the outline that follows the header and its own length. */
const fieldsOf = (bytes: Buffer) =>
  new Set(
    bytes.toString("utf8", 16, 16 + bytes.readUInt32LE(12)).match(/(?<=\[")(?!number"|same")[a-z]\w*(?=",)/g),
  );

/** Each parameter's draws in each chain, as far as `length`. */
const drawsOf = (chains, length: number) =>
  chains.names.map((name) => chains.byChain(name).map((draws) => draws.slice(0, length)));

describe.each(RELEASES)("written by %s", (release) => {
  const checkpoints = Object.entries(readJson(release, "checkpoints.json"));

  test.each(checkpoints)("%s resumes whole", (path, { run: name, progress, kept, final }) => {
    const { method, options } = RUNS[name];
    const given = options();
    const run = method.start({ ...given, resume: read(release, path) });
    expect(run.progress).toEqual(progress);
    const before = kept && run.result();
    if (kept) expect(digest(answerOf(before))).toEqual(kept);

    const result = run.step().result();
    if (before?.byChain) expect(drawsOf(result, before.samples)).toEqual(drawsOf(before, before.samples));
    const answer = digest(answerOf(result));
    if (!given.until) expect(answer.count).toBe(final.count);
    if (!CHANGED[release]?.some((pattern) => pattern.test(name))) expect(answer).toEqual(final);
  });
});

// The names of a state's fields are part of the format, so changing them must raise its version.
test("checkpoints have the fields that are recorded for their version", async () => {
  const stored = Object.entries(readJson(RELEASES[0], "checkpoints.json"));
  const fresh = stored
    .filter(([path]) => /\/(methods|early)\//.test(path))
    .map(([path, { run: name, steps }]) => {
      const { method, options } = RUNS[name];
      return {
        path,
        bytes: Buffer.from(
          method
            .start({ ...options(), seed: 1 })
            .step(steps)
            .checkpoint(),
        ),
      };
    });
  const lines = fresh.map(({ path, bytes }) => `${path}: ${[...fieldsOf(bytes)].sort().join(" ")}\n`);
  await expect(lines.join("")).toMatchFileSnapshot(
    `checkpoint-fields/version-${versionOf(fresh[0].bytes)}.txt`,
  );
});

test("every method that has been released has a stored run", () => {
  const stored = Object.values(RUNS).map(({ method }) => method);
  const released = RELEASES.flatMap((release) => readJson(release, "exports.json").fermiac);
  const methods = released.filter((name) => name.endsWith(".start")).map((name) => name.split(".")[0]);
  expect(methods).toContain("nuts");
  const missing = Object.entries(F).filter(
    ([name, method]) => methods.includes(name) && !stored.includes(method),
  );
  expect(missing).toEqual([]);
});
