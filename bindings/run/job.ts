// What the run loop needs from a method.

/** Where a run stands. */
export interface Progress {
  /** What it is doing, such as `"warmup"` or `"sampling"`. */
  readonly phase: string;
  /** The share of the work that is done, from 0 to 1. An estimate where the end depends on the draws. */
  readonly fraction: number;
}

/**
 * @internal A method with its options fixed. All that changes is in `State`, which is plain data (numbers, strings,
 * typed arrays, and arrays and records of them), so that it can be saved or sent elsewhere.
 */
export interface Job<State, Result> {
  /** The method's name, for messages. */
  readonly where: string;
  start(): State;
  /**
   * Takes about `steps` steps, or as many as make one short slice of work, and returns how many. It runs inside a
   * scope. How the steps are split between calls must not change the result, and a throw must leave a valid state.
   */
  advance(state: State, steps: number): number;
  isDone(state: State): boolean;
  progress(state: State): Progress;
  /** The result so far. Later steps must not change it. */
  result(state: State): Result;
}
