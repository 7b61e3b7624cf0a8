import fc from "fast-check";
import { expect, test } from "vitest";
import { onBothEngines } from "../support/engines.js";
import { expectError } from "../support/errors.js";
import { properties } from "../support/seeds.js";

onBothEngines("a run", (F) => {
  const bowl = (x) => -0.5 * (x[0] ** 2 + (x[1] - x[0]) ** 2);
  const wide = F.multivariateNormal({ mean: [0, 0], covariance: [4, 4, 4, 8] });
  const chain = { initial: [0, 0], samples: 400, warmup: 500, thin: 2, chains: 2, seed: 1 };
  const drift = { sample: (rng, x) => x.map((value) => value + rng.normal()), symmetric: true };
  const cases = {
    "adaptive metropolis": (f) => [F.metropolis, { target: f, ...chain }, (r) => r.get(1)],
    "independence metropolis": (f) => [
      F.metropolis,
      { target: f, proposal: wide, ...chain },
      (r) => r.get(1),
    ],
    "conditional metropolis": (f) => [
      F.metropolis,
      { target: f, proposal: drift, ...chain },
      (r) => r.get(1),
    ],
    rejection: (f) => [
      F.rejectionSample,
      { target: f, proposal: wide, logBound: 3.3, samples: 500, seed: 1 },
      (r) => r.draws,
    ],
    importance: (f) => [
      F.importanceSample,
      { target: f, proposal: wide, samples: 2000, seed: 1 },
      (r) => r.logWeights,
    ],
    integrate: (f) => [
      F.integrate,
      { f, over: wide, samples: 2000, seed: 1 },
      (r) => [r.estimate, r.standardError],
    ],
  };

  for (const [name, make] of Object.entries(cases)) {
    test(`${name} gives the same bits wherever it pauses`, () => {
      const [method, options, read] = make(bowl);
      const expected = [...read(method(options))].join();
      const property = fc.property(fc.array(fc.nat(400), { maxLength: 8 }), (pauses) => {
        const run = method.start(options);
        for (const steps of pauses) run.step(steps);
        return [...read(run.step().result())].join() === expected && run.done;
      });
      fc.assert(property, properties(10));
    });

    test(`${name} goes on to the same bits after its callback throws`, () => {
      let calls = 0;
      const [method, options, read] = make((x) => {
        if (++calls === 700) throw new Error("once");
        return bowl(x);
      });
      const run = method.start(options);
      expect(() => run.step()).toThrow("once");
      expect(run.done).toBe(false);
      expect(read(run.step().result())).toEqual(read(method(options)));
    });
  }

  test("a result part-way holds the draws so far", () => {
    const run = F.metropolis.start({ target: bowl, ...chain });
    expect(run.step(250).progress).toMatchObject({ phase: "warmup", fraction: 250 / 1300 });
    expectError(() => run.result(), "no-draws", /after 502 steps/);
    const early = run.step(350).result();
    expect(early.byChain(0)).toEqual(
      run
        .step()
        .result()
        .byChain(0)
        .map((draws) => draws.slice(0, 50)),
    );
  });

  test("an Rng as the seed moves on, and replays", () => {
    const draw = (rng) => F.importanceSample({ target: bowl, proposal: wide, samples: 4, seed: rng }).draws;
    const rng = new F.Rng(5);
    expect(draw(rng)).toEqual(draw(new F.Rng(5)));
    expect(draw(rng)).not.toEqual(draw(new F.Rng(5)));
  });

  test("a run cannot be stepped from its own callback", () => {
    const run = F.integrate.start({ f: () => +run.step(1).done, over: F.normal() });
    expectError(() => run.step(), "run-busy", /own callback/);
  });
});
