import fc from "fast-check";
import { drawsFrom, fromJSON, model, nuts, optimize } from "fermiac";
import { parseCsv } from "fermiac/csv";
import { workerPool } from "fermiac/workers";
import { describe, expect, test } from "vitest";
import { codesOf, expectError } from "../../support/errors.js";
import { properties, seed } from "../../support/seeds.js";
import { expectClose } from "./support.js";

const SLOPES = { wild: 2, mutant: 5, rescue: -1 };
const rows = [1, 2, 3, 4].flatMap((dose) =>
  Object.entries(SLOPES).map(([strain, slope]) => ({ strain, dose, rate: slope * dose, note: null })),
);
const slopesOf = (data: typeof rows) =>
  model((m) => {
    const { strain, dose, rate } = m.data("rows", data);
    const mean = m.param("V", m.flat(), { levels: strain }).at(strain).mul(dose);
    m.track("residual", rate.sub(mean));
    m.observe(m.normal(mean, 0.01), rate);
  });
const target = slopesOf(rows);
const fit = nuts({ target, samples: 200, initial: { V: SLOPES }, seed: seed() });
const NEW_ROWS = [
  { strain: "rescue", dose: 10 },
  { strain: "mutant", dose: 20 },
];
/** The predictions' sd is below 0.04, so no seed moves their mean by 0.1. */
const means = (predicted) => predicted.bands("rate").map(({ mean }) => Math.round(5 * mean) / 5);

