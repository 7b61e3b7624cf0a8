// Random programs, against plain JavaScript. `npm run test:programs` runs many more.
import fc from "fast-check";
import { model } from "fermiac";
import { expect, test, vi } from "vitest";
import { properties } from "../../support/seeds.js";
import { checkProgram } from "./check.js";

test("random programs use every operation, and have the right values and gradients", () => {
  const prototypes: object[] = [];
  model((m) => {
    const expression = Object.getPrototypeOf(m.param("x", m.flat()));
    prototypes.push(expression, Object.getPrototypeOf(expression));
  });
  const spies = prototypes.flatMap((prototype) =>
    Object.entries(Object.getOwnPropertyDescriptors(prototype))
      .filter(([name, { value }]) => value && !["constructor", "withNode", "withLevels"].includes(name))
      .map(([name]) => ({ name, spy: vi.spyOn(prototype as Record<string, () => unknown>, name) })),
  );
  try {
    const property = fc.property(fc.noBias(fc.noShrink(fc.nat())), (seed) => fc.pre(checkProgram(seed)));
    fc.assert(property, properties(1500));
    expect(spies.length).toBeGreaterThan(50);
    expect(spies.filter(({ spy }) => spy.mock.calls.length === 0).map(({ name }) => name)).toEqual([]);
  } finally {
    vi.restoreAllMocks();
  }
});
