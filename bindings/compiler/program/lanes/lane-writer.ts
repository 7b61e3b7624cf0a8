// Collects the one function that runs a program across lanes, and lays out a lane. The function's parameters are the
// address of the image, the current list of lanes and its length.
import * as L from "../../../../assembly/compiler/program/lanes/layout";
import {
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
  type Signature,
  V128,
} from "../../emit/bytes.js";
import { Imports } from "../../emit/operations.js";
import type { Program } from "../program.js";
import { Image } from "../scalar/image.js";
import type { Liveness } from "./liveness.js";

/** With more, the lanes' variables no longer fit in the first-level cache. */
export const MAX_LANES = 64;

export const IMAGE: Code = get(0);
export const LIST = 1;
export const COUNT = 2;
const PARAMETER_COUNT = 3;

/** The kernels that lanes import, besides operations and draws. All are in assembly/compiler/program/. */
const RUNTIME = {
  splitLanes: { parameters: [I32, I32, I32, I32], results: [I32] },
  joinLanes: { parameters: [I32, I32, I32, I32], results: [I32] },
  fillElements: { parameters: [I32, I32, F64], results: [] },
  newArray: { parameters: [I32, I32, I64, I32], results: [I32] },
  extendArray: { parameters: [I32, I32], results: [I32] },
} satisfies Record<string, Signature>;

export const when = (condition: Code, ...body: Code[]): Code =>
  join(condition, OP.if, OP.noResult, body, OP.end);

/** Ends the run with one of the statuses of the layout. */
export const stopIf = (condition: Code, status: number): Code =>
  when(condition, join(i32(status), OP.return));

export class LaneWriter {
  readonly image = new Image();
  readonly imports = new Imports();
  /** The size of a lane so far. */
  laneBytes: number;
  readonly #offsets = new Map<number, number>();
  readonly #homes = new Map<number, number>();
  readonly #locals: number[] = [];
  readonly #busy: number[] = [];
  readonly #free = new Map<number, number[]>();

  /**
   * `lengths` are those of the arrays that each lane holds. `inputs` are the variables for the values of the input, and
   * `outputs` is the number that the program must return.
   */
  constructor(
    readonly program: Program,
    readonly liveness: Liveness,
    readonly varying: ReadonlySet<number>,
    readonly lengths: ReadonlyMap<number, number>,
    readonly inputs: readonly number[],
    readonly outputs: number,
  ) {
    this.#offsets.set(program.functions[0].parameters[0], L.INPUTS);
    for (const [k, variable] of inputs.entries()) this.#offsets.set(variable, L.INPUTS + 8 * k);
    this.laneBytes = L.INPUTS + 8 * inputs.length;
  }

  /** Where each lane holds a variable that varies. */
  offsetOf(variable: number): number {
    if (!this.#offsets.has(variable)) {
      this.#offsets.set(variable, this.laneBytes);
      this.laneBytes += 8 * (this.lengths.get(variable) ?? 1);
    }
    return this.#offsets.get(variable) as number;
  }

  /** The local that holds a uniform variable. */
  homeOf(variable: number): number {
    if (!this.#homes.has(variable)) this.#homes.set(variable, this.declare(V128));
    return this.#homes.get(variable) as number;
  }

  declare(type: number): number {
    return PARAMETER_COUNT + this.#locals.push(type) - 1;
  }

  /** A local that is free again after `freeTemporaries`. Engines are slow to compile a function with many. */
  temporary(type: number): number {
    const local = this.#free.get(type)?.pop() ?? this.declare(type);
    this.#busy.push(local);
    return local;
  }

  freeTemporaries(): void {
    for (const local of this.#busy.splice(0)) {
      const type = this.#locals[local - PARAMETER_COUNT];
      if (!this.#free.get(type)?.push(local)) this.#free.set(type, [local]);
    }
  }

  inImage(offset: number): Code {
    return join(IMAGE, i32(offset), OP.i32Add);
  }

  /** The address of room for a list. It has a spare place, where an odd list repeats its last lane. */
  newList(): Code {
    return this.inImage(this.image.reserve(4 * (MAX_LANES + 2)));
  }

  runtime(name: keyof typeof RUNTIME, ...args: Code[]): Code {
    return call(this.imports.named(name, RUNTIME[name]), ...args);
  }

  finish(body: Code): FunctionCode {
    return { parameters: [I32, I32, I32], results: [I32], locals: this.#locals, body, exportAs: "run" };
  }
}
