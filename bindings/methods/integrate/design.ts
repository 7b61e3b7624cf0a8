// Chooses the points at which `integrate` evaluates its function: independent, antithetic, Latin hypercube or Sobol. A
// design is pictured as a table, drawn a block of rows at a time. A row is one point, one antithetic pair, or one point
// from each replicate.
import { drawPoints } from "#kernels/density";
import { fillAntithetic, fillLatin, fillSobol } from "#kernels/integrate";
import { fillWords } from "#kernels/random";
import { KEY_WORDS } from "../../../assembly/methods/integrate/hash";
import { SOBOL_BITS } from "../../../assembly/methods/integrate/sobol";
import { checkChoice, checkCount } from "../../core/checks.js";
import { FermiacError, invalid, show } from "../../core/errors.js";
import { rowsPerBlock } from "../../engine/blocks.js";
import { pinned } from "../../engine/resident.js";
import { longJump } from "../../random/streams.js";
import { sobolDirections } from "./directions.js";
import type { Domain } from "./domain.js";
import { SOBOL_DIMENSIONS } from "./joe-kuo.js";
import type { Stopping } from "./stopping.js";

/** How `integrate` places its points. */
export type IntegrationMethod = "plain" | "antithetic" | "latin-hypercube" | "sobol";

/** The options that choose the points. */
export interface DesignOptions {
  /** Default `"plain"`: independent points. */
  method?: IntegrationMethod;
  /** The independent hypercubes or Sobol scramblings that share the samples and give the error. Default 8 to 32. */
  replicates?: number;
}

/** Writes the points of `rows` rows, from row number `first` on. */
type Fill = (rng: Int32Array, first: number, rows: number, points: Float64Array) => void;

/** @internal */
export interface Design {
  readonly method: IntegrationMethod;
  /** Points in a row. A block holds its rows' first points, then their second points, and so on. */
  readonly width: number;
  /** True if each column is a replicate. The error then comes from the columns' means, and otherwise from the rows'. */
  readonly replicated: boolean;
  readonly rows: number;
  readonly blockRows: number;
  /** Prepares to draw. The function that it returns works until the current `scoped` call ends. */
  bind(): Fill;
}

/** @internal */
export interface DesignContext {
  readonly where: string;
  readonly domain: Domain;
  readonly stopping: Stopping;
  readonly stream: Int32Array;
  /** The number of control variates. Each uses up a degree of freedom, so it needs one more row or replicate. */
  readonly controls: number;
  /** For a domain that is part of a larger one: the axis of the Sobol sequence at which it starts. */
  readonly firstAxis?: number;
  /** Raises the default number of replicates to at least this. */
  readonly leastReplicates?: number;
}

const METHODS: IntegrationMethod[] = ["plain", "antithetic", "latin-hypercube", "sobol"];
const MAX_REPLICATES = 1024;
const MAX_ROWS = 2 ** SOBOL_BITS;
/**
 * The size of the run loop's first block. If no block is larger, one ends at every power of two, where the error is
 * checked.
 */
const REPLICATED_BLOCK_ROWS = 64;
const REPLICATED_BLOCK_VALUES = 65_536;

function powerOfTwoUpTo(value: number): number {
  let power = 1;
  while (2 * power <= value) power *= 2;
  return power;
}

/**
 * Sobol points do best as a few long sequences, each a power of two in length. Stopping at a tolerance needs a steadier
 * estimate of the error, so it takes more. Hypercubes take a number that divides the samples, if one is near.
 */
function defaultReplicates(method: IntegrationMethod, context: DesignContext): number {
  const { stopping, controls, leastReplicates = 0 } = context;
  const { limit, allowed } = stopping;
  const least = Math.max(leastReplicates, method === "sobol" && !allowed ? 8 : 16) + 2 * controls;
  if (limit <= least || allowed) return Math.min(limit, least);
  if (method === "sobol") return Math.floor(limit / powerOfTwoUpTo(limit / least));
  for (let replicates = least; replicates <= 2 * least; replicates++) {
    if (limit % replicates === 0) return replicates;
  }
  return least;
}

function sobolFill(
  { where, domain, firstAxis = 0 }: DesignContext,
  keys: Int32Array,
  replicates: number,
): Fill {
  const { dimension } = domain.shape;
  if (firstAxis + dimension > SOBOL_DIMENSIONS) {
    const message = `${where}: Sobol points have at most ${SOBOL_DIMENSIONS} dimensions, but ${firstAxis > 0 ? "the inputs need more" : `over has ${dimension}`}. Use method "latin-hypercube".`;
    throw new FermiacError("too-large", message);
  }
  const directions = sobolDirections(firstAxis + dimension, SOBOL_BITS).slice(firstAxis * SOBOL_BITS);
  return (_rng, first, rows, points) =>
    fillSobol(directions, keys, dimension, replicates, first, rows, points);
}

