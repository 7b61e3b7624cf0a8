import { checkCount } from "../core/checks.js";
import { FermiacError } from "../core/errors.js";
import { scoped } from "../engine/scope.js";
import type { Job, Progress } from "./job.js";

/** A method in progress. Where it pauses has no effect on its result. */
export class Run<Result> {
  readonly #job: Job<unknown, Result>;
  readonly #state: unknown;
  #stepping = false;

  /** @internal */
  constructor(job: Job<unknown, Result>) {
    this.#job = job;
    this.#state = scoped(() => job.start());
  }

  /** Whether all the work is done. */
  get done(): boolean {
    return this.#job.isDone(this.#state);
  }

  /** Where the run stands. */
  get progress(): Progress {
    return this.#job.progress(this.#state);
  }

  /**
   * Takes `steps` more steps, or all that are left. A step is an iteration of every chain, warm-up included, or one
   * independent draw; those are taken in whole blocks. If a callback throws, the run stays valid and can go on.
   */
  step(steps = Infinity): this {
    if (steps !== Infinity) checkCount("run.step", "steps", steps, 0);
    if (this.#stepping) {
      throw new FermiacError(
        "run-busy",
        `${this.#job.where}: a run cannot be stepped from its own callback.`,
      );
    }
    this.#stepping = true;
    try {
      for (let left = steps; left > 0 && !this.done; )
        left -= scoped(() => this.#job.advance(this.#state, left));
    } finally {
      this.#stepping = false;
    }
    return this;
  }

  /** The result from the draws so far. */
  result(): Result {
    return scoped(() => this.#job.result(this.#state));
  }
}
