import { fromJSON, gamma, model, optimize } from "fermiac";
import { expect, test } from "vitest";

const ridge = model((m) => {
  const [a, b] = ["a", "b"].map((name) => m.param(name, m.flat()));
  m.observe(m.normal(a.mul(b), 1), [1.5, 2.5]);
  m.param("pair", m.normal(3, 2), { size: 2 });
});
const fits = {
  "a model with infinite errors": () => optimize({ target: ridge, seed: 1 }),
  "a number": () => optimize({ target: gamma({ shape: 3, rate: 2 }), seed: 1 }),
  "two modes": () =>
    optimize({
      target: ([x, y]: Float64Array) => x / 10 - (x * x - 1) ** 2 - y * y,
      initial: [
        [-1, 1],
        [1, 1],
      ],
      seed: 1,
    }),
};

test.each(Object.entries(fits))("a fit of %s comes back whole from JSON", (_name, make) => {
  const fit = make();
  const text = JSON.stringify(fit);
  const back = fromJSON(text, "fit");
  expect({ ...back }).toEqual({ ...fit });
  expect(back.covariance).toEqual(fit.covariance);
  expect(`${back}`).toBe(`${fit}`);
  expect(JSON.stringify(back)).toBe(text);
  expect(() => back.laplace()).toThrow(/read from JSON/);
});

test("a large fit is saved without its covariance", () => {
  const target = model((m) => void m.param("x", m.normal(1, 2), { size: 1001 }));
  const back = fromJSON(JSON.stringify(optimize({ target, seed: 1 })), "fit");
  expect(back.values.x[1000]).toBeCloseTo(1, 6);
  expect(() => back.covariance).toThrow(/over 1000 values/);
});

test("a damaged or later file is refused", () => {
  const saved = fits["two modes"]().toJSON();
  for (const name of Object.keys(saved).filter((key) => !["format", "version", "kind"].includes(key)))
    expect(() => fromJSON({ ...saved, [name]: "x" })).toThrow(`"${name}"`);
  expect(() => fromJSON({ ...saved, version: 2 })).toThrow(/version 2/);
});
