// Compiles a translated function for one way of calling it at many points, and compares that with the function.
import { Rng } from "../../random/rng.js";
import { argumentsAt, type Placed, type Use } from "./arguments.js";
import { type Translation, withArguments } from "./layout.js";
import { checkAgainst, type Evaluate } from "./oracle.js";
import { refuse } from "./refusal.js";
import { type Mode, RowProgram } from "./rows.js";
import { numbersOf, withOutputs } from "./samples.js";

export function rowProgram(
  translation: Translation,
  call: Use,
  placed: Placed,
  outputs: number,
  mode: Mode,
): RowProgram {
  const { program, badResult, draws } = translation;
  const returnsArray = program.functions[0].returns === "array";
  if (!call.fields && (badResult || returnsArray !== outputs > 0))
    refuse(
      `It returns ${badResult ?? (returnsArray ? "an array" : "a number")}, and not ${outputs > 0 ? "an array of numbers" : "a number"}.`,
    );
  if (draws && call.rngAt === undefined) refuse("It draws random numbers, but is not given an rng here.");
  const whole = withArguments(translation, placed.layouts);
  return new RowProgram(
    call.fields ? withOutputs(whole, translation, call.fields) : whole,
    translation,
    call.shape.dimension,
    placed.shared.length,
    Math.max(1, outputs),
    mode,
  );
}

/** Throws a `Refusal` unless `compiled`, or else the scalar code, agrees with `fn`. A worker has no `fn`. */
export function checkRows(
  fn: ((...args: unknown[]) => unknown) | undefined,
  call: Use,
  code: RowProgram,
  shared: readonly number[],
  examples: readonly Float64Array[],
  compiled?: Evaluate,
): void {
  if (!fn) return;
  const original: Evaluate = (point, trial) => {
    const numbers = numbersOf(fn(...argumentsAt(call, point, new Rng(trial))), call.fields);
    // A method would refuse such a result too, so it is no reason to run as a callback.
    if (call.inputs && numbers.length !== code.width) throw new Error("Its outputs changed their shape.");
    return numbers;
  };
  const stepwise: Evaluate = (point, trial) => {
    const out = new Float64Array(code.width);
    code.stepwise(point, shared, out, new Rng(trial));
    return out;
  };
  checkAgainst(original, compiled ?? stepwise, stepwise, call.shape.dimension, examples);
}

/** Evaluates one point as `runSamples` does, for the comparison with the function. */
export function inLanes(code: RowProgram, shared: readonly number[]): Evaluate {
  return (point, trial) => {
    const [inputs, out] = [point, new Float64Array(code.width)].map((values) => ({
      values,
      row: 0,
      column: 1,
    }));
    code.runSamples({ count: 1, inputs, shared, states: new Rng(trial).state, out });
    return out.values;
  };
}
