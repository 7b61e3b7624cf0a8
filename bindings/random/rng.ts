// The generator that users hold. Single draws run in JavaScript, and fills in WebAssembly.
import { fillBoxMuller, fillInteger, fillNormal, fillPolar, fillUniform, fillWords } from "#kernels/random";
import { laplaceFastPath, nextLaplace } from "../../assembly/random/laplace-ziggurat";
import { advance, lastWord, nextBelow, nextUniform, uniformOf } from "../../assembly/random/xoshiro";
import { nextNormal, normalFastPath } from "../../assembly/random/ziggurat";
import { hasInstance } from "../core/brands.js";
import { checkChoice, checkCount, checkOptions } from "../core/checks.js";
import { invalid } from "../core/errors.js";
import { isBuiltIn } from "../core/realms.js";
import { type Output, writeBlocks } from "../engine/arrays.js";
import { BLOCK_VALUES } from "../engine/blocks.js";
import { usesWasm } from "../engine/modules.js";
import { type ChoiceOptions, chooseWith, type MutableList, shuffleWith } from "./choice.js";
import { AHEAD_HALVES, ReadAhead, STREAK_TO_READ_AHEAD } from "./read-ahead.js";
import { type RngState, restoreState, saveState, wordOf } from "./saved-state.js";
import { entropySeed, type SeedValue, stateFromSeed } from "./seed.js";
import { type BlockOptions, blocksWith } from "./series-blocks.js";
import { jump, longJump, splitOff } from "./streams.js";

/** The algorithms for normal draws. All are exact; the ziggurat is the fastest. */
export type NormalMethod = "ziggurat" | "box-muller" | "polar";

const NORMAL_FILLS = { ziggurat: fillNormal, "box-muller": fillBoxMuller, polar: fillPolar };
const NORMAL_METHODS: NormalMethod[] = ["ziggurat", "box-muller", "polar"];
const MAX_SPAWN = 1 << 20;

/** @internal The number of integers in [lower, upper). */
export function integerRange(where: string, lower: number, upper: number): number {
  if (!Number.isSafeInteger(lower)) throw invalid(where, "lower", lower, "a safe integer");
  if (!(Number.isInteger(upper) && upper > lower && upper <= Math.min(0, lower) + 2 ** 53)) {
    throw invalid(where, "upper", upper, `a safe integer above ${lower}, by at most 2^53`);
  }
  return upper - lower;
}

/** Lets the library make a generator from a state, through a constructor that users see as taking a seed. */
class Adopted {
  constructor(
    readonly state: Int32Array,
    readonly depth: number,
    /** Others read and write the array too, so it must never fall behind. */
    readonly shared: boolean,
  ) {}
}

function ownRng(state: Int32Array, depth: number): Rng {
  return new Rng(new Adopted(state, depth, false) as never);
}

const NO_HALVES = /* @__PURE__ */ new Int32Array(0);

/**
 * A seeded xoshiro256++ generator. It is not for cryptography. `fillUniform`, `fillInteger` and the default
 * `fillNormal` give the same values as that many single calls.
 *
 * @example
 * ```ts
 * import { Rng } from "fermiac";
 *
 * const rng = new Rng(1);
 * console.log(rng.uniform(), rng.normal(), rng.integer(1, 7));
 * ```
 */
export class Rng {
  /** @internal */
  static readonly brand: string = "fermiac.Rng";
  /** @internal */
  static readonly [Symbol.hasInstance] = hasInstance;

  /** The seed given, or the one taken from the system. Spawned and restored generators have none. */
  readonly seed: SeedValue | undefined;
  readonly #state: Int32Array;
  readonly #depth: number;
  #shared: boolean;
  #ahead: ReadAhead | undefined;
  #halves: Int32Array = NO_HALVES;
  /** The unused halves run from here to `#end`, which is 0 when nothing has been read ahead. */
  #next = 0;
  #end = 0;
  /** Single draws since the state was last read. */
  #streak = 0;

  /**
   * Starts a generator.
   *
   * @param seed - A safe integer, a bigint of at most 64 bits, or text. The default comes from system entropy.
   */
  constructor(seed: SeedValue = entropySeed()) {
    const source: unknown = seed;
    const adopted = source instanceof Adopted ? source : undefined;
    this.seed = adopted ? undefined : seed;
    this.#state = adopted ? adopted.state : stateFromSeed("Rng", seed);
    this.#depth = adopted ? adopted.depth : 0;
    this.#shared = adopted?.shared === true;
  }

  /** @internal The state, brought up to date. Read it afresh after any draw through this generator's methods. */
  get state(): Int32Array {
    this.#streak = 0;
    if (this.#end > 0) this.#catchUp();
    return this.#state;
  }

  #catchUp(): void {
    this.#ahead?.catchUp(this.#state, this.#next);
    this.#next = this.#end = 0;
  }

