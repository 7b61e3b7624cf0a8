// `fermiac/compile`: runs a user's own JavaScript function in WebAssembly.
import { checkFunction, checkOptions } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { asFunction, type Callback, CompiledProgram, type Origin } from "./compiled-program.js";
import { outlineOf } from "./outline.js";
import { translateWith } from "./translate.js";

/** The options of `compile`. */
export interface CompileOptions {
  /** Throw `not-compiled` if the function cannot be compiled. Otherwise it runs as a callback, and results carry a warning. */
  strict?: boolean;
}

/**
 * Compiles a function of numbers to WebAssembly, with an exact gradient. Methods then run it without calling JavaScript.
 *
 * @param fn - The function, unchanged. Its source is read, so it must not be bound or built in.
 * @param uses - Names the variables and helper functions that `fn` reads from outside, as in `() => ({ x, y })`. It is a
 * function so that it survives a minifier. Their values are read once, by this call.
 * @param options - With `strict`, a function that cannot be compiled is an error.
 * @returns A function that does the same as `fn`, to pass to any method in its place.
 * @example
 * ```ts
 * import { nuts } from "fermiac";
 * import { compile } from "fermiac/compile";
 *
 * const y = [4.2, 5.1, 3.9, 4.8];
 * function logPosterior([mu, logSigma]: Float64Array): number {
 *   let total = -(mu * mu) / 200 - logSigma ** 2 / 2;
 *   for (const value of y) total -= 0.5 * ((value - mu) / Math.exp(logSigma)) ** 2 + logSigma;
 *   return total;
 * }
 * const target = compile(logPosterior, () => ({ y }));
 * console.log(nuts({ target, initial: [4, 0], seed: 1 }).details.gradient); // "compiled"
 * ```
 */
export function compile<Fn extends (...args: never[]) => unknown>(
  fn: Fn,
  uses?: () => object,
  options: CompileOptions = {},
): Fn {
  const where = "compile";
  checkFunction(where, "fn", fn);
  checkOptions(where, options, ["strict"]);
  const { strict = false } = options;
  if (typeof strict !== "boolean") throw invalid(where, "strict", strict, "true or false");
  const values = typeof uses === "function" ? uses() : (uses ?? {});
  if ((uses !== undefined && typeof uses !== "function") || typeof values !== "object" || values === null)
    throw invalid(where, "uses", values, "a function that returns an object, such as () => ({ x, y })");
  const original = fn as unknown as Callback;
  const outline = outlineOf(fn, uses, values as Record<string, unknown>);
  const origin: Origin = {
    translate: () => translateWith(fn, uses, outline?.values ?? (values as Record<string, unknown>)),
    general: outline && {
      ...outline,
      translate: () => translateWith(fn, uses, outline.marked, outline.markers),
    },
  };
  return asFunction(
    new CompiledProgram(fn.name, fn.length, original, strict, origin),
    original,
  ) as unknown as Fn;
}
