// Resamples a series in blocks of neighbouring items, which keeps the dependence between them.
import { nextBelow, nextUniform } from "../../assembly/random/xoshiro";
import { checkChoice, checkCount, checkOptions, isArrayLike } from "../core/checks.js";
import { invalid } from "../core/errors.js";
import { MAX_SIZE } from "./choice.js";

/**
 * How blocks are cut. `"circular"` ones wrap from the end to the start, so that every item is equally likely (Politis and
 * Romano, 1992). `"moving"` ones do not wrap (Künsch, 1989). `"stationary"` ones wrap, and have geometric lengths
 * (Politis and Romano, 1994).
 */
export type BlockMethod = "circular" | "moving" | "stationary";

/** How to cut a series into blocks. */
export interface BlockOptions {
  /** How many neighbouring items make a block, or for stationary blocks, how many on average. */
  blockLength: number;
  /** Default `"circular"`. */
  blockMethod?: BlockMethod;
}

/** @internal Checks the options for a series of `length` items. */
export function checkBlocks(
  where: string,
  options: Partial<BlockOptions>,
  length: number,
): Required<BlockOptions> {
  return {
    blockLength: checkCount(where, "blockLength", options.blockLength, 1, length),
    blockMethod: checkChoice(where, "blockMethod", options.blockMethod ?? "circular", [
      "circular",
      "moving",
      "stationary",
    ]),
  };
}

/** @internal Fills `out` with the indices of random blocks, end to end, from a series of `length` items. */
export function fillBlockIndices(
  state: Int32Array,
  out: Float64Array | Int32Array,
  length: number,
  { blockLength, blockMethod }: Required<BlockOptions>,
): void {
  const starts = blockMethod === "moving" ? length - blockLength + 1 : length;
  const isStationary = blockMethod === "stationary";
  for (let i = 0, at = 0; i < out.length; i++) {
    const isNew = isStationary ? i === 0 || nextUniform(state) * blockLength < 1 : i % blockLength === 0;
    at = isNew ? nextBelow(state, starts) : (at + 1) % length;
    out[i] = at;
  }
}

/** @internal The work behind `rng.blocks`. */
export function blocksWith<Item>(
  state: Int32Array,
  series: ArrayLike<Item>,
  options: BlockOptions & { size?: number },
): Item[] {
  const where = "rng.blocks";
  if (!(isArrayLike(series) && series.length > 0))
    throw invalid(where, "series", series, "an array of at least one item");
  checkOptions(where, options, ["blockLength", "size", "blockMethod"]);
  const indices = new Float64Array(checkCount(where, "size", options.size ?? series.length, 0, MAX_SIZE));
  fillBlockIndices(state, indices, series.length, checkBlocks(where, options, series.length));
  const items = new Array<Item>(indices.length);
  for (let i = 0; i < items.length; i++) items[i] = series[indices[i]];
  return items;
}
