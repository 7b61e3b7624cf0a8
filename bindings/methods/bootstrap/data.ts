// The bootstrap's data: one sample or several, and how to resample them and leave parts of them out.
import { fillIndices, resampleValues } from "#kernels/bootstrap";
import { checkBoolean, checkStorable, copyNumbers, isArrayLike } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { shuffleWith } from "../../random/choice.js";
import { type BlockOptions, checkBlocks, fillBlockIndices } from "../../random/series-blocks.js";
import { seededState } from "../../random/streams.js";

export const where = "bootstrap";

/** The most indices or values that a kernel draws at a time. */
const MOST_AT_ONCE = 16_384;

type List = Float64Array | unknown[];

/** One sample. `numbers` is set if it holds numbers, and not rows. */
export interface Column {
  readonly name: string;
  readonly items: List;
  readonly numbers?: Float64Array;
  /** The statistic gets a `Float64Array` where the user gave a typed array, and otherwise an array. */
  readonly isTyped: boolean;
}

/** Samples that are resampled by the same indices. */
export interface Stratum {
  readonly columns: readonly Column[];
  readonly length: number;
  readonly blocks?: Required<BlockOptions>;
}

export interface Data {
  readonly strata: readonly Stratum[];
  /** Whether the statistic takes one sample, two as two arguments, or an object of named ones. */
  readonly form: "one" | "two" | "named";
}

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);

function columnOf(name: string, place: string, given: unknown): Column {
  if (!(isArrayLike(given) && given.length >= 2))
    throw invalid(where, place, given, "an array of at least two values or rows");
  checkStorable(where, given.length, "Pass fewer data.");
  const isTyped = ArrayBuffer.isView(given);
  if (!Array.prototype.some.call(given, (item) => typeof item === "number")) {
    const items = Array.from(given);
    const gap = items.findIndex((item) => item === undefined || item === null);
    if (gap >= 0) throw invalid(where, `${place}[${gap}]`, items[gap], "a value or a row");
    return { name, items, isTyped: false };
  }
  const numbers = copyNumbers(where, place, given, 0, new Float64Array(given.length));
  const gap = numbers.findIndex(Number.isNaN);
  if (gap >= 0) throw invalid(where, `${place}[${gap}]`, Number.NaN, "a number (leave missing values out)");
  return { name, items: numbers, numbers, isTyped };
}

function columnsOf(data: unknown): [Data["form"], Column[]] {
  // Two rows are too few to resample, so two arrays are two samples.
  if (Array.isArray(data) && data.length === 2 && data.every(isList))
    return ["two", data.map((each, i) => columnOf(`data[${i}]`, `data[${i}]`, each))];
  const entries = typeof data === "object" && data !== null && !isArrayLike(data) ? Object.entries(data) : [];
  if (entries.length === 0) return ["one", [columnOf("data", "data", data)]];
  return ["named", entries.map(([name, each]) => columnOf(name, `data.${name}`, each))];
}

/** Checks and copies the data. */
export function readData(options: { data: unknown; paired?: boolean } & Partial<BlockOptions>): Data {
  const [form, columns] = columnsOf(options.data);
  const paired = checkBoolean(where, "paired", options.paired ?? false);
  const lengths = columns.map(({ items }) => items.length);
  if (paired && new Set(lengths).size > 1)
    throw invalid(where, "the lengths of paired samples", lengths, "equal");
  const hasBlocks = options.blockLength !== undefined || options.blockMethod !== undefined;
  const strata = (paired ? [columns] : columns.map((column) => [column])).map((together): Stratum => {
    const { length } = together[0].items;
    return { columns: together, length, blocks: hasBlocks ? checkBlocks(where, options, length) : undefined };
  });
  return { form, strata };
}

// These three loops are apart so that each sees one kind of array, which keeps it fast.
function gatherTyped(numbers: Float64Array, indices: Int32Array, out: Float64Array): void {
  for (let i = 0; i < indices.length; i++) out[i] = numbers[indices[i]];
}

function gatherNumbers(numbers: Float64Array, indices: Int32Array, out: number[]): void {
  for (let i = 0; i < indices.length; i++) out[i] = numbers[indices[i]];
}

function gatherRows(rows: unknown[], indices: Int32Array, out: unknown[]): void {
  for (let i = 0; i < indices.length; i++) out[i] = rows[indices[i]];
}

