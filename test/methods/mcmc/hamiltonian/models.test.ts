import { checkGradient, model, nuts } from "fermiac";
import { expect, test } from "vitest";
import { expectError } from "../../../support/errors";
import { seed } from "../../../support/seeds";
import { batchMeanOf, expectNear } from "../../../support/statistics";

const line = () =>
  model((m) => {
    const [c, slope] = [m.param("c", m.normal(0, 2)), m.param("m", m.normal(0, 2))];
    m.observe(m.normal(slope.mul([-2, -1, 0, 1, 2]).add(c), 0.5), [-2.9, -1.2, 1.1, 2.8, 5.2]);
  });

// Each statistical check has a false-alarm rate near 1e-5.
test("samples a conjugate regression with compiled gradients", () => {
  const chains = nuts({ target: line(), samples: 4000, seed: seed(1) });
  expect([chains.details.gradient, chains.warnings]).toEqual(["compiled", []]);
  expectNear(batchMeanOf(chains.get("c")), 0.987654);
  expectNear(batchMeanOf(chains.get("m").map((m) => (m - 2.007453) ** 2)), 0.157622 ** 2);
});

test("refuses a model with no prior and no data, and a second gradient", () => {
  const flat = model((m) => m.param("x", m.flat()));
  expectError(() => nuts({ target: flat, seed: seed(5) }), "improper-target", /improper/);
  expectError(() => nuts({ target: line(), gradient: () => [0, 0] }), "invalid-option", /left out/);
});

test("checks a model's gradient at named values", () => {
  const { ok, gradient } = checkGradient({ target: line(), at: { c: 0, m: 0 } });
  expect(ok).toBe(true);
  expect(gradient[0]).toBeCloseTo(5 / 0.25, 10);
});
