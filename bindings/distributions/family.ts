// The description of a family of distributions of one variable. Each file in families/ gives one, and the library's
// distributions, a model's `m.<name>`, prediction and state-space draws all work from it.
import type { Rng } from "../random/rng.js";
import type { DistributionFamily } from "./built-in.js";
import type { Noise, Term } from "./term.js";
import type { Support, UnivariateDistribution } from "./univariate.js";

/** The numbers that a parameter may take: how an error describes them, and the test. */
export const RANGES = {
  real: ["a finite number", (x) => Number.isFinite(x)],
  logOfNonNegative: ["a number below Infinity", (x) => x < Infinity],
  positive: ["a finite number above 0", (x) => x > 0 && x < Infinity],
  nonNegative: ["a finite number of at least 0", (x) => x >= 0 && x < Infinity],
  probability: ["a number from 0 to 1", (x) => x >= 0 && x <= 1],
  count: ["a whole number of at least 0", (x) => Number.isInteger(x) && x >= 0],
  integer: ["a whole number", (x) => Number.isInteger(x)],
} satisfies Record<string, [string, (x: number) => boolean]>;

export type Range = keyof typeof RANGES;

/** A value for each parameter. */
export type Values<Name extends string, T = number> = Readonly<Record<Name, T>>;

/** Near an end of its support, a density is exp(logFactor) × distance^(shape - 1). The factor matters only at a shape of 1. */
export type End<T> = readonly [shape: T, logFactor: T];

/**
 * A family as a model sees it: formulas in parameters that are not known yet. Write it as a plain object
 * literal, with no spread or call, so that a bundler can drop it.
 */
export interface Family<Name extends string = string> {
  /** As in `m.<name>`. */
  readonly name: string;
  /** What saved models and checkpoints call it, where that is not `name`. It must never change. */
  readonly storedName?: string;
  /** The range of each parameter, in the order of the arguments. */
  readonly parameters: Values<Name, Range>;
  readonly defaults?: Partial<Values<Name>>;
  /** The parameters are given as one object. There, a `scale` may stand for a `rate`. */
  readonly named?: boolean;
  /** The values are integers. */
  readonly discrete?: boolean;
  /** The support, where its ends do not move with the parameters. By default it is the real line. */
  readonly support?: Support;
  /** The ends of a support that moves with the parameters. */
  bounds?<T extends Term<T>>(parameters: Values<Name, T>): [lower: T | number, upper?: T | number];
  /** For a family whose formula does not hold at the ends of its support: the lower end, and any upper one. */
  atEnds?<T extends Term<T>>(parameters: Values<Name, T>): End<T | number>[];

  /** For x in the support. Keep the terms without x together, so that the compiler moves them out of its loop. */
  logDensity<T extends Term<T>>(x: T, parameters: Values<Name, T>): T;
  /**
   * log P(X > x) if `upper`, else log P(X ≤ x), for x inside the support, and whole if `discrete`. Only an improper
   * family has none.
   */
  logTailOf?<T extends Term<T>>(x: T, parameters: Values<Name, T>, upper: boolean): T;
  /** A draw, as a state-space model compiles it. A family that is improper, or is drawn only by rejection, has none. */
  fromNoise?<T extends Term<T>>(noise: Noise<T>, parameters: Values<Name, T>): T;
  /** The distribution that prediction draws from, once it is cut to `support`. Only an improper family has none. */
  create?(...parameters: number[]): UnivariateDistribution;
  /** A simpler distribution to draw from, where the parameters are too extreme for `create` to keep their digits. */
  limit?(...parameters: number[]): UnivariateDistribution | undefined;
  /** The cdf is a sum over the support, so a truncation is drawn by rejection and not by inversion. */
  readonly summedCdf?: boolean;
}

/**
 * @internal A family that also has kernels and formulas in plain numbers, and so a factory in the library. `Kept`
 * names the numbers that one of its distributions keeps, which are the parameters unless it says otherwise.
 */
export interface BuiltInFamily<Name extends string = string, Kept extends string = Name>
  extends Family<Name>,
    DistributionFamily {
  /** At most six values, in the order that the kernels read them. */
  kernelValues(parameters: Values<Kept>): number[];
  /** One draw, the same as the `fill` kernel gives. It becomes the distribution's own method. */
  sample(this: { readonly parameters: Values<Kept> }, rng: Rng): number;
  /** The exact support, where it depends on the parameters. */
  supportOf?(parameters: Values<Kept>): Support;
  mean(parameters: Values<Kept>): number;
  variance(parameters: Values<Kept>, mean: number): number;
  /** P(X > x) if `upper`, else P(X ≤ x), for x inside the support. Give this, its log, or both. */
  tail?(parameters: Values<Kept>, x: number, upper: boolean): number;
  logTail?(parameters: Values<Kept>, x: number, upper: boolean): number;
  /** The point whose tail is p, for 0 < p ≤ ½. A discrete family may leave it to a search. */
  inverseTail?(parameters: Values<Kept>, p: number, upper: boolean, self: UnivariateDistribution): number;
}
