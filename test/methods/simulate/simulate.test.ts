import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { Rng } from "fermiac";
import { compile } from "fermiac/compile";
import { workerPool } from "fermiac/workers";
import { afterAll, expect, expectTypeOf, test } from "vitest";
import { onBothEngines, plain, wasm } from "../../support/engines.js";
import { codesOf, expectError } from "../../support/errors.js";
import { properties, seed } from "../../support/seeds.js";
import { expectFit, expectNear } from "../../support/statistics.js";
import { METHODS, thrownBy } from "./cases.js";

const { simulate, normal, pert, uniform, bernoulli, poisson } = wasm;

onBothEngines("simulate", (F) => {
  test.each(METHODS)("%s draws every kind of input, and names every kind of output", (method) => {
    const result = F.simulate({
      inputs: {
        build: F.pert(100, 140, 260),
        tasks: [F.poisson(3), 5],
        shares: F.dirichlet([1, 3]),
        own: { sample: (rng) => rng.uniform() },
        rate: 2,
        sure: F.pert(3, 3, 3),
        flag: true,
        table: [10, 20],
      },
      f: ({ build, tasks, shares, own, rate, sure, flag, table }, rng) => ({
        total: build + rate * (tasks[0] + tasks[1]) + sure + (flag ? table[1] : 0),
        low: own < 0.25,
        path: [shares[1], rng.normal() ** 2],
      }),
      method,
      samples: 8192,
      replicates: method === "sobol" || method === "latin-hypercube" ? 128 : undefined,
      seed: seed(1),
    });
    expect(result.outputs).toEqual(["total", "low", "path[0]", "path[1]"]);
    expect(result.inputs).toEqual([
      "build",
      "tasks[0]",
      "tasks[1]",
      "shares[0]",
      "shares[1]",
      "own",
      "rate",
      "sure",
    ]);
    const rows = result.summary();
    for (const [index, truth] of [920 / 6 + 39, 0.25, 0.75, 1].entries())
      expectNear({ estimate: rows[index].mean, standardError: rows[index].mcse }, truth, rows[index].name);
    expect(result.get("path[0]")).toEqual(result.get("shares[1]"));
    expect(result.warnings).toEqual([]);
  });

  test("a sample's generator gives the draws of an ordinary one, however they are mixed", () => {
    const run = fc.tuple(
      fc.constantFrom("normal", "normal", "uniform", "gamma"),
      fc.integer({ min: 1, max: 1500 }),
    );
    fc.assert(
      fc.property(fc.array(run, { maxLength: 4 }), (runs) => {
        const shape = F.gamma({ shape: 2, rate: 1 });
        const draw = (rng) => {
          let sum = 0;
          for (const [kind, count] of runs)
            for (let i = 0; i < count; i++) sum += kind === "gamma" ? shape.sample(rng) : rng[kind]();
          return sum;
        };
        const f = (_, rng) => {
          const copy = F.Rng.fromState(rng.getState());
          return draw(rng) - draw(copy);
        };
        expect(F.simulate({ f, samples: 3, seed: seed(2) }).get("value")).toEqual(new Float64Array(3));
      }),
      properties(25),
    );
  });
});

test("names are checked by the compiler, and at run time", () => {
  const inputs = { cost: normal(), tasks: [normal(), normal()] };
  const result = simulate({
    inputs,
    f: ({ cost, tasks }) => ({ total: cost + tasks[0], path: [cost, cost], over: cost > 0 }),
    correlations: [["cost", "tasks[1]", 0.5]],
    samples: 100,
  });
  expectTypeOf(result.sensitivity("path[1]")[0].name).toEqualTypeOf<"cost" | `tasks[${number}]`>();
  expect(result.probability(({ total, path }) => total > path[0]).estimate).toBeGreaterThan(0);
  const toleranceOn = { output: "total", quantile: 0.9 } as const;
  const early = simulate({
    inputs,
    f: ({ cost }) => ({ total: cost }),
    tolerance: 1,
    minSamples: 500,
    toleranceOn,
  });
  expect(early.get("total")).toEqual(early.get("cost"));
  const misspelt = [
    // @ts-expect-error
    () => simulate({ inputs, f: ({ cots }) => cots }),
    // @ts-expect-error
    () => simulate({ inputs, f: ({ cost }) => cost, correlations: [["cots", "cost", 0.5]] }),
    // @ts-expect-error
    () => simulate({ inputs, f: ({ cost }) => ({ total: cost }), tolerance: 1, toleranceOn: "totl" }),
    // @ts-expect-error
    () => result.quantile("totl", 0.5),
    // @ts-expect-error
    () => result.probability(({ totl }) => totl > 0),
    // @ts-expect-error
    () => result.sensitivity("totl"),
    // @ts-expect-error
    () => result.bands("total"),
    // @ts-expect-error
    () => simulate({ inputs, f: ({ cost }) => cost, samples: 10, keep: false }).quantile("cost", 0.5),
  ];
  for (const action of misspelt) expectError(action, "unknown-name", /cots|totl|total|cost/);
});

