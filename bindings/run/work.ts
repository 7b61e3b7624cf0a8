// The inside of a `Run`: a job, its state, and the options that it was planned from. It also saves the state as a
// checkpoint, and refuses to resume from one that was made with other options.
import { FermiacError } from "../core/errors.js";
import { countingFailures } from "../core/solver-failures.js";
import { packable } from "../distributions/density/foreign.js";
import { TableDensity } from "../distributions/density/table-density.js";
import { usesWasm } from "../engine/modules.js";
import { scoped } from "../engine/scope.js";
import { CachedSeed, type Seed, streamFor } from "../random/method-seed.js";
import { Rng } from "../random/rng.js";
import {
  callbackFingerprint,
  checkCallbacks,
  type RecordedCall,
  repeatableProbe,
} from "./callback-fingerprint.js";
import { type Checkpoint, parseCheckpoint, writeCheckpoint } from "./checkpoint.js";
import { Delivery } from "./delivery.js";
import { addFailures, type FailureCounts } from "./failed-solves.js";
import { checkFingerprint, type Fingerprint, fingerprintOf, mismatch } from "./fingerprint.js";
import type { CallbackRoles, Job } from "./job.js";

/** @internal All that the run loop is told about a method. */
export interface Definition {
  /** Checks the options, and makes the job that they describe. */
  plan(options: never): Job<unknown, unknown>;
  readonly callbacks: CallbackRoles;
  /** Values that the method is bound to, such as the object that it belongs to. They are checked like options. */
  readonly implicitOptions?: Readonly<Record<string, { toJSON(): unknown }>>;
}

/** @internal */
export class Work {
  readonly job: Job<unknown, unknown>;
  /** As given, without `seed` and `resume`. */
  readonly options: Record<string, unknown>;
  readonly seed: CachedSeed;
  readonly state: unknown;
  readonly delivery: Delivery;
  /** The solves that gave up inside a model, if any have. */
  failures: FailureCounts | undefined;
  /** True during a step, when the state may be half changed and so cannot be saved. */
  #advancing = false;
  #fingerprint: Fingerprint | undefined;
  #calls: RecordedCall[] | undefined;

  constructor(
    readonly definition: Definition,
    given: unknown,
  ) {
    // If the options are not an object, `plan` throws an error that names the method.
    if (typeof given !== "object" || Array.isArray(given) || !given) definition.plan(given as never);
    if (given instanceof TableDensity) {
      const message = "A method takes an object of options. Pass a model or distribution as { target: it }.";
      throw new FermiacError("invalid-option", message);
    }
    const { seed, resume, ...options } = (given ?? {}) as { seed?: Seed; resume?: unknown };
    const saved = resume === undefined ? undefined : parseCheckpoint(resume);
    this.options = options;
    this.seed = new CachedSeed(seed, saved?.stream);
    this.job = this.plan({});
    if (saved) this.#checkResumable(saved);
    if (saved) scoped(() => this.job.upgrade?.(saved.state));
    const [state, failures] = countingFailures(() => (saved ? saved.state : scoped(() => this.job.start())));
    this.state = state;
    this.failures = saved?.failures ?? addFailures(undefined, failures, "warmup");
    this.delivery = new Delivery(this.job, this.state);
  }

  get done(): boolean {
    return this.job.isDone(this.state);
  }

  get engine(): "wasm" | "plain" {
    return WITH_WASM && usesWasm() ? "wasm" : "plain";
  }

  /** The options that hold a function which the method has declared pure. */
  get pureCallbacks(): string[] {
    const { callbacks } = this.definition;
    return Object.keys(callbacks).filter(
      (name) => callbacks[name] === "pure" && typeof this.options[name] === "function",
    );
  }

  /** The job again, with some options replaced. */
  plan(changes: Record<string, unknown>): Job<unknown, unknown> {
    const options = Object.entries(this.options).map(([name, value]) => [name, packable(value)]);
    return this.definition.plan({ ...Object.fromEntries(options), ...changes, seed: this.seed } as never);
  }

  /** Runs `task` in a scope of this build's engine. An executor is bundled apart, and has none. */
  inScope<Result>(task: () => Result): Result {
    return scoped(task);
  }

  /** See `Job.advance`. The caller must then have `delivery` hand over any draws. */
  advance(steps: number, job = this.job): number {
    this.#advancing = true;
    try {
      const { phase } = job.progress(this.state);
      const [taken, failures] = countingFailures(() => scoped(() => job.advance(this.state, steps)));
      this.failures = addFailures(this.failures, failures, phase);
      return taken;
    } finally {
      this.#advancing = false;
    }
  }

  /** Adds the failures of a worker's shard, before it is merged. */
  countFailures(failures: readonly number[] | undefined): void {
    this.failures = addFailures(this.failures, failures, this.job.progress(this.state).phase);
  }

  checkpoint(): Uint8Array<ArrayBuffer> {
    const { job, seed } = this;
    const state = this.delivery.savableState;
    const { where } = job;
    if (this.#advancing) {
      const message = `${where}: a run cannot be saved in the middle of a step. Save it from onProgress or onDraws.`;
      throw new FermiacError("run-busy", message);
    }
    const probe = repeatableProbe(this, state);
    this.#calls ??= probe === undefined ? callbackFingerprint(this) : [];
    const options = this.#optionsFingerprint();
    const contents = { where, options, stream: seed.stream, probe, witnesses: this.#calls, state };
    return writeCheckpoint(this.failures ? { ...contents, failures: this.failures } : contents);
  }

  #optionsFingerprint(): Fingerprint {
    this.#fingerprint ??= fingerprintOf(this.job.where, {
      ...this.options,
      ...this.definition.implicitOptions,
    });
    return this.#fingerprint;
  }

  #checkResumable(saved: Checkpoint): void {
    const { where } = this.job;
    if (saved.where !== where) throw mismatch(where, `the checkpoint is of ${saved.where}`);
    checkFingerprint(where, saved.options, this.#optionsFingerprint(), this.options);
    const { given } = this.seed;
    const isSaved = (seed: Seed): boolean => streamFor(where, seed).join() === saved.stream?.join();
    if (given instanceof Rng) {
      // Starting a run moves an `Rng` on. If this one has not been moved yet, as in a new process, move it now, so
      // that later uses of it get the same numbers either way.
      if (isSaved(Rng.fromState(given.getState()))) streamFor(where, given);
    } else if (given !== undefined && !isSaved(given)) {
      throw mismatch(where, "seed differs from the checkpoint's");
    }
    checkCallbacks(this, saved);
    this.#calls = saved.witnesses;
  }
}
