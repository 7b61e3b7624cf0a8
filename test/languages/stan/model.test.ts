import * as F from "fermiac";
import { parseCsv } from "fermiac/csv";
import { stanModel } from "fermiac/stan";
import { workerPool } from "fermiac/workers";
import { afterAll, describe, expect, test } from "vitest";
import { codesOf, expectError } from "../../support/errors.js";
import { seed } from "../../support/seeds.js";
import { expectFit, expectNear } from "../../support/statistics.js";

const executor = workerPool({ size: 2 });
afterAll(() => executor.close());

const SOURCE = `
  data { int N; vector[N] y; }
  parameters { real mu; real<lower=0> rate; }
  transformed parameters { matrix[2, 2] m = [[mu, 1], [2, rate]]; }
  model { mu ~ normal(0, 2); rate ~ gamma(3, 2); y ~ normal(mu, 1); }
  generated quantities { real noise = normal_rng(0, 1); array[2] tuple(int, vector[1]) pair = {(1, [mu]'), (2, [5]')}; }`;
const y = [0.5, 1.5, 2.5];
// The posterior of mu is normal, and rate keeps its prior.
const PRECISION = 3.25;
const MEAN = 4.5 / PRECISION;
const LOG_EVIDENCE = -1.5 * Math.log(2 * Math.PI) - 0.5 * Math.log(4 * PRECISION) - 0.5 * (8.75 - 4.5 * MEAN);
const target = await stanModel(SOURCE, { N: 3, y });
const fit = F.nuts({ target, seed: seed(1) });
const evidenceOf = ({ logEvidence, standardError }) => ({ estimate: logEvidence, standardError });

const { nuts, hmc, metropolis, slice, gibbs, parallelTempering } = F;
const SAMPLERS = { nuts, hmc, metropolis, slice, gibbs, parallelTempering };

test.each(Object.keys(SAMPLERS))("%s samples it", (method) => {
  const blocks = method === "gibbs" ? { blocks: [{ indices: [0] }, { indices: [1] }] } : {};
  const draws = SAMPLERS[method]({ target, seed: seed(2), initial: { mu: 1, rate: 2 }, ...blocks });
  expectNear(
    draws.expectation(({ mu }) => mu),
    MEAN,
  );
  expectNear(
    draws.expectation(({ rate }) => rate),
    1.5,
  );
});

test("Stan's names find their own values, and survive CSV and JSON", () => {
  const csv = fit.toCsv({ chain: 0 });
  expect(csv).toContain(
    "energy__,mu,rate,m.1.1,m.2.1,m.1.2,m.2.2,noise,pair.1:1,pair.1:2.1,pair.2:1,pair.2:2.1\n",
  );
  for (const draws of [fit, parseCsv(fit.toCsv()), F.fromJSON(JSON.parse(JSON.stringify(fit)))]) {
    expect(draws.names).toEqual(target.names);
    expect(
      ["m[2,1]", "m.2.1", "m.1.2", "pair[2]:2[1]", "pair.2:1"].map((name) => draws.get(name)[0]),
    ).toEqual([2, 2, 1, 5, 2]);
  }
  expect(fit.warnings).toEqual([]);
  expect(target.constrain([3, 0])).toMatchObject({
    m: [Float64Array.of(3, 1), Float64Array.of(2, 1)],
    pair: [{ 1: 1, 2: Float64Array.of(3) }, { 1: 2 }],
  });
});

test("initial values are checked by name", () => {
  expect(Array.from(target.unconstrain({ rate: Math.E }))).toEqual([0, 1]);
  expectError(
    () => target.unconstrain({ rate: -1 }),
    "invalid-option",
    /rate must be at least 0, but it is -1/,
  );
  expectError(() => target.unconstrain({ rate: 0 }), "invalid-option", /rate.*strictly inside/);
  expectError(() => target.unconstrain({ mu: [1] }), "invalid-option", /mu must be a number/);
  expectError(() => target.unconstrain({ rat: 1 }), "unknown-name", /"rate"/);
});

describe("generated quantities", () => {
  const options = { target, seed: seed(3), samples: 500 };

  test("are independent, even where a chain stays put", () => {
    const noise = F.metropolis(options).get("noise");
    expect(new Set(noise).size).toBe(noise.length);
    expectFit(noise, (x) => F.normal().cdf(x));
  });

  test("are the same on workers, after a checkpoint, and in a stream", async () => {
    const expected = F.metropolis(options).get("noise");
    expect((await F.metropolis.start(options).finish({ executor })).get("noise")).toEqual(expected);
    const resume = F.metropolis.start(options).step(50).checkpoint();
    expect(
      F.metropolis({ ...options, target: await stanModel(SOURCE, { N: 3, y }), resume }).get("noise"),
    ).toEqual(expected);
    expectError(
      () => F.metropolis({ ...options, target: target.withData({ y: [0, 0, 0] }), resume }),
      "checkpoint-mismatch",
      /target/,
    );
    const streamed: number[] = [];
    const onDraws = (batch) => void streamed.push(...batch.get("noise").subarray(0, batch.samples));
    const run = F.metropolis.start({ ...options, onDraws });
    while (run.progress.fraction < 1) run.step(37);
    expect(streamed).toEqual(Array.from(expected.subarray(0, 500)));
  });

  test("that fail are NaN, with a warning, and the parameters are kept", async () => {
    const source =
      "parameters { real a; } model { a ~ std_normal(); } generated quantities { real b = normal_rng(0, a); }";
    const draws = F.nuts({ target: await stanModel(source), seed: seed(4) });
    expect(Array.from(draws.get("b"), Number.isNaN)).toEqual(Array.from(draws.get("a"), (a) => a < 0));
    expect(draws.warnings[0]).toEqual({
      code: "nan-draws",
      message: expect.stringMatching(/normal_rng, in the generated quantities block/),
    });
  });

  test("can be made again for a fit, or with no parameters at all", async () => {
    const again = target.posteriorPredictive(fit, { seed: seed(5) });
    expect(again.get("m.1.1")).toEqual(fit.get("mu"));
    expect(again.get("noise")).not.toEqual(fit.get("noise"));
    const simulation = await stanModel(
      "model { print(target()); } generated quantities { real e = exponential_rng(2); }",
    );
    expectFit(simulation.priorPredictive({ seed: seed(6) }).get("e"), (x) =>
      F.exponential({ rate: 2 }).cdf(x),
    );
    expectError(() => F.nuts({ target: simulation }), "invalid-option", /no parameters.*priorPredictive/);
  });
});

