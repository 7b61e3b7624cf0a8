// `m.ode` in whole fits: results, failures, workers, checkpoints, predictions and mistakes.
import { fromJSON, metropolis, model, nuts, Rng, smc } from "fermiac";
import { workerPool } from "fermiac/workers";
import { afterAll, expect, test } from "vitest";
import { codesOf, expectError } from "../../../support/errors.js";
import { seed } from "../../../support/seeds.js";
import { expectClose, modelOf } from "../support.js";

const executor = workerPool({ size: 2 });
afterAll(() => executor.close());

const times = [0.5, 1, 2, 4];
const rng = new Rng(1);
const measured = [0.3, 0.5, 0.8].map((k) => times.map((t) => 10 * Math.exp(-k * t) + 0.2 * rng.normal()));

/** Three subjects' decay, as `curve` computes it. */
const subjects = (curve) =>
  model((m) => {
    const rates = m.param("rate", m.logNormal(-1, 1), { size: 3 });
    const dose = m.param("dose", m.normal(10, 2));
    const t = m.data("times", times);
    for (const [i, y] of measured.entries())
      m.observe(`y${i}`, m.normal(m.track(`level${i}`, curve(m, rates, i, dose, t)), 0.2), y);
  });
const solved = subjects((m, rates, i, dose, t) => m.ode((_, y) => y.mul(rates.at(i)).neg(), dose, t));
const exact = subjects((_, rates, i, dose, t) => t.mul(rates.at(i)).neg().exp().mul(dose));

test("a solve for each subject gives the posterior, the tracked values and the predictions of the formula", () => {
  const [fit, expected] = [solved, exact].map((target, k) => nuts({ target, samples: 500, seed: seed(k) }));
  expect(codesOf(fit).filter((code) => code.startsWith("ode"))).toEqual([]);
  // 16 comparisons at 4.5 standard errors: a false alarm once in 9,000.
  for (const [i, { mean, mcse }] of fit.summary().entries()) {
    const other = expected.summary()[i];
    expect(Math.abs(mean - other.mean)).toBeLessThan(4.5 * Math.hypot(mcse, other.mcse));
  }
  expectClose(fit.get("level1[3]")[7], fit.get("dose")[7] * Math.exp(-4 * fit.get("rate[1]")[7]), 1e-5);

  const later = { times: [9, 0, 6], y0: [0, 0, 0], y1: [0, 0, 0], y2: [0, 0, 0] };
  const [ours, theirs] = [solved, exact].map((target) =>
    target.withData(later).posteriorPredictive(fit, { samples: 20, seed: 1 }),
  );
  expect(ours.warnings).toEqual([]);
  for (const name of ["level0[0]", "level2[1]", "y1[2]"])
    for (const [i, value] of ours.get(name).entries()) expectClose(value, theirs.get(name)[i], 1e-5);
});

/** An oscillator whose solve passes its limit at frequencies above about 2. */
const limited = (maxSteps = 100) =>
  model((m) => {
    const w = m.param("w", m.normal(1.5, 1));
    const y = m.ode((_, [x, v]) => [v.mul(w), x.mul(w).neg()], [1, 0], 10, { maxSteps });
    // The choice would hide a NaN.
    m.addLogDensity(y.at(0).gt(-2).select(0, 1));
  });
const options = { target: limited(), initial: { w: 1 }, warmup: 100, samples: 200, seed: 1 };

test("a solve past its limit rejects the point, and the result counts those and says what to do", () => {
  expect(limited().logDensity([4])).toBe(-Infinity);
  expect(limited(1000).logDensity([4])).toBeGreaterThan(-Infinity);
  const fit = metropolis(options);
  expect(Math.max(...fit.get("w"))).toBeLessThan(3);
  const warning = fit.warnings.find(({ code }) => code === "ode-step-limit");
  expect(warning.message).toMatch(/^\d+ solves .* rejected\. \d+ came after warm-up.* Raise maxSteps/);
  expect(fromJSON(JSON.parse(JSON.stringify(fit))).warnings).toContainEqual(warning);
  expect(codesOf(metropolis({ ...options, target: limited(1000) }))).not.toContain("ode-step-limit");
  expect(codesOf(smc({ target: limited(), particles: 1000, seed: 1 }))).toContain("ode-step-limit");
  expect(() => nuts({ target: limited(1), initial: { w: 1 }, seed: 1 })).toThrow(
    /limit on steps\. Raise maxSteps/,
  );
});

test.each([metropolis, nuts])(
  "workers and checkpoints give the same draws and the same count",
  async (method) => {
    const fit = method(options);
    const resume = method.start(options).step(150).checkpoint();
    const others = [
      method({ ...options, target: limited(), resume }),
      await method.start(options).finish({ executor }),
    ];
    expect(codesOf(fit)).toContain("ode-step-limit");
    for (const other of others) {
      expect(other.get("w")).toEqual(fit.get("w"));
      expect(other.warnings).toEqual(fit.warnings);
    }
    expectError(() => method({ ...options, target: limited(101), resume }), "checkpoint-mismatch", /target/);
  },
);

