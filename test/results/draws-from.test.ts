import { parseCsv } from "fermiac/csv";
import { expect, test } from "vitest";
import { onBothEngines, wasm } from "../support/engines.js";
import { codesOf, expectError } from "../support/errors.js";
import { seed } from "../support/seeds.js";

onBothEngines("drawsFrom", (F) => {
  const rows = [
    { cost: 3, late: true, path: [1, 2], length: 5 },
    { cost: 5, late: false, path: [3, 4], length: 6 },
  ];

  test("rows and columns give the same draws", () => {
    const path = [Float32Array.of(1, 2), [3, 4]];
    const columns = { cost: Int32Array.of(3, 5), late: [true, false], path, length: [5, 6] };
    for (const draws of [F.drawsFrom(rows), F.drawsFrom(columns)]) {
      expect(draws.names).toEqual(["cost", "late", "path[0]", "path[1]", "length"]);
      expect([...draws.draws]).toEqual([3, 1, 1, 2, 5, 5, 0, 3, 4, 6]);
      expect(draws.expectation(({ path }) => path[1]).estimate).toBe(3);
      expect(draws).toBeInstanceOf(F.Draws);
    }
  });

  test("names pick fields, or name the columns of arrays", () => {
    expect(F.drawsFrom([{ id: "a", cost: 3 }], { names: ["cost"] }).names).toEqual(["cost"]);
    expect(F.drawsFrom([1, 2], { names: ["cost"] }).quantile("cost", 0.5)).toBe(1.5);
    expect(F.drawsFrom([[1, 2]]).names).toEqual(["x[0]", "x[1]"]);
    expect([
      ...F.drawsFrom(
        [
          [1, 2],
          [3, 4],
        ],
        { names: ["a", "b"] },
      ).get("b"),
    ]).toEqual([2, 4]);
  });

  test("the numbers are copied", () => {
    const values = Float64Array.of(1, 2, 3);
    const draws = F.drawsFrom(values);
    values.fill(0);
    expect(draws.summary()[0]).toMatchObject({ name: "x", mean: 2, sd: 1, q50: 2, essBulk: 3 });
  });

  test("weights and chains give their own kinds", () => {
    expect(F.drawsFrom([0, 10], { weights: [3, 1] }).summary()[0].mean).toBeCloseTo(2.5, 12);
    expect(F.drawsFrom([0, 10], { logWeights: [-Infinity, 800] }).summary()[0].mean).toBe(10);
    const chains = F.drawsFrom({ a: [1, 2, 3, 4], b: [5, 6, 7, 8] }, { chains: 2 });
    expect(chains.byChain("b").map((chain) => [...chain])).toEqual([
      [5, 6],
      [7, 8],
    ]);
  });

  test("it survives JSON and CSV", () => {
    const draws = F.drawsFrom([...rows, { ...rows[0], cost: Infinity }]);
    const back = F.fromJSON(JSON.stringify(draws), "sample");
    expect(back).toBeInstanceOf(F.Sample);
    expect([back.names, back.draws, back.warnings]).toEqual([draws.names, draws.draws, draws.warnings]);
    expect(codesOf(back)).toEqual(["non-finite-draws"]);
    expect(parseCsv(draws.toCsv()).get("path[1]")).toEqual(draws.get("path[1]"));
    expectError(() => F.fromJSON({ ...draws.toJSON(), chains: 2 }), "bad-format", /"chains"/);
    expectError(
      () => F.fromJSON({ ...draws.toJSON(), groups: { $int32: [0, 1, 9] } }),
      "bad-format",
      /"groups"/,
    );
  });

  test("a column with no variance is warned of", () => {
    const uniforms = Array.from({ length: 10_000 }, (_, i) => (i + 0.5) / 10_000);
    const draws = F.drawsFrom({ light: uniforms.map((u) => -Math.log(u)), wild: uniforms.map((u) => 1 / u) });
    expect(draws.warnings).toMatchObject([
      { code: "heavy-tail", message: expect.stringMatching(/in wild \(/) },
    ]);
  });

  test.each([
    [[], {}, /at least one draw/],
    ["1,2", {}, /data must be/],
    [new Map([["a", [1]]]), {}, /data must be/],
    [[1, Number.NaN], {}, /data\[1\] must be a number/],
    [[{ a: 1 }, { b: 1 }], {}, /data\[1\]\.a.*undefined/],
    [[{ a: 1 }, null], {}, /data\[1\] must be an object/],
    [[{ a: "1" }], {}, /data\[0\]\.a.*convert text/],
    [{ a: [1, 2], b: [1] }, {}, /length of "b" must be 2/],
    [{ a: 1 }, {}, /column "a"/],
    [{ a: [[1, 2], [1]] }, {}, /a\[1\] must be an array of 2/],
    [{ a: [[1]], "a[0]": [1] }, {}, /all different/],
    [[[1, 2]], { names: ["a"] }, /one for each name/],
    [[1, 2], { weights: [1] }, /length of weights/],
    [[1, 2], { weights: [1, -1] }, /weights\[1\]/],
    [[1, 2], { weights: [1, 1], chains: 1 }, /only one of weights and chains/],
    [[1, 2, 3], { chains: 2 }, /divisor/],
  ])("%j with %j is refused", (data, options, message) => {
    expectError(() => F.drawsFrom(data as never, options), "invalid-option", message);
  });
});

test("a model's predictions are Draws, whose errors allow for the chains behind them", () => {
  const F = wasm;
  const target = F.model((m) => m.observe("y", m.normal(m.param("mu", m.normal(0, 5)), 1), [1, 3, 2]));
  const chains = F.metropolis({ target, samples: 1000, seed: seed(1) });
  const predicted = target.posteriorPredictive(chains, { seed: seed(2) });
  expect(predicted).toBeInstanceOf(F.Draws);
  expect(predicted.summary()[0].mcse).toBeCloseTo(chains.summary()[0].mcse, 10);
  expect(F.fromJSON(JSON.stringify(predicted)).bands("y")).toEqual(predicted.bands("y"));
  expect(target.priorPredictive({ samples: 50, seed: 1 }).summary()[0].essBulk).toBe(50);

  // What programs could do with predictions when they were plain objects.
  predicted.names.reverse();
  expect(predicted.names).toEqual(["mu", "y[0]", "y[1]", "y[2]"]);
  expect({ ...predicted }).toMatchObject({ samples: 4000, warnings: [] });
  const next = chains.predict(({ mu }) => F.normal(mu, 1), { samples: 8, seed: 1 });
  const { density, draws, mean, sd } = { ...next };
  expect(density(2)).toBe(next.density(2));
  expect(JSON.parse(JSON.stringify(next))).toMatchObject({ draws: { ...draws }, mean, sd });
  expect(F.fromJSON(JSON.stringify(next)).get("x")).toEqual(draws);
  expect(next).toBeInstanceOf(F.Draws);
  expect(chains.predict(() => 1, { samples: 0 }).mean).toBe(1);
});
