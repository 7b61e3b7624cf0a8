// Checks that every streamed draw reaches onDraws whatever goes wrong, for the suites of each executor.
import { describe, expect, test } from "vitest";
import { seed } from "../support/seeds.js";
import { bitsOf, CASES } from "./methods.js";

const byChain = (batch) => batch.names.flatMap((name) => batch.byChain(name));

/** Every method that streams, with the arrays of a batch that have a value for each draw. */
export const STREAMING = {
  metropolis: byChain,
  "nuts on a model": byChain,
  hmc: byChain,
  slice: byChain,
  gibbs: byChain,
  parallelTempering: byChain,
  particleMetropolis: byChain,
  reversibleJump: (batch) => batch.trace,
  importanceSample: (batch) => [batch.logWeights],
  rejectionSample: (batch) => [batch.get(0), batch.get(1)],
  simulate: (batch) => [batch.get(0), batch.get("delays")],
  "net.sample": (batch) => Object.values(batch.columns),
};

const FULL = new Error("the disk is full");

/** A run whose draws go to `written`. `fault` stands in for the first write that would pass the share `at` of them. */
export function faultyRun(name, at, fault) {
  const [method, given] = CASES[name];
  const options = { ...given, seed: seed(5) };
  const whole = STREAMING[name](method(options)).map((values) => [...values]);
  const written = whole.map(() => []);
  let struck = false;

  function write(batch, first) {
    // No gap, and no repeat of what has been written.
    expect(first).toBe(written[0].length);
    for (const [index, values] of STREAMING[name](batch).entries()) written[index].push(...values);
  }
  function onDraws(batch, first) {
    if (struck || first + batch.samples < at * whole[0].length) return write(batch, first);
    struck = true;
    return fault({ run, write: () => write(batch, first), spoil: () => batch.logWeights?.fill(0) });
  }
  const run = method.start({ ...options, onDraws });
  return {
    run,
    resumed: (resume) => method.start({ ...options, onDraws, resume }),
    expectWhole(result) {
      expect(struck).toBe(true);
      expect(written).toEqual(whole);
      expect(bitsOf(result)).toBe(bitsOf(method({ ...options, onDraws() {} })));
    },
  };
}

export function throws({ spoil }) {
  spoil();
  throw FULL;
}

const FAULTS = {
  throws,
  rejects: () => new Promise((_resolve, reject) => setTimeout(reject, 1, FULL)),
  // biome-ignore lint/suspicious/noThenProperty: this stands for another library's promise.
  "gives a thenable that rejects": () => ({ then: (_resolve, reject) => reject(FULL) }),
};

/** Declares the tests. With no executor, runs finish on this thread. */
export function testDeliveries(executor?) {
  describe.each(Object.keys(STREAMING))("%s loses no draw", (name) => {
    test.each(Object.keys(FAULTS))("if onDraws %s, at the first batch or the last", async (kind) => {
      for (const [at, fromCheckpoint] of [
        [0, false],
        [0, true],
        [1, false],
        [1, true],
      ]) {
        const { run, resumed, expectWhole } = faultyRun(name, at, FAULTS[kind]);
        await expect(run.finish({ executor })).rejects.toBe(FULL);
        expect(run.done).toBe(false);
        expectWhole(await (fromCheckpoint ? resumed(run.checkpoint()) : run).finish({ executor }));
      }
    });

    test.each(["in onDraws", "while its promise is pending"])("from a checkpoint taken %s", async (when) => {
      let bytes: Uint8Array | undefined;
      const { run, resumed, expectWhole } = faultyRun(name, 0.5, async ({ run }) => {
        if (when !== "in onDraws") await new Promise((resolve) => setTimeout(resolve, 1));
        bytes = run.checkpoint();
        throw FULL;
      });
      await expect(run.finish({ executor })).rejects.toBe(FULL);
      expectWhole(await resumed(bytes).finish({ executor }));
    });

    test.each(["succeeds", "fails"])("after an abort during a write that then %s", async (fate) => {
      const controller = new AbortController();
      const { run, expectWhole } = faultyRun(name, 0, async ({ write }) => {
        controller.abort(FULL);
        await new Promise((resolve) => setTimeout(resolve, 2));
        if (fate === "fails") throw FULL;
        write();
      });
      await run.finish({ executor, signal: controller.signal }).catch((error) => expect(error).toBe(FULL));
      expectWhole(await run.finish({ executor }));
    });
  });

  test("an abort gives up on a write that never ends, and its draws come again", async () => {
    const controller = new AbortController();
    const { run, expectWhole } = faultyRun("importanceSample", 0.5, () => {
      setTimeout(() => controller.abort("enough"), 1);
      return new Promise(() => {});
    });
    await expect(run.finish({ executor, signal: controller.signal })).rejects.toBe("enough");
    expectWhole(await run.finish({ executor }));
  });
}