/** A hypercube's size is fixed in advance, so a run to a tolerance keeps adding one as large as all those before it. */
function latinFill(
  { domain, stopping }: DesignContext,
  keys: Int32Array,
  replicates: number,
  total: number,
): Fill {
  return (rng, first, rows, points) => {
    const start = stopping.allowed && first >= REPLICATED_BLOCK_ROWS ? powerOfTwoUpTo(first) : 0;
    const size = Math.min(total - start, stopping.allowed ? start || REPLICATED_BLOCK_ROWS : total);
    // The order of strata depends on the keys and the size. The first two are of one size, so the keys must differ.
    const own = start === REPLICATED_BLOCK_ROWS ? keys.map((word) => ~word) : keys;
    fillLatin(own, rng, domain.shape.dimension, replicates, size, first - start, rows, points);
  };
}

function replicatedDesign(method: IntegrationMethod, asked: unknown, context: DesignContext): Design {
  const { where, domain, stopping, stream } = context;
  const width =
    asked === undefined
      ? defaultReplicates(method, context)
      : checkCount(
          where,
          "replicates",
          asked,
          2 + context.controls,
          Math.min(MAX_REPLICATES, stopping.limit),
        );
  const share = Math.floor(stopping.limit / width);
  if (share > MAX_ROWS && !stopping.allowed) {
    throw invalid(
      where,
      "samples",
      stopping.limit,
      `at most 2^${SOBOL_BITS} for each of the ${width} replicates`,
    );
  }
  const rows = Math.min(MAX_ROWS, method === "sobol" ? powerOfTwoUpTo(share) : share);
  const rowValues = width * domain.shape.dimension;
  const keys = new Int32Array(rowValues * KEY_WORDS);
  fillWords(longJump(stream.slice()), keys, rowValues);
  const fill = method === "sobol" ? sobolFill(context, keys, width) : latinFill(context, keys, width, rows);
  const blockRows = Math.min(REPLICATED_BLOCK_ROWS, powerOfTwoUpTo(REPLICATED_BLOCK_VALUES / rowValues));
  return { method, width, replicated: true, rows, blockRows, bind: () => fill };
}

function independentDesign(method: IntegrationMethod, { domain, stopping }: DesignContext): Design {
  const { dimension } = domain.shape;
  const width = method === "antithetic" ? 2 : 1;
  const rows = Math.floor(stopping.limit / width);
  const blockRows = Math.min(rows, Math.max(2, rowsPerBlock(width * dimension)));
  const bind = (): Fill => {
    if (width === 2) return (rng, _first, count, points) => fillAntithetic(rng, points, count * dimension);
    const density = pinned(domain.pack());
    return (rng, _first, count, points) => drawPoints(density, rng, points, count);
  };
  return { method, width, replicated: false, rows, blockRows, bind };
}

/** Wraps a design so that its points, which lie in the unit cube, are mapped to the domain. */
function mapped(design: Design, { where, domain }: DesignContext): Design {
  const unitMap = domain.unitMap();
  if (!unitMap) {
    const message = `${where}: method ${show(design.method)} needs over to be a box, a distribution with a quantile function, a multivariate normal, or a product or transformation of those. Use method "plain", or build the point inside f.`;
    throw new FermiacError("invalid-option", message);
  }
  const bind = (): Fill => {
    const [fill, map] = [design.bind(), unitMap()];
    return (rng, first, rows, points) => {
      fill(rng, first, rows, points);
      map(points, rows * design.width);
    };
  };
  return { ...design, bind };
}

/** @internal */
export function resolveDesign(options: DesignOptions, context: DesignContext): Design {
  const { where, stopping, controls } = context;
  const method = checkChoice(where, "method", options.method ?? "plain", METHODS);
  const replicated = method === "sobol" || method === "latin-hypercube";
  if (!replicated && options.replicates !== undefined) {
    throw invalid(where, "method", method, `"sobol" or "latin-hypercube" when replicates is given`);
  }
  const least = (2 + controls) * (method === "antithetic" ? 2 : 1);
  checkCount(where, stopping.allowed ? "maxSamples" : "samples", stopping.limit, least);
  const design = replicated
    ? replicatedDesign(method, options.replicates, context)
    : independentDesign(method, context);
  return method === "plain" ? design : mapped(design, context);
}
