// Modes, standard errors and Laplace draws, against closed forms.
import fc from "fast-check";
import { compile } from "fermiac/compile";
import { describe, expect, it } from "vitest";
import { onBothEngines, plain, wasm } from "../../support/engines.js";
import { codesOf, expectError } from "../../support/errors.js";
import { properties, seed } from "../../support/seeds.js";

const { model, optimize } = wasm;

function expectNear(found, expected, tolerance = 1e-6) {
  const flat = (value) => (typeof value === "number" ? [value] : Array.from(value).flatMap(flat));
  const [a, b] = [flat(found), flat(expected)];
  expect(a.length).toBe(b.length);
  for (const [i, value] of b.entries())
    expect(Math.abs(a[i] - value), `${a} against ${b}`).toBeLessThan(tolerance * (Math.abs(value) || 1));
}

const rosenbrock = ([a, b]) => -100 * (b - a * a) ** 2 - (1 - a) ** 2;
const slopes = ([a, b]) => [400 * a * (b - a * a) + 2 * (1 - a), -200 * (b - a * a)];
const ROSENBROCK_COVARIANCE = [
  [0.5, 1],
  [1, 2.005],
];

onBothEngines("optimize", (F) => {
  const writing = (x, out) => {
    out.set(slopes(x));
    return rosenbrock(x);
  };
  it.each([
    ["differences", { target: rosenbrock }],
    ["a gradient", { target: rosenbrock, gradient: slopes }],
    ["a target that writes its gradient", { target: writing, gradient: true }],
    ["a compiled function", { target: compile(rosenbrock) }],
  ])("climbs Rosenbrock's ridge by %s, however it is paused", async (_, given) => {
    const options = { ...given, initial: [-1.2, 1], seed: seed(1) };
    const fit = F.optimize(options);
    expectNear(fit.point, [1, 1], 1e-9);
    expectNear(fit.covariance, ROSENBROCK_COVARIANCE);
    expect(fit).toMatchObject({ converged: true, warnings: [], names: ["x[0]", "x[1]"] });
    const resume = F.optimize.start(options).step(17).checkpoint();
    expect(await F.optimize.start({ ...options, resume }).finish()).toEqual(fit);
  });

  it("finds the modes of distributions", () => {
    const fit = F.optimize({ target: F.gamma({ shape: 3, rate: 2 }), seed: seed(2) });
    expectNear(
      [fit.point, fit.values, fit.standardErrors, fit.logDensity],
      [1, 1, Math.SQRT1_2, Math.log(4) - 2],
    );
    const covariance = [
      [4, 1],
      [1, 2],
    ];
    const joint = F.optimize({ target: F.multivariateNormal({ mean: [1, 2], covariance }), seed: seed(3) });
    expectNear([joint.point, joint.covariance], [[1, 2], covariance]);
  });

  it("keeps within bounds, and holds a coordinate that presses on one", () => {
    const target = ([a, b]) => {
      if (a > 0.5 || b < -3) throw new Error("outside");
      return rosenbrock([a, b]);
    };
    const over = { lower: [-Infinity, -3], upper: [0.5, 3] };
    const fit = F.optimize({ target, over, names: ["a", "b"], seed: seed(4) });
    expectNear([fit.point, fit.standardErrors[1]], [0.5, 0.25, Math.sqrt(1 / 200)]);
    expect(fit.standardErrors[0]).toBeNaN();
    expect(fit.warnings).toMatchObject([{ code: "on-bound", message: expect.stringMatching(/a = 0.5/) }]);
    const oneSided = F.optimize({ target: (x) => 2 * Math.log(x) - x, over: { lower: 0 }, seed: seed(5) });
    expectNear([oneSided.point, oneSided.standardErrors], [2, Math.SQRT2]);
  });

  it("leaves a saddle", () => {
    const fit = F.optimize({ target: ([a, b]) => a * b - (a ** 4 + b ** 4) / 4, initial: [0, 0], starts: 1 });
    expectNear(fit.logDensity, 0.5, 1e-12);
  });

  it("gives the best point so far, and goes on after the target throws", () => {
    let calls = 0;
    const options = { initial: [-1.2, 1], seed: 1 };
    const target = (x) => {
      if (++calls % 400 === 0) throw new Error("busy");
      return rosenbrock(x);
    };
    const run = F.optimize.start({ ...options, target });
    expect(run.step(5).result()).toMatchObject({ converged: false, warnings: [{ code: "not-converged" }] });
    while (!run.done) {
      try {
        run.step(1);
      } catch (error) {
        expect(error.message).toBe("busy");
      }
    }
    expect(calls).toBeGreaterThan(400);
    expect(run.result()).toEqual(F.optimize({ ...options, target: rosenbrock }));
  });

  it("refuses bad options", () => {
    const target = rosenbrock;
    const refuses = (options, message, code = "invalid-option") =>
      expectError(() => F.optimize(options), code, message);
    refuses({ target }, /initial/);
    refuses({ target, initial: [0, 0], starts: 0 }, /starts/);
    refuses(
      {
        target,
        initial: [
          [0, 0],
          [1, 1],
        ],
        starts: 3,
      },
      /number of initial points/,
    );
    refuses({ target, initial: [2, 0], over: { upper: [1, 1] } }, /within the bounds/);
    refuses({ target, initial: [0, 0], over: { lower: [0] } }, /dimension 1/);
    refuses({ target, over: { lower: [0, 1], upper: [1, 1] } }, /above over.lower/);
    refuses({ target, over: {} }, /over/);
    refuses({ target, initial: new Array(3001).fill(0), curvature: true }, /3000 dimensions/);
    refuses({ target: F.poisson(3) }, /discrete/);
    refuses({ target: () => -Infinity, initial: 0 }, /inside the support/, "bad-initial");
  });
});

