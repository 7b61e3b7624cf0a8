import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { onBothEngines, wasm } from "../../support/engines.js";
import { codesOf, expectError } from "../../support/errors.js";
import { seed } from "../../support/seeds.js";
import { expectCounts, expectRate, expectRelative, Z_LIMIT } from "../../support/statistics.js";

const { a, b, c, cases } = JSON.parse(
  readFileSync(new URL("fixtures/scipy_intervals.json", import.meta.url), "utf8"),
);
const upTo = (length: number) => Array.from({ length }, (_, i) => i);

const PROBLEMS = {
  mean: { data: a, statistic: wasm.mean },
  median: { data: Float64Array.from(a), statistic: wasm.median },
  sd: { data: b, statistic: wasm.sd },
  ratio: { data: [a, b], statistic: (x, y) => wasm.mean(x) / wasm.mean(y) },
  correlation: { data: { a, c }, statistic: (each) => wasm.correlation(each.a, each.c), paired: true },
};

test.each(Object.keys(PROBLEMS))("the intervals of a %s are SciPy's", (name) => {
  const samples = 30_000;
  const result = wasm.bootstrap({ ...PROBLEMS[name], samples, seed: seed(1) });
  expectRelative(result.estimate, cases[name].estimate, 1e-12);
  expectRelative(result.standardError, cases[name].standardError, 0.025);
  const saved = result.toJSON();
  for (const method of ["bca", "percentile", "basic"]) {
    const other = wasm.fromJSON(
      { ...saved, bootstrap: { ...(saved.bootstrap as object), method } },
      "bootstrap",
    );
    for (const side of [0, 1]) {
      // Compare the ends by their ranks, whose error is binomial. BCa's estimated bias adds under half as much again.
      const [ours, theirs] = [other.confidenceInterval, cases[name][method]].map((ends) =>
        method === "basic" ? 2 * result.estimate - ends[side] : ends[side],
      );
      const between = { above: Math.min(ours, theirs) + 1e-9, below: Math.max(ours, theirs) - 1e-9 };
      const gap = between.above < between.below ? result.probability(0, between).estimate : 0;
      const p = result.probability(0, { atMost: theirs }).estimate;
      expect(gap, `${method} ${side}`).toBeLessThan(1.5 * Z_LIMIT * Math.sqrt((p * (1 - p)) / samples));
    }
  }
});

