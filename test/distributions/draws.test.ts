// Each goodness-of-fit check raises a false alarm with probability 1e-5.
import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { plain, wasm } from "../support/engines.js";
import { seed } from "../support/seeds.js";
import { cases } from "./cases.js";
import { expectDrawsFit } from "./fit.js";

const bytes = (values: Float64Array) => createHash("sha256").update(values).digest("hex").slice(0, 16);

describe.each(cases.map((entry, index) => ({ ...entry, index })))("$title", ({ make, index }) => {
  it("fits its cdf", () => {
    const d = make(wasm);
    expectDrawsFit(d, d.fill(new Float64Array(200_000), new wasm.Rng(seed(index))));
  });

  it("draws one stream, singly or in bulk, on either engine", () => {
    const count = 2100;
    const [single, bulk, plainBulk] = [
      new wasm.Rng(seed(index)),
      new wasm.Rng(seed(index)),
      new plain.Rng(seed(index)),
    ];
    const d = make(wasm);
    const expected = bytes(new Float64Array(count).map(() => d.sample(single)));
    expect(bytes(d.fill(new Float64Array(count), bulk))).toBe(expected);
    expect(bytes(make(plain).fill(new Float64Array(count), plainBulk))).toBe(expected);
    expect([bulk.getState(), plainBulk.getState()]).toEqual([single.getState(), single.getState()]);
  });

  it("has the same density in the table", () => {
    const d = make(wasm);
    const target = (x: number) => d.logDensity(x);
    const run = wasm.importanceSample({ target, proposal: d, samples: 201, seed: seed(index) });
    expect(run.logWeights.every((logWeight) => logWeight === 0)).toBe(true);
  });
});

// These record the streams, so that a change is noticed. The checks above say that they are right.
it("keeps its streams", async () => {
  const lines = cases.map(({ title, make }) => {
    const draws = make(wasm).fill(new Float64Array(4096), new wasm.Rng(1));
    return `${title} ${draws[0]} ${bytes(draws)}\n`;
  });
  await expect(lines.join("")).toMatchFileSnapshot("./fixtures/streams.txt");
});