it("the two engines give the same bits", () => {
  const options = { target: rosenbrock, initial: [-1.2, 1], seed: seed(6) };
  expect({ ...plain.optimize(options) }).toEqual({ ...optimize(options) });
});

it("recovers a normal's mean and errors, whatever their scales and correlation", () => {
  const scale = fc.integer({ min: -6, max: 6 }).map((power) => 10 ** power);
  const offset = fc.integer({ min: 1, max: 1000 });
  const closeness = fc.integer({ min: 0, max: 6 });
  fc.assert(
    fc.property(scale, scale, offset, offset, closeness, (s, t, a, b, digits) => {
      const rho = 1 - 10 ** -digits;
      const target = ([x, y]) => {
        const [u, v] = [x / s - a, y / t + b];
        return -0.5 * (u * u + (v - rho * u) ** 2 / (1 - rho * rho)) - 7;
      };
      const fit = optimize({ target, initial: [s, t], starts: 1 });
      expectNear([fit.point, fit.standardErrors], [a * s, -b * t, s, t], 1e-5);
      expect(fit.warnings).toEqual([]);
    }),
    properties(60),
  );
});

describe("a model", () => {
  const y = [2.1, 3.4, 1.9, 5.6, 4.4, 3.0, 2.7, 3.7];
  const n = y.length;
  const mean = y.reduce((a, b) => a + b) / n;
  const squares = y.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  const sample = model((m) => {
    const [mu, sigma] = [m.param("mu", m.flat()), m.param("sigma", m.flat(), { lower: 0 })];
    m.track("variance", sigma.square());
    m.observe(m.normal(mu, sigma), y);
  });

  it("gives maximum likelihood, with errors on the scale of its values", () => {
    const fit = optimize({ target: sample, seed: seed(7) });
    const sd = Math.sqrt(squares / n);
    expectNear(Object.values(fit.values), [mean, sd, sd * sd], 1e-10);
    expectNear(Object.values(fit.standardErrors), [
      sd / Math.sqrt(n),
      sd / Math.sqrt(2 * n),
      sd * sd * Math.sqrt(2 / n),
    ]);
    expectNear([fit.covariance[0][1], fit.covariance[1][2]], [0, sd ** 3 / n]);
    expectNear(fit.logDensity, -n * (Math.log(sd) + (1 + Math.log(2 * Math.PI)) / 2), 1e-12);
    expect(sample.constrain(fit.point)).toEqual(fit.values);
    expect(String(fit)).toMatch(/\nmu +3\.35000 +0\.4\d+\n/);
  });

  it("includes the Jacobian on request", () => {
    const fit = optimize({ target: sample, jacobian: true, seed: seed(8) });
    expectNear(fit.values.variance, squares / (n - 1), 1e-10);
    expectNear(fit.logDensity, sample.logDensity(fit.point), 1e-14);
  });

  it("leaves out the Jacobian of every kind of constraint", () => {
    const target = model((m) => {
      m.param("share", m.beta(3, 5));
      m.param("below", m.normal(-2, 1), { upper: 0 });
      m.param("free", m.normal([-1, 2], 1), { ordered: true });
      m.param("above", m.normal([1, 2], 1), { ordered: true, lower: 0 });
      m.param("between", m.normal([1, 2], 1), { ordered: true, lower: 0, upper: 9 });
      m.param("simplex", m.dirichlet([3, 4, 6]));
      const factor = m.param("factor", m.lkjCholesky(2, 1));
      m.observe(m.normal(factor.at(1, 0), 1), 0.3);
      m.param("partly", m.normal(1, 1), { size: 2, lower: [0, -Infinity] });
    });
    const fit = optimize({ target, seed: seed(9) });
    expect(fit.warnings).toEqual([]);
    expectNear(Object.values(fit.values), [
      1 / 3,
      -2,
      [-1, 2],
      [1, 2],
      [1, 2],
      [0.2, 0.3, 0.5],
      [1, 0, 0.3, Math.sqrt(0.91)],
      [1, 1],
    ]);
    expectNear(
      fit.standardErrors.simplex,
      [0.2, 0.3, 0.5].map((p) => Math.sqrt((p * (1 - p)) / 10)),
    );
    expectNear(optimize({ target: target.prior, seed: seed(9) }).values.share, 1 / 3);
  });

  it("fits its likelihood alone, and in another build", () => {
    const coin = model((m) => m.observe(m.binomial(10, m.param("p", m.beta(5, 5))), 7));
    expectNear(optimize({ target: coin.likelihood, seed: seed(10) }).values.p, 0.7);
    expectNear(plain.optimize({ target: coin, seed: seed(10) }).values.p, 11 / 18);
  });

  it("keeps its digits on a parabola in calendar years", () => {
    const years = Array.from({ length: 21 }, (_, i) => 1990 + i);
    const target = model((m) => {
      const [a, b, c] = ["a", "b", "c"].map((name) => m.param(name, m.flat()));
      m.observe(
        m.normal(a.add(b.mul(years)).add(c.mul(years.map((t) => t * t))), 1),
        years.map((t) => (t - 2003) ** 2 / 4),
      );
    });
    const fit = optimize({ target, seed: seed(11) });
    expectNear(Object.values(fit.values), [2003 ** 2 / 4, -2003 / 2, 1 / 4], 1e-8);
    // The norm of the orthogonal polynomial of degree 2 on 21 points.
    expectNear(fit.standardErrors.c, Math.sqrt(180 / (21 * 440 * 437)), 1e-4);
  });

  it("does without the curvature in many dimensions, and says so", () => {
    const means = Array.from({ length: 600 }, (_, i) => 1 + i);
    const target = model((m) => m.param("x", m.normal(means, means.map(Math.sqrt))));
    const fit = optimize({ target, starts: 1, seed: seed(12) });
    expectNear(fit.values.x, means, 1e-4);
    expect([fit.converged, codesOf(fit), fit.standardErrors.x[0]]).toEqual([
      true,
      ["no-curvature"],
      Number.NaN,
    ]);
    expectError(() => fit.laplace(), "no-curvature", /curvature: true/);
    expect(optimize({ target, starts: 1, curvature: false }).warnings).toEqual([]);
  });
});