test("an input is its distribution's quantile at the score that a normal of that name gets", () => {
  const drawn = (x) => simulate({ inputs: { x }, f: () => 0, samples: 3000, seed: seed(3) }).get(1);
  const standard = normal();
  const scores = drawn(standard);
  expectFit(scores, (z) => standard.cdf(z));
  const at = (x, z) => (z > 0 ? x.inverseSurvival(standard.survival(z)) : x.quantile(standard.cdf(z)));
  const shape = fc.double({ min: -3, max: 6, noNaN: true }).map(Math.exp);
  const families = fc.oneof(
    fc.tuple(shape, shape).map(([a, b]) => wasm.beta(a, b)),
    shape.map((a) => wasm.gamma({ shape: a, rate: 1 })),
    shape.map((a) => wasm.studentT(a + 0.5)),
    fc.tuple(shape, shape).map(([a, b]) => pert(1000, 1000 + a, 1000 + a + b)),
    shape.map((a) => wasm.logNormal(0, Math.sqrt(a))),
    shape.map((a) => poisson(20 * a)),
    shape.map((a) => wasm.triangular(0, a, 500)),
    shape.map((a) => wasm.mixture([normal(), normal(a, 0.1)], [0.9, 0.1])),
    shape.map((a) => wasm.discrete([-1, 0.5, a + 1], [a, 1e-3, 1])),
  );
  fc.assert(
    fc.property(families, (x) => {
      const values = drawn(x);
      for (let i = 0; i < values.length; i += 13) {
        // The manual promises the exact quantile of a score within 1e-9, but for rounding.
        const rounding = 1e-14 * Math.abs(values[i]);
        const [least, greatest] = [at(x, scores[i] - 1e-9) - rounding, at(x, scores[i] + 1e-9) + rounding];
        if (!(values[i] >= least && values[i] <= greatest))
          throw new Error(`${x} gave ${values[i]} at ${scores[i]}`);
      }
    }),
    properties(30),
  );
});

test.each(METHODS)("%s: scenarios share their random numbers", (method) => {
  const common = { method, samples: 2048, seed: seed(4) };
  const [a, b] = [pert(1, 2, 5), poisson(4)];
  const f = ({ a }, rng) => {
    const first = rng.normal();
    for (let i = 0; i < 20 * a; i++) rng.normal();
    return first;
  };
  const base = simulate({ ...common, inputs: { a, b }, f, correlations: [["a", "b", 0.5]] });
  const wider = { a: pert(1, 2, 9), b };
  // Sobol's axes go to the inputs in order of name.
  const apart = method === "sobol" ? "later" : "_earlier";
  const extra = simulate({
    ...common,
    inputs: { [apart]: uniform(), risk: uniform(), z: normal(), ...wider },
    f,
    correlations: [
      ["z", apart, -1],
      ["risk", "b", 0.3],
      ["b", "a", 0.5],
    ],
  });
  expect(extra.get("b")).toEqual(base.get("b"));
  expect(extra.get("value")).toEqual(base.get("value"));
  const before = base.get("a");
  expect(extra.get("a").every((value, i) => Math.abs(wider.a.cdf(value) - a.cdf(before[i])) < 1e-9)).toBe(
    true,
  );
});

