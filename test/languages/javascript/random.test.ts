// Random JavaScript functions, against the engine itself. `npm run test:functions` runs many more.
import fc from "fast-check";
import { expect, test } from "vitest";
import { properties } from "../../support/seeds.js";
import { checkFunction, FUNCTIONS, LONG_LOOPS } from "./check.js";

test.each([
  ["functions", FUNCTIONS, 200, 300],
  ["long loops", LONG_LOOPS, 100, 30],
])(
  "random %s have the engine's values and gradients, as vector code and as scalar code",
  (_, writer, count, least) => {
    const counts = { vector: 0, scalar: 0 };
    const property = fc.property(fc.noBias(fc.noShrink(fc.nat())), (seed) => {
      const { scalarBecause, derivatives } = checkFunction(seed, writer);
      counts[scalarBecause ? "scalar" : "vector"] += derivatives;
    });
    fc.assert(property, properties(count));
    expect(Math.min(counts.vector, counts.scalar)).toBeGreaterThan(least);
  },
);