describe("laplace", () => {
  it("is exact for a normal target", () => {
    const target = ([a, b]) => -0.5 * ((a - 1) ** 2 / 4 + (b - a) ** 2);
    const fit = optimize({ target, initial: [0, 0], seed: seed(13) });
    const draws = fit.laplace();
    expect(draws).toBeInstanceOf(wasm.Draws);
    expect([draws.samples, draws.paretoK, draws.warnings]).toEqual([4000, -Infinity, []]);
    expectNear(draws.logNormalizer, Math.log(4 * Math.PI));
    // Each entry is allowed over 5 standard errors, so this fails less than once in a million seeds.
    expectNear(
      draws.covariance(),
      [
        [4, 4],
        [4, 5],
      ],
      0.13,
    );
    expect(fit.laplace().draws).toEqual(draws.draws);
    expect(fit.laplace({ seed: 99 }).draws).not.toEqual(draws.draws);
    expect(wasm.fromJSON(JSON.stringify(draws)).summary()).toEqual(draws.summary());
  });

  it("draws a model's posterior, Jacobian and all", () => {
    const target = model((m) => m.observe("y", m.poisson(m.param("rate", m.exponential())), [90, 110, 99]));
    const draws = optimize({ target, seed: seed(14) }).laplace({ samples: 200_000 });
    const { estimate, standardError } = draws.expectation(({ rate }) => rate);
    // The posterior is gamma(300, 4). Without the Jacobian the mean would be 25 errors lower. False alarms: 1 in a million.
    expect(Math.abs(estimate - 75)).toBeLessThan(5 * standardError);
    expect(draws.paretoK).toBeLessThan(0.7);
    expect(target.posteriorPredictive(draws, { samples: 10, seed: 1 }).warnings).toEqual([]);
  });

  it("warns of a target that is far from normal", () => {
    const target = wasm.product(Array.from({ length: 30 }, () => wasm.cauchy(0, 1)));
    expect(codesOf(optimize({ target, seed: seed(15) }).laplace({ samples: 20_000 }))).toContain(
      "poor-approximation",
    );
  });

  it("refuses where there is no peak", () => {
    expectError(() => optimize({ target: wasm.exponential() }).laplace(), "no-curvature", /no smooth peak/);
  });
});
