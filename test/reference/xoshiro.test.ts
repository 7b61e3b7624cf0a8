import { expect, test } from "vitest";
import { onBothEngines } from "../support/engines.js";
import { referenceJson } from "../support/reference-data.js";

const reference = referenceJson("xoshiro.json");

onBothEngines("published generator outputs", ({ Rng }) => {
  const outputs = (rng, count) => Array.from({ length: count }, () => `${rng.nextUint64()}`);

  test.each(reference.xoshiro256plusplus)("xoshiro256++ from $state", (entry) => {
    const start = () =>
      Rng.fromState({ version: 1, algorithm: "xoshiro256++", words: entry.state, depth: 0 });
    expect(outputs(start(), entry.outputs.length)).toEqual(entry.outputs);
    expect(Array.from(start().fillUint64(new BigUint64Array(entry.outputs.length)), String)).toEqual(
      entry.outputs,
    );
    if (entry.after_jump) expect(outputs(start().jump(), entry.after_jump.length)).toEqual(entry.after_jump);
    if (entry.after_long_jump)
      expect(outputs(start().longJump(), entry.after_long_jump.length)).toEqual(entry.after_long_jump);
  });

  test.each(reference.splitmix64)("SplitMix64 from $seed", (entry) => {
    expect(new Rng(BigInt(entry.seed)).getState().words).toEqual(entry.outputs.slice(0, 4));
  });
});
