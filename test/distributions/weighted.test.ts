// Categoricals, mixtures, shuffle and choice. Each statistical check raises a false alarm with probability 1e-5.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { onBothEngines, plain, wasm } from "../support/engines.js";
import { properties, seed } from "../support/seeds.js";
import { expectCounts, expectRelative } from "../support/statistics.js";
import { expectDrawsFit } from "./fit.js";

/** Checks outcomes against their chances, and that there are no others. */
function expectOutcomes(outcomes: Iterable<unknown>, chances: Record<string, number>) {
  const counts = new Map<unknown, number>();
  for (const outcome of outcomes) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  const named = Object.fromEntries(counts);
  expect(Object.keys(named).sort()).toEqual(Object.keys(chances).sort());
  expectCounts(
    Object.keys(chances).map((key) => named[key]),
    Object.values(chances),
  );
}

const repeat = (count: number, draw: () => unknown) => Array.from({ length: count }, draw);
const sixth = 1 / 6;

onBothEngines("weights", (F) => {
  it("a categorical fits by binary search and by alias table", () => {
    const d = F.categorical([0, 1, 0, 6, 3, 0]);
    const rng = new F.Rng(seed(1));
    const chances = { 1: 0.1, 3: 0.6, 4: 0.3 };
    expectOutcomes(
      repeat(20_000, () => d.sample(rng)),
      chances,
    );
    expectOutcomes(d.fill(new Float64Array(50_000), rng), chances);
    const wide = F.categorical(Array.from({ length: 3000 }, (_, k) => 1 / (k + 1)));
    expectDrawsFit(wide, wide.fill(new Float64Array(50_000), rng));
  });

  it("a zero weight is never drawn", () => {
    const weight = fc.oneof(
      fc.constant(0),
      fc.double({ min: 0, max: Number.MAX_VALUE, noNaN: true }),
      fc.constant(0.1),
    );
    const lists = fc.array(weight, { minLength: 1, maxLength: 20 }).filter((list) => list.some((w) => w > 0));
    const property = fc.property(lists, fc.constantFrom(10, 300), (weights, size) => {
      const rng = new F.Rng(seed(2));
      const indices = F.categorical(weights).fill(new Float64Array(size), rng);
      return (
        indices.every((k) => weights[k] > 0) && rng.choice(weights, { weights, size }).every((w) => w > 0)
      );
    });
    fc.assert(property, properties());
  });

  it("shuffle gives every order alike", () => {
    const rng = new F.Rng(seed(3));
    const orders = { abc: sixth, acb: sixth, bac: sixth, bca: sixth, cab: sixth, cba: sixth };
    expectOutcomes(
      repeat(12_000, () => rng.shuffle(["a", "b", "c"]).join("")),
      orders,
    );
    expect([rng.shuffle([]), rng.shuffle([1])]).toEqual([[], [1]]);
  });

  it("a long shuffle is Fisher and Yates's, on the generator's own integers", () => {
    const expected = Int32Array.from({ length: 5000 }, (_, i) => i);
    const items = expected.slice();
    const rng = new F.Rng(seed(4));
    for (let i = 0; i < 4999; i++) {
      const j = rng.integer(i, 5000);
      [expected[i], expected[j]] = [expected[j], expected[i]];
    }
    expect(new F.Rng(seed(4)).shuffle(items)).toBe(items);
    expect(items.join()).toBe(expected.join());
  });

  it("choice draws with replacement", () => {
    const rng = new F.Rng(seed(5));
    const weights = [1, 0, 3];
    expectOutcomes(
      repeat(5000, () => rng.choice("ab")),
      { a: 0.5, b: 0.5 },
    );
    expectOutcomes(rng.choice("ab", { size: 5000 }), { a: 0.5, b: 0.5 });
    expectOutcomes(
      repeat(3000, () => rng.choice("abc", { weights })),
      { a: 0.25, c: 0.75 },
    );
    expectOutcomes(rng.choice("abc", { weights, size: 20_000 }), { a: 0.25, c: 0.75 });
    expect(rng.choice("abc", { size: 0, weights, replace: false })).toEqual([]);
  });

  it("choice draws without replacement, in order", () => {
    const rng = new F.Rng(seed(6));
    const pairs = (items: string, weights?: number[]) =>
      repeat(6000, () => rng.choice(items, { size: 2, replace: false, weights }).join(""));
    expectOutcomes(pairs("abc"), { ab: sixth, ac: sixth, ba: sixth, bc: sixth, ca: sixth, cb: sixth });
    expectOutcomes(pairs("abcd", [1, 2, 3, 0]), {
      ab: 1 / 15,
      ac: 1 / 10,
      ba: 1 / 12,
      bc: 1 / 4,
      ca: 1 / 6,
      cb: 1 / 3,
    });
    const items = Array.from({ length: 3200 }, (_, i) => i);
    const sample = (size: number) => new F.Rng(seed(7)).choice(items, { size, replace: false });
    expect(sample(200)).toEqual(sample(3200).slice(0, 200));
    expect(new Set(sample(3200)).size).toBe(3200);
  });
});