describe("the evidence", () => {
  test("is found from draws, and from the prior", async () => {
    const bridge = F.bridgeSample({ target, draws: fit, seed: seed(7) });
    const { prior, likelihood } = target;
    const tempered = await F.smc.start({ prior, likelihood, seed: seed(8) }).finish({ executor });
    for (const result of [bridge, tempered, F.smc({ target, seed: seed(9) })]) {
      expectNear(evidenceOf(result), LOG_EVIDENCE);
      expect(result.warnings).toEqual([]);
    }
  });

  test("has priors that are drawn in order, within their truncations", async () => {
    const model = await stanModel(`
      parameters { matrix[2, 3] z; real<lower=0> s; real<lower=0, upper=1> p; array[2] simplex[3] w; cholesky_factor_corr[2] L; }
      model { to_vector(z) ~ normal([1, 2, 3, 4, 5, 6], s); s ~ normal(0, 2) T[0, ]; w ~ dirichlet([1, 2, 3]'); L ~ lkj_corr_cholesky(1); }
      generated quantities { real standard = (z[1, 2] - 3) / s; }`);
    const draws = model.priorPredictive({ seed: seed(10) });
    expectFit(draws.get("standard"), (x) => F.normal().cdf(x));
    expectFit(draws.get("s"), (x) => 2 * F.normal(0, 2).cdf(x) - 1);
    expectFit(draws.get("p"), (x) => x);
    expectFit(draws.get("w[2,2]"), (x) => F.beta(2, 4).cdf(x));
    expectFit(draws.get("L[2,1]"), (x) => (x + 1) / 2);
    const x = Array.from({ length: model.dimension }, (_, i) => Math.sin(i));
    expect(model.likelihood.logDensity(x)).toBe(0);
    expect(model.prior.logDensity(x)).toBeCloseTo(model.logDensity(x), 10);
  });

  test("is the integral of a program that has no prior to start from", async () => {
    const target = await stanModel("parameters { real x; } model { target += -square(x); }");
    expectNear(evidenceOf(F.smc({ target, seed: seed(13) })), 0.5 * Math.log(Math.PI));
  });

  test.each([
    ["real<lower=0> s;", "s ~ normal(0, 1);", /bounds of "s" cut its normal prior/, true],
    ["real s;", "target += -square(s);", /no single statement/, false],
    ["real s;", "s ~ normal(0, 1); s ~ normal(1, 1);", /no single statement/, false],
    ["ordered[2] s;", "s ~ normal(0, 1);", /no single statement/, false],
    ["real s; real t;", "s ~ normal(t, 1); t ~ normal(s, 1);", /or on itself/, false],
  ])("warns of %s %s", async (parameters, statements, message, splits) => {
    const model = await stanModel(`parameters { ${parameters} } model { ${statements} }`);
    expect(model.priorWarnings[0].message).toMatch(message);
    expectError(() => model.priorPredictive(), "improper-prior", message);
    if (!splits) return expectError(() => model.prior, "improper-prior", /cannot be split/);
    const result = F.smc({ target: model, seed: seed(11) });
    expectNear(evidenceOf(result), -Math.LN2);
    expect(codesOf(result)).toContain("improper-prior");
  });
});

test("one less a product of powers of chances keeps its digits", async () => {
  const model = await stanModel(
    `data { array[40] int j; vector[40] n; } parameters { vector[6] u; }
     model { vector[6] a = inv_logit(u); for (i in 1:40) 0 ~ bernoulli(a[j[i]] ^ n[i] * a[7 - j[i]] ^ (1 + n[i])); }`,
    {
      j: Array.from({ length: 40 }, (_, i) => 1 + (i % 6)),
      n: Array.from({ length: 40 }, (_, i) => 1 + (i % 2)),
    },
  );
  // To first order in exp(-u), each chance of a 0 is (2n + 1) exp(-u).
  expect(model.logDensity(new Array(6).fill(35))).toBeCloseTo(20 * Math.log(15) - 40 * 35, 9);
});

test("optimize leaves out the Jacobian, and gives no error for what is random", () => {
  const mode = F.optimize({ target, seed: seed(12) });
  expect(mode.values).toMatchObject({ mu: expect.closeTo(MEAN, 6), rate: expect.closeTo(1, 6) });
  expect(mode.standardErrors).toMatchObject({ mu: expect.closeTo(PRECISION ** -0.5, 4), noise: Number.NaN });
  expect(F.optimize({ target, jacobian: true, seed: seed(12) }).values).toMatchObject({
    rate: expect.closeTo(1.5, 6),
  });
});
