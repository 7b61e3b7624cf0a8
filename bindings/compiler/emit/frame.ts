// Lays out the frame, the one block of memory that a compiled module works in: a header of integers and scalars, then
// a region for each vector. The code holds no length, address or number, but reads them all from the header. So the
// same code, already optimised, serves any data of the same structure.
import type { Resident } from "../../engine/resident.js";
import { WasmBuffer } from "../../engine/wasm-buffer.js";
import type { Node } from "../graph/node.js";

/** Each region starts a whole number of cache lines into the frame. This is one line, in doubles. */
const ALIGNMENT = 8;

/** The place of one vector in the frame. `length` is in doubles, and `values` are what it holds at the start. */
export interface Region {
  readonly length: number;
  readonly values?: Float64Array;
  /** The values are stored as 32-bit integers. */
  readonly integers?: boolean;
}

/** A frame as it would be at address 0. Once it is in place, its address must be added to each of the listed 32-bit words. */
export interface MovableFrame {
  readonly doubles: Float64Array;
  readonly addressWords: readonly number[];
}

function addressOf(buffer: WasmBuffer): number {
  return (buffer.storage as Resident).address;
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

  /** Makes the frame: the header, then every region. */
  allocate(): WasmBuffer {
    const { starts, length } = this.#arrange();
    const frame = new WasmBuffer(length);
    this.#fill(frame.view, starts, addressOf(frame));
    return frame;
  }

  movable(): MovableFrame {
    const { starts, length } = this.#arrange();
    const doubles = new Float64Array(length);
    this.#fill(doubles, starts, 0);
    return { doubles, addressWords: this.#words.filter(({ region }) => region).map(({ at }) => at / 4) };
  }

  #arrange(): { starts: Map<Region, number>; length: number } {
    const roundUp = (length: number): number => Math.ceil(length / ALIGNMENT) * ALIGNMENT;
    const starts = new Map<Region, number>();
    let length = roundUp(this.#headerBytes / 8);
    for (const region of [...this.#regions.values(), ...this.#indexRegions.values()]) {
      starts.set(region, length);
      length += roundUp(region.length);
    }
    return { starts, length };
  }

  #fill(doubles: Float64Array, starts: Map<Region, number>, address: number): void {
    const words = new Uint32Array(doubles.buffer, doubles.byteOffset, 2 * doubles.length);
    for (const [{ values, integers }, start] of starts) {
      if (values && integers) words.set(values, 2 * start);
      else if (values) doubles.set(values, start);
    }
    const locate = (region: Region): number => address + 8 * (starts.get(region) as number);
    for (const { at, value } of this.#scalars) doubles[at / 8] = value;
    for (const { at, value, region } of this.#words) words[at / 4] = value + (region ? locate(region) : 0);
  }
}
