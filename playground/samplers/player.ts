// Steps a run a little in each frame. Where it pauses has no effect on the draws.
import type { Chains, Run } from "fermiac";

/** What a frame may spend on sampling. */
const BUDGET_MS = 6;
const STEPS_PER_CALL = 16;
/** Time away from the page is not made up for. */
const LONGEST_FRAME_MS = 250;

export class Player {
  /** The draws so far, once there are any. */
  chains: Chains | undefined;
  readonly run: Run<Chains>;
  #owed = 0;

  constructor(run: Run<Chains>) {
    this.run = run;
  }

  /** Warms up as fast as it can, then samples at `drawsPerSecond`. Returns whether there are new draws. */
  advance(elapsedMs: number, drawsPerSecond: number): boolean {
    const { run } = this;
    const deadline = performance.now() + BUDGET_MS;
    const hasTime = (): boolean => !run.done && performance.now() < deadline;
    if (run.progress.phase === "warmup") {
      do run.step(STEPS_PER_CALL);
      while (run.progress.phase === "warmup" && hasTime());
      return false;
    }
    this.#owed += (drawsPerSecond * Math.min(Math.max(elapsedMs, 1), LONGEST_FRAME_MS)) / 1000;
    if (this.#owed < 1) return false;
    do {
      const steps = Math.floor(Math.min(this.#owed, STEPS_PER_CALL));
      run.step(steps);
      this.#owed -= steps;
    } while (this.#owed >= 1 && hasTime());
    if (this.#owed >= 1) this.#owed = 0;
    this.chains = run.result();
    return true;
  }
}
