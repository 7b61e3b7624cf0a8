// Pausing inside a step, for a function so slow that one block or iteration outlasts a slice. The function is made to
// throw when time is up, which leaves the state as it was. The step is then taken again, with the values that the
// function has already given read from a list, so that none is computed twice.
import { isArrayLike } from "../core/checks.js";
import { isRecord } from "./codec.js";
import type { Job } from "./job.js";
import type { Work } from "./work.js";

/** Options whose functions act only through what they return. */
const PURE = ["f", "target"];
/** Options whose functions are not called in a step. */
const IDLE = ["initial", "onDraws"];
const TIME_UP = /* @__PURE__ */ Symbol("time up");

/** Any other function would be called again at each attempt. */
function mayHoldFunctions(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return typeof value === "function";
  if (ArrayBuffer.isView(value) || (value as { recipe?: unknown }).recipe) return false;
  return !(Array.isArray(value) || isRecord(value)) || Object.values(value).some(mayHoldFunctions);
}

/** @internal */
export class Replay {
  readonly job: Job<unknown, unknown>;
  /** The time that the latest step has taken, over all its attempts. */
  stepMs = 0;
  readonly #work: Work;
  #values: unknown[] = [];
  #calls = 0;
  /** The values that were known when this attempt began. */
  #known = 0;
  #deadline = Infinity;

  private constructor(work: Work, names: readonly string[]) {
    this.#work = work;
    const wrapped = names.map((name) => [name, this.#wrap(work.options[name] as (x: unknown) => unknown)]);
    this.job = work.plan(Object.fromEntries(wrapped));
    this.#values = [];
  }

  static of(work: Work): Replay | null {
    const { job, options } = work;
    const names = PURE.filter((name) => typeof options[name] === "function");
    const others = Object.keys(options).filter((name) => !names.includes(name) && !IDLE.includes(name));
    const suits =
      job.replayable && names.length > 0 && !others.some((name) => mayHoldFunctions(options[name]));
    return suits ? new Replay(work, names) : null;
  }

  /** Works on one step until the deadline. Returns the steps taken, or nothing if time ran out. */
  step(deadline: number): number | undefined {
    const began = performance.now();
    this.#known = this.#values.length;
    if (this.#known === 0) this.stepMs = 0;
    this.#calls = 0;
    this.#deadline = deadline;
    try {
      const taken = this.#work.advance(1, this.job);
      this.#values = [];
      return taken;
    } catch (error) {
      if (error !== TIME_UP) throw error;
      return undefined;
    } finally {
      this.stepMs += performance.now() - began;
    }
  }

  #wrap(callback: (x: unknown) => unknown): (x: unknown) => unknown {
    return (x) => {
      const call = this.#calls++;
      if (call < this.#known) return this.#values[call];
      if (call > this.#known && performance.now() > this.#deadline) throw TIME_UP;
      const value = callback(x);
      // An integrand may return the same array each time.
      this.#values.push(isArrayLike(value) ? Array.from(value) : value);
      return value;
    };
  }
}
