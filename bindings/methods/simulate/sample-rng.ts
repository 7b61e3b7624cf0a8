// The generator that `f` gets. It starts afresh for each sample, so that a path which stops early, or makes an extra
// draw, changes no other sample's numbers.
//
// A long path is mostly normal draws, so those are made ahead in bulk. That never changes the stream: before any other
// kind of draw, the state is moved past exactly the normals that were used.
import { fillNormal } from "#kernels/random";
import { nextLaplace } from "../../../assembly/random/laplace-ziggurat";
import { nextUniform } from "../../../assembly/random/xoshiro";
import { nextNormal } from "../../../assembly/random/ziggurat";
import { usesWasm } from "../../engine/modules.js";
import { Rng } from "../../random/rng.js";
import { STATE_HALVES } from "../../random/streams.js";

/** Fewer normals than this are quicker one at a time. */
const LEAST_AHEAD = 24;
const MOST_AHEAD = 1024;

/** @internal */
export class SampleRng extends Rng {
  override readonly seed = undefined;
  readonly #state = new Int32Array(STATE_HALVES);
  /** The state after the normals that were made ahead. */
  readonly #after = new Int32Array(STATE_HALVES);
  readonly #normals = new Float64Array(MOST_AHEAD);
  #next = 0;
  #end = 0;
  /** The normals that this sample used before those now made ahead, and how many a sample has lately needed. */
  #used = 0;
  #usual = 0;
  /** False once another kind of draw has come between normals, as then most of those made ahead would be wasted. */
  #readsAhead = WITH_WASM && usesWasm();

  constructor() {
    super(0);
    // `checkRng` looks at this first, and its other test would cost as much as a draw.
    Object.defineProperty(this, "constructor", { value: Rng });
  }

  /** Starts on the state of sample number `index`. */
  restart(states: Int32Array, index: number): void {
    this.#usual = Math.max(this.#used + this.#next, this.#usual - (this.#usual >> 6));
    this.#used = this.#next = this.#end = 0;
    const state = this.#state;
    for (let half = 0; half < STATE_HALVES; half++) state[half] = states[STATE_HALVES * index + half];
  }

  override get state(): Int32Array {
    if (this.#end > 0) {
      if (this.#next < this.#end - LEAST_AHEAD) this.#readsAhead = false;
      fillNormal(this.#state, this.#normals.subarray(0, this.#next), this.#next);
      this.#used += this.#next;
      this.#next = this.#end = 0;
    }
    return this.#state;
  }

  override uniform(): number {
    return nextUniform(this.state);
  }

  override laplace(): number {
    return nextLaplace(this.state);
  }

  override normal(): number {
    return this.#next < this.#end ? this.#normals[this.#next++] : +this.#drawMore();
  }

  #drawMore(): number {
    if (this.#end > 0) this.#state.set(this.#after);
    this.#used += this.#end;
    this.#next = this.#end = 0;
    // A sample that has outrun the usual number may go on as long again.
    const wanted = this.#usual > this.#used ? this.#usual - this.#used : this.#used;
    if (wanted < LEAST_AHEAD || !this.#readsAhead) {
      this.#used++;
      return nextNormal(this.#state);
    }
    this.#end = Math.min(MOST_AHEAD, wanted + (wanted >> 4));
    this.#after.set(this.#state);
    fillNormal(this.#after, this.#normals.subarray(0, this.#end), this.#end);
    return this.#normals[this.#next++];
  }
}