  /** Reads more words ahead if that is likely to pay, and says whether it did. Called when none are left. */
  #readAhead(): boolean {
    if (this.#shared || this.#streak++ < STREAK_TO_READ_AHEAD) return false;
    this.#streak = usesWasm() ? STREAK_TO_READ_AHEAD : 0;
    if (this.#streak === 0) return false;
    if (this.#end > 0) this.#catchUp();
    this.#ahead ??= new ReadAhead();
    this.#ahead.read(this.#state);
    this.#halves = this.#ahead.halves;
    this.#end = AHEAD_HALVES;
    return true;
  }

  /** @internal A generator that draws from, and so advances, this very array. */
  static adopt(state: Int32Array, depth: number): Rng {
    return new Rng(new Adopted(state, depth, true) as never);
  }

  /** @internal As `adopt`, but `state` is up to date only once `work` ends, which lets single draws read ahead. */
  static borrow<Result>(state: Int32Array, depth: number, work: (rng: Rng) => Result): Result {
    const rng = ownRng(state, depth);
    try {
      return work(rng);
    } finally {
      if (rng.#end > 0) rng.#catchUp();
      rng.#shared = true;
    }
  }

  /**
   * Makes a generator that carries on from a saved state.
   *
   * @param saved - What `getState` returned, which may have been stored as JSON.
   * @example
   * ```ts
   * import { Rng } from "fermiac";
   *
   * const rng = new Rng(1);
   * const copy = Rng.fromState(rng.getState());
   * console.log(copy.uniform() === rng.uniform()); // true
   * ```
   */
  static fromState(saved: RngState): Rng {
    return ownRng(restoreState(saved), saved.depth);
  }

  /** A snapshot that can be stored as JSON. */
  getState(): RngState {
    return saveState(this.state, this.#depth);
  }

  /** The next raw output. */
  nextUint64(): bigint {
    advance(this.state);
    return wordOf(lastWord, 0);
  }

  /** A uniform in [0, 1), with 53 random bits. */
  uniform(): number {
    // The plus tells V8 that both paths give a number, so that neither is boxed.
    if (!WITH_WASM || (this.#next === this.#end && !this.#readAhead())) return +nextUniform(this.#state);
    const at = this.#next;
    this.#next = at + 2;
    return uniformOf(this.#halves[at], this.#halves[at + 1]);
  }

  /** A standard normal. */
  normal(): number {
    if (!WITH_WASM || (this.#next === this.#end && !this.#readAhead())) return +nextNormal(this.#state);
    const at = this.#next;
    const x = normalFastPath(this.#halves[at], this.#halves[at + 1]);
    if (Number.isNaN(x)) {
      this.#catchUp();
      return +nextNormal(this.#state);
    }
    this.#next = at + 2;
    return x;
  }

  /** @internal A standard Laplace draw. Its absolute value is a standard exponential. */
  laplace(): number {
    // A copy of `normal`, so that each calls its own ziggurat directly and V8 can inline it.
    if (!WITH_WASM || (this.#next === this.#end && !this.#readAhead())) return +nextLaplace(this.#state);
    const at = this.#next;
    const x = laplaceFastPath(this.#halves[at], this.#halves[at + 1]);
    if (Number.isNaN(x)) {
      this.#catchUp();
      return +nextLaplace(this.#state);
    }
    this.#next = at + 2;
    return x;
  }

  /**
   * An unbiased random integer.
   *
   * @param lower - The least value.
   * @param upper - One more than the greatest value. It may exceed `lower` by at most 2^53.
   * @example
   * ```ts
   * import { Rng } from "fermiac";
   *
   * console.log(new Rng(1).integer(1, 7)); // a roll of a die
   * ```
   */
  integer(lower: number, upper: number): number {
    return lower + nextBelow(this.state, integerRange("rng.integer", lower, upper));
  }

  /**
   * Fills `out` with raw outputs, and returns it.
   *
   * @param out - The array to fill.
   * @example
   * ```ts
   * import { Rng } from "fermiac";
   *
   * console.log(new Rng(1).fillUint64(new BigUint64Array(2)));
   * ```
   */
  fillUint64(out: BigUint64Array): BigUint64Array {
    if (!isBuiltIn(out, "BigUint64Array")) throw invalid("rng.fillUint64", "out", out, "a BigUint64Array");
    for (let start = 0; start < out.length; start += BLOCK_VALUES) {
      const count = Math.min(BLOCK_VALUES, out.length - start);
      fillWords(this.state, new Int32Array(out.buffer, out.byteOffset + 8 * start, 2 * count), count);
    }
    return out;
  }

  /**
   * Fills `out` with uniforms in [0, 1), and returns it.
   *
   * @param out - An array, a typed array or a `WasmBuffer`.
   * @example
   * ```ts
   * import { Rng } from "fermiac";
   *
   * console.log(new Rng(1).fillUniform(new Float64Array(4)));
   * ```
   */
  fillUniform<Out extends Output>(out: Out): Out {
    return writeBlocks("rng.fillUniform", out, 1, (block, count) => fillUniform(this.state, block, count));
  }

  /**
   * Fills `out` with standard normals, and returns it.
   *
   * @param out - An array, a typed array or a `WasmBuffer`.
   * @param options - `method` chooses the algorithm. The default is `"ziggurat"`.
   * @example
   * ```ts
   * import { Rng } from "fermiac";
   *
   * console.log(new Rng(1).fillNormal(new Float64Array(4), { method: "polar" }));
   * ```
   */
  fillNormal<Out extends Output>(out: Out, options: { method?: NormalMethod } = {}): Out {
    const where = "rng.fillNormal";
    checkOptions(where, options, ["method"]);
    const fill = NORMAL_FILLS[checkChoice(where, "method", options.method ?? "ziggurat", NORMAL_METHODS)];
    return writeBlocks(where, out, 1, (block, count) => fill(this.state, block, count));
  }

  /**
   * Fills `out` with unbiased random integers, and returns it.
   *
   * @param out - An array, a `WasmBuffer`, or a typed array that can hold the values.
   * @param lower - The least value.
   * @param upper - One more than the greatest value.
   * @example
   * ```ts
   * import { Rng } from "fermiac";
   *
   * console.log(new Rng(1).fillInteger(new Int32Array(10), 1, 7));
   * ```
   */
  fillInteger<Out extends Output>(out: Out, lower: number, upper: number): Out {
    const range = integerRange("rng.fillInteger", lower, upper);
    return writeBlocks("rng.fillInteger", out, 1, (block, count) =>
      fillInteger(this.state, block, count, lower, range),
    );
  }

  /**
   * Puts `items` in a uniformly random order, in place, and returns it.
   *
   * @param items - An array or a typed array.
   * @example
   * ```ts
   * import { Rng } from "fermiac";
   *
   * console.log(new Rng(1).shuffle(["a", "b", "c"]));
   * ```
   */
  shuffle<List extends MutableList>(items: List): List {
    shuffleWith(this.state, items);
    return items;
  }

  /**
   * Draws several items, and returns them in the order drawn.
   *
   * @param items - What to choose from. A string is its whole characters.
   * @param options - The `size` of the sample, and optionally `weights` and whether to `replace`.
   * @example
   * ```ts
   * import { Rng } from "fermiac";
   *
   * console.log(new Rng(1).choice(["a", "b", "c"], { size: 2, replace: false }));
   * ```
   */
  choice<Item>(items: ArrayLike<Item>, options: ChoiceOptions & { size: number }): Item[];
  /**
   * Draws one item.
   *
   * @param items - What to choose from.
   * @param options - Optionally, the items' `weights`.
   */
  choice<Item>(items: ArrayLike<Item>, options?: ChoiceOptions & { size?: undefined }): Item;
  choice<Item>(items: ArrayLike<Item>, options?: ChoiceOptions): Item | Item[] {
    return chooseWith(this.state, items, options);
  }

  /**
   * Draws random blocks of neighbouring items from a series, and returns them end to end.
   *
   * @param series - The items, in order.
   * @param options - The `blockLength`, and optionally the `blockMethod` and the result's `size`, by default the series'.
   * @example
   * ```ts
   * import { Rng } from "fermiac";
   *
   * console.log(new Rng(1).blocks([1, 2, 3, 4, 5, 6, 7, 8], { blockLength: 3, size: 6 }));
   * ```
   */
  blocks<Item>(series: ArrayLike<Item>, options: BlockOptions & { size?: number }): Item[] {
    return blocksWith(this.state, series, options);
  }

  /** Skips 2^128 draws. */
  jump(): this {
    jump(this.state);
    return this;
  }

  /** Skips 2^192 draws. */
  longJump(): this {
    longJump(this.state);
    return this;
  }

  /**
   * Makes independent generators. Their streams overlap neither each other's, nor this one's from here on, nor those
   * that any of them spawns or jumps to.
   *
   * @param count - How many to make, at most 2^20 in a call.
   * @example
   * ```ts
   * import { Rng } from "fermiac";
   *
   * const [first, second] = new Rng(1).spawn(2);
   * console.log(first.uniform(), second.uniform());
   * ```
   */
  spawn(count: number): Rng[] {
    return Array.from({ length: checkCount("rng.spawn", "count", count, 0, MAX_SPAWN) }, () => {
      const { state, depth } = splitOff(this.state, this.#depth);
      return ownRng(state, depth);
    });
  }
}

/** @internal */
export function checkRng(where: string, rng: Rng): Rng {
  // The first test is free in optimised code, and the second finds another build's generators.
  if (rng?.constructor === Rng || rng instanceof Rng) return rng;
  throw invalid(where, "rng", rng, "an Rng, such as new Rng(1)");
}

/** @internal The state of a generator that the user passed. */
export function stateOf(where: string, rng: Rng): Int32Array {
  return checkRng(where, rng).state;
}
