// Runs a function of named inputs across lanes, as `simulate` does, and as a callback from the same generators.
import { Rng } from "fermiac";
import { compile } from "fermiac/compile";

const numbersOf = (value): number[] =>
  typeof value === "object" ? Object.values(value).flatMap(numbersOf) : [Number(value)];

const fieldsOf = (object) =>
  Object.entries(object).map(([name, value]) => ({ name, length: (value as number[]).length ?? 0 }));

/** Sample i has the inputs `samples[i]`, and the generator with the seed `seed + i`. */
export function inLanes(f, uses, samples: object[], seed: number, constants = {}) {
  const call = (i: number) => f({ ...constants, ...structuredClone(samples[i]) }, new Rng(seed + i));
  const first = call(0);
  const isNamed = typeof first === "object" && !("length" in first);
  const outputs = fieldsOf(isNamed ? first : { value: first });
  const width = numbersOf(first).length;
  const rows = samples.map((inputs) => Float64Array.from(numbersOf(inputs)));
  const compiled = compile(f, uses, { strict: true })[Symbol.for("fermiac.compiled")];
  const run = compiled.samples({
    inputs: fieldsOf(samples[0]),
    constants,
    outputs,
    examples: rows.slice(0, 1),
  });
  return {
    expected: (i: number) => {
      const result = call(i);
      return numbersOf(isNamed ? outputs.map(({ name }) => result[name]) : result);
    },
    /** The outputs of the samples from `start` up to `end`, run as one block. */
    block(start = 0, end = samples.length): number[][] {
      const count = end - start;
      const columns = new Float64Array(count * rows[0].length).map(
        (_, k) => rows[start + (k % count)][Math.floor(k / count)],
      );
      const states = new Int32Array(8 * count);
      for (let i = 0; i < count; i++) states.set(Reflect.get(new Rng(seed + start + i), "state"), 8 * i);
      const out = new Float64Array(count * width);
      run(columns, count, states, out);
      return Array.from({ length: count }, (_, i) =>
        Array.from({ length: width }, (_, k) => out[k * count + i]),
      );
    },
  };
}

export const isClose = (a: number, b: number, tolerance = 1e-9) =>
  Object.is(a, b) || Math.abs(a - b) <= tolerance * (1 + Math.abs(b));
