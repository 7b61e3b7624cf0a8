// Writes the WebAssembly binary format, as much of it as the compiler needs. The numbers are those of the core
// specification's chapter "Binary Format".

/** Bytes, in nested lists that are flattened once, at the end. Operands come before their opcode, as on the stack. */
export type Code = readonly (number | Code)[];

export const I32 = 0x7f;
export const I64 = 0x7e;
export const F64 = 0x7c;
export const V128 = 0x7b;

// biome-ignore format: a table
export const OP = {
  loop: 0x03, if: 0x04, else: 0x05, end: 0x0b, br: 0x0c, brIf: 0x0d, call: 0x10, drop: 0x1a, select: 0x1b,
  localGet: 0x20, localSet: 0x21, localTee: 0x22, i32Load: 0x28, f64Load: 0x2b, f64Store: 0x39, i32Const: 0x41,
  i32Eqz: 0x45, i32Ne: 0x47, i32LtU: 0x49, f64Eq: 0x61, i32Add: 0x6a, i32Sub: 0x6b, i32And: 0x71, i32Shl: 0x74,
  i32ShrU: 0x76, f64Add: 0xa0, i32FromF64: 0xab, noResult: 0x40,
  unreachable: 0x00, block: 0x02, return: 0x0f, i32Store: 0x36, i32Eq: 0x46, i32LtS: 0x48, i32GeU: 0x4f, f64Ne: 0x62,
  i32Or: 0x72, i64FromU32: 0xad, f64FromI32: 0xb7, f64FromU32: 0xb8, i64FromBits: 0xbd,
  brTable: 0x0e, saturating: 0xfc, saturatedI32FromF64: 0x02,
} as const;

// biome-ignore format: a table
export const SIMD = {
  load: 0x00, loadSplat: 0x0a, store: 0x0b, shuffle: 0x0d, splat: 0x14, extractLane: 0x21, replaceLane: 0x22,
  eq: 0x47, ne: 0x48, lt: 0x49, le: 0x4b, and: 0x4e, andNot: 0x4f, or: 0x50, bitSelect: 0x52,
  loadLane: 0x57, storeLane: 0x5b, floor: 0x75, i32ShiftRight: 0xac, i32Sub: 0xb1, allTrue: 0xc3,
  i64ShiftLeft: 0xcb, i64ShiftRight: 0xcd, i64Add: 0xce, i64Sub: 0xd1, abs: 0xec, sqrt: 0xef,
  add: 0xf0, sub: 0xf1, mul: 0xf2, div: 0xf3, min: 0xf4, max: 0xf5, pseudoMin: 0xf6, pseudoMax: 0xf7,
  splatWord: 0x11, extractWord: 0x1b, replaceWord: 0x1c, not: 0x4d, anyTrue: 0x53, loadZero: 0x5d,
} as const;

const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
/** "\0asm", then version 1. */
const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_KIND = 0;
/** An imported memory with no maximum and a minimum of 0 pages. */
const ANY_MEMORY = [2, 0, 0];
const SIMD_PREFIX = 0xfd;
const EMPTY: Code = [];

export function join(...parts: (Code | number)[]): Code {
  return parts;
}

function flatten(code: Code, bytes: number[] = []): number[] {
  for (let i = 0; i < code.length; i++) {
    const part = code[i];
    if (typeof part === "number") bytes.push(part);
    else flatten(part, bytes);
  }
  return bytes;
}

/** An unsigned integer in the format's variable-length encoding, LEB128. */
export function unsigned(value: number): Code {
  return value < 0x80 ? [value] : join((value & 0x7f) | 0x80, unsigned(value >>> 7));
}

/** The instruction that pushes a 32-bit constant, which must not be negative. */
export function i32(value: number): Code {
  const bytes: number[] = [OP.i32Const];
  let rest = value;
  for (; rest >= 0x40; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

export function get(local: number): Code {
  return local < 0x80 ? [OP.localGet, local] : join(OP.localGet, unsigned(local));
}

export function set(local: number, value: Code): Code {
  return [value, OP.localSet, unsigned(local)];
}

export function call(index: number, ...args: Code[]): Code {
  return join(...args, OP.call, unsigned(index));
}

/** A SIMD instruction after its operands. An opcode from 0x80 up takes a second byte in LEB128. */
export function simd(opcode: number, a: Code, b: Code = EMPTY, c: Code = EMPTY): Code {
  return opcode < 0x80 ? [a, b, c, SIMD_PREFIX, opcode] : [a, b, c, SIMD_PREFIX, opcode, 1];
}

/** The immediates that follow a load or a store: no promise of alignment, and a constant offset in bytes. */
export function at(offset: number): Code {
  return join(0, unsigned(offset));
}

/** Extracts one of the two doubles of a SIMD value. */
export function lane(pair: Code, index: number): Code {
  return [simd(SIMD.extractLane, pair), index];
}

export interface Signature {
  readonly parameters: readonly number[];
  readonly results: readonly number[];
}

export interface FunctionCode extends Signature {
  /** The types of the locals that follow the parameters. */
  readonly locals: readonly number[];
  readonly body: Code;
  readonly exportAs?: string;
}

function list(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

function text(name: string): Code {
  return sized(Array.from(name, (letter) => letter.charCodeAt(0)));
}

/** A function's entry in the code section, where its locals are declared as runs of one type. */
function bodyOf({ locals, body }: FunctionCode): Code {
  const runs: Code[] = [];
  for (let start = 0, end = 1; start < locals.length; end++) {
    if (locals[end] === locals[start]) continue;
    runs.push(join(unsigned(end - start), locals[start]));
    start = end;
  }
  return sized(join(list(runs), body, OP.end));
}

/** A module that imports `env.memory` and functions of `kernels`. Functions are numbered with the imports first. */
export function moduleBytes(
  imports: readonly (Signature & { readonly name: string })[],
  functions: readonly FunctionCode[],
): Uint8Array<ArrayBuffer> {
  const section = (id: number, items: readonly Code[]): Code => join(id, sized(list(items)));
  const types = [...imports, ...functions].map((f) =>
    join(FUNCTION_TYPE, sized(f.parameters), sized(f.results)),
  );
  const memory = join(text("env"), text("memory"), ANY_MEMORY);
  const kernels = imports.map(({ name }, i) => join(text("kernels"), text(name), FUNCTION_KIND, unsigned(i)));
  // Each function has a type of its own, so one number is the index of both.
  const own = functions.map((_, i) => unsigned(imports.length + i));
  const exported = functions.flatMap(({ exportAs }, i) =>
    exportAs ? [join(text(exportAs), FUNCTION_KIND, own[i])] : [],
  );
  const sections = [
    section(SECTION.type, types),
    section(SECTION.import, [memory, ...kernels]),
    section(SECTION.function, own),
    section(SECTION.export, exported),
    section(SECTION.code, functions.map(bodyOf)),
  ];
  return new Uint8Array(flatten([PREAMBLE, sections]));
}
