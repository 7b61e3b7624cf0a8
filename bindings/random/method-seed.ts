// The `seed` option of a method.
import { Rng } from "./rng.js";
import { entropySeed, type SeedValue, stateFromSeed } from "./seed.js";

/** What the `seed` option of a method takes. An `Rng` gives up one spawned stream, and so moves on. */
export type Seed = SeedValue | Rng;

/** @internal A seed whose stream is already known, as in a checkpoint or a shard. */
export class SettledSeed {
  constructor(readonly stream: Int32Array) {}
}

/** @internal A stream that a method owns. It may jump and long-jump freely. */
export function streamFor(where: string, seed: Seed | undefined): Int32Array {
  if (seed instanceof SettledSeed) return seed.stream.slice();
  if (seed instanceof Rng) return seed.spawn(1)[0].state;
  return stateFromSeed(where, seed === undefined ? entropySeed() : seed);
}
