import type { Job } from "./job.js";
import { Run } from "./run.js";

/** A method that runs to its end when called, or step by step through `start`. */
export interface Method<Options, Result> {
  (options: Options): Result;
  /** Sets the method up and returns at once. */
  start(options: Options): Run<Result>;
}

/** A method whose callbacks get numbers or arrays, as its options imply. */
export interface PointMethod<ScalarOptions, ScalarResult, VectorOptions, VectorResult> {
  (options: ScalarOptions): ScalarResult;
  (options: VectorOptions): VectorResult;
  /** Sets the method up and returns at once. */
  start(options: ScalarOptions): Run<ScalarResult>;
  start(options: VectorOptions): Run<VectorResult>;
}

/** @internal Makes a method from the function that validates its options. The caller states its overloads. */
export function defineMethod<Overloads>(plan: (options: never) => Job<unknown, unknown>): Overloads {
  const start = (options: never): Run<unknown> => new Run(plan(options));
  return Object.assign((options: never) => start(options).step().result(), { start }) as Overloads;
}
