// Collects the code of one scalar function. A number is a SIMD value with equal lanes, as in a graph's code, and an
// array is the address of its header. Every function's first parameter is the address of the image.
import type { FermiacError } from "../../../core/errors.js";
import {
  at,
  type Code,
  call,
  F64,
  type FunctionCode,
  get,
  I32,
  I64,
  i32,
  join,
  OP,
  SIMD,
  type Signature,
  set,
  simd,
  V128,
} from "../../emit/bytes.js";
import { Imports } from "../../emit/operations.js";
import type { PairWriter } from "../../emit/pair-math.js";
import { FAULTS, type Fault } from "../faults.js";
import type { Program } from "../program.js";
import { Image } from "./image.js";

export const IMAGE: Code = get(0);

export const loadWord = (address: Code, offset: number): Code => join(address, OP.i32Load, at(offset));
export const storeWord = (address: Code, offset: number, value: Code): Code =>
  join(address, value, OP.i32Store, at(offset));

/** The functions that scalar code imports, besides operations. Those up to `endSweep` are in assembly/compiler/program/. */
const RUNTIME = {
  startEvaluation: { parameters: [I32, I32, I32], results: [I32] },
  endEvaluation: { parameters: [I32, I32, I32], results: [] },
  newArray: { parameters: [I32, I32, I64, I32], results: [I32] },
  extendArray: { parameters: [I32, I32], results: [I32] },
  startTape: { parameters: [I32, I32], results: [I32] },
  growTape: { parameters: [I32, I32], results: [I32] },
  startSweep: { parameters: [I32, I32, I32], results: [I32] },
  endSweep: { parameters: [I32, I32, I32, I32], results: [] },
  apply: { parameters: [I32, I32, I32], results: [I32] },
  sweepApplications: { parameters: [I32, I32], results: [] },
  report: { parameters: [I32, I32], results: [] },
  draw: { parameters: [I32, F64, F64, F64, F64], results: [F64] },
  fail: { parameters: [I32, F64, F64], results: [] },
} satisfies Record<string, Signature>;

/** What the functions of one module share. */
export class ModuleParts {
  readonly image = new Image();
  readonly imports = new Imports();
  /** Makes the error for each call of `fail`, from its two numbers. */
  readonly errors: ((a: number, b: number) => FermiacError)[] = [];
  /** The family for each call of `draw`, and its number of parameters. */
  readonly draws: { family: string; count: number }[] = [];
  /** The offset in the image of each global: 8 bytes for its value, then its tape index. */
  readonly globals = new Map<number, number>();

  constructor(readonly program: Program) {
    for (const [variable, { global }] of program.variables.entries())
      if (global) this.globals.set(variable, this.image.reserve(16));
  }
}

export class CodeWriter implements PairWriter {
  readonly #code: Code[] = [];
  readonly #locals: number[] = [];
  /** The locals that hold the steps of the current statement, and those free to. */
  readonly #busy: number[] = [];
  readonly #free: number[] = [];
  /** What the current statement has computed on every path to here, by its code. */
  #computed = new Map<string, Code>();
  /** How many blocks are open. */
  depth = 0;

  constructor(
    readonly parts: ModuleParts,
    readonly signature: Signature,
  ) {}

  write(code: Code): void {
    this.#code.push(code);
  }

  /** Adds code ahead of all the rest. */
  writeFirst(code: Code): void {
    this.#code.unshift(code);
  }

  number(value: number): Code {
    return join(simd(SIMD.loadSplat, IMAGE), at(this.parts.image.constant(value)));
  }

  declare(type: number): number {
    return this.signature.parameters.length + this.#locals.push(type) - 1;
  }

  /** A local that is free again after `endStatement`. Engines are slow to compile a function with many. */
  temporary(type: number): number {
    const first = this.signature.parameters.length;
    const found = this.#free.findIndex((local) => this.#locals[local - first] === type);
    const local = found < 0 ? this.declare(type) : this.#free.splice(found, 1)[0];
    this.#busy.push(local);
    return local;
  }

  local(value: Code, type = V128): number {
    const local = this.temporary(type);
    this.write(set(local, value));
    return local;
  }

  /** Computes an integer now, and returns the code that reads it. */
  word(value: Code): Code {
    return get(this.local(value, I32));
  }

  /** Computes a number once in a statement. A derivative often needs what the value does, as sin needs cos. */
  shared(key: string, value: () => Code): Code {
    if (!this.#computed.has(key)) this.#computed.set(key, get(this.local(value())));
    return this.#computed.get(key) as Code;
  }

  endStatement(): void {
    this.#computed.clear();
    this.#free.push(...this.#busy.splice(0));
  }

  /** Writes `body` inside a block or a loop. */
  nest(opcode: number, body: () => void): void {
    this.write([opcode, OP.noResult]);
    this.depth++;
    this.#apart(body);
    this.depth--;
    this.write([OP.end]);
  }

  branch(condition: Code, ifTrue: () => void, ifFalse?: () => void): void {
    this.write(condition);
    this.nest(OP.if, () => {
      this.#apart(ifTrue);
      if (!ifFalse) return;
      this.write([OP.else]);
      ifFalse();
    });
  }

  runtime(name: keyof typeof RUNTIME, ...args: Code[]): Code {
    return call(this.parts.imports.named(name, RUNTIME[name]), ...args);
  }

  /** Throws the error that `make` gives for the two doubles. */
  fail(make: (a: number, b: number) => FermiacError, ...doubles: Code[]): void {
    const [a, b] = [0, 1].map((i) => doubles[i] ?? join(i32(0), OP.f64FromU32));
    this.write(join(this.runtime("fail", i32(this.parts.errors.push(make) - 1), a, b), OP.unreachable));
  }

  failIf(condition: Code, fault: Fault, place: string, ...doubles: Code[]): void {
    this.branch(condition, () => this.fail((a, b) => FAULTS[fault](place, a, b), ...doubles));
  }

  /** The address that a kernel returns, which is 0 if it met a limit. */
  checked(address: Code, fault: Fault, place: string): Code {
    const result = this.word(address);
    this.failIf(join(result, OP.i32Eqz), fault, place);
    return result;
  }

  /** Writes code that may not run, so what it computes cannot be used after it. */
  #apart(body: () => void): void {
    const outer = this.#computed;
    this.#computed = new Map();
    body();
    this.#computed = outer;
  }

  finish(exportAs?: string): FunctionCode {
    return { ...this.signature, locals: this.#locals, body: this.#code, exportAs };
  }
}
