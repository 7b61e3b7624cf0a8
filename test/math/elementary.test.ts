import fc from "fast-check";
import { expect, test } from "vitest";
import { onBothEngines } from "../support/engines.js";
import { properties } from "../support/seeds.js";
import exact from "./fixtures/elementary.json";

const ulp = (x) => Math.max(2 ** (Math.floor(Math.log2(Math.abs(x))) - 52), Number.MIN_VALUE);
const SPECIAL = [0, -0, Number.MIN_VALUE, -Number.MIN_VALUE, Infinity, -Infinity, Number.NaN];

onBothEngines("elementary functions", (F) => {
  const functions = {
    exp: F.vectorExp,
    log: F.vectorLog,
    sin: (x) => F.vectorSinCos(x).sin,
    cos: (x) => F.vectorSinCos(x).cos,
  };

  for (const [name, vectorised] of Object.entries(functions)) {
    test(`${name} is within 2 ulp of mpmath`, () => {
      const values = vectorised(exact[name].map(([x]) => x));
      for (const [i, [x, nearest, rest]] of exact[name].entries()) {
        expect(Math.abs((values[i] - nearest) / ulp(nearest) - rest), `${name}(${x})`).toBeLessThan(2);
      }
    });

    test(`${name} is right at zero, subnormals, infinities and NaN, in either lane`, () => {
      for (const x of SPECIAL) {
        const values = vectorised([x, 1, 1, x, x]);
        expect([values[0], values[3], values[4]], `${name}(${x})`).toEqual(new Array(3).fill(Math[name](x)));
        expect(values[1]).toBeCloseTo(Math[name](1), 14);
      }
    });

    test(`${name} is within 2 ulp of Math on any doubles`, () => {
      const ordinary = fc.integer().map((n) => n / 2 ** 21 / Math.E);
      const property = fc.property(fc.array(fc.oneof(fc.double(), ordinary), { size: "large" }), (xs) =>
        vectorised(xs).every((value, i) => {
          const expected = Math[name](xs[i]);
          return Object.is(value, expected) || Math.abs(value - expected) <= 2 * ulp(expected);
        }),
      );
      fc.assert(property, properties(150));
    });
  }

  test("exp and log work in place", () => {
    const buffer = F.WasmBuffer.from([0, -Infinity, 0]);
    expect([...F.vectorExp(buffer, buffer).view]).toEqual([1, 0, 1]);
    expect([...F.vectorLog(buffer, buffer).view]).toEqual([0, -Infinity, 0]);
  });
});