function drawIndices(rng: Int32Array, out: Int32Array): void {
  for (let start = 0; start < out.length; start += MOST_AT_ONCE) {
    const part = out.length > MOST_AT_ONCE ? out.subarray(start, start + MOST_AT_ONCE) : out;
    fillIndices(rng, part, part.length, out.length);
  }
}

interface Picker {
  /** The array that a typed column is picked into. */
  readonly typed: Float64Array;
  pick(indices: Int32Array): List;
}

/** Picks a column's items into one array, which it uses again. The statistic may have sorted or shortened that. */
function picker({ items, numbers, isTyped }: Column): Picker {
  const typed = new Float64Array(isTyped ? items.length : 0);
  // `Array.from(numbers)` would make an array that boxes each number written to it.
  const plain: unknown[] = numbers && !isTyped ? new Array<number>(items.length).fill(Number.NaN) : [];
  const pick = (indices: Int32Array): List => {
    if (numbers && isTyped) {
      gatherTyped(numbers, indices, typed);
      return indices.length === typed.length ? typed : typed.subarray(0, indices.length);
    }
    if (numbers) gatherNumbers(numbers, indices, plain as number[]);
    else gatherRows(items as unknown[], indices, plain);
    if (plain.length > indices.length) plain.length = indices.length;
    return plain;
  };
  return { typed, pick };
}

/** The jackknife leaves out one of a stratum's `groups` at a time. */
export interface Omission {
  readonly stratum: number;
  readonly group: number;
  readonly groups: number;
}

/** Calls a statistic on the data as they are, on a resample, or with a group left out. */
export class Resampler {
  readonly #data: Data;
  readonly #statistic: (...samples: never[]) => unknown;
  readonly #indices: Int32Array[];
  readonly #groups: Int32Array[] = [];
  readonly #pickers: Picker[][];
  readonly #names: string[];

  constructor(data: Data, statistic: (...samples: never[]) => unknown) {
    this.#data = data;
    this.#statistic = statistic;
    this.#indices = data.strata.map(({ length }) => new Int32Array(length));
    this.#pickers = data.strata.map(({ columns }) => columns.map(picker));
    this.#names = data.strata.flatMap(({ columns }) => columns.map(({ name }) => name));
  }

  resampled(rng: Int32Array): unknown {
    const { strata } = this.#data;
    const samples: List[] = [];
    for (let k = 0; k < strata.length; k++) {
      const { columns, length, blocks } = strata[k];
      const indices = this.#indices[k];
      const { numbers, isTyped } = columns[0];
      if (numbers && isTyped && !blocks && columns.length === 1 && length <= MOST_AT_ONCE) {
        const { typed } = this.#pickers[k][0];
        resampleValues(rng, numbers, typed, length);
        samples.push(typed);
        continue;
      }
      if (blocks) fillBlockIndices(rng, indices, length, blocks);
      else drawIndices(rng, indices);
      for (const { pick } of this.#pickers[k]) samples.push(pick(indices));
    }
    return this.#call(samples);
  }

  /** The statistic of the data in their own order, less any omission. */
  original(omission?: Omission): unknown {
    return this.#call(
      this.#indices.flatMap((indices, stratum) => {
        const groupOf = omission?.stratum === stratum ? this.#groupsOf(omission) : undefined;
        let kept = 0;
        for (let i = 0; i < indices.length; i++)
          if (!groupOf || groupOf[i] !== omission?.group) indices[kept++] = i;
        return this.#pickers[stratum].map(({ pick }) => pick(indices.subarray(0, kept)));
      }),
    );
  }

  /** The group of each observation. A series' groups are runs of neighbours. */
  #groupsOf({ stratum, groups }: Omission): Int32Array {
    if (!this.#groups[stratum]) {
      const { length, blocks } = this.#data.strata[stratum];
      const runs = new Int32Array(length).map((_, i) => Math.floor((i * groups) / length));
      // Other data may be sorted, which would make groups too alike or too different. Any fixed shuffle cures that.
      if (groups < length && (blocks?.blockLength ?? 1) === 1) shuffleWith(seededState(0, 0), runs);
      this.#groups[stratum] = runs;
    }
    return this.#groups[stratum];
  }

  #call(samples: readonly List[]): unknown {
    const statistic = this.#statistic as (...samples: unknown[]) => unknown;
    if (this.#data.form === "one") return statistic(samples[0]);
    if (this.#data.form === "two") return statistic(samples[0], samples[1]);
    return statistic(Object.fromEntries(this.#names.map((name, i) => [name, samples[i]])));
  }
}