it("a categorical has exact cumulative functions", () => {
  const d = wasm.categorical([0, 2, 0, 6, 8e-30, 0]);
  expect(d.support).toEqual({ lower: 1, upper: 4 });
  expect([-1, 0, 1, 1.5, 3, 6].map((k) => d.density(k))).toEqual([0, 0, 0.25, 0, 0.75, 0]);
  expect([0, 1, 2.5, 4].map((k) => d.cdf(k))).toEqual([0, 0.25, 0.25, 1]);
  expect([0, 0.25, 0.26, 0.99, 1].map((p) => d.quantile(p))).toEqual([1, 1, 3, 3, 4]);
  expectRelative(d.survival(3), 1e-30, 1e-15);
  expect([d.inverseSurvival(1e-29), d.inverseSurvival(1e-31), d.mean, d.variance]).toEqual([3, 4, 2.5, 0.75]);
});

it("weighted draws keep their streams on either engine", () => {
  const streams = [wasm, plain].map((F) => {
    const rng = new F.Rng(1);
    const weights = [1, 2, 3, 4];
    const d = F.categorical(weights);
    const lists = [
      d.fill(Array(8), rng),
      d.fill(Array(100), rng).slice(0, 8),
      rng.shuffle([..."abcdefgh"]),
      rng.choice("abcd", { weights, size: 4, replace: false }),
    ];
    return lists.map((list) => list.join("")).join(" ");
  });
  expect(streams[1]).toBe(streams[0]);
  expect(streams[0]).toMatchInlineSnapshot(`"33131232 03310103 aebfdcgh bdac"`);
});

describe("a mixture", () => {
  const { mixture, normal, poisson, uniform, Rng } = wasm;
  const d = mixture([normal(-20, 1), normal(0, 1), normal(20, 1)], [3, 0, 7]);

  it("has the weighted density, tails and moments", () => {
    expectRelative(d.density(20), 0.7 / Math.sqrt(2 * Math.PI), 1e-14);
    expectRelative(d.cdf(20), 0.65, 1e-14);
    expectRelative(d.logCdf(30), -0.7 * 7.619853024160527e-24, 1e-12);
    expectRelative(d.logSurvival(58), Math.log(0.7) - 726.5572160188201, 1e-14);
    expectRelative(d.quantile(0.3e-20), -20 - 9.262340089798409, 1e-14);
    expectRelative(d.mean, 8, 1e-14);
    expectRelative(d.variance, 337, 1e-14);
  });

  it("draws what its cdf says, singly and in bulk", () => {
    const draws = d.fill(new Float64Array(50_000), new Rng(seed(8)));
    expectDrawsFit(d, draws);
    const rng = new Rng(seed(8));
    expect(repeat(100, () => d.sample(rng))).toEqual([...draws.subarray(0, 100)]);
  });

  it.each([wasm, plain])("gives kernels its density, in blocks and at single points (engine %#)", (F) => {
    const part = fc.record({
      bounded: fc.boolean(),
      centre: fc.integer({ min: -30, max: 30 }),
      weight: fc.integer({ min: 1, max: 9 }),
    });
    const parts = fc.array(part, { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(parts, fc.integer({ min: 1, max: 9 }), (chosen, samples) => {
        const target = F.mixture(
          chosen.map(({ bounded, centre }) =>
            bounded ? F.uniform(centre, centre + 9) : F.normal(centre, 1),
          ),
          chosen.map(({ weight }) => weight),
        );
        const total = chosen.reduce((sum, { weight }) => sum + weight, 0);
        const logDensity = (x: number) => {
          const terms = chosen.map(({ bounded, centre, weight }) => {
            const inside = x >= centre && x <= centre + 9;
            const own = bounded ? Math.log(+inside / 9) : -0.5 * ((x - centre) ** 2 + Math.log(2 * Math.PI));
            return own + Math.log(weight / total);
          });
          const top = Math.max(...terms, -1e9);
          return top + Math.log(terms.reduce((sum, term) => sum + Math.exp(term - top), 0));
        };
        const chain = F.slice({ target, chains: 1, warmup: 0, samples, seed: seed(21) });
        for (const [i, x] of chain.get(0).entries())
          expect(chain.statistic("logDensity")[i]).toBeCloseTo(logDensity(x), 11);

        // The first point is inside the support, so that some weight is above 0.
        const rng = new F.Rng(seed(22));
        const points = Array.from({ length: samples }, (_, i) =>
          i ? 80 * rng.uniform() - 40 : chosen[0].centre + 1,
        );
        const proposal = { sample: (own) => points[own.integer(0, samples)], logDensity: () => 0 };
        const weighed = F.importanceSample({ target, proposal, samples: 200 + samples, seed: seed(23) });
        for (const [i, x] of weighed.draws.entries())
          expect(weighed.logWeights[i]).toBeCloseTo(logDensity(x), 10);
      }),
      properties(30),
    );
  });

  it("finds quantiles across gaps and jumps", () => {
    const gapped = mixture([uniform(0, 1), uniform(5, 6)]);
    expect([0.25, 0.5, 0.75].map((p) => gapped.quantile(p))).toEqual(
      [0.5, 1, 5.5].map((x) => expect.closeTo(x, 14)),
    );
    const inflated = mixture([poisson(0), poisson(10)]);
    expect([inflated.discrete, gapped.discrete, gapped.support]).toEqual([
      true,
      false,
      { lower: 0, upper: 6 },
    ]);
    for (let k = 0; k < 30; k++) expect(inflated.quantile(inflated.cdf(k))).toBe(k);
  });
});
