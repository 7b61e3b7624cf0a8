// How the library recognises a function that `compile` returned, without carrying the compiler itself.
import type { Warning } from "../../core/errors.js";
import type { Point, Shape } from "../../core/point.js";
import type { TableDensity } from "./table-density.js";

/** @internal The key under which such a function keeps its `Compiled`. Every build has the same one. */
export const COMPILED = /* @__PURE__ */ Symbol.for("fermiac.compiled");

/** @internal How a method calls a function for each of many points. */
export interface Call {
  /** The arguments that all points share, with a gap for the point and for any generator. */
  readonly args: readonly unknown[];
  readonly shape: Shape;
  /** The positions of the point, by default 0, and of the generator. */
  readonly pointAt?: number;
  readonly rngAt?: number;
  /** Makes an array whose values can also be read by name. */
  readonly named?: () => Float64Array;
  /** Points end to end, the first of which is one that the function should accept. */
  readonly examples?: Float64Array;
  /** The length of the array that it must return, or 0 for a bare number. By default, whatever it does return. */
  readonly outputs?: number;
  /** Whether more functions will follow that differ from this one only in their numbers. */
  readonly varying?: boolean;
}

/** @internal A function, ready for one `Call`. */
export interface Rows {
  readonly outputs: number;
  /** Whether it is vectorised across the points. */
  readonly acrossPoints: boolean;
  /** Fills `out` with the results for the first points, one after another. The caller checks that they are finite. */
  run(points: Float64Array, out: Float64Array, rng?: Int32Array): void;
}

/** @internal A named input or output: a number if `length` is 0, and otherwise an array. */
export interface Field {
  readonly name: string;
  readonly length: number;
}

/** @internal How a method calls `f(inputs, rng)` for each of many samples. */
export interface SampleCall {
  /** The inputs that differ between samples, in the order of their columns. */
  readonly inputs: readonly Field[];
  readonly constants: Readonly<Record<string, unknown>>;
  /** What it returns, in the order of their columns. A result that is not an object is one output, of any name. */
  readonly outputs: readonly Field[];
  /** A few samples' values of the `inputs`, end to end. The compiled code is compared with the function at these. */
  readonly examples: readonly Float64Array[];
}

/**
 * @internal Runs `count` samples. Value j of sample i is at `j * count + i` of `columns`, and likewise of `out`. Sample i
 * draws from the generator whose state starts at `states[8 * i]`, just as the function would. `states` is not changed.
 */
export type RunSamples = (
  columns: Float64Array,
  count: number,
  states: Int32Array,
  out: Float64Array,
) => void;

/** @internal On first use in each way, the compiled code is compared with the function. */
export interface Compiled {
  /**
   * The function, or with `negated` minus it, as a log density of points of this shape. It is nothing if the function
   * must run as a callback. The comparison is at `examples` among other points.
   */
  density(
    shape: Shape,
    examples?: readonly Float64Array[],
    negated?: boolean,
  ): TableDensity<Point> | undefined;
  /** Nothing, if the function must run as a callback. */
  rows(call: Call): Rows | undefined;
  /** Nothing, likewise. */
  samples(call: SampleCall): RunSamples | undefined;
  /** Adds the warning `not-compiled` to a result, if the function has had to run as a callback. */
  annotate(result: { readonly warnings?: readonly Warning[] }): void;
  /** That warning. */
  readonly warning: Warning | undefined;
  /** Once it has run compiled, and never as a callback: the compiled code as a function, which is what a worker has. */
  readonly standIn: ((...args: unknown[]) => unknown) | undefined;
  /** What a worker needs, as plain data. */
  readonly saved: unknown;
  /** The distributions that it calls, which a worker needs too. */
  readonly distributions: readonly unknown[];
  /** What a checkpoint compares, if it could be translated. */
  readonly content: unknown;
}

/** @internal The plain build never runs WebAssembly, so there it is a function like any other. */
export function compiledOf(value: unknown): Compiled | undefined {
  return WITH_WASM && typeof value === "function"
    ? (value as { [COMPILED]?: Compiled })[COMPILED]
    : undefined;
}

/** @internal The compiled functions among some options, those in lists and objects such as `controls` included. */
export function compiledIn(value: unknown, depth = 3): Compiled[] {
  if (typeof value === "function") return COMPILED in value ? [value[COMPILED] as Compiled] : [];
  // A list that starts with a number is data, and may be long.
  if (depth === 0 || typeof value !== "object" || !value || typeof (value as unknown[])[0] === "number")
    return [];
  return Object.values(value).flatMap((part) => compiledIn(part, depth - 1));
}