test.each(METHODS)("%s: the order of the inputs and correlations changes no value", (method) => {
  const inputs = Object.entries({
    a: pert(1, 2, 5),
    b: poisson(4),
    c: [normal(), uniform()],
    d: normal(),
    e: 3,
  });
  const pairs = [
    ["a", "b", 0.5],
    ["c[1]", "b", -0.3],
    ["a", "c[1]", 0.1],
    ["c[0]", "d", 1],
  ];
  const columnsOf = (entries, correlations, copula) => {
    const options = { inputs: Object.fromEntries(entries), correlations, copula, method };
    const result = simulate({ ...options, f: (_, rng) => rng.uniform(), samples: 64, seed: seed(10) });
    return [...result.names].sort().map((name) => result.get(name as never));
  };
  const shuffled = <Item>(items: Item[]) => fc.shuffledSubarray(items, { minLength: items.length });
  const flipped = pairs.map(([first, second, rank]) => [second, first, rank]);
  for (const copula of ["gaussian", "t"]) {
    const expected = columnsOf(inputs, pairs, copula);
    fc.assert(
      fc.property(shuffled(inputs), shuffled(flipped), (entries, correlations) => {
        expect(columnsOf(entries, correlations, copula)).toEqual(expected);
      }),
      properties(copula === "t" ? 1 : 5),
    );
  }
});

test("under a t copula and Sobol points, an extra input leaves the shared scale alone", () => {
  const options = {
    correlations: [["a", "b", 0.4]],
    copula: "t",
    method: "sobol",
    samples: 64,
    seed: seed(11),
  };
  const [base, extra] = [{}, { c: normal() }].map((more) =>
    simulate({
      ...options,
      inputs: { ...more, a: normal(), b: normal() },
      f: ({ a, b }) => a + b,
    } as never).get(0),
  );
  expect(extra).toEqual(base);
});

test.each(["plain", "sobol"] as const)(
  "%s: a streamed summary counts each sample once, though batches fail",
  (method) => {
    const options = {
      inputs: { x: pert(1, 2, 5) },
      f: ({ x }) => ({ y: x * x }),
      method,
      replicates: method === "sobol" ? 4 : undefined,
      samples: 2 ** 14,
      seed: seed(12),
    };
    const streamed: number[] = [];
    let calls = 0;
    const run = simulate.start({
      ...options,
      keep: false,
      onDraws(batch, first) {
        // Every batch fails once, after a look at the result so far.
        if (calls++ % 2 === 0) throw new Error(`${run.result().samples}`);
        expect(first).toBe(streamed.length);
        streamed.push(...batch.get("x"));
      },
    });
    for (let tries = 0; !run.done && tries < 200; tries++) {
      try {
        run.step();
      } catch (error) {
        expect(Number(error.message)).toBeGreaterThan(streamed.length);
      }
    }
    expect(streamed).toEqual([...simulate(options).get("x")]);
    expect(JSON.stringify(run.result())).toBe(JSON.stringify(simulate({ ...options, keep: false })));
  },
);

test("Sobol indices read back from JSON, and damage is named", () => {
  const f = ({ a, b }) => ({ y: a + a * b, flat: 1 });
  const indices = wasm.sobolIndices({
    inputs: { a: normal(), b: normal() },
    f,
    samples: 256,
    seed: seed(13),
  });
  const read = wasm.fromJSON(JSON.stringify(indices), "sobol-indices");
  expect(read).toBeInstanceOf(wasm.SobolIndices);
  expect(read.get("flat")[0].total).toBeNaN();
  expect({ ...read }).toEqual({ ...indices });
  const damaged = JSON.stringify(indices).replace("totalError", "other");
  expectError(() => wasm.fromJSON(damaged), "bad-format", /"indices"/);
});

const MODULE = fileURLToPath(new URL("models.cjs", import.meta.url));
const { walk } = createRequire(import.meta.url)(MODULE);
const executor = workerPool({ size: 2, modules: [MODULE] });
afterAll(() => executor.close());

