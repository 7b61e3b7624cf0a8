// Compiled functions in each place that takes a numeric callback, on workers and in checkpoints. A statistical check
// allows 4.5 standard errors, so it fails by chance about once in 100,000 runs.
import * as fermiac from "fermiac";
import { compile } from "fermiac/compile";
import { workerPool } from "fermiac/workers";
import { afterAll, describe, expect, test } from "vitest";
import { codesOf, expectError } from "../../support/errors.js";
import { seed } from "../../support/seeds.js";

const {
  adaptiveImportanceSample,
  anneal,
  categorical,
  filterSeries,
  gamma,
  importanceSample,
  integrate,
  metropolis,
} = fermiac;
const { model, normal, nuts, particleFilter, particleMetropolis, poisson, reversibleJump, smc } = fermiac;
const strictly = (fn, uses?) => compile(fn, uses, { strict: true });
const same = (fn, _uses?) => fn;
let made = 0;
const uncompilable = (fn) => compile(Object.defineProperty(fn.bind(null), "name", { value: `f${made++}` }));
const square = { lower: [0, 0], upper: [1, 1] };
const observations = [0.3, 1.1, null, 0.4, -0.8, 0.1];
const y = [0.5, 1.5, 0.2];

function walk(wrap, drift = 0.25) {
  return {
    initial: normal(0, 1),
    transition: wrap(
      (x, rng) => x + drift + 0.5 * rng.normal(),
      () => ({ drift }),
    ),
    observation: wrap(
      (value, x) => normal(x, 0.8).logDensity(value),
      () => ({ normal }),
    ),
  };
}

/** The Kalman filter's log likelihood for `walk`. */
function exactLikelihood(drift: number): number {
  let [centre, spread, total] = [-drift, 0.75, 0];
  for (const value of observations) {
    [centre, spread] = [centre + drift, spread + 0.25];
    if (value === null) continue;
    total += normal(centre, Math.sqrt(spread + 0.64)).logDensity(value);
    const gain = spread / (spread + 0.64);
    [centre, spread] = [centre + gain * (value - centre), spread * (1 - gain)];
  }
  return total;
}

const likelihood = ([a]) => y.reduce((total, value) => total - (value - a) ** 2, 0);
const hierarchy = model((m) => {
  m.param("mu", m.normal(0, 1));
  m.param("theta", m.halfNormal(), { size: 2 });
});

/** Each gives a method, its options, and the numbers to compare. */
const CASES = {
  integrate: (wrap) => [
    integrate,
    {
      f: wrap(([a, b]) => [Math.exp(a * b), a < b]),
      over: square,
      samples: 20_000,
      controls: [{ f: wrap(([a, b]) => a * b), mean: 0.25 }],
    },
    (result) => result.estimate,
  ],
  "integrate with a loop": (wrap) => [
    integrate,
    {
      f: wrap((x) => {
        let steps = 0;
        for (let z = x; z < 4; z = 2 * z + 0.1) steps++;
        return steps;
      }),
      over: { lower: 0, upper: 1 },
      samples: 5000,
    },
    (result) => result.estimate,
  ],
  importance: (wrap) => [
    importanceSample,
    { target: wrap((x) => -Math.abs(x) - x * x), proposal: normal(), samples: 5000 },
    (result) => result.logNormalizer,
  ],
  "adaptive importance": (wrap) => [
    adaptiveImportanceSample,
    {
      target: hierarchy,
      f: wrap(({ mu }) => mu),
      score: wrap((point) => point.mu + point.theta[1]),
      threshold: 5,
      samples: 5000,
    },
    (result) => result.estimate * 1e3,
  ],
  anneal: (wrap) => [
    anneal,
    { f: wrap(([a, b]) => 1 + (a - 0.3) ** 2 + (b - 0.6) ** 2), over: square, steps: 2000 },
    (result) => result.value,
  ],
  smc: (wrap) => [
    smc,
    { prior: fermiac.product([normal()]), likelihood: wrap(likelihood, () => ({ y })), particles: 500 },
    (result) => result.logEvidence,
  ],
  "reversible jump": (wrap) => [
    reversibleJump,
    {
      models: {
        none: { target: wrap(() => -1), dimension: 0 },
        one: { target: wrap(likelihood, () => ({ y })), dimension: 1 },
      },
      moves: [
        {
          from: "none",
          to: "one",
          auxiliary: normal(),
          forward: (_x, u) => u,
          reverse: (x) => x,
          logJacobian: () => 0,
        },
      ],
      initial: { model: "one", x: [0] },
      samples: 300,
      warmup: 100,
    },
    (result) => result.models.map(({ probability }) => probability),
  ],
  // Recursion runs as scalar code, which makes the callback's own draws.
  "a filter with recursion": (wrap) => [
    filterSeries,
    {
      initial: [1, 0],
      transition: wrap(
        ([level, count], rng, { rate }, step) => {
          const positive = (x) => (x < 0 ? positive(gamma({ shape: 2, rate }).sample(rng) - 0.5) : x);
          return [
            positive(level + rng.normal()),
            count + poisson(step).sample(rng) + rng.integer(0, 3) + categorical([1, rate]).sample(rng),
          ];
        },
        () => ({ gamma, poisson, categorical }),
      ),
      observation: wrap(([a, b], x) => -((a - x[0]) ** 2) - 0.01 * (b - x[1]) ** 2),
      observations: [
        [1, 0],
        [2, 3],
        [0.5, 7],
      ],
      inputs: [{ rate: 1 }, { rate: 2 }, { rate: 3 }],
      particles: 300,
    },
    (result) => result.logLikelihood,
  ],
};

