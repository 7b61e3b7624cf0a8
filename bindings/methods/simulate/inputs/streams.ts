// Gives each input a random stream that depends on the seed and its name, and on nothing else. Two scenarios then share
// their random numbers, whatever other inputs either has.
import { mixWord } from "../../../../assembly/methods/integrate/hash";
import { stateFromSeed } from "../../../random/seed.js";

/** @internal Names of streams that belong to no input. The bracket keeps an input from having one of them. */
export const F_STREAM = "[f]";
/** @internal */
export const COPULA_STREAM = "[copula]";

/**
 * @internal Returns a function that hashes a generator's state with the name, to make the state of another. It
 * overwrites its last result.
 */
export function namedStream(name: string): (parent: Int32Array) => Int32Array {
  const key = stateFromSeed("name", name);
  const state = key.slice();
  return (parent) => {
    // The generator is linear in its bits, so the name must be mixed in by something that is not.
    for (let half = 0; half < state.length; half++) state[half] = mixWord((parent[half] + key[half]) | 0);
    return state;
  };
}