test.each([
  { samples: 5000 },
  { samples: 5000, method: "antithetic", keep: false },
  { method: "sobol", tolerance: 0.1, toleranceOn: { output: "path[3]", quantile: 0.9 }, minSamples: 1000 },
  { method: "latin-hypercube", samples: 4000, keep: false, copula: "t" },
] as const)(
  "%o is the same in steps, from a checkpoint, on workers, as JSON and on either engine",
  async (given) => {
    const optionsOn = (F) =>
      ({
        ...given,
        inputs: { start: F.pert(1, 2, 5), drift: F.poisson(2) },
        correlations: [["start", "drift", -0.4]],
        f: walk,
        seed: seed(5),
      }) as never;
    const options: { f; inputs } = optionsOn(wasm);
    const result = simulate(options);
    const text = JSON.stringify(result);
    const resume = simulate.start(options).step(100).step(700).checkpoint();
    expect(JSON.stringify(simulate({ ...options, resume }))).toBe(text);
    expect(JSON.stringify(await simulate.start(options).finish({ executor }))).toBe(text);
    // The engines add in different orders, so a sum may differ in its last bit.
    expect(String(plain.simulate(optionsOn(plain)))).toBe(String(result));
    expect(String(wasm.fromJSON(text))).toBe(String(result));
    const { start, drift } = options.inputs;
    expectError(
      () => simulate({ ...options, resume, inputs: { drift, start } }),
      "checkpoint-mismatch",
      /order|gives/,
    );
    const f = (inputs, rng) => ({ ...walk(inputs, rng), up: 7 });
    expectError(() => simulate({ ...options, resume, f }), "checkpoint-mismatch", /f gives/);
  },
);

test("a compiled function gives the callback's samples, here and on workers", async () => {
  const f = ({ start, rates, fees, taxed }, rng) => {
    let wealth = start;
    const path = [];
    for (let year = 0; year < 30; year++) {
      if (wealth > 0)
        wealth = Math.max(0, wealth * Math.exp(rates[0] + rates[1] * rng.normal()) - fees[taxed ? 1 : 0]);
      path.push(wealth);
    }
    return { path, ruined: wealth === 0 };
  };
  const inputs = { start: pert(80, 100, 130), rates: [normal(0.04, 0.01), 0.15], fees: [4, 5], taxed: true };
  const options = { inputs, samples: 1500, seed: seed(9) };
  const compiled = { ...options, f: compile(f) };
  const [expected, result] = [simulate({ ...options, f }), simulate(compiled)];
  expect(result.warnings).toEqual(expected.warnings);
  expect(result.draws.every((value, at) => Math.abs(value - expected.draws[at]) < 1e-9 * (1 + value))).toBe(
    true,
  );
  const resume = simulate.start(compiled).step(100).checkpoint();
  expect((await simulate.start({ ...compiled, resume }).finish({ executor })).draws).toEqual(result.draws);
  expect((await simulate.start(compiled).finish({ executor })).draws).toEqual(result.draws);
});

