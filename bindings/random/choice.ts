// The work behind `rng.shuffle` and `rng.choice`.
import { buildAlias, fillFromAlias, fillSwaps } from "#kernels/choice";
import { fillInteger } from "#kernels/random";
import { log } from "../../assembly/math/log";
import { pickIndex } from "../../assembly/random/pick";
import { nextBelow, nextOpenUniform } from "../../assembly/random/xoshiro";
import { checkBoolean, checkCount, checkOptions, isArrayLike, toWeights } from "../core/checks.js";
import { invalid } from "../core/errors.js";
import { BLOCK_VALUES, forEachBlock } from "../engine/blocks.js";
import { workspace } from "../engine/resident.js";
import { scoped } from "../engine/scope.js";
import { mostSearches, sharesOf, totalsOf } from "./weights.js";

/** The options of `rng.choice`. */
export interface ChoiceOptions {
  /** How many items to draw, into an array. Without it, the result is one item. */
  size?: number;
  /** One chance for each item. They need not sum to 1, and are equal by default. */
  weights?: ArrayLike<number>;
  /** Whether an item can be drawn more than once. The default is true. */
  replace?: boolean;
}

/** An array or a typed array. */
export type MutableList = { readonly length: number; [index: number]: unknown };

const WHERE = "rng.choice";
const OPTION_NAMES = ["size", "weights", "replace"];
/** @internal The longest result. Engines keep longer arrays in a slow form, or refuse them. */
export const MAX_SIZE = 2 ** 25;
/** Up to this many, single draws beat the fixed cost of a kernel call. They give the same values. */
const FEW_SWAPS = 64;

/** A flag, or a code point with the accents, skin tones, tags and joined emoji that follow it. */
const CHARACTER = /\p{RI}{2}|.(?:[\p{M}\p{EMod}\u{e0020}-\u{e007f}]|\u200d.)*/gsu;

/** The characters of a string as a reader sees them. Below the combining accents, each is one code unit. */
function charactersOf(text: string): ArrayLike<string> {
  return /[\u0300-\uffff]/.test(text) ? (text.match(CHARACTER) as string[]) : text;
}

/** Runs the first `steps` swaps of a Fisher-Yates shuffle. */
function shuffleFront(state: Int32Array, items: MutableList, steps: number): void {
  const { length } = items;
  const partners = steps > FEW_SWAPS ? new Float64Array(Math.min(steps, BLOCK_VALUES)) : undefined;
  for (let first = 0; first < steps; first += BLOCK_VALUES) {
    const count = Math.min(BLOCK_VALUES, steps - first);
    if (partners) fillSwaps(state, partners, count, first, length);
    for (let place = first; place < first + count; place++) {
      const partner = partners ? partners[place - first] : place + nextBelow(state, length - place);
      const item = items[place];
      items[place] = items[partner];
      items[partner] = item;
    }
  }
}

/** @internal */
export function shuffleWith(state: Int32Array, items: MutableList): void {
  if (typeof items === "string") {
    throw invalid("rng.shuffle", "items", items, 'an array, as in rng.shuffle([...text]).join("")');
  }
  if (!isArrayLike(items) || (Object.isFrozen(items) && items.length > 1)) {
    throw invalid("rng.shuffle", "items", items, "an array or typed array that can be changed");
  }
  shuffleFront(state, items, items.length - 1);
}

/**
 * `size` indices without replacement: the first steps of a shuffle. For a small sample only the swaps are recorded,
 * so the cost does not grow with the list.
 */
function distinctIndices(state: Int32Array, length: number, size: number): Float64Array {
  if (size > length / 16) {
    const all = new Float64Array(length);
    for (let i = 0; i < length; i++) all[i] = i;
    shuffleFront(state, all, size);
    return all;
  }
  const moved = new Map<number, number>();
  return new Float64Array(size).map((_, place) => {
    const partner = place + nextBelow(state, length - place);
    const index = moved.get(partner) ?? partner;
    moved.set(partner, moved.get(place) ?? place);
    return index;
  });
}

/**
 * Weighted indices without replacement (Efraimidis and Spirakis, 2006). Each index gets an exponential time with its
 * weight as the rate, and the earliest times win, in order.
 */
function distinctWeightedIndices(state: Int32Array, weights: Float64Array, size: number): number[] {
  const logTimes = weights.map((weight) => log(-log(nextOpenUniform(state))) - log(weight));
  const last = logTimes.slice().sort()[size - 1];
  const arrived: number[] = [];
  for (let i = 0; i < logTimes.length; i++) if (logTimes[i] <= last) arrived.push(i);
  return arrived.sort((a, b) => logTimes[a] - logTimes[b]);
}

/** `size` indices with replacement. */
function repeatedIndices(
  state: Int32Array,
  length: number,
  size: number,
  weights: Float64Array | undefined,
): Float64Array {
  const indices = new Float64Array(size);
  if (!weights) {
    if (size <= FEW_SWAPS) return indices.map(() => nextBelow(state, length));
    forEachBlock(indices, 1, (block, count) => fillInteger(state, block, count, 0, length));
    return indices;
  }
  const shares = sharesOf(weights);
  if (size <= mostSearches(length)) {
    const totals = totalsOf(shares);
    return indices.map(() => pickIndex(state, totals, 0, length));
  }
  scoped(() => {
    const table = workspace(2 * length);
    buildAlias(shares, length, table);
    forEachBlock(indices, 1, (block, count) => fillFromAlias(table, 0, length, state, block, count));
  });
  return indices;
}

/** @internal */
export function chooseWith<Item>(
  state: Int32Array,
  given: ArrayLike<Item>,
  options: ChoiceOptions | undefined,
): Item | Item[] {
  const items = typeof given === "string" ? (charactersOf(given) as ArrayLike<Item>) : given;
  if (!((isArrayLike(items) || typeof items === "string") && items.length > 0)) {
    throw invalid(WHERE, "items", items, "an array of at least one item");
  }
  const { length } = items;
  if (options === undefined) return items[nextBelow(state, length)];
  checkOptions(WHERE, options, OPTION_NAMES);
  const size = options.size === undefined ? 1 : checkCount(WHERE, "size", options.size, 0, MAX_SIZE);
  const weights = options.weights === undefined ? undefined : toWeights(WHERE, "weights", options.weights);
  if (weights && weights.length !== length)
    throw invalid(WHERE, "weights", options.weights, `${length} numbers, one for each item`);

  let indices: ArrayLike<number>;
  if (checkBoolean(WHERE, "replace", options.replace ?? true)) {
    indices = repeatedIndices(state, length, size, weights);
  } else {
    const available = weights ? weights.reduce((count, weight) => count + +(weight > 0), 0) : length;
    if (size > available)
      throw invalid(
        WHERE,
        "size",
        size,
        `at most ${available}, the number of items that can be drawn without replacement`,
      );
    indices = weights ? distinctWeightedIndices(state, weights, size) : distinctIndices(state, length, size);
  }
  if (options.size === undefined) return items[indices[0]];
  const chosen = new Array<Item>(size);
  for (let i = 0; i < size; i++) chosen[i] = items[indices[i]];
  return chosen;
}
