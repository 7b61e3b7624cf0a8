import { gibbs } from "fermiac";
import { expect, it } from "vitest";
import { seed } from "../support/seeds.js";
import { expectNear } from "../support/statistics.js";

// A periodic 10 × 10 lattice. The slope of log Z in the coupling is the mean bond sum, and log Z is 100 log 2 at 0.
const COUPLING = 0.4;
const right = (i) => i - (i % 10) + ((i + 1) % 10);
const left = (i) => i - (i % 10) + ((i + 9) % 10);
const bondSum = (s) => s.reduce((sum, own, i) => sum + own * (s[right(i)] + s[(i + 10) % 100]), 0);

/** Gauss-Legendre on [-1, 1]: each positive node, and its weight. */
const RULE = [
  [0.1834346424956498, 0.362683783378362],
  [0.525532409916329, 0.3137066458778873],
  [0.7966664774136267, 0.2223810344533745],
  [0.9602898564975363, 0.1012285362903763],
];

it("gibbs gives the Ising model's normaliser, by thermodynamic integration", () => {
  const nodes = RULE.flatMap(([node, weight]) => [-node, node].map((own) => [own, weight]));
  let [estimate, variance] = [100 * Math.LN2, 0];
  for (const [index, [node, weight]] of nodes.entries()) {
    const coupling = (COUPLING * (1 + node)) / 2;
    const logDensity = (s, i) =>
      coupling * s[i] * (s[left(i)] + s[right(i)] + s[(i + 10) % 100] + s[(i + 90) % 100]);
    const blocks = [{ values: [-1, 1], logDensity }];
    const bonds = gibbs({ initial: Array(100).fill(1), blocks, seed: seed(index) }).expectation(bondSum);
    estimate += (COUPLING / 2) * weight * bonds.estimate;
    variance += ((COUPLING / 2) * weight * bonds.standardError) ** 2;
  }
  expectNear({ estimate, standardError: Math.sqrt(variance) }, 88.187701);
  expect(Math.sqrt(variance)).toBeLessThan(0.05);
});