test("a compiled function's NaN is reported with its inputs, and one that cannot compile still runs", () => {
  const inputs = { x: normal(3, 1) };
  const root = compile(({ x }) => ({ root: Math.sqrt(x) }));
  expectError(() => simulate({ inputs, f: root, seed: 1 }), "bad-callback", /NaN for root.*\{ x: -/);
  const f = compile(({ x }) => Number(JSON.stringify(x)));
  const result = simulate({ inputs, f, samples: 500, seed: 1 });
  expect(result.get("value")).toEqual(result.get("x"));
  expect(codesOf(result)).toEqual(["not-compiled"]);
});

test.each([true, false])("a result does not change as its run goes on (keep: %s)", (keep) => {
  const run = simulate.start({
    inputs: { x: normal() },
    f: ({ x }) => x,
    samples: 3000,
    keep,
    seed: new Rng(1),
  });
  const early = run.step(500).result();
  const text = JSON.stringify(early);
  expect(run.step().result().samples).toBe(3000);
  expect(JSON.stringify(early)).toBe(text);
});

test("a tolerance is met by the figure that it is on, at about the cost that theory gives", () => {
  const options = {
    inputs: { x: normal() },
    f: ({ x }) => ({ y: x, wide: 100 * x }),
    minSamples: 1000,
    seed: seed(6),
  };
  const ofMean = simulate({ ...options, tolerance: 0.02, toleranceOn: "y" });
  expect(1.96 * ofMean.summary()[0].mcse).toBeLessThanOrEqual(0.02);
  expect(ofMean.samples).toBeLessThan(1.3 * (1.96 / 0.02) ** 2);
  const ofQuantile = simulate({ ...options, tolerance: 0.02, toleranceOn: { output: "y", quantile: 0.95 } });
  const { estimate, interval } = ofQuantile.quantileEstimate("y", 0.95);
  expect(Math.max(estimate - interval[0], interval[1] - estimate)).toBeLessThanOrEqual(0.02);
  // A 95% quantile's error is 2.11 times a mean's.
  expect(ofQuantile.samples).toBeLessThan(3 * ((1.96 * 2.11) / 0.02) ** 2);
  expect(codesOf(simulate({ ...options, tolerance: 0.02, maxSamples: 20_000 }))).toEqual([
    "tolerance-not-met",
  ]);
});

test("warnings name the outputs whose means cannot be trusted", () => {
  const { warnings } = simulate({
    inputs: { x: normal(), loss: wasm.cauchy(0, 1) },
    f: ({ x, loss }) => ({ fine: x, huge: loss, never: x > 9, path: [1, x] }),
    samples: 20_000,
    seed: seed(7),
  });
  expect(warnings).toEqual([
    { code: "infinite-variance", message: expect.stringContaining("tail of huge is") },
    { code: "constant-integrand", message: expect.stringContaining("value of never,") },
  ]);
});

test.each([
  [() => ({ y: Number.NaN, path: [1, 2] }), /NaN for y/],
  [() => ({ y: 1, path: [1, Infinity] }), /Infinity for path\[1\]/],
  [() => ({ y: 1, path: [1] }), /an array of 1 for path, where it first returned an array of 2/],
  [() => ({ y: [1], path: [1, 2] }), /an array of 1 for y, where it first returned one number/],
  [() => ({ y: "1", path: [1, 2] }), /"1" for y/],
  [() => ({ y: 1 }), /the outputs \["y"\], where/],
  [() => ({ y: 1, path: [1, 2], z: 1 }), /the outputs \["y", "path", "z"\], where/],
  [() => undefined, /undefined, where/],
])("a bad result is reported with the inputs that gave it: %s", (bad, message) => {
  let drawn: number;
  const f = ({ x }, rng) => {
    drawn = rng.uniform();
    return drawn < 1e-3 ? bad() : x > 0 ? { y: x, path: [1, 2] } : { path: [1, 2], y: x };
  };
  const error = thrownBy(() => simulate({ inputs: { x: normal(), n: 2 }, f: f as never, seed: 8 }));
  expect(error.code).toBe("bad-callback");
  expect(error.message).toMatch(message);
  expect(error.message).toContain(`{ x: ${error.cause.inputs.x}, n: 2 }`);
  expect(Rng.fromState(error.cause.rng).uniform()).toBe(drawn);
});

test.each([
  [{ inputs: { x: normal } }, "invalid-option", /inputs.x must be a distribution/],
  [{ inputs: { x: { p5: 1, p95: 2 } } }, "invalid-option", /inputs.x must be/],
  [{ inputs: { x: Number.NaN } }, "invalid-option", /inputs.x must be/],
  [{ inputs: [normal()] }, "invalid-option", /object of named inputs/],
  [{ inputs: { "x[0]": 1 } }, "invalid-option", /cannot name/],
  [{ inputs: { value: bernoulli(0.5) } }, "invalid-option", /both an input and an output/],
  [{ f: async () => 1 }, "bad-callback", /a promise/],
  [{ f: () => ({ a: { b: 1 } }) }, "bad-callback", /an object for a/],
  [{ f: () => [] }, "bad-callback", /empty array/],
  [{ samples: 1e9 }, "too-large", /keep: false/],
  [{ toleranceOn: "value" }, "invalid-option", /unless there is a tolerance/],
  [{ degreesOfFreedom: 3 }, "invalid-option", /copula must be "t"/],
  [{ sample: 3 }, "unknown-option", /samples/],
])("%o is refused", (options, code, message) => {
  expectError(() => simulate({ f: () => 1, ...options } as never), code, message);
});