describe("levels", () => {
  test("name the results, and can be read and given by name", () => {
    expect(
      fit
        .summary()
        .slice(0, 3)
        .map(({ name }) => name),
    ).toEqual(["V[wild]", "V[mutant]", "V[rescue]"]);
    expectClose(fit.expectation(({ V }) => V.mutant).estimate, 5, 1e-3);
    expectError(() => fit.expectation(({ V }) => V.mutnat), "unknown-name", /"mutant"/);
    const { values, standardErrors } = optimize({ target, seed: seed() });
    for (const [level, slope] of Object.entries(SLOPES)) {
      expectClose(values.V[level], slope, 1e-7);
      expectClose(standardErrors.V[level], 0.01 / Math.sqrt(30), 1e-7);
    }
    expect([...target.unconstrain({ V: { rescue: 3, wild: 1, mutant: 2 } })]).toEqual([1, 2, 3]);
    expectError(() => target.unconstrain({ V: { wild: 1 } }), "dimension-mismatch", /level "mutant"/);
    expectError(() => target.unconstrain({ V: { ...SLOPES, tame: 1 } }), "unknown-name", /"tame"/);
  });

  test("come back from workers and checkpoints", async () => {
    const options = { target, samples: 50, initial: { V: SLOPES }, seed: seed() };
    const executor = workerPool({ size: 1 });
    const pooled = await nuts
      .start(options)
      .finish({ executor })
      .finally(() => executor.close());
    expect(pooled.get("V[mutant]")).toEqual(nuts(options).get("V[mutant]"));
    const run = nuts.start(options);
    run.step(20);
    const resume = run.checkpoint();
    expect(nuts({ ...options, resume }).get("V[mutant]")).toEqual(nuts(options).get("V[mutant]"));
    const renamed = slopesOf(rows.map((row) => ({ ...row, strain: row.strain.toUpperCase() })));
    const plain = { samples: 50, seed: seed() };
    const saved = nuts.start({ ...plain, target }).checkpoint();
    expect(() => nuts({ ...plain, target: renamed, resume: saved })).toThrow(/target/);
  });

  test("pass through arithmetic, and name both axes of a matrix", () => {
    const grid = model((m) => {
      const [home, away] = [m.data("home", ["b", "a"]), m.data("away", ["c", "b"])];
      const z = m.param("z", m.normal(0, 1), { levels: [...home.levels, ...away.levels] });
      const skill = m.track("skill", m.exp(m.mul(2, z)).log());
      m.track("edge", skill.at(home).sub(skill.at(away)).add(home.is("a")));
      const A = m.param("A", m.normal(0, 1), { levels: [home, 2] });
      m.track("picked", A.matmul(m.identity(2)).column(1).at("a"));
      m.track("T", A.transpose());
      m.track("both", A.withLevels([home, away]));
      m.track("codes", away.codes(["b", "c"]));
    });
    const point = grid.unconstrain({ z: { a: 0, b: 0, c: 0 }, A: { a: [3, 4], b: [1, 2] } });
    expect(grid.constrain(point)).toMatchObject({
      skill: { a: 0, b: 0, c: 0 },
      picked: 4,
      T: [
        { b: 1, a: 3 },
        { b: 2, a: 4 },
      ],
      both: { b: { c: 1, b: 2 }, a: { c: 3, b: 4 } },
      codes: Float64Array.of(1, 0),
    });
    const { edge } = grid.constrain(grid.unconstrain({ z: { a: 1, b: 10, c: 100 } }));
    for (const [i, value] of [-180, -17].entries()) expectClose(edge[i], value);
    expect(grid.names).toEqual(expect.arrayContaining(["skill[c]", "A[a,1]", "T[0,b]", "both[a,c]"]));
  });

  test("may be any text", () => {
    const awkward = [
      "1",
      "0",
      "2020",
      "0.5",
      "a,b",
      "x[1]",
      "]",
      '"',
      "=1+1",
      "",
      " a",
      "a\nb",
      "__proto__",
      "length",
      "'",
      "%2C",
      "é",
      "a;b",
      "#",
    ];
    const level = fc.oneof(fc.constantFrom(...awkward), fc.string({ unit: "binary", maxLength: 3 }));
    const check = (levels: string[]) => {
      const named = model((m) => {
        m.param(
          "V",
          m.normal(
            levels.map((_, i) => i),
            1e-9,
          ),
          { levels: m.data("g", levels) },
        );
        m.param("A", m.normal(0, 1), { levels: [levels, levels] });
      });
      const draws = named.priorPredictive({ samples: 3, seed: 1 });
      expect(new Set(draws.names).size).toBe(levels.length * (1 + levels.length));
      const [header] = draws
        .toCsv()
        .split("\n")
        .filter((line) => !line.startsWith("#"));
      expect(header.split(",").filter((cell) => /^'?[VA]/.test(cell)).length).toBe(draws.names.length);
      for (const copy of [draws, parseCsv(draws.toCsv()), fromJSON(JSON.stringify(draws))]) {
        expect(copy.names).toEqual(named.names);
        for (const [i, text] of levels.entries())
          expectClose(copy.expectation(({ V }) => V[text]).estimate, i, 1e-6);
      }
      const values = draws.draw(0);
      expect(named.constrain(named.unconstrain(values))).toEqual(values);
      return draws;
    };
    const draws = check(awkward);
    expect(draws.names.slice(0, 5)).toEqual(['V["1"]', 'V["0"]', 'V["2020"]', 'V["0.5"]', 'V["a,b"]']);
    expect(
      ["V[1]", "V[0]", "V[2020]", "V[a,b]"].map((name) => Math.abs(Math.round(draws.get(name)[0]))),
    ).toEqual([0, 1, 2, 4]);
    fc.assert(
      fc.property(fc.uniqueArray(level, { minLength: 1, maxLength: 3 }), (levels) => void check(levels)),
      properties(60),
    );
  });

  test("mistakes name their cause", () => {
    const bad = (define, code, message) =>
      expectError(() => model((m) => define(m, m.data("rows", rows))), code, message);
    bad((m, { strain }) => m.param("V", m.flat(), { size: 3 }).at(strain), "invalid-model", /has no levels/);
    bad((m, { strain }) => m.param("V", m.flat(), { size: strain }), "invalid-model", /levels: column/);
    bad((m, { dose }) => m.param("V", m.flat(), { levels: dose }), "invalid-option", /column of strings/);
    bad(
      (m, { strain }) => m.param("V", m.flat()).mul(strain),
      "invalid-model",
      /"strain" is a column of strings/,
    );
    bad((_, { strain }) => strain.is("wlid"), "unknown-name", /"wlid".*"wild"/);
    bad((_, { does }) => does, "unknown-name", /"dose"/);
    bad((_, { note }) => note, "invalid-option", /rows\[0\]\.note must be a number/);
    const [a, b] = [
      ["x", "y"],
      ["y", "x"],
    ].map((levels) => ({ levels }));
    bad(
      (m) => m.param("a", m.flat(), a).add(m.param("b", m.flat(), b)),
      "dimension-mismatch",
      /levels do not match/,
    );
    expectError(
      () => target.withData({ rows: [rows[0], { ...rows[0], strain: 3 }] }),
      "invalid-option",
      /rows\[1\]\.strain/,
    );
  });
});

describe("predictions at new inputs", () => {
  test("keep each level's meaning in a subset and in another order", () => {
    const columns = { strain: ["rescue", "mutant"], dose: [10, 20], rate: [0, 0] };
    for (const predicted of [
      target.posteriorPredictive(fit, { data: { rows: NEW_ROWS }, seed: seed() }),
      target.withData({ rows: NEW_ROWS }).posteriorPredictive(parseCsv(fit.toCsv()), { seed: seed() }),
      target.withData(columns).posteriorPredictive(fit, { seed: seed() }),
      target
        .withData({ dose: rows.map(() => 0) })
        .withData({ rows: NEW_ROWS })
        .posteriorPredictive(fit, { seed: seed() }),
      slopesOf(NEW_ROWS.map((row) => ({ ...row, rate: 0, note: null }))).posteriorPredictive(fit, {
        seed: seed(),
      }),
    ]) {
      expect(means(predicted)).toEqual([-10, 100]);
      expect(codesOf(predicted)).toEqual([]);
    }
  });

  test("a model made again from other rows takes the fitted levels, or warns if it cannot know them", () => {
    const centred = (groups: string[]) =>
      model((m) => {
        const g = m.data("g", groups);
        const V = m.param(
          "V",
          m.normal(
            [...g.levels].map((level) => level.length),
            1e-9,
          ),
          { levels: g },
        );
        m.observe(
          "y",
          m.normal(V.sub(V.mean()).at(g), 1e-9),
          groups.map(({ length }) => length - 3),
        );
      });
    const draws = nuts({
      target: centred(["a", "bb", "cccccc"]),
      samples: 20,
      initial: { V: [1, 2, 6] },
      seed: 1,
    });
    expectClose(centred(["bb"]).posteriorPredictive(draws, { seed: 1 }).get("y[0]")[0], -1, 1e-6);
    expect(codesOf(centred(["bb"]).posteriorPredictive(parseCsv(draws.toCsv())))).toEqual([
      "mismatched-draws",
    ]);
    expectError(() => centred(["d"]).posteriorPredictive(draws), "unknown-name", /level "d"/);
  });

  test("take a column called length, and no rows at all", () => {
    const fish = model((m) => {
      const { length, weight } = m.data("rows", [{ length: 2, weight: 8 }]);
      m.observe(m.normal(m.param("a", m.normal()).mul(length.pow(3)), 1e-9), weight);
    });
    const at = (rows) =>
      fish.posteriorPredictive(drawsFrom({ a: [1, 1] }), { data: { rows } }).draw(0).weight;
    expectClose(at([{ length: 3 }])[0], 27, 1e-6);
    expect(at([])).toHaveLength(0);
  });

  test("an unseen level or a lacking input is named", () => {
    const at = (data) => () => target.posteriorPredictive(fit, { data });
    expectError(
      at({ rows: [{ strain: "tame", dose: 1 }] }),
      "unknown-name",
      /level "tame", in row 0 of "strain"/,
    );
    expectError(at({ rows: [{ strain: "wild" }] }), "invalid-model", /have no "dose", which the model needs/);
    expectError(at({ rows: [{ dose: 1 }] }), "invalid-model", /have no "strain"/);
  });

  const line = model((m) => {
    const mean = m.param("b", m.normal(0, 10)).mul(m.data("x", [1, 2, 3]));
    m.observe("rate", m.normal(mean, 0.01), [2, 4, 6]);
    m.observe("hits", m.binomial(m.data("n", [9, 9]), 1), [9, 9]);
  });
  const draws = drawsFrom({ b: Array(100).fill(2) });

  test.each([[[5]], [[5, 6]], [[5, 6, 7]], [[5, 6, 7, 8]]])("need no observations at %j", (x) => {
    const predicted = line.posteriorPredictive(draws, { data: { x, n: [1, 2] }, seed: seed() });
    expect(means(predicted)).toEqual(x.map((value) => 2 * value));
    expect(predicted.draw(0).hits).toEqual(Float64Array.of(1, 2));
    expect(line.priorPredictive({ data: { x }, samples: 1 }).draw(0).rate).toHaveLength(x.length);
  });

  test("a model without its observations predicts, and says why it cannot be fitted", () => {
    const ahead = line.withData({ x: [5, 6] });
    expect(means(ahead.posteriorPredictive(draws, { seed: seed() }))).toEqual([10, 12]);
    for (const use of [
      () => nuts({ target: ahead }),
      () => optimize({ target: ahead }),
      () => ahead.logDensity([0]),
      () => ahead.likelihood,
    ])
      expectError(use, "invalid-model", /can only predict, as the values of "rate" do not fit/);
    expectError(() => ahead.withData({ rate: [1, 2, 3] }), "dimension-mismatch", /vector of 3/);
    expect(ahead.withData({ rate: [10, 12] }).logDensity([2])).toBe(
      line.withData({ x: [5, 6], rate: [10, 12] }).logDensity([2]),
    );
    expectError(
      () => nuts({ target: target.withData({ rows: NEW_ROWS }) }),
      "invalid-model",
      /have no "rate"/,
    );
  });
});
