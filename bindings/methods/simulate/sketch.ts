// A histogram of one output, whose size does not grow with the samples. As in an HDR histogram, each power of two of
// the distance from a centre is a page of equal bins, so a bin's width is a fixed share of that distance. A bin also
// keeps its least and greatest values, which bound its error, and make a mass at one value exact.
import { highWord } from "../../../assembly/math/bits";
import { countBelow, type Ordered } from "../../results/diagnostics/order.js";
import type { Average, Marginal } from "../../results/marginal.js";

/** @internal Part of a run's state, so checkpoints store these keys. */
export interface Sketch {
  centre: number;
  /** For each sign and exponent of the distance, its page's number from 1, or 0 if it has none. */
  directory: Int16Array;
  pages: Float64Array[];
}

/** @internal What all the sketches of a run have in common. */
export interface SketchShape {
  /** A page has 2^bits bins. */
  readonly bits: number;
  /** A bin has a count for each of this many independent groups of samples. With one, the samples are independent. */
  readonly groups: number;
}

const LEAST = 0;
const GREATEST = 1;
/** @internal Where a bin's counts start. */
export const COUNTS = 2;
/** A double's high word has its sign and exponent above this many bits of its fraction. */
const FRACTION_BITS = 20;
const EXPONENTS = 4096;
const MOST_BITS = 10;
const LEAST_BITS = 4;
/** Many outputs get wider bins, so that their sketches together hold about this many numbers. */
const VALUES_IN_ALL = 2 ** 22;
const USUAL_PAGES = 16;
/** The centre is 0, unless the first values lie this many times further from it than their quartiles are apart. */
const FAR_FROM_ZERO = 4;
/** A bin stands for evenly spaced values, this many to each standard deviation of a quantile's rank. */
const VALUES_PER_ERROR = 8;
/** As for `integrate`: an outcome that no replicate saw may still be due, so a jump leaves this many samples in doubt. */
const SAMPLES_ACROSS_JUMP = 1.5;

/** @internal */
export function sketchShape(outputs: number, groups: number): SketchShape {
  const bins = Math.ceil(VALUES_IN_ALL / (outputs * USUAL_PAGES * (COUNTS + groups)));
  return { bits: Math.max(LEAST_BITS, Math.min(MOST_BITS, 31 - Math.clz32(bins))), groups };
}

/** @internal An empty sketch that suits values like these. */
export function emptySketch(first: Float64Array): Sketch {
  const sorted = first.slice().sort();
  const [lower, median, upper] = [1, 2, 3].map((quarter) => sorted[(quarter * sorted.length) >> 2]);
  const centre = Math.abs(median) > FAR_FROM_ZERO * (upper - lower) ? median : 0;
  return { centre, directory: new Int16Array(EXPONENTS), pages: [] };
}

/** @internal Counts the values, each in the group that `groupOf` has for it. */
export function addToSketch(
  sketch: Sketch,
  shape: SketchShape,
  values: Float64Array,
  groupOf: Int32Array,
): void {
  const { centre, directory, pages } = sketch;
  const { bits } = shape;
  const size = COUNTS + shape.groups;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    // Adding 0 turns -0 into 0.
    const high = highWord(value - centre + 0);
    const exponent = high >>> FRACTION_BITS;
    if (directory[exponent] === 0) {
      const page = new Float64Array(size << bits);
      for (let at = 0; at < page.length; at += size) {
        page[at + LEAST] = Infinity;
        page[at + GREATEST] = -Infinity;
      }
      directory[exponent] = pages.push(page);
    }
    const page = pages[directory[exponent] - 1];
    const at = size * ((high >>> (FRACTION_BITS - bits)) & ((1 << bits) - 1));
    if (value < page[at + LEAST]) page[at + LEAST] = value;
    if (value > page[at + GREATEST]) page[at + GREATEST] = value;
    page[at + COUNTS + groupOf[i]]++;
  }
}

/** @internal A copy of the bins that are not empty, in ascending order. */
export function binsOf({ pages }: Sketch, { groups }: SketchShape): Float64Array {
  const size = COUNTS + groups;
  const bins: Float64Array[] = [];
  for (const page of pages) {
    for (let at = 0; at < page.length; at += size)
      if (page[at + LEAST] < Infinity) bins.push(page.subarray(at, at + size));
  }
  const out = new Float64Array(bins.length * size);
  for (const [index, bin] of bins.sort((a, b) => a[LEAST] - b[LEAST]).entries()) out.set(bin, index * size);
  return out;
}

/** @internal A sketch, as summaries read it. Within a bin the values are taken to be evenly spaced. */
export class SketchMarginal implements Marginal {
  readonly order: Ordered;
  readonly independent: boolean;
  readonly degreesOfFreedom: number;
  readonly #bins: Float64Array;
  readonly #groups: number;
  readonly #least: Float64Array;
  readonly #greatest: Float64Array;
  readonly #counts: Float64Array;
  /** How many samples lie in each bin or below it. */
  readonly #ranks: Float64Array;
  /** The index in `order` past the values that stand for each bin. */
  readonly #ends: Float64Array;
  readonly #samples: number;