test("a checkpoint tells slopes apart by their content", () => {
  const run = (power, resume?) => {
    const target = modelOf(1, ([k], m) => m.ode((t) => t.pow(power).mul(k.square()).neg(), 0, 1));
    return metropolis.start({ target, seed: 1, resume });
  };
  const resume = run(1.5).step(5).checkpoint();
  expect(run(1.5, resume).progress.fraction).toBeGreaterThan(0);
  expectError(() => run(2.5, resume), "checkpoint-mismatch", /target/);
});

test("a solution that blows up, and a time before the start, are rejected and reported", () => {
  const fitOf = (solve) => {
    const target = model((m) => m.addLogDensity(solve(m, m.param("x", m.normal(0, 1))).mul(1e-9)));
    return metropolis({ target, initial: { x: 0 }, samples: 300, seed: seed() });
  };
  const blowing = fitOf((m, x) => m.ode((_, y) => y.square().mul(x), 1, 2));
  expect(Math.max(...blowing.get("x"))).toBeLessThan(0.501);
  expect(codesOf(blowing)).toContain("ode-breakdown");
  const early = fitOf((m, start) => m.ode(() => 1, 0, 0.5, { start }));
  expect(Math.max(...early.get("x"))).toBeLessThanOrEqual(0.5);
  expect(codesOf(early)).toContain("ode-before-start");
});

test("the result has a row for each time, and a solve of data alone is data", () => {
  modelOf(1, (x, m) => {
    const rest = (_, y) => y.mul(0);
    const shapes = [
      [1, [1, 2]],
      [x, [1, 2]],
      [
        [1, 2, 3],
        [1, 2],
      ],
      [[1, 2, 3], 1],
      [1, 1],
      [[1, 2], []],
    ].map(([initial, at]) => m.ode(rest, initial, at).shape);
    expect(shapes).toEqual([[2], [2, 1], [2, 3], [3], [], [0, 2]]);
    const { a, b } = m.ode((_, { a }) => ({ a, b: [1, 2] }), { a: 1, b: [0, 0] }, [1, 2, 3]);
    expect([a.shape, b.shape]).toEqual([[3], [3, 2]]);
    return 0;
  });
  expectClose(modelOf(1, (x, m) => x.mul(m.ode((_, y) => y, 1, 1))).gradient([0])[0], Math.E, 1e-6);
});

const decay = (_, y) => y.neg();
test.each([
  [(m) => m.ode([1], 1, [1]), /the slope must be a function/],
  [
    (m) => m.ode(decay, [[1, 2]], [1]),
    /initial state must be a scalar or a vector, but it is a 1 × 2 matrix/,
  ],
  [(m) => m.ode(decay, [], [1]), /size of the state/],
  [(m) => m.ode(decay, 1, [2, -1]), /times\[1\] must be at or after the start, which is 0/],
  [(m) => m.ode(decay, 1, [Infinity]), /times\[0\] must be a finite number/],
  [(m) => m.ode(decay, 1, [1], { start: [0, 1] }), /start must be a scalar/],
  [(m) => m.ode(decay, 1, [1], { rtol: 1e-3 }), /rtol/],
  [(m) => m.ode(decay, 1, [1], { relativeTolerance: 1e-20 }), /relativeTolerance must be from 1e-14/],
  [(m) => m.ode(decay, 1, [1], { absoluteTolerance: 0 }), /absoluteTolerance must be .* above 0/],
  [(m) => m.ode(decay, 1, [1], { absoluteTolerance: [1, 1] }), /one number, or 1/],
  [(m) => m.ode(decay, 1, [1], { method: "bdf" }), /method must be/],
  [(m) => m.ode(() => [1, 2, 3], [1, 2], [1]), /a vector of 2, but its slope is a vector of 3/],
  [(m) => m.ode(() => undefined, 1, [1]), /what the slope returns/],
  [(m) => m.ode((_, { s }) => ({ s }), { s: 1, i: 0 }, [1]), /exactly s, i/],
  [(m) => m.ode((_, y) => m.track("y", y), 1, [1]), /inside the slope of an m.ode/],
  [(m) => m.scan(1, 3, (y) => m.ode(decay, y, 1)), /JavaScript loop of solves/],
  [(m) => m.ode((_, y) => y.square(), 1, 2), /broke down/],
  [
    (m) => {
      let kept = 0;
      m.ode((t) => (kept = t), 1, [1]);
      return kept;
    },
    /is used outside it/,
  ],
])("a mistake is named: %s", (define, message) => {
  expect(() => modelOf(1, (_, m) => define(m))).toThrow(message);
});
