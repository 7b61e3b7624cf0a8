import { Rng } from "fermiac";
import { expect } from "vitest";
import { seed } from "../support/seeds.js";

/** The last draw of each chain. They are independent, whatever the chains' memory. */
export const lastDraws = (chains, parameter: string | number = 0) =>
  chains.get(parameter).filter((_, i) => (i + 1) % chains.samples === 0);

export const shareOf = (values: ArrayLike<number>, test: (x: number) => boolean) =>
  Float64Array.from(values, (x) => +test(x));

/** Takes a run to its end in steps of uneven length. */
export function inPieces(run, longest = 97) {
  const rng = new Rng(seed(77));
  while (!run.done) run.step(rng.integer(1, longest + 1));
  return run.result();
}

export function expectSameDraws(actual, expected) {
  for (const name of expected.names) expect(actual.get(name).join()).toBe(expected.get(name).join());
}

export const IMPROPER = { flat: () => 0, rising: (x: number) => x, "rising both ways": (x: number) => x * x };

/** Unit variances, and one correlation between every pair. */
export const equicorrelated = (dimension: number, correlation: number) =>
  Array.from({ length: dimension }, (_, i) =>
    Array.from({ length: dimension }, (_, j) => (i === j ? 1 : correlation)),
  );
