// Finds where each Markov chain starts: from the `initial` option, or else at random.
import { logDensities } from "#kernels/density";
import { checkFinite, isArrayLike, toFiniteVector } from "../core/checks.js";
import { FermiacError, invalid, show } from "../core/errors.js";
import { type Point, type PointLike, pointAt, SCALAR, type Shape } from "../core/point.js";
import { badDensity } from "../distributions/density/callback-entry.js";
import type { TableDensity } from "../distributions/density/table-density.js";
import { checkDimension } from "../distributions/density/target.js";
import { Distribution } from "../distributions/distribution.js";
import { streamRng } from "../distributions/proposal.js";
import type { KernelArray } from "../engine/resident.js";
import type { Rng } from "../random/rng.js";

type Start<P extends Point> = P extends number ? number : ArrayLike<number> | NamedValues;

/** A model's parameters by name, on the constrained scale. Stan's may nest more deeply, and its tuples are objects. */
export type NamedValues = { readonly [name: string]: NamedValue };

type NamedValue = number | ArrayLike<NamedValue> | NamedValues;

/**
 * One start for every chain, an array of vector starts with one for each chain, or a function that gives each
 * chain's. A flat array of numbers is one vector, unless the target is a distribution of one variable.
 */
export type Initial<P extends Point> =
  Start<P> | (P extends number ? never : readonly Start<P>[]) | ((chain: number, rng: Rng) => Start<P>);

/** @internal */
export interface Starts {
  readonly shape: Shape;
  /** A chain's start. It may draw from `rng`. */
  startOf(chain: number, rng: Int32Array): Float64Array;
  /** The library chose the starts at random, so one outside the support is drawn again. */
  readonly automatic: boolean;
  /** What to add to an error about a start that is not finite: a space and a sentence, or nothing. */
  causeAt?(start: Float64Array): string;
}

/** A model starts uniformly within this distance of 0 on its unconstrained scale, as in Stan. */
const START_RADIUS = 2;
const START_ATTEMPTS = 100;

/** @internal How many chains `initial` has a start for, if it is a list of starts. */
export function countStarts(initial: unknown, target: TableDensity<Point>): number | undefined {
  if (!isArrayLike(initial) || initial.length === 0) return undefined;
  return typeof initial[0] === "object" || (target.shape?.scalar && initial.length > 1)
    ? initial.length
    : undefined;
}

/** A distribution starts from one of its own draws, and a model near the origin. */
function automaticStart(
  where: string,
  target: TableDensity<Point>,
): (chain: number, rng: Rng) => PointLike<Point> {
  if (target instanceof Distribution) return (_chain, rng) => target.sample(rng);
  const { shape } = target;
  if (!shape)
    throw invalid(where, "initial", undefined, "a starting point inside the support, such as 0 or [0, 0]");
  return (_chain, rng) =>
    rng.fillUniform(new Float64Array(shape.dimension)).map((u) => START_RADIUS * (2 * u - 1));
}

/** @internal */
export function resolveStarts(
  where: string,
  initial: unknown,
  target: TableDensity<Point>,
  streams: readonly Int32Array[],
): Starts {
  const listed = countStarts(initial, target);
  if (listed !== undefined && listed !== streams.length) {
    throw invalid(where, "the number of initial points", listed, `${streams.length}, one for each chain`);
  }
  const automatic = initial === undefined;
  const source = automatic ? automaticStart(where, target) : initial;
  const givenFor = (chain: number, rng: Int32Array): unknown => {
    if (typeof source === "function") return source(chain, streamRng(rng));
    return listed === undefined ? source : (source as unknown[])[chain];
  };
  const toVector = (given: unknown): Float64Array => {
    if (target.space && !automatic) return target.space.unconstrain(where, given);
    return isArrayLike(given)
      ? toFiniteVector(where, "initial", given)
      : Float64Array.of(checkFinite(where, "initial", given));
  };

  // The first start shows the dimension. It is drawn from a copy of the stream, so the chain is not affected.
  const trial = givenFor(0, streams[0].slice());
  const dimension = toVector(trial).length;
  const shape = target.shape ?? (typeof trial === "number" ? SCALAR : { dimension, scalar: false });
  checkDimension(where, "target", target, "initial", { dimension, scalar: false });
  return {
    shape,
    automatic,
    causeAt(start): string {
      const cause = target.explain(start.subarray(0, dimension));
      return cause ? ` ${cause}` : "";
    },
    startOf(chain, rng): Float64Array {
      const start = toVector(givenFor(chain, rng));
      if (start.length === dimension) return start;
      throw invalid(
        where,
        `the initial point of chain ${chain}`,
        start,
        `of dimension ${dimension}, as for chain 0`,
      );
    },
  };
}

/** @internal A chain's first row: its start, then the log density there, which must be finite. */
export function firstRow(
  where: string,
  starts: Starts,
  target: KernelArray,
  chain: number,
  rng: Int32Array,
): Float64Array {
  const { shape, automatic } = starts;
  const row = new Float64Array(shape.dimension + 1);
  const logDensity = new Float64Array(1);
  for (let attempt = 0; attempt < (automatic ? START_ATTEMPTS : 1); attempt++) {
    row.set(starts.startOf(chain, rng));
    logDensities(target, row, logDensity, 1);
    row[shape.dimension] = logDensity[0];
    if (Number.isFinite(logDensity[0])) return row;
  }
  const point = pointAt(shape, row, 0);
  const cause = starts.causeAt?.(row) ?? "";
  if (logDensity[0] !== -Infinity && !cause) throw badDensity(where, "target", logDensity[0], point);
  const tried = automatic
    ? `${START_ATTEMPTS} random starts, such as ${show(point)}`
    : `the initial point, ${show(point)}`;
  throw new FermiacError(
    logDensity[0] === -Infinity ? "bad-initial" : "bad-density",
    `${where}: target is ${logDensity[0]} at ${tried}.${cause} Pass an initial point inside the support.`,
  );
}
