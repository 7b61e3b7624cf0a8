// The JSON format of saved results. JSON has no infinities, NaN, -0 or typed arrays, so those are written as tagged
// objects, such as `{ "$number": "NaN" }` and `{ "$float64": [1, 2] }`, and nothing is lost. Draws too many to fit
// in one string as decimals are packed instead: `{ "$packed": [...] }` holds their bytes, little-endian, as pieces of
// base 64.
import { FermiacError } from "../core/errors.js";
import { isBuiltIn } from "../core/realms.js";
import { recordedFromOne } from "./csv-names.js";

/** A result as `toJSON` gives it. */
export interface SavedDraws {
  /** Marks the data as Fermiac's draws. */
  format: "fermiac-draws";
  /** The version of this format. */
  version: number;
  /** The kind of result that was saved. */
  kind:
    | "chains"
    | "fit"
    | "importance"
    | "rejection"
    | "sample"
    | "simulation-summary"
    | "sobol-indices"
    | "loo";
  [field: string]: unknown;
}

/** @internal */
export const SAVED_VERSION = 1;

/** V8's longest string has 2^29 characters. This leaves room for the names and warnings. */
const MOST_CHARACTERS = 5.2e8;
/** The longest decimal, with a comma and the indentation of `JSON.stringify(result, null, 2)`. */
const MOST_DECIMAL_CHARACTERS = 37;
const PACKED_CHARACTERS = 32 / 3;
/** A multiple of 3, so that base 64 needs no padding, and few enough to pass as arguments. */
const PIECE_BYTES = 24_576;
const SAMPLED_VALUES = 4096;

const SPECIAL_NUMBERS: readonly unknown[] = ["NaN", "Infinity", "-Infinity", "-0"];
/** Deeper data is refused before it can overflow the stack. Real results nest far less. */
const MAX_DEPTH = 32;

function encodeNumber(value: number): number | string {
  if (Object.is(value, -0)) return "-0";
  return Number.isFinite(value) ? value : String(value);
}

function decodeNumber(value: unknown): number {
  if (typeof value === "number" || SPECIAL_NUMBERS.includes(value)) return Number(value);
  throw new TypeError("it has something else where a number belongs");
}

/** A plain loop, since `Float64Array.from` with a callback is several times slower. */
function decodeDoubles(values: readonly unknown[]): Float64Array {
  const out = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) out[i] = decodeNumber(values[i]);
  return out;
}

function mapValues(record: object, change: (value: unknown) => unknown): Record<string, unknown> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

function pack({ buffer, byteOffset, byteLength }: Float64Array): string[] {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  const pieces: string[] = [];
  for (let at = 0; at < byteLength; at += PIECE_BYTES)
    pieces.push(btoa(Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + PIECE_BYTES))));
  return pieces;
}

function unpack(pieces: readonly unknown[]): Float64Array {
  try {
    const texts = pieces.map((piece) => atob(piece as string));
    const bytes = new Uint8Array(texts.reduce((sum, { length }) => sum + length, 0));
    let at = 0;
    for (const text of texts) for (let i = 0; i < text.length; i++) bytes[at++] = text.charCodeAt(i);
    return new Float64Array(bytes.buffer);
  } catch (cause) {
    throw new TypeError("its packed numbers are damaged", { cause });
  }
}

/** @internal Turns what JSON cannot hold into tagged objects. */
export function tagged(value: unknown, packed = false): unknown {
  if (typeof value === "number")
    return encodeNumber(value) === value ? value : { $number: encodeNumber(value) };
  if (isBuiltIn(value, "Int32Array")) return { $int32: Array.from(value) };
  if (packed && isBuiltIn(value, "Float64Array")) return { $packed: pack(value) };
  if (ArrayBuffer.isView(value)) return { $float64: Array.from(value as Float64Array, encodeNumber) };
  const inner = (item: unknown): unknown => tagged(item, packed);
  if (Array.isArray(value)) return value.map(inner);
  return typeof value === "object" && value !== null ? mapValues(value, inner) : value;
}

/** @internal Turns tagged objects back into numbers and typed arrays. Bad data throws a TypeError that says why. */
export function decode(value: unknown, depth = 0): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (depth > MAX_DEPTH) throw new TypeError("it is nested too deeply");
  if (Array.isArray(value)) return value.map((item) => decode(item, depth + 1));
  const { $number, $int32, $float64, $packed } = value as Record<string, unknown>;
  if ($number !== undefined) return decodeNumber($number);
  if (Array.isArray($int32)) return Int32Array.from($int32, decodeNumber);
  if (Array.isArray($float64)) return decodeDoubles($float64);
  if (Array.isArray($packed)) return unpack($packed);
  return mapValues(value, (item) => decode(item, depth + 1));
}

function doublesIn(value: unknown): Float64Array[] {
  if (isBuiltIn(value, "Float64Array")) return [value];
  const isNested = typeof value === "object" && value !== null && !ArrayBuffer.isView(value);
  return isNested ? Object.values(value).flatMap(doublesIn) : [];
}

/** About how long an array is as decimals. Steps by the golden ratio visit every column of its rows alike. */
function decimalLength(values: Float64Array): number {
  const count = Math.min(SAMPLED_VALUES, values.length);
  let characters = 0;
  for (let i = 0; i < count; i++)
    characters += `${values[Math.floor(((i * 0.6180339887498949) % 1) * values.length)]},`.length;
  return count && (characters * values.length) / count;
}

/** Whether the doubles must be packed for the text to fit in a string. It throws if neither form would fit. */
function needsPacking(fields: Record<string, unknown>): boolean {
  const arrays = doublesIn(fields);
  const count = arrays.reduce((sum, { length }) => sum + length, 0);
  if (count * MOST_DECIMAL_CHARACTERS <= MOST_CHARACTERS) return false;
  if (count * PACKED_CHARACTERS <= MOST_CHARACTERS) return true;
  // Small whole numbers are shorter as decimals.
  if (arrays.reduce((sum, values) => sum + decimalLength(values), 0) <= MOST_CHARACTERS) return false;
  const message = `toJSON: the text would hold ${count} numbers, over the limit of ${MOST_CHARACTERS / PACKED_CHARACTERS}. Save the run with checkpoint, write one chain at a time with toCsv, or keep fewer draws.`;
  throw new FermiacError("too-large", message);
}

/** @internal Tags the fields, and adds the format's name and version. */
export function save(kind: SavedDraws["kind"], fields: Record<string, unknown>): SavedDraws {
  const packed = needsPacking(fields);
  const indicesFromOne = recordedFromOne(fields.names as string[]);
  return {
    format: "fermiac-draws",
    version: SAVED_VERSION,
    kind,
    ...(tagged(fields, packed) as object),
    ...(indicesFromOne && { indicesFromOne }),
  };
}
