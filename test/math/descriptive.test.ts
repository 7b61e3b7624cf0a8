import fc from "fast-check";
import { expect, test } from "vitest";
import { onBothEngines } from "../support/engines.js";
import { expectError } from "../support/errors.js";
import { properties } from "../support/seeds.js";

onBothEngines("statistics of plain arrays", (F) => {
  test("match R on Anscombe's first data set", () => {
    const x = [10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5];
    const y = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68];
    expect(F.median(y)).toBe(7.58);
    expect(F.quantile(y, 0.25)).toBeCloseTo(6.315, 12);
    expect(F.sd(y)).toBeCloseTo(2.031568, 6);
    expect(F.correlation(x, y)).toBeCloseTo(0.8164205, 7);
    expect(F.correlation([...x, 99], [...y, 0], [...x.map(() => 2), 0])).toBeCloseTo(0.8164205, 7);
  });

  test("selection finds what sorting does, and leaves the values alone", () => {
    const values = fc.array(fc.integer({ min: -20, max: 20 }), { minLength: 1, maxLength: 60 });
    const probabilities = fc.array(fc.double({ min: 0, max: 1, noNaN: true }), {
      maxLength: 24,
      size: "max",
    });
    const agrees = fc.property(values, probabilities, (list, wanted) => {
      const given = Float64Array.from(list);
      const sorted = given.slice().sort();
      for (const [i, found] of F.quantile(given, wanted).entries()) {
        const at = wanted[i] * (list.length - 1);
        const [low, high] = [sorted[Math.floor(at)], sorted[Math.ceil(at)]];
        expect(found).toBeCloseTo(low + (at % 1) * (high - low), 10);
      }
      expect([...given]).toEqual(list);
    });
    fc.assert(agrees, properties());
  });

  test("NaN spreads, a constant has no correlation, and misuse is refused", () => {
    expect([F.median([1, Number.NaN, 2]), F.sd([1]), F.correlation([1, 1], [1, 2])]).toEqual([NaN, NaN, NaN]);
    expect(F.median([Infinity, 1, Infinity])).toBe(Infinity);
    expectError(() => F.median([]), "invalid-option", /median: values/);
    expectError(() => F.quantile([1], 50), "invalid-option", /from 0 to 1/);
    expectError(() => F.correlation([1, 2], [1, 2, 3]), "invalid-option", /correlation/);
  });
});
