// Far tails, large orders and the edges between methods, against mpmath's numbers from special.py.
import { readFileSync } from "node:fs";
import { stanModel } from "fermiac/stan";
import { expect, test } from "vitest";

const table = JSON.parse(readFileSync(new URL("fixtures/special.json", import.meta.url), "utf8"));

test.each(Object.keys(table))("%s has mpmath's values and derivatives", async (call) => {
  const size = table[call][0][0].length;
  const model = await stanModel(`parameters { vector[${size}] x; } model { target += ${call}; }`);
  for (const [x, value, slopes] of table[call]) {
    const ours = [model.logDensity(x), ...model.gradient(x)];
    for (const [k, exact] of [value, ...slopes].entries())
      expect(Math.abs(ours[k] - exact), `part ${k} at ${x}`).toBeLessThanOrEqual(
        1e-10 * Math.abs(exact) + 1e-30 * +(exact === 0),
      );
  }
});

test("a routine gives the same in a loop over data as on a whole vector", async () => {
  const y = Array.from({ length: 50 }, (_, i) => i / 7);
  const [inLoop, whole] = await Promise.all(
    ["for (i in 1:50) target += y[i] * owens_t(a * y[i], b);", "target += y .* owens_t(a * y, b);"].map(
      (body) => stanModel(`data { vector[50] y; } parameters { real a, b; } model { ${body} }`, { y }),
    ),
  );
  const point = [0.3, 1.7];
  expect(inLoop.logDensity(point)).toBeCloseTo(whole.logDensity(point), 12);
  for (const k of [0, 1]) expect(inLoop.gradient(point)[k]).toBeCloseTo(whole.gradient(point)[k], 12);
});

test("a series that diverges or cancels gives NaN, and Gauss's sum holds at 1", async () => {
  const model = await stanModel(`parameters { real z; } generated quantities {
    real diverges = hypergeometric_2F1(1, 1, 2, z + 1);
    real cancels = hypergeometric_pFq([1]', [2]', -60 * z);
    real sum_at_one = hypergeometric_2F1(0.5, 0.5, 1.5, z);
  }`);
  const values = model.constrain([1]);
  expect([values.diverges, values.cancels]).toEqual([Number.NaN, Number.NaN]);
  expect(values.sum_at_one).toBeCloseTo(Math.PI / 2, 13);
});
