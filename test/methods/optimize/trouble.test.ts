// What `optimize` says of densities that have no plain peak. Each verdict follows from the model's form.
import { beta, exponential, gamma, model, optimize, Rng } from "fermiac";
import { stanModel } from "fermiac/stan";
import { describe, expect, it } from "vitest";
import { codesOf } from "../../support/errors.js";
import { seed } from "../../support/seeds.js";

const rng = new Rng(5);
const x = Array.from({ length: 40 }, () => rng.normal());
const y = x.map((value) => 1 + 6 * value + rng.normal());
const noisy = x.map((value) => +(value + rng.normal() > 0));
const treated = x.map((_, i) => +(i < 8));
const effects = [28, 8, -3, 7, -1, 1, 18, 12];
const errors = [15, 10, 16, 11, 9, 11, 10, 18];

const flat = (m, name, options = {}) => m.param(name, m.flat(), options);
const positive = (m, name) => flat(m, name, { lower: 0 });
const line = (m, slope) => m.observe(m.normal(flat(m, "a").add(slope.mul(x)), positive(m, "sigma")), y);
const logit = (m, outcomes, extra = 0) =>
  m.observe(m.bernoulli(flat(m, "a").add(flat(m, "b").mul(x)).add(extra).logistic()), outcomes);
const schools = (unit, spread) => (m) => {
  const sd = positive(m, "tau")
    .square()
    .add(errors.map((error) => (error * unit) ** 2))
    .sqrt();
  m.observe(
    m.normal(flat(m, "mu"), sd),
    effects.map((effect) => effect * unit * spread),
  );
};
const fitOf = (define, options = {}) => optimize({ target: model(define), seed: seed(1), ...options });

function expectOnly(fit, code, message) {
  expect(fit.warnings).toEqual([{ code, message: expect.stringMatching(message) }]);
}

describe("no mode", () => {
  const centred = (m) => {
    const spread = m.normal(m.param("mu", m.normal(0, 5)), m.param("tau", m.halfCauchy(5)));
    m.observe(m.normal(m.param("theta", spread, { size: 8 }), errors), effects);
  };
  it.each([
    ["a centred hierarchy", centred, /no maximum.* tau was/],
    ["a fit to one point", (m) => m.observe(m.normal(flat(m, "a"), positive(m, "sigma")), 3), /sigma was/],
    ["a pole at a bound", (m) => m.param("p", m.beta(2, 0.5)), /p was 1/],
    ["a slope without end", (m) => m.addLogDensity(flat(m, "a")), /no maximum/],
    [
      "separation",
      (m) =>
        logit(
          m,
          x.map((value) => +(value > 0.3)),
        ),
      /in a and b\. In a logistic/,
    ],
  ])("%s", (_, define, message) => {
    const fit = fitOf(define);
    expectOnly(fit, "no-optimum", message);
    expect([fit.converged, fit.modes]).toEqual([false, []]);
  });

  it("is seen without the curvature too", () => {
    expectOnly(fitOf(centred, { curvature: false }), "no-optimum", /tau was/);
  });

  it("a group with no events leaves the other errors as they are without it", () => {
    const fit = fitOf((m) =>
      logit(
        m,
        noisy.map((value, i) => value * (1 - treated[i])),
        flat(m, "c").mul(treated),
      ),
    );
    expectOnly(fit, "no-optimum", /in c\./);
    const rest = fitOf((m) =>
      m.observe(
        m.bernoulli(
          flat(m, "a")
            .add(flat(m, "b").mul(x.slice(8)))
            .logistic(),
        ),
        noisy.slice(8),
      ),
    );
    expect(fit.standardErrors.c).toBe(Infinity);
    expect(fit.standardErrors.b).toBeCloseTo(rest.standardErrors.b, 5);
  });

  it.each([
    { target: (v) => v * v, initial: 1 },
    { target: Math.exp, initial: 1 },
    { target: ([a, v]) => -0.5 * a * a * Math.exp(-2 * v) - v, initial: [1, 1] },
    { target: gamma({ shape: 0.5, rate: 2 }) },
    { target: beta(2, 0.5) },
  ])("a function or distribution, %#", (options) => {
    expectOnly(optimize({ ...options, seed: seed(2) }), "no-optimum", /no maximum/);
  });

  it("a local mode is kept when another start runs away", () => {
    const fit = optimize({ target: (v) => v ** 3 - 3 * v, initial: (start) => [5, 0][start], starts: 2 });
    expect(fit.point).toBeCloseTo(-1, 9);
    expectOnly(fit, "no-optimum", /local mode/);
  });
});

describe("on a bound", () => {
  it.each([1, 1e6])("a variance component of 0, in units of %d", (unit) => {
    const fit = fitOf(schools(unit, 1));
    expectOnly(fit, "on-bound", /at tau = /);
    const precision = errors.reduce((sum, error) => sum + error ** -2, 0);
    expect(fit.values.tau / unit).toBeLessThan(1e-3);
    expect(fit.standardErrors.tau).toBeNaN();
    expect(fit.standardErrors.mu / unit).toBeCloseTo(precision ** -0.5, 5);
    expect(fit.converged).toBe(true);
  });

  it("is not claimed for a scale that is merely far above its start", () => {
    const [small, large] = [1, 1e9].map((unit) => fitOf(schools(unit, 3)));
    expect([small.warnings, large.warnings]).toEqual([[], []]);
    expect(large.values.tau / 1e9).toBeCloseTo(small.values.tau, 6);
  });

  it("a share of 1, an empty category, and the end of a support", () => {
    expectOnly(
      fitOf((m) => m.observe(m.binomial(10, m.param("p", m.beta(1, 1))), 10)),
      "on-bound",
      /p = 1/,
    );
    const counts = (m) => m.observe(m.multinomial(10, m.param("p", m.dirichlet([1, 1, 1]))), [5, 0, 5]);
    expectOnly(fitOf(counts), "on-bound", /at p\[1\] = [^ ]+ A/);
    expectOnly(optimize({ target: exponential(), seed: seed(3) }), "on-bound", /x = 0/);
  });

  it("a wall that the search was not told of", () => {
    const fit = optimize({ target: (v) => (v > 1 ? -Infinity : v), initial: 0, seed: seed(4) });
    expectOnly(fit, "on-bound", /as over/);
    expect(fit.converged).toBe(false);
  });
});