  constructor(bins: Float64Array, groups: number) {
    const size = COUNTS + groups;
    const perBin = (value: (at: number, bin: number) => number): Float64Array =>
      new Float64Array(bins.length / size).map((_, bin) => value(bin * size, bin));
    let samples = 0;
    this.#least = perBin((at) => bins[at + LEAST]);
    this.#greatest = perBin((at) => bins[at + GREATEST]);
    this.#counts = perBin((at) => bins.subarray(at + COUNTS, at + size).reduce((sum, count) => sum + count));
    this.#ranks = this.#counts.map((count) => {
      samples += count;
      return samples;
    });
    const [sorted, cumulative]: number[][] = [[], []];
    this.#ends = perBin((_, bin) => {
      const [least, width] = [this.#least[bin], this.#greatest[bin] - this.#least[bin]];
      const [count, rank] = [this.#counts[bin], this.#ranks[bin]];
      const rankError = Math.sqrt(Math.min(rank, samples - rank + count));
      const parts = width === 0 ? 1 : Math.min(count, 1 + Math.ceil((VALUES_PER_ERROR * count) / rankError));
      for (let part = 0; part < parts; part++) {
        sorted.push(least + width * (parts === count ? part / (parts - 1 || 1) : (part + 0.5) / parts));
        cumulative.push((rank - (count * (parts - 1 - part)) / parts) / samples);
      }
      return sorted.length;
    });
    this.order = { sorted: Float64Array.from(sorted), cumulative: Float64Array.from(cumulative) };
    this.independent = groups === 1;
    this.degreesOfFreedom = groups === 1 ? Infinity : groups - 1;
    this.#bins = bins;
    this.#groups = groups;
    this.#samples = samples;
  }

  /** The value that has `below` samples before it. */
  #valueAt(below: number): number {
    const bin = countBelow(this.#ranks, below + 1);
    const share = (this.#ranks[bin] - 1 - below) / (this.#counts[bin] - 1 || 1);
    return share === 1
      ? this.#least[bin]
      : this.#greatest[bin] - share * (this.#greatest[bin] - this.#least[bin]);
  }

  quantile(probability: number): number {
    const place = probability * (this.#samples - 1);
    const [lower, upper] = [Math.floor(place), Math.ceil(place)].map((below) => this.#valueAt(below));
    return lower + (place - Math.floor(place)) * (upper - lower);
  }

  average(f: (value: number) => number): Average {
    const [samples, groups, counts] = [this.#samples, this.#groups, this.#counts];
    const values = this.order.sorted.map(f);
    const [means, ends] = [new Float64Array(counts.length), this.#ends];
    let [total, squares] = [0, 0];
    for (let bin = 0, start = 0; bin < counts.length; start = ends[bin++]) {
      for (let i = start; i < ends[bin]; i++) means[bin] += values[i];
      means[bin] /= ends[bin] - start;
      total += counts[bin] * means[bin];
    }
    const estimate = total / samples;
    for (let bin = 0, start = 0; bin < counts.length; start = ends[bin++]) {
      const weight = counts[bin] / (ends[bin] - start);
      for (let i = start; i < ends[bin]; i++)
        squares += weight * (values[i] - estimate) * (values[i] - estimate);
    }
    const variance = squares / (samples - 1);
    if (groups === 1 || variance === 0)
      return { estimate, standardError: Math.sqrt(variance / samples), ess: samples };

    const gaps = new Float64Array(groups);
    for (let bin = 0; bin < means.length; bin++) {
      for (let group = 0; group < groups; group++)
        gaps[group] += this.#bins[bin * (COUNTS + groups) + COUNTS + group] * (means[bin] - estimate);
    }
    const spread = Math.sqrt(gaps.reduce((sum, gap) => sum + gap * gap, 0) / (1 - 1 / groups));
    const jump = values.reduce(
      (most, value, i) => Math.max(most, Math.abs(value - (values[i - 1] ?? value))),
      0,
    );
    const standardError = Math.max(spread, SAMPLES_ACROSS_JUMP * jump) / samples;
    return { estimate, standardError, ess: variance / (standardError * standardError) };
  }

  fallbackEss(): number {
    // Antithetic partners may fall in the same rare event.
    return this.independent ? this.#samples : this.#samples / 2;
  }

  resolution(value: number): number {
    const bin = Math.min(countBelow(this.#greatest, value), this.#counts.length - 1);
    const widthOf = (index: number): number =>
      this.#counts[index] > 2 ? this.#greatest[index] - this.#least[index] : 0;
    return Math.max(widthOf(bin), value < this.#least[bin] ? widthOf(bin - 1) : 0);
  }

  /** The share of the samples that are in bins which one of these bounds cuts. */
  shareInDoubt(bounds: readonly number[]): number {
    const isCut = (bin: number): boolean =>
      this.#least[bin] < this.#greatest[bin] &&
      bounds.some((x) => x >= this.#least[bin] && x <= this.#greatest[bin]);
    return this.#counts.reduce((sum, count, bin) => sum + (isCut(bin) ? count : 0), 0) / this.#samples;
  }
}
