import fc from "fast-check";
import { model, Rng } from "fermiac";
import { expect, test } from "vitest";
import { properties } from "../support/seeds.js";

test("a multilevel regression has the density and gradient of its rows, one by one", () => {
  const shapes = fc.record({
    seed: fc.nat(),
    groups: fc.integer({ min: 130, max: 300 }),
    crossed: fc.integer({ min: 1, max: 2 }),
    // A slope's column may be 0, or the same as the intercept's.
    spread: fc.constantFrom([0, 0], [1, 0], [0, 1], [1e3, 1]),
  });
  const property = fc.property(shapes, ({ seed, groups, crossed, spread: [center, width] }) => {
    const [rng, rows] = [new Rng(seed), 6000];
    const column = (draw: () => number) => Array.from({ length: rows }, draw);
    const [y, z] = [column(() => rng.normal()), column(() => rng.normal())];
    const x = column(() => center + width * rng.normal());
    // The last group has no rows, and the late ones have few.
    const first = column(() => Math.floor((groups - 1) * rng.uniform() ** 3));
    const second = column(() => rng.integer(0, crossed));
    const { likelihood } = model((m) => {
      const [a, b] = ["a", "b"].map((name) => m.param(name, m.normal(0, 1), { size: groups }));
      const c = m.param("c", m.normal(0, 1), { size: 2 });
      const d = m.param("d", m.normal(0, 1));
      m.observe(m.normal(a.at(first).add(b.at(first).mul(x)).add(c.at(second).mul(d)).add(d.mul(z)), 1), y);
    });
    const point = rng.fillNormal(new Float64Array(2 * groups + 3));
    const [gradient, last] = [new Float64Array(point.length), point.length - 1];
    let density = -0.5 * rows * Math.log(2 * Math.PI);
    for (let i = 0; i < rows; i++) {
      const [a, b, c] = [first[i], groups + first[i], 2 * groups + second[i]];
      const residual = y[i] - point[a] - point[b] * x[i] - (point[c] + z[i]) * point[last];
      density -= 0.5 * residual ** 2;
      gradient[a] += residual;
      gradient[b] += residual * x[i];
      gradient[c] += residual * point[last];
      gradient[last] += residual * (point[c] + z[i]);
    }
    expect(likelihood.logDensity(point) / density).toBeCloseTo(1, 12);
    const errors = likelihood
      .gradient(point)
      .map((slope, k) => Math.abs(slope - gradient[k]) / (1 + Math.abs(slope)));
    expect(Math.max(...errors)).toBeLessThan(1e-8);
  });
  fc.assert(property, properties(12));
});