describe("not identified", () => {
  const plain = fitOf((m) => line(m, flat(m, "slope")));
  it.each([
    ["a sum", (m) => flat(m, "b").add(flat(m, "c"))],
    ["a sum of positives", (m) => positive(m, "b").add(positive(m, "c"))],
    ["a product", (m) => flat(m, "b").mul(flat(m, "c"))],
    ["a factor and an exponent", (m) => flat(m, "b").mul(flat(m, "c").exp())],
  ])("%s, whose value still has its error", (_, slope) => {
    const fit = fitOf((m) => line(m, m.track("slope", slope(m))));
    expectOnly(fit, "not-identified", /determine b and c\./);
    expect(fit.standardErrors.b).toBe(Infinity);
    expect(fit.standardErrors.slope).toBeCloseTo(plain.standardErrors.slope, 4);
    expect(fit.covariance[0].slice(0, 2)).toEqual([Infinity, Number.NaN]);
  });

  it("a parameter that nothing uses, but not one with a vague prior", () => {
    const withPrior = (prior) => (m) => [m.param("u", prior(m)), line(m, flat(m, "b"))];
    expectOnly(fitOf(withPrior((m) => m.flat())), "not-identified", /determine u\./);
    expect(fitOf(withPrior((m) => m.normal(0, 1e4))).standardErrors.u / 1e4).toBeCloseTo(1, 5);
  });

  it("a product in a function with no gradient", () => {
    const target = ([a, b, c]) => x.reduce((sum, value, i) => sum - (y[i] - a - b * c * value) ** 2, 0);
    expectOnly(
      optimize({ target, initial: [1, 1, 2], seed: seed(5) }),
      "not-identified",
      /x\[1\] and x\[2\]/,
    );
  });
});

it("crosses a plateau on which a start is stranded", () => {
  const molar = x.map((_, i) => 10 ** (-9 + i / 10));
  const curve = molar.map((dose) => 100 + 5000 / (1 + dose / 1e-7));
  const define = (m) => {
    const mean = flat(m, "floor").add(m.div(5000, m.div(molar, positive(m, "half")).add(1)));
    m.observe(m.normal(mean, 50), curve);
  };
  const fit = fitOf(define, { initial: { half: 1e30 }, starts: 1 });
  expect(fit.warnings).toEqual([]);
  expect(fit.values.half / 1e-7).toBeCloseTo(1, 8);
});

it("lists different modes, highest first", () => {
  const target = (v) => Math.log(Math.exp(-((v + 5) ** 2)) + 2 * Math.exp(-((v - 5) ** 2)));
  // All 40 starts fall on one side once in 2^39 seeds.
  const fit = optimize({ target, over: { lower: -9, upper: 9 }, starts: 40, seed: seed(6) });
  expectOnly(fit, "multiple-modes", /found 2 modes/);
  expect(fit.modes.map(({ point }) => +point.toFixed(8))).toEqual([5, -5]);
  expect(codesOf(fit.laplace())).toContain("multiple-modes");
});

it.each([(v) => -Math.abs(v - 1), (v) => -((v - 1) ** 4)])(
  "gives no error at a kink or a flat top, %#",
  (target) => {
    const fit = optimize({ target, initial: 3, seed: seed(7) });
    expect(codesOf(fit)).toContain("no-curvature");
    expect([+fit.point.toFixed(2), fit.standardErrors]).toEqual([1, Number.NaN]);
  },
);

it("does not claim a mode with a wrong gradient, or too few iterations", () => {
  const target = ([a, b]) => -((a - 1) ** 2) - 100 * (b - a * a) ** 2;
  const wrong = optimize({ target, gradient: ([a, b]) => [4 - 2 * a, -b], initial: [3, 3], seed: seed(8) });
  expectOnly(wrong, "not-converged", /checkGradient/);
  expectOnly(
    optimize({ target, initial: [3, 3], maxIterations: 2, seed: seed(8) }),
    "not-converged",
    /maxIterations/,
  );
});

it("finds no mode at a prior's pole, though another axis is flat out there", async () => {
  const target = await stanModel(
    `parameters { real<lower=0> sigma; real<lower=0, upper=1> rho; vector[3] z; }
     model { rho ~ beta(0.5, 0.5); sigma ~ normal(0, 1); z ~ normal(0, 1); 3 ~ poisson_log(sigma * sqrt(rho) * z); }`,
    {},
  );
  // The density is infinite at both ends of rho's range, so every start must find that.
  for (let k = 1; k <= 30; k++) expect(codesOf(optimize({ target, seed: seed(k) }))).toContain("no-optimum");
});
