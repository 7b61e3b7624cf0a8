// No public function ignores an argument. The lists of what to try come from the exports and their types, so a new
// function is tried without being named here.
import { readFileSync } from "node:fs";
import * as F from "fermiac";
import { describe, expect, test } from "vitest";
import { INSTANCES } from "../compatibility/instances.js";
import { onBothEngines } from "../support/engines.js";
import { expectError } from "../support/errors.js";

const REPORT = readFileSync("test/compatibility/api-report.md", "utf8");
const ENTRIES = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).exports)
  .filter((path) => !path.includes(".", 1))
  // Its own tests hold it to d3-random, which ignores extra arguments.
  .filter((path) => path !== "./d3")
  .map((path) => `fermiac${path.slice(1)}`);
/** Listeners and hooks of the platform, which give no result to be wrong. */
const LISTENERS = ["init", "dispose", "close", "saveCheckpoint", "serveShards", "toString", "toJSON"];
/** These take any number of arguments, and check each. */
const VARIADIC = ["observe", "reshape"];
const SLIP = /takes no more arguments/;

/** Whether a call with too many arguments is refused for that reason. */
async function refusesExtra(call: (...args: unknown[]) => unknown) {
  try {
    await call(...Array.from({ length: 8 }, () => 0.5));
  } catch (error) {
    return SLIP.test(error.message);
  }
  return false;
}

/** The names of an object's methods that the API report has in some class or interface. */
function publicMethods(object: object) {
  const names = new Set<string>();
  for (let owner = object; owner && owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (typeof value === "function" && name !== "constructor") names.add(name);
    }
  }
  return [...names].filter((name) => ![...LISTENERS, ...VARIADIC].includes(name));
}

/** The text that the API report has for a type, and for the types that it extends. */
function declarationOf(type: string): string {
  const pattern = new RegExp(`^(?:abstract )?(?:class|interface) ${type}\\b(.*)\\n([^]*?)^}`, "gm");
  return Array.from(REPORT.matchAll(pattern), ([, heading, body]) => {
    const base = / extends (\w+)/.exec(heading.replace(/^<.*?>(?= )/, ""))?.[1];
    return body + (base ? declarationOf(base) : "");
  }).join("");
}

describe("an extra argument is an error", () => {
  test.each(ENTRIES)("in every function of %s", async (entry) => {
    const lax: string[] = [];
    const functions = Object.entries(await import(entry)).filter(
      ([name, f]) => /^[a-z]/.test(name) && typeof f === "function",
    );
    for (const [name, f] of functions) {
      if (LISTENERS.includes(name)) continue;
      if (!(await refusesExtra(f))) lax.push(name);
      if (f.start && !(await refusesExtra(f.start))) lax.push(`${name}.start`);
    }
    expect(functions.length).toBeGreaterThan(0);
    expect(lax).toEqual([]);
  });

  test("in every method of every public type", async () => {
    const vector = F.multivariateNormal({ mean: [0], covariance: [1] });
    const univariate = Object.entries(F).flatMap(([name, make]) => {
      if (!new RegExp(`^function ${name}\\(.*\\): UnivariateDistribution;`, "m").test(REPORT)) return [];
      const tries = [
        [],
        [0.5],
        [2, 0.5],
        [2, 3],
        [1, 2, 3],
        [1, 2, 0.5],
        [{ mean: 1, sd: 1 }],
        [{ p10: 1, p50: 2, p90: 3 }],
        [[1, 2]],
        [[F.normal()]],
        [F.normal(), {}],
        [Math.log],
      ];
      for (const args of [...tries, [F.normal(), { forward: Math.exp }]]) {
        try {
          return [make(...args)];
        } catch {}
      }
      throw new Error(`Give ${name} some arguments to try.`);
    });
    const vectors = [vector, F.product([vector]), F.mixture([vector]), F.locationScale(vector, {})];
    const cases = [
      ...Object.entries(INSTANCES),
      ...[...univariate, F.gamma({ shape: 1, rate: 1 }), F.inverseGamma({ shape: 1, scale: 1 })].map((d) => [
        "UnivariateDistribution",
        d,
      ]),
      ...vectors.map((d) => ["Distribution", d]),
    ] as [string, object][];
    const lax: string[] = [];
    let tried = 0;
    for (const [type, instance] of cases) {
      const declared = declarationOf(type);
      for (const name of publicMethods(instance)) {
        const isFamily = type === "Declarations" && name in F && Object.hasOwn(instance, name);
        if (!isFamily && !new RegExp(`^ +(abstract |readonly )?${name}[(<:]`, "m").test(declared)) continue;
        tried++;
        if (!(await refusesExtra((...args) => instance[name](...args)))) lax.push(`${type}.${name}`);
      }
    }
    expect(tried).toBeGreaterThan(400);
    expect(lax).toEqual([]);
  });

  test("in constructors and static methods", async () => {
    const calls = [
      (...args) => new F.Rng(...args),
      (...args) => new F.WasmBuffer(...args),
      F.Rng.fromState,
      F.WasmBuffer.from,
    ];
    expect(await Promise.all(calls.map(refusesExtra))).toEqual([true, true, true, true]);
  });
});