const pool = workerPool({ size: 2 });
afterAll(() => pool.close());

describe.each(Object.entries(CASES))("%s", (name, make) => {
  const numbersOf = (wrap): number[] => {
    const [method, options, read] = make(wrap);
    const value = read(method({ ...options, seed: 1 }));
    return typeof value === "number" ? [value] : Array.from(value);
  };

  test("gives the callback's answer without calling it", () => {
    const expected = numbersOf(same);
    expect(expected.length).toBeGreaterThan(0);
    let calls = 0;
    const counted = (fn, uses) => {
      const compiled = strictly(fn, uses);
      return new Proxy(compiled, { apply: (_, __, args) => ++calls && compiled(...args) });
    };
    expect(numbersOf(counted)).toEqual(expected.map((value) => expect.closeTo(value, 6)));
    // A model of no dimensions has only one value, which stays with JavaScript.
    if (name !== "reversible jump") expect(calls).toBe(0);
  });

  test("warns once if it runs as a callback", () => {
    const [method, options] = make(uncompilable);
    const messages = method({ ...options, seed: 1 }).warnings.filter(({ code }) => code === "not-compiled");
    expect(messages.length).toBeGreaterThan(0);
    expect(new Set(messages.map(({ message }) => message)).size).toBe(messages.length);
  });

  // Its moves are closures.
  test.skipIf(name === "reversible jump")("gives the same bits on workers, with no module", async () => {
    const [method, options, read] = make(strictly);
    const there = await method.start({ ...options, seed: 1 }).finish({ executor: pool });
    expect(read(there)).toEqual(read(method({ ...options, seed: 1 })));
  });
});

test("a filter that draws in vector code has the exact likelihood, here and on workers", async () => {
  const options = { ...walk(strictly), observations, particles: 5000, seed: seed(1) };
  const { logLikelihood, logLikelihoodError } = filterSeries(options);
  expect(Math.abs(logLikelihood - exactLikelihood(0.25))).toBeLessThan(4.5 * logLikelihoodError);
  expect((await filterSeries.start(options).finish({ executor: pool })).logLikelihood).toBe(logLikelihood);
});

test("vector code draws from the right distributions, inside branches too", () => {
  const transition = strictly(
    (_x, rng) => [
      rng.uniform() < 0.3 ? gamma({ shape: 2, scale: 3 }).sample(rng) : rng.integer(1, 4),
      poisson(2 + rng.uniform()).sample(rng),
      categorical([1, 2, 5]).sample(rng),
    ],
    () => ({ gamma, poisson, categorical }),
  );
  const filter = particleFilter({ initial: [0, 0, 0], transition, observation: () => 0, seed: seed(2) });
  filter.step();
  filter.step();
  for (const [axis, exact] of [3.2, 2.5, 1.5].entries()) {
    const values = filter.particles.filter((_, at) => at % 3 === axis);
    expect(Math.abs(fermiac.mean(values) - exact)).toBeLessThan(
      4.5 * Math.sqrt(fermiac.variance(values) / values.length),
    );
  }
});

test("a filter's loop that draws runs across lanes, with the right distribution", () => {
  // The count of uniforms whose sum first passes 1 has the mean e.
  const transition = strictly((_x, rng) => {
    let count = 0;
    for (let total = 0; total < 1; total += rng.uniform()) count++;
    return count;
  });
  const filter = particleFilter({
    initial: 0,
    transition,
    observation: () => 0,
    particles: 20_000,
    seed: seed(3),
  });
  filter.step();
  filter.step();
  // The false-alarm rate is 7e-6.
  const error = Math.sqrt((3 * Math.E - Math.E ** 2) / 20_000);
  expect(Math.abs(fermiac.mean(filter.particles) - Math.E)).toBeLessThan(4.5 * error);
});

