import { essBulk, model, nuts } from "fermiac";
import { expect, test } from "vitest";
import { codesOf } from "../../../support/errors";
import { seed } from "../../../support/seeds";
import { batchMeanOf, expectNear } from "../../../support/statistics";
import { filled, meanSteps, standardNormal } from "./targets";

/** A funnel: v is standard normal, and the log of the standard deviation of the rest. */
const funnelOf = (size: number) =>
  model((m) => m.param("z", m.normal(0, m.param("v", m.normal(0, 1)).exp()), { size }));

// Each check of a mean has a false-alarm rate near 1e-5.
test("splits steps to reach the neck of a funnel, where whole steps diverge", () => {
  const options = { target: funnelOf(2), samples: 25_000, thin: 1, seed: seed(1) };
  const chains = nuts(options);
  // Φ(-2) of the mass is in the neck.
  expectNear(
    batchMeanOf(
      chains.get("v").map((v) => Number(v < -2)),
      50,
    ),
    0.02275,
  );
  expectNear(
    batchMeanOf(
      chains.get("v").map((v) => v * v),
      50,
    ),
    1,
  );
  expect(chains.details.divergences).toBeLessThan(10);
  expect(codesOf(chains)).toContain("high-curvature");
  expect(nuts({ ...options, stepSize: 0.5 }).details).toMatchObject({
    splitSteps: 0,
    divergences: expect.toSatisfy((count) => count > 100),
  });
});

test("gives no warning of a steep wall that splits steps but holds no chain", () => {
  // The doses separate the outcomes, so the posterior is the prior cut to a wedge.
  const target = model((m) => {
    const [a, b] = m.param("beta", m.normal(0, 10), { size: 2 });
    m.observe(m.bernoulliLogit(b.mul([-2, -1, -0.5, 0.5, 1, 2]).add(a)), [0, 0, 0, 1, 1, 1]);
  });
  // Its autocorrelation time of about 5 is over ten standard errors from the limit.
  const chains = nuts({ target, targetAcceptance: 0.7, samples: 5000, thin: 1, seed: seed(5) });
  expect(chains.details.splitSteps).toBeGreaterThan(0.05 * 20_000);
  expect(codesOf(chains)).not.toContain("high-curvature");
});

test("leaves a target invariant when most trajectories have a split step", () => {
  // The log of a Gamma(2, 1) variable, whose exponential has mean 2 and second moment 6.
  const target = model((m) => m.param("x", m.gamma({ shape: 2, rate: 1 })));
  const chains = nuts({ target, targetAcceptance: 0.2, samples: 50_000, thin: 1, seed: seed(2) });
  expect(chains.details.splitSteps).toBeGreaterThan(100_000);
  expectNear(batchMeanOf(chains.get("x")), 2);
  expectNear(batchMeanOf(chains.get("x").map((x) => x * x)), 6);
});

test("crosses a jump in the density, which no splitting smooths, at little cost", () => {
  const target = (x) => -0.5 * x * x - (x > 0 ? 4 : 0);
  // No step size reaches the default acceptance here.
  const options = { initial: -1, targetAcceptance: 0.5, samples: 10_000, thin: 1, seed: seed(3) };
  const chains = nuts({ target, gradient: (x) => -x, ...options });
  expectNear(batchMeanOf(chains.get(0).map((x) => Number(x > 0))), 1 / (1 + Math.exp(4)));
  expect(chains.details.divergences).toBe(0);
  expect(meanSteps(chains)).toBeLessThan(100);
});

test("takes several transitions a draw where warm-up mixed slowly, unless thin is given", () => {
  const options = { target: funnelOf(12), seed: seed(4) };
  const [chosen, given] = [nuts(options), nuts({ ...options, thin: 1 })];
  // The log scale of 12 values has an autocorrelation time of about 40, and 6 would do for this.
  expect(chosen.details.transitionsPerDraw).toBeGreaterThan(3);
  expect([chosen.samples, given.details.transitionsPerDraw]).toEqual([1000, 1]);
  expect(essBulk(chosen.byChain("v"))).toBeGreaterThan(essBulk(given.byChain("v")));
  expect(meanSteps(chosen)).toBeGreaterThan(2 * meanSteps(given));
});

test("spends nothing more on a normal target", () => {
  // A run is thinned by chance at most once in 20, so over 8 of 30 are less than once in 80,000 times.
  const runs = [1, 2, 3, 10, 40].flatMap((dimension) =>
    [1, 2, 3, 4, 5, 6].map((index) => {
      const options = {
        gradient: true,
        initial: filled(dimension),
        samples: 100,
        seed: seed(10 * dimension + index),
      };
      return nuts({ target: standardNormal, ...options }).details;
    }),
  );
  expect(runs.filter(({ transitionsPerDraw }) => transitionsPerDraw > 1).length).toBeLessThanOrEqual(8);
  expect(runs.reduce((sum, { splitSteps }) => sum + splitSteps, 0)).toBeLessThan(60);
});
