// Compares one random function with its compiled form. The JavaScript engine is the oracle for both value and gradient.
import { Rng } from "fermiac";
import { compile } from "fermiac/compile";
import { DIMENSION, randomData, randomFunction } from "./generate.js";
import { randomLoops, randomRows } from "./generate-loops.js";

export const FUNCTIONS = { data: randomData, source: randomFunction };
export const LONG_LOOPS = { data: randomRows, source: randomLoops };

const STEP = 1e-6;
const POINTS = 4;

/** Throws on a difference. Returns how the function was compiled, and the number of derivatives that were compared. */
export function checkFunction(seed: number, writer = FUNCTIONS) {
  const rng = new Rng(seed);
  const data = writer.data(rng);
  const source = writer.source(rng);
  const names = Object.keys(data).join(", ");
  const [fn, uses] = new Function(`{ ${names} }`, `return [${source}, () => ({ ${names} })];`)(data);
  const failure = (what: string) => new Error(`Seed ${seed}: ${what}\n${source}`);
  let density: {
    logDensity(x: Float64Array): number;
    gradient(x: Float64Array): Float64Array;
    scalarBecause?: string;
  };
  try {
    density = compile(fn, uses, { strict: true })[Symbol.for("fermiac.compiled")].density({
      dimension: DIMENSION,
      scalar: false,
    });
  } catch (error) {
    throw failure(error.stack);
  }
  let derivatives = 0;
  for (let k = 0; k < POINTS; k++) {
    const point = Float64Array.from({ length: DIMENSION }, () => 2 * rng.uniform() - 1);
    const at = (axis: number, step: number) => fn(point.map((x, i) => (i === axis ? x + step : x)));
    const value = fn(point.slice());
    const slopes = (step: number) =>
      Array.from(point, (_, axis) => [(at(axis, step) - value) / step, (value - at(axis, -step)) / step]);
    // A chaotic recurrence magnifies rounding, and nothing can be compared.
    if (
      slopes(1e-9)
        .flat()
        .some((slope) => !(Math.abs(slope) < 1e3))
    )
      continue;
    const actual = density.logDensity(point);
    if (!(Math.abs(actual - value) <= 1e-9 * (1 + Math.abs(value))))
      throw failure(`${actual} for ${value} at ${point}`);
    const gradient = density.gradient(point);
    for (const [axis, [right, left]] of slopes(STEP).entries()) {
      // Beside a kink, the two sides differ.
      if (Math.abs(right - left) > 1e-4 * (1 + Math.abs(right))) continue;
      const slope = (right + left) / 2;
      if (!(Math.abs(gradient[axis] - slope) <= 1e-4 * (1 + Math.abs(slope)) + 1e-8 * Math.abs(value)))
        throw failure(`derivative ${axis} is ${gradient[axis]} for ${slope} at ${point}`);
      derivatives++;
    }
  }
  return { scalarBecause: density.scalarBecause, derivatives };
}