test("across points, whole numbers stay exact and errors are the function's", () => {
  const moved = (transition, initial) => {
    const filter = particleFilter({ initial, transition, observation: () => 0, particles: 2000, seed: 1 });
    filter.step();
    filter.step();
    return filter.particles;
  };
  expect(
    moved(
      strictly((x) => Math.floor(x / 49)),
      49,
    )[0],
  ).toBe(1);
  const risky = strictly(
    (x, rng) => normal(0, x + rng.normal()).sample(rng),
    () => ({ normal }),
  );
  expectError(() => moved(risky, 2), "invalid-option", /normal: sd must be/);
  const guarded = strictly(
    (x, rng) => (x < 0 ? 7 : poisson(x).sample(rng)),
    () => ({ poisson }),
  );
  expect(moved(guarded, -1)[0]).toBe(7);
  const over = { lower: -1, upper: 1 };
  expectError(
    () => integrate({ f: strictly((x) => Math.log(x)), over, seed: 1 }),
    "bad-callback",
    /f gave NaN/,
  );
});

test("anneal refuses an f of -Infinity, as it does from a callback", () => {
  const f = strictly((x) => (x < 0.5 ? -Infinity : x));
  const options = { f, over: { lower: 0, upper: 1 }, initial: 0.9, seed: 1 };
  expectError(() => anneal(options), "bad-callback", /f gave -Infinity/);
});

test("a compiled function can be another's helper", () => {
  const inner = strictly(likelihood, () => ({ y }));
  const target = strictly(
    (x) => inner(x) - x[0] ** 2,
    () => ({ inner, y }),
  );
  expect(nuts({ target, initial: [0], samples: 10, warmup: 10, seed: 1 }).details.gradient).toBe("compiled");
});

test("particleMetropolis compiles each new pair of callbacks with its own numbers", () => {
  const run = (wrap, samples) =>
    particleMetropolis({
      prior: normal(0, 1),
      model: (drift) => walk(wrap, drift),
      observations,
      particles: 100,
      chains: 1,
      warmup: 50,
      samples,
      seed: seed(3),
    });
  const grid = Array.from({ length: 601 }, (_, i) => i / 100 - 3);
  const exact = fermiac.mean(
    grid,
    grid.map((drift) => Math.exp(exactLikelihood(drift) - (drift * drift) / 2)),
  );
  const chains = run(strictly, 500);
  const { estimate, standardError } = chains.expectation((drift) => drift);
  expect(Math.abs(estimate - exact)).toBeLessThan(4.5 * standardError);
  // The posterior's sd is about 0.28, and the prior's is 1.
  expect(Math.sqrt(fermiac.variance(chains.get(0)))).toBeLessThan(0.5);
  expect(codesOf(run(uncompilable, 5))).toContain("not-compiled");
});

test("a function that ran as a callback cannot be sent, and the error says why", async () => {
  const run = metropolis.start({ target: compile(likelihood), initial: [0], seed: 1 });
  await expect(run.finish({ executor: pool })).rejects.toThrow(/if it ran compiled.*y is defined outside/);
});

test("a checkpoint compares a compiled function by its program and data", () => {
  const options = { initial: [0], samples: 50, warmup: 50, seed: 1 };
  const target = strictly(likelihood, () => ({ y }));
  const resume = metropolis
    .start({ ...options, target })
    .step(60)
    .checkpoint();
  const renamed = (data) =>
    strictly(
      ([centre]) => data.reduce((sum, datum) => sum - (datum - centre) ** 2, 0),
      () => ({ data }),
    );
  expect(metropolis({ ...options, target: renamed([...y]), resume }).get(0)).toEqual(
    metropolis({ ...options, target }).get(0),
  );
  expectError(
    () => metropolis({ ...options, target: renamed([0.5, 1.5, 0.2 + 1e-13]), resume }),
    "checkpoint-mismatch",
    /target/,
  );
});

test("nuts suggests compile only after many finite differences", () => {
  const target = (x) => {
    let total = 0;
    for (let i = 0; i < x.length; i++) total -= x[i] * x[i];
    return total;
  };
  const options = { initial: new Array(20).fill(0), seed: 1 };
  expect(codesOf(nuts({ ...options, target }))).not.toContain("slow-gradient");
  expect(codesOf(nuts({ ...options, target, samples: 8000 }))).toContain("slow-gradient");
});
