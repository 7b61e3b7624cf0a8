// The memory of a compiled program. Its code holds no length, address or number, but reads them from the header of
// a frame. So the same code serves any data of the same structure.
import type { Resident } from "../../engine/resident.js";
import { WasmBuffer } from "../../engine/wasm-buffer.js";
import type { Node } from "../graph/node.js";

/** Data this long are held once, for all the programs that read them. */
const SHARED_FROM = 512;
/** In doubles: a cache line. */
const ALIGNMENT = 8;

/** Room for doubles, with the values that it starts with. */
export interface Region {
  readonly length: number;
  readonly values?: Float64Array;
  /** The values are stored as 32-bit integers. */
  readonly integers?: boolean;
}

const shared = /* @__PURE__ */ new WeakMap<Float64Array, WasmBuffer>();

export function addressOf(buffer: WasmBuffer): number {
  return (buffer.storage as Resident).address;
}

function sharedCopy(values: Float64Array): WasmBuffer {
  if (!shared.has(values)) shared.set(values, WasmBuffer.from(values));
  return shared.get(values) as WasmBuffer;
}

export class FrameLayout {
  #headerBytes = 0;
  readonly #words: { at: number; value: number; region: Region | undefined }[] = [];
  readonly #scalars: { at: number; value: number }[] = [];
  readonly #slots = new Map<Node | number, number>();
  readonly #regions = new Map<Node, Region>();
  readonly #indexRegions = new Map<Node, Region>();

  /** The offset of a new 32-bit word, which holds `value`, plus the address of `region` if there is one. */
  word(value: number, region?: Region): number {
    this.#words.push({ at: this.#headerBytes, value, region });
    this.#headerBytes += 4;
    return this.#headerBytes - 4;
  }

  /** The offset of the double that holds a scalar node or a number. */
  slot(key: Node | number): number {
    let at = this.#slots.get(key);
    if (at === undefined) {
      at = Math.ceil(this.#headerBytes / 8) * 8;
      this.#headerBytes = at + 8;
      this.#slots.set(key, at);
      this.#scalars.push({ at, value: typeof key === "number" ? key : (key.values?.[0] ?? 0) });
    }
    return at;
  }

  /** Where a vector is kept. It starts as zeros, and no other node uses it. */
  region(node: Node, integers = false): Region {
    const regions = integers ? this.#indexRegions : this.#regions;
    const { length, values } = node;
    if (!regions.has(node))
      regions.set(node, { length: integers ? Math.ceil(length / 2) : length, values, integers });
    return regions.get(node) as Region;
  }

  /** Makes the frame. It comes first, and the rest are the data that it points to. */
  allocate(): WasmBuffer[] {
    const roundUp = (length: number): number => Math.ceil(length / ALIGNMENT) * ALIGNMENT;
    const starts = new Map<Region, number>();
    const outside = new Map<Region, WasmBuffer>();
    let length = roundUp(this.#headerBytes / 8);
    for (const region of [...this.#regions.values(), ...this.#indexRegions.values()]) {
      if (region.values && !region.integers && region.length >= SHARED_FROM) {
        outside.set(region, sharedCopy(region.values));
      } else {
        starts.set(region, length);
        length += roundUp(region.length);
      }
    }
    const frame = new WasmBuffer(length);
    const doubles = frame.view;
    const words = new Uint32Array(doubles.buffer, doubles.byteOffset, 2 * length);
    for (const [{ values, integers }, start] of starts) {
      if (values && integers) words.set(values, 2 * start);
      else if (values) doubles.set(values, start);
    }
    const locate = (region: Region): number => {
      const buffer = outside.get(region);
      return buffer ? addressOf(buffer) : addressOf(frame) + 8 * (starts.get(region) as number);
    };
    for (const { at, value } of this.#scalars) doubles[at / 8] = value;
    for (const { at, value, region } of this.#words) words[at / 4] = value + (region ? locate(region) : 0);
    return [frame, ...outside.values()];
  }
}
