// The public handle on a method in progress.

import { hasInstance } from "../core/brands.js";
import { checkCount } from "../core/checks.js";
import { FermiacError } from "../core/errors.js";
import { compiledIn } from "../distributions/density/compiled.js";
import { scoped } from "../engine/scope.js";
import { reportFailures } from "./failed-solves.js";
import { type FinishOptions, finishWork } from "./finish.js";
import type { Progress } from "./job.js";
import type { Work } from "./work.js";

/**
 * A method in progress, from its `start`. Where it pauses, and where it runs, have no effect on its result.
 * @example
 * ```ts
 * import { metropolis, normal } from "fermiac";
 *
 * const run = metropolis.start({ target: normal(0, 1), samples: 500, seed: 1 });
 * while (!run.done) console.log(run.step(500).progress);
 * console.log(run.result().summary());
 * ```
 */
export class Run<Result> {
  /** @internal */
  static readonly brand: string = "fermiac.Run";
  /** @internal */
  static readonly [Symbol.hasInstance] = hasInstance;

  readonly #work: Work;
  /** While `step` or `finish` is at work, the error message for a second call of either. */
  #busyMessage: string | undefined;

  /** @internal */
  constructor(work: Work) {
    this.#work = work;
  }

  /** Whether all the work is done. */
  get done(): boolean {
    return this.#work.done;
  }

  /** Where the run stands. */
  get progress(): Progress {
    return this.#work.job.progress(this.#work.state);
  }

  /**
   * Takes more steps. If a callback throws, the run stays valid and can go on.
   * @param steps - How many. Default: all that are left. A step is an iteration of every chain, warm-up included, or
   * one independent draw; those are taken in whole blocks.
   * @returns This run.
   * @example
   * ```ts
   * import { metropolis, normal } from "fermiac";
   *
   * const run = metropolis.start({ target: normal(0, 1), samples: 500, seed: 1 });
   * console.log(run.step(100).progress.phase); // "warmup"
   * ```
   */
  step(steps = Infinity): this {
    if (steps !== Infinity) checkCount("run.step", "steps", steps, 0);
    const work = this.#work;
    this.#claim("a run cannot be stepped from its own callback.");
    try {
      for (let left = steps; left > 0 && !work.done; ) {
        left -= work.advance(left);
        work.delivery.deliverNow();
      }
    } finally {
      this.#busyMessage = undefined;
    }
    return this;
  }

  /**
   * Does the rest of the work without blocking. If it is aborted or a callback throws, the promise rejects and the
   * run keeps what it has: it can give a result, be saved, or go on.
   * @param options - A signal to stop it, a callback for progress, and an executor to do the work.
   * @returns The result.
   * @example
   * ```ts
   * import { metropolis, normal } from "fermiac";
   *
   * const run = metropolis.start({ target: normal(0, 1), samples: 500, seed: 1 });
   * const chains = await run.finish({ onProgress: ({ fraction }) => console.log(fraction) });
   * console.log(chains.summary());
   * ```
   */
  async finish(options: FinishOptions = {}): Promise<Result> {
    this.#claim("the run is already finishing. Wait for that, or abort it.");
    try {
      await finishWork(this.#work, options);
    } finally {
      this.#busyMessage = undefined;
    }
    return this.result();
  }

  /**
   * The result from the draws so far. Later steps do not change it.
   * @example
   * ```ts
   * import { metropolis, normal } from "fermiac";
   *
   * const run = metropolis.start({ target: normal(0, 1), warmup: 200, seed: 1 });
   * console.log(run.step(300).result().samples); // 100
   * ```
   */
  result(): Result {
    const { job, state, options } = this.#work;
    const result = scoped(() => job.result(state));
    if (WITH_WASM) for (const compiled of compiledIn(options)) compiled.annotate(result as object);
    if (WITH_WASM) reportFailures(result as object, this.#work.failures);
    return result as Result;
  }

  /**
   * Saves all that the run has done, but for a batch that `onDraws` is still taking. It may be called while the run
   * is finishing.
   * @returns Bytes for the `resume` option.
   * @example
   * ```ts
   * import { metropolis, normal } from "fermiac";
   *
   * const options = { target: normal(0, 1), samples: 500, seed: 1 };
   * const resume = metropolis.start(options).step(100).checkpoint();
   * console.log(metropolis({ ...options, resume }).summary());
   * ```
   */
  checkpoint(): Uint8Array<ArrayBuffer> {
    return this.#work.checkpoint();
  }

  #claim(busyMessage: string): void {
    if (this.#busyMessage)
      throw new FermiacError("run-busy", `${this.#work.job.where}: ${this.#busyMessage}`);
    this.#busyMessage = busyMessage;
  }
}
