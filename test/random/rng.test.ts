import fc from "fast-check";
import jstat from "jstat";
import { expect, test } from "vitest";
import { onBothEngines } from "../support/engines.js";
import { expectError } from "../support/errors.js";
import { properties, seed } from "../support/seeds.js";
import { expectCounts, expectFit, expectNear, expectRate, meanOf } from "../support/statistics.js";
import { leap, output, splitMix, successor } from "./bigint-xoshiro.js";

const wordsOf = (rng) => rng.getState().words.map(BigInt);
const normalCdf = (x) => jstat.normal.cdf(x, 0, 1);
const anySeed = fc.bigInt({ min: 0n, max: 2n ** 64n - 1n });

onBothEngines("Rng", ({ Rng, WasmBuffer }) => {
  test("raw outputs and uniforms follow the published recurrence", () => {
    const property = fc.property(anySeed, (value) => {
      const rngs = [0, 1, 2, 3].map(() => new Rng(value));
      const words = rngs[0].fillUint64(new BigUint64Array(9));
      const uniforms = rngs[1].fillUniform(new Float64Array(9));
      for (let i = 0, state = splitMix(value); i < 9; i++, state = successor(state)) {
        const uniform = Number(output(state) >> 11n) / 2 ** 53;
        expect([words[i], rngs[2].nextUint64()]).toEqual([output(state), output(state)]);
        expect([uniforms[i], rngs[3].uniform()]).toEqual([uniform, uniform]);
      }
    });
    fc.assert(property, properties(50));
  });

  test("any mix of single draws and fills gives one stream", () => {
    const call = fc.tuple(fc.constantFrom("uniform", "normal", "integer"), fc.nat(2500), fc.boolean());
    const property = fc.property(anySeed, fc.array(call, { maxLength: 6 }), (value, calls) => {
      const [mixed, single] = [new Rng(value), new Rng(value)];
      for (const [kind, length, inBulk] of calls) {
        const args = kind === "integer" ? [-3, 1e9] : [];
        const one = (rng) => new Float64Array(length).map(() => rng[kind](...args));
        const fill = `fill${kind[0].toUpperCase()}${kind.slice(1)}`;
        const drawn = inBulk ? mixed[fill](new Float64Array(length), ...args) : one(mixed);
        expect(Buffer.from(drawn.buffer).equals(Buffer.from(one(single).buffer))).toBe(true);
        expect(mixed.getState()).toEqual(single.getState());
      }
    });
    fc.assert(property, properties(40));
  });

  test("a number and a bigint are the same seed, and text is hashed with FNV-1a", () => {
    for (const value of [0, 1, -1, 2 ** 40 + 5, -(2 ** 53 - 1)]) {
      expect(wordsOf(new Rng(value))).toEqual(splitMix(BigInt.asUintN(64, BigInt(value))));
    }
    expect(wordsOf(new Rng("foobar"))).toEqual(splitMix(0x85944171f73967e8n));
  });

  test("an unseeded generator keeps a seed that replays it", () => {
    const rng = new Rng();
    expect(new Rng(rng.seed).uniform()).toBe(rng.uniform());
    expect(new Rng().seed).not.toBe(rng.seed);
  });

  test("jumps and nested spawns land where the transition matrix says", () => {
    const start = splitMix(7n);
    expect(wordsOf(new Rng(7).jump())).toEqual(leap(start, 128));
    expect(wordsOf(new Rng(7).longJump())).toEqual(leap(start, 192));
    let parent = new Rng(7);
    for (const stride of [224, 160, 96, 64]) {
      const before = wordsOf(parent);
      const [first, second] = parent.spawn(2);
      expect([first, second, parent].map(wordsOf)).toEqual([
        before,
        leap(before, stride),
        leap(leap(before, stride), stride),
      ]);
      parent = second;
    }
  });

  test("a tree of spawns and jumps, six deep, repeats no output", () => {
    let family = [new Rng(seed())];
    for (let depth = 0; depth < 6; depth++) family = family.flatMap((rng) => [...rng.spawn(2), rng]);
    const outputs = family.flatMap((rng) => [
      ...rng.fillUint64(new BigUint64Array(8)),
      rng.jump().nextUint64(),
    ]);
    expect(new Set(outputs).size).toBe(9 * 3 ** 6);
  });

  test("a state survives JSON, with its place in the spawn tree", () => {
    const [child] = new Rng(seed()).spawn(1);
    child.normal();
    const copy = Rng.fromState(JSON.parse(JSON.stringify(child.getState())));
    expect([copy.normal(), copy.spawn(2)[1].uniform()]).toEqual([
      child.normal(),
      child.spawn(2)[1].uniform(),
    ]);
  });

  test("a stored state of format 1 opens", () => {
    const rng = Rng.fromState({
      version: 1,
      algorithm: "xoshiro256++",
      words: ["1", "2", "3", "4"],
      depth: 0,
    });
    expect(rng.nextUint64()).toBe(output([1n, 2n, 3n, 4n]));
  });

  test("neighbouring seeds give independent, uniform first draws", () => {
    const first = Array.from({ length: 20_000 }, (_, i) => new Rng(seed(i)).uniform());
    expectFit(first, (u) => u);
    const cells = new Array(100).fill(0);
    for (let i = 0; i < first.length; i += 2)
      cells[10 * Math.floor(10 * first[i]) + Math.floor(10 * first[i + 1])]++;
    expectCounts(cells, new Array(100).fill(0.01));
  });

  test.each([3 * 2 ** 30, 3 * 2 ** 40, 3 * 2 ** 51, 6])("integers below %d have no modulo bias", (range) => {
    const draws = new Rng(seed()).fillInteger(new Float64Array(60_000), 0, range);
    const cells = new Array(6).fill(0);
    for (const x of draws) cells[range === 6 ? x : 2 * Math.floor(x / (range / 3)) + (x % 2)]++;
    expect(cells).toHaveLength(6);
    expectCounts(cells, new Array(6).fill(1 / 6));
  });

  test.each(["ziggurat", "box-muller", "polar"] as const)(
    "%s normals fit, in the body and the tails",
    (method) => {
      const draws = new Rng(seed()).fillNormal(new Float64Array(3_000_001), { method });
      expectFit(draws.subarray(-100_000), normalCdf);
      // 4.04 is past the ziggurat's last layer.
      for (const cut of [0.1, 2, 3, 4.04]) {
        expectRate(
          draws.reduce((n, x) => n + +(x > cut), 0),
          draws.length,
          normalCdf(-cut),
          `above ${cut}`,
        );
        expectRate(
          draws.reduce((n, x) => n + +(x < -cut), 0),
          draws.length,
          normalCdf(-cut),
          `below -${cut}`,
        );
      }
      expectNear(meanOf(draws.slice(0, 100_000).map((x, i) => x * draws[i + 1])), 0, "neighbours' product");
    },
  );

  test.each(["ziggurat", "box-muller", "polar"] as const)(
    "%s is finite after a raw output of 0",
    (method) => {
      const zeroFirst = () =>
        Rng.fromState({ version: 1, algorithm: "xoshiro256++", words: ["0", "5", "9", "0"], depth: 0 });
      expect(zeroFirst().uniform()).toBe(0);
      expect(zeroFirst().fillNormal(new Float64Array(8), { method }).every(Number.isFinite)).toBe(true);
    },
  );

  test("fills arrays, other typed arrays, views and buffers alike", () => {
    const expected = new Rng(1).fillUniform(new Float64Array(5000));
    expect(new Rng(1).fillUniform(new Array(5000))).toEqual([...expected]);
    expect(new Rng(1).fillUniform(new Float32Array(5000))).toEqual(Float32Array.from(expected));
    expect(new Rng(1).fillUniform(new WasmBuffer(5000)).toArray()).toEqual(expected);
    const outer = new Float64Array(5);
    new Rng(1).fillUniform(outer.subarray(1, 4));
    expect([...outer]).toEqual([0, ...expected.subarray(0, 3), 0]);
  });

  test("bad input names its cause", () => {
    const rng = new Rng(1);
    const state = rng.getState();
    for (const bad of [Number.NaN, 0.5, null, 2n ** 64n, {}])
      expectError(() => new Rng(bad), "invalid-option", /seed/);
    expectError(() => rng.integer(3, 3), "invalid-option", /upper/);
    expectError(() => rng.integer(0.5, 3), "invalid-option", /lower/);
    expectError(() => rng.normal(100, 15), "invalid-option", /normal\(mean, sd\)\.sample/);
    expectError(() => rng.uniform(0, 10), "invalid-option", /uniform\(lower, upper\)\.sample/);
    expectError(() => rng.fillUniform([0], 0, 10), "invalid-option", /\.fill\(out, rng\)/);
    expectError(() => rng.fillUniform(10), "invalid-option", /out/);
    expectError(() => rng.fillNormal([0], { method: "zigurat" }), "invalid-option", /"ziggurat"/);
    expectError(() => rng.fillNormal([0], { metod: "polar" }), "unknown-option", /Did you mean "method"/);
    expectError(() => rng.spawn(1e9), "invalid-option", /count/);
    expectError(() => Rng.fromState({ ...state, version: 2 }), "newer-format", /Upgrade/);
    expectError(
      () => Rng.fromState({ ...state, words: ["0", "0", "0", "0"] }),
      "invalid-state",
      /every word is 0/,
    );
    expectError(() => Rng.fromState({ ...state, words: ["1", "2", "x", "4"] }), "invalid-state", /words/);
    expect(rng.getState()).toEqual(state);
  });
});