onBothEngines("slips", (F) => {
  const rng = new F.Rng(1);
  const d = F.normal();

  test.each([
    [() => F.categorical([10, 20, 50], [0.7, 0.2, 0.1]), /rng\.choice\(values, \{ weights \}\)/],
    [() => F.beta(2, 5, 10, 50), /beta\(a, b\) .* 10, 50\. .*locationScale/],
    [() => F.beta(2, 5, -1, 0), /locationScale/],
    [() => F.normal(0, 1, { lower: 0 }), /truncated\(d, \{ lower, upper \}\)/],
    [() => F.normal(0, 1, [100, 2]), /d\.fill/],
    [() => F.poisson(3, 1000), /d\.fill/],
    [() => F.poisson(3, rng), SLIP],
    [() => d.sample(rng, 1000), /d\.fill\(new Float64Array\(n\), rng\)/],
    [() => d.cdf(1, false), /survival/],
    [() => rng.normal(0, 1, 100), /normal\(mean, sd\)\.sample/],
    [() => rng.normal(0), /normal\(mean, sd\)\.sample/],
    [() => rng.uniform(-1, 0), /uniform\(lower, upper\)\.sample/],
    [() => rng.integer(1, 7, 10), /fillInteger/],
    [() => rng.jump(3), SLIP],
    [() => F.mean(1, 2, 3), /one array/],
    [() => F.rHat([1, 2], [3, 4], [5, 6]), /array of arrays/],
    [() => F.slice(d, { seed: 1 }), /one object/],
    // A mean of 50,000 and an sd of 10,000 have sigma² = log 1.04, and mu = log 50,000 - sigma² / 2.
    [() => F.logNormal(50000, 10000), /logNormal\(10\.8002, 0\.198042\)/],
    [() => F.integrate({ over: d, f: () => F.logNormal(50000, 10000).sample(rng) }), /logNormal\(10\.8002/],
  ])("slip %# shows the right call", (slip, remedy) => expectError(slip, "invalid-option", remedy));

  test("loops and events may pass what they like", () => {
    const means = [1, 2, 3];
    for (const made of [means.map(F.poisson), Array.from(means, F.poisson), means.map(F.normal)]) {
      expect(made.map((each) => each.mean)).toEqual(means);
    }
    const cdfs = means.map((x) => d.cdf(x));
    expect(means.map(d.cdf, d)).toEqual(cdfs);
    expect(Array.from(means, d.cdf, d)).toEqual(cdfs);
    expect([...Float64Array.from(means).map(d.cdf, d)]).toEqual(cdfs);
    expect(
      [
        [1, 3],
        [2, 8],
      ].map(F.mean),
    ).toEqual([2, 5]);
    expect(Array.from({ length: 3 }, rng.uniform, rng)).toHaveLength(3);
    expect(Array.from({ length: 3 }, d.sample.bind(d, rng))).toHaveLength(3);
    expect(means.map(rng.integer.bind(rng, 4, 5))).toEqual([4, 4, 4]);
    expect(Array.from(means, rng.integer.bind(rng, 4, 5))).toEqual([4, 4, 4]);
    new Set(means).forEach(F.poisson);
    new Map([["a", 1]]).forEach(F.poisson);
    expect(F.normal(0, 1, undefined).mean).toBe(0);
    const [clicked, jumped] = [new F.Rng(1), new F.Rng(1).jump()];
    clicked.jump(new Event("click"));
    expect(clicked.getState()).toEqual(jumped.getState());
    expect([F.normal.length, F.beta.length, d.cdf.length]).toEqual([0, 2, 1]);
  });

  test("the library's own functions serve as its callbacks", () => {
    const run = { target: F.gamma({ shape: 9, rate: 1 }), initial: 9, samples: 50, warmup: 50, seed: 1 };
    const wide = F.uniform(1, 30);
    const bound = { sample: wide.sample.bind(wide), logDensity: wide.logDensity.bind(wide) };
    const written = { sample: (rng) => wide.sample(rng), logDensity: (x) => wide.logDensity(x) };
    const fit = F.metropolis({ ...run, proposal: bound });
    expect(fit.get(0)).toEqual(F.metropolis({ ...run, proposal: written }).get(0));
    expect(fit.predict(F.poisson).mean).toBeCloseTo(F.mean(fit.get(0)), 10);
    expect([0, 0].map(fit.interval, fit)).toEqual([fit.interval(0), fit.interval(0)]);
    const swept = (logDensity) => F.gibbs({ ...run, target: undefined, blocks: [{ logDensity }] }).get(0);
    expect(swept(bound.logDensity)).toEqual(swept(written.logDensity));
  });

  test("a sampler may try a log-normal with any mu", () => {
    const target = (mu) => F.logNormal(mu, 1).logDensity(1) + 1000 * mu;
    expect(F.slice({ target, initial: 1000, samples: 50, seed: 1 }).quantile(0, 0.5)).toBeCloseTo(1000, -1);
  });

  test("a method taken off its object says so", () => {
    const { uniform } = rng;
    expectError(() => uniform(), "unbound-method", /rng\.uniform\(\.\.\.args\)/);
    expectError(() => ({ uniform }).uniform(), "unbound-method", /rng\.uniform/);
    for (const each of [d, F.truncated(d, { lower: 0 }), F.categorical([1, 2])]) {
      const { sample, cdf, logDensity } = each;
      expectError(() => sample(rng), "unbound-method", /d\.sample/);
      expectError(() => [1].map(cdf), "unbound-method", /d\.cdf/);
      expectError(() => logDensity(1), "unbound-method", /d\.logDensity/);
    }
    const broken = F.transformed(d, { forward: (x) => (x > 50 && x < 60 ? null.x : x), inverse: (y) => y });
    expect(() => broken.logDensity(55)).toThrow(TypeError);
  });

  test("a string's items are whole characters", () => {
    const characters = ["🎲", "🃏", "👍🏽", "🇳🇴", "👩‍🔬", "e\u0301", "a"];
    const text = characters.join("");
    expect(rng.choice(text, { size: 7, replace: false }).sort()).toEqual([...characters].sort());
    expect(["🎲", "🃏"]).toContain(rng.choice("🎲🃏"));
    expect(rng.choice("🎲🃏", { weights: [0, 1] })).toBe("🃏");
    expectError(() => rng.shuffle(text), "invalid-option", /\[\.\.\.text\]/);
  });
});

test("a model's builder refuses slips, and serves in loops", () => {
  const build = (define) => () => F.model((m) => define(m, m.param("x", m.normal())));
  expectError(
    build((m) => m.normal(0, 1, { lower: 0 })),
    "invalid-option",
    /options of m\.param/,
  );
  expectError(
    build((m, x) => m.add(x, 1, 2)),
    "invalid-option",
    /chain the calls/,
  );
  expectError(
    build((_, x) => x.log(10)),
    "invalid-option",
    SLIP,
  );
  expectError(
    build((m) => m.logNormal(50000, 10000)),
    "invalid-option",
    /10\.8002/,
  );
  const looped = build((m, x) => m.addLogDensity([x, x, x].map(m.exp).reduce(m.add)))();
  expect(looped.gradient([0])[0]).toBeCloseTo(3, 12);
});

test("a builder's function serves as a transition", () => {
  const logLikelihoodBy = (transitionOf) => {
    const model = F.stateSpace((m) => ({
      initial: m.poisson(9),
      transition: transitionOf(m),
      observation: (_y, x) => m.normal(x, 1),
    }));
    return F.filterSeries({ model, observations: [9, 8], particles: 100, seed: 1 }).logLikelihood;
  };
  expect(logLikelihoodBy((m) => m.poisson)).toBe(logLikelihoodBy((m) => (x) => m.poisson(x)));
});