onBothEngines("bootstrap", (F) => {
  const run = (options) => F.bootstrap({ samples: 1000, seed: seed(2), ...options });
  const accelerationOf = (result) => result.toJSON().bootstrap.accelerations.$float64[0];
  /** For a mean, the acceleration is the data's skewness over 6 √n. */
  const skewRule = (values: number[]) => {
    const centre = F.mean(values);
    const power = (k: number) => F.sum(values.map((x) => (x - centre) ** k));
    return power(3) / (6 * power(2) ** 1.5);
  };

  test("the acceleration of a mean has its closed form, even with fewer resamples than observations", () => {
    for (const samples of [7, 1000])
      expectRelative(accelerationOf(run({ data: a, statistic: F.mean, samples })), skewRule(a), 1e-10);
  });

  test.runIf(F === wasm)("the acceleration of many sorted observations comes from groups", () => {
    const data = Float64Array.from(upTo(15_000), (i) => -Math.log((i + 0.5) / 15_000));
    // Chance in the grouping moves the acceleration by about 0.4 / 10,000 here, which is 1.5% of it.
    expectRelative(accelerationOf(run({ data, statistic: F.mean, samples: 10 })), skewRule([...data]), 0.07);
  });

  test("rows stay whole, and give what paired columns do", () => {
    const rows = a.map((x, i) => ({ x, y: c[i] }));
    const byRow = run({ data: rows, statistic: (some) => F.mean(some.map(({ x, y }) => x * y)) });
    const byColumn = run({
      data: [a, c],
      paired: true,
      statistic: (x, y) => F.mean(x.map((v, i) => v * y[i])),
    });
    expect(byRow.confidenceInterval).toEqual(byColumn.confidenceInterval);
  });

  test("several figures keep their form, and survive JSON", () => {
    const single = run({ data: a, statistic: F.median });
    const named = F.bootstrap({
      data: a as number[],
      statistic: (x) => ({ mid: F.median(x), sd: F.sd(x) }),
      samples: 1000,
      seed: seed(2),
    });
    const listed = run({ data: a, statistic: (x) => F.quantile(x, [0.25, 0.5]) });
    expect([named.names, listed.names]).toEqual([
      ["mid", "sd"],
      ["value[0]", "value[1]"],
    ]);
    expect(named.confidenceInterval.mid).toEqual(single.confidenceInterval);
    expect(listed.confidenceInterval[1]).toEqual(single.confidenceInterval);
    const back = F.fromJSON(JSON.stringify(named), "bootstrap");
    expect([back.confidenceInterval, back.bias, String(back)]).toEqual([
      named.confidenceInterval,
      named.bias,
      String(named),
    ]);
    expect(String(named)).toMatch(/^1000 resamples, 95% BCa interval\nname +estimate.*\nmid /);
    expectError(() => F.fromJSON(F.drawsFrom([1]).toJSON(), "bootstrap"), "bad-format", /"sample"/);
  });

  test("a statistic may sort or shorten its array, and the data are left alone", () => {
    const data = [...a];
    const trimmed = (x: number[]) => F.mean(x.sort((p, q) => p - q).splice(2, x.length - 4));
    const careful = run({ data, statistic: (x) => trimmed([...x]) });
    expect(run({ data, statistic: trimmed }).confidenceInterval).toEqual(careful.confidenceInterval);
    expect(data).toEqual(a);
  });

  test("a run that is stopped early says which interval it has, and resumes to the same end", () => {
    const options = { data: upTo(300).map(Math.sin), statistic: F.mean, samples: 600, seed: seed(4) };
    const started = F.bootstrap.start(options).step(1);
    expect(started.result().method).toBe("percentile");
    const resume = started.checkpoint();
    expect(F.bootstrap({ ...options, resume }).toJSON()).toEqual(F.bootstrap(options).toJSON());
    expectError(
      () => F.bootstrap({ ...options, statistic: F.sd, resume }),
      "checkpoint-mismatch",
      /statistic/,
    );
  });

  test("blocks give a series' mean its error, and leaving them out is warned of", () => {
    const series = new F.Rng(seed(5)).fillNormal(new Float64Array(500));
    for (let i = 1; i < series.length; i++) series[i] += 0.7 * series[i - 1];
    expect(run({ data: series, statistic: F.mean }).warnings).toMatchObject([
      { code: "dependent-data", message: expect.stringMatching(/blockLength to about \d\d/) },
    ]);
    // The variance of the resampled mean is that of the 500 circular blocks' means, over the 25 that are drawn.
    const means = upTo(500).map((start) => F.mean(upTo(20).map((i) => series[(start + i) % 500])));
    for (const method of [undefined, "bca"]) {
      const blocked = run({ data: series, statistic: F.mean, blockLength: 20, samples: 4000, method });
      expectRelative(blocked.standardError, F.sd(means) / 5, 0.055);
      expect([blocked.method, blocked.warnings]).toEqual([method ?? "percentile", []]);
    }
  });

  const skewed = upTo(30).map((i) => F.logNormal(0, 1).quantile((i + 0.5) / 30));
  const outlier = [...upTo(29).map((i) => (i * i) % 7), 1000];
  test.each([
    ["degenerate-bootstrap", /same in every/, { data: upTo(20).fill(0.1), statistic: F.mean }],
    ["degenerate-bootstrap", /never above/, { data: a, statistic: (x) => Math.max(...x) }],
    ["degenerate-bootstrap", /no BCa/, { data: a, statistic: (x) => new Set(x).size }],
    ["degenerate-bootstrap", /over half/, { data: upTo(31).map((i) => i % 3), statistic: F.median }],
    ["degenerate-bootstrap", /one observation/, { data: outlier, statistic: F.mean }],
    ["skewed-sample", /sways the statistic/, { data: skewed, statistic: F.mean }],
    [
      "skewed-sample",
      /sways m\./,
      { data: skewed, statistic: (x) => ({ m: F.mean(x), q: F.median(x) }), method: "percentile" },
    ],
    ["small-sample", /only 5 observations/, { data: a.slice(0, 5), statistic: F.mean }],
    ["small-sample", /only 3 blocks/, { data: a, statistic: F.mean, blockLength: 10 }],
    [
      "dependent-data",
      /paired: true/,
      { data: [a, a.map((x) => x + 1)], statistic: (x, y) => F.mean(x) - F.mean(y) },
    ],
    ["nan-draws", /left out/, { data: a, statistic: (x) => F.mean(x) + (x.includes(a[0]) ? 0 : Number.NaN) }],
    ["non-finite-draws", /infinite/, { data: a, statistic: (x) => 1 / x.filter((v) => v === a[0]).length }],
    ["few-events", /Raise samples/, { data: a, statistic: F.mean, samples: 100 }],
  ])("warns of %s: %s", (code, message, options) => {
    const result = run(options);
    expect(result.warnings).toContainEqual({ code, message: expect.stringMatching(message) });
    expect(result.confidenceInterval).not.toContain(Number.NaN);
  });

  test("each value is drawn equally often, and typed, plain and row data get the same resamples", () => {
    // The lengths are odd, and on either side of the most that a kernel draws at a time.
    for (const [length, samples] of [
      [7, 3000],
      [16_385, 2],
    ]) {
      const values = upTo(length);
      const [typed, ...others] = [Float64Array.from(values), values, values.map(String)].map((data) => {
        const drawn: number[] = [];
        const statistic = (x) => drawn.push(...Array.from(x, Number));
        F.bootstrap({ data, statistic, samples, method: "percentile", seed: seed(20) });
        return drawn.slice(length);
      });
      for (const other of others) expect(other.join()).toBe(typed.join());
      for (const share of [1 / 7, 3 / 7, 6 / 7]) {
        const bound = Math.round(share * length);
        expectRate(typed.filter((x) => x < bound).length, samples * length, bound / length);
      }
    }
  });

  test("ordinary data raise no warning, sorted or not", () => {
    for (const data of [a, [...a].sort((x, y) => x - y)])
      expect(codesOf(run({ data, statistic: F.median, samples: 4000 }))).toEqual([]);
  });

  test.each([
    ["invalid-option", /at least two/, { data: [1] }],
    ["invalid-option", /data\[1\].*missing/, { data: [1, Number.NaN] }],
    ["invalid-option", /data\[0\] must be a number/, { data: [null, 1, 2] }],
    ["invalid-option", /data\.b/, { data: { a, b: 3 } }],
    ["invalid-option", /as weights/, { data: [a, c] }],
    ["invalid-option", /paired must be true/, { data: [a, c], statistic: F.correlation }],
    ["invalid-option", /paired samples/, { data: { a, b }, paired: true }],
    ["invalid-option", /blockLength.*1 to 30/, { blockLength: 31 }],
    ["invalid-option", /blockLength/, { blockMethod: "moving" }],
    ["invalid-option", /"bca"/, { method: "BCa" }],
    ["unknown-option", /"resamples"/, { resamples: 10 }],
    ["too-large", /fewer samples/, { samples: 2 ** 30 }],
    ["bad-callback", /as they are/, { statistic: () => Number.NaN }],
    ["bad-callback", /a promise/, { statistic: async () => 1 }],
    ["bad-callback", /same form/, { statistic: (x) => [...new Set(x)] }],
  ])("refuses with %s: %s", (code, message, options) => {
    expectError(() => run({ data: a, statistic: F.mean, ...options }), code, message);
  });

  test("rng.blocks draws runs of neighbours, by each method's rule", () => {
    const draw = (blockMethod) =>
      new F.Rng(seed(6)).blocks(upTo(10), { blockLength: 4, size: 20_000, blockMethod });
    const breaks = (x: number[]) => upTo(x.length).filter((i) => i > 0 && x[i] !== (x[i - 1] + 1) % 10);
    const starts = (x: number[], count: number) =>
      upTo(count).map((value) => x.filter((v, i) => i % 4 === 0 && v === value).length);
    const [circular, moving, stationary] = [undefined, "moving", "stationary"].map(draw);
    for (const x of [circular, moving]) expect(breaks(x).every((i) => i % 4 === 0)).toBe(true);
    expectCounts(starts(circular, 10), Array(10).fill(1 / 10));
    expectCounts(starts(moving, 7), Array(7).fill(1 / 7));
    expect(F.sum(starts(moving, 7))).toBe(5000);
    // A new block starts a quarter of the time, and one in ten of those happens to carry on from the last.
    expectRate(breaks(stationary).length, 19_999, 0.25 * 0.9);
    expect(new F.Rng(1).blocks(["a", "b", "c"], { blockLength: 2 })).toHaveLength(3);
    expectError(
      () => new F.Rng(1).blocks([1, 2], { blockLength: 3 }),
      "invalid-option",
      /rng.blocks: blockLength/,
    );
  });
});
