import { hmc, model, nuts } from "fermiac";
import { workerPool } from "fermiac/workers";
import { expect, test } from "vitest";
import { codesOf } from "../../../support/errors";
import { seed } from "../../../support/seeds";
import { expectRate } from "../../../support/statistics";

/** Narrow modes at -1.5 and 1.5, the first lower by `gap`, with a barrier between that no trajectory crosses. */
const twoModes = (gap: number) =>
  model((m) => {
    const x = m.param("x", m.flat());
    const peak = (centre) => x.sub(centre).square().mul(-1e5);
    m.addLogDensity(m.stack([peak(-1.5).sub(gap), peak(1.5)]).logSumExp());
  });

const onTheLeft = (chains) => chains.get("x").filter((x) => x < 0).length;
const brief = { warmup: 300, samples: 1 };

// Each check of a rate has a false-alarm rate of 1e-5.
test("a lone chain leaves a negligible mode unless both its starts fall into it", () => {
  const target = twoModes(500);
  const runs = Array.from({ length: 200 }, (_, i) =>
    nuts({ target, ...brief, chains: 1, seed: seed(100 + i) }),
  );
  expectRate(runs.filter(onTheLeft).length, 200, 0.25);
});

test.each([nuts, hmc])(
  "chains in a mode 40 below the others' are moved, and then go their own ways %#",
  (method) => {
    const chains = method({ target: twoModes(40), ...brief, chains: 200, seed: seed(1) });
    expect(onTheLeft(chains)).toBe(0);
    expect(chains.details.restartedChains.length).toBeGreaterThan(20);
    expect(new Set(chains.get("x")).size).toBe(200);
    expect(new Set(chains.details.warmup)).toEqual(new Set([300]));
  },
);

test("does not choose between like modes, so R-hat warns", () => {
  const chains = nuts({ target: twoModes(5), warmup: 300, samples: 20, chains: 200, seed: seed(2) });
  expectRate(onTheLeft(chains) / 20, 200, 0.5);
  expect(codesOf(chains)).toContain("high-r-hat");
});

test("keeps a mode that is far lower but so broad that it has as much mass", () => {
  // In 8 dimensions, the mode on the left is 30 times as wide, and so lower by 27. Each holds half of the mass.
  const target = model((m) => {
    const x = m.param("x", m.flat());
    const z = m.param("z", m.flat(), { size: 8 });
    const peak = (centre, sd) =>
      x
        .sub(centre)
        .square()
        .mul(-1e5)
        .add(z.div(sd).square().sum().mul(-0.5))
        .sub(8 * Math.log(sd));
    m.addLogDensity(m.stack([peak(-1.5, 30), peak(1.5, 1)]).logSumExp());
  });
  expectRate(onTheLeft(nuts({ target, ...brief, chains: 100, seed: seed(3) })), 100, 0.5);
});

test("leaves chains where the user started them", () => {
  const chains = nuts({
    target: twoModes(500),
    initial: [{ x: -1.5 }, { x: 1.5 }],
    samples: 1,
    seed: seed(4),
  });
  expect([onTheLeft(chains), chains.details.restartedChains]).toEqual([1, []]);
});

test("comes down from the side of an exponential within a short warm-up", () => {
  // A start at b = 2 has a log density near -1e43. The posterior of 50 b is the log of a Gamma(100, 1), with sd 0.1.
  const target = model((m) => {
    const logRate = m.param("b", m.flat()).mul(50);
    m.addLogDensity(logRate.mul(100).sub(logRate.exp()));
  });
  const chains = nuts({ target, warmup: 100, samples: 1, chains: 50, seed: seed(5) });
  for (const b of chains.get("b")) expect(Math.abs(50 * b - Math.log(100))).toBeLessThan(0.7);
});

test("moves and thins the same chains wherever a run pauses, and on workers", async () => {
  const target = model((m) => {
    const x = m.param("x", m.flat());
    const peak = (centre) => x.sub(centre).square().mul(-1e5);
    m.addLogDensity(m.stack([peak(-1.5).sub(500), peak(1.5)]).logSumExp());
    m.param("z", m.normal(0, m.param("tau", m.logNormal(0, 1))), { size: 6 });
  });
  // No chain of 48 is trapped once in a million runs.
  const options = { target, chains: 48, samples: 5, seed: seed(6) };
  const whole = nuts(options);
  expect(whole.details.restartedChains).not.toEqual([]);
  expect(whole.details.transitionsPerDraw).toBeGreaterThan(1);

  let run = nuts.start(options);
  while (!run.done) run = nuts.start({ ...options, resume: run.step(105).checkpoint() });
  const executor = workerPool({ size: 2 });
  const shared = await nuts
    .start(options)
    .finish({ executor })
    .finally(() => executor.close());
  for (const other of [run.result(), shared]) {
    expect([other.get("tau"), other.details]).toEqual([whole.get("tau"), whole.details]);
  }
});
